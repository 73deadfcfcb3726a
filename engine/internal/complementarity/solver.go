// Package complementarity chooses the modes of one-sided and friction rows, so that each obeys its law. It sees
// multipliers, responses and bounds, and no bodies.
//
// It first pivots on the dynamics themselves: solve with the present modes, change the rows that break their law,
// and solve again. That ends for any problem without Coulomb coupling (Murty's rule), and keeps near to the present
// modes. Should it go round in a circle, Lemke's method solves the problem as a matrix, and failing that a few rows
// are tried in every mode. Whichever finds the modes, the dynamics confirm them.
package complementarity

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
)

// Problem is the dynamics, as forces or as impulses. All but Solve describe its last solution.
type Problem interface {
	// Solve chooses the independent rows for the active set's modes, and solves for their multipliers.
	Solve() dynamics.Fault
	// Multiplier returns a row's, and how much of it may be rounding.
	Multiplier(row int32) (multiplier, slack float64)
	// Response returns a row's acceleration, or its rate after an impact, and how much of that may be rounding.
	Response(row int32) (response, slack float64)
	// FrictionLimit returns a row's sliding friction, and BreakAway its bound at rest over that.
	FrictionLimit(row int32) float64
	BreakAway(row int32) float64
	// Coefficient returns the sliding friction of a Pressed row over its normal row's multiplier.
	Coefficient(row int32) float64
	// Responses writes those of some rows to a unit multiplier in one, while the independent rows hold.
	Responses(row int32, of []int32, responses []float64)
	// Follows reports whether a row cannot move while the independent rows hold, and Blend gives the combination
	// of those that it then is.
	Follows(row int32) bool
	Blend(row int32) []float64
	// Excess returns how far past its bound least-norm sharing would like to take a row.
	Excess(row int32) float64
}

// Outcome says how a search ended.
type Outcome struct {
	Kind OutcomeKind
	// Row is the one that contradicts the others.
	Row int32
}

// OutcomeKind is the way in which a search ended.
type OutcomeKind int

// The kinds of outcome.
const (
	Solved OutcomeKind = iota
	// Massless is a loaded motion that moves no mass.
	Massless
	// Jammed is friction for which no consistent modes were found.
	Jammed
	// Contradicted is an active row that the two-sided rows leave no way to satisfy.
	Contradicted
)

// Solver chooses the modes of an active set.
type Solver struct {
	// Undecided lists the rows whose modes are to be chosen, the one-sided ones first. The others keep theirs.
	Undecided []int32
	// Released marks, by row, those that have just reached their bound, or have been made active again once already.
	Released []bool

	defs    []constraint.Def
	active  *constraint.ActiveSet
	problem Problem
	broken  []bool // by row: it has broken away at this event, so only sliding friction can stop it again
	pivots  []pivot
	matrix  matrixForm
	// start holds the modes from which a search began, held those that are put aside for a moment, and uneven the
	// last that were consistent but for their shares.
	start, held, uneven []constraint.Mode
}

// pivot is a change of one row's mode.
type pivot struct {
	row  int32
	mode constraint.Mode
}

var activeMode = constraint.Mode{Phase: constraint.Active}

// NewSolver returns the solver of an active set.
func NewSolver(active *constraint.ActiveSet) *Solver {
	n := len(active.Set.Rows)
	return &Solver{defs: active.Set.Rows, active: active, Released: make([]bool, n), broken: make([]bool, n)}
}

// SolveImpulses chooses the undecided rows' modes for an impact.
func (s *Solver) SolveImpulses(p Problem) Outcome {
	s.problem = p
	clear(s.broken)
	return s.search(false)
}

// HasSolution reports whether the undecided rows have consistent modes.
func (s *Solver) HasSolution(p Problem) bool { return s.SolveImpulses(p).Kind == Solved }

// SolveForces chooses the undecided rows' modes for the accelerations, and commits them. Friction is first allowed
// its break-away value; the rows that then move drop to sliding friction, and the rest are chosen again.
func (s *Solver) SolveForces(p Problem) Outcome {
	s.problem = p
	clear(s.broken)
	// Every round but the last should make one row active, or drop one to sliding friction.
	for range 2*len(s.Undecided) + 1 {
		if outcome := s.search(true); outcome.Kind != Solved {
			return outcome
		}
		if s.activateOneAtBound() {
			continue
		}
		if !s.finishPhases() {
			s.active.Commit()
			return Outcome{}
		}
	}
	return Outcome{Kind: Jammed}
}

// finishPhases tells the rows at a bound that stand still from those that move off. It reports whether some
// friction has thereby dropped from its break-away value.
func (s *Solver) finishPhases() (weakened bool) {
	for _, id := range s.Undecided {
		now, def := &s.active.Modes[id], &s.defs[id]
		switch {
		case now.Phase == constraint.Open && s.idle(id):
			now.Phase = constraint.AtBound
		case now.Phase != constraint.AtBound || s.idle(id):
		case def.Kind == constraint.OneSided:
			now.Phase = constraint.Open
		case now.Sign == 0: // Unloaded, which the search has found not to move
		default:
			now.Phase, s.broken[id] = constraint.Sliding, true
			weakened = weakened || def.Static != 1
		}
	}
	return weakened
}

// activateOneAtBound makes active a friction row that is at its bound but does not move, and reports whether there
// was one. Rows can keep each other still that way, as in a wedge. One that has just broken away is left to slide.
func (s *Solver) activateOneAtBound() bool {
	for _, id := range s.Undecided {
		if s.defs[id].Kind != constraint.Friction || s.active.Modes[id].Phase != constraint.AtBound || !s.active.Acts(id) || s.Released[id] {
			continue
		}
		if response, slack := s.problem.Response(id); math.Abs(response) <= slack && !s.problem.Follows(id) {
			s.active.Modes[id].Phase, s.Released[id] = constraint.Active, true
			return true
		}
	}
	return false
}

// idle reports whether a row that is not active stays at rest all the same, because the active ones see to it.
func (s *Solver) idle(id int32) bool {
	response, slack := s.problem.Response(id)
	return math.Abs(response) <= slack && s.problem.Follows(id)
}
