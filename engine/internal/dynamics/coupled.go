package dynamics

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// broyden finds the multipliers that depend on other multipliers: friction at its bound, and followers.
//
// They are a fixed point of respond, found by Broyden's method in Kelley's form, which stores only the
// steps. It starts afresh each time, so that a result never depends on what was evaluated before. Where
// friction does not change the load that causes it, the second round already confirms the first.
type broyden struct {
	steps    []float64 // one after another, each with an entry for each coupled row
	stepNorm [mostBroydenRounds]float64
}

func (s *Solution) solveCoupled() {
	coupled, defs := s.active.Coupled, s.set.Rows
	if len(s.active.Redundant) > 0 && s.set.JointFriction {
		s.sharedAt = s.motion.Epoch()
	}
	for _, id := range coupled {
		s.Multipliers[id] = 0
		if defs[id].Kind == constraint.Friction && defs[id].Grip == constraint.Commanded {
			s.Multipliers[id] = s.coupledMultiplier(id)
		}
	}
	s.respond()
	k := len(coupled)
	if k == 0 {
		return
	}
	s.broyden.steps = gram.Resize(s.broyden.steps, mostBroydenRounds*k)
	before := math.Inf(1)
	for round := range mostBroydenRounds {
		step := s.broyden.steps[round*k : (round+1)*k]
		size := 0.0
		for i, id := range coupled {
			scale, target := defs[id].Scale, s.coupledMultiplier(id)
			step[i] = (target - s.Multipliers[id]) * scale
			size = max(size, math.Abs(target)*scale)
		}
		miss, noise := numeric.Largest(step), stalledMiss
		if round > k+spareRounds {
			noise = lateStalledMiss
		}
		if !(miss > broydenSolved*size) || miss > before/2 && miss <= noise*s.law.Scale() {
			return
		}
		before = miss
		s.broyden.improve(round, step)
		for i, id := range coupled {
			s.Multipliers[id] += step[i] / defs[id].Scale
		}
		s.respond()
	}
	s.Fault = Unbounded
}

// improve applies the secant updates of the earlier rounds to a plain fixed-point step.
func (b *broyden) improve(round int, step []float64) {
	k := len(step)
	for j := range round {
		along := numeric.Dot(b.steps[j*k:(j+1)*k], step) / b.stepNorm[j]
		for i := range step {
			switch {
			case j < round-1:
				step[i] += along * b.steps[(j+1)*k+i]
			case along != 1:
				step[i] /= 1 - along
			}
		}
	}
	b.stepNorm[round] = numeric.Dot(step, step)
}

// coupledMultiplier returns what a coupled row applies, given the present other multipliers.
func (s *Solution) coupledMultiplier(id int32) float64 {
	def, mode := &s.set.Rows[id], s.active.Modes[id]
	switch {
	case def.Kind == constraint.Follower && s.sharedAt == s.motion.Epoch():
		followed := s.shared(def.Of)
		return s.rows.At(id).Limit * math.Abs(followed)
	case def.Kind == constraint.Follower:
		return s.rows.At(id).Limit * math.Abs(s.Total(def.Of))
	case mode.Phase == constraint.AtBound:
		return mode.Sign * s.law.breakAway(id) * s.FrictionLimit(id)
	}
	return mode.Sign * s.FrictionLimit(id)
}

// BreakAway returns a friction row's bound at rest, over its FrictionLimit.
func (s *Solution) BreakAway(id int32) float64 { return s.law.breakAway(id) }

// Coefficient returns the sliding friction of a Pressed row over its normal row's multiplier.
func (s *Solution) Coefficient(id int32) float64 { return s.rows.At(id).Limit }

// FrictionLimit returns a row's sliding friction. Past lift-off it goes on smoothly below 0, for the step
// that locates the lift-off. The solution must be current.
func (s *Solution) FrictionLimit(id int32) float64 {
	def, limit := &s.set.Rows[id], s.rows.At(id).Limit
	switch def.Grip {
	case constraint.Pressed:
		return limit * s.Total(def.Of)
	case constraint.Bearing:
		load, axis, joint := s.Reaction(def.Joint), s.motion.JointAxis(def.Joint), &s.tree.Joints[def.Joint]
		radial := spatial.Across(load.Force, axis)
		if joint.Supports == nil {
			return limit * spatial.Norm(radial)
		}
		second := joint.OnSecondSupport(load, axis)
		return limit * (spatial.Norm(r3.Sub(radial, second)) + spatial.Norm(second))
	case constraint.Seated:
		sum := 0.0
		for row := def.Of; row < def.Of+2*def.Pairs; row += 2 {
			if len(s.active.Redundant) > 0 {
				sum += math.Hypot(s.shared(row), s.shared(row+1))
			} else {
				sum += math.Hypot(s.Total(row), s.Total(row+1))
			}
		}
		return limit * sum
	case constraint.Thrust:
		return limit * math.Abs(r3.Dot(s.Reaction(def.Joint).Force, s.motion.JointAxis(def.Joint))-def.Lean*s.Multipliers[id])
	}
	return s.law.commanded(limit)
}
