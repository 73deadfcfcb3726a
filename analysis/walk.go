package analysis

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
	"github.com/pinion-mbd/pinion/scenes"
)

// Progress is told from time to time how much of a job is done, from 0 to 1. It may be nil.
type Progress func(done float64)

// part returns the Progress of one of count equal parts of the job.
func (p Progress) part(index, count int) Progress {
	if p == nil {
		return nil
	}
	return func(done float64) { p((float64(index) + done) / float64(count)) }
}

func (p Progress) report(done float64) {
	if p != nil {
		p(done)
	}
}

// step is a span of a run that can be read at any instant. At an event, the end of one step is the instant before
// and the start of the next the instant after.
type step struct {
	sim      *engine.Simulation
	at       func(t float64) *engine.State
	from, to float64
	last     bool
}

// observer looks at the steps of a run in turn.
type observer interface {
	observe(ctx context.Context, s step) error
	// finished reports whether later steps are of no interest.
	finished() bool
}

// walk runs a scene until its end, or until its observers have finished. If the scene cannot be assembled it
// returns no simulation.
func walk(ctx context.Context, scene *scenes.Scene, progress Progress, observers ...observer) (*engine.Simulation, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	options := scene.Options()
	options.Done = ctx.Done()
	sim, err := scene.Model.Start(options)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), scene.Locate(err))
	}
	s := step{sim: sim, at: sim.At}
	for observers = slices.Clone(observers); len(observers) > 0 && sim.Step(); {
		s.from, s.to = sim.Span()
		s.last = s.to >= scene.Duration
		for _, o := range observers {
			if err := o.observe(ctx, s); err != nil {
				return sim, err
			}
		}
		if err := ctx.Err(); err != nil {
			return sim, err
		}
		observers = slices.DeleteFunc(observers, observer.finished)
		progress.report(s.to / scene.Duration)
	}
	if err := sim.Err(); err != nil {
		return sim, scene.Locate(err)
	}
	return sim, nil
}

type signal = sampling.Signal[*engine.State]

// window feeds probes the part of a run between two times.
type window struct {
	from, to float64
	sampling.Sampler[*engine.State]
	suspect []*suspect
	// reached is the time sampled up to, and passed tells that it is the end.
	reached float64
	passed  bool
}

func (w *window) finished() bool { return w.passed || w.Done() }

// noteStop tells the suspects if a run has ended because its mechanism could not go on.
func (w *window) noteStop(sim *engine.Simulation) {
	if sim.Err() != nil {
		for _, suspect := range w.suspect {
			suspect.stoppedAt = w.reached
		}
	}
}

func (w *window) observe(ctx context.Context, s step) error {
	from, to := max(s.from, w.from), min(s.to, w.to)
	// A window that ends on an event, to within round-off, does not see what comes after it.
	blur := timeBlur * math.Abs(to)
	if s.to > s.from && to-from > min(blur, (s.to-s.from)/2, (w.to-w.from)/4) {
		w.Sample(ctx, from, to, s.at)
		excused := engine.Doubt(0)
		if from > s.from {
			excused = engine.Struck
		}
		for _, suspect := range w.suspect {
			suspect.note(s.sim, excused)
		}
	}
	w.reached = to
	w.passed = (s.to >= w.to || s.last) && ctx.Err() == nil
	return ctx.Err()
}

// timeBlur is the relative difference within which two times, worked out in different ways, are the same.
const timeBlur = 1e-14

// instants visits a run at given times, which must not decrease. At an event it sees the instant after.
type instants struct {
	count int
	time  func(i int) float64
	visit func(i int, s *engine.State) error
	// suspect, if not nil, collects the doubts of the steps visited.
	suspect *suspect
	next    int
}

// evenly returns count instants from one time up to, but not including, another.
func evenly(from, to float64, count int, visit func(i int, s *engine.State)) *instants {
	return &instants{
		count: count,
		time:  func(i int) float64 { return from + (to-from)*float64(i)/float64(count) },
		visit: func(i int, s *engine.State) error { visit(i, s); return nil },
	}
}

func (n *instants) finished() bool { return n.next >= n.count }

func (n *instants) observe(ctx context.Context, s step) error {
	for ; !n.finished(); n.next++ {
		t := n.time(n.next)
		if t >= s.to*(1-timeBlur) && !s.last {
			break
		}
		if err := errors.Join(ctx.Err(), n.visit(n.next, s.at(max(s.from, min(t, s.to))))); err != nil {
			return err
		}
		if n.suspect != nil {
			n.suspect.note(s.sim, engine.Struck|engine.NearSingular)
		}
	}
	return nil
}
