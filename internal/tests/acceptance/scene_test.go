package acceptance

import (
	"math"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

const (
	degree = math.Pi / 180
	rpm    = math.Pi / 30
)

// build returns a built-in scene with settings written as "name=value".
func build(t testing.TB, name string, settings ...string) *scenes.Scene {
	t.Helper()
	source, err := scenes.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	var parsed []scenes.Setting
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		parsed = append(parsed, scenes.Setting{Name: key, Value: value})
	}
	scene, err := source.Build(parsed...)
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

type outcome struct {
	*analysis.Result
	t testing.TB
}

// run runs a scene to its end, where all its own checks must hold.
func run(t testing.TB, scene *scenes.Scene) outcome {
	t.Helper()
	result, err := analysis.Run(t.Context(), scene, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, check := range result.Checks {
		if !check.Holds {
			t.Errorf("the check %s fails: %s", check.Name, check.Text)
		}
	}
	return outcome{result, t}
}

func (o outcome) measure(name string) float64 {
	o.t.Helper()
	for _, measure := range o.Measures {
		if measure.Name == name {
			return measure.Value
		}
	}
	o.t.Fatalf("there is no measure %s", name)
	return 0
}

func (o outcome) expect(name string, want, tolerance float64) {
	o.t.Helper()
	if got := o.measure(name); !(math.Abs(got-want) <= tolerance) {
		o.t.Errorf("%s = %.9g, want %.9g ± %.2g", name, got, want, tolerance)
	}
}

func (o outcome) expectWithin(name string, want, percent float64) {
	o.t.Helper()
	o.expect(name, want, want*percent/100)
}

// stepper steps a scene by hand, to look at it on the way.
type stepper struct {
	*engine.Simulation
	t     testing.TB
	model *engine.Model
}

func start(t testing.TB, scene *scenes.Scene) stepper {
	t.Helper()
	sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration, Tolerance: scene.Tolerance})
	if err != nil {
		t.Fatal(err)
	}
	return stepper{sim, t, scene.Model}
}

// read returns a channel at a time, which must not be before the last one read.
func (s stepper) read(name string, time float64) float64 {
	s.t.Helper()
	channel, found := s.model.Channel(name)
	if !found {
		s.t.Fatalf("there is no channel %s", name)
	}
	return channel.Read(s.reach(time))
}

func (s stepper) reach(time float64) *engine.State {
	s.t.Helper()
	for _, to := s.Span(); to < time; _, to = s.Span() {
		if !s.Step() {
			s.t.Fatalf("the run ends at %g s: %v", to, s.Err())
		}
	}
	return s.At(time)
}

// benchmarkRun times whole runs with their measures, as the run command reports them.
func benchmarkRun(b *testing.B, name string, settings ...string) {
	scene := build(b, name, settings...)
	b.ReportAllocs()
	var steps int
	for b.Loop() {
		steps = run(b, scene).Stats.Steps
	}
	b.ReportMetric(float64(steps), "steps")
	b.ReportMetric(scene.Duration*float64(b.N)/b.Elapsed().Seconds(), "x-real-time")
}
