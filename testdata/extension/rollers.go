package main

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

// Rollers is a traction drive in the xy plane: two wheels, pinched together, that roll without slipping.
type Rollers struct {
	Name          string
	First, Second engine.Anchor
	Radii         [2]float64
	Pinch         float64
}

// Attach implements engine.Part.
func (r Rollers) Attach(b *engine.Builder) {
	share := r.Radii[0] / (r.Radii[0] + r.Radii[1])
	nip := func(s *engine.State) (at, outward engine.Moving) {
		first, second := s.Point(r.First), s.Point(r.Second)
		outward, _ = second.Minus(first).Unit()
		return first.Times(1 - share).Plus(second.Times(share)), outward
	}
	row := b.AddConstraint(engine.ConstraintDef{
		Part:   r.Name,
		Bodies: []engine.Body{r.First.Body, r.Second.Body},
		Rows:   []engine.RowDef{{Kind: engine.TwoSided, Rolling: true}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			at, outward := nip(s)
			along := outward.Cross(engine.Moving{Value: r3.Vec{Z: 1}})
			rows[0].Force(r.Second.Body, at, along)
			rows[0].Force(r.First.Body, at, along.Times(-1))
		},
	})
	b.AddForce(engine.ForceDef{Part: r.Name, Apply: func(s *engine.State, loads *engine.Loads) {
		at, outward := nip(s)
		loads.Force(r.Second.Body, at.Value, r3.Scale(r.Pinch, outward.Value))
		loads.Force(r.First.Body, at.Value, r3.Scale(-r.Pinch, outward.Value))
	}})
	b.AddChannels(r.Name, func() []engine.Channel {
		return []engine.Channel{
			{Name: "traction", Unit: "N", Solved: true, Read: func(s *engine.State) float64 { return s.RowForce(row) }},
			{Name: "pinch", Unit: "N", Read: engine.Constant(r.Pinch)},
		}
	})
}

// Describe implements constraints.Describer: the rollers are tabled and drawn as a pair of gears.
func (r Rollers) Describe() constraints.Description {
	return constraints.Description{Meshes: []constraints.Mesh{{
		Name: r.Name, Tangential: r.Name + ".traction", Separating: r.Name + ".pinch", First: r.First, Second: r.Second,
		PitchRadii: func(*engine.State) (first, second float64) { return r.Radii[0], r.Radii[1] },
	}}}
}
