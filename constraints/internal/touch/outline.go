package touch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/pinion-mbd/pinion/bodies"
)

// Outline is the edge of a flat solid, which lies on the right of each of its loops.
type Outline struct {
	// loops holds the outer edge, which may be open, and then the holes.
	loops []loop
	// back is an open edge walked the other way, which faces whatever gets behind it. Otherwise it is nil.
	back *loop
}

type loop struct {
	stretches []stretch
	closed    bool
	// size is half the larger side of the box round the loop.
	size float64
	// radius is not 0 if the loop is a whole circle. It is negative for a bore.
	radius float64
	centre r2.Vec
}

// OutlineOf returns the outline of a valid shape, or false if the shape is not a flat one.
func OutlineOf(shape bodies.Shape) (Outline, bool) {
	var edges []bodies.Profile
	switch s := shape.(type) {
	case bodies.Profile:
		edges = append(edges, s)
	case bodies.Disc:
		edges = append(edges, bodies.Circle(r2.Vec{}, s.Radius))
		if s.InnerRadius > 0 {
			edges = append(edges, bodies.Circle(r2.Vec{}, s.InnerRadius).Reversed())
		}
	case bodies.Plate:
		edges = append(edges, s.Edge())
		for _, hole := range s.Holes {
			edges = append(edges, bodies.Plate{Outline: hole}.Edge().Reversed())
		}
	case bodies.Box:
		edges = append(edges, rectangle(s.Size.X/2, s.Size.Y/2, 0))
	case bodies.Bar:
		if s.Length == 0 {
			return OutlineOf(bodies.Disc{Radius: s.Width / 2})
		}
		edges = append(edges, rectangle(s.Length/2, s.Width/2, -1))
	default:
		return Outline{}, false
	}
	var o Outline
	for _, edge := range edges {
		o.loops = append(o.loops, newLoop(edge))
	}
	if !edges[0].Closed {
		o.back = new(newLoop(edges[0].Reversed()))
	}
	return o, true
}

func rectangle(x, y, endBulge float64) bodies.Profile {
	return bodies.Profile{
		Points: []r2.Vec{{X: -x, Y: y}, {X: x, Y: y}, {X: x, Y: -y}, {X: -x, Y: -y}},
		Bulges: []float64{0, endBulge, 0, endBulge},
		Closed: true,
	}
}

func newLoop(edge bodies.Profile) loop {
	l := loop{closed: edge.Closed}
	for _, piece := range edge.Curve() {
		l.stretches = append(l.stretches, newStretch(piece, 0, 1))
	}
	low, high := edge.Points[0], edge.Points[0]
	for _, p := range edge.Polyline() {
		low, high = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, r2.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	l.size = max(high.X-low.X, high.Y-low.Y) / 2
	first := &l.stretches[0]
	if l.closed && !slices.ContainsFunc(l.stretches, func(s stretch) bool { return !first.sharesCircle(&s) }) {
		l.centre, l.radius, l.size = first.centre, first.radius, math.Abs(first.radius)
	}
	return l
}

func (o Outline) size() float64 { return o.loops[0].size }

// isDisc reports whether the outline is one solid circle.
func (o Outline) isDisc() bool { return len(o.loops) == 1 && o.loops[0].radius > 0 }

func (o Outline) isSpline() bool {
	return slices.ContainsFunc(o.loops, func(l loop) bool { return l.stretches[0].kind == cubic })
}

// reachableBy leaves out the holes that another outline is too large to enter.
func (o Outline) reachableBy(other Outline) Outline {
	kept := Outline{loops: o.loops[:1:1], back: o.back}
	for _, hole := range o.loops[1:] {
		if hole.size > other.size() {
			kept.loops = append(kept.loops, hole)
		}
	}
	return kept
}

// depth returns how far a point lies from the edge, and whether it is on the solid side.
func (o Outline) depth(point r2.Vec) (distance float64, inside bool) {
	p := probe{centre: point}
	distance = math.Inf(1)
	for _, l := range o.loops {
		index, u, found := p.nearest(l.stretches, 0)
		if found >= distance {
			continue
		}
		s := &l.stretches[index]
		at, normal := s.surface(u)
		distance, inside = found, r2.Dot(r2.Sub(point, at), normal) < 0
		if u == s.from || u == s.to {
			inside = l.insideAtJoint(index, u == s.to, inside)
		}
	}
	return distance, inside
}

// insideAtJoint tells the side of a point whose nearest place is an end of a stretch.
// Only a hollow corner is nearest to points in the solid.
func (l *loop) insideAtJoint(index int, atEnd, behind bool) bool {
	if atEnd {
		index++
	}
	turn := l.turnBefore(index)
	return turn < -kink || turn <= kink && behind
}

// kink is the least turn, in radians, that counts as a corner. Less is the rounding of a drawing.
const kink = 1e-4

// turnBefore returns the angle at the start of a stretch: positive at a convex corner, and half a
// turn at the ends of an open loop.
func (l *loop) turnBefore(index int) float64 {
	n := len(l.stretches)
	if !l.closed && index%n == 0 {
		return math.Pi
	}
	return turnBetween(&l.stretches[(index+n-1)%n], &l.stretches[index%n])
}

func turnBetween(before, after *stretch) float64 {
	_, from := before.surface(before.to)
	_, to := after.surface(after.from)
	return -angleBetween(from, to)
}

func angleBetween(from, to r2.Vec) float64 { return math.Atan2(r2.Cross(from, to), r2.Dot(from, to)) }

// length is r2.Norm without its costly guard against overflow.
func length(v r2.Vec) float64 { return math.Sqrt(r2.Norm2(v)) }

func left(v r2.Vec) r2.Vec { return r2.Vec{X: -v.Y, Y: v.X} }

func addScaled(v r2.Vec, factor float64, w r2.Vec) r2.Vec { return r2.Add(v, r2.Scale(factor, w)) }
