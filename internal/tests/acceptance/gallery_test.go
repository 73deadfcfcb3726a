package acceptance

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/scenes"
)

// gallery names the built-in scenes that show a classic mechanism, and whose checks come from its theory.
var gallery = []string{
	"four-bar", "slider-crank", "whitworth", "scotch-yoke", "geneva", "jansen", "planetary",
	"cam", "shoe-clutch", "governor", "rotor", "cardan-shaft", "bricard", "clearance", "washer",
}

func TestEveryBuiltinSceneHoldsItsChecks(t *testing.T) {
	for _, builtin := range scenes.Builtins() {
		t.Run(builtin.Name, func(t *testing.T) {
			if builtin.Name == "whirl" {
				t.Skip("it takes seconds, and its own test holds it to its checks")
			}
			if builtin.Name == "inline-four" && testing.Short() {
				t.Skip("its steady cycle takes seconds")
			}
			o := run(t, build(t, builtin.Name))
			if slices.Contains(gallery, builtin.Name) && len(o.Checks) == 0 {
				t.Error("it has no check")
			}
		})
	}
}

// The checks are formulas in the parameters, so they hold wherever a slider is put.
func TestGalleryHoldsAtTheEndsOfItsSliders(t *testing.T) {
	for _, name := range gallery {
		for _, param := range build(t, name).Params {
			if param.Low == param.High {
				continue
			}
			for _, end := range []float64{param.Low, param.High} {
				setting := param.Setting(end)
				t.Run(name+"/"+param.Name+"="+param.Format(end), func(t *testing.T) {
					t.Parallel()
					run(t, build(t, name, setting.Name+"="+setting.Value))
				})
			}
		}
	}
}

func TestGalleryHoldsWithOtherCounts(t *testing.T) {
	for _, c := range [][]string{
		{"geneva", "slots=3"}, {"geneva", "slots=6"}, {"geneva", "slots=8"},
		{"planetary", "planet_count=4", "sun_teeth=30"}, {"planetary", "planet_count=1"},
		{"planetary", "planet_count=5", "sun_teeth=32", "proud=2 um"},
	} {
		t.Run(strings.Join(c, "/"), func(t *testing.T) { run(t, build(t, c[0], c[1:]...)) })
	}
}

// Every turn of the crank must find the next slot, whatever the last one left of the play.
func TestGenevaKeepsStepping(t *testing.T) {
	scene := build(t, "geneva")
	scene.Duration = 5
	if got := start(t, scene).read("output.position", 5); math.Abs(got+450*degree) > 0.02*degree {
		t.Errorf("five turns take the wheel to %g deg, want -450", got/degree)
	}
}

func TestGalleryPageListsEveryBuiltinScene(t *testing.T) {
	page := readPage(t, "gallery.md")
	for _, builtin := range scenes.Builtins() {
		if !strings.Contains(page, "`"+builtin.Name+"`") {
			t.Errorf("docs/gallery.md leaves out %s", builtin.Name)
		}
	}
}
