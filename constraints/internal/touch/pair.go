package touch

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// MaxPairs is the most places at which two outlines may be able to touch.
const MaxPairs = 2000

// Pair is a probe of one outline and a chain of the other. It works in the frame of the chain.
type Pair struct {
	// FirstProbes says that the probe is the first outline's.
	FirstProbes bool

	probe           probe
	chain           *chain
	probing, probed Outline
	// mutual says that the chain's outline has probes too, which see to its corners.
	mutual bool
	// yields leaves the touches between convex arcs to the other outline's probes.
	yields bool
	// backProbes and backChains say that the probing outline, or the probed, is the back of an open one.
	backProbes, backChains bool
	// size is that of the smaller outline.
	size float64
}

// Placement gives the origin and axes of the probe's outline in the frame of the chain. It may mirror.
type Placement struct{ Origin, X, Y r2.Vec }

func (at *Placement) direction(v r2.Vec) r2.Vec { return addScaled(r2.Scale(v.X, at.X), v.Y, at.Y) }

func (at *Placement) undo(point r2.Vec) r2.Vec {
	offset := r2.Sub(point, at.Origin)
	return r2.Vec{X: r2.Dot(offset, at.X), Y: r2.Dot(offset, at.Y)}
}

// Pairs returns every way in which two outlines can touch.
func Pairs(first, second Outline) ([]Pair, error) {
	first, second = first.reachableBy(second), second.reachableBy(first)
	if first.isSpline() && second.isSpline() {
		return nil, errors.New("two smooth profiles cannot touch each other; make one a disc, or draw it with lines and arcs")
	}
	size := min(first.size(), second.size())
	forward := Pair{FirstProbes: true, probing: first, probed: second, size: size}
	backward := Pair{probing: second, probed: first, size: size}
	switch {
	case second.isDisc() && (!first.isDisc() || second.size() <= first.size()):
		return backward.oneWay()
	case first.isDisc():
		return forward.oneWay()
	}
	forward.mutual, backward.mutual = true, true
	forward.yields = first.blendedArcs() >= second.blendedArcs()
	backward.yields = !forward.yields
	pairs, err := forward.appendAll(nil)
	if err == nil {
		pairs, err = backward.appendAll(pairs)
	}
	if err == nil && len(pairs) == 0 {
		err = errors.New("both shapes are hollow all round; reverse the points of the inner one")
	}
	if err != nil {
		return nil, err
	}
	return backward.appendBacks(forward.appendBacks(pairs)), nil
}

// oneWay returns the pairs of a disc, which is the only probe.
func (p Pair) oneWay() ([]Pair, error) {
	pairs, err := p.appendAll(nil)
	if err != nil {
		return nil, err
	}
	return p.appendBacks(pairs), nil
}

// appendBacks appends the pairs in which the back of an open outline takes part.
func (p Pair) appendBacks(pairs []Pair) []Pair {
	sides := func(o Outline) []Outline {
		if o.back == nil {
			return []Outline{o}
		}
		return []Outline{o, {loops: []loop{*o.back}}}
	}
	probings, probeds := sides(p.probing), sides(p.probed)
	for i, probing := range probings {
		for j, probed := range probeds {
			if p.probing, p.probed, p.backProbes, p.backChains = probing, probed, i > 0, j > 0; i+j > 0 {
				more, _ := p.appendAll(nil)
				pairs = append(pairs, more...)
			}
		}
	}
	return pairs
}

func (p *Pair) usesBack() bool { return p.backProbes || p.backChains }

// leavesToOtherSide reports whether a feature of an open outline's chain is one that the other side's chains have
// as well. Each side has its own face and corners, and the front has the outline's two ends.
func (p *Pair) leavesToOtherSide(f *feature) bool {
	l := &p.probed.loops[0]
	switch {
	case l.closed || f.kind != corner:
		return !l.closed && f.side < 0
	case f.turn < math.Pi:
		return false
	}
	first, _ := l.at(0).surface(0)
	last, _ := l.at(-1).surface(1)
	return p.backChains || min(length(r2.Sub(f.at, first)), length(r2.Sub(f.at, last))) > p.tiny()
}

