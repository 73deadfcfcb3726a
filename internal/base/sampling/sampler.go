// Package sampling finds the peaks, integrals and sign changes of functions of time, to a tolerance, from as few
// samples as each needs. The functions may oscillate many times in an interval, and may have kinks and jumps.
package sampling

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// maxPieces bounds the work on one interval.
const maxPieces = 200_000

// Probe gathers one result from a function's pieces, which it is given in the order of time.
type Probe interface {
	// settled reports whether the curve is fine enough for the result.
	settled(c *curve) bool
	take(c *curve, exact func(t float64) float64)
	status() *Status
}

// Status says what a probe ran into.
type Status struct {
	// Done tells that the probe needs no more samples.
	Done bool
	// Undefined tells that the function was not a finite number at UndefinedAt, so that there is no result.
	Undefined   bool
	UndefinedAt float64
	// Rough tells that the function varied too fast to be followed, so that the result is only an estimate.
	Rough bool

	// bulk is a rough integral of the function's size, over the length of time sampled.
	bulk, length float64
	reached      float64
}

// prominence returns how many times the function's usual size a value is.
func (s *Status) prominence(value float64) float64 {
	return math.Abs(value) / (s.bulk/s.length + 1e-12)
}

func (s *Status) status() *Status { return s }

// Signal is a function of a state S, with the probe that watches it.
type Signal[S any] struct {
	Read  func(S) float64
	Probe Probe
	// Switches are smooth functions that change sign where Read may jump or bend. The signal is cut there, so that
	// not even a narrow pulse is missed. They are followed to SwitchAccuracy.
	Switches       []func(S) float64
	SwitchAccuracy Accuracy
	// Quick lets five samples of an interval do, where nine are safer against narrow spikes.
	Quick bool
}

// Sampler feeds probes whose functions share a costly state, which it works out once for all of them.
type Sampler[S any] struct {
	signals []Signal[S]    // each after its own switches
	curves  []curve        // by signal
	guards  [][]*Crossings // by signal: the probes of its switches
	asked   []Probe

	at       func(t float64) S
	from, to float64
	open     [][]track // by depth: the signals that a piece has yet to settle
	// whole tells that the interval has not been cut, and waiting lists the signals for which it must be.
	whole   bool
	waiting []int
	pieces  int
}

type track struct {
	signal int
	// noise is the round-off found so far, and suspected what the last sliver alone would suggest.
	noise, suspected float64
}

// Add makes the sampler feed one more probe.
func (s *Sampler[S]) Add(signal Signal[S]) {
	var guards []*Crossings
	for _, margin := range signal.Switches {
		guards = append(guards, &Crossings{Accuracy: signal.SwitchAccuracy})
		s.signals, s.guards = append(s.signals, Signal[S]{Read: margin, Probe: guards[len(guards)-1]}), append(s.guards, nil)
	}
	s.signals, s.guards, s.asked = append(s.signals, signal), append(s.guards, guards), append(s.asked, signal.Probe)
}

// Done reports whether no probe needs more samples.
func (s *Sampler[S]) Done() bool {
	return !slices.ContainsFunc(s.asked, func(p Probe) bool { return !p.status().Done })
}

// Sample feeds the probes the interval between two times. If the context ends, it returns early.
func (s *Sampler[S]) Sample(ctx context.Context, from, to float64, at func(t float64) S) {
	if s.open == nil || len(s.curves) != len(s.signals) {
		s.curves, s.open = make([]curve, len(s.signals)), make([][]track, 1)
	}
	s.at, s.from, s.to, s.pieces = at, from, to, 0
	s.open[0], s.waiting, s.whole = s.open[0][:0], s.waiting[:0], true
	for i, signal := range s.signals {
		for _, guard := range s.guards[i] {
			guard.Found, guard.Done = guard.Found[:0], signal.Probe.status().Done
		}
		s.open[0] = append(s.open[0], track{signal: i})
	}
	s.piece(ctx, from, to, 0)
	s.whole = false
	for _, signal := range s.waiting {
		s.sampleBetweenSwitches(ctx, signal)
	}
}

