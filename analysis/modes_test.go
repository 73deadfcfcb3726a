package analysis_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/scenes"
)

const brief = "run.duration = \"0.1 ms\"\n"

// ratesOf returns the lowest damped frequencies of a scene, in rad/s, and its warnings.
func ratesOf(t testing.TB, text string, count int) ([]float64, []string) {
	t.Helper()
	var measures []string
	for n := range count {
		measures = append(measures, fmt.Sprintf("2 * pi * natural_frequency(%d)", n+1))
	}
	return valuesOf(t, strings.Replace(text, "20 ms", "0.1 ms", 1), measures...)
}

func hasRates(t *testing.T, text string, share float64, want ...float64) {
	t.Helper()
	got, warnings := ratesOf(t, text, len(want))
	for k := range want {
		near(t, fmt.Sprintf("frequency %d", k+1), got[k], want[k], share*want[k])
	}
	if says(warnings, "natural_frequency") {
		t.Errorf("constant equations get the warnings %q", warnings)
	}
}

// whirls returns the backward and the forward tilting of a rigid rotor.
func whirls(stiffness, diametral, polar, speed float64) (backward, forward float64) {
	half := polar * speed / (2 * diametral)
	root := math.Sqrt(half*half + stiffness/diametral)
	return root - half, root + half
}

func TestFrequenciesMeetClosedForms(t *testing.T) {
	backward, forward := whirls(1e4, 0.03, 0.05, 200)
	slowBack, slowForward := whirls(4e4, 0.03, 0.05, 70)
	const twin = `
[body.twin]
mass = 10
inertia = [0.03, 0.03, 0.05]
[revolute.other]
between = ["ground", "twin"]
supports = { left = -0.1, right = 0.1 }
bearing.stiffness = 2e6
`
	precession, nutation := whirls(gravity*0.1, 0.012, 0.003, 500)
	for _, c := range []struct {
		name, text string
		want       []float64
	}{
		{"a pendulum", weighted + pendulum, []float64{math.Sqrt(gravity / 0.6)}},
		{"a damped block", brief + slider + "stiffness = 300\ndamping = 48", []float64{6}},
		{"a block whose table has the name of a measure", brief + slider + "stiffness = \"damping_ratio(0) * 1 N/m\"\n[table.damping_ratio]\npoints = [[0, 300], [1, 300]]", []float64{10}},
		{"a brick on Hertz's law", bowl + "restitution = 1\nstiffness = { force = 9.81, depth = 1e-6, exponent = 1.5 }", []float64{math.Sqrt(1.5 * gravity / 1e-6)}},
		{"a block on a spring that is a state", brief + slider + `[state.pull]
start = "0 N"
rate = "-300 N/m * way.velocity"
[load.spring]
joint = "way"
force = "pull"`, []float64{10}},
		{"a free top", brief + `body.top = { mass = 1, inertia = [2, 2, 3], start.omega = "100 rad/s" }`, []float64{150}},
		{"a hanging top", brief + `gravity = [0, 0, 9.81]
body.top = { mass = 1, com = [0, 0, 0.1], inertia = [0.002, 0.002, 0.003] }
spherical.tip = { between = ["ground", "top"], start.omega = "500 rad/s" }`, []float64{precession, nutation}},
		{"a rotor on bearings", brief + fmt.Sprintf(rigidRotor, 0.0, "stiffness = 5e5") + driven("journal", 200),
			[]float64{math.Sqrt(1e5), math.Sqrt(1e5), backward, forward}},
		{"two at different speeds", brief + fmt.Sprintf(rigidRotor, 0.0, "stiffness = 5e5") + driven("journal", 200) + twin + driven("other", -70),
			[]float64{math.Sqrt(1e5), math.Sqrt(1e5), backward, math.Sqrt(4e5), math.Sqrt(4e5), forward, slowBack, slowForward}},
	} {
		t.Run(c.name, func(t *testing.T) { hasRates(t, c.text, 1e-5, c.want...) })
	}
}

