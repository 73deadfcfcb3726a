package system

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

// Scales says what counts as nothing in a run: the slack that gaps, rates and multipliers have for rounding and
// for the integrator's error.
type Scales struct {
	Tolerance float64
	// Speed is the recent peak of the motion's speed, and never 0.
	Speed float64

	defs []constraint.Def
	load float64 // the slack of a multiplier, as a torque
}

// NewScales returns the scales of a run, whose Speed has yet to be set.
func NewScales(m *Model, tolerance float64) *Scales {
	return &Scales{Tolerance: tolerance, defs: m.Set.Rows}
}

// Closeness is the gap, in model sizes, and the slip, as a fraction of the speed, that count as none.
func (s *Scales) Closeness() float64 { return min(max(s.Tolerance, leastCloseness), mostCloseness) }

// GapSlack returns the gap of a row that counts as none.
func (s *Scales) GapSlack(row int32) float64 { return s.Closeness() * s.defs[row].Scale }

// RateSlack returns the rate of a row that counts as none.
func (s *Scales) RateSlack(row int32) float64 { return s.GapSlack(row) * s.Speed }

// MultiplierSlack returns the multiplier of a row that counts as none.
func (s *Scales) MultiplierSlack(row int32) float64 { return s.load / s.defs[row].Scale }

// BoundSlack returns by how much a row's multiplier may pass its bound. Light friction beside heavy loads is held closer.
func (s *Scales) BoundSlack(row int32, now *constraint.Row) float64 {
	slack := s.MultiplierSlack(row)
	if def := &s.defs[row]; def.Kind == constraint.Friction && def.Grip == constraint.Commanded && now.Limit > 0 {
		return min(max(limitRounding*now.Limit, slack/mostTightening), slack)
	}
	return slack
}

// SetLoad sizes the multipliers' slack by the largest load.
func (s *Scales) SetLoad(largest float64) { s.load = max(forceRounding*largest, LeastSlack) }

// FollowLoad is SetLoad, except that the slack at most halves, which bridges an instant with no load.
func (s *Scales) FollowLoad(largest float64) {
	s.load = max(forceRounding*largest, s.load/2, LeastSlack)
}

// SelectorSlack returns how far a selector's value may pass its threshold by rounding.
func SelectorSlack(chosen, value float64) float64 {
	if !numeric.Finite(value) {
		value = 0
	}
	return selectorFloor + selectorRounding*(math.Abs(chosen)+math.Abs(value))
}
