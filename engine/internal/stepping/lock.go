package stepping

// A massless gimbal that misses its lock by a small angle swings through half a turn while the body in it turns by
// that angle. The steps follow the swing down to where rounding would decide it, and pass what is left in one go.

// lockClearance is how near the rings are to their locks.
type lockClearance struct {
	// least is that of the nearest ring which has come close, and 0 if none has.
	least float64
	ring  int32
}

func (c lockClearance) near() bool { return c.least > 0 }

// watchLocks notes the rings' clearances in the solved state.
func (r *Run) watchLocks() {
	solver := r.State.Dynamics
	r.lock = lockClearance{}
	for _, ring := range solver.Rings() {
		clearance, peak := solver.Clearance(ring), &r.peaks.components[ring]
		*peak = max(*peak, clearance)
		if (clearance < nearLock**peak || clearance < atLock) && (!r.lock.near() || clearance < r.lock.least) {
			r.lock = lockClearance{clearance, ring}
		}
	}
}

// attainable returns the tolerance, relaxed where a singular pose or a lock magnifies rounding beyond it, and
// where the error is estimated at a lower order than the step has.
func (r *Run) attainable() float64 {
	if r.lock.near() {
		return max(r.singular.Attainable(), min(r.State.Motion.Rounding()/lockRoundings/r.lock.least, loosestAtLock))
	}
	if r.stepsElastically() {
		return max(r.singular.Attainable(), min(elasticSlack*r.scales.Tolerance, loosestPlay))
	}
	return r.singular.Attainable()
}

// passLock takes the step's start across a lock that it has all but reached.
func (r *Run) passLock() {
	s := r.State
	if !r.lock.near() || r.lock.least > atLock || r.pending {
		return
	}
	if s.Set(r.time, r.step.Start); s.Dynamics.PassLock(r.lock.ring) {
		s.Rank.Project(0, r.scales.Speed)
		copy(r.step.Start, s.Y)
		r.restart, r.passedLock = true, true
	}
}
