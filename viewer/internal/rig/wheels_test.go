package rig

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/scenetest"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

const driven = `
[run]
duration = "1 s"
[body.first]
inertia = 1
[revolute.input]
between = ["ground", "first"]
start = { position = "13 deg" }
[drive.motor]
joint = "input"
velocity = "1 rad/s"
`

const pair = driven + `
[ground]
points = { B = ["36 mm", "48 mm"] }
[body.second]
inertia = 1
[revolute.output]
between = ["ground.B", "second"]
start = { position = "50 deg" }
[gear.mesh]
between = ["first", "second"]
`

// A sun, three planets on a carrier, and a fixed ring, all of module 2 mm.
const planetary = driven + `
[body.carrier]
inertia = 1
[revolute.output]
between = ["ground", "carrier"]
[repeat.planets]
count = 3
around = [0, 0, 1]
on.carrier.points = { seat = ["45 mm", 0] }
body.planet = { inertia = 1 }
revolute.pin = { between = ["carrier.seat", "planet"] }
gear.inner = { between = ["first", "planet"], teeth = [24, 21] }
gear.outer = { between = ["planet", "ground"], teeth = [21, 66], internal = true }
`

const rack = driven + `
[ground]
points = { B = ["3 mm", "-20 mm"] }
[body.bar]
mass = 1
[prismatic.slide]
between = ["ground.B", "bar"]
[rack.mesh]
between = ["first", "bar"]
`

// overlap returns the area, in square millimetres, that is drawn as two bodies at once.
func overlap(f *Frame) float64 {
	const pixel = 0.25e-3
	camera := solid.Camera{Eye: bodies.At(r3.Vec{}), Scale: 1 / pixel}
	var pieces []solid.Piece
	for i, body := range f.Rig.Bodies {
		for _, part := range body.Parts {
			if !part.Round() && (part.Teeth > 0 || f.Rig.Model.Bodies()[i].Name == "bar") {
				pieces = append(pieces, camera.See(part.Solid, f.Poses[i]))
			}
		}
	}
	count := 0
	for x := -280.0; x < 280; x += 2 {
		for y := -280.0; y < 280; y += 2 {
			hits := 0
			for i := range pieces {
				if _, hit := camera.Hit(&pieces[i], draw.Pt(x, y)); hit {
					hits++
				}
			}
			count += max(hits-1, 0)
		}
	}
	return float64(count) * 4 * pixel * pixel * 1e6
}

func TestTeethMesh(t *testing.T) {
	for name, text := range map[string]string{
		"by teeth": pair + "teeth = [21, 39]", "by radii": pair + `radii = ["24 mm", "36 mm"]`, "planetary": planetary, "rack": rack,
	} {
		t.Run(name, func(t *testing.T) {
			scene := scenetest.Build(t, text)
			sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration})
			if err != nil {
				t.Fatal(err)
			}
			r := New(scene.Model, scene.View, sim.At(0))
			for _, time := range []float64{0, 0.37, 1} {
				for _, to := sim.Span(); to < time && sim.Step(); {
					_, to = sim.Span()
				}
				if area := overlap(r.Pose(sim.At(time))); area > 0.5 {
					t.Errorf("at %g s the teeth overlap by %g mm²", time, area)
				}
			}
			// That means something only if the teeth do reach into each other.
			f := r.Pose(sim.At(1))
			f.Poses[1] = f.Poses[1].Place(bodies.Pose{Rotation: bodies.Turn(alongZ, math.Pi/float64(r.Bodies[1].Parts[0].Teeth))})
			if area := overlap(f); area < 5 {
				t.Errorf("half a tooth out of step, they overlap by only %g mm²", area)
			}
		})
	}
}

func TestEveryBodyHasAFormThroughItsPoints(t *testing.T) {
	scene := scenetest.Build(t, scenetest.FourBar)
	sim, err := scene.Model.Start(engine.Options{Duration: 1})
	if err != nil {
		t.Fatal(err)
	}
	r := New(scene.Model, scene.View, sim.At(0))
	for i, def := range scene.Model.Bodies()[1:] {
		if parts := r.Bodies[i+1].Parts; len(parts) != 1 || !parts[0].Covers(r3.Vec{}) || !parts[0].Covers(def.Points[0].At) {
			t.Errorf("%s is drawn as %v", def.Name, parts)
		}
	}
}
