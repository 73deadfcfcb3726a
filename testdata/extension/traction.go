package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer"
)

// traction runs up a pair of Rollers with a Motor, prints their loads, and draws them in rollers.svg.
func traction() {
	b := engine.NewBuilder()
	small := engine.Anchor{Body: b.AddBody(engine.BodyDef{Name: "small", Mass: bodies.Mass{Mass: 2, Inertia: bodies.FlatInertia(0.01)}})}
	large := engine.Anchor{Body: b.AddBody(engine.BodyDef{Name: "large", Mass: bodies.Mass{Mass: 4, Inertia: bodies.FlatInertia(0.08)}})}
	b.Add(constraints.Revolute{Name: "input", Second: small},
		constraints.Revolute{Name: "output", First: engine.Anchor{Point: r3.Vec{X: 0.3}}, Second: large},
		Rollers{Name: "nip", First: small, Second: large, Radii: [2]float64{0.1, 0.2}, Pinch: 48},
		Motor{Name: "motor", Joint: "input", Torque: 3})
	model, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	ctx, scene := context.Background(), &scenes.Scene{Model: model, Duration: 0.5}
	loads, err := analysis.Loads(ctx, scene, analysis.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, bearing := range loads.Bearings {
		fmt.Printf("%s: %.3f N\n", bearing.Name, bearing.Radial.Peak)
	}
	for _, gear := range loads.Gears {
		fmt.Printf("%s: %.3f N along, %.3f N apart\n", gear.Name, gear.Tangential.Peak, gear.Separating.Peak)
	}
	for _, drive := range loads.Drives {
		fmt.Printf("%s: %.3f %s, up to %.3f W\n", drive.Name, drive.Effort.Peak, drive.Unit, drive.Power.Peak)
	}
	drawing, err := viewer.New(ctx, scene, viewer.Options{HidePlots: true, Overlays: []string{}})
	if err != nil {
		log.Fatal(err)
	}
	file, err := os.Create("rollers.svg")
	if err == nil {
		err = drawing.SVG(file, 0)
	}
	if err == nil {
		err = file.Close()
	}
	if err != nil {
		log.Fatal(err)
	}
}