// appendAll appends a copy of the pair for each probe and chain of its outlines.
func (p Pair) appendAll(pairs []Pair) ([]Pair, error) {
	var probes []probe
	for _, l := range p.probing.loops {
		probes = append(probes, l.probes()...)
	}
	for _, l := range p.probed.loops {
		chains := map[float64][]*chain{}
		for _, p.probe = range probes {
			if p.backProbes && p.probe.end { // the front has it
				continue
			}
			radius := p.probe.radius
			if !p.mutual && l.radius < 0 && -l.radius <= radius {
				return nil, fmt.Errorf("a disc of radius %g m has no room in a bore of radius %g m; leave some clearance, or use a revolute", radius, -l.radius)
			}
			if _, known := chains[radius]; !known {
				chains[radius] = l.chainsFor(radius)
			}
			for _, p.chain = range chains[radius] {
				if pairs = append(pairs, p); len(pairs) > MaxPairs && !p.usesBack() {
					return nil, fmt.Errorf("the shapes can touch in more than %d ways; use fewer corners, with arcs or a smooth profile for curves", MaxPairs)
				}
			}
		}
	}
	return pairs, nil
}

// Features returns how many features the chain has.
func (p *Pair) Features() int { return len(p.chain.features) }

// AlwaysApplies reports whether Margin is positive in every sound pose.
func (p *Pair) AlwaysApplies() bool {
	return !p.mutual && len(p.probed.loops) == 1 && p.probed.loops[0].closed
}

func (p *Pair) placed(at *Placement) probe {
	moved := p.probe
	moved.centre, moved.facing = r2.Add(at.Origin, at.direction(moved.centre)), at.direction(moved.facing)
	return moved
}

// seeker is the probe as it looks for its feature. A corner looks from just inside itself, so that
// two equal boxes that meet corner on corner find each other's faces, and do not slide through.
func (p *Pair) seeker(at *Placement) probe {
	moved := p.placed(at)
	moved.centre = addScaled(moved.centre, p.seekerDepth(), at.direction(moved.inward))
	return moved
}

func (p *Pair) seekerDepth() float64 { return 3 * p.tiny() }

// tiny is a distance that rounding alone could cause.
func (p *Pair) tiny() float64 { return 1e-7 * p.size }

// Find returns the index of the nearest feature, plus the share of it that lies behind the probe.
// A probe on the solid side of the nearest chain is taken to have sunk in.
func (p *Pair) Find(at *Placement) float64 {
	if p.backChains {
		return p.FindClear(at)
	}
	probe := p.seeker(at)
	return p.place(&probe, none)
}

// FindClear is Find for a probe that is known not to have sunk in.
func (p *Pair) FindClear(at *Placement) float64 {
	probe := p.seeker(at)
	return p.place(&probe, clearOf)
}

// clearOf stands for the feature of a probe that holds none, but is clear of the chain.
const clearOf = -2

// Follow is Find for a probe that was last at the given feature. Its answer changes smoothly: it
// counts on past the last feature, and it leaves a feature only once it is clear of the boundary.
func (p *Pair) Follow(at *Placement, held float64) float64 {
	const hysteresis = 1e-8
	probe, index, middle := p.seeker(at), p.wrap(held), held+0.5
	place := p.place(&probe, index)
	found := p.wrap(place)
	if probe.isPartial() && !p.chain.bears(&p.chain.features[found], &probe) {
		return middle // with nothing to touch, one feature is as good as another
	}
	if found != index && p.overhangs(&probe, index, found) {
		return middle + math.Copysign(0.5-hysteresis, math.Remainder(place-middle, float64(p.Features())))
	}
	if found != index && p.tied(&probe, index, found) {
		// At its very end, a stretch's gap is no longer the probe's distance from it.
		if own := p.chain.placeOn(index, &probe); p.chain.features[index].kind == corner || math.Abs(own-float64(index)-0.5) < 0.5 {
			place = own
		}
	}
	ahead := math.Remainder(place-middle, float64(p.Features()))
	if math.Abs(ahead) < 1 {
		ahead *= 1 - hysteresis
	}
	return middle + ahead
}

// overhangs reports whether a corner has only just gone past the end of a line that it is near enough to touch. It
// may come onto that line as deep as its seeker lies within it, and being moved out must not take it off again.
func (p *Pair) overhangs(probe *probe, held, found int) bool {
	const seekerDepths = 10
	side, end := &p.chain.features[held], &p.chain.features[found]
	if probe.radius != 0 || side.kind != line || end.kind != corner {
		return false
	}
	offset := r2.Sub(probe.centre, end.at)
	ends := p.chain.places[side.stretch]
	return (found == ends.cornerBefore || found == ends.cornerAfter) && length(offset) < p.deep() &&
		math.Abs(r2.Cross(p.chain.stretches[side.stretch].normal, offset)) < seekerDepths*p.seekerDepth()
}

// tied reports whether two features are equally near at different places, as they are on a line of
// symmetry. Rounding would then keep changing the choice between them.
func (p *Pair) tied(probe *probe, held, found int) bool {
	old, oldRemoteness := p.chain.nearestOn(held, probe)
	rival, rivalRemoteness := p.chain.nearestOn(found, probe)
	return oldRemoteness < rivalRemoteness+p.tiny()/100 && length(r2.Sub(old, rival)) > p.deep()
}

