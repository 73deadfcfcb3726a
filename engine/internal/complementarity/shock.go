package complementarity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// SolveShock is the way out where sliding friction has no finite forces (Painlevé's paradox). It chooses the
// undecided rows' modes for an impact that nothing strikes, and that brings some moving row to rest. It reports
// whether there is one.
//
// Doing nothing is consistent too, so it has to be led away from that. Over an instant under the forces the impulses
// always have a solution, and as the forces have none, that one is not small. The instant is as long as no row can be
// told to move in, so that it also ends the faint slips by which shocks would set each other off without end.
func (s *Solver) SolveShock(forces, impulses Problem, resolution func(row int32) float64) bool {
	s.problem = impulses
	clear(s.broken)
	s.save(&s.start)
	s.listRows()
	f := &s.matrix
	accelerations := make([]float64, len(f.rows))
	if !s.respondFreely(forces, accelerations) || !s.formMatrix() {
		return false
	}
	rates := slices.Clone(f.free)
	instant, most := math.Inf(1), system.LeastSlack
	for k, id := range f.rows {
		if _, slack := impulses.Response(id); math.Abs(rates[k]) <= system.RestSlacks*slack {
			rates[k] = 0
		}
		instant, most = min(instant, math.Sqrt(2*resolution(id)/math.Abs(accelerations[k]))), max(most, math.Abs(accelerations[k])*f.units[k])
	}
	if !math.IsInf(instant, 1) {
		floats.AddScaled(f.free, instant, accelerations)
		f.size = instant * most
	}
	stopsARow := func() bool {
		for k, id := range s.Undecided {
			if response, slack := impulses.Response(id); rates[k] != 0 && s.active.Acts(id) && math.Copysign(1, rates[k])*response <= slack {
				return true
			}
		}
		return false
	}
	return slices.ContainsFunc(softenings[:], func(softening float64) bool { return s.shockByLemke(softening, stopsARow) }) ||
		s.shockByOneRow(rates, stopsARow) || s.enumerate(stopsARow)
}

func (s *Solver) shockByLemke(softening float64, accept func() bool) bool {
	if !s.runLemke(softening) {
		return false
	}
	if s.takeLemkeModes(); s.pivot(false).Kind == Solved && accept() {
		return true
	}
	// Rows that only the forces had loaded are then wrong by next to nothing, unless a drive wedges them.
	s.takeLemkeModes()
	return s.problem.Solve() == dynamics.Sound && accept() && !slices.ContainsFunc(s.active.RedundantActive, func(id int32) bool {
		response, slack := s.problem.Response(id)
		return math.Abs(response) > wedgedSlacks*slack
	})
}

// shockByOneRow tries to stop each sliding row in turn. It serves friction in joints, whose growth with the load
// the matrix does not hold.
func (s *Solver) shockByOneRow(rates []float64, accept func() bool) bool {
	for k, id := range s.Undecided {
		if s.restore(s.start); rates[k] != 0 && s.defs[id].Kind == constraint.Friction {
			if s.active.Modes[id] = activeMode; s.pivot(false).Kind == Solved && accept() {
				return true
			}
		}
	}
	return false
}
