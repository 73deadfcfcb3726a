package analysis_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// wheel turns 200 times at a steady speed, which the solver takes in a few steps. Its rim is at (cos θ, sin θ).
const wheel = `
[run]
duration = "2 s"
sample = "0.3 s"
tolerance = 1e-10
[body.wheel]
points = { rim = [1, 0] }
mass = 2
com = [0.5, 0]
[revolute.shaft]
between = ["ground", "wheel"]
[drive.motor]
joint = "shaft"
velocity = "6000 rpm"
`

func runMeasures(t *testing.T, scene string, measures ...string) *analysis.Result {
	t.Helper()
	scene += "\n[measure]\n"
	for i, text := range measures {
		scene += fmt.Sprintf("m%d = %q\n", i, text)
	}
	return must(analysis.Run(t.Context(), build(t, parse(t, scene)), analysis.Options{}))(t)
}

func TestMeasuresDoNotDependOnStepsOrSamples(t *testing.T) {
	const w = 200 * math.Pi
	for text, want := range map[string]float64{
		"max(wheel.rim.y)":                                     1,
		"min(wheel.rim.x + wheel.rim.y)":                       -math.Sqrt2,
		"rms(wheel.rim.y)":                                     math.Sqrt(0.5),
		"mean(abs(wheel.rim.y))":                               2 / math.Pi,
		"integral(max(0, wheel.rim.x))":                        2 / math.Pi,
		"mean(if(wheel.rim.y > 0.9999 m, 1, 0))":               math.Acos(0.9999) / math.Pi,
		"max(mod(shaft.position, 1 rad))":                      1,
		"max(wheel.rim.y * t / 1 s) / 1 m":                     1.9925 + 1/(2*1.9925*w*w),
		"when(wheel.rim.y < -0.999999 m)":                      (math.Pi + math.Asin(0.999999)) / w,
		"when(wheel.rim.y > 0.5 m and t > 1.5 s)":              1.5 + math.Pi/6/w,
		"at(wheel.rim.y, 1.001 s)":                             math.Sin(0.001 * w),
		"min(during(wheel.rim.x, 1 s, 1.001 s))":               math.Cos(0.001 * w),
		"final(during(wheel.rim.x, 0 s, 1.001 s))":             math.Cos(0.001 * w),
		"at(shaft.position, when(wheel.rim.x < 0))":            math.Pi / 2,
		"rms(wheel.rim.x + 3 m - mean(wheel.rim.x + 3 m))":     math.Sqrt(0.5),
		"max(shaft.fx) / (2 kg * 0.5 m * (6000 rpm)^2)":        1,
		"mean(during(t, when(shaft.position > 200 rad), 2 s))": (200/w + 2) / 2,
	} {
		result := runMeasures(t, wheel, text)
		near(t, text, result.Measures[0].Value, want, 1e-9)
		if len(result.Warnings) > 0 {
			t.Errorf("%s warns: %q", text, result.Warnings)
		}
	}
}

func TestMeasuresWithoutAValueSayWhy(t *testing.T) {
	for text, want := range map[string]string{
		"at(wheel.x, 3 s)":               "outside the run",
		"max(during(wheel.x, 3 s, 4 s))": "outside the run",
		"mean(sqrt(wheel.rim.x / 1 m))":  "not a finite number",
	} {
		result := runMeasures(t, wheel, text)
		if mustSay(t, result.Warnings, want); !math.IsNaN(result.Measures[0].Value) {
			t.Errorf("%s is %v", text, result.Measures[0].Value)
		}
	}
	mustSay(t, runMeasures(t, wheel, "integral(1 / (t^2 - 2 s^2))").Warnings, "grows without bound")
	if m := runMeasures(t, wheel, "when(wheel.rim.x > 2 m)").Measures[0]; !m.Known || !math.IsNaN(m.Value) {
		t.Errorf("a condition that never holds gives %+v", m)
	}
}

func countReads(scene *scenes.Scene) *int {
	reads := 0
	for i, reduction := range scene.Reductions {
		scene.Reductions[i].Of = func(s *engine.State, known []float64) float64 { reads++; return reduction.Of(s, known) }
	}
	return &reads
}

