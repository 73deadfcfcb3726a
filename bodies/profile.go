package bodies

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Profile is a massless curve in the xy plane, solid on the right as one walks along its points.
// So a closed profile is a cam when it runs clockwise, and a hollow when it runs anticlockwise.
type Profile struct {
	// Points of a closed profile may repeat the first at the end.
	Points []r2.Vec
	// Bulges, if given, bend the side that leaves each point into a circular arc. A bulge is the
	// tangent of a quarter of the arc's angle, positive anticlockwise: 0 is straight and 1 a half circle.
	Bulges []float64
	Closed bool
	// Smooth joins the points by a cubic spline, whose curvature is continuous.
	Smooth bool
}

// Circle returns a circle as a closed profile that is solid on the inside.
func Circle(centre r2.Vec, radius float64) Profile {
	return Profile{
		Points: []r2.Vec{{X: centre.X + radius, Y: centre.Y}, {X: centre.X - radius, Y: centre.Y}},
		Bulges: []float64{-1, -1},
		Closed: true,
	}
}

// Mass implements [Shape]: a profile has none.
func (Profile) Mass() Mass { return Mass{} }

// Validate implements [Shape].
func (p Profile) Validate() error {
	if err := p.validateNumbers(); err != nil {
		return err
	}
	p = p.trimmed()
	bulged := slices.ContainsFunc(p.Bulges, func(b float64) bool { return b != 0 })
	switch {
	case p.Smooth && bulged:
		return errors.New("a smooth profile cannot hold arcs: leave out either the bulges or smooth")
	case len(p.Points) < 2:
		return errors.New("a profile needs at least 2 points")
	case p.Closed && !bulged && len(p.Points) < 3:
		return errors.New("a closed profile needs at least 3 points")
	}
	for i := range p.sides() {
		if next := (i + 1) % len(p.Points); p.coincide(i, next) {
			return fmt.Errorf("points %d and %d are the same: remove one", i+1, next+1)
		}
	}
	if span := r2.Norm2(newPolygon(p.Points).bounds.Size()); p.Closed && !(math.Abs(p.Area()) > 1e-12*span) {
		return errors.New("the points enclose no area: list them in order round the edge")
	}
	return nil
}

func (p Profile) validateNumbers() error {
	for i, point := range p.Points {
		if !(r2.Norm(point) < maxCoordinate) {
			return fmt.Errorf("point %d is not within %g m of the origin", i+1, maxCoordinate)
		}
	}
	for i, bulge := range p.Bulges {
		if !(math.Abs(bulge) < maxBulge) {
			return fmt.Errorf("bulge %d is %g: split so nearly whole a circle into two arcs", i+1, bulge)
		}
	}
	if n := len(p.Bulges); n != 0 && n != len(p.Points) && n != p.trimmed().sides() {
		return fmt.Errorf("there are %d bulges for %d sides: give one for each side, 0 where it is straight", n, p.trimmed().sides())
	}
	return nil
}

const (
	maxCoordinate = 1e9
	maxBulge      = 1e6
)

// coincide allows for rounding, as when the last point is worked out from cos(2π) and sin(2π).
func (p Profile) coincide(i, j int) bool {
	return r2.Norm(r2.Sub(p.Points[i], p.Points[j])) <= 1e-13*r2.Norm(p.Points[i])
}

func (p Profile) closed() Profile {
	p.Closed = true
	return p
}

// trimmed drops the repeated last point of a closed profile.
func (p Profile) trimmed() Profile {
	if last := len(p.Points) - 1; p.Closed && last > 0 && p.coincide(0, last) {
		p.Points = p.Points[:last]
	}
	return p
}

func (p Profile) sides() int {
	if p.Closed {
		return len(p.Points)
	}
	return len(p.Points) - 1
}

// Curve returns the pieces of a valid profile, end to end. No arc among them exceeds a quarter turn.
func (p Profile) Curve() []Piece {
	p = p.trimmed()
	if p.Smooth && len(p.Points) > 2 {
		return spline(p.Points, p.Closed)
	}
	curve := make([]Piece, 0, p.sides())
	for i := range p.sides() {
		from, to := p.Points[i], p.Points[(i+1)%len(p.Points)]
		if i < len(p.Bulges) && math.Abs(p.Bulges[i]) > straightBulge {
			curve = append(curve, arcs(from, to, p.Bulges[i])...)
		} else {
			curve = append(curve, Piece{cubic: [4]r2.Vec{from, r2.Sub(to, from)}})
		}
	}
	return curve
}

// straightBulge is where an arc's far centre costs more in rounding than its sag is worth.
const straightBulge = 1e-8

// Area returns the area inside a valid closed profile: positive when it runs anticlockwise.
func (p Profile) Area() float64 {
	var s section
	s.addEnclosed(p.Curve(), p.Points[0], 1)
	return s.area
}

// Reversed returns the same curve with the solid on its other side.
func (p Profile) Reversed() Profile {
	p = p.trimmed()
	bulges := p.Bulges
	p.Points = slices.Clone(p.Points)
	slices.Reverse(p.Points)
	if n := len(p.Points); len(bulges) > 0 {
		p.Bulges = make([]float64, p.sides())
		for i := range p.Bulges {
			p.Bulges[i] = -bulges[(2*n-2-i)%n]
		}
	}
	return p
}

// Polyline returns points along a valid profile, close enough to draw it with straight lines.
// That of a closed profile ends with its first point.
func (p Profile) Polyline() []r2.Vec {
	curve := p.Curve()
	points := make([]r2.Vec, 0, len(curve)+1)
	for i := range curve {
		lines := curve[i].lines()
		for k := range lines {
			point, _, _ := curve[i].At(float64(k) / float64(lines))
			points = append(points, point)
		}
	}
	if p.Closed {
		return append(points, points[0])
	}
	return append(points, p.Points[len(p.Points)-1])
}
