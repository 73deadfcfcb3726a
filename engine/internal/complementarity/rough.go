package complementarity

import (
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
)

// SolveRoughly is for forces whose modes rounding hides from SolveForces. It commits those of Lemke's method that
// break the laws least, or failing that the present ones, and reports whether the forces are then finite.
func (s *Solver) SolveRoughly(p Problem) bool {
	s.problem = p
	clear(s.broken)
	s.save(&s.start)
	if s.listRows(); !s.formMatrix() {
		return s.takeRoughly()
	}
	s.keepSliding()
	for slacks := 1.0; slacks <= roughSlacks; slacks *= roughGrowth {
		if s.solveWithin(slacks) {
			return s.takeRoughly()
		}
	}
	s.restore(s.start)
	return s.takeRoughly()
}

func (s *Solver) takeRoughly() bool {
	if s.problem.Solve() != dynamics.Sound {
		return false
	}
	s.finishPhases()
	s.active.Commit()
	return true
}
