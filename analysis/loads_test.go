package analysis_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
)

func loads(t *testing.T, study analysis.Study, period analysis.Period) *analysis.LoadTable {
	t.Helper()
	return must(analysis.Loads(t.Context(), build(t, study), analysis.LoadOptions{Period: period, Polar: true}))(t)
}

func TestLifeOfBallAndRollerSupports(t *testing.T) {
	study := edited(t, rotor, "supports =", `bearings = { rear = { rating = "2 kN" }, front = { rating = "3 kN", type = "roller" } }`+"\nsupports =")
	for i, b := range loads(t, study, analysis.Period{}).Bearings {
		load := []float64{49.348022005, 148.04406602}[i]
		life := 1e6 * math.Pow([]float64{2000, 3000}[i]/load, []float64{3, 10.0 / 3}[i])
		for what, got := range map[string]float64{"peak": b.Radial.Peak, "mean": b.Radial.Mean, "RMS": b.Radial.RMS, "equivalent": b.Duty.Equivalent} {
			near(t, b.Name+" "+what, got, load, 1e-6)
		}
		near(t, "L10", b.Duty.Life, life, 1e-8*life)
		near(t, "L10 in seconds", b.Duty.LifeTime, life/50, 1e-8*life)
		near(t, "a quarter of the way round the diagram", b.Polar.Y[len(b.Polar.Y)/4], []float64{load, -load}[i], 1e-6)
		if b.Duty.Oscillating || b.Polar.Sparse || len(b.Duty.Notes) > 0 || b.Doubt != (analysis.Doubt{}) {
			t.Errorf("%s is marked: %+v, %v", b.Name, b.Duty, b.Doubt)
		}
	}
}

// pushed is a balanced shaft whose speed, side load and thrust are given.
const pushed = `
[params]
thrust = "0 N"
[run]
duration = "2 s"
[body.disc]
mass = 1
inertia = 1
[revolute.shaft]
between = ["ground", "disc"]
bearing = { rating = "5 kN" }
[drive.motor]
joint = "shaft"
velocity = "10 rad/s^2 * t"
[load.push]
at = "disc"
force = ["100 N/s * t", 0, "thrust"]
`

func TestEquivalentLoadIsWeightedByRevolutions(t *testing.T) {
	table := loads(t, parse(t, pushed), analysis.Period{})
	b := table.Bearings[0]
	near(t, "peak time", b.Radial.Time, 2, 1e-9)
	near(t, "mean", b.Radial.Mean, 100, 1e-6)
	near(t, "RMS", b.Radial.RMS, 200/math.Sqrt(3), 1e-6)
	near(t, "equivalent", b.Duty.Equivalent, 200*math.Cbrt(0.4), 1e-6)
	near(t, "revolutions", b.Duty.Revolutions, 10/math.Pi, 1e-8)
	near(t, "peak torque", table.Drives[0].Effort.Peak, 10, 1e-7)
	near(t, "peak power", table.Drives[0].Power.Peak, 200, 1e-6)
	near(t, "net torque", table.Drives[0].NetEffort, 10, 1e-7)
	near(t, "net power", table.Drives[0].NetPower, 100, 1e-6)
	near(t, "mean without the first second", loads(t, parse(t, pushed), analysis.Period{From: 1}).Bearings[0].Radial.Mean, 150, 1e-6)
}

func TestAxialLoadIsCountedOrPointedOut(t *testing.T) {
	steady := strings.NewReplacer("100 N/s * t", "100 N", `"0 N"`, `"-80 N"`).Replace(pushed)
	b := loads(t, parse(t, steady), analysis.Period{}).Bearings[0]
	near(t, "axial", b.Axial.Mean, 80, 1e-7)
	mustSay(t, b.Duty.Notes, "no life, as it carries an axial load of up to 80 N")
	for e, want := range map[string]float64{"0.3": 0.56*100 + 1.5*80, "0.9": 100} {
		b := loads(t, parse(t, strings.Replace(steady, `"5 kN"`, `"5 kN", x = 0.56, y = 1.5, e = `+e, 1)), analysis.Period{}).Bearings[0]
		near(t, "equivalent with e = "+e, b.Duty.Equivalent, want, 1e-6)
	}
}

