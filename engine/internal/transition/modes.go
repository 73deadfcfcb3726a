package transition

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/complementarity"
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// chooseModes finds, for the present positions and switches, the velocities and modes that can go on. At the
// start no row has a mode to keep.
func (r *Resolver) chooseModes(starting bool) *fault.Error {
	s := r.state
	for round := range system.SelectorRounds {
		if err := r.checkState(); err != nil {
			return err
		}
		if _, rate := s.Rows.Misses(r.active.IndependentTwoSided()); len(r.active.Bounded) == 0 && rate <= r.scales.Closeness()*r.scales.Speed {
			return nil
		}
		r.chooser.forget()
		if r.findTouching(); round == 0 {
			r.applyTriggers()
		}
		if err := r.settle(starting && round == 0); err != nil {
			return err
		}
		// An impact or a projection has changed what the switches read, and one may move a gap or a drive.
		if !r.throwSelectors() {
			r.markUneven()
			return nil
		}
	}
	return r.solveForces()
}

// settle applies any impact, and chooses the modes for the accelerations. It leaves the forces solved.
func (r *Resolver) settle(starting bool) *fault.Error {
	defer r.bookLosses()
	defer r.closeGapsLeft()
	struck, seized := false, false
	for round := 0; ; round++ {
		if r.needsImpact() {
			struck = true
			if err := r.strike(); err != nil {
				return err
			}
		}
		// Shocks and the ends of bounces can set each other off, but a seizure leaves fewer slips each time.
		last := seized || round > 2*len(r.active.Bounded)
		r.findUndecided(starting)
		switch outcome := r.solver.SolveForces(&r.forces); {
		case outcome.Kind == complementarity.Jammed && !last && r.endSlip():
		case outcome.Kind == complementarity.Jammed && round <= 3*len(r.active.Bounded) && r.endLockingSlips():
			seized = true
		case outcome.Kind == complementarity.Jammed && r.makeDo():
			return nil
		case outcome.Kind != complementarity.Solved:
			return r.errorOf(outcome)
		default:
			if r.state.Dynamics.Forces.Solve(); last || !r.endTinyBounces(struck) {
				return nil
			}
		}
	}
}

func (r *Resolver) solveForces() *fault.Error {
	r.chooser.forget()
	if err := r.errorOf(r.solver.SolveForces(&r.forces)); err != nil {
		return err
	}
	r.state.Dynamics.Forces.Solve()
	return nil
}

// markUneven finds the rows that stay at their bound although they would rather take an ordinary share. Watching
// for that wish would only bring the same event again.
func (r *Resolver) markUneven() {
	for k, id := range r.active.Bounded {
		if mode := &r.active.Modes[id]; mode.Phase == constraint.AtBound && mode.Sign != 0 && r.active.Acts(id) {
			excess, slack := r.state.Dynamics.Forces.Excess(id), r.scales.MultiplierSlack(id)
			wished, _ := r.triggers.Row(k)
			mode.Uneven = excess < -slack || excess < slack && wished && r.before.Modes[id].Phase == constraint.AtBound
		}
	}
}

// restRate is the rate within which a row is at rest.
func (r *Resolver) restRate(id int32) float64 { return system.RestSlacks * r.scales.RateSlack(id) }

// findTouching notes which one-sided rows have no gap, and opens the others.
func (r *Resolver) findTouching() {
	for k, id := range r.active.Bounded {
		def := &r.set.Rows[id]
		if def.Kind != constraint.OneSided {
			continue
		}
		reach := touchSlacks * r.scales.GapSlack(id)
		if closing, _ := r.triggers.Row(k); closing || r.active.Modes[id].Phase != constraint.Open {
			reach = max(system.StepErrors*r.scales.Tolerance, leastProjected) * def.Scale // what projection has moved it by
		}
		if r.touching[id] = r.state.Rows.At(id).Error <= reach; !r.touching[id] {
			r.active.Modes[id] = constraint.Opened
		}
	}
}

// applyTriggers makes the change that each fallen guard calls for. At the exact instant either mode would
// satisfy the laws of contact, so the search that follows leaves these changes alone unless they are wrong.
func (r *Resolver) applyTriggers() {
	for k, id := range r.active.Bounded {
		main, lower := r.triggers.Row(k)
		now, friction := &r.active.Modes[id], r.set.Rows[id].Kind == constraint.Friction
		r.stopping[id], r.solver.Released[id] = false, now.Phase == constraint.Active && (main || lower)
		switch {
		case !main && !lower, friction && !r.active.Acts(id):
		case now.Phase != constraint.Active:
			r.stopping[id] = now.Phase == constraint.Sliding
			if friction || r.touching[id] {
				now.Phase = constraint.Active
			}
		case !friction:
			*now = constraint.Opened
		case main:
			*now = constraint.Mode{Phase: constraint.AtBound, Sign: 1}
		default:
			*now = constraint.Mode{Phase: constraint.AtBound, Sign: -1}
		}
	}
}

// findUndecided lists the rows that are at rest, whose modes the accelerations must decide, and gives the
// others the modes that their rates dictate. It takes the last of the gap and the slip out of the former.
func (r *Resolver) findUndecided(starting bool) {
	modes := r.active.Modes
	r.wanted = append(r.wanted[:0], modes...)
	r.solver.Undecided = r.solver.Undecided[:0]
	// That may bring to rest a row that follows from them.
	for count := 0; r.holdResting() > count; {
		count = len(r.solver.Undecided)
		r.chooser.commit()
		r.stopCreep()
		r.closeGaps()
	}
	for _, id := range r.solver.Undecided {
		// Friction that was sliding tries to stick, and every row tries to hold at the start.
		if was := r.wanted[id]; was.Phase != constraint.Sliding && !starting {
			modes[id] = was
		}
	}
}

// holdResting makes active and undecided the rows that are at rest, and returns how many there are.
func (r *Resolver) holdResting() int {
	modes, undecided := r.active.Modes, r.solver.Undecided[:0]
	for _, id := range r.active.Bounded {
		def, rate, slack := &r.set.Rows[id], r.state.Rows.At(id).Rate, r.restRate(id)
		if r.stopping[id] {
			slack = max(slack, system.StepErrors*r.scales.Tolerance*r.scales.Speed*def.Scale)
		}
		switch {
		case def.Kind == constraint.OneSided && (!r.touching[id] || rate > slack):
			modes[id] = constraint.Opened
		case def.Kind == constraint.Friction && (!(math.Abs(rate) <= slack) || def.Grip == constraint.Pressed && modes[def.Of].Phase == constraint.Open):
			modes[id] = constraint.Mode{Phase: constraint.Sliding, Sign: -math.Copysign(1, rate)}
		default:
			modes[id].Phase, undecided = constraint.Active, append(undecided, id)
		}
	}
	r.solver.Undecided = undecided
	return len(undecided)
}
