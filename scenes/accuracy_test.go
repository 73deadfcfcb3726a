package scenes

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/pinion-mbd/pinion/bodies"
)

// rows prints a row for each of n+1 even steps from 0 to 1.
func rows(n int, format string, at func(u float64) (x, y float64)) string {
	var text strings.Builder
	for i := range n + 1 {
		x, y := at(float64(i) / float64(n))
		fmt.Fprintf(&text, format, x, y)
	}
	return text.String()
}

// An ellipse with these half-axes has the curvature ab / (a² sin² + b² cos²)^1.5.
const ellipseA, ellipseB = 0.05, 0.04

func ellipse(turns float64) func(float64) (x, y float64) {
	return func(u float64) (x, y float64) {
		sin, cos := math.Sincos(2 * math.Pi * turns * u)
		return ellipseA * cos, ellipseB * sin
	}
}

// curvatureError returns the worst relative error of a profile against the ellipse.
func curvatureError(profile bodies.Profile) (worst float64) {
	for _, piece := range profile.Curve() {
		at, first, second := piece.At(0)
		want := ellipseA * ellipseB / math.Pow(math.Hypot(at.Y*ellipseA/ellipseB, at.X*ellipseB/ellipseA), 3)
		worst = max(worst, math.Abs(math.Abs(r2.Cross(first, second))/math.Pow(r2.Norm(first), 3)/want-1))
	}
	return worst
}

func TestAccuracyOfOutlines(t *testing.T) {
	points := func(turns float64) string { return "points = [" + rows(360, "[%.6f, %.6f], ", ellipse(turns)) + "]" }
	drawing := func(turns float64) string {
		return "0\nSECTION\n2\nENTITIES\n0\nLWPOLYLINE\n8\n0\n" + rows(360, "10\n%.6f\n20\n%.6f\n", ellipse(turns)) + "0\nENDSEC\n0\nEOF\n"
	}
	const plate, profile = `type = "plate", thickness = 0.01, `, `type = "profile", `
	for name, c := range map[string]struct {
		shape string
		// An open curve has points on only one side of its ends.
		tolerance float64
	}{
		"plate":              {plate + points(1) + "%s", 0.005},
		"hole":               {plate + "points = [[-1, -1], [1, -1], [0, 1]], holes = [{ " + points(1) + "%s }]", 0.005},
		"closed profile":     {profile + "closed = true, reverse = true, " + points(1) + "%s", 0.005},
		"open profile":       {profile + points(0.6) + "%s", 0.05},
		"drawn plate":        {plate + `file = "whole.dxf", unit = "m"%s`, 0.005},
		"drawn profile":      {profile + `file = "whole.dxf", unit = "m"%s`, 0.005},
		"drawn open profile": {profile + `file = "part.dxf", unit = "m"%s`, 0.05},
	} {
		t.Run(name, func(t *testing.T) {
			errorWith := func(keys string, warning ...string) float64 {
				scene := buildFiles(t, "s.toml", "[body.b]\nmass = 1\nshapes.s = { "+fmt.Sprintf(c.shape, ", smooth = true"+keys)+" }",
					"whole.dxf", drawing(1), "part.dxf", drawing(0.6))
				wantWarning(t, scene, warning...)
				shape := bodyNamed(t, scene, "b").Shapes[0].Shape
				if plate, isPlate := shape.(bodies.Plate); isPlate {
					loops := append([]bodies.Profile{plate.Edge()}, plate.Holes...)
					shape = loops[len(loops)-1]
				}
				return curvatureError(shape.(bodies.Profile))
			}
			raw := errorWith("", "s.toml:3: ", `add accuracy = "0.001 mm"`)
			if vouched := errorWith(", accuracy = 0"); raw < 0.2 || vouched != raw {
				t.Errorf("the curvature is off by %g as given, and by %g when taken as exact", raw, vouched)
			}
			errorWith(`, accuracy = "0.1 um"`, "s.toml:3: ", `raise accuracy to "0.001 mm"`)
			if got := errorWith(`, accuracy = "1 um"`); got > c.tolerance {
				t.Errorf("the curvature is off by %g", got)
			}
		})
	}
}

