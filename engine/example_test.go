package engine_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

// A pendulum is released level, and its pivot's load is read after one second.
func Example() {
	b := engine.NewBuilder()
	b.SetGravity(r3.Vec{Y: -9.80665})
	bob := b.AddBody(engine.BodyDef{
		Name: "bob",
		Mass: bodies.Mass{Mass: 1, Centre: r3.Vec{X: 2}, Inertia: bodies.FlatInertia(0.1)},
	})
	b.Add(constraints.Revolute{Name: "pivot", First: engine.Anchor{Body: engine.Ground}, Second: engine.Anchor{Body: bob}})
	model, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}

	sim, err := model.Start(engine.Options{Duration: 3})
	if err != nil {
		log.Fatal(err)
	}
	load, _ := model.Channel("pivot.fy")
	for sim.Step() {
		if from, to := sim.Span(); from < 1 && 1 <= to {
			fmt.Printf("%s = %.2f %s\n", load.Name, load.Read(sim.At(1)), load.Unit)
		}
	}
	if err := sim.Err(); err != nil {
		log.Fatal(err)
	}
	// Output: pivot.fy = 23.23 N
}
