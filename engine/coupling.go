package engine

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// coupling solves for the forces that depend on other forces: sliding friction, and followers.
//
// They are a fixed point of respond, found by Broyden's method in Kelley's form, which stores only the
// steps. It starts afresh each time, so that a result never depends on what was evaluated before. Where
// friction does not change the load that causes it, the second round already confirms the first.
type coupling struct {
	steps    []float64 // one after another, each with an entry for each dependent row
	stepNorm [mostCouplingRounds]float64
	// followShares makes followers follow the forces as redundant rows share them. That changes no motion
	// except through bearing friction, so it waits until a load is asked for.
	followShares bool
}

const mostCouplingRounds = 60

func (s *State) couple() {
	if len(s.redundant) > 0 && s.model.bearingFriction {
		s.followShares = true
	}
	for _, id := range s.dependent {
		s.force[id] = 0
		if info := &s.model.rows[id]; info.Kind == Friction && info.Grip == Commanded {
			s.force[id] = s.dependentForce(id)
		}
	}
	s.respond()
	k := len(s.dependent)
	if k == 0 {
		return
	}
	s.steps = gram.Resize(s.steps, mostCouplingRounds*k)
	before := math.Inf(1)
	for round := range mostCouplingRounds {
		step := s.steps[round*k : (round+1)*k]
		size := 0.0
		for i, id := range s.dependent {
			scale, target := s.model.rows[id].scale, s.dependentForce(id)
			step[i] = (target - s.force[id]) * scale
			size = max(size, math.Abs(target)*scale)
		}
		miss := largest(step)
		noise := 1e-10
		if round > k+10 { // an ill-conditioned pose magnifies rounding
			noise = 1e-7
		}
		stalled := miss > before/2 && miss <= noise*s.loadScale()
		if !(miss > 1e-13*size) || stalled {
			return
		}
		before = miss
		s.improveStep(round, step)
		for i, id := range s.dependent {
			s.force[id] += step[i] / s.model.rows[id].scale
		}
		s.respond()
	}
	s.fault = frictionJam
}

// improveStep applies the secant updates of the earlier rounds to a plain fixed-point step.
func (s *State) improveStep(round int, step []float64) {
	k := len(step)
	for j := range round {
		along := dotProduct(s.steps[j*k:(j+1)*k], step) / s.stepNorm[j]
		for i := range step {
			switch {
			case j < round-1:
				step[i] += along * s.steps[(j+1)*k+i]
			case along != 1:
				step[i] /= 1 - along
			}
		}
	}
	s.stepNorm[round] = dotProduct(step, step)
}

// dependentForce returns what a sliding, brink or follower row applies, given the present other forces.
func (s *State) dependentForce(id int32) float64 {
	info := &s.model.rows[id]
	switch {
	case info.Kind == Follower && s.followShares:
		s.react()
		return s.row(id).Limit * math.Abs(s.sharedForce(info.of))
	case info.Kind == Follower:
		return s.row(id).Limit * math.Abs(s.force[info.of]+s.given[info.of])
	case s.modes[id].phase == brink && !s.impulsive:
		return s.modes[id].sign * info.Static * s.frictionLimit(id)
	}
	return s.modes[id].sign * s.frictionLimit(id)
}

// frictionLimit returns a row's sliding friction. Past lift-off it goes on smoothly below 0, for the step
// that locates the lift-off.
func (s *State) frictionLimit(id int32) float64 {
	info, limit := &s.model.rows[id], s.row(id).Limit
	switch {
	case info.Grip == Pressed:
		return limit * (s.force[info.of] + s.given[info.of])
	case info.Grip == Bearing:
		return limit * norm(across(s.Reaction(info.Joint).Force, s.JointAxis(info.Joint)))
	case info.Grip == Thrust:
		return limit * math.Abs(r3.Dot(s.Reaction(info.Joint).Force, s.JointAxis(info.Joint))-info.Lean*s.force[id])
	case s.impulsive:
		return 0 // a bounded force gives no impulse in no time
	}
	return limit
}
