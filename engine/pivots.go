package engine

import (
	"math"
	"slices"
)

// singularWatch takes the motion through singular poses.
//
// A row's pivot falls as the square of the time to such a pose. Near one, accelerations are smooth along the
// branch being followed but unbounded just beside it, where an integrator's stages lie. So once a pivot is
// low the steps turn careful: they project every stage onto the rows, and keep their stages clear of the pose.
type singularWatch struct {
	careful, tooNear      bool
	lowPivots, highPivots []float64 // by kept two-sided row, over the present attempt
	lowTimes              []float64
	startPivots           []float64
	// A step must not cross a pose where closed or stuck rows lose rank, as when two supports of a body meet:
	// their pivots are those at its start, and weakened says that one fell steeply.
	heldPivots []float64
	weakened   bool
	latePivots []float64 // at lateTime, shortly before the end of the last attempt; empty after a restart
	lateTime   float64
	cornered   bool // the step could not be aimed clear of the pose
	nudged     []float64
	crossing   bool // the step passes a singular pose
}

// lowPivot is the fraction of its peak at which a pivot makes the steps careful.
const lowPivot = 0.03

// restartPivots notes the pivots from which a step starts afresh. If the kept rows have changed, their peaks
// are taken from how independent they are now.
func (sim *Simulation) restartPivots() {
	s := sim.state
	sim.keepPivots()
	sim.latePivots = sim.latePivots[:0]
	if slices.Equal(sim.peakRows, s.kept[:s.keptLoops]) {
		return
	}
	sim.peakRows, sim.peakPivots = append(sim.peakRows[:0], s.kept[:s.keptLoops]...), sim.peakPivots[:0]
	s.factorKept()
	for k, id := range sim.peakRows {
		independence := max(s.shape.Pivots[k]/s.referenceNorm2(id), dependent)
		sim.peakPivots = append(sim.peakPivots, sim.startPivots[k]*max(1, 0.1/independence))
	}
}

func (sim *Simulation) keepPivots() {
	s := sim.state
	sim.startPivots = append(sim.startPivots[:0], s.system.Pivots[:s.keptLoops]...)
	sim.heldPivots = append(sim.heldPivots[:0], s.system.Pivots[s.keptLoops:]...)
}

// lookAhead updates the pivots' peaks, decides whether the step starts careful, and returns the time at which
// a low and falling pivot is due to reach 0.
func (sim *Simulation) lookAhead() (pose float64) {
	sim.careful, pose = false, math.Inf(1)
	for k, pivot := range sim.startPivots {
		peak := max(sim.peakPivots[k], pivot)
		sim.peakPivots[k], sim.careful = peak, sim.careful || pivot < lowPivot*peak
		if pivot < peak/4 && len(sim.latePivots) > 0 && pivot < sim.latePivots[k] {
			pose = min(pose, sim.from+(sim.from-sim.lateTime)/(math.Sqrt(sim.latePivots[k]/pivot)-1))
		}
	}
	return pose
}

func (sim *Simulation) beginPivots() {
	sim.tooNear, sim.weakened = false, false
	sim.lowPivots = append(sim.lowPivots[:0], sim.startPivots...)
	sim.highPivots = append(sim.highPivots[:0], sim.startPivots...)
	sim.lowTimes = sim.lowTimes[:0]
	for range sim.startPivots {
		sim.lowTimes = append(sim.lowTimes, sim.from)
	}
}

func (sim *Simulation) recordPivots() {
	pivots := sim.state.system.Pivots[:len(sim.lowPivots)]
	if fraction := (sim.state.time - sim.from) / sim.step.Size; fraction > 0.62 && fraction < 0.99 {
		sim.latePivots, sim.lateTime = append(sim.latePivots[:0], pivots...), sim.state.time
	}
	for k, pivot := range sim.state.system.Pivots[len(pivots):] {
		sim.weakened = sim.weakened || pivot < 0.15*sim.heldPivots[k]
	}
	for k, pivot := range pivots {
		if pivot < sim.lowPivots[k] {
			sim.lowPivots[k], sim.lowTimes[k] = pivot, sim.state.time
			sim.tooNear = sim.tooNear || !sim.careful && pivot < lowPivot*sim.peakPivots[k]
		} else if pivot > sim.highPivots[k] {
			sim.highPivots[k] = pivot
		}
	}
}

// deepestDip returns the least ratio of a pivot's low to its high in the present attempt, and when that was.
func (sim *Simulation) deepestDip() (ratio, time float64) {
	ratio = 1
	for k, low := range sim.lowPivots {
		if low < ratio*sim.highPivots[k] {
			ratio, time = low/sim.highPivots[k], sim.lowTimes[k]
		}
	}
	return ratio, time
}

// gapInStages is the fraction of an explicit step that lies farthest from any of its stages.
const gapInStages = 0.467

// aimAcross returns a size, near the given one, for a step that either stops well short of a singular pose
// at the given time, or has that time in its gap.
func (sim *Simulation) aimAcross(pose, size float64) float64 {
	switch ahead := pose - sim.from; {
	case ahead > (1+gapInStages/2)*size:
		return size
	case ahead > 0.55*size:
		return ahead - 0.9*gapInStages*size
	default:
		return ahead / gapInStages
	}
}

// leastPivot returns the least of some pivots as a fraction of its peak.
func (sim *Simulation) leastPivot(pivots []float64) float64 {
	least := 1.0
	for k, pivot := range pivots {
		least = min(least, max(pivot, 0)/sim.peakPivots[k])
	}
	return least
}

// attainable returns the run's tolerance, or near a singular pose the least that rounding allows: it is
// magnified in the accelerations by the cube of the distance.
func (sim *Simulation) attainable() float64 {
	if !sim.careful {
		return sim.options.Tolerance
	}
	const wellAimed = 0.03 // the dip at the nearest stage of a step that has the pose in its gap
	least := sim.leastPivot(sim.lowPivots)
	if !sim.cornered {
		least = max(least, wellAimed*sim.leastPivot(sim.startPivots))
	}
	return max(sim.options.Tolerance, min(sim.state.rounding()/30/(least*math.Sqrt(least)), 1e-5))
}

// unresolved is the independence below which a row that is passing a singular pose tells only rounding.
const unresolved = 1e-7

// mustCoast reports whether the solved state has come to lie right at a singular pose that it can pass, as when
// an event falls there. The weak row is then dropped for the few steps until the pose is behind.
func (sim *Simulation) mustCoast() bool {
	s := sim.state
	if sim.leastPivot(s.system.Pivots[:s.keptLoops]) > 1e3*unresolved {
		return false
	}
	s.factorKept()
	independence, _ := s.leastIndependence(s.keptLoops)
	return independence < unresolved && !s.hasStandIn() && len(s.weakestParts(s.keptLoops).drives) == 0
}

// coastingSize keeps a step short while the joints of a dropped row are moving.
func (sim *Simulation) coastingSize() float64 {
	m, speed := sim.model, sim.leastSpeed()
	for _, id := range sim.state.redundant {
		for _, node := range sim.state.rows[id].constraint.support {
			speed = max(speed, math.Abs(sim.step.Start[len(m.nodes)+int(node)])/m.nodes[node].scale)
		}
	}
	return math.Sqrt(unresolved) / 2 / speed
}
