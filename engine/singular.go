package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// singularWatch takes the motion through singular poses, and tells the user of them.
//
// A row's pivot falls as the square of the time to such a pose. Near one, accelerations are smooth along the
// branch being followed but unbounded just beside it, where an integrator's stages lie. So once a pivot is
// low the steps turn careful: they project every stage onto the rows, and keep their stages clear of the pose.
type singularWatch struct {
	careful, tooNear      bool
	lowPivots, highPivots []float64 // by kept two-sided row, over the present attempt
	lowTimes              []float64
	startPivots           []float64
	latePivots            []float64 // at lateTime, shortly before the end of the last attempt; empty after a restart
	lateTime              float64
	cornered              bool // the step could not be aimed clear of the pose
	nudged                []float64
	crossing              bool // the step passes a singular pose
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
	sim.startPivots = append(sim.startPivots[:0], sim.state.system.Pivots[:sim.state.keptLoops]...)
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
	sim.tooNear = false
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

func (sim *Simulation) findSingularPose() {
	if sim.careful && sim.leastPivot(sim.lowPivots) < 1e-6 { // as on the way into a lock-up, which is never passed
		sim.independenceAt(sim.time)
		sim.markSingular(1e-6)
	}
	dip, near := sim.deepestDip()
	if dip > 0.25 {
		return
	}
	reach := sim.reach()
	time, independence := sim.leastIndependent(near, reach*reach)
	if independence > reach*reach {
		return
	}
	sim.independenceAt(time)
	sim.crossing, sim.showing = true, math.NaN()
	sim.notePassing(sim.markSingular(100 * reach * reach))
}

// reach is how near, in radians, counts as at a singular pose. The dense output misses one by its own error.
func (sim *Simulation) reach() float64 { return max(1e-4, min(30*sim.options.Tolerance, 0.02)) }

// notePassing tells of the singular pose that a row is passing in the present state.
func (sim *Simulation) notePassing(id int32, parts []string) {
	time := sim.state.time
	sim.doubt(parts, NearSingular)
	if again := (time-sim.lastSingular)*sim.speed < 20*sim.reach(); !again {
		sim.report(Singular, sim.model.partOf(id))
	}
	if sim.lastSingular = time; !sim.passed[id] {
		sim.passed[id] = true
		sim.warnOnce("singular ", parts, fmt.Sprintf(
			"at t = %.6g s the loop of %s passes a singular pose (a change point): it keeps to the branch that it was following, where a real one could go either way, and its loads there are unbounded",
			time, listed(parts)))
	}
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
	return independence < unresolved && len(s.weakestParts(s.keptLoops).drives) == 0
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

// redundantOnlyHere reports whether a redundant row is so only in this pose, which is then singular: a
// little way along the kept rows it no longer holds.
func (s *State) redundantOnlyHere(id int32) bool {
	if !s.model.rows[id].positional() {
		return false
	}
	if s.nearby == nil {
		s.nearby = s.clone()
		for i, node := range s.model.nodes {
			s.nearby.q[i] += 0.02 * math.Sin(float64(1+5*i)) * node.scale
		}
		clear(s.nearby.v)
		s.nearby.touch()
		s.nearby.project(0, 1e100)
	}
	miss, _ := s.nearby.misses([]int32{id})
	return miss > 10*closed
}

func (sim *Simulation) noteSingularStart(parts []string) {
	sim.coasting = max(sim.coasting, sim.state.keptLoops) + 1
	sim.stats.Freedoms--
	sim.stats.Redundant--
	sim.doubt(parts, NearSingular)
	sim.warnOnce("singular ", parts, fmt.Sprintf(
		"the loop of %s starts in a singular pose (a change point): its start velocities pick the branch, and its loads there are unbounded", listed(parts)))
}

// markSingular doubts the loads around the weakest row, which it returns with the parts concerned, and
// around any other row as weak as limit. factorKept must be current.
func (sim *Simulation) markSingular(limit float64) (weakest int32, parts []string) {
	s := sim.state
	for k, id := range s.kept[:s.keptLoops] {
		if l := s.rows[id].constraint.loop; l != nil && s.shape.Pivots[k] < limit*s.referenceNorm2(id) {
			sim.doubt(l.names, NearSingular)
		}
	}
	_, k := s.leastIndependence(s.keptLoops)
	weakest = s.kept[k]
	if sim.singularParts[weakest] == nil {
		sim.singularParts[weakest] = s.weakestParts(s.keptLoops).names
	}
	sim.doubt(sim.singularParts[weakest], NearSingular)
	return weakest, sim.singularParts[weakest]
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
	least := sim.leastPivot(sim.startPivots)
	if sim.cornered {
		least = sim.leastPivot(sim.lowPivots)
	}
	rounding := 1e-17 * (1 + largest(sim.step.Start[:len(sim.model.nodes)])) // a large angle has fewer digits left
	return max(sim.options.Tolerance, min(rounding/(least*math.Sqrt(least)), 1e-5))
}

// differentiate gives the state its accelerations from the dense output. At a singular pose they are finite
// and smooth, but the dynamics cannot tell them.
func (sim *Simulation) differentiate(time float64) {
	const nudge = 1e-4
	s, step, n := sim.state, &sim.step, len(sim.model.nodes)
	fraction := (time - step.Time) / step.Size
	sim.nudged, s.known = gram.Resize(sim.nudged, len(s.y)), gram.Resize(s.known, n)
	sim.method().Interpolate(step, fraction+nudge, sim.nudged)
	copy(s.known, sim.nudged[n:])
	sim.method().Interpolate(step, fraction-nudge, sim.nudged)
	for i, before := range sim.nudged[n : 2*n] {
		s.known[i] = (s.known[i] - before) / (2 * nudge * step.Size)
	}
}

func (sim *Simulation) independenceAt(time float64) float64 {
	s := sim.At(time)
	s.factorKept()
	independence, _ := s.leastIndependence(s.keptLoops)
	return independence
}

// leastIndependent follows parabolas down from near a time, until the independence is below enough or has
// clearly stopped falling.
func (sim *Simulation) leastIndependent(near, enough float64) (time, least float64) {
	type sample struct{ time, value float64 }
	width := (sim.time - sim.from) / 16
	near = min(max(near, sim.from+width), sim.time-width)
	var best [3]sample
	for k := range best {
		at := near + float64(k-1)*width
		best[k] = sample{at, sim.independenceAt(at)}
	}
	for range 12 {
		slices.SortFunc(best[:], func(a, b sample) int { return int(math.Copysign(1, a.value-b.value)) })
		a, b, c := best[0], best[1], best[2]
		slope := (b.value - a.value) / (b.time - a.time)
		bend := ((c.value-a.value)/(c.time-a.time) - slope) / (c.time - b.time)
		at := min(max((a.time+b.time-slope/bend)/2, sim.from), sim.time)
		promised := a.value + (at-a.time)*(slope+bend*(at-b.time))
		level := promised > 0.7*a.value && a.value > 1e-4 || math.Abs(promised-a.value) < 1e-4*a.value
		if a.value <= enough/100 || !(bend > 0) || level {
			break
		}
		best[2] = sample{at, sim.independenceAt(at)}
	}
	if best[2].value < best[0].value {
		return best[2].time, best[2].value
	}
	return best[0].time, best[0].value
}
