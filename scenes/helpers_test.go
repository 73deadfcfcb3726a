package scenes

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// slider is a 1 kg block on a slide along x, and wheel one of 1 kg m² on a pin. Each takes four lines.
const (
	slider = "[body.block]\nmass = 1\n[prismatic.slide]\nbetween = [\"ground\", \"block\"]\n"
	wheel  = "[body.wheel]\ninertia = 1\n[revolute.axle]\nbetween = [\"ground\", \"wheel\"]\n"
)

func try(text string, settings ...Setting) (*Scene, error) {
	source, err := Parse("test.toml", []byte(text))
	if err != nil {
		return nil, err
	}
	return source.Build(settings...)
}

func build(t testing.TB, text string, settings ...Setting) *Scene {
	t.Helper()
	scene, err := try(text, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

// tryFiles writes pairs of name and content into a folder, and builds the first.
func tryFiles(t *testing.T, files ...string) (*Scene, error) {
	t.Helper()
	folder := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(folder, files[i])
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	source, err := Open(filepath.Join(folder, files[0]))
	if err != nil {
		return nil, err
	}
	return source.Build()
}

func buildFiles(t *testing.T, files ...string) *Scene {
	t.Helper()
	scene, err := tryFiles(t, files...)
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

// An outcome is a scene at one time of its run.
type outcome struct {
	t     *testing.T
	scene *Scene
	state *engine.State
	steps int
}

func runTo(t *testing.T, scene *Scene, time float64) outcome {
	t.Helper()
	sim, err := scene.Model.Start(engine.Options{Duration: time + 1e-3, Tolerance: 1e-11})
	if err != nil {
		t.Fatal(err)
	}
	for steps := 1; sim.Step(); steps++ {
		if _, to := sim.Span(); to >= time {
			return outcome{t, scene, sim.At(time), steps}
		}
	}
	t.Fatalf("the run stopped early: %v", sim.Err())
	return outcome{}
}

func (o outcome) read(text string) float64 {
	o.t.Helper()
	channel, err := o.scene.Channel(text)
	if err != nil {
		o.t.Fatal(err)
	}
	return channel.Read(o.state)
}

// want compares an expression of channels with its exact value.
func (o outcome) want(text string, want float64) {
	o.t.Helper()
	if got := o.read(text); !(math.Abs(got-want) <= 1e-8*max(1, math.Abs(want))) {
		o.t.Errorf("%s = %.12g, want %.12g", text, got, want)
	}
}

func bodyNamed(t *testing.T, scene *Scene, name string) engine.BodyDef {
	t.Helper()
	for _, body := range scene.Model.Bodies() {
		if body.Name == name {
			return body
		}
	}
	t.Fatalf("no body %s", name)
	return engine.BodyDef{}
}

func wantVector(t *testing.T, what string, got, want r3.Vec) {
	t.Helper()
	if !(r3.Norm(r3.Sub(got, want)) <= 1e-12*max(1, r3.Norm(want))) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// wantOneError holds an error to one line that has each of the given parts.
func wantOneError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("no error, want %q", parts)
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %.600s\nwant one line with %q", err, parts)
			return
		}
	}
}