func (p *Pair) wrap(place float64) int {
	index := int(math.Floor(place))
	if n := p.Features(); index < 0 || index >= n {
		return (index%n + n) % n
	}
	return index
}

func (p *Pair) place(probe *probe, held int) float64 {
	c := p.chain
	if len(c.features) == 1 {
		return 0.5
	}
	index, u, _ := probe.nearest(c.stretches, c.features[max(held, 0)].stretch)
	s, features := &c.stretches[index], c.places[index]
	share := (u - s.from) / (s.to - s.from)
	switch {
	case u == s.from && features.cornerBefore != none:
		return c.cornerPlace(features.cornerBefore, probe)
	case u == s.to && features.cornerAfter != none:
		return c.cornerPlace(features.cornerAfter, probe)
	case c.closed || probe.isFace() || probe.isPartial():
		return float64(features.front) + share
	}
	point, normal := s.surface(u)
	if offset := r2.Sub(probe.centre, point); p.onBack(probe, r2.Dot(offset, normal) < -p.tiny(), length(offset), held) {
		return float64(features.back+1) - share
	}
	return float64(features.front) + share
}

// onBack corrects the side on which a probe appears to be, if it got there through the chain.
func (p *Pair) onBack(probe *probe, behind bool, distance float64, held int) bool {
	if held == clearOf {
		return behind
	}
	if held == none {
		nearest, _ := p.probed.depth(probe.centre)
		return behind && distance > nearest+p.tiny()
	}
	side := p.chain.features[held].side
	if side != 0 && behind != (side < 0) && p.chain.touch(held, probe, p.tiny()).Gap+probe.radius < p.tiny() {
		return side < 0
	}
	return behind
}

// Touch measures the probe against the feature at a place that Find or Follow gave.
func (p *Pair) Touch(at *Placement, place float64) Touch {
	probe, index := p.placed(at), p.wrap(place)
	if probe.isFace() && p.chain.features[index].kind == corner {
		index = p.chain.places[p.chain.features[index].stretch].front
	}
	t := p.chain.touch(index, &probe, p.tiny())
	f := &p.chain.features[index]
	t.reach = p.chain.stretches[f.stretch].extent / 2
	if f.kind == corner || f.kind == arc || p.mutual {
		t.reach = min(t.reach, 0.15*max(min(math.Abs(t.radius+probe.radius), 2*p.size), 0.01*p.size))
	}
	return t
}

// Margin is positive while the pair's gap is that of the outlines: the probe's real part faces the
// chain, no other pair has the same touch, and the two have not merely passed behind each other.
// An open outline is solid on one side while it is being placed, and a thin wall afterwards.
func (p *Pair) Margin(at *Placement, place float64, placing bool) float64 {
	probe, f := p.placed(at), &p.chain.features[p.wrap(place)]
	t := p.Touch(at, place)
	switch {
	case placing && p.usesBack(), p.leavesToOtherSide(f),
		p.mutual && probe.radius != 0 && f.kind == corner,
		p.yields && probe.radius > 0 && !probe.isFlat() && f.kind == arc && t.radius > 0,
		probe.blended && f.kind == line,
		f.kind == arc && t.radius < 0 && -t.radius <= probe.radius*(1+1e-9) && p.mutual,
		probe.isPartial() && !p.chain.bears(f, &probe):
		return -1
	}
	margin := probe.covers(&t)
	if probe.radius == 0 && f.kind == corner {
		// Two corners cannot bear on each other, and one that slides level past the other must not catch on it.
		margin = min(margin, t.Gap/p.deep()-1)
	}
	if margin >= 0 && t.Gap < -p.deep() && !p.overlaps(at, &t, placing) {
		return -1
	}
	return margin
}

// deep is a depth that no solver's error would cause.
func (p *Pair) deep() float64 { return 1e-3 * p.size }

// overlaps reports whether either point of a touch lies in the other solid.
func (p *Pair) overlaps(at *Placement, t *Touch, placing bool) bool {
	if depth, inside := p.probed.depth(t.Point); inside && (placing || p.probed.loops[0].closed || !p.probe.isPartial()) && depth > p.deep()/2 {
		return true
	}
	depth, inside := p.probing.depth(at.undo(addScaled(t.Point, -t.Gap, t.Normal)))
	return inside && (placing || p.probing.loops[0].closed) && depth > p.deep()/2
}

// Size returns a length typical of the smaller outline.
func (p *Pair) Size() float64 { return p.size }
