package engine

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// projection is the outcome of moving a state onto its kept rows.
type projection struct {
	converged bool
	// moved is the size of the corrections: in radians or model sizes, and as a fraction of the speed.
	moved float64
}

// misses returns the largest error and the largest rate of some rows, free of units.
func (s *State) misses(rows []int32) (position, rate float64) {
	for _, id := range rows {
		row := s.row(id)
		if row.positional {
			position = max(position, math.Abs(row.Error)*row.inverseScale)
		}
		rate = max(rate, math.Abs(row.rate)*row.inverseScale)
	}
	return position, rate
}

// rounding returns the miss that rounding alone gives a loop. A large coordinate has fewer digits left.
func (s *State) rounding() float64 {
	far := 0.0
	for i, q := range s.q {
		if size := math.Abs(q); size*size > far*far*s.metric[i] {
			far = size / math.Sqrt(s.metric[i])
		}
	}
	return 3e-16 * (10 + far)
}

// project moves the positions and velocities, by as little as it can, until the kept rows miss by no more
// than accuracy, or than rounding. Rates count as a fraction of speed.
func (s *State) project(accuracy, speed float64) projection {
	const alwaysFine = 1e-9 // a miss that no singular pose makes harmful before it is looked at again
	rounding := s.rounding()
	var result projection
	enough, before, factored := max(min(accuracy, alwaysFine), rounding), math.Inf(1), false
	for range 20 {
		position, rate := s.misses(s.kept)
		miss := max(position, rate/speed)
		if miss <= enough || miss < alwaysFine && miss > before/2 {
			s.pinVelocities(speed)
			result.converged = true
			return result
		}
		if !(miss < 4*before) && miss > 1e-3 || math.IsNaN(miss) {
			break
		}
		before = miss
		if !factored {
			independence, _ := s.factorKept()
			enough, factored = max(accuracy*independence, rounding), true
		}
		if position > enough {
			result.moved += s.correctPositions()
			factored = false
		}
		result.moved += s.correctVelocities() / speed
		s.touch()
	}
	return result
}

func (s *State) correctPositions() float64 {
	for k, id := range s.kept {
		s.byRow[k] = 0
		if s.rows[id].positional {
			s.byRow[k] = -s.rows[id].Error
		}
	}
	s.solveCorrection()
	s.carryGaps()
	return s.applyCorrection(s.q)
}

// carryGaps changes the integrated gaps as the change of positions in byNode will.
func (s *State) carryGaps() {
	for _, id := range s.model.bounded {
		if info := &s.model.rows[id]; info.Integrated {
			s.plainJacobian(id)
			s.y[info.gapAt] += s.plainRow(id).Dot(s.byNode)
		}
	}
}

func (s *State) correctVelocities() float64 {
	for k, id := range s.kept {
		s.byRow[k] = -s.rows[id].rate
	}
	s.solveCorrection()
	return s.applyCorrection(s.v)
}

func (s *State) solveCorrection() {
	s.shape.Solve(s.byRow)
	clear(s.byNode)
	s.shape.Spread(s.byRow, s.metric, s.byNode)
}

func (s *State) applyCorrection(to []float64) (size float64) {
	for i, change := range s.byNode {
		to[i] += change
		size = max(size, math.Abs(change)/s.model.nodes[i].scale)
	}
	return size
}

// pinVelocities makes a stuck joint stand, and a driven one run, to the last bit.
func (s *State) pinVelocities(speed float64) {
	changed := len(s.kept) > s.keptLoops && s.dropRounding(s.v, speed)
	for _, id := range s.pinned {
		row := s.row(id)
		v := &s.v[s.model.coordinates[row.constraint.Coordinates[0]].node]
		if exact := 0 - row.drift/row.factors[0]; *v != exact {
			*v, changed = exact, true
		}
	}
	if changed {
		s.touch()
	}
}

// dropRounding zeroes the rates, by node, that are only rounding beside gross, so that the joints which a
// stuck one holds still also stand exactly. It reports whether there were any.
func (s *State) dropRounding(rates []float64, gross float64) (changed bool) {
	for i, rate := range rates {
		if rate != 0 && math.Abs(rate) < 1e-12*gross*s.model.nodes[i].scale {
			rates[i], changed = 0, true
		}
	}
	return changed
}

// mostTilt bounds a ball's middle angle at the start of a step, and its change within one. Gimbal lock is at
// a right angle.
const mostTilt = 0.6

// rebaseBalls renews the base of each ball that has tilted by more than limit.
func (s *State) rebaseBalls(limit float64) {
	for ball, first := range s.model.balls {
		if math.Abs(s.q[first+1]) > limit {
			s.rebaseBall(ball)
		}
	}
}

// rebaseBall folds a ball's angles into its base. Their rates become the angular velocity in the new base.
func (s *State) rebaseBall(ball int) {
	first := s.model.balls[ball]
	q, v := s.q[first:first+3], s.v[first:first+3]
	var omega r3.Vec
	for k, axis := range bodies.Identity() {
		turn := bodies.Turn(axis, q[k])
		omega = addScaled(turn.Undo(omega), v[k], axis)
		s.bases[ball] = s.bases[ball].Times(turn)
	}
	base := &s.bases[ball]
	base[0] = r3.Unit(base[0])
	base[1] = r3.Unit(across(base[1], base[0]))
	base[2] = r3.Cross(base[0], base[1])
	clear(q)
	v[0], v[1], v[2] = omega.X, omega.Y, omega.Z
	s.touch()
}
