package transition

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/complementarity"
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/journal"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// impact is the workspace of Poisson's rule. Compression brings all touching rows to rest together, with
// Coulomb friction; then each gives back its restitution times the impulse it took, and the modes are chosen
// again. Should friction and unequal restitutions ever make that gain energy, the rebound is reduced.
type impact struct {
	compression []float64 // by row: its impulses
	// losses is by heat account, over the whole impact, and compressionLosses what it was before the rebound.
	losses, compressionLosses []float64
	saved                     []float64 // a state vector
}

func newImpact(m *system.Model) impact {
	return impact{compression: make([]float64, len(m.Set.Rows)), saved: make([]float64, m.Length),
		losses: make([]float64, m.HeatAccounts), compressionLosses: make([]float64, m.HeatAccounts)}
}

// needsImpact reports whether a touching row is closing, or a drive's velocity has jumped.
func (r *Resolver) needsImpact() bool {
	s, needed := r.state, false
	for _, id := range r.active.IndependentTwoSided() {
		if math.Abs(s.Rows.At(id).Rate) > r.restRate(id) {
			needed = true
			r.journal.Report(s.Time, journal.Impact, r.set.Part(id))
		}
	}
	for _, id := range r.active.Bounded {
		if r.touching[id] && s.Rows.At(id).Rate < -r.restRate(id) {
			needed = true
			r.journal.Report(s.Time, journal.Impact, r.set.Part(id))
		}
	}
	return needed
}

// strike applies an impact.
func (r *Resolver) strike() *fault.Error {
	r.listStruck()
	switch outcome := r.solveImpulses(); {
	case outcome.Kind == complementarity.Solved:
		if err := r.rebound(); err != nil {
			return err
		}
	case outcome.Kind != complementarity.Jammed || r.driven() || !r.strikePlastically():
		return r.errorOf(outcome)
	}
	r.loosenFriction()
	return r.checkRedundantRows()
}

// listStruck makes undecided the rows that can take an impulse, and guesses their modes. Those are the one-sided
// rows that touch, and the friction that they or a joint press.
func (r *Resolver) listStruck() {
	modes := r.active.Modes
	r.solver.Undecided = r.solver.Undecided[:0]
	clear(r.stopping)
	for _, id := range r.active.Bounded {
		switch def, rate := &r.set.Rows[id], r.state.Rows.At(id).Rate; {
		case def.Kind == constraint.OneSided && !r.touching[id]:
			continue
		case def.Kind == constraint.OneSided:
			modes[id] = constraint.Mode{Phase: constraint.Active, Sign: -1}
		case def.Grip == constraint.Commanded || def.Grip == constraint.Pressed && !r.touching[def.Of]:
			modes[id] = constraint.Mode{Phase: constraint.Sliding, Sign: -math.Copysign(1, rate)}
			continue
		case math.Abs(rate) > r.restRate(id):
			modes[id] = constraint.Mode{Phase: constraint.AtBound, Sign: -math.Copysign(1, rate)}
		default:
			modes[id] = constraint.Mode{Phase: constraint.Active}
		}
		r.solver.Undecided = append(r.solver.Undecided, id)
	}
}

// loosenFriction has the friction that took part in an impact slide, for findUndecided to correct.
func (r *Resolver) loosenFriction() {
	for _, id := range r.solver.Undecided {
		if r.set.Rows[id].Kind == constraint.Friction {
			r.active.Modes[id].Phase = constraint.Sliding
		}
	}
}

// endSlip applies the impulse that ends a slip which has no finite forces, and reports whether there is one.
// If not, the modes stay as they were.
func (r *Resolver) endSlip() bool {
	r.wanted = append(r.wanted[:0], r.active.Modes...)
	resting := slices.Clone(r.solver.Undecided)
	r.listStruck()
	if !r.solver.SolveShock(&r.forces, &r.impulses, r.resolution) || !r.driven() && floats.Sum(r.impact.losses)+r.impulseLoss() < 0 {
		copy(r.active.Modes, r.wanted)
		r.solver.Undecided = append(r.solver.Undecided[:0], resting...)
		return false
	}
	r.reportShock(slices.DeleteFunc(slices.Clone(r.solver.Undecided), func(id int32) bool {
		impulse, slack := r.impulses.Multiplier(id)
		return r.set.Rows[id].Kind != constraint.Friction || math.Abs(impulse) <= slack
	}))
	r.takeImpulses()
	r.loosenFriction()
	return true
}

func (r *Resolver) rebound() *fault.Error {
	s, im, impulses := r.state, &r.impact, &r.state.Dynamics.Impulses
	copy(im.compression, impulses.Multipliers)
	copy(im.saved, s.Y)
	copy(im.compressionLosses, im.losses)
	defer impulses.GiveNone()
	for share := 1.0; share > leastRebound; share *= reboundCut {
		bounces := false
		for _, id := range r.solver.Undecided {
			if def := &r.set.Rows[id]; def.Kind == constraint.OneSided {
				given := share * def.Restitution * max(im.compression[id], 0)
				impulses.Give(id, given)
				bounces = bounces || given > 0
			}
		}
		if !bounces {
			return nil
		}
		switch outcome := r.solveImpulses(); {
		case outcome.Kind == complementarity.Jammed && !r.driven():
			r.warnOfPlasticImpact(r.bouncing())
			return nil
		case outcome.Kind != complementarity.Solved:
			return r.errorOf(outcome)
		}
		if floats.Sum(im.losses) >= -gainRounding*floats.Sum(im.compressionLosses) {
			return nil
		}
		s.Set(s.Time, im.saved)
		copy(im.losses, im.compressionLosses)
	}
	return nil
}

