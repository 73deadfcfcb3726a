package scenes

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

// handBuiltSlider falls along its guide at 10 m/s².
func handBuiltSlider(t *testing.T) *Scene {
	t.Helper()
	b := engine.NewBuilder()
	b.SetGravity(r3.Vec{X: 10})
	slider := b.AddBody(engine.BodyDef{Name: "slider", Mass: bodies.Mass{Mass: 2}})
	b.Add(constraints.Prismatic{Name: "guides[2].rail", Second: engine.Anchor{Body: slider}})
	model, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return &Scene{Model: model, Duration: 1}
}

func TestAHandBuiltSceneCompilesExpressions(t *testing.T) {
	scene := handBuiltSlider(t)
	channel, err := scene.Channel("system.mass * guides[1 + 1].rail.velocity / t")
	if err != nil {
		t.Fatal(err)
	}
	sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration})
	if err != nil {
		t.Fatal(err)
	}
	for sim.Step() {
		continue
	}
	if got := channel.Read(sim.At(1)); math.Abs(got-20) > 1e-9 || channel.Unit != "N" {
		t.Errorf("the weight is %g %s, want 20 N", got, channel.Unit)
	}
	if got, err := (&Scene{}).Quantity("2 * 250 ms", "s"); got != 0.5 || err != nil {
		t.Errorf("the quantity is %g, %v; want 0.5", got, err)
	}
}

func TestAHandBuiltSceneRefusesWhatItLacks(t *testing.T) {
	scene, empty := handBuiltSlider(t), &Scene{}
	reach, err := scene.AddMeasure("reach", "max(slider.x)")
	if err != nil {
		t.Fatal(err)
	}
	scene.Measures = []Measure{reach, {Name: "opaque"}}
	measuring := func(s *Scene, text string) error {
		_, err := s.AddMeasure("m", text)
		return err
	}
	plotting := func(s *Scene, text string) error {
		_, err := s.Channel(text)
		return err
	}
	_, noParam := scene.Param("mass")
	_, noValue := scene.ParamValue("mass", "2 kg")
	_, notConstant := scene.Quantity("slider.x", "m")
	for _, c := range []struct {
		err   error
		words string
	}{
		{noParam, "built in Go has none"},
		{noValue, "built in Go has none"},
		{notConstant, "must be constant"},
		{plotting(empty, "slider.x"), "has no model"},
		{measuring(empty, "max(slider.x)"), "has no model"},
		{plotting(scene, "slidr.vx"), `did you mean "slider.vx"?`},
		{plotting(scene, "guides[2].rail.speed"), `did you mean "guides[2].rail.velocity"?`},
		{plotting(scene, "slider"), "such as slider.x"},
		{plotting(scene, "2 * reach"), "known only after the run"},
		{plotting(scene, "lift(slider.x)"), `there is no function "lift"`},
		{plotting(scene, "sum(guides, rail.velocity)"), "no repeat"},
		{measuring(scene, "slider.x"), "changes during the run"},
		{measuring(scene, "2 * opaque"), "make it with AddMeasure"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.words) {
			t.Errorf("got %v, want an error that says %q", c.err, c.words)
		}
	}
}

// Validate takes a scene with a text on trust, so this is what holds Pinion's own parts to their descriptions.
func TestBuiltinScenesAreSoundWithoutTheirText(t *testing.T) {
	for _, builtin := range Builtins() {
		source, err := Open(builtin.Name)
		if err != nil {
			t.Fatal(err)
		}
		scene, err := source.Build()
		if err != nil {
			t.Fatal(err)
		}
		scene.loader = nil
		if err := scene.Validate(); err != nil {
			t.Error(err)
		}
	}
}
