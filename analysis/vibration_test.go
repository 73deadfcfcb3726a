package analysis_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/analysis"
)

const jeffcottCase, twoDiscCase = cases + "elastic/jeffcott.toml", cases + "elastic/two-disc-rotor.toml"

func speedsUpTo(top float64, count int) []float64 { return floats.Span(make([]float64, count), 0, top) }

// Friswell and others, example 5.9.1.
func TestCriticalSpeedsOfTheTwoDiscRotor(t *testing.T) {
	skipIfShort(t)
	d := must(analysis.Campbell(t.Context(), open(t, twoDiscCase), analysis.CampbellOptions{Speeds: speedsUpTo(4000*rpm, 5)}))(t)
	if len(d.Criticals) != 4 || len(d.Warnings) > 0 {
		t.Fatalf("%d critical speeds, with the warnings %q", len(d.Criticals), d.Warnings)
	}
	for i, want := range []float64{825.13, 829.87, 2487.7, 2756.0} {
		c := d.Criticals[i]
		if whirl := []analysis.Whirl{analysis.BackwardWhirl, analysis.ForwardWhirl}[i%2]; math.Abs(c.Speed/rpm/want-1) > 0.003 || c.Mode.Whirl != whirl {
			t.Errorf("%g rpm %s, want %g %s", c.Speed/rpm, c.Mode.Whirl, want, whirl)
		}
	}
	// The third backward branch comes down through the twisting one, which speed does not change.
	for _, mode := range d.Branches[4] {
		if math.Abs(mode.Frequency/103.516-1) > 0.003 || mode.Whirl != analysis.NoWhirl {
			t.Errorf("the twisting branch has %g Hz and the whirl %s", mode.Frequency, mode.Whirl)
		}
	}
}

func BenchmarkCampbellOfTheTwoDiscRotor(b *testing.B) {
	study := open(b, twoDiscCase)
	for b.Loop() {
		must(analysis.Campbell(b.Context(), study, analysis.CampbellOptions{Speeds: speedsUpTo(4000*rpm, 40)}))(b)
	}
}

// A rigid rotor bounces at √(k/m) at any speed, and tilts where I ω² ∓ J Ω ω = k a².
func TestCampbellOfARigidRotor(t *testing.T) {
	for _, axis := range []string{"z", "x"} {
		for _, sense := range []float64{1, -1} {
			pairs := []string{`"0.1 mm"`, "0", `, damping = "158.113883 N*s/m"`, ""}
			if axis == "x" {
				pairs = append(pairs, "[0.03, 0.03, 0.05]", "[0.05, 0.03, 0.03]", "supports =", "axis = [1, 0, 0]\nsupports =")
			}
			speeds := speedsUpTo(sense*700, 8)
			slices.Sort(speeds)
			d := must(analysis.Campbell(t.Context(), edited(t, jeffcottCase, pairs...), analysis.CampbellOptions{Speeds: speeds, Orders: []float64{1, 2}}))(t)
			var got []string
			for _, c := range d.Criticals {
				got = append(got, fmt.Sprintf("%.1f %g %s", sense*c.Speed, c.Order, c.Mode.Whirl))
			}
			at := func(order, squared float64, whirl string) string {
				return fmt.Sprintf("%.1f %g %s", math.Sqrt(squared), order, whirl)
			}
			want := []string{
				at(1, 1e5, "forward"), at(1, 1e5, "backward"), at(2, 1e5/4, "forward"), at(2, 1e5/4, "backward"),
				at(1, 1e4/(0.03+0.05), "backward"), at(2, 1e4/(4*0.03+2*0.05), "backward"),
			}
			if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) || len(d.Branches) != 4 {
				t.Errorf("about %s, sense %g: %d branches with %q, want %q", axis, sense, len(d.Branches), got, want)
			}
		}
	}
}

// Two equal masses in a chain of two equal springs move in the golden ratio. A preload changes nothing.
func TestSharesOfAModesEnergy(t *testing.T) {
	table := must(analysis.Modes(build(t, parse(t, `gravity = [0, -9.81, 0]
[body.a]
mass = 1
inertia = 1
[body.b]
mass = 1
inertia = 1
[prismatic.upper]
between = ["ground", "a"]
axis = [0, 1, 0]
stiffness = 100
[prismatic.guide]
between = ["ground", "b"]
axis = [0, 1, 0]
start = { position = -1 }
[spring.lower]
between = ["a", "b"]
stiffness = 100
length = 1
`)), analysis.ModeOptions{}))(t)
	const greater = math.Phi * math.Phi / (1 + math.Phi*math.Phi)
	for i, want := range [][2]string{{"b", "upper"}, {"a", "lower"}} {
		for k, share := range []analysis.EnergyShare{table.Modes[i].Kinetic[0], table.Modes[i].Strain[0]} {
			if share.Part != want[k] || math.Abs(share.Share-greater) > 1e-5 {
				t.Errorf("mode %d: %v, want %s with %g", i+1, share, want[k], greater)
			}
		}
	}
}