func TestTheTwoDiscRotorHasItsPublishedModes(t *testing.T) {
	skipIfShort(t)
	rotor := func(bearing string, speed float64) string {
		return brief + fmt.Sprintf(twoDiscs, "damping = 0", 0.0, fmt.Sprintf("bearing = { %s }\nstart.velocity = \"%g rad/s\"", bearing, speed))
	}
	hasRates(t, rotor("stiffness = 1e6", 0), 0.001, 86.658, 86.658, 274.313, 274.313)
	for n, critical := range []float64{825.13, 829.87, 2487.7, 2756.0} {
		got, _ := ratesOf(t, rotor("stiffness = 1e6", critical*rpm), n+1)
		near(t, "a whirl at its critical speed", got[n]/rpm, critical, 0.0005*critical)
	}
	got, _ := valuesOf(t, rotor("stiffness = 1e6, damping = 3000", 0),
		"natural_frequency(1)", "natural_frequency(3)", "natural_frequency(5)", "damping_ratio(1)", "damping_ratio(3)", "damping_ratio(5)")
	for k, want := range []float64{13.888, 46.541, 103.225, 0.0506, 0.2585, 0.6579} {
		near(t, fmt.Sprintf("damped figure %d", k), got[k], want, 0.004*want)
	}
}

func TestARotorsModesDoNotDependOnHowItIsWritten(t *testing.T) {
	skipIfShort(t)
	const bearing = "bearing = { stiffness = 1e6, damping = 500 }\n"
	plain := fmt.Sprintf(twoDiscs, "", 0.0, bearing+`start.velocity = "400 rad/s"`)
	want, _ := ratesOf(t, brief+plain, 6)
	hasRates(t, brief+strings.Replace(plain, "start.velocity", "start.position = \"40 deg\"\nstart.velocity", 1), 1e-7, want...)
	hasRates(t, brief+strings.Replace(plain, "400 rad/s", "-400 rad/s", 1), 1e-7, want...)
	hasRates(t, weighted+plain, 1e-4, want...)
	hasRates(t, brief+"gravity = [0, -9.81]\n"+plain, 1e-7, want...)
	hasRates(t, balanced+fmt.Sprintf(twoDiscs, "", 1e-5, bearing+`start.velocity = "400 rad/s"`), 1e-4, want...)
}

// Damping in a shaft feeds its forward whirl above the critical speed, and not below.
func TestAShaftsOwnDampingTurnsAtItsCriticalSpeed(t *testing.T) {
	for speed, sign := range map[float64]float64{80: 1, 95: -1} {
		got, _ := valuesOf(t, brief+fmt.Sprintf(twoDiscs, "", 0.0, "bearing.stiffness = 1e6"+driven("journal", speed)), "damping_ratio(1)", "damping_ratio(2)")
		if !(got[0] > 0 && sign*got[1] > 0) {
			t.Errorf("at %g rad/s the damping ratios are %v", speed, got)
		}
	}
}

// strip is 1 m long and bends easily along z, with √(EI / m) = stripRate. It takes its segments.
const (
	strip     = "beam.strip = { axis = [1, 0, 0], sections = [{ length = 1, width = 0.05, height = 0.001 }], density = 8000, young = 2.4e11, poisson = 0.3, damping = 0, segments = %d, points.tip = [1, 0] }\n"
	stripRate = 1.5811388300841898
)

func TestBeamFrequenciesConvergeAsSegmentsDouble(t *testing.T) {
	for root, exact := range map[string]float64{"weld.root.between = [\"ground\", \"strip\"]": 22.034492, "": 61.672823} {
		before := math.Inf(1)
		for _, segments := range []int{4, 8, 16} {
			got, _ := ratesOf(t, brief+fmt.Sprintf(strip, segments)+root, 2)
			miss := math.Abs(got[1]/(exact*stripRate) - 1)
			if !(miss < before/3.5) || segments == 16 && miss > 0.005 {
				t.Errorf("%d segments miss by %g, after %g", segments, miss, before)
			}
			before = miss
		}
	}
}

