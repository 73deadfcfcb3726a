package constraints_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/scenes"
)

// Every measure of a scene in testdata/parts is an error against the reference that the scene names.
// Each scene is run as written, with the pairs on its lines marked "# swap" swapped and its
// parameter sign reversed, and turned and moved in space.
func TestPartsMatchTheirReferences(t *testing.T) {
	files, err := filepath.Glob("testdata/parts/*.toml")
	if err != nil || len(files) == 0 {
		t.Fatalf("no scenes: %v", err)
	}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		name, text := strings.TrimSuffix(filepath.Base(file), ".toml"), string(content)
		t.Run(name, func(t *testing.T) { expectNoErrors(t, text) })
		t.Run(name+" swapped", func(t *testing.T) { expectNoErrors(t, swapped(text)) })
		t.Run(name+" turned", func(t *testing.T) { expectNoErrors(t, turned(t, file, text)) })
	}
}

var swappable = regexp.MustCompile(`= \[(.+), (.+)\] # swap`)

func swapped(text string) string {
	return strings.Replace(swappable.ReplaceAllString(text, "= [$2, $1]"), "sign = 1", "sign = -1", 1)
}

// turned returns a scene that includes the file at an awkward place and angle.
func turned(t *testing.T, file, text string) string {
	t.Helper()
	inner := buildScene(t, text)
	rotation := bodies.Turn(r3.Unit(r3.Vec{X: 1, Y: -2, Z: 0.5}), 2)
	g := rotation.Apply(inner.Model.Gravity())
	outer := fmt.Sprintf("gravity = [%.17g, %.17g, %.17g]\n[run]\nduration = %g\n"+
		"[include.inner]\nscene = %q\nat = [0.3, -0.2, 0.5]\naxis = [1, -2, 0.5]\nangle = \"2 rad\"\n[measure]\n",
		g.X, g.Y, g.Z, inner.Duration, filepath.ToSlash(file))
	for _, measure := range inner.Measures {
		outer += fmt.Sprintf("%s = \"inner.%[1]s\"\n", measure.Name)
	}
	return outer
}

func loadScene(text string) (*scenes.Scene, error) {
	source, err := scenes.Parse("scene.toml", []byte(text))
	if err != nil {
		return nil, err
	}
	return source.Build()
}

func buildScene(t *testing.T, text string) *scenes.Scene {
	t.Helper()
	scene, err := loadScene(text)
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

// expectNoErrors runs a scene whose last table is its measures, which must all be 0, as must the energy's error.
func expectNoErrors(t *testing.T, text string) {
	t.Helper()
	scene := buildScene(t, text+`energy_error = "final(energy.error / (1 J + energy.kinetic + energy.heat))"`)
	scene.Tolerance = 1e-10
	result, err := analysis.Run(t.Context(), scene, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, measure := range result.Measures {
		if !(math.Abs(measure.Value) < 1e-7) {
			t.Errorf("%s is off by %g", measure.Name, measure.Value)
		}
	}
}
