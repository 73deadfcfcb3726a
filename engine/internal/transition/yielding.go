package transition

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
)

// chooseYielding opens and closes the elastic one-sided rows, whose gaps alone decide. Within rounding of 0 a guard that
// has fallen does, if the triggers are still to be heeded.
func (r *Resolver) chooseYielding(triggered bool) {
	changed := false
	for k, id := range r.active.Bounded {
		if !r.set.Rows[id].Elastic() {
			continue
		}
		row, mode, slack := r.state.Rows.At(id), &r.active.Modes[id], touchSlacks*r.scales.GapSlack(id)
		fallen, _ := r.triggers.Row(k)
		switch fallen = fallen && triggered && math.Abs(row.Error) <= slack; {
		case mode.Phase == constraint.Yielding && (row.Error > slack || fallen):
			*mode, changed = constraint.Opened, true
		case mode.Phase != constraint.Yielding && (row.Error < -slack || fallen):
			*mode, changed = constraint.Mode{Phase: constraint.Yielding, Approach: max(-row.Rate, 0)}, true
		}
	}
	if changed {
		r.active.Commit()
		r.weighYielding()
	}
}

// weighYielding gives the rows that have just closed their mobility.
func (r *Resolver) weighYielding() {
	impulses := &r.state.Dynamics.Impulses
	for k, id := range r.active.Bounded {
		if mode := &r.active.Modes[id]; mode.Phase == constraint.Yielding && mode.Mobility == 0 {
			var mobility [1]float64
			impulses.Solve()
			if impulses.Responses(id, r.active.Bounded[k:k+1], mobility[:]); mobility[0] > 0 && !math.IsInf(mobility[0], 1) {
				mode.Mobility = mobility[0]
			}
		}
	}
	r.active.Commit()
}

// bookRelease books as heat what a row had stored if it was let go while pressed, as a corner is that slides off an
// edge, less what any other took over. It is given the elastic energy from before the event.
func (r *Resolver) bookRelease(stored float64) {
	s := r.state
	for _, id := range r.active.Bounded {
		opened := r.before.Modes[id].Phase == constraint.Yielding && r.active.Modes[id].Phase != constraint.Yielding
		if row := s.Rows.At(id); opened && row.Error > r.jump()*r.set.Rows[id].Scale {
			s.Y[s.Model.HeatAt+row.Owner.Heat] += max(stored-s.Dynamics.StoredEnergy(), 0)
			return
		}
	}
}
