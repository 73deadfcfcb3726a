package analysis_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/scenes"
)

const softMount = cases + "bearings/balance-soft-mount.toml"

func balanceFor(t *testing.T, study analysis.Study, options analysis.BalanceOptions, sites ...analysis.Site) *analysis.Balancing {
	t.Helper()
	return must(analysis.BalanceFor(t.Context(), study, sites, options))(t)
}

func pasted(t *testing.T, study analysis.Study, text string) analysis.Study {
	t.Helper()
	study.Source = must(study.Source.With(text))(t)
	return study
}

func nearWeight(t *testing.T, got analysis.Weight, mass, angle, tolerance float64) {
	t.Helper()
	if cmplx.Abs(cmplx.Rect(got.Mass, got.Angle)-cmplx.Rect(mass, angle)) > tolerance {
		t.Errorf("the weight on %s is %g kg at %g deg, want %g kg at %g deg", got.Body, got.Mass, got.Angle/degree, mass, angle/degree)
	}
}

func TestDrumOnSoftMounts(t *testing.T) {
	b := balance(t, open(t, softMount), analysis.Site{Body: "drum", Radius: 0.23})
	nearWeight(t, b.Weights[0], 0.6, math.Pi, 1e-5)
	if near(t, "force after", b.After.Force.Peak, 0, 0.01); len(b.Warnings) > 0 {
		t.Errorf("warned %q", b.Warnings)
	}
}

// One speed is below the mounts' resonance at 150 rpm, and the other above it.
func TestLeastVibrationAtTwoSpeeds(t *testing.T) {
	study := edited(t, softMount, "[run]", "[params]\nspeed = \"1 rpm\"\n[run]\nstart = \"equilibrium\"", `"4 s"`, `"4 * pi / speed"`, `"1200 rpm"`, `"speed"`)
	b := balanceFor(t, study, analysis.BalanceOptions{Aim: analysis.LeastVibration, Points: []string{"tub"},
		Speeds: []scenes.Setting{{Name: "speed", Value: "100 rpm"}, {Name: "speed", Value: "300 rpm"}}}, analysis.Site{Body: "drum", Radius: 0.115})
	nearWeight(t, b.Weights[0], 1.2, math.Pi, 1e-4)
	for i, rpm := range []float64{100, 300} {
		w := rpm * math.Pi / 30
		orbit := 0.6 * 0.23 * w * w / math.Hypot(12e3-48.6*w*w, 400*w)
		near(t, "orbit before", b.Outcomes[i].Before, orbit, 1e-3*orbit)
		near(t, "orbit after", b.Outcomes[i].After, 0, 1e-4*orbit)
	}
}

func TestAllOfARunUpIsJudged(t *testing.T) {
	study := edited(t, softMount, `"1200 rpm"`, `"300 rpm/s * t"`)
	b := balanceFor(t, study, analysis.BalanceOptions{Aim: analysis.LeastBearingLoads}, analysis.Site{Body: "drum", Radius: 0.23})
	nearWeight(t, b.Weights[0], 0.6, math.Pi, 1e-5)
	if whole := (analysis.Period{To: 4}); b.Outcomes[0].Period != whole || b.LoadsBefore.Period != whole || b.LoadsAfter.Period != whole {
		t.Errorf("judged %v, with the loads of %v and %v", b.Outcomes[0].Period, b.LoadsBefore.Period, b.LoadsAfter.Period)
	}
}

// With one plane at z, the bearings at 0 and 200 mm carry -10 + w (1 - z/200) and 30 + w z/200 grams' worth.
func TestLeastBearingLoadsInOnePlane(t *testing.T) {
	b := balanceFor(t, open(t, rotor), analysis.BalanceOptions{Aim: analysis.LeastBearingLoads}, analysis.Site{Body: "rotor", Radius: 0.05, Planes: []float64{0.15}})
	nearWeight(t, b.Weights[0], (-0.010*0.25+0.030*0.75)/(0.25*0.25+0.75*0.75), math.Pi, 1e-6)
}

func TestWeightsThatCannotHelpAreNotOffered(t *testing.T) {
	// At 50 mm, what a weight takes from one bearing's mean square it adds to the other's.
	b := balanceFor(t, open(t, rotor), analysis.BalanceOptions{Aim: analysis.LeastBearingLoads}, analysis.Site{Body: "rotor", Radius: 0.05, Planes: []float64{0.05}})
	if mustSay(t, b.Warnings, "none are offered"); b.TOML != "" || b.Weights[0].Mass != 0 {
		t.Errorf("offered %v as %q", b.Weights, b.TOML)
	}
}