// The figures are those of Wright and others, J. Appl. Mech. 49 (1982), for no hub radius.
func TestSpinStiffensABlade(t *testing.T) {
	skipIfShort(t)
	for speed, want := range map[float64][2]float64{3: {4.7973, 23.3203}, 6: {7.3604, 26.8091}} {
		hub := `revolute.hub.between = ["ground", "strip"]` + driven("hub", speed*stripRate)
		coarse, _ := ratesOf(t, balanced+fmt.Sprintf(strip, 6)+hub, 2)
		fine, warnings := ratesOf(t, balanced+fmt.Sprintf(strip, 12)+hub, 2)
		for k := range want { // the error falls with the square of a segment's length
			near(t, fmt.Sprintf("flap %d at %g", k+1, speed), (4*fine[k]-coarse[k])/3/stripRate, want[k], 0.002*want[k])
		}
		if mustSay(t, warnings, "carries strip round"); says(warnings, "instant") {
			t.Errorf("a blade's equations are constant, but %q", warnings)
		}
	}
}

func TestModesOfEquationsThatChangeGetAWarning(t *testing.T) {
	flat := strings.Replace(fmt.Sprintf(twoDiscs, "", 0.0, "bearing.stiffness = 1e6"+driven("journal", 100)), "diameter = 0.05", "width = 0.05, height = 0.04", 1)
	for name, text := range map[string]string{
		"a block beside a pendulum on its top": brief + "gravity = [0, -9.81]\nbody.block.mass = 1\nprismatic.way = { between = [\"ground\", \"block\"], stiffness = 1 }" + pendulum + `start.position = "90 deg"`,
		"a flat shaft":                         brief + flat,
		"a released pendulum":                  brief + "gravity = [0, -9.81]\n" + pendulum + `start.position = "-40 deg"`,
		"a pendulum on a crank":                weighted + "body.crank = { inertia = 1, points.pin = [0.2, 0] }\nrevolute.main.between = [\"ground\", \"crank\"]\n" + strings.Replace(pendulum, `"ground"`, `"crank.pin"`, 1) + driven("main", 2),
	} {
		if _, warnings := ratesOf(t, text, 1); !says(warnings, "starting instant only") {
			t.Errorf("%s gets the warnings %q", name, warnings)
		}
	}
}

func TestAModeThatDoesNotExistIsAnError(t *testing.T) {
	for _, c := range []struct{ text, measure, words string }{
		{weighted + pendulum, "natural_frequency(2)", "only 1 mode"},
		{brief + slider, "natural_frequency(1)", "no mode"},
		{brief + slider + "stiffness = 300\ndamping = 60", "damping_ratio(1)", "no mode"},
		{brief + pendulum + driven("pivot", 3), "natural_frequency(1)", "no mode"},
		{weighted + pendulum + "friction.torque = 10", "natural_frequency(1)", "no mode"},
	} {
		if _, err := tryMeasures(t, c.text, c.measure); err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%s: want %q, got %v", c.measure, c.words, err)
		}
	}
	for _, n := range []string{"0", "1.5", "t", "1 m"} {
		source := must(scenes.Parse("test.toml", []byte("measure.f = \"natural_frequency("+n+")\"\n"+slider)))(t)
		if _, err := source.Build(); err == nil || !strings.Contains(err.Error(), "number of a mode") {
			t.Errorf("mode %s gives %v", n, err)
		}
	}
}

func TestModeShapesAreThoseOfTwoMassesOnSprings(t *testing.T) {
	scene := build(t, parse(t, `body = { a.mass = 1, b.mass = 1 }
prismatic = { first = { between = ["ground", "a"], stiffness = 1 }, second = { between = ["a", "b"], stiffness = 1 } }`))
	modes := must(must(scene.Model.Start(scene.Options()))(t).At(0).Modes())(t)
	for k, want := range []complex128{math.Phi - 1, -math.Phi} {
		near(t, "the shape's miss", cmplx.Abs(modes[k].Shape[1]/modes[k].Shape[0]-want), 0, 1e-8)
	}
}

func BenchmarkModesOfFortySegments(b *testing.B) {
	text := weighted + fmt.Sprintf(twoDiscs, "segments = 40", 1e-5, "bearing = { stiffness = 1e6, damping = 500 }"+driven("journal", 400))
	for b.Loop() {
		ratesOf(b, text, 6)
	}
}
