package bodies

import (
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// section holds the integrals of 1, x, y, x², xy and y² over a region of the plane.
type section struct {
	area, x, y, xx, xy, yy float64
}

// addEnclosed adds the region inside a closed curve, measured from origin, by Green's theorem.
// It counts as sign if the curve runs anticlockwise, and as -sign otherwise.
func (s *section) addEnclosed(curve []Piece, origin r2.Vec, sign float64) {
	for i := range curve {
		for _, node := range gaussRule {
			point, tangent, _ := curve[i].At(node.at)
			p := r2.Sub(point, origin)
			swept := sign * node.weight * r2.Cross(p, tangent)
			s.area += swept / 2
			s.x += swept * p.X / 3
			s.y += swept * p.Y / 3
			s.xx += swept * p.X * p.X / 4
			s.xy += swept * p.X * p.Y / 4
			s.yy += swept * p.Y * p.Y / 4
		}
	}
}

// extruded returns the prism that reaches half the thickness to each side of the plane, at unit density.
func (s section) extruded(thickness float64) Mass {
	centre := r3.Vec{X: s.x / s.area, Y: s.y / s.area}
	xx := thickness * (s.xx - s.x*centre.X)
	xy := thickness * (s.xy - s.x*centre.Y)
	yy := thickness * (s.yy - s.y*centre.Y)
	zz := s.area * thickness * thickness * thickness / 12
	return Mass{
		Mass:    s.area * thickness,
		Centre:  centre,
		Inertia: Matrix{{X: yy + zz, Y: -xy}, {X: -xy, Y: xx + zz}, {Z: xx + yy}},
	}
}

type gaussNode struct{ at, weight float64 }

// gaussRule integrates over [0, 1]. It is exact for the moments of a cubic piece (degree 11),
// and exact to rounding for those of an arc of a quarter turn.
var gaussRule = func() (rule [12]gaussNode) {
	for i := range rule {
		rule[i].at, rule[i].weight = quad.Legendre{}.FixedLocationSingle(len(rule), i, 0, 1)
	}
	return rule
}()
