package transition

import (
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
)

// stopCreep takes from the active rows, by an impulse, the rates that count as rest. Projection would not keep the
// momentum, so it would change the energy by that times the rate, where an impulse takes only the rate's square.
func (r *Resolver) stopCreep() {
	a := r.active
	if _, rate := r.state.Rows.Misses(a.Independent[a.TwoSided:]); !(rate > leastCreep*r.scales.Closeness()*r.scales.Speed) {
		return
	}
	// So small an impulse may pull, and friction that it pressed would give energy.
	r.sliding = r.sliding[:0]
	for _, id := range a.Coupled {
		if r.sliding = append(r.sliding, a.Modes[id]); r.set.Rows[id].Kind == constraint.Friction {
			a.Modes[id].Sign = 0
		}
	}
	if r.impulses.Solution.Solve(); r.impulses.Fault == dynamics.Sound {
		r.bookImpulses()
		r.applyImpulses()
	}
	for k, id := range a.Coupled {
		a.Modes[id] = r.sliding[k]
	}
	a.Commit()
}
