package bodies

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// Plate is a flat part cut to an outline in the xy plane, reaching half its thickness to each side.
type Plate struct {
	// Outline and Holes count as closed, and may run either way round.
	Outline   Profile
	Holes     []Profile
	Thickness float64
}

// Edge returns the outline as a closed profile that is solid on the inside. The plate must be valid.
func (p Plate) Edge() Profile {
	edge := p.Outline.closed()
	if edge.Area() > 0 {
		return edge.Reversed()
	}
	return edge
}

// Mass implements [Shape].
func (p Plate) Mass() Mass {
	// Moments about a point of the plate keep their digits when it is drawn far from the origin.
	origin := p.Outline.Points[0]
	var s section
	s.addEnclosed(p.Edge().Curve(), origin, -1)
	for _, hole := range p.Holes {
		hole = hole.closed()
		s.addEnclosed(hole.Curve(), origin, -math.Copysign(1, hole.Area()))
	}
	return s.extruded(p.Thickness).Moved(At(r3.Vec{X: origin.X, Y: origin.Y}))
}

// Validate implements [Shape]. No loop may cross another, and each hole must lie in the solid.
func (p Plate) Validate() error {
	if err := positive("thickness", p.Thickness); err != nil {
		return err
	}
	loops := make([]polygon, 1+len(p.Holes))
	sides := 0
	for i, loop := range append([]Profile{p.Outline}, p.Holes...) {
		loop = loop.closed()
		if err := loop.Validate(); err != nil {
			return fmt.Errorf("%s: %w", loopName(i), err)
		}
		for _, piece := range loop.Curve() {
			sides += piece.lines()
		}
		if sides > maxSides {
			return errTooIntricate
		}
		loops[i] = newPolygon(loop.Polyline())
	}
	if err := findCrossing(loops); err != nil {
		return err
	}
	return findStrayHole(loops)
}

func loopName(index int) string {
	if index == 0 {
		return "the outline"
	}
	return fmt.Sprintf("hole %d", index)
}

// polygon is a closed polyline whose last point repeats its first.
type polygon struct {
	points []r2.Vec
	bounds r2.Box
}

func newPolygon(points []r2.Vec) polygon {
	bounds := r2.Box{Min: points[0], Max: points[0]}
	for _, p := range points {
		bounds.Min = r2.Vec{X: min(bounds.Min.X, p.X), Y: min(bounds.Min.Y, p.Y)}
		bounds.Max = r2.Vec{X: max(bounds.Max.X, p.X), Y: max(bounds.Max.Y, p.Y)}
	}
	return polygon{points: points, bounds: bounds}
}

func (g *polygon) contains(p r2.Vec) bool {
	if p.X < g.bounds.Min.X || p.X > g.bounds.Max.X || p.Y < g.bounds.Min.Y || p.Y > g.bounds.Max.Y {
		return false
	}
	inside := false
	for i, b := range g.points[1:] {
		a := g.points[i]
		if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			inside = !inside
		}
	}
	return inside
}

// findStrayHole needs only one point of each hole, since no loops cross.
func findStrayHole(loops []polygon) error {
	for i := 1; i < len(loops); i++ {
		point := loops[i].points[0]
		if !loops[0].contains(point) {
			return fmt.Errorf("%s lies outside the outline: move it inside, or remove it", loopName(i))
		}
		for j := 1; j < len(loops); j++ {
			if j != i && loops[j].contains(point) {
				return fmt.Errorf("%s lies inside %s: remove one of them", loopName(i), loopName(j))
			}
		}
	}
	return nil
}

// side is one straight stretch of a polygon, with from.X <= to.X.
type side struct {
	from, to    r2.Vec
	loop, index int
}

// findCrossing sweeps along x, so that only sides that share some x are compared.
func findCrossing(loops []polygon) error {
	var sides []side
	for loop, g := range loops {
		for i, to := range g.points[1:] {
			from := g.points[i]
			if from.X > to.X {
				from, to = to, from
			}
			sides = append(sides, side{from: from, to: to, loop: loop, index: i})
		}
	}
	slices.SortFunc(sides, func(a, b side) int { return cmp.Compare(a.from.X, b.from.X) })
	budget := maxSideComparisons
	for i, a := range sides {
		for _, b := range sides[i+1:] {
			if b.from.X > a.to.X {
				break
			}
			if budget--; budget < 0 {
				return errTooIntricate
			}
			if a.meets(b) && !a.adjoins(b, len(loops[a.loop].points)-1) {
				return a.crossingError(b)
			}
		}
	}
	return nil
}

// These limits keep the check of any plate to a fraction of a second.
const (
	maxSides           = 500_000
	maxSideComparisons = 30_000_000
)

var errTooIntricate = errors.New("the outline and holes are too intricate to check for crossings: use fewer points")

func (s side) adjoins(other side, sidesInLoop int) bool {
	apart := max(s.index-other.index, other.index-s.index)
	return s.loop == other.loop && (apart == 1 || apart == sidesInLoop-1)
}

// meets reports whether two sides that share some x cross or touch.
func (s side) meets(other side) bool {
	if min(s.from.Y, s.to.Y) > max(other.from.Y, other.to.Y) || min(other.from.Y, other.to.Y) > max(s.from.Y, s.to.Y) {
		return false
	}
	return s.separates(other) && other.separates(s)
}

func (s side) separates(other side) bool {
	along := r2.Sub(s.to, s.from)
	return r2.Cross(along, r2.Sub(other.from, s.from))*r2.Cross(along, r2.Sub(other.to, s.from)) <= 0
}

func (s side) crossingError(other side) error {
	if s.loop == other.loop {
		return fmt.Errorf("%s crosses itself near (%.4g m, %.4g m): list its points in order round the edge",
			loopName(s.loop), other.from.X, other.from.Y)
	}
	return fmt.Errorf("%s meets %s near (%.4g m, %.4g m): keep them apart, or draw them as one loop",
		loopName(max(s.loop, other.loop)), loopName(min(s.loop, other.loop)), other.from.X, other.from.Y)
}
