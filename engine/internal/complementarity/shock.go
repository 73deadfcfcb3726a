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
// impulses always have a solution, and as the forces have none, that one is not small. Shocks can set each other
// off without end, ever fainter. So that time grows with their count at this instant, until the forces end the
// faint slips themselves.
func (s *Solver) SolveShock(forces, impulses Problem, earlier int) bool {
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
	if s.leanOnForces(forces, slipped, earlier) && s.runLemke() {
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
func (s *Solver) leanOnForces(forces Problem, slipped func(int32) bool, earlier int) bool {
	f := &s.matrix
	s.listRows()
	accelerations := make([]float64, len(f.rows))
	if !s.respondFreely(forces, accelerations) || !s.formMatrix() {
		return false
	}
	fastest, most, faint := 0.0, 0.0, math.Inf(1)
	for k, id := range f.rows {
		most = max(most, math.Abs(accelerations[k])*f.units[k])
		_, slack := s.problem.Response(id)
		if faint = min(faint, faintSlacks*slack/math.Abs(accelerations[k])); math.Abs(f.free[k]) <= system.RestSlacks*slack {
			f.free[k] = 0
		} else if k < len(s.Undecided) && slipped(id) {
			fastest = max(fastest, math.Abs(f.free[k])*f.units[k])
		}
	}
	instant := fastest / (fastSlip * most)
	instant = max(instant, min(instant*math.Pow(instantGrowth, float64(earlier)), faint))
	floats.AddScaled(f.free, instant, accelerations)
	f.size = instant * most
	return numeric.Finite(floats.Sum(f.free))
}
