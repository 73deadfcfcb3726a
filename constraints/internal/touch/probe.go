package touch

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// probe is a part of an outline that has one curvature.
type probe struct {
	// radius is 0 for a corner, infinite for a flat, and negative for a hollow.
	radius float64
	// centre is that of the circle, or the middle of a flat.
	centre r2.Vec
	// facing is the outward normal at the middle.
	facing r2.Vec
	// spread is half the length of a flat, or else the cosine of the widest angle between a normal and facing.
	spread float64
	// inward leads from a corner into the solid.
	inward r2.Vec
	// blended marks an arc that runs smoothly into another convex arc.
	blended bool
	// end marks a corner in which an open loop ends.
	end bool
	// exact and wide are the fans of a corner or a convex arc that may sink in.
	exact, wide fan
}

// allRound is the spread of a whole circle: any value below -1 admits every normal.
const allRound = -2

func (p *probe) isFlat() bool { return math.IsInf(p.radius, 1) }

// isFace reports whether the probe is flat or hollow. A face is only set against curves whose
// curvature changes: any corner or single arc that touches it is a probe itself.
func (p *probe) isFace() bool { return p.radius < 0 || p.isFlat() }

// remoteness grows one for one with the gap between the probe and a point.
func (p *probe) remoteness(point r2.Vec) float64 {
	offset := r2.Sub(point, p.centre)
	if p.isFlat() {
		return r2.Dot(offset, p.facing)
	}
	return math.Copysign(length(offset), p.radius)
}

// slopes returns two derivatives, along a curve, of a function that is least where remoteness is.
func (p *probe) slopes(point, first, second r2.Vec) (slope, bend float64) {
	if p.isFlat() {
		return r2.Dot(p.facing, first), r2.Dot(p.facing, second)
	}
	offset, sign := r2.Sub(point, p.centre), math.Copysign(1, p.radius)
	return sign * r2.Dot(offset, first), sign * (r2.Norm2(first) + r2.Dot(offset, second))
}

// nearest returns the least remote place on some stretches. A good guess at the index makes it quick.
func (p *probe) nearest(stretches []stretch, guess int) (index int, u, remoteness float64) {
	remoteness = math.Inf(1)
	for k := range stretches {
		i := guess + k
		if i >= len(stretches) {
			i -= len(stretches)
		}
		s := &stretches[i]
		if p.remoteness(s.middle)-s.extent >= remoteness {
			continue
		}
		at := s.closest(p, 0)
		point, _, _ := s.piece.At(at)
		if found := p.remoteness(point) + p.aversion(s, at); found < remoteness {
			index, u, remoteness = i, at, found
		}
	}
	return index, u, remoteness
}

// isPartial reports whether the probe is an arc or a flat. The place nearest to its whole circle or
// line may then be one that it could never touch.
func (p *probe) isPartial() bool { return p.radius != 0 && p.spread != allRound }

// couldTouch reports whether a partial probe lies parallel to a place, and faces it.
func (p *probe) couldTouch(point, normal r2.Vec) bool {
	const parallel = 1 - 1e-6
	if p.isFlat() {
		return -r2.Dot(normal, p.facing) > parallel
	}
	offset := r2.Scale(math.Copysign(1, p.radius), r2.Sub(p.centre, point))
	return r2.Dot(offset, normal) > parallel*length(offset) && -r2.Dot(normal, p.facing) > p.spread-cornerOverlap
}

// aversion ranks the places that a partial probe could not touch after all the others. It also puts
// the ends of stretches just behind their insides, with which they tie on a concentric arc.
func (p *probe) aversion(s *stretch, u float64) float64 {
	const strong, slight = 1e3, 1e-6
	if !p.isPartial() {
		return 0
	}
	scale := math.Abs(p.radius)
	if p.isFlat() {
		scale = p.spread
	}
	switch {
	case !p.couldTouch(s.surface(u)):
		return strong * scale
	case u == s.from || u == s.to:
		return slight * scale
	}
	return 0
}

// covers is positive where a touch falls on the part of the probe's circle or line that is real.
func (p *probe) covers(t *Touch) float64 {
	if p.isFlat() {
		return 1 + overlap - math.Abs(r2.Cross(p.facing, r2.Sub(t.Point, p.centre)))/p.spread
	}
	return -r2.Dot(t.Normal, p.facing) - p.spread
}

const (
	// overlap widens arcs and flats by more than rounding, so that neighbours hand a touch over without a lapse.
	overlap = 1e-11
	// cornerOverlap does so for corners, where more is harmless. A box that lies flat needs it.
	cornerOverlap = 0.02
)

// probes takes a loop apart. It leaves out cubics, which only the other outline's probes can touch.
func (l *loop) probes() []probe {
	if l.radius != 0 {
		return []probe{{centre: l.centre, radius: l.radius, spread: allRound}}
	}
	var all []probe
	for i := range l.stretches {
		s := &l.stretches[i]
		if turn := l.turnBefore(i); turn > kink {
			corner := cornerProbe(s, s.from, turn/2)
			corner.setFans(corner.facing, turn, l.at(i-1).widening(), s.widening())
			all = append(all, corner)
		}
		if s.kind == line {
			_, tangent, _ := s.piece.At(0)
			all = append(all, probe{centre: s.middle, radius: math.Inf(1), facing: s.normal, spread: length(tangent) / 2})
		}
	}
	if last := l.at(-1); !l.closed {
		all[0].setFans(all[0].facing, math.Pi, sunkOverlap, l.at(0).widening())
		end := cornerProbe(last, last.to, -math.Pi/2)
		end.setFans(end.facing, math.Pi, last.widening(), sunkOverlap)
		all = append(all, end)
	}
	for _, circle := range l.runs(func(before, s *stretch) bool { return before.sharesCircle(s) }) {
		if l.at(circle.from).kind == arc {
			all = append(all, l.arcProbe(circle))
		}
	}
	return all
}

// cornerProbe returns the corner at an end of a stretch, facing at an angle from the normal there.
func cornerProbe(s *stretch, u, angle float64) probe {
	point, normal := s.surface(u)
	p := probe{centre: point, facing: r2.Rotate(normal, angle, r2.Vec{}), spread: math.Cos(math.Abs(angle) + cornerOverlap)}
	if p.inward = r2.Scale(-1, p.facing); math.Abs(angle) == math.Pi/2 {
		p.inward, p.end = r2.Sub(p.inward, normal), true // the end of an open loop is solid on one side only
	}
	return p
}

// arcProbe joins stretches that follow one circle.
func (l *loop) arcProbe(circle run) probe {
	first, sweep := l.at(circle.from), 0.0
	for i := circle.from; i < circle.to; i++ {
		sweep += math.Abs(l.at(i).sweep)
	}
	before, after := l.overrun(circle.from), l.overrun(circle.to)
	_, normal := first.surface(first.from)
	p := probe{
		centre: first.centre, radius: first.radius,
		facing:  r2.Rotate(normal, math.Copysign(1, first.sweep)*(sweep+after-before)/2, r2.Vec{}),
		spread:  math.Cos(min(math.Pi, (sweep+before+after)/2)),
		blended: l.blends(circle.from) || l.blends(circle.to),
	}
	if p.radius > 0 {
		p.setFans(r2.Rotate(normal, -sweep/2, r2.Vec{}), sweep,
			max(before, l.smoothWidening(circle.from, circle.from-1)), max(after, l.smoothWidening(circle.to, circle.to)))
	}
	return p
}
