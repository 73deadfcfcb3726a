package touch

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Circle holds some of an outline.
type Circle struct {
	Centre r2.Vec
	Radius float64
}

// enclosing returns a circle round some others, from the middle of their box.
func enclosing(circles []Circle) Circle {
	low, high := box(circles)
	all := Circle{Centre: r2.Scale(0.5, r2.Add(low, high))}
	for _, c := range circles {
		all.Radius = max(all.Radius, length(r2.Sub(c.Centre, all.Centre))+c.Radius)
	}
	return all
}

func box(circles []Circle) (low, high r2.Vec) {
	low, high = r2.Vec{X: math.Inf(1), Y: math.Inf(1)}, r2.Vec{X: math.Inf(-1), Y: math.Inf(-1)}
	for _, c := range circles {
		low = r2.Vec{X: min(low.X, c.Centre.X-c.Radius), Y: min(low.Y, c.Centre.Y-c.Radius)}
		high = r2.Vec{X: max(high.X, c.Centre.X+c.Radius), Y: max(high.Y, c.Centre.Y+c.Radius)}
	}
	return low, high
}

// bound returns a circle round the real part of the probe.
func (p *probe) bound() Circle {
	switch {
	case p.isFlat():
		return Circle{p.centre, p.spread}
	case p.spread > 0: // less than half a circle
		return Circle{addScaled(p.centre, p.radius*p.spread, p.facing), math.Abs(p.radius) * math.Sqrt(1-p.spread*p.spread)}
	}
	return Circle{p.centre, math.Abs(p.radius)}
}

// circlesOf returns circles that hold some stretches closely: a line needs only its ends.
func circlesOf(stretches []stretch) (circles []Circle) {
	for i := range stretches {
		if s := &stretches[i]; s.kind == line {
			from, _ := s.surface(s.from)
			to, _ := s.surface(s.to)
			circles = append(circles, Circle{Centre: from}, Circle{Centre: to})
		} else {
			circles = append(circles, Circle{s.middle, s.extent})
		}
	}
	return circles
}

// Bound returns a circle round the outline.
func (o Outline) Bound() Circle {
	if l := &o.loops[0]; l.radius > 0 {
		return Circle{l.centre, l.radius}
	}
	return enclosing(circlesOf(o.loops[0].stretches))
}

// clearance returns at most the distance of a point from the stretch. That of a line is exact.
func (s *stretch) clearance(point r2.Vec) float64 {
	offset := r2.Sub(point, s.middle)
	switch s.kind {
	case line:
		along := max(0, math.Abs(r2.Cross(s.normal, offset))-s.extent/extentMargin)
		return length(r2.Vec{X: along, Y: r2.Dot(s.normal, offset)})
	case arc:
		return max(length(offset)-s.extent, math.Abs(length(r2.Sub(point, s.centre))-math.Abs(s.radius)))
	}
	return length(offset) - s.extent
}

// Bounds is a tree over the pairs of two outlines. Each node bounds how near its pairs are to touching, by a
// circle on the one outline and some edges of the other.
type Bounds struct {
	// CircleOnFirst says that the circle is on the first outline.
	CircleOnFirst bool
	// Size is that of the smaller outline.
	Size float64
	// A leaf has its Pair, and any other node has Inner ones.
	Pair  *Pair
	Inner []Bounds

	circle Circle
	edges  [][]stretch
	around Circle // all the edges
}

// Clearance returns at most the least distance that the node's pairs have, given the placement of the circle's
// outline in the frame of the other.
func (b *Bounds) Clearance(at *Placement) float64 {
	centre := r2.Add(at.Origin, at.direction(b.circle.Centre))
	if rough := length(r2.Sub(centre, b.around.Centre)) - b.around.Radius - b.circle.Radius; rough > b.around.Radius {
		return rough // so far off, the edges could not add much
	}
	least := math.Inf(1)
	for _, stretches := range b.edges {
		for i := range stretches {
			least = min(least, stretches[i].clearance(centre))
		}
	}
	return least - b.circle.Radius
}

// BoundsOf returns the tree of some pairs, of which there must be at least one.
func BoundsOf(pairs []Pair) Bounds {
	var ways [2][]*Pair
	for i := range pairs {
		way := 0
		if pairs[i].FirstProbes != pairs[0].FirstProbes {
			way = 1
		}
		ways[way] = append(ways[way], &pairs[i])
	}
	if len(ways[1]) == 0 {
		return boundsOf(ways[0])
	}
	// The first pair is one of the fronts, so it has the whole outlines.
	small, large, onFirst := pairs[0].probing, pairs[0].probed, pairs[0].FirstProbes
	if small.size() > large.size() {
		small, large, onFirst = large, small, !onFirst
	}
	root := Bounds{CircleOnFirst: onFirst, Size: pairs[0].size, circle: small.Bound(), around: large.Bound(), Inner: []Bounds{boundsOf(ways[0]), boundsOf(ways[1])}}
	for _, l := range large.loops {
		root.edges = append(root.edges, l.stretches)
	}
	return root
}

// boundsOf takes pairs whose probes are on one outline, and halves them by where their probes or their chains lie,
// whichever are spread further.
func boundsOf(pairs []*Pair) Bounds {
	b := Bounds{CircleOnFirst: pairs[0].FirstProbes, Size: pairs[0].size}
	var probes, chains []Circle
	seen := map[*chain]bool{}
	for _, p := range pairs {
		if probes = append(probes, p.probe.bound()); !seen[p.chain] {
			seen[p.chain], b.edges, chains = true, append(b.edges, p.chain.stretches), append(chains, p.chain.bound)
		}
	}
	b.circle, b.around = enclosing(probes), enclosing(chains)
	if len(pairs) == 1 {
		b.Pair = pairs[0]
		return b
	}
	place := func(p *Pair) r2.Vec { return p.probe.bound().Centre }
	spread := spreadOf(probes)
	if ofChains := spreadOf(chains); max(ofChains.X, ofChains.Y) > max(spread.X, spread.Y) {
		place, spread = func(p *Pair) r2.Vec { return p.chain.bound.Centre }, ofChains
	}
	slices.SortStableFunc(pairs, func(p, q *Pair) int {
		if spread.X > spread.Y {
			return cmp.Compare(place(p).X, place(q).X)
		}
		return cmp.Compare(place(p).Y, place(q).Y)
	})
	b.Inner = []Bounds{boundsOf(pairs[:len(pairs)/2]), boundsOf(pairs[len(pairs)/2:])}
	return b
}

// spreadOf returns the size of the box round some circles' centres.
func spreadOf(circles []Circle) r2.Vec {
	centres := make([]Circle, len(circles))
	for k, c := range circles {
		centres[k].Centre = c.Centre
	}
	low, high := box(centres)
	return r2.Sub(high, low)
}