func TestPlanesThatAreAlikeAreReported(t *testing.T) {
	b := balanceFor(t, open(t, rotor), analysis.BalanceOptions{Aim: analysis.LeastBearingLoads}, analysis.Site{Body: "rotor", Radius: 0.05, Planes: []float64{0.1, 0.105}})
	nearWeight(t, b.Weights[1], 0.02*(0.3-0.1)/0.005, math.Pi, 1e-4)
	mustSay(t, b.Warnings, "mostly cancel each other")
}

// freeCrankShaking returns the mean square of the shaking force of a free slider-crank over the fourth power of its
// mean speed, with a weight opposite its pin. Its energy is constant, which gives its speed at each angle.
func freeCrankShaking(weight float64) float64 {
	const crank, rod, piston, inertia, count, h = 0.04, 0.16, 0.5, 4e-4, 720, 1e-4
	slope := func(f func(float64) float64) func(float64) float64 {
		return func(a float64) float64 { return (f(a+h) - f(a-h)) / (2 * h) }
	}
	stroke := func(a float64) float64 { return crank*math.Cos(a) + math.Sqrt(rod*rod-math.Pow(crank*math.Sin(a), 2)) }
	speed := func(a float64) float64 {
		return 1 / math.Sqrt(inertia+weight*crank*crank+piston*math.Pow(slope(stroke)(a), 2))
	}
	x := slope(func(a float64) float64 { return speed(a) * (piston*slope(stroke)(a) + weight*crank*math.Sin(a)) })
	y := slope(func(a float64) float64 { return speed(a) * weight * crank * math.Cos(a) })
	var squares, time float64
	for i := range count {
		a := 2 * math.Pi * float64(i) / count
		squares, time = squares+speed(a)*(x(a)*x(a)+y(a)*y(a)), time+1/speed(a)
	}
	return squares / time * math.Pow(time/count, 4)
}

func TestFreeCrank(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some tens of runs")
	}
	study := edited(t, "testdata/slider-crank.toml", "[drive.motor]\njoint = \"main\"\nvelocity = \"100 rad/s\"", "",
		`["ground", "crank"]`, "[\"ground\", \"crank\"]\nstart = { position = 0, velocity = \"100 rad/s\" }",
		"[body.crank]", "[body.crank]\nmass = 1\ninertia = 4e-4")
	best := 0.2
	for freeCrankShaking(best+2e-4) < freeCrankShaking(best) {
		best += 2e-4
	}
	b := balance(t, study, analysis.Site{Body: "crank", Radius: 0.04})
	nearWeight(t, b.Weights[0], best, math.Pi, 0.005*best)
	mustSay(t, b.Notes, "compared at equal speed")
}

const boltedShaft = `
[run]
duration = "20 ms"
start = "equilibrium"
[beam.shaft]
material = "steel"
sections = [{ length = "1 m", diameter = "20 mm" }]
segments = 4
points = { hole = ["50 mm", 0, "0.25 m"], b = [0, 0, "0.5 m"], c = [0, 0, "0.75 m"], d = [0, 0, "0.125 m"] }
[body.bolt]
mass = "10 g"
[weld.thread]
between = ["shaft.hole", "bolt"]
[revolute.journal]
between = ["ground", "shaft"]
supports = { left = 0, right = "1 m" }
[drive.motor]
joint = "journal"
velocity = "3000 rpm"
`

// Above its first critical speed, only a weight opposite the bolt keeps the shaft straight.
func TestBeamInThreePlanes(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some tens of runs")
	}
	b := balanceFor(t, parse(t, boltedShaft), analysis.BalanceOptions{Aim: analysis.LeastVibration, Points: []string{"shaft.b", "shaft.c", "shaft.d"}},
		analysis.Site{Body: "shaft", Radius: 0.05, Planes: []float64{0.25, 0.5, 0.75}})
	for i, mass := range []float64{0.01, 0, 0} {
		nearWeight(t, b.Weights[i], mass, math.Pi, 1e-5)
	}
}