// A bearing that swings ±γ lasts 180°/2γ times as many cycles as it would turns.
func TestOscillatingBearing(t *testing.T) {
	text := strings.NewReplacer("100 N/s * t", "500 N", `velocity = "10 rad/s^2 * t"`, `position = "10 deg * sin(2 * pi * t / 1 s)"`).Replace(pushed)
	duty := loads(t, parse(t, text), analysis.Period{}).Bearings[0].Duty
	near(t, "swing", duty.Swing, 20*degree, 1e-7)
	near(t, "life in cycles of 1 s", duty.LifeTime, 1e9*180/20, 1e4)
	if mustSay(t, duty.Notes, "fretting"); !duty.Oscillating {
		t.Error("it is not marked as oscillating")
	}
}

func TestToothForces(t *testing.T) {
	gear := loads(t, open(t, cases+"smooth/gear-loads.toml"), analysis.Period{}).Gears[0]
	near(t, "tangential", gear.Tangential.Peak, 100, 1e-6)
	near(t, "separating", gear.Separating.Mean, 100*math.Tan(20*degree), 1e-6)
}

func TestDoubtfulLoadsAreMarked(t *testing.T) {
	arm := edited(t, cases+"friction/arm-on-stop.toml", "limits =", "bearing = { rating = \"1 kN\" }\nlimits =")
	if b := loads(t, arm, analysis.Period{}).Bearings[0]; !b.Doubt.Impact || !math.IsNaN(b.Duty.Life) {
		t.Errorf("through the impacts: %v, with a life of %v", b.Doubt, b.Duty.Life)
	}
	if b := loads(t, arm, analysis.Period{From: 4}).Bearings[0]; b.Doubt != (analysis.Doubt{}) || b.Duty.Speed != 0 {
		t.Errorf("at rest: %v, at %v rad/s", b.Doubt, b.Duty.Speed)
	}
	if b := loads(t, parse(t, hinges), analysis.Period{}).Bearings[0]; !b.Doubt.Indeterminate {
		t.Errorf("one of two hinges: %v", b.Doubt)
	}
	if b := loads(t, open(t, "dvdm", "R3=0.5"), analysis.Period{}).Bearings[3]; !b.Doubt.Singular || !math.IsInf(b.Radial.Peak, 1) || !math.IsNaN(b.Radial.RMS) {
		t.Errorf("at the change point: %s has %+v and %v", b.Name, b.Radial, b.Doubt)
	}
	for _, b := range loads(t, open(t, "testdata/four-bar.toml"), analysis.Period{}).Bearings {
		if b.Doubt != (analysis.Doubt{}) {
			t.Errorf("in a plain four-bar, %s is %v", b.Name, b.Doubt)
		}
	}
}

func TestLoadsBeforeAJamHaveNoFalsePeaks(t *testing.T) {
	table, err := analysis.Loads(t.Context(), build(t, open(t, "dvdm", "R3=0.55")), analysis.LoadOptions{})
	if err == nil || table == nil {
		t.Fatalf("got %v, %v", table, err)
	}
	mustSay(t, table.Warnings, "cover only the time until then")
	for _, gear := range table.Gears {
		if peak := gear.Tangential.Peak; peak > 1e5 && !(math.IsInf(peak, 1) && gear.Doubt.Singular) {
			t.Errorf("%s has %v N, and the doubt %q", gear.Name, peak, gear.Doubt)
		}
	}
}

func BenchmarkLoads(b *testing.B) {
	scene := build(b, open(b, "clutch"))
	for b.Loop() {
		must(analysis.Loads(b.Context(), scene, analysis.LoadOptions{}))(b)
	}
}
