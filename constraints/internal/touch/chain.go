package touch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// chain is a run of stretches that a probe can touch at only one place.
//
// Its features form a cycle: those of a closed chain go once round it, and those of an open chain
// go round its first end, along its front, round its last end and home along its back. A probe
// therefore reaches the back only by way of an end, and one that crosses the front has sunk in.
type chain struct {
	stretches []stretch
	closed    bool
	features  []feature
	// places holds, for each stretch, its features.
	places []stretchFeatures
	bound  Circle
}

type stretchFeatures struct{ front, back, cornerBefore, cornerAfter int }

// none stands for a feature that does not exist.
const none = -1

type feature struct {
	kind    kind
	stretch int
	// side is 1 on the front and -1 on the back.
	side float64
	// A corner's normals fan out evenly to both sides of facing, through the angle turn.
	at, facing r2.Vec
	turn       float64
	// u is where a corner lies on its stretch.
	u float64
}

// chainsFor splits a loop wherever a probe of the given radius could touch on both sides.
func (l *loop) chainsFor(radius float64) []*chain {
	spline := l.stretches[0].kind == cubic
	switch {
	case !spline && math.IsInf(radius, 1):
		return l.blendedChains()
	case !spline && radius < 0:
		return nil
	case l.radius != 0:
		return []*chain{{stretches: l.stretches, closed: true, features: []feature{{kind: arc, side: 1}}, bound: Circle{l.centre, math.Abs(l.radius)}}}
	}
	stretches, cuts := l.cutFor(radius)
	cutBehindNecks(stretches, cuts, radius)
	first := slices.Index(cuts, true)
	if first < 0 {
		return []*chain{newChain(stretches, true)}
	}
	var chains []*chain
	var gathered []stretch
	for k := range stretches {
		i := (first + k) % len(stretches)
		gathered = append(gathered, stretches[i])
		if next := (i + 1) % len(stretches); cuts[next] {
			if radius == 0 {
				reachIntoSolid(gathered, l.closed || len(chains) > 0, l.closed || next != 0)
			}
			chains, gathered = append(chains, newChain(gathered, false)), nil
		}
	}
	return chains
}

// reachIntoSolid continues a run past the hollow corners at its ends. A corner that lies in such a
// hollow then meets two sides, and not the very ends of two chains.
func reachIntoSolid(stretches []stretch, atStart, atEnd bool) {
	const share = 0.01
	if s := &stretches[0]; atStart {
		*s = newStretch(s.piece, s.from-share, s.to)
	}
	if s := &stretches[len(stretches)-1]; atEnd {
		*s = newStretch(s.piece, s.from, s.to+share)
	}
}

// cutFor returns the loop's stretches, with cubics divided where they must be, and which of them start a chain.
func (l *loop) cutFor(radius float64) (stretches []stretch, cuts []bool) {
	n := len(l.stretches)
	for i, s := range l.stretches {
		before := &l.stretches[(i+n-1)%n]
		cut := i == 0 && !l.closed || l.turnBefore(i) < -kink
		cut = cut || (s.pinches(radius) || before.pinches(radius)) && !s.sharesCircle(before)
		from := 0.0
		for _, u := range s.tightSpots(before, radius) {
			if u > 0 {
				stretches, cuts = append(stretches, newStretch(s.piece, from, u)), append(cuts, cut)
			}
			from, cut = u, true
		}
		stretches, cuts = append(stretches, newStretch(s.piece, from, 1)), append(cuts, cut)
	}
	return stretches, cuts
}

// cutBehindNecks cuts each hollow that turns through more than half a circle and ends in a mouth
// about as narrow as the probe, since both sides of that mouth can be touched at once.
func cutBehindNecks(stretches []stretch, cuts []bool, radius float64) {
	n, start, hollow := len(stretches), 0, 0.0
	// Twice round finds a hollow that spans the loop's first point.
	for i := 1; i <= 2*n; i++ {
		before, s := &stretches[(i-1)%n], &stretches[i%n]
		hollow += max(0, -before.turn())
		if !cuts[i%n] && turnBetween(before, s) <= kink && s.turn() <= kink {
			continue
		}
		from, _ := stretches[start%n].surface(stretches[start%n].from)
		to, _ := before.surface(before.to)
		if hollow > math.Pi && length(r2.Sub(to, from)) < 3*radius {
			cuts[(start+i)/2%n] = true
		}
		start, hollow = i, 0
	}
}

// pinches reports whether the stretch is a hollow arc that a circle of the given radius cannot roll in.
func (s *stretch) pinches(radius float64) bool {
	return s.kind == arc && s.radius < 0 && -s.radius <= radius*(1+1e-9)
}

// tightSpots returns the u at which a cubic is hollowest, where that is too hollow for the probe to follow.
func (s *stretch) tightSpots(before *stretch, radius float64) (spots []float64) {
	const step = 1.0 / 16
	if s.kind != cubic || radius == 0 {
		return nil
	}
	last := before.curvature(1 - step)
	for u := 0.0; u < 1; u += step {
		here := s.curvature(u)
		if here < -1/radius && here < last && here <= s.curvature(u+step) {
			spots = append(spots, u)
		}
		last = here
	}
	return spots
}

