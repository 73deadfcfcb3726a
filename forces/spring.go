// Package forces holds the parts that apply loads without restricting motion: springs, dampers and
// prescribed loads. Each is an [engine.Part], to be given to [engine.Builder.Add].
package forces

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// With l the distance between the two points:
//
//	tension = stiffness (l − length) + damping l′

// Spring is a linear spring and damper between two points. Its channels are tension, length and heat.
type Spring struct {
	Name               string
	First, Second      engine.Anchor
	Stiffness, Damping float64
	// Length is the free length. If nil, it is the distance at assembly.
	Length *float64
}

// Attach implements [engine.Part].
func (p Spring) Attach(b *engine.Builder) {
	p.check(b)
	var free engine.Func
	if p.Length != nil {
		free = engine.Constant(*p.Length)
	} else {
		assembled := b.AddVariable(engine.VariableDef{Part: p.Name, Start: p.length})
		free = func(s *engine.State) float64 { return s.Value(assembled) }
	}
	heat := b.HeatOf(p.Name)
	if b.Yields(p.First.Body, p.Second.Body) {
		p.addRow(b, free)
	} else {
		p.addForce(b, free, heat)
	}
	b.AddChannels(p.Name, func() []engine.Channel {
		return []engine.Channel{
			{Name: "tension", Unit: "N", Read: func(s *engine.State) float64 {
				_, tension, _ := p.pull(p.span(s), free(s))
				return tension
			}},
			{Name: "length", Unit: "m", Read: p.length},
			{Name: "heat", Unit: "J", Read: func(s *engine.State) float64 { return s.Heat(heat) }},
		}
	})
	if p.Length != nil && *p.Length > 0 && p.Stiffness > 0 {
		least := 1e-6 * *p.Length
		b.Require(p.Name, func(s *engine.State) float64 { return p.length(s) - least },
			"its two ends meet, so its force has no direction; move a point, or give the joint a stiffness instead")
	}
}

func (p Spring) addForce(b *engine.Builder, free engine.Func, heat engine.Heat) {
	b.AddForce(engine.ForceDef{
		Part: p.Name,
		Apply: func(s *engine.State, loads *engine.Loads) {
			first, second := s.Point(p.First), s.Point(p.Second)
			direction, tension, rate := p.pull(second.Minus(first), free(s))
			loads.Force(p.First.Body, first.Value, r3.Scale(tension, direction))
			loads.Force(p.Second.Body, second.Value, r3.Scale(-tension, direction))
			loads.Dissipate(heat, p.Damping*rate*rate)
		},
		Potential: func(s *engine.State) float64 { return p.Stiffness * math.Pow(p.length(s)-free(s), 2) / 2 },
	})
}

// addRow makes the spring known to the implicit method of elastic models, whose steps a stiff force would cut short.
func (p Spring) addRow(b *engine.Builder, free engine.Func) {
	b.AddConstraint(engine.ConstraintDef{
		Part: p.Name, Bodies: []engine.Body{p.First.Body, p.Second.Body},
		Rows: []engine.RowDef{{Kind: engine.TwoSided, Preloaded: true, Law: engine.LinearLaw{Stiffness: p.Stiffness, Damping: p.Damping}}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			first, second := s.Point(p.First), s.Point(p.Second)
			span, length := second.Minus(first), 0.0
			var along engine.Moving
			if r3.Norm2(span.Value) > 0 {
				along, length = span.Unit()
			} else {
				along.Value, _, _ = p.pull(span, 0)
			}
			rows[0].Force(p.Second.Body, second, along)
			rows[0].Force(p.First.Body, first, along.Times(-1))
			rows[0].Error = length - free(s)
		},
	})
}

func (p Spring) length(s *engine.State) float64 { return r3.Norm(p.span(s).Value) }

func (p Spring) check(b *engine.Builder) {
	size := func(key string, value float64) {
		if !(value >= 0) || math.IsInf(value, 0) {
			b.Reject(p.Name, key, "%s is %g; give a value of 0 or more", key, value)
		}
	}
	size("stiffness", p.Stiffness)
	size("damping", p.Damping)
	if p.Length != nil {
		size("length", *p.Length)
	}
	if b.CheckAnchors(p.Name, "between", p.First, p.Second) && p.First.Body == p.Second.Body {
		b.Reject(p.Name, "between", "both ends are on %s; name points of two different bodies", b.Body(p.First.Body).Name)
	}
}

func (p Spring) span(s *engine.State) engine.Moving { return s.Point(p.Second).Minus(s.Point(p.First)) }

// pull returns the direction from the first point to the second, the tension, and the rate of the length.
// Where the points meet, which only a spring of no free length may, they are about to part along their velocity.
func (p Spring) pull(span engine.Moving, free float64) (direction r3.Vec, tension, rate float64) {
	length := math.Sqrt(r3.Norm2(span.Value))
	switch {
	case length > 0:
		direction = r3.Scale(1/length, span.Value)
	case span.Rate != r3.Vec{}:
		direction = r3.Unit(span.Rate)
	}
	rate = r3.Dot(direction, span.Rate)
	return direction, p.Stiffness*(length-free) + p.Damping*rate, rate
}

// Coils implements [Coiled].
func (p Spring) Coils() []Coil { return []Coil{{First: p.First, Second: p.Second}} }