// accelerationError drives a slide by a table of t, and returns its worst error over a time.
func accelerationError(t *testing.T, scene *Scene, duration float64, want func(float64) float64) (worst float64) {
	t.Helper()
	for i := range 41 {
		time := duration * float64(i) / 40
		worst = max(worst, math.Abs(runTo(t, scene, time).read("slide.acceleration")-want(time)))
	}
	return worst
}

func TestAccuracyOfTables(t *testing.T) {
	const driven = slider + "[drive.d]\njoint = \"slide\"\nposition = \"lift(t)\"\n[table.lift]\nmethod = \"spline\"\n"
	wave := func(u float64) (x, y float64) { return u, 10 * math.Cos(2*math.Pi*u) }
	fall := func(u float64) (x, y float64) { return 1 - u, 20 * (1 - u) * (1 - u) }
	waveAcceleration := func(t float64) float64 { return -0.04 * math.Pi * math.Pi * math.Cos(2*math.Pi*t) }
	for name, c := range map[string]struct {
		source, accuracy string
		duration         float64
		want             func(float64) float64
	}{
		"periodic":  {"points = [" + rows(400, "[%g, %.2f], ", wave) + "]\nunits = [\"s\", \"mm\"]\noutside = \"wrap\"", "0.01", 1.13, waveAcceleration},
		"from CSV":  {"file = \"wave.csv\"\noutside = \"wrap\"", `"10 um"`, 1.13, waveAcceleration},
		"with ends": {"points = [" + rows(400, `["%g s", "%.2f mm"], `, fall) + "]", `"0.01 mm"`, 0.9999, func(float64) float64 { return 0.04 }},
	} {
		t.Run(name, func(t *testing.T) {
			with := func(keys string) *Scene {
				return buildFiles(t, "s.toml", driven+c.source+keys, "wave.csv", "t [s],lift [mm]\n"+rows(400, "%g,%.2f\n", wave))
			}
			wantWarning(t, with(""), "s.toml:10: ", `add accuracy = "0.01 mm"`)
			faired := with("\naccuracy = " + c.accuracy)
			wantWarning(t, faired)
			if got := accelerationError(t, faired, c.duration, c.want) / math.Abs(c.want(0)); got > 0.005 {
				t.Errorf("the acceleration is off by %g", got)
			}
		})
	}
}

func TestCornerThatKeepsRoundingIsPointedOut(t *testing.T) {
	bounce := rows(400, "[%g, %.2f], ", func(u float64) (x, y float64) { return u, 20 * math.Abs(math.Cos(3*u)) })
	wantWarning(t, build(t, slider+"[table.f]\nmethod = \"spline\"\naccuracy = 0.01\npoints = ["+bounce+"]"), "test.toml:7: ", "corner")
}

func TestMistakenAccuracy(t *testing.T) {
	const (
		shape = "[body.b]\nmass = 1\nshapes.s = { type = \"plate\", thickness = 1, points = [[0, 0], [0.1, 0], [0, 0.1]], %s }"
		table = "[table.f]\npoints = [[0, \"0 mm\"], [1, \"2 mm\"], [2, \"9 mm\"]]\naccuracy = %s\nmethod = %q"
	)
	for scene, says := range map[string]string{
		fmt.Sprintf(shape, "accuracy = 1e-6"):                                    "only with smooth = true",
		fmt.Sprintf(shape, "smooth = true, accuracy = -1e-6"):                    "give 0 or more",
		fmt.Sprintf(shape, "smooth = true, accuracy = 0.05"):                     "check its unit",
		fmt.Sprintf(shape, `smooth = true, accuracy = "1 g"`):                    "a length",
		fmt.Sprintf(shape, "holes = [{ radius = 1e-3, accuracy = 1 }]"):          "only with points",
		fmt.Sprintf(table, `"1 um"`, "linear"):                                   `only to method = "spline"`,
		fmt.Sprintf(table, `"-1 um"`, "spline"):                                  "give 0 or more",
		fmt.Sprintf(table, `"1 m"`, "spline"):                                    "check its unit",
		fmt.Sprintf(table, `"1 N"`, "spline"):                                    "a length",
		fmt.Sprintf(table, "1e-4", "spline"):                                     "has no unit",
		strings.ReplaceAll(fmt.Sprintf(table, `"1 mm"`, "spline"), "mm", "degC"): "write it in K",
	} {
		_, err := try(scene)
		wantOneError(t, err, "test.toml:3: ", "accuracy", says)
	}
}
