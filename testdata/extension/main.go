// Command extension adds parts of its own to Pinion, as a program in another module would.
package main

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

// Tether is a string between two points: gap = length − distance ≥ 0.
type Tether struct {
	Name          string
	First, Second engine.Anchor
	Length        float64
}

// Attach implements engine.Part.
func (t Tether) Attach(b *engine.Builder) {
	row := b.AddConstraint(engine.ConstraintDef{
		Part:   t.Name,
		Bodies: []engine.Body{t.First.Body, t.Second.Body},
		Rows:   []engine.RowDef{{Kind: engine.OneSided}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			first, second := s.Point(t.First), s.Point(t.Second)
			along, distance := second.Minus(first).Unit()
			rows[0].Error = t.Length - distance
			rows[0].Force(t.First.Body, first, along)
			rows[0].Force(t.Second.Body, second, along.Times(-1))
		},
	})
	b.AddChannels(t.Name, func() []engine.Channel {
		tension := func(s *engine.State) float64 { return s.RowForce(row) }
		return []engine.Channel{{Name: "tension", Unit: "N", Solved: true, Read: tension}}
	})
}

// Describe implements constraints.Describer: the string is drawn as a straight link.
func (t Tether) Describe() constraints.Description {
	return constraints.Description{Links: []constraints.Link{{First: t.First, Second: t.Second}}}
}

func main() {
	tether()
	traction()
}

func tether() {
	b := engine.NewBuilder()
	b.SetGravity(r3.Vec{X: 10})
	weight := engine.Anchor{Body: b.AddBody(engine.BodyDef{Name: "weight", Mass: bodies.Mass{Mass: 2}})}
	b.Add(constraints.Prismatic{Name: "guide", Second: weight},
		Tether{Name: "string", First: engine.Anchor{Point: r3.Vec{Y: 3}}, Second: weight, Length: 5})
	model, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	sim, err := model.Start(engine.Options{Duration: 2})
	if err != nil {
		log.Fatal(err)
	}
	for sim.Step() {
		for _, event := range sim.Events() {
			fmt.Printf("%s at %.4f s\n", event.Kind, event.Time)
		}
	}
	if err := sim.Err(); err != nil {
		log.Fatal(err)
	}
	tension, _ := model.Channel("string.tension")
	fmt.Printf("tension %.4f N\n", tension.Read(sim.At(2)))
}
