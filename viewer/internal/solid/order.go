package solid

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// Order returns the pieces from back to front. Going by their nearest points is right for solids seen
// along or across their axes. At a slant it is not, and there a plane that parts two pieces decides.
func (c *Camera) Order(pieces []Piece) []Piece {
	const mostCompared = 400
	slanted := len(pieces) <= mostCompared && slices.ContainsFunc(pieces, func(p Piece) bool { return !p.facing() && !p.edgeOn() })
	if slanted {
		pieces = c.liftFaces(c.splitShafts(pieces))
	}
	// Depths are rounded so that parts in one plane keep one order, whatever the rounding error.
	depth := func(p *Piece) float64 { return math.Round(p.near*c.Scale*64 + 0.123) }
	slices.SortStableFunc(pieces, func(a, b Piece) int { return cmp.Compare(depth(&a), depth(&b)) })
	if !slanted {
		return pieces
	}
	ordered, visited := make([]Piece, 0, len(pieces)), make([]bool, len(pieces))
	var visit func(i int)
	visit = func(i int) {
		visited[i] = true
		for j := range pieces {
			if !visited[j] && pieces[i].Bounds.Overlaps(pieces[j].Bounds) && hides(&pieces[i], &pieces[j], 0.3/c.Scale) {
				visit(j)
			}
		}
		ordered = append(ordered, pieces[i])
	}
	for i := range pieces {
		if !visited[i] {
			visit(i)
		}
	}
	return ordered
}

// hides reports whether a lies on the viewer's side of a face plane that parts it from b.
func hides(a, b *Piece, slack float64) bool {
	if a.slice != nil || b.slice != nil {
		if inFront, decided := sliceHides(a, b, slack); decided {
			return inFront
		}
	}
	ownA, ownB := a.pose.Rotation.Transposed(), b.pose.Rotation.Transposed()
	found := false
	for _, normal := range [...]r3.Vec{ownA[2], ownB[2], ownA[0], ownA[1], ownB[0], ownB[1]} {
		if normal.Z < 0 {
			normal = r3.Scale(-1, normal)
		}
		lowA, highA := a.span(normal)
		lowB, highB := b.span(normal)
		if highA <= lowB+slack {
			return false // either b is in front, or two planes disagree and neither covers the other
		}
		found = found || highB <= lowA+slack
	}
	return found || !b.internal && !a.internal && sinks(b, a, slack)
}

// sinks reports whether a narrow piece runs into the back of a wide one, and does not come out in front.
func sinks(narrow, wide *Piece, slack float64) bool {
	axis := wide.pose.Direction(r3.Vec{Z: math.Copysign(1, wide.tilt())})
	_, narrowFace := narrow.span(axis)
	_, wideFace := wide.span(axis)
	return narrowFace <= wideFace+slack && narrow.through(wide)
}

// through reports whether a piece's axis passes squarely through a wider piece.
func (p *Piece) through(wide *Piece) bool {
	axis, centre := wide.pose.Rotation.Undo(p.pose.Direction(r3.Vec{Z: 1})), wide.pose.Local(p.pose.Origin)
	return math.Abs(axis.Z) > 0.999 && wide.slice == nil && wide.Size() > p.Size() && wide.Covers(wide.Frame.Point(centre))
}

// liftFaces adds the near face of each slanted wheel as a piece of its own. No plane parts wheels that
// mesh, but one does part the face of each from the teeth of all.
func (c *Camera) liftFaces(pieces []Piece) []Piece {
	for _, wheel := range pieces {
		if wheel.Teeth > 0 && !wheel.Smear && !wheel.facing() && !wheel.edgeOn() {
			face := *wheel.Solid
			face.height, face.Frame = 0, bodies.At(r3.Vec{Z: math.Copysign(wheel.height/2, wheel.tilt())})
			piece := c.See(&face, c.Eye.Place(wheel.pose))
			piece.Owner, piece.Plain = wheel.Owner, wheel.Plain
			if wheel.internal { // its plain outside also hides what meshes within it
				piece.rim = &wheel
			}
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// splitShafts cuts each slanted shaft at the faces of the wider parts that it runs through, since no
// one place in the order would suit the whole of it.
func (c *Camera) splitShafts(pieces []Piece) []Piece {
	split := make([]Piece, 0, len(pieces))
	for i := range pieces {
		shaft := &pieces[i]
		levels := shaft.crossings(pieces, 0.3/c.Scale)
		if len(levels) == 0 {
			split = append(split, *shaft)
			continue
		}
		levels = append(levels, -shaft.height/2, shaft.height/2)
		slices.Sort(levels)
		if levels = slices.Compact(levels); shaft.tilt() < 0 {
			slices.Reverse(levels)
		}
		for k := 1; k < len(levels); k++ {
			length := *shaft.Solid
			length.height, length.Frame = math.Abs(levels[k]-levels[k-1]), bodies.At(r3.Vec{Z: (levels[k] + levels[k-1]) / 2})
			length.Index = false
			piece := c.See(&length, c.Eye.Place(shaft.pose))
			piece.Owner, piece.Opacity, piece.openEnd = shaft.Owner, shaft.Opacity, k > 1
			split = append(split, piece)
		}
	}
	return split
}

// crossings returns the places along a round piece's axis where it comes out of a wider, parallel one.
func (p *Piece) crossings(others []Piece, slack float64) []float64 {
	if !p.round || p.slice != nil || p.taper[0] != p.taper[1] || p.facing() || p.edgeOn() {
		return nil
	}
	axis := p.pose.Direction(r3.Vec{Z: 1})
	var levels []float64
	for i := range others {
		other := &others[i]
		if !p.through(other) {
			continue
		}
		middle := p.pose.Local(other.pose.Origin).Z
		if level := middle + math.Copysign(other.height/2, axis.Z); math.Abs(level) < p.height/2-slack {
			levels = append(levels, level)
		}
	}
	return levels
}

// LargestFirst sorts pieces by the room that they take.
func LargestFirst(pieces []Piece) {
	room := func(p *Piece) float64 { return p.Size() * p.Size() * p.height }
	slices.SortStableFunc(pieces, func(a, b Piece) int { return cmp.Compare(room(&b), room(&a)) })
}