// The weights go on the two discs. They are found at the two critical speeds, and proved by a run-up through both.
func TestWhirlThroughBothCriticalSpeeds(t *testing.T) {
	if testing.Short() {
		t.Skip("two run-ups take seconds")
	}
	steady := edited(t, "../scenes/builtin/whirl.toml", `duration = "top_speed / pace"`, "duration = \"2 * pi / top_speed\"\nstart = \"equilibrium\"", `"pace * t"`, `"top_speed"`)
	b := balanceFor(t, steady, analysis.BalanceOptions{Aim: analysis.LeastBearingLoads,
		Speeds: []scenes.Setting{{Name: "top_speed", Value: "830 rpm"}, {Name: "top_speed", Value: "2756 rpm"}}},
		analysis.Site{Body: "shaft", Radius: 0.1, Planes: []float64{0.5, 1}})
	nearWeight(t, b.Weights[0], 0.1, math.Pi, 1e-4)
	nearWeight(t, b.Weights[1], 0, 0, 1e-4)
	runUp := open(t, "whirl", "top_speed=3200 rpm", "pace=500 rpm/s")
	peaks := func(study analysis.Study) []analysis.PeakLoad {
		scene := build(t, study)
		scene.Reductions, scene.Measures, scene.Checks = nil, nil, nil
		return must(analysis.Run(t.Context(), scene, analysis.Options{Peaks: true}))(t).Peaks
	}
	before, after := peaks(runUp), peaks(pasted(t, runUp, b.TOML))
	for i := range 2 {
		if t.Logf("%s: %.1f N before, %.1f N after", before[i].Name, before[i].Radial, after[i].Radial); !(after[i].Radial < before[i].Radial/10) {
			t.Errorf("%s keeps more than a tenth of its peak load", before[i].Name)
		}
	}
}

// A force F cos 2θ along the bore is two of F/2 that turn opposite ways.
func TestLanchesterShafts(t *testing.T) {
	const first, ratio = 0.5 * 0.04 * 100 * 100, 0.25
	second := first * (ratio + ratio*ratio*ratio/4 + 15*math.Pow(ratio, 5)/128 + 35*math.Pow(ratio, 7)/512)
	for _, ends := range []string{`["ground", "crank"]`, `["crank", "ground"]`} {
		study := edited(t, "testdata/slider-crank.toml", `["ground", "crank"]`, ends)
		b := balanceFor(t, study, analysis.BalanceOptions{Shafts: []analysis.ShaftPair{{Order: 2, Radius: 0.02}}})
		for _, w := range b.Weights {
			nearWeight(t, w, second/2/(0.02*200*200), math.Pi, 1e-6)
		}
		shake := must(analysis.Shaking(t.Context(), build(t, pasted(t, study, b.TOML)), analysis.ShakeOptions{}))(t)
		near(t, "order 1", shake.Orders[0].Force.Peak, first, 1e-4)
		near(t, "order 2", shake.Orders[1].Force.Peak, 0, 1e-4)
	}
}

func TestBalanceShaftsCancelTheSecondOrderOfTheDVDM(t *testing.T) {
	b := balanceFor(t, open(t, "dvdm"), analysis.BalanceOptions{Shafts: []analysis.ShaftPair{{Order: 2, Radius: 0.04}}})
	// The two turning forces add up to the long half-axis of the ellipse.
	near(t, "their forces", (b.Weights[0].Mass+b.Weights[1].Mass)*0.04*400*math.Pi*math.Pi, b.Before.Orders[1].Force.Peak, 1e-5)
	near(t, "order 2 after", b.After.Orders[1].Force.Peak, 0, 1e-5)
}

// The rotor's only unbalance is 20 g at 50 mm, in the plane at 300 mm.
func TestMomentsAboutOtherPlaces(t *testing.T) {
	scene := build(t, pasted(t, open(t, rotor), "[on.ground]\npoints = { foot = [0, 0, 0.2] }"))
	for about, lever := range map[string]float64{"": 0.3, "ground.foot": 0.1, analysis.CentreOfMass: 0.3 - (5*0.1+0.02*0.3)/5.02} {
		shake := must(analysis.Shaking(t.Context(), scene, analysis.ShakeOptions{About: about}))(t)
		near(t, fmt.Sprintf("peak about %q", about), shake.Moment.Peak, 98.696044011*lever, 1e-6)
		near(t, fmt.Sprintf("order 1 about %q", about), shake.Orders[0].Moment.Peak, 98.696044011*lever, 1e-6)
	}
}
