package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

func (sim *Simulation) findSingularPose() {
	if sim.careful && sim.leastPivot(sim.lowPivots) < 1e-6 { // as on the way into a lock-up, which is never passed
		if sim.independenceAt(sim.time); !sim.state.hasStandIn() {
			sim.markSingular(1e-6)
		}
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
	if !sim.state.hasStandIn() {
		sim.notePassing(sim.markSingular(100 * reach * reach))
	}
}

// hasStandIn reports whether the kept rows are weak only as a choice, because a redundant row can stand in
// for the weakest. It leaves the kept rows factored.
func (s *State) hasStandIn() bool {
	if len(s.redundant) == 0 {
		return false
	}
	s.shape.Form(s.metric)
	for k, id := range s.kept {
		s.shape.Floors[k] = clearlyIndependent * s.referenceNorm2(id)
	}
	s.shape.Factor()
	found := slices.ContainsFunc(s.redundant, func(id int32) bool {
		s.plainJacobian(id)
		return s.remainder(id) > 10*clearlyIndependent
	})
	s.factorKept()
	return found
}

// reach is how near, in radians, counts as at a singular pose. The dense output misses one by its own error.
func (sim *Simulation) reach() float64 { return max(1e-4, min(30*sim.options.Tolerance, 0.02)) }

// notePassing tells of the singular pose that a row is passing in the present state.
func (sim *Simulation) notePassing(id int32, parts []string) {
	time := sim.state.time
	sim.markNearSingular(parts)
	if again := (time-sim.lastSingular)*sim.speed < 20*sim.reach(); !again {
		sim.report(Singular, sim.model.partOf(id))
	}
	if sim.lastSingular = time; sim.news(NearSingular, parts) {
		sim.warnings = append(sim.warnings, fmt.Sprintf(
			"at t = %.6g s the loop of %s passes a singular pose (a change point): it keeps to the branch that it was following, where a real one could go either way, and its loads there are unbounded",
			time, listed(parts)))
	}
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
	sim.markNearSingular(parts)
	if sim.news(NearSingular, parts) {
		sim.warnings = append(sim.warnings, fmt.Sprintf(
			"the loop of %s starts in a singular pose (a change point): its start velocities pick the branch, and its loads there are unbounded", listed(parts)))
	}
}

// markSingular doubts the loads around the weakest row, and around any other as weak as limit. It returns
// the weakest, and the parts concerned. factorKept must be current.
func (sim *Simulation) markSingular(limit float64) (weakest int32, parts []string) {
	s := sim.state
	_, k := s.leastIndependence(s.keptLoops)
	weakest = s.kept[k]
	known := sim.singularParts[weakest] != nil
	var together []int32
	for k, id := range s.kept[:s.keptLoops] {
		if l := s.rows[id].constraint.loop; l != nil && s.shape.Pivots[k] < limit*s.referenceNorm2(id) {
			if sim.markNearSingular(l.names); !known {
				together, parts = append(together, id), append(parts, l.names...)
			}
		}
	}
	if !known {
		parts = distinct(append(s.weakestParts(s.keptLoops).names, parts...))
		for _, id := range append(together, weakest) {
			sim.singularParts[id] = parts
		}
	}
	sim.markNearSingular(sim.singularParts[weakest])
	return weakest, sim.singularParts[weakest]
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
