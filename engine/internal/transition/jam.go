package transition

import (
	"cmp"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
)

// driven reports whether a drive could be what wedges the friction.
func (r *Resolver) driven() bool {
	return slices.ContainsFunc(r.set.Working, func(id int32) bool { return r.set.Rows[id].Drives })
}

// endLockingSlips is the last resort for slips that have neither finite forces nor a shock. It seizes as few of them
// as leave the forces a solution, and reports whether there are any such.
func (r *Resolver) endLockingSlips() bool {
	r.wanted = append(r.wanted[:0], r.active.Modes...)
	resting, slips := slices.Clone(r.solver.Undecided), r.pressedSlips()
	if len(slips) == 0 || r.solvableAtRest(resting, nil) || !r.solvableAtRest(resting, slips) {
		r.hold(resting, nil)
		return false
	}
	for k := len(slips) - 1; k >= 0 && len(slips) > 1; k-- {
		if others := slices.Delete(slices.Clone(slips), k, k+1); r.solvableAtRest(resting, others) {
			slips = others
		}
	}
	return r.seize(resting, slips)
}

// endHardestSlip is the last resort for friction that is growing without bound. It seizes the slip that has the most.
func (r *Resolver) endHardestSlip() bool {
	r.forces.Solve()
	r.wanted = append(r.wanted[:0], r.active.Modes...)
	friction := slices.Clone(r.forces.Multipliers)
	r.holdResting()
	slips := r.pressedSlips()
	if r.driven() || len(slips) == 0 {
		return false
	}
	size := func(id int32) float64 { return math.Abs(friction[id]) * r.set.Rows[id].Scale }
	hardest := slices.MaxFunc(slips, func(a, b int32) int { return cmp.Compare(size(a), size(b)) })
	return r.seize(slices.Clone(r.solver.Undecided), []int32{hardest})
}

// seize stops some slips by a plastic impulse that keeps the resting rows at rest, and reports whether it could. That
// can only lose energy, and it leaves fewer slips each time, without which the forces always have a solution.
func (r *Resolver) seize(resting, slips []int32) bool {
	r.hold(resting, slips)
	if r.dropSlidingFriction(); !r.glue() || r.contradicted() {
		r.hold(resting, nil)
		return false
	}
	r.reportShock(slips)
	r.takeImpulses()
	return true
}

// makeDo goes on with the modes that come nearest to the laws, where no slip or drive is to blame for there being
// none. It reports whether their forces are finite.
func (r *Resolver) makeDo() bool {
	if r.driven() || !r.solver.SolveRoughly(&r.forces) {
		return false
	}
	r.warnOfRoughForces()
	r.state.Dynamics.Forces.Solve()
	return true
}

// pressedSlips lists the friction that slides under a load, the slowest first.
func (r *Resolver) pressedSlips() (slips []int32) {
	for _, id := range r.active.Bounded {
		def := &r.set.Rows[id]
		pressed := def.RubsInJoint() || r.isPressed(id) && slices.Contains(r.solver.Undecided, def.Of)
		if pressed && !slices.Contains(r.solver.Undecided, id) {
			slips = append(slips, id)
		}
	}
	speed := func(id int32) float64 { return math.Abs(r.state.Rows.At(id).Rate) / r.set.Rows[id].Scale }
	slices.SortStableFunc(slips, func(a, b int32) int { return cmp.Compare(speed(a), speed(b)) })
	return slips
}

func (r *Resolver) isPressed(id int32) bool {
	return r.set.Rows[id].Kind == constraint.Friction && r.set.Rows[id].Grip == constraint.Pressed
}

// hold brings back the wanted modes, and makes active and undecided the resting rows and some slips.
func (r *Resolver) hold(resting, slips []int32) {
	copy(r.active.Modes, r.wanted)
	r.solver.Undecided = append(append(r.solver.Undecided[:0], resting...), slips...)
	for _, id := range r.solver.Undecided {
		r.active.Modes[id].Phase = constraint.Active
	}
}

// solvableAtRest reports whether the forces would have a solution if some slips were at rest.
func (r *Resolver) solvableAtRest(resting, slips []int32) bool {
	r.hold(resting, slips)
	return r.solver.HasSolution(&r.forces)
}

// dropSlidingFriction keeps friction that is not stuck out of the next impulses, and reports whether there was any.
// Afterwards findUndecided gives it its direction again.
func (r *Resolver) dropSlidingFriction() (dropped bool) {
	for _, id := range r.active.Bounded {
		if mode := &r.active.Modes[id]; r.set.Rows[id].Kind == constraint.Friction && mode.Phase != constraint.Active && mode.Sign != 0 {
			mode.Sign, dropped = 0, true
		}
	}
	return dropped
}

// contradicted reports whether the solved impulses leave an active row moving, as only a drive can.
func (r *Resolver) contradicted() bool {
	return r.driven() && slices.ContainsFunc(r.active.RedundantActive, func(id int32) bool {
		rate, _ := r.impulses.Response(id)
		return math.Abs(rate) > r.restRate(id)
	})
}

// strikePlastically is the last resort for an impact whose modes rounding hides: every row that it would leave
// closing comes to rest, and all friction that was stuck stays so. It reports whether there are such impulses.
func (r *Resolver) strikePlastically() bool {
	var struck []int32
	for _, id := range r.solver.Undecided {
		if r.set.Rows[id].Kind != constraint.OneSided {
			continue
		}
		switch rate := r.state.Rows.At(id).Rate; {
		case rate > r.restRate(id):
			r.active.Modes[id] = constraint.Opened
		case rate < -r.restRate(id):
			struck = append(struck, id)
		}
	}
	if r.dropSlidingFriction(); !r.glue() {
		return false
	}
	r.warnOfPlasticImpact(struck)
	r.takeImpulses()
	return true
}
