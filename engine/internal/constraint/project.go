package constraint

import "math"

// Projection is the outcome of moving a motion onto its independent rows.
type Projection struct {
	Converged bool
	// Moved is the size of the corrections: in radians or model sizes, and as a fraction of the speed.
	Moved float64
}

// Project moves the positions and velocities, by as little as it can, until the independent rows miss by no more
// than accuracy, or than rounding. Rates count as a fraction of speed.
func (r *Rank) Project(accuracy, speed float64) Projection {
	motion := r.rows.Motion
	rounding := motion.Rounding()
	var result Projection
	enough, before, factored := max(min(accuracy, harmlessMiss), rounding), math.Inf(1), false
	for range projectionRounds {
		position, rate := r.rows.Misses(r.active.Independent)
		miss := max(position, rate/speed)
		if miss <= enough || miss < harmlessMiss && miss > before/2 {
			r.pinVelocities(speed)
			result.Converged = true
			return result
		}
		if !(miss < divergentGrowth*before) && miss > largeMiss || math.IsNaN(miss) {
			break
		}
		before = miss
		if !factored {
			enough, factored = max(accuracy*r.Factor(), rounding), true
		}
		if position > enough {
			result.Moved += r.correctPositions()
			factored = false
		}
		result.Moved += r.correctVelocities() / speed
		motion.Invalidate()
	}
	return result
}

func (r *Rank) correctPositions() float64 {
	for k, id := range r.active.Independent {
		r.byRow[k] = 0
		if row := &r.rows.All[id]; row.positional {
			r.byRow[k] = -row.Error
		}
	}
	r.solveCorrection()
	r.rows.CarryGaps(r.byNode)
	return r.rows.Set.Tree.Shift(r.rows.Motion.Q, r.byNode)
}

func (r *Rank) correctVelocities() float64 {
	for k, id := range r.active.Independent {
		r.byRow[k] = -r.rows.All[id].Rate
	}
	r.solveCorrection()
	return r.rows.Set.Tree.Shift(r.rows.Motion.V, r.byNode)
}

func (r *Rank) solveCorrection() {
	r.system.Solve(r.byRow)
	clear(r.byNode)
	r.system.Spread(r.byRow, r.metric, r.byNode)
}

// pinVelocities makes a stuck joint stand, and a driven one run, to the last bit.
func (r *Rank) pinVelocities(speed float64) {
	a, motion := r.active, r.rows.Motion
	changed := len(a.Independent) > a.TwoSided && motion.Tree.DropRounding(motion.V, speed)
	for _, id := range a.Pinned {
		row := r.rows.At(id)
		v := &motion.V[a.Set.PinnedNode(id)]
		if exact := 0 - row.Drift/row.Terms.Factors[0]; *v != exact {
			*v, changed = exact, true
		}
	}
	if changed {
		motion.Invalidate()
	}
}
