package engine

import (
	"fmt"
	"math"
	"slices"
)

// singularWatch notices the singular poses that the motion passes, to tell the user of them.
//
// A row's pivot falls as the square of the time to such a pose, so in a step across one it varies widely over
// the stages. Only then is the dense output searched for the least independence.
type singularWatch struct {
	startPivots, lowPivots, highPivots []float64 // by kept two-sided row
	lowTimes                           []float64
	lastSingular                       float64
}

func (sim *Simulation) keepPivots() {
	sim.startPivots = append(sim.startPivots[:0], sim.state.system.Pivots[:sim.state.keptLoops]...)
}

func (sim *Simulation) beginPivots() {
	sim.lowPivots = append(sim.lowPivots[:0], sim.startPivots...)
	sim.highPivots = append(sim.highPivots[:0], sim.startPivots...)
	sim.lowTimes = sim.lowTimes[:0]
	for range sim.startPivots {
		sim.lowTimes = append(sim.lowTimes, sim.from)
	}
}

func (sim *Simulation) recordPivots() {
	for k, pivot := range sim.state.system.Pivots[:len(sim.lowPivots)] {
		if pivot < sim.lowPivots[k] {
			sim.lowPivots[k], sim.lowTimes[k] = pivot, sim.state.time
		} else if pivot > sim.highPivots[k] {
			sim.highPivots[k] = pivot
		}
	}
}

func (sim *Simulation) findSingularPose() {
	deepest, near := 0.15, 0.0
	for k, low := range sim.lowPivots {
		if low < deepest*sim.highPivots[k] {
			deepest, near = low/sim.highPivots[k], sim.lowTimes[k]
		}
	}
	if deepest == 0.15 {
		return
	}
	// The dense output misses the pose itself by about its own error.
	reach := max(1e-4, min(30*sim.options.Tolerance, 0.02))
	time, independence := sim.leastIndependent(near, reach*reach)
	if independence > reach*reach {
		return
	}
	sim.independenceAt(time)
	parts := sim.state.weakestParts(sim.state.keptLoops)
	for _, part := range parts.names {
		sim.passing[part] |= NearSingular
	}
	again := sim.lastSingular > 0 && (time-sim.lastSingular)*sim.speed < 10*reach
	if sim.lastSingular = time; again {
		return
	}
	sim.report(Singular, parts.names[0])
	sim.warnOnce("singular ", parts.names, fmt.Sprintf(
		"at t = %.6g s the loop of %s passes a singular pose (a change point): it keeps to the branch that it was following, where a real one could go either way, and its loads there are unbounded",
		time, listed(parts.names)))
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
	for range 8 {
		slices.SortFunc(best[:], func(a, b sample) int { return int(math.Copysign(1, a.value-b.value)) })
		a, b, c := best[0], best[1], best[2]
		slope := (b.value - a.value) / (b.time - a.time)
		bend := ((c.value-a.value)/(c.time-a.time) - slope) / (c.time - b.time)
		at := min(max((a.time+b.time-slope/bend)/2, sim.from), sim.time)
		promised := a.value + (at-a.time)*(slope+bend*(at-b.time))
		if a.value <= enough/100 || !(bend > 0) || promised > 0.7*a.value {
			break
		}
		best[2] = sample{at, sim.independenceAt(at)}
	}
	if best[2].value < best[0].value {
		return best[2].time, best[2].value
	}
	return best[0].time, best[0].value
}
