package scenes

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// wantWarning holds a scene to one warning that has each of the given parts, or with no parts to none.
func wantWarning(t *testing.T, scene *Scene, parts ...string) {
	t.Helper()
	if len(scene.Warnings) != min(len(parts), 1) {
		t.Errorf("got the warnings %q, want %q, for\n%.400s", scene.Warnings, parts, scene.Text)
		return
	}
	for _, part := range parts {
		if !strings.Contains(scene.Warnings[0], part) {
			t.Errorf("no %q in %s", part, scene.Warnings[0])
		}
	}
}

func TestImpossibleInertia(t *testing.T) {
	const (
		pin    = "[revolute.j]\nbetween = [\"ground\", \"b\"]\n"
		gimbal = "[body.frame]\ninertia = [1, 1, 1]\n[revolute.j]\nbetween = [\"frame\", \"b\"]\n[revolute.k]\nbetween = [\"ground\", \"frame\"]\n"
	)
	for _, c := range []struct{ inertia, joints, says string }{
		{"[0.002, 0.2, 0.002]", pin + "axis = [0, 1, 0]", "0.002, 0.002 and 0.2 kg*m^2"},
		{"[1, 1, 1, 0.9, 0, 0]", pin, "0.1, 1 and 1.9 kg*m^2"},
		{"[1, 1, 2.05]", pin, "principal moments"},
		{"[0, 1, 2]", pin, "principal moments"},
		{"[1, 1, 2.03]", pin, ""},
		{"0.3", pin, ""},
		{"[0, 0, 0]", pin + "[drive.d]\njoint = \"j\"\nvelocity = 0", ""},
		{"[0, 0, 2]", pin, ""},
		{"[1, 1, 0, 1, 0, 0]", pin + "axis = [1, 1, 0]", ""},
		{"[0, 0, 2]", gimbal, ""},
		{"[0, 0, 2]", gimbal + "axis = [1, 0, 0]", "one axis alone"},
		{"[0, 0, 2]", pin + "axis = [0, 1, 1]", "one axis alone"},
		{"[0, 0, 2]", "[spherical.j]\nbetween = [\"ground\", \"b\"]", "one axis alone"},
		{"[0, 0, 2]", "", "one axis alone"},
	} {
		if scene := build(t, "[body.b]\nmass = 1\ninertia = "+c.inertia+"\n"+c.joints); c.says == "" {
			wantWarning(t, scene)
		} else {
			wantWarning(t, scene, "test.toml:3: body.b.inertia: ", c.says)
		}
	}
}

func TestInertiaOnTheLimitMayBeTypedToThreeDigits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		turn := bodies.Turn(r3.Unit(r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}), 7*random.Float64())
		size, share := math.Pow(10, 6*random.Float64()-5), random.Float64()
		typed := func(x, y, z float64) *Scene {
			i := bodies.Mass{Inertia: bodies.Diagonal(x, y, z)}.Scaled(size).Moved(bodies.Pose{Rotation: turn}).Inertia
			return build(t, fmt.Sprintf("[body.b]\nmass = 1\ninertia = [%.2e, %.2e, %.2e, %.2e, %.2e, %.2e]", i[0].X, i[1].Y, i[2].Z, i[0].Y, i[0].Z, i[1].Z))
		}
		wantWarning(t, typed(share, 1-share, 1))
		wantWarning(t, typed(0.9*share, 0.9*(1-share), 1), "no real body")
		rod := typed(0, 1, 1)
		wantWarning(t, rod)
		inertia := bodyNamed(t, rod, "b").Mass.Inertia
		if across := turn.Apply(r3.Vec{Y: 1}); r3.Norm(r3.Sub(inertia.Apply(across), r3.Scale(size, across))) > 0.01*size {
			t.Errorf("a rod of %g kg*m^2 became %v", size, inertia)
		}
	}
}
