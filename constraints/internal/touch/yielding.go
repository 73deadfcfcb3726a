package touch

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// An elastic touch stores energy, so none may begin or end while it is sunk in, unless another takes over at the same
// depth. Rigid touches need no such care, as they carry no more for being doubled.
//
// On a convex curve, the touch passes from a corner or an arc to the side next to it, and their fans of normals must
// meet exactly. On a flat or a hollow that side never touches: the probes at both its ends do, and each must go on
// bearing as the side rocks on to the other, so their fans are widened.
//
// A corner that has sunk into a side may be nearer to another side, which it cannot bear on: so it is when two equal
// boxes are pressed together. It then keeps to the nearest side that it faces. Where two corners are flush like that,
// the first outline's carries the load, to a little beyond the end of the other's side, and the second's from there.

// sunkOverlap is the angle by which a fan is widened. It stays well short of the right angle at which a flush side
// would be taken for one that is faced.
const sunkOverlap = 0.3

// fan is a probe's facing and spread.
type fan struct {
	facing r2.Vec
	spread float64
}

// setFans takes the middle and the angle of the probe's true normals, which run clockwise, and the widening at each end.
func (p *probe) setFans(middle r2.Vec, angle, before, after float64) {
	p.exact = fan{middle, math.Cos(min(math.Pi, angle/2+overlap))}
	p.wide = fan{r2.Rotate(middle, (before-after)/2, r2.Vec{}), math.Cos(min(math.Pi, (angle+before+after)/2))}
}

// widening is that of a fan which ends at the stretch.
func (s *stretch) widening() float64 {
	if s.kind == arc && s.radius > 0 {
		return overlap
	}
	return sunkOverlap
}

// smoothWidening is that of an arc at a joint with a neighbour. Past a corner its circle would stand out of the solid.
func (l *loop) smoothWidening(joint, neighbour int) float64 {
	if math.Abs(l.turnBefore(joint)) > kink {
		return 0
	}
	return l.at(neighbour).widening()
}

// AllowOverlap makes the pair right for outlines that sink into each other, as elastic ones do.
func (p *Pair) AllowOverlap() {
	if p.sinks = p.probe.wide != (fan{}); p.sinks {
		p.probe.facing, p.probe.spread = p.probe.wide.facing, p.probe.wide.spread
	}
}

// faces reports whether a corner could bear on a surface with the given normal.
func (p *probe) faces(normal r2.Vec) bool { return -r2.Dot(normal, p.facing) >= p.spread }

// facedPlace corrects the nearest place of a corner that is in, or all but in, a side that it does not face.
func (p *Pair) facedPlace(probe *probe, nearest float64) float64 {
	c, index := p.chain, p.wrap(nearest)
	f, t := &c.features[index], c.touch(index, probe, p.tiny())
	if f.side < 0 || t.Gap > 2*p.deep() || f.kind != corner && probe.faces(t.Normal) {
		return nearest
	}
	least, outside := math.Inf(1), t.Gap > 0
	for i := range c.stretches {
		front := c.places[i].front
		// The sides of a smooth run are each nearest to what lies over them, so only those at corners need a look.
		if c.places[i].cornerBefore == none && c.places[i].cornerAfter == none {
			continue
		}
		t := c.touch(front, probe, p.tiny())
		inset, within := p.inset(probe, i)
		if outside && inset > 2*p.deep() {
			continue // it has only passed behind the side
		}
		if math.Abs(t.Gap) < least && probe.faces(t.Normal) && within && inset >= -p.deep()/2 {
			least, nearest = math.Abs(t.Gap), min(max(c.placeOn(front, probe), float64(front)+0.01), float64(front)+0.99)
			if inset < 0 {
				nearest = float64(front) + 0.5
			}
		}
	}
	return nearest
}

// inset returns how far a corner is from leaving a stretch by an end with which it lies flush, or +Inf if it has no
// such end. It also reports whether the corner is within the other ends.
func (p *Pair) inset(probe *probe, stretch int) (inset float64, within bool) {
	const sharpTip = -0.5 // the cosine of the turn at a tip of 60°, behind which nothing is flush
	c := p.chain
	s, places, n := &c.stretches[stretch], c.places[stretch], len(c.stretches)
	handover := p.deep()
	if !p.FirstProbes {
		handover = -handover
	}
	inset, within = math.Inf(1), true
	for _, end := range [2]struct {
		corner, neighbour int
		u, inwards        float64
	}{{places.cornerBefore, stretch - 1, s.from, -1}, {places.cornerAfter, stretch + 1, s.to, 1}} {
		point, normal := s.surface(end.u)
		along := end.inwards * r2.Cross(normal, r2.Sub(probe.centre, point))
		if end.corner != none && (c.closed || end.neighbour >= 0 && end.neighbour < n) {
			next := &c.stretches[(end.neighbour+n)%n]
			u := next.from
			if end.inwards < 0 {
				u = next.to
			}
			if _, beyond := next.surface(u); !probe.faces(beyond) && r2.Dot(normal, beyond) > sharpTip {
				inset = min(inset, along+handover)
				continue
			}
		}
		within = within && along >= 0
	}
	return inset, within
}

// sunkMargin is Margin for a corner or an arc that may sink in, on a feature that is no corner.
func (p *Pair) sunkMargin(at *Placement, probe *probe, f *feature, t Touch, placing bool) float64 {
	margin, s := probe.covers(&t), &p.chain.stretches[f.stretch]
	if t.radius > 0 && !math.IsInf(t.radius, 1) {
		margin = -r2.Dot(t.Normal, at.direction(probe.exact.facing)) - probe.exact.spread
	}
	if probe.radius == 0 && p.Features() > 1 {
		if inset, _ := p.inset(probe, f.stretch); s.kind == line || math.Abs(inset) < 2*p.deep() {
			margin = min(margin, inset/p.size)
		}
	}
	if margin < 0 || t.Gap > p.deep() {
		return margin
	}
	inwards := left(t.Normal)
	inwards = r2.Scale(math.Copysign(1, r2.Dot(inwards, r2.Sub(s.middle, t.Point))), inwards)
	if probe.radius == 0 && s.kind == line && p.comesThroughWall(at, t.Point, inwards) {
		return -1
	}
	// A flush corner lies on the edge of the solid, so look a little way along the side.
	if t.Point = addScaled(t.Point, 3*p.deep(), inwards); t.Gap < -2*p.deep() && !p.overlaps(at, &t, placing) {
		return -1
	}
	return margin
}

// comesThroughWall reports whether a side that leaves a corner of an open outline runs off behind it. It is then part
// of a sharp tip that has sunk in from the other face, which this face must not catch.
func (p *Pair) comesThroughWall(at *Placement, corner, along r2.Vec) bool {
	const reach, leastSlope = 0.05, 0.15 // a share of the size, and a slope above that of a side which rocks on the corner
	if p.probing.loops[0].closed {
		return false
	}
	depth, behind := p.probing.depth(at.undo(addScaled(corner, reach*p.size, along)))
	return behind && !p.probe.end && depth > leastSlope*reach*p.size
}