func (s *Sampler[S]) sampleBetweenSwitches(ctx context.Context, signal int) {
	cuts := []Bracket{{s.to, s.to}}
	for _, guard := range s.guards[signal] {
		cuts = append(cuts, guard.Found...)
	}
	slices.SortFunc(cuts, func(a, b Bracket) int { return cmp.Compare(a.Low, b.Low) })
	s.open[0] = append(s.open[0][:0], track{signal: signal})
	from := s.from
	for _, cut := range cuts {
		if cut.Low > from && ctx.Err() == nil {
			s.piece(ctx, from, cut.Low, 0)
		}
		from = max(from, cut.High)
	}
}

// mustWait reports whether a signal's switches have changed sign in the interval, or may yet.
func (s *Sampler[S]) mustWait(signal int) bool {
	return s.whole && slices.ContainsFunc(s.guards[signal], func(x *Crossings) bool { return len(x.Found) > 0 || x.reached != s.to })
}

// piece settles the signals open at a depth, first by raising the degree and then by halving.
func (s *Sampler[S]) piece(ctx context.Context, from, to float64, depth int) {
	if len(s.open) == depth+1 {
		s.open = append(s.open, nil)
	}
	open := s.open[depth+1][:0]
	for _, t := range s.open[depth] {
		if !s.signals[t.signal].Probe.status().Done {
			open = append(open, t)
		}
	}
	s.pieces++
	narrowest := to-from <= max(1e-13*(s.to-s.from), 64*spacing(to))
	for degree := coarsest; degree <= finest && len(open) > 0; degree *= 2 {
		s.fill(open, from, to, degree)
		open = s.settle(open, narrowest, degree)
	}
	s.open[depth+1] = open
	if len(open) == 0 || ctx.Err() != nil {
		return
	}
	if depth%3 == 0 {
		s.measureNoise(open, from, to)
	}
	middle := from + (to-from)/2
	s.piece(ctx, from, middle, depth+1)
	s.piece(ctx, middle, to, depth+1)
}

// fill adds the samples that a degree has beyond those of the degree below.
func (s *Sampler[S]) fill(open []track, from, to float64, degree int) {
	first, stride := 1, 2
	if degree == coarsest {
		first, stride = 0, 1
	}
	for j := first; j <= degree; j += stride {
		state := s.at(nodeTime(from, to, j, degree))
		for _, t := range open {
			s.curves[t.signal].samples[j*(finest/degree)] = s.signals[t.signal].Read(state)
		}
	}
	for _, t := range open {
		c := &s.curves[t.signal]
		c.from, c.to, c.degree, c.noise = from, to, degree, t.noise
		c.assess()
	}
}

// settle hands over the curves that are fine enough, and returns the signals of the rest.
func (s *Sampler[S]) settle(open []track, narrowest bool, degree int) []track {
	rest := open[:0]
	for _, t := range open {
		signal, c := s.signals[t.signal], &s.curves[t.signal]
		status := signal.Probe.status()
		switch {
		case degree == coarsest && !signal.Quick:
			rest = append(rest, t)
			continue
		case s.mustWait(t.signal):
			s.waiting = append(s.waiting, t.signal)
			continue
		case !c.finite():
			status.Done, status.Undefined, status.UndefinedAt = true, true, c.firstUndefined()
			continue
		case narrowest:
			c.err = math.Inf(1) // The samples are all there is to go by.
		case signal.Probe.settled(c):
		case degree == finest && (status.Rough || s.pieces > maxPieces):
			status.Rough, c.err = true, math.Inf(1)
		default:
			rest = append(rest, t)
			continue
		}
		status.bulk += min(math.Abs(c.value(1)), math.Abs(c.value(c.degree-1))) * (c.to - c.from)
		status.length, status.reached = status.length+c.to-c.from, c.to
		signal.Probe.take(c, func(time float64) float64 { return signal.Read(s.at(time)) })
	}
	return rest
}

func (c *curve) firstUndefined() float64 {
	for j := range c.degree {
		if value := c.value(j); math.IsNaN(value) || math.IsInf(value, 0) {
			return c.time(j)
		}
	}
	return c.to
}
