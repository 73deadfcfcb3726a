package complementarity

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
)

// search finds modes in which every undecided row obeys its law, by the quickest method that can.
func (s *Solver) search(evenly bool) Outcome {
	s.save(&s.start)
	outcome := s.pivot(evenly)
	if outcome.Kind != Jammed || len(s.Undecided) == 0 {
		return outcome
	}
	s.listRows()
	formed := s.formMatrix()
	if formed {
		s.keepSliding()
	}
	if formed && s.solveByLemke() || s.enumerate(func() bool { return true }) || formed && s.solveWithin(nearlySlacks) {
		return Outcome{}
	}
	s.restore(s.start)
	return outcome
}

// pivot changes rows until every undecided one obeys its law and, if evenly is set, redundant ones share as they might.
func (s *Solver) pivot(evenly bool) Outcome {
	rounds := blockRounds + singleRoundsPerRow*len(s.Undecided)
	if len(s.Undecided) > fewRows && slices.ContainsFunc(s.Undecided, s.isPressed) {
		rounds = blockRounds
	}
	s.uneven = s.uneven[:0]
	for round := range rounds {
		fault := s.problem.Solve()
		s.pivots = s.pivots[:0]
		switch fault {
		case dynamics.MasslessMotion:
			return Outcome{Kind: Massless}
		case dynamics.Unbounded:
			s.proposeSticking()
		default:
			if outcome := s.propose(1); outcome.Kind != Solved {
				return outcome
			}
			if len(s.pivots) == 0 && evenly {
				s.save(&s.uneven)
				s.proposeSharing()
			}
			if len(s.pivots) == 0 {
				return Outcome{}
			}
		}
		if len(s.pivots) == 0 {
			break
		}
		pivots := s.pivots
		if round >= blockRounds {
			pivots = pivots[len(pivots)-1:]
		}
		for _, p := range pivots {
			s.active.Modes[p.row] = p.mode
		}
	}
	if len(s.uneven) > 0 { // even sharing is only a preference
		s.restore(s.uneven)
		s.problem.Solve()
		return Outcome{}
	}
	return Outcome{Kind: Jammed}
}

// consistent solves with the present modes, and reports whether every row obeys its law to some times its slack.
func (s *Solver) consistent(slacks float64) bool {
	s.pivots = s.pivots[:0]
	return s.problem.Solve() == dynamics.Sound && s.propose(slacks).Kind == Solved && len(s.pivots) == 0
}

func (s *Solver) isPressed(id int32) bool {
	return s.defs[id].Kind == constraint.Friction && s.defs[id].Grip == constraint.Pressed
}

// save copies the modes of the rows that are awake, and restore brings them back.
func (s *Solver) save(to *[]constraint.Mode) {
	*to = (*to)[:0]
	for _, id := range s.active.Bounded {
		*to = append(*to, s.active.Modes[id])
	}
}

func (s *Solver) restore(from []constraint.Mode) {
	for k, id := range s.active.Bounded {
		s.active.Modes[id] = from[k]
	}
}

// proposeSticking is the way out when sliding has no solution at all.
func (s *Solver) proposeSticking() {
	for _, id := range s.Undecided {
		if s.defs[id].Kind == constraint.Friction && s.active.Acts(id) && s.active.Modes[id].Phase != constraint.Active {
			s.pivots = append(s.pivots, pivot{id, activeMode})
		}
	}
}

// bound returns the most friction that a row at rest can give.
func (s *Solver) bound(id int32) float64 {
	return max(s.problem.FrictionLimit(id), 0) * s.breakAway(id)
}

func (s *Solver) breakAway(id int32) float64 {
	if s.broken[id] {
		return 1
	}
	return s.problem.BreakAway(id)
}

// atBound returns the mode of a row that has reached its bound on the side of sign.
func (s *Solver) atBound(id int32, sign float64) constraint.Mode {
	switch {
	case s.defs[id].Kind == constraint.OneSided:
		return constraint.Opened
	case s.broken[id]:
		return constraint.Mode{Phase: constraint.Sliding, Sign: sign}
	}
	return constraint.Mode{Phase: constraint.AtBound, Sign: sign}
}

// propose lists the rows that break their law by more than some times their slack.
func (s *Solver) propose(slacks float64) Outcome {
	for _, id := range s.active.RedundantActive {
		if response, slack := s.problem.Response(id); math.Abs(response) > slacks*slack {
			return s.proposeRelease(id, -math.Copysign(1, response))
		}
	}
	for _, id := range s.Undecided {
		oneSided, now := s.defs[id].Kind == constraint.OneSided, s.active.Modes[id]
		multiplier, slack := s.problem.Multiplier(id)
		switch slack *= slacks; {
		case !oneSided && !s.active.Acts(id):
		case now.Phase != constraint.Active:
			if response, slack := s.problem.Response(id); now.Sign*response > slacks*slack || now.Sign == 0 && math.Abs(response) > slacks*slack {
				s.pivots = append(s.pivots, pivot{id, activeMode})
			}
		case oneSided && multiplier < -slack, !oneSided && math.Abs(multiplier) > s.bound(id)+slack:
			s.pivots = append(s.pivots, pivot{id, s.atBound(id, math.Copysign(1, multiplier))})
		}
	}
	return Outcome{}
}

// proposeSharing takes back the redundant rows that sit at their bound although their share is less.
func (s *Solver) proposeSharing() {
	for _, id := range s.Undecided {
		if mode := s.active.Modes[id]; mode.Phase == constraint.Active || mode.Uneven && mode.Sign != 0 || s.defs[id].Kind == constraint.Friction && !s.active.Acts(id) {
			continue
		}
		if _, slack := s.problem.Multiplier(id); s.idle(id) && s.problem.Excess(id) < -slack {
			s.pivots = append(s.pivots, pivot{id, activeMode})
		}
	}
}

// proposeRelease deals with active rows that contradict each other. The redundant row's multiplier grows in the
// direction of sign, through a state of self-stress, until the first of them reaches its bound and gives way.
func (s *Solver) proposeRelease(redundant int32, sign float64) Outcome {
	nearest, best := math.Inf(1), pivot{row: -1}
	consider := func(id int32, share float64) {
		room, _ := s.problem.Multiplier(id)
		switch kind := s.defs[id].Kind; {
		case share == 0, kind == constraint.TwoSided, kind == constraint.OneSided && share > 0:
			return
		case kind == constraint.Friction:
			room = s.bound(id) - math.Copysign(1, share)*room
		}
		if distance := room / math.Abs(share); distance < nearest {
			nearest, best = distance, pivot{id, s.atBound(id, math.Copysign(1, share))}
		}
	}
	consider(redundant, sign)
	for k, share := range s.problem.Blend(redundant) {
		consider(s.active.Independent[k], -sign*share)
	}
	if best.row < 0 {
		return Outcome{Kind: Contradicted, Row: redundant}
	}
	s.pivots = append(s.pivots, best)
	return Outcome{}
}
