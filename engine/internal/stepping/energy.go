package stepping

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// audit compares the energy balance with what the tolerance allows. It is a cumulative sum test: each step adds its
// change in the balance and takes off its allowance, and a sum that falls below 0 starts again. So a long quiet run
// neither raises an alarm nor earns credit that would hide a later jump.
type audit struct {
	balance      float64 // the error at the last step's end
	gained, lost float64
	// energy is the recent peak of the energies that the tolerance is a share of.
	energy float64
}

// watchEnergy warns, once, of a balance that is far worse than the tolerance explains. The state must stand at the
// step's end.
func (r *Run) watchEnergy() {
	if r.unbalanced {
		return
	}
	s, t, a := r.State, r.model.Tree, &r.audit
	kinetic, potential, heat, work := s.Motion.KineticEnergy(), s.PotentialEnergy(), s.TotalHeat(), s.Work()
	balance := kinetic + potential + heat - work - s.StartingEnergy
	// A position may be off by the tolerance even if nothing moves, so the loads count over one radian.
	load := max(r.peaks.load, t.Mass*spatial.Norm(t.Gravity)*t.Size)
	a.energy = max(fading*a.energy, kinetic+load+numeric.Largest(s.Y[r.model.WorkAt:]), leastEnergy)
	allowed := max(r.attainable(), r.scales.Closeness())*a.energy + rounding*(math.Abs(potential)+math.Abs(s.StartingEnergy))
	if r.passedLock {
		allowed, r.passedLock = allowed+atLock*a.energy, false
	}
	change := balance - a.balance
	a.balance, a.gained, a.lost = balance, max(0, a.gained+change-driftAllowance*allowed), max(0, a.lost-change-driftAllowance*allowed)
	if max(a.gained, a.lost) > jumpAllowance*allowed {
		r.unbalanced = true
		r.Journal.Warn("by t = %.6g s the energy balance is out by %.3g J, far more than the tolerance of %g explains; plot energy.error, and run again with a tighter tolerance: if it stays, a part books its energy wrongly",
			r.time, balance, r.scales.Tolerance)
	}
}
