// Package sampling finds the peaks, integrals and sign changes of functions of time, to a tolerance, from as few
// samples as each needs. The functions may oscillate many times in an interval, and may have kinks and jumps.
package sampling

import (
	"context"
	"math"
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
}

// dwarfed reports whether a value is far beyond the function's usual size, as one found beside a pole is.
func (s *Status) dwarfed(value float64) bool { return math.Abs(value) > 1e4*s.bulk/s.length }

func (s *Status) status() *Status { return s }

// Signal is a function of a state S, with the probe that watches it.
type Signal[S any] struct {
	Read  func(S) float64
	Probe Probe
}

// Sampler feeds probes whose functions share a costly state, which it works out once for all of them.
type Sampler[S any] struct {
	Signals []Signal[S]
	// Quick starts from five samples of an interval, where nine are safer against narrow spikes.
	Quick bool

	at       func(t float64) S
	open     [][]track // by depth: the signals that a piece has yet to settle
	curves   []curve   // by signal
	from, to float64
	pieces   int
}

type track struct {
	signal int
	// noise is the round-off found so far, and suspected what the last sliver alone would suggest.
	noise, suspected float64
}

// Sample feeds the probes the interval between two times, in pieces that end at the cuts, which must be in order.
// If the context ends, it returns early.
func (s *Sampler[S]) Sample(ctx context.Context, from, to float64, cuts []Bracket, at func(t float64) S) {
	if s.open == nil || len(s.curves) != len(s.Signals) {
		s.curves, s.open = make([]curve, len(s.Signals)), make([][]track, 1)
	}
	s.at, s.from, s.to, s.pieces, s.open[0] = at, from, to, 0, s.open[0][:0]
	for i := range s.Signals {
		s.open[0] = append(s.open[0], track{signal: i})
	}
	for _, cut := range cuts {
		if cut.Low > from {
			s.piece(ctx, from, cut.Low, 0)
		}
		from = max(from, cut.High)
	}
	if to > from {
		s.piece(ctx, from, to, 0)
	}
}

// piece settles the signals open at a depth, first by raising the degree and then by halving.
func (s *Sampler[S]) piece(ctx context.Context, from, to float64, depth int) {
	if len(s.open) == depth+1 {
		s.open = append(s.open, nil)
	}
	open := s.open[depth+1][:0]
	for _, t := range s.open[depth] {
		if !s.Signals[t.signal].Probe.status().Done {
			open = append(open, t)
		}
	}
	s.pieces++
	narrowest := to-from <= max(1e-13*(s.to-s.from), 64*spacing(to))
	for degree := coarsest; degree <= finest && len(open) > 0; degree *= 2 {
		s.fill(open, from, to, degree)
		if degree > coarsest || s.Quick {
			open = s.settle(open, narrowest, degree == finest)
		}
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
			s.curves[t.signal].samples[j*(finest/degree)] = s.Signals[t.signal].Read(state)
		}
	}
	for _, t := range open {
		c := &s.curves[t.signal]
		c.from, c.to, c.degree, c.noise = from, to, degree, t.noise
		c.assess()
	}
}

// settle hands over the curves that are fine enough, and returns the signals of the rest.
func (s *Sampler[S]) settle(open []track, narrowest, atFinest bool) []track {
	rest := open[:0]
	for _, t := range open {
		signal, c := s.Signals[t.signal], &s.curves[t.signal]
		status := signal.Probe.status()
		switch {
		case !c.finite():
			status.Done, status.Undefined, status.UndefinedAt = true, true, c.firstUndefined()
			continue
		case narrowest:
			c.err = math.Inf(1) // The samples are all there is to go by.
		case signal.Probe.settled(c):
		case atFinest && (status.Rough || s.pieces > maxPieces):
			status.Rough, c.err = true, math.Inf(1)
		default:
			rest = append(rest, t)
			continue
		}
		status.bulk += min(math.Abs(c.value(1)), math.Abs(c.value(c.degree-1))) * (c.to - c.from)
		status.length += c.to - c.from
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

// measureNoise finds each signal's round-off, which no halving would resolve, from two slivers of time too short
// for anything else to bend in. One sliver may hold a real jump, so an error counts if it jitters or is in both.
func (s *Sampler[S]) measureNoise(open []track, from, to float64) {
	width := max(min((to-from)/64, 1e-6*(s.to-s.from)), 16*spacing(to))
	// The places are off any round time, where a jump is likely.
	for k, place := range [2]float64{2 - math.Phi, math.Sqrt2 / 2} {
		start := from + place*(to-from)
		for degree := coarsest; degree <= finest/2; degree *= 2 {
			s.fill(open, start, start+width, degree)
		}
		for i, t := range open {
			c, noise := &s.curves[t.signal], 0.0
			if c.finite() {
				noise = 8 * c.err
			}
			if open[i].suspected = noise; c.jitters() {
				open[i].noise = max(t.noise, noise)
			} else if k == 1 {
				open[i].noise = max(t.noise, min(noise, t.suspected))
			}
		}
	}
}

// jitters reports whether the samples leave their course in several places, as they do with round-off, and not
// around one kink, jump or pole.
func (c *curve) jitters() bool {
	var bends [finest]float64
	sharpest := 1
	for j := 1; j < c.degree; j++ {
		share := (c.time(j) - c.time(j-1)) / (c.time(j+1) - c.time(j-1))
		if bends[j] = math.Abs(c.value(j) - c.value(j-1) - share*(c.value(j+1)-c.value(j-1))); bends[j] > bends[sharpest] {
			sharpest = j
		}
	}
	for j, bend := range bends {
		if (j < sharpest-2 || j > sharpest+2) && bend > bends[sharpest]/4 {
			return true
		}
	}
	return false
}