func TestFinalAndAtTakeOneSample(t *testing.T) {
	scene := build(t, parse(t, wheel+"[measure]\na = \"final(shaft.fx) + at(shaft.fy, 1 s)\""))
	reads := countReads(scene)
	if must(analysis.Run(t.Context(), scene, analysis.Options{}))(t); *reads != 2 {
		t.Errorf("took %d samples", *reads)
	}
}

func TestBothSidesOfAnImpactCount(t *testing.T) {
	study := edited(t, cases+"friction/bouncing-ball.toml", "[measure]", `[measure]
down = "min(ball.vy)"
up = "max(ball.vy)"
bounces = "when(ball.vy > 1 m/s)"
after = "at(ball.vy, bounces)"
before = "max(during(ball.vy, 0.1 s, bounces))"
force = "max(touch.normal)"
resting = "max(during(touch.normal, 5 s, 6 s))"`)
	result := must(analysis.Run(t.Context(), build(t, study), analysis.Options{Peaks: true}))(t)
	speed := math.Sqrt(2 * 9.81)
	for i, want := range []float64{-speed, 0.8 * speed, speed / 9.81, 0.8 * speed, -0.981} {
		near(t, result.Measures[i].Name, result.Measures[i].Value, want, 1e-8)
	}
	mustSay(t, result.Warnings, "measure force: max(touch.normal) leaves out an impact")
	if says(result.Warnings, "resting") || says(result.Warnings, "weight") {
		t.Errorf("loads long after the last impact are doubted: %q", result.Warnings)
	}
}

// hinges holds a door on two revolutes in line, which share its weight in no definite way.
const hinges = `
gravity = [0, 0, -9.81]
[run]
duration = "1 s"
[ground]
points = { top = [0, 0, 1] }
[body.door]
points = { top = [0, 0, 1] }
mass = 10
com = [0.4, 0, 0.5]
inertia = [1, 1, 1]
[revolute.lower]
between = ["ground", "door"]
start = { velocity = "1 rad/s" }
[revolute.upper]
between = ["ground.top", "door.top"]
`

func TestIndeterminateMeasureWarns(t *testing.T) {
	result := runMeasures(t, hinges, "final(upper.fz)", "final(door.x)")
	if mustSay(t, result.Warnings, "measure m0: final(upper.fz) rests on a load that is statically indeterminate"); says(result.Warnings, "m1") {
		t.Errorf("a position is doubted: %q", result.Warnings)
	}
}

func TestStoppedRunGivesOnlyWhatItSettled(t *testing.T) {
	study := edited(t, cases+"refused/locks-up.toml", "[run]", `[measure]
early = "at(main.position, 10 ms)"
whole = "max(main.position)"
[check]
small = "not (whole > 100 rad)"
[run]`)
	var last float64
	result, err := analysis.Run(t.Context(), build(t, study), analysis.Options{Sample: func(time float64, _ []float64) error { last = time; return nil }})
	if fault, ok := errors.AsType[*engine.Error](err); !ok || fault.Kind != engine.Stopped || result == nil || result.Whole {
		t.Fatalf("got %+v, %v", result, err)
	}
	near(t, "early", result.Measures[0].Value, math.Pi/2+0.02*math.Pi, 1e-9)
	near(t, "the last sample", last, result.Reached, 0.001)
	if m, c := result.Measures[1], result.Checks[0]; m.Known || !math.IsNaN(m.Value) || c.Known || c.Holds || len(result.Failed()) > 0 {
		t.Errorf("a part of the run passes for the whole: %+v, %+v", m, c)
	}
}

func TestSamplesCoverTheRunAndStopWhenCancelled(t *testing.T) {
	scene := build(t, parse(t, wheel))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var times []float64
	options := analysis.Options{Channels: []engine.Channel{must(scene.Channel("shaft.position"))(t)}}
	options.Sample = func(time float64, values []float64) error {
		near(t, "the angle", values[0], 200*math.Pi*time, 1e-8)
		if times = append(times, math.Round(time*1e12)/1e12); len(times) == 10 {
			cancel()
		}
		return nil
	}
	must(analysis.Run(ctx, scene, options))(t)
	if want := []float64{0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2}; !slices.Equal(times, want) {
		t.Errorf("sampled at %v, want %v", times, want)
	}
	if result, err := analysis.Run(ctx, scene, options); !errors.Is(err, context.Canceled) || result.Whole || len(times) != 10 {
		t.Errorf("a cancelled run gave %d samples and %v", len(times), err)
	}
}

