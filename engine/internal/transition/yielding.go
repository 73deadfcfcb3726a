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
	}
}
