package analysis_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
)

const rotor = cases + "smooth/rotor-two-bearings.toml"

func balance(t *testing.T, study analysis.Study, sites ...analysis.Site) *analysis.Balancing {
	t.Helper()
	return must(analysis.Balance(t.Context(), study, sites, analysis.ShakeOptions{}))(t)
}

func TestRotorInTwoPlanes(t *testing.T) {
	b := balance(t, open(t, rotor), analysis.Site{Body: "rotor", Radius: 0.05, Planes: []float64{0, 0.2}})
	for i, want := range []struct{ mass, angle float64 }{{0.010, 0}, {0.030, math.Pi}} {
		near(t, "mass", b.Weights[i].Mass, want.mass, 1e-10)
		near(t, "angle", b.Weights[i].Angle, want.angle, 1e-9)
		near(t, "load after", b.LoadsAfter.Bearings[i].Radial.Peak, 0, 1e-6)
	}
	near(t, "front load before", b.LoadsBefore.Bearings[1].Radial.Peak, 148.04406602, 1e-6)
	near(t, "order 1", b.Before.Orders[0].Force.Peak, 98.696044011, 1e-6)
	near(t, "travel", b.Before.Travel.X, 2*0.02*0.05/5.02, 1e-12)

	// The front bearing has 30 g at 50 mm, and by the lever rule this share of the rotor's mass.
	share := (5*0.1 + 0.02*0.3) / 5.02 / 0.2
	before, after := b.Before.Rotors[0], b.After.Rotors[0]
	near(t, "e·Ω", before.Quality, 0.03*0.05/(share*5.02)*100*math.Pi, 1e-9)
	if before.Grade != 250 || after.Grade != 0.4 || len(b.Notes)+len(b.Warnings) > 0 {
		t.Errorf("grades %v and %v, with %q and %q", before.Grade, after.Grade, b.Notes, b.Warnings)
	}
}

func TestRotorInOnePlaneKeepsItsCouple(t *testing.T) {
	b := balance(t, open(t, rotor), analysis.Site{Body: "rotor", Radius: 0.1, Planes: []float64{0}})
	near(t, "mass", b.Weights[0].Mass, 0.010, 1e-9)
	near(t, "force", b.After.Force.Peak, 0, 1e-5)
	near(t, "couple", b.After.Moment.Peak, 29.608813203, 1e-5)
}

func TestRotorAlongAnotherAxis(t *testing.T) {
	study := edited(t, rotor, `["50 mm", 0, "300 mm"]`, `["-300 mm", 0, "50 mm"]`, `[0, 0, "100 mm"]`, `["-100 mm", 0, 0]`,
		`between = ["ground", "rotor"]`, "between = [\"rotor\", \"ground\"]\naxis = [-1, 0, 0]")
	b := balance(t, study, analysis.Site{Body: "rotor", Radius: 0.05, Planes: []float64{0, 0.2}})
	near(t, "mass", b.Weights[1].Mass, 0.030, 1e-10)
	near(t, "angle from y to z", b.Weights[1].Angle, 270*degree, 1e-9)
	near(t, "moment", b.After.Moment.Peak, 0, 1e-6)
}

// The weights are those of Berkof and Lowen: the coupler's mass is split, as complex numbers, between its pins.
func TestFourBarLosesItsShakingForce(t *testing.T) {
	b := balance(t, open(t, "testdata/four-bar.toml"), analysis.Site{Body: "crank", Radius: 0.06}, analysis.Site{Body: "rocker", Radius: 0.1})
	if ratio := b.After.Force.Peak / b.Before.Force.Peak; !(ratio < 1e-6) {
		t.Errorf("%g of the force is left", ratio)
	}
	atWrist := 0.8 * complex(0.15, 0.03) / 0.4
	for i, moment := range []complex128{0.3*complex(0.04, 0.005) + (0.8-atWrist)*0.1, 0.5*complex(0.12, -0.01) + atWrist*0.25} {
		w := b.Weights[i]
		near(t, w.Body, cmplx.Abs(cmplx.Rect(w.Mass*w.Radius, w.Angle)+moment), 0, 1e-7)
	}
}

func TestSliderCrankKeepsItsSecondOrder(t *testing.T) {
	b := balance(t, open(t, "testdata/slider-crank.toml"), analysis.Site{Body: "crank", Radius: 0.04, Planes: []float64{-0.02, 0.02}})
	const first, ratio = 0.5 * 0.04 * 100 * 100, 0.25
	second := first * (ratio + ratio*ratio*ratio/4 + 15*math.Pow(ratio, 5)/128 + 35*math.Pow(ratio, 7)/512)
	for _, w := range b.Weights {
		near(t, "each web's weight", w.Mass, 0.125, 1e-6)
		near(t, "its angle", w.Angle, math.Pi, 1e-5)
	}
	near(t, "order 1 before", b.Before.Orders[0].Force.Peak, first, 1e-4)
	near(t, "order 1 after", b.After.Orders[0].Force.Peak, first/2, 1e-4)
	near(t, "order 2 before", b.Before.Orders[1].Force.Peak, second, 1e-4)
	near(t, "order 2 after", b.After.Orders[1].Force.Peak, second, 1e-4)
	if mustSay(t, b.Notes, "order 2 keeps 50.805 N: turning weights cannot remove it"); b.Before.Turns != 3 || len(b.Before.Rotors) > 0 {
		t.Errorf("took %d turns, and found the rotors %v", b.Before.Turns, b.Before.Rotors)
	}
}

// A weight on a planet is carried round as well as turned, so its force is not linear in its parts.
func TestWeightsOnACarrierAndItsPlanet(t *testing.T) {
	study := parse(t, `
[run]
duration = "1 s"
[body.carrier]
points = { P = [0.1, 0] }
[body.planet]
mass = 1
com = [0, 0.01]
[revolute]
shaft = { between = ["ground", "carrier"] }
pin = { between = ["carrier.P", "planet"] }
[gear.mesh]
between = ["ground", "planet"]
teeth = [30, 30]
[drive.motor]
joint = "shaft"
velocity = "60 rpm"`)
	b := balance(t, study, analysis.Site{Body: "carrier", Radius: 0.1}, analysis.Site{Body: "planet", Radius: 0.04})
	near(t, "on the planet", b.Weights[1].Mass, 0.25, 1e-8)
	near(t, "its angle", b.Weights[1].Angle, 270*degree, 1e-8)
	near(t, "on the carrier", b.Weights[0].Mass, 1.25, 1e-8)
}
