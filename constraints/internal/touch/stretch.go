package touch

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/pinion-mbd/pinion/bodies"
)

type kind int

const (
	line kind = iota
	arc
	cubic
	corner
)

// stretch is the part of a piece between two values of its parameter u.
// Throughout the package a radius of curvature is positive where the solid is convex.
type stretch struct {
	kind     kind
	piece    bodies.Piece
	from, to float64
	// middle and extent give a circle that holds the stretch, and normal is the outward one at middle.
	middle, normal r2.Vec
	extent         float64
	// centre, radius and sweep are those of an arc.
	centre        r2.Vec
	radius, sweep float64
}

// extentMargin widens the circle round a stretch for what bulges between its samples.
const extentMargin = 1.05

func newStretch(piece bodies.Piece, from, to float64) stretch {
	s := stretch{kind: cubic, piece: piece, from: from, to: to}
	s.middle, s.normal = s.surface((from + to) / 2)
	const samples = 8
	for k := range samples + 1 {
		point, _, _ := piece.At(from + (to-from)*float64(k)/samples)
		s.extent = max(s.extent, extentMargin*length(r2.Sub(point, s.middle)))
	}
	if s.centre, s.sweep = piece.Arc(); s.sweep != 0 {
		s.kind, s.radius = arc, math.Copysign(length(r2.Sub(s.middle, s.centre)), -s.sweep)
	} else if piece.Straight() {
		s.kind = line
	}
	return s
}

// surface returns a point and the outward normal there.
func (s *stretch) surface(u float64) (point, normal r2.Vec) {
	point, tangent, _ := s.piece.At(u)
	return point, r2.Scale(1/length(tangent), left(tangent))
}

// turn is the angle between the normals at the ends, positive where the stretch is convex.
func (s *stretch) turn() float64 { return -turnBetween(s, s) }

func (s *stretch) curvature(u float64) float64 {
	_, first, second := s.piece.At(u)
	speed := length(first)
	return r2.Cross(second, first) / (speed * speed * speed)
}

func (s *stretch) sharesCircle(other *stretch) bool {
	return s.kind == arc && other.kind == arc &&
		length(r2.Sub(s.centre, other.centre))+math.Abs(s.radius-other.radius) < 1e-9*math.Abs(s.radius)
}

// concentric is the share of an arc's radius within which rounding would decide the direction from its centre.
const concentric = 1e-7

// closest returns the u that comes nearest to a probe. It may pass the ends by overrun times the stretch.
func (s *stretch) closest(p *probe, overrun float64) float64 {
	span, halfway := s.to-s.from, (s.from+s.to)/2
	low, high := s.from-overrun*span, s.to+overrun*span
	switch s.kind {
	case line:
		_, tangent, _ := s.piece.At(0)
		return min(max(halfway+r2.Dot(r2.Sub(p.centre, s.middle), tangent)/r2.Norm2(tangent), low), high)
	case arc:
		normal := r2.Scale(1/s.radius, r2.Sub(p.centre, s.centre))
		if p.isFlat() || length(normal) < concentric {
			normal = p.restingNormal(s)
		}
		return min(max(halfway+angleBetween(s.normal, normal)/s.sweep, low), high)
	default:
		return s.descend(p, s.bestSample(p), low, high)
	}
}

func (s *stretch) bestSample(p *probe) (best float64) {
	const intervals = 3
	least := math.Inf(1)
	for k := range intervals + 1 {
		u := s.from + (s.to-s.from)*float64(k)/intervals
		point, _, _ := s.piece.At(u)
		if d := p.remoteness(point); d < least {
			best, least = u, d
		}
	}
	return best
}

// descend is Newton's method on the slope of the probe's remoteness, with steps of a bounded size.
func (s *stretch) descend(p *probe, u, low, high float64) float64 {
	stride := (s.to - s.from) / 3
	for range 40 {
		slope, bend := p.slopes(s.piece.At(u))
		step := -math.Copysign(stride, slope)
		if bend*stride > math.Abs(slope) {
			step = -slope / bend
		} else {
			stride *= 0.85
		}
		next := min(max(u+step, low), high)
		if math.Abs(next-u) < 1e-8 {
			return next
		}
		u = next
	}
	return u
}