func newChain(stretches []stretch, closed bool) *chain {
	n := len(stretches)
	c := &chain{stretches: stretches, closed: closed, places: make([]stretchFeatures, n), bound: enclosing(circlesOf(stretches))}
	for i := range stretches {
		s, turn := &stretches[i], math.Pi
		if closed || i > 0 {
			turn = turnBetween(&stretches[(i+n-1)%n], s)
		}
		c.places[i] = stretchFeatures{back: none, cornerBefore: none}
		if turn > kink {
			c.places[i].cornerBefore = c.addCorner(i, s.from, turn/2)
		}
		c.places[i].front = c.add(feature{kind: s.kind, stretch: i, side: 1})
	}
	for i := range stretches {
		c.places[i].cornerAfter = c.places[(i+1)%n].cornerBefore
	}
	if !closed {
		c.places[n-1].cornerAfter = c.addCorner(n-1, stretches[n-1].to, -math.Pi/2)
		for i := n - 1; i >= 0; i-- {
			c.places[i].back = c.add(feature{kind: stretches[i].kind, stretch: i, side: -1})
		}
	}
	return c
}

func (c *chain) add(f feature) int {
	c.features = append(c.features, f)
	return len(c.features) - 1
}

func (c *chain) addCorner(stretch int, u, angle float64) int {
	p := cornerProbe(&c.stretches[stretch], u, angle)
	return c.add(feature{kind: corner, stretch: stretch, at: p.centre, facing: p.facing, turn: 2 * math.Abs(angle), u: u})
}

// cornerPlace returns a corner's index, plus the share of its fan that the probe has gone round.
func (c *chain) cornerPlace(index int, p *probe) float64 {
	f := &c.features[index]
	if p.isFace() {
		return float64(index) + 0.5
	}
	share := 0.5 - angleBetween(f.facing, r2.Sub(p.centre, f.at))/f.turn
	return float64(index) + min(max(share, 0), 1-1e-9)
}

// placeOn returns a feature's index, plus the share of it that the probe has passed.
func (c *chain) placeOn(index int, p *probe) float64 {
	f := &c.features[index]
	if f.kind == corner {
		return c.cornerPlace(index, p)
	}
	s := &c.stretches[f.stretch]
	return float64(index) + 0.5 + f.side*((s.closest(p, 0)-s.from)/(s.to-s.from)-0.5)
}

// nearestOn returns a feature's nearest point within its ends, and how probe.nearest ranks it.
func (c *chain) nearestOn(index int, p *probe) (point r2.Vec, remoteness float64) {
	f := &c.features[index]
	s := &c.stretches[f.stretch]
	u := s.closest(p, 0)
	if f.kind == corner {
		u = f.u
	}
	point, _, _ = s.piece.At(u)
	return point, p.remoteness(point) + p.aversion(s, u)
}

// bears reports whether a partial probe could touch a feature within that feature's ends.
func (c *chain) bears(f *feature, p *probe) bool {
	s := &c.stretches[f.stretch]
	return len(c.features) == 1 || p.couldTouch(s.surface(s.closest(p, 0.01)))
}

// touch measures a probe against one feature, which is continued past its ends.
// Distances below tiny are too small to give a direction.
func (c *chain) touch(index int, p *probe, tiny float64) Touch {
	f := &c.features[index]
	s := &c.stretches[f.stretch]
	var t Touch
	switch f.kind {
	case corner:
		return p.touchCircle(f.at, 0, f.facing, tiny)
	case arc:
		if !p.isFlat() {
			return p.touchCircle(s.centre, f.side*s.radius, p.restingNormal(s), concentric*math.Abs(s.radius))
		}
		t = p.touchTangent(addScaled(s.centre, -s.radius, p.facing), r2.Scale(-1, p.facing))
		t.radius = s.radius
	case line:
		t = p.touchTangent(s.middle, r2.Scale(f.side, s.normal))
		t.radius = math.Inf(1)
	case cubic:
		u := s.closest(p, 1.5)
		point, normal := s.surface(u)
		t = p.touchTangent(point, r2.Scale(f.side, normal))
		t.radius = f.side / s.curvature(u)
	}
	return t
}

// restingNormal is the normal on an arc when the probe's centre cannot tell it.
func (p *probe) restingNormal(s *stretch) r2.Vec {
	if p.isPartial() {
		return r2.Scale(-1, p.facing)
	}
	return s.normal
}

func (p *probe) touchCircle(centre r2.Vec, radius float64, fallback r2.Vec, tiny float64) Touch {
	offset := r2.Sub(p.centre, centre)
	distance, normal := length(offset), fallback
	if radius < 0 {
		distance = -distance
	}
	if math.Abs(distance) > tiny {
		normal = r2.Scale(1/distance, offset)
	}
	return Touch{
		Point: addScaled(p.centre, -p.radius, normal), Normal: normal, Gap: distance - radius - p.radius,
		radius: radius, probeRadius: p.radius,
	}
}

// touchTangent measures from the nearest point of a curve, given with its normal.
func (p *probe) touchTangent(point, normal r2.Vec) Touch {
	gap := r2.Dot(r2.Sub(p.centre, point), normal) - p.radius
	at := addScaled(p.centre, -p.radius, normal)
	if p.isFlat() {
		gap = p.remoteness(point)
		at = addScaled(point, -gap, p.facing)
	}
	return Touch{Point: at, Normal: normal, Gap: gap, probeRadius: p.radius}
}