// solveImpulses chooses the undecided rows' modes for their impulses, and applies those.
func (r *Resolver) solveImpulses() complementarity.Outcome {
	outcome := r.solver.SolveImpulses(&r.impulses)
	if outcome.Kind == complementarity.Solved {
		r.takeImpulses()
	}
	return outcome
}

// bouncing lists the rows that are giving back an impulse.
func (r *Resolver) bouncing() []int32 {
	return slices.DeleteFunc(slices.Clone(r.solver.Undecided), func(id int32) bool { return !r.active.Rebounding[id] })
}

func (r *Resolver) takeImpulses() {
	r.bookImpulses()
	r.state.Dynamics.Impulses.VisitStruck(func(part string) { r.journal.Doubt(journal.Struck, part) })
	r.applyImpulses()
}

// bookImpulses adds up the solved impulses' work and losses.
func (r *Resolver) bookImpulses() {
	s, impulses := r.state, &r.state.Dynamics.Impulses
	impulses.Jumps()
	work := &s.Y[s.Model.WorkAt]
	for _, id := range r.set.TwoSided {
		if impulse := impulses.Total(id); impulse != 0 {
			*work += impulse * (r.meanRate(id) - s.Rows.At(id).Drift)
		}
	}
	for _, id := range r.active.Bounded {
		if impulse := impulses.Total(id); impulse != 0 {
			row := s.Rows.At(id)
			*work -= impulse * row.Drift
			r.impact.losses[row.Owner.Heat] -= impulse * r.meanRate(id)
		}
	}
}

// meanRate returns that at which a row's solved impulse does work: the mean of those before and after.
func (r *Resolver) meanRate(id int32) float64 {
	after, _ := r.state.Dynamics.Impulses.Response(id)
	return (r.state.Rows.At(id).Rate + after) / 2
}

func (r *Resolver) applyImpulses() {
	motion := r.state.Motion
	floats.Add(motion.V, r.state.Dynamics.Impulses.Jumps())
	motion.Invalidate()
	r.scales.Speed = max(r.scales.Speed, motion.Speed())
}

// bookLosses turns an impact's losses into heat. The total is exact. A part that the others drove through
// the impact can show a gain, which is taken off their losses.
func (r *Resolver) bookLosses() {
	s, losses := r.state, r.impact.losses
	total, positive := floats.Sum(losses), 0.0
	for _, loss := range losses {
		positive += max(loss, 0)
	}
	for account, loss := range losses {
		if loss > 0 && total > 0 {
			s.Y[s.Model.HeatAt+account] += loss * total / positive
		}
	}
	clear(losses)
}

// resolution returns the least way that a row can be told to have gone.
func (r *Resolver) resolution(id int32) float64 { return tinyBounce * r.scales.GapSlack(id) }

// endTinyBounces brings to rest the rows that would come back before their gap could be told from none, and after an
// impact those that would stop slipping in as short a way. It reports whether there were any. This is how endless
// bouncing ends. The impulse takes back the last rebound,
// and its friction with it, so it is booked together with the impact.
func (r *Resolver) endTinyBounces(struck bool) bool {
	s, modes, found := r.state, r.active.Modes, false
	r.wanted = append(r.wanted[:0], modes...)
	for _, id := range r.active.Bounded {
		if rate := s.Rows.At(id).Rate; r.touching[id] && modes[id].Phase == constraint.Open && rate > r.restRate(id) {
			if acceleration, _ := r.forces.Response(id); rate*rate < -2*acceleration*r.resolution(id) {
				modes[id], found = constraint.Mode{Phase: constraint.Active, Sign: -1}, true
			}
		} else if struck && modes[id].Phase == constraint.Sliding && r.active.Acts(id) && math.Abs(rate) > r.restRate(id) {
			if acceleration, _ := r.forces.Response(id); rate*rate < 2*modes[id].Sign*acceleration*r.resolution(id) {
				modes[id].Phase, found = constraint.Active, true
			}
		}
	}
	if !found {
		return false
	}
	for _, id := range r.active.Bounded {
		if r.set.Rows[id].Kind == constraint.Friction && modes[id].Phase == constraint.AtBound {
			modes[id].Phase = constraint.Active
		}
	}
	if !r.glue() {
		copy(modes, r.wanted)
		r.forces.Solve()
		return false
	}
	r.bookImpulses()
	r.applyImpulses()
	return true
}

// glue solves for the impulses that bring the active rows to rest, and with them any touching row that they would
// leave closing. It reports whether there are any.
func (r *Resolver) glue() bool {
	modes := r.active.Modes
	for more := true; more; {
		if r.impulses.Solve() != dynamics.Sound {
			return false
		}
		more = false
		for _, id := range r.active.Bounded {
			if r.touching[id] && modes[id].Phase != constraint.Active {
				if rate, slack := r.impulses.Response(id); rate < -slack {
					modes[id], more = constraint.Mode{Phase: constraint.Active, Sign: -1}, true
				}
			}
		}
	}
	if floats.Sum(r.impact.losses)+r.impulseLoss() >= 0 {
		return true
	}
	// Friction that is taken back gives energy, and here more than the impact has lost.
	return !r.dropSlidingFriction() || r.glue()
}

// impulseLoss returns the energy that the solved impulses of the bounded rows would take.
func (r *Resolver) impulseLoss() (loss float64) {
	for _, id := range r.active.Bounded {
		if impulse := r.state.Dynamics.Impulses.Total(id); impulse != 0 {
			loss -= impulse * r.meanRate(id)
		}
	}
	return loss
}
