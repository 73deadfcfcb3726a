package scenes

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
)

const plainBeam = "[beam.shaft]\nsections = [{ length = 1, diameter = 0.04 }]\nmaterial = 'steel'\n"

func TestBeamWeighsItsSectionsAndShapes(t *testing.T) {
	scene := build(t, `
[beam.shaft]
axis = [1, 0, 0]
sections = [{ length = 0.4, diameter = 0.04, bore = 0.02 }, { length = 0.6, width = 0.03, height = 0.01 }]
material = "steel"
shapes.rim = { type = "disc", at = [0.7, 0.1], axis = [1, 0, 0], radius = 0.1, thickness = 0.01, density = 1000 }
`)
	tube, flat, rim := 7850*0.4*math.Pi*(0.04*0.04-0.02*0.02)/4, 7850*0.6*0.03*0.01, 1000*math.Pi*1e-4
	var sum bodies.Mass
	for _, def := range scene.Model.Bodies() {
		sum = sum.Plus(def.Mass)
	}
	mass := tube + flat + rim
	wantVector(t, "the mass", r3.Vec{X: sum.Mass}, r3.Vec{X: mass})
	wantVector(t, "the centre of mass", sum.Centre, r3.Vec{X: (0.2*tube + 0.7*flat + 0.7*rim) / mass, Y: 0.1 * rim / mass})
}

func TestCopiesTurnTheirBeamsSections(t *testing.T) {
	scene := build(t, `
[repeat.blades]
count = 4
around = [0, 0, 1]
beam.blade = { axis = [1, 0, 0], sections = [{ length = 1, width = 0.05, height = 0.005 }], material = "steel" }
`)
	second := scene.Model.Parts()[1].(*constraints.CutBeam)
	wantVector(t, "its axis", second.Axis, r3.Vec{Y: 1})
	wantVector(t, "its width", second.Across, r3.Vec{X: -1})
}

func TestShapesTakeTheirElasticConstants(t *testing.T) {
	const disc = `type = "disc", radius = 1, thickness = 1`
	scene := build(t, `
[body.b]
material = "steel"
young = "200 GPa"
shapes.same = { `+disc+` }
shapes.own = { `+disc+`, material = "brass", poisson = 0.25 }
shapes.unknown = { `+disc+`, material = "rubber" }
`)
	for i, want := range []bodies.Elasticity{{Young: 200e9, Poisson: 0.3}, {Young: 100e9, Poisson: 0.25}, {}} {
		if shape := bodyNamed(t, scene, "b").Shapes[i]; shape.Elasticity != want {
			t.Errorf("%s has %+v, want %+v", shape.Name, shape.Elasticity, want)
		}
	}
}

func TestBadBeamsAreRefusedAtTheirLines(t *testing.T) {
	changed := func(from, to string) string { return strings.Replace(plainBeam, from, to, 1) }
	for text, want := range map[string][]string{
		changed("material = 'steel'", ""):                                                    {":1:", "no material"},
		changed("steel", "rubber"):                                                           {":1:", "young and poisson"},
		changed("material = 'steel'", "density = 1"):                                         {":1:", "young and poisson"},
		changed("0.04", "0.04, bore = 0.05"):                                                 {":2:", "no wall"},
		changed("diameter = 0.04", "area = 1e-4"):                                            {":2:", "second moments"},
		changed("diameter", "width"):                                                         {":2:", "a width and a height"},
		changed("[{ length = 1, diameter = 0.04 }]", "[]"):                                   {":2:", "sections"},
		plainBeam + "poisson = 0.7":                                                          {":4:", "up to 0.5"},
		plainBeam + "segments = 1e6":                                                         {":4:", "from 1 to"},
		plainBeam + "across = [0, 0, 1]":                                                     {":4:", "across"},
		"[repeat.r]\ncount = 100\n" + changed("[beam", "[repeat.r.beam") + "segments = 2000": {"limit", "fewer segments"},
	} {
		_, err := try(text)
		wantOneError(t, err, want...)
	}
}

func TestSlideAlongABeamWarns(t *testing.T) {
	const carriage = "[body.carriage]\nmass = 1\n[prismatic.rail]\nbetween = ['shaft', 'carriage']\n"
	if warnings := build(t, plainBeam+carriage+"axis = [0, 0, 1]").Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "slides along the beam shaft") {
		t.Errorf("along it, the warnings are %q", warnings)
	}
	if warnings := build(t, plainBeam+carriage).Warnings; len(warnings) > 0 {
		t.Errorf("across it, the warnings are %q", warnings)
	}
}
