package engine_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

const gravity = 9.81

func xy(x, y float64) r3.Vec { return r3.Vec{X: x, Y: y} }

func at(body engine.Body, x, y float64) engine.Anchor {
	return engine.Anchor{Body: body, Point: xy(x, y)}
}

func falling() *engine.Builder {
	b := engine.NewBuilder()
	b.SetGravity(xy(0, -gravity))
	return b
}

// rod is a uniform rod from its origin along x, with its far end named "tip".
func rod(name string, length, mass float64, near ...r3.Vec) engine.BodyDef {
	def := engine.BodyDef{Name: name, Points: []engine.Point{{Name: "tip", At: xy(length, 0)}},
		Mass: bodies.Mass{Mass: mass, Centre: xy(length/2, 0), Inertia: bodies.FlatInertia(mass * length * length / 12)}}
	for _, target := range near {
		def.Near = append(def.Near, engine.Hint{Point: xy(length, 0), Target: target})
	}
	return def
}

func wheel(name string, mass, inertia float64) engine.BodyDef {
	return engine.BodyDef{Name: name, Mass: bodies.Mass{Mass: mass, Inertia: bodies.FlatInertia(inertia)}}
}

func pin(name string, first, second engine.Anchor) constraints.Revolute {
	return constraints.Revolute{Name: name, First: first, Second: second}
}

func started(joint constraints.Revolute, position, velocity float64) constraints.Revolute {
	joint.Start = engine.Start{Position: &position, Velocity: &velocity}
	return joint
}

// fourBar has its crank at the origin and its rocker's pivot on the x axis.
type fourBar struct {
	crank, coupler, rocker, frame float64
	density                       [3]float64 // mass per length of the crank, coupler and rocker
	start                         engine.Start
	near                          r3.Vec // the rocker's tip
}

func crankRocker() fourBar {
	return fourBar{1, 4, 2.5, 4, [3]float64{1, 1, 1}, engine.Start{Position: new(math.Pi / 2), Velocity: new(5.0)}, xy(3.7, 2.5)}
}

func (f fourBar) build() *engine.Builder {
	b := falling()
	crank := b.AddBody(rod("crank", f.crank, f.crank*f.density[0]))
	coupler := b.AddBody(rod("coupler", f.coupler, f.coupler*f.density[1]))
	rocker := b.AddBody(rod("rocker", f.rocker, f.rocker*f.density[2], f.near))
	main := pin("main", at(engine.Ground, 0, 0), at(crank, 0, 0))
	main.Start = f.start
	b.Add(main, pin("crank_pin", at(crank, f.crank, 0), at(coupler, 0, 0)),
		pin("wrist", at(coupler, f.coupler, 0), at(rocker, f.rocker, 0)), pin("pivot", at(engine.Ground, f.frame, 0), at(rocker, 0, 0)))
	return b
}

func (f fourBar) driven(speed float64) *engine.Builder {
	f.start.Velocity = nil
	b := f.build()
	b.Add(constraints.Drive{Name: "motor", Joint: "main", Velocity: constraints.Steady(speed)})
	return b
}

// windows is a row of parallelograms that share their cranks.
func windows(count int) *engine.Builder {
	b := falling()
	var before engine.Body
	for i := range count + 1 {
		crank := b.AddBody(rod(fmt.Sprint("crank", i), 1, 1, xy(float64(i), 1)))
		foot := pin(fmt.Sprint("foot", i), at(engine.Ground, float64(i), 0), at(crank, 0, 0))
		if i == 0 {
			b.Add(started(foot, math.Pi/2, -1))
		} else {
			top := b.AddBody(rod(fmt.Sprint("top", i), 1, 1))
			b.Add(foot, pin(fmt.Sprint("left", i), at(before, 1, 0), at(top, 0, 0)), pin(fmt.Sprint("right", i), at(top, 1, 0), at(crank, 1, 0)))
		}
		before = crank
	}
	return b
}

func chain(count int) *engine.Builder {
	b, end := falling(), at(engine.Ground, 0, 0)
	for i := range count {
		link := b.AddBody(rod(fmt.Sprint("rod", i), 0.1, 0.1))
		b.Add(pin(fmt.Sprint("pin", i), end, at(link, 0, 0)))
		end = at(link, 0.1, 0)
	}
	return b
}

// run is a simulation under test, with all its events so far.
type run struct {
	*engine.Simulation
	tb     testing.TB
	model  *engine.Model
	events []engine.Event
}

func build(tb testing.TB, b *engine.Builder) *engine.Model {
	tb.Helper()
	model, err := b.Build()
	if err != nil {
		tb.Fatal(err)
	}
	return model
}

func start(tb testing.TB, b *engine.Builder, duration, tolerance float64) *run {
	tb.Helper()
	model := build(tb, b)
	sim, err := model.Start(engine.Options{Duration: duration, Tolerance: tolerance})
	if err != nil {
		tb.Fatal(err)
	}
	return &run{Simulation: sim, tb: tb, model: model}
}

func (r *run) step() bool {
	stepped := r.Step()
	if stepped {
		r.events = append(r.events, r.Events()...)
	}
	return stepped
}

// to steps until the span holds a time, and returns the state there.
func (r *run) to(time float64) *engine.State {
	r.tb.Helper()
	for _, end := r.Span(); end < time; _, end = r.Span() {
		if !r.step() {
			r.tb.Fatalf("the run ended at %g s, before %g s: %v", end, time, r.Err())
		}
	}
	return r.At(time)
}

func read(tb testing.TB, s *engine.State, name string) float64 {
	tb.Helper()
	channel, found := s.Model().Channel(name)
	if !found {
		tb.Fatalf("no channel %s", name)
	}
	return channel.Read(s)
}

func (r *run) expect(time float64, channel string, want, tolerance float64) {
	r.tb.Helper()
	if got := read(r.tb, r.to(time), channel); !(math.Abs(got-want) <= tolerance) {
		r.tb.Errorf("%s at %g s is %.12g, want %.12g within %g", channel, time, got, want, tolerance)
	}
}

// times returns when a part has had an event of one kind.
func (r *run) times(part string, kind engine.EventKind) []float64 {
	var times []float64
	for _, event := range r.events {
		if event.Part == part && event.Kind == kind {
			times = append(times, event.Time)
		}
	}
	return times
}

func (r *run) expectEvent(part string, kind engine.EventKind, want, tolerance float64) {
	r.tb.Helper()
	if times := r.times(part, kind); len(times) == 0 || math.Abs(times[0]-want) > tolerance {
		r.tb.Errorf("%s has %s at %v, want the first at %.12g; all events: %v", part, kind, times, want, r.events)
	}
}

// failure runs to the end, and returns the error that must stop the run and must hold the given words.
func (r *run) failure(words ...string) *engine.Error {
	r.tb.Helper()
	for r.step() {
		continue
	}
	return expectError(r.tb, r.Err(), engine.Stopped, words...)
}

func expectError(tb testing.TB, err error, kind engine.ErrorKind, words ...string) *engine.Error {
	tb.Helper()
	var fault *engine.Error
	if !errors.As(err, &fault) || fault.Kind != kind {
		tb.Fatalf("got %v, want an error of kind %d", err, kind)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			tb.Errorf("%q does not say %q", err, word)
		}
	}
	return fault
}

func startError(tb testing.TB, b *engine.Builder) error {
	tb.Helper()
	_, err := build(tb, b).Start(engine.Options{Duration: 1})
	return err
}

func near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s is %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}
