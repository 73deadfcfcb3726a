package viewer_test

import (
	"bytes"
	"context"
	"fmt"
	"image/png"
	"log"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer"
)

// A slider-crank with a throw of 50 mm and a rod of 200 mm: its piston goes from l − r to l + r.
func Example_builtInGo() {
	const throw, rod = 0.05, 0.2
	b := engine.NewBuilder()
	pin := r3.Vec{X: throw}
	crank := b.AddBody(engine.BodyDef{Name: "crank", Mass: bodies.Mass{Mass: 1, Inertia: bodies.FlatInertia(1e-3)}})
	piston := b.AddBody(engine.BodyDef{Name: "piston", Mass: bodies.Mass{Mass: 0.5}, Near: []engine.Hint{{Target: r3.Vec{X: throw + rod}}}})
	b.Add(constraints.Revolute{Name: "main", Second: engine.Anchor{Body: crank}},
		constraints.Prismatic{Name: "bore", Second: engine.Anchor{Body: piston}},
		constraints.Rod{Name: "rod", First: engine.Anchor{Body: crank, Point: pin}, Second: engine.Anchor{Body: piston}, Length: rod},
		constraints.Drive{Name: "motor", Joint: "main", Velocity: constraints.Steady(10)})
	model, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	scene := &scenes.Scene{Title: "Slider-crank", Model: model, Duration: 1}
	drawing, err := viewer.New(context.Background(), scene, viewer.Options{Plots: [][]string{{"piston.x"}, {"rod.tension * piston.vx"}}})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := drawing.PNG(&file, 0.1); err != nil {
		log.Fatal(err)
	}
	size, err := png.DecodeConfig(&file)
	fmt.Println(size.Width, size.Height, err)
	stroke := drawing.Plots()[0][0]
	fmt.Printf("%s goes from %.4f to %.4f %s\n", stroke.Name, stroke.Low, stroke.High, stroke.Unit)
	// Output:
	// 960 540 <nil>
	// piston.x goes from 0.1500 to 0.2500 m
}
