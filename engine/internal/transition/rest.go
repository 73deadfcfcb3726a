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

// closeGaps projects the state onto the active rows, unless that is a jump. Rows that are all but redundant can take a
// long way to close the least gaps together, through other parts, and the forces seldom keep them all.
func (r *Resolver) closeGaps() {
	s := r.state
	copy(r.impact.saved, s.Y)
	p := s.Rank.Project(0, r.scales.Speed)
	if r.gapsLeft = !p.Converged || p.Moved > r.jump(); r.gapsLeft {
		s.Set(s.Time, r.impact.saved)
	}
}

// closeGapsLeft projects onto the rows that the forces have kept, if closeGaps has not.
func (r *Resolver) closeGapsLeft() {
	if r.gapsLeft {
		r.gapsLeft = false
		r.state.Rank.Project(0, r.scales.Speed)
		r.state.Dynamics.Forces.Solve()
	}
}
