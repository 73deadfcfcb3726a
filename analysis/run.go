package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

// The limits on a run's output.
const (
	// MaxSamples is the most samples that a run gives.
	MaxSamples = 100_000_000
	// MaxEvents is the most events that a Result lists. Later ones are only counted.
	MaxEvents = 10_000
)

// defaultSamples is the number of output intervals in a run whose scene gives none.
const defaultSamples = 1000

// Options says what Run does besides the measures and checks.
type Options struct {
	// Peaks asks for the peak load on every bearing.
	Peaks bool
	// Sample, if not nil, gets the values of Channels at each output time, in a slice that it must not keep.
	// An error from it ends the run.
	Sample   func(t float64, values []float64) error
	Channels []engine.Channel
	Progress Progress
}

// Result is what a run found.
type Result struct {
	// Measures and Checks are in the order of the scene's.
	Measures []Measured
	Checks   []Verdict
	Peaks    []PeakLoad
	// Events holds the first MaxEvents of EventCount events.
	Events     []engine.Event
	EventCount int
	Warnings   []string
	Stats      engine.Stats
	// Reached is the time that the run got to, and Whole tells that it gave all its results.
	Reached float64
	Whole   bool
	// Elapsed is the time taken by assembling, stepping and measuring.
	Elapsed time.Duration
}

// Measured is the value of a measure.
type Measured struct {
	Name, Unit string
	Value      float64
	// Text is the value as a reader wants it, such as "300 rpm".
	Text string
	// Known is false, and Value NaN, where the run stopped before the value was settled.
	Known bool
}

// Verdict is the outcome of a check.
type Verdict struct {
	Name, Condition string
	// Known is false, and so is Holds, where the run stopped before the check was settled.
	Holds, Known bool
	// Margin is not negative where the check holds, and Text gives the values compared.
	Margin float64
	Text   string
}

// Failed returns the names of the checks that are known not to hold.
func (r *Result) Failed() []string {
	var names []string
	for _, check := range r.Checks {
		if check.Known && !check.Holds {
			names = append(names, check.Name)
		}
	}
	return names
}

// Run runs a scene, more than once where one measure needs the result of another. If the run starts but cannot
// finish, Run returns the results so far with the error.
func Run(ctx context.Context, scene *scenes.Scene, options Options) (*Result, error) {
	if err := scene.Validate(); err != nil {
		return nil, err
	}
	began := time.Now()
	result := &Result{}
	reducer := newReducer(scene)
	whole := &window{to: scene.Duration}
	observers := append(reducer.begin(0, whole), &journal{result})
	if options.Sample != nil {
		samples, err := outputSamples(scene, options)
		if err != nil {
			return nil, err
		}
		observers = append(observers, samples)
	}
	var peaks peakWatch
	if options.Peaks {
		peaks.begin(scene.Model, whole)
	}
	sim, err := walk(ctx, scene, options.Progress.part(0, reducer.passes), observers...)
	if sim == nil {
		return nil, err
	}
	whole.noteStop(sim)
	reducer.end()
	for pass := 1; pass < reducer.passes && err == nil; pass++ {
		_, err = walk(ctx, scene, options.Progress.part(pass, reducer.passes), reducer.begin(pass, &window{to: scene.Duration})...)
		reducer.end()
	}
	err = cmp.Or(err, reducer.modes.err)
	result.Measures, result.Checks, result.Peaks = reducer.measures(), reducer.checks(), peaks.loads()
	result.Warnings = slices.Concat(scene.Warnings, sim.Warnings(), reducer.warnings())
	if result.EventCount > MaxEvents {
		result.Warnings = append(result.Warnings, fmt.Sprintf("only the first %d of %d events are listed", MaxEvents, result.EventCount))
	}
	result.Stats, result.Whole, result.Elapsed = sim.Stats(), err == nil, time.Since(began)
	return result, err
}

// journal notes a run's events and how far it got.
type journal struct{ result *Result }

func (*journal) finished() bool { return false }

func (j *journal) observe(_ context.Context, s step) error {
	events := s.sim.Events()
	j.result.Events = append(j.result.Events, events[:min(len(events), MaxEvents-len(j.result.Events))]...)
	j.result.EventCount += len(events)
	j.result.Reached = s.to
	return nil
}

// outputSamples visits every multiple of the output interval, and the end of the run.
func outputSamples(scene *scenes.Scene, options Options) (*instants, error) {
	if i := slices.IndexFunc(options.Channels, func(c engine.Channel) bool { return c.Read == nil }); i >= 0 {
		return nil, fmt.Errorf("%s: Options.Channels[%d] has no Read; take each from Scene.Channel", nameOf(scene), i)
	}
	interval := scene.Sample
	if interval <= 0 {
		interval = scene.Duration / defaultSamples
	}
	intervals := math.Ceil(scene.Duration / interval * (1 - 1e-12))
	if intervals > MaxSamples {
		return nil, fmt.Errorf("%s: a sample every %s for %s is more than the limit of %d; sample less often, or shorten the run",
			nameOf(scene), seconds(interval), seconds(scene.Duration), MaxSamples)
	}
	// Dividing by the rate gives 0.3 where multiplying by the interval gives 0.30000000000000004.
	rate := 1 / interval
	if whole := math.Round(rate); math.Abs(rate-whole) < 1e-13*rate {
		rate = whole
	}
	samples := &instants{count: int(intervals) + 1}
	samples.time = func(i int) float64 {
		if i == samples.count-1 {
			return scene.Duration
		}
		return float64(i) / rate
	}
	values := make([]float64, len(options.Channels))
	samples.visit = func(i int, s *engine.State) error {
		for k, channel := range options.Channels {
			values[k] = channel.Read(s)
		}
		return options.Sample(samples.time(i), values)
	}
	return samples, nil
}

// nameOf returns what a message calls a scene.
func nameOf(scene *scenes.Scene) string { return cmp.Or(scene.Name, "the scene") }

func seconds(t float64) string { return units.Format(t, "s") }

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
