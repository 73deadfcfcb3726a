package analysis_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// A bob of 2 kg on an arm of 0.5 m falls from level. At the bottom it turns at √(2g/l), and pulls with 3mg.
func ExampleRun_builtInGo() {
	const mass, length, g = 2, 0.5, 9.81
	b := engine.NewBuilder()
	b.SetGravity(r3.Vec{Y: -g})
	bob := b.AddBody(engine.BodyDef{Name: "bob", Mass: bodies.Mass{Mass: mass, Centre: r3.Vec{X: length}}})
	b.Add(constraints.Revolute{Name: "pivot", Second: engine.Anchor{Body: bob}})
	model, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	scene := &scenes.Scene{Model: model, Duration: 1}
	for _, text := range []string{"max(abs(pivot.velocity))", "max(pivot.radial)"} {
		measure, err := scene.AddMeasure(text, text)
		if err != nil {
			log.Fatal(err)
		}
		scene.Measures = append(scene.Measures, measure)
	}
	result, err := analysis.Run(context.Background(), scene, analysis.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for i, exact := range []float64{math.Sqrt(2 * g / length), 3 * mass * g} {
		m := result.Measures[i]
		fmt.Printf("%s = %.4f %s, against %.4f\n", m.Name, m.Value, m.Unit, exact)
	}
	// Output:
	// max(abs(pivot.velocity)) = 6.2642 rad/s, against 6.2642
	// max(pivot.radial) = 58.8600 N, against 58.8600
}

// eccentricRotor returns a rotor of 4 kg, 2 mm off its axis, at 100 rad/s: it shakes with m e ω² = 80 N. Its centre
// of mass is a quarter of the way from the rear bearing to the front.
func eccentricRotor(weights ...engine.Part) (*scenes.Scene, error) {
	b := engine.NewBuilder()
	rotor := b.AddBody(engine.BodyDef{Name: "rotor", Mass: bodies.Mass{Mass: 4, Centre: r3.Vec{X: 0.002, Z: 0.05}, Inertia: bodies.FlatInertia(0.02)}})
	b.Add(constraints.Revolute{Name: "shaft", Second: engine.Anchor{Body: rotor}, Supports: []engine.Support{{Name: "rear"}, {Name: "front", Along: 0.2}}},
		constraints.Drive{Name: "motor", Joint: "shaft", Velocity: constraints.Steady(100)})
	b.Add(weights...)
	model, err := b.Build()
	return &scenes.Scene{Model: model, Duration: 0.2}, err
}

// The bearings share 80 N by the lever rule. One rated at 600 N then lasts (600/60)³ million turns.
func ExampleLoads_builtInGo() {
	scene, err := eccentricRotor()
	if err != nil {
		log.Fatal(err)
	}
	scene.Bearings = []scenes.Bearing{{Joint: "shaft", Support: "rear", Rating: 600}}
	loads, err := analysis.Loads(context.Background(), scene, analysis.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, bearing := range loads.Bearings {
		fmt.Printf("%s: %.3f N\n", bearing.Name, bearing.Radial.Peak)
	}
	fmt.Printf("life: %.1f million turns\n", loads.Bearings[0].Duty.Life/1e6)
	// Output:
	// shaft.rear: 60.000 N
	// shaft.front: 20.000 N
	// life: 1000.0 million turns
}

// An unbalance of 8 kg·mm takes 160 g at 50 mm, which the planes of the bearings share by the lever rule.
func ExampleBalanceBuilt() {
	sites := []analysis.Site{{Body: "rotor", Radius: 0.05, Planes: []float64{0, 0.2}}}
	balancing, err := analysis.BalanceBuilt(context.Background(), eccentricRotor, sites, analysis.ShakeOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, weight := range balancing.Weights {
		fmt.Printf("%.2f g at %.1f deg\n", 1000*weight.Mass, weight.Angle*180/math.Pi)
	}
	fmt.Printf("shaking: %.3f N, then %.3f N\n", balancing.Before.Force.Peak, balancing.After.Force.Peak)
	// Output:
	// 120.00 g at 180.0 deg
	// 40.00 g at 180.0 deg
	// shaking: 80.000 N, then 0.000 N
}
