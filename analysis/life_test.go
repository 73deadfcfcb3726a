package analysis_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
)

const (
	deepGroove  = cases + "bearings/deep-groove.toml"
	taperedPair = cases + "bearings/tapered-pair.toml"
	hour        = 3600
)

func TestBearingCases(t *testing.T) {
	for _, path := range []string{deepGroove, taperedPair} {
		result := must(analysis.Run(t.Context(), build(t, open(t, path)), analysis.Options{}))(t)
		if len(result.Checks) < 2 || len(result.Failed()) > 0 || says(result.Warnings, "measure") {
			t.Errorf("%s gives %+v and %q", path, result.Checks, result.Warnings)
		}
	}
}

// loaded is a shaft at 1000 rpm, with the keys of its bearing and a steady load.
func loaded(keys string, radial, axial float64) string {
	return fmt.Sprintf("[body.b]\nmass = 1\ninertia = 1\n[revolute.j]\nbetween = [\"ground\", \"b\"]\nbearing = { %s }\n"+
		"[drive.m]\njoint = \"j\"\nvelocity = \"1000 rpm\"\n[load.f]\nat = \"b\"\nforce = [%v, 0, %v]\n", keys, radial, axial)
}

func TestEquivalentLoadsByHand(t *testing.T) {
	const groove, rows, taper = "f0 = 10", `type = "roller", y1 = 2.7, x = 0.67, y = 4, e = 0.25`, `type = "tapered", y = 1.6, e = 0.37`
	for _, c := range []struct {
		keys                           string
		radial, axial, dynamic, static float64
	}{
		{groove, 4000, 1030, 4000, 4000},
		{groove, 1000, -1030, 560 + 1.55*1030, 600 + 515},
		{groove, 0, 2760, 1.23 * 2760, 1380},
		{groove, 0, 100, 230, 50},
		{rows, 1000, 200, 1540, 1528},
		{rows, 1000, 500, 2670, 2320},
		{taper, 1000, 350, 1000, 1000},
		{taper, 1000, 1000, 2000, 1380},
		{"x = 0, y = 1, e = 0, x0 = 0, y0 = 1", 0, 700, 700, 700},
		{groove + ", stiffness = 1e8, damping = 1e5", 0, 100, 230, 50},
		{`type = "ball"`, 1000, 150, 1000, 1000},
	} {
		b := loads(t, parse(t, loaded("rating = 20000, static_rating = 10000, "+c.keys, c.radial, c.axial)), analysis.Period{}).Bearings[0]
		near(t, fmt.Sprint("P of ", c), b.Duty.Equivalent, c.dynamic, 1e-6)
		near(t, fmt.Sprint("static safety of ", c), b.Static.Safety, 10000/c.static, 1e-8)
	}
}

func TestAMissingKeyIsNamed(t *testing.T) {
	for _, c := range [][3]string{
		{"rating = 1e4", "life(j)", "give static_rating and f0"},
		{"rating = 1e4, static_rating = 1e4", "life(j)", "give f0"},
		{"rating = 1e4, f0 = 13", "life(j)", "give static_rating,"},
		{`rating = 1e4, type = "roller"`, "life(j)", "give the catalogue's x, y and e"},
		{`rating = 1e4, type = "tapered"`, "life(j)", "lacks the catalogue's y and e"},
		{`rating = 1e4, type = "tapered", y = 0.8, e = 0.7`, "life(j)", "thrust = { forward"},
		{"static_rating = 1e4", "life(j)", "the key rating"},
		{"rating = 1e4", "static_safety(j)", "the key static_rating"},
		{`static_rating = 1e4, type = "roller"`, "static_safety(j)", "x0 and y0"},
		{"static_rating = 1e4, x = 0, y = 1, e = 0", "static_safety(j)", "x0 and y0"},
	} {
		got, warnings := measured(t, loaded(c[0], 1000, 500), c[1])
		if mustSay(t, warnings, c[2]); !math.IsNaN(got) {
			t.Errorf("%s with %s is %v", c[1], c[0], got)
		}
	}
	for _, b := range loads(t, edited(t, taperedPair, "thrust =", "# thrust ="), analysis.Period{}).Bearings {
		if mustSay(t, b.Duty.Notes, "thrust = { forward"); !math.IsNaN(b.Duty.Life) {
			t.Errorf("with no pair, %s has a life of %v", b.Name, b.Duty.Life)
		}
	}
}

// With the outside thrust Ka into bearing 2, Fa1 = max(Fr1 / 2 Y1, Fr2 / 2 Y2 - Ka) and Fa2 = Fa1 + Ka.
func TestOpposedPairsShareThrust(t *testing.T) {
	const scene = `
[body.b]
inertia = 1
points = { middle = [0, 0, 0.25] }
[revolute.j]
between = ["ground", "b"]
supports = { a = 0, b = 1 }
thrust = { forward = "a", backward = "b" }
bearings = { a = { rating = 1e5, type = "tapered", y = 1.5, e = 0.4 }, b = { rating = 1e5, type = "tapered", y = 2, e = 0.3 } }
[drive.m]
joint = "j"
velocity = "100 rpm"
[load.f]
at = "b.middle"
force = [4000, 0, %v]
`
	for outside, want := range map[float64][2]float64{0: {1000, 1000}, 500: {1000, 500}, 2000: {2250, 250}, -300: {1000, 1300}} {
		for i, b := range loads(t, parse(t, fmt.Sprintf(scene, outside)), analysis.Period{}).Bearings {
			near(t, fmt.Sprint("thrust on ", b.Name, " under ", outside), b.Duty.Thrust, want[i], 1e-6)
		}
	}
}

func TestLifeOverAWindow(t *testing.T) {
	text := strings.Replace(loaded("rating = 1e4, static_rating = 6000", 1, 0), "[1, 0, 0]", `["if(t < 0.5 s, 3 kN, 1 kN)", 0, 0]`, 1)
	for measure, want := range map[string]float64{
		"life(during(j, 0.6 s, 1 s))": 6e7, "life(j)": 6e7 / 14, "static_safety(j)": 2, "static_safety(during(j, 0.6 s, 1 s))": 6,
	} {
		got, _ := measured(t, "[run]\nduration = 1\n"+text, measure)
		near(t, measure, got, want, 1e-6*want)
	}
}

func TestSweepAndSolveSizeABearing(t *testing.T) {
	study := parse(t, "[params]\nC = \"10 kN\"\n"+loaded(`rating = "C", static_rating = "C / 2"`, 2000, 0)+
		"[check]\nlasts = \"life(j) > 20000 h\"\nholds = \"static_safety(j) > 3\"\n")
	rating := vary(t, study, "C", 5e3, 5e4)
	want := 2000 * math.Cbrt(20000*hour*1000.0/60/1e6)
	near(t, "the rating for 20000 h", must(analysis.Solve(t.Context(), search(study, rating), "life(j) = 20000 h"))(t).Params[0].Value, want, 1e-5*want)
	near(t, "the rating for a safety of 4", must(analysis.Solve(t.Context(), search(study, rating), "static_safety(j) = 4"))(t).Params[0].Value, 16000, 0.1)
	grid := analysis.Grid{Study: study, Axes: []analysis.Axis{{Param: rating.Param, Values: []float64{11e3, 21e3, 22e3}}}}
	for i, row := range sweep(t, grid, 0, 1) {
		if len(row.Failed) != 2-i {
			t.Errorf("a rating of %v fails %q", row.Values, row.Failed)
		}
	}
}