func TestRoundOffCostsFewSamples(t *testing.T) {
	scene := build(t, parse(t, strings.Replace(wheel, "6000", "200", 1)+
		"[measure]\nmiss = \"max(abs(wheel.rim.x^2 + wheel.rim.y^2 - 1 m^2)) + mean(abs(wheel.x * 6 m / 3 - wheel.rim.x * 1 m))\""))
	reads := countReads(scene)
	result := must(analysis.Run(t.Context(), scene, analysis.Options{}))(t)
	if near(t, "round-off", result.Measures[0].Value, 0, 1e-14); *reads > 2000*result.Stats.Steps || len(result.Warnings) > 0 {
		t.Errorf("%d samples in %d steps, with %q", *reads, result.Stats.Steps, result.Warnings)
	}
}

func TestLoadsAtAChangePointAreUnbounded(t *testing.T) {
	scene := build(t, open(t, "dvdm", "R3=0.5"))
	scene.Measures = []scenes.Measure{must(scene.AddMeasure("pin", "max(sets[1].pin.radial)"))(t), must(scene.AddMeasure("least", "min(sets[1].pin.radial)"))(t)}
	result := must(analysis.Run(t.Context(), scene, analysis.Options{Peaks: true}))(t)
	mustSay(t, result.Warnings, "measure pin: max(sets[1].pin.radial) passes a singular pose")
	if pin, least := result.Measures[0], result.Measures[1]; !math.IsNaN(pin.Value) || pin.Text != "unbounded" || !(least.Value < 100) {
		t.Errorf("got %+v and %+v", pin, least)
	}
	if peak := result.Peaks[len(result.Peaks)-1]; !math.IsInf(peak.Radial, 1) || !peak.Doubt.Singular {
		t.Errorf("got %+v", peak)
	}
}

func TestPeakLoadsAgreeWithMeasures(t *testing.T) {
	result := must(analysis.Run(t.Context(), build(t, open(t, cases+"smooth/dvdm-one-arm.toml")), analysis.Options{Peaks: true}))(t)
	near(t, result.Peaks[0].Name, result.Peaks[0].Radial, 805.419776, 0.005)
	near(t, result.Peaks[1].Name, result.Peaks[1].Radial, 663.68097377, 0.005)
}

func TestFourBarClasses(t *testing.T) {
	for _, c := range []struct {
		throw, reach, class string
		cosine              float64
	}{
		{"100 mm", "400 mm", "crank-rocker", (0.16 + 0.0625 - 0.09) / 0.2},
		{"250 mm", "400 mm", "change-point", 1},
		{"300 mm", "600 mm", "triple-rocker", 1},
		{"350 mm", "100 mm", "double-rocker", 1},
		{"450 mm", "500 mm", "rocker-crank", 1},
	} {
		bars := analysis.FourBars(build(t, open(t, "testdata/four-bar.toml", "throw="+c.throw, "reach="+c.reach)).Model)
		if len(bars) != 1 || bars[0].Class != c.class || bars[0].Input != "crank" {
			t.Fatalf("%+v gave %+v", c, bars)
		}
		near(t, c.class, bars[0].Transmission, math.Acos(c.cosine), 1e-12)
	}
}

// BenchmarkRun times all that "pinion run" does after loading: the measures, the checks and the peak loads.
func BenchmarkRun(b *testing.B) {
	for _, name := range []string{"dvdm", "clutch", "cvt"} {
		b.Run(name, func(b *testing.B) {
			scene := build(b, open(b, name))
			for b.Loop() {
				must(analysis.Run(b.Context(), scene, analysis.Options{Peaks: true}))(b)
			}
		})
	}
}
