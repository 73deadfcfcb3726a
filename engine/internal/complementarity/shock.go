package complementarity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// SolveShock is the way out where sliding friction has no finite forces (Painlevé's paradox). It chooses the
// undecided rows' modes for an impact that nothing strikes, and that ends some slip. It reports whether there is one.
//
// Doing nothing is consistent too, so it has to be led away from that. In a very short time under the forces the
// impulses always have a solution, and as the forces have none, that one is not small.
func (s *Solver) SolveShock(forces, impulses Problem) bool {
	s.problem = impulses
	clear(s.broken)
	s.save(&s.start)
	slipped := func(id int32) bool {
		return s.defs[id].Kind == constraint.Friction && s.startMode(id).Phase != constraint.Active
	}
	endsSlip := func() bool {
		return slices.ContainsFunc(s.Undecided, func(id int32) bool {
			response, slack := impulses.Response(id)
			return slipped(id) && s.active.Acts(id) && -s.startMode(id).Sign*response <= slack
		})
	}
	if s.leanOnForces(forces, slipped) && s.runLemke() {
		if s.takeLemkeModes(); s.pivot(false).Kind == Solved && endsSlip() {
			return true
		}
		// Rows that only the forces had loaded are then wrong by next to nothing.
		if s.takeLemkeModes(); impulses.Solve() == dynamics.Sound && endsSlip() {
			return true
		}
	}
	for _, id := range s.Undecided {
		if s.restore(s.start); slipped(id) {
			if s.active.Modes[id] = activeMode; s.pivot(false).Kind == Solved && endsSlip() {
				return true
			}
		}
	}
	return s.enumerate(endsSlip)
}

func (s *Solver) startMode(id int32) constraint.Mode {
	return s.start[slices.Index(s.active.Bounded, id)]
}

// leanOnForces forms the impulses' matrix, with what the forces would add to the rates in a very short time.
func (s *Solver) leanOnForces(forces Problem, slipped func(int32) bool) bool {
	f := &s.matrix
	s.listRows()
	accelerations := make([]float64, len(f.rows))
	if !s.respondFreely(forces, accelerations) || !s.formMatrix() {
		return false
	}
	leastSlip, most := math.Inf(1), 0.0
	for k, id := range f.rows {
		most = max(most, math.Abs(accelerations[k])*f.units[k])
		if _, slack := s.problem.Response(id); math.Abs(f.free[k]) <= system.RestSlacks*slack {
			f.free[k] = 0
		} else if k < len(s.Undecided) && slipped(id) {
			leastSlip = min(leastSlip, math.Abs(f.free[k])*f.units[k])
		}
	}
	floats.AddScaled(f.free, leastSlip/(fastSlip*most), accelerations)
	return numeric.Finite(floats.Sum(f.free))
}