// Damping within a shaft drives the forward whirl above its critical speed, and no other.
func TestUnstableWhirl(t *testing.T) {
	skipIfShort(t)
	study := edited(t, twoDiscCase, "damping = 0\n", "")
	for speed, want := range map[float64]int{600: 0, 1500: 1} {
		table := must(analysis.Modes(must(study.AtSpeed("", speed*rpm))(t), analysis.ModeOptions{Count: 1}))(t)
		unstable := slices.DeleteFunc(table.Modes, func(m analysis.Mode) bool { return !m.Unstable() })
		if len(unstable) != want || want > 0 && (unstable[0].Whirl != analysis.ForwardWhirl || unstable[0].Number != 2) {
			t.Errorf("at %g rpm the unstable modes are %v", speed, unstable)
		}
		response := must(analysis.Response(t.Context(), study, analysis.ResponseOptions{Speeds: []float64{speed * rpm}}))(t)
		if says(response.Warnings, "a mode is unstable") != (want > 0) {
			t.Errorf("at %g rpm the response warns of %q", speed, response.Warnings)
		}
	}
}

// The Jeffcott rotor's orbit is e m Ω² / (k − m Ω² + i c Ω), turned by the unbalance's own angle.
func TestResponseOfTheJeffcottRotor(t *testing.T) {
	driven := edited(t, jeffcottCase, `["0.1 mm", 0]`, `[0, "0.1 mm"]`, "supports =", "start = { position = \"0.7 rad\" }\nsupports =")
	coasting := edited(t, jeffcottCase, `["0.1 mm", 0]`, `[0, "0.1 mm"]`, "[drive.motor]\njoint = \"journal\"\nvelocity = \"316.227766 rad/s\"\n", "")
	for _, study := range []analysis.Study{driven, coasting} {
		table := must(analysis.Response(t.Context(), study, analysis.ResponseOptions{Speeds: []float64{-250, 100, 316.227766, 600}}))(t)
		for _, row := range table.Rows {
			if row.Failure != "" {
				t.Fatal(row.Failure)
			}
			support, orbit := complex(1e6, 316.227766*row.Speed), row.Orbits[0]
			want := complex(0, 1e-3*row.Speed*row.Speed) / (support - complex(10*row.Speed*row.Speed, 0))
			for what, ratio := range map[string]complex128{
				"x": cmplx.Rect(orbit.X.Amplitude, orbit.X.Phase) / want, "y": 1i * cmplx.Rect(orbit.Y.Amplitude, orbit.Y.Phase) / want,
				"half axes": complex(orbit.Major*orbit.Minor/real(want*cmplx.Conj(want)), 0), "load": complex(2*row.Loads[0].Radial.Peak/cmplx.Abs(want*support), 0),
			} {
				if !(cmplx.Abs(ratio-1) < 1e-4) {
					t.Errorf("at %g rad/s, %s is %v times the closed form", row.Speed, what, ratio)
				}
			}
		}
	}
}

// The loads are those of 48 finite elements.
func TestResponseOfTheTwoDiscRotor(t *testing.T) {
	skipIfShort(t)
	study := edited(t, cases+"elastic/unbalance-response.toml", `velocity = "835 rpm"`, `velocity = "10 rpm/s * t"`)
	table := must(analysis.Response(t.Context(), study, analysis.ResponseOptions{Speeds: []float64{835 * rpm}}))(t)
	for i, want := range []float64{35.707, 40.511} {
		if got := table.Rows[0].Loads[i].Radial.Peak; math.Abs(got/want-1) > 0.003 {
			t.Errorf("%s carries %g N, want %g", table.Bearings[i], got, want)
		}
	}
	if got := strings.Join(table.Points, " "); got != "shaft.small shaft.large" {
		t.Errorf("the points are %s", got)
	}
}

// A piston rests at its dead centre, but has no orbit to speak of. Asked for, it moves by the crank's throw at order 1.
func TestResponseOfALinkage(t *testing.T) {
	study, options := open(t, "slider-crank"), analysis.ResponseOptions{Speeds: []float64{500 * rpm}}
	if table := must(analysis.Response(t.Context(), study, options))(t); len(table.Points) > 0 {
		t.Errorf("the points are %q", table.Points)
	}
	options.Points = []string{"piston.pin"}
	if orbit := must(analysis.Response(t.Context(), study, options))(t).Rows[0].Orbits[0]; math.Abs(orbit.Major-0.04) > 1e-7 || math.Abs(orbit.Minor) > 1e-7 {
		t.Errorf("the piston's orbit is %v", orbit)
	}
}
