package bodies

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// Piece is one stretch of a profile's curve: a line, a circular arc or a cubic.
type Piece struct {
	// cubic holds the coefficients of 1, u, u² and u³. An arc keeps its centre in the first and
	// the radius to its start in the second.
	cubic [4]r2.Vec
	// sweep is an arc's angle, and 0 for any other piece.
	sweep float64
}

// At returns the point at u, which runs from 0 to 1, and its first two derivatives by u.
// Outside that range the piece is continued.
func (p *Piece) At(u float64) (point, first, second r2.Vec) {
	a, b, c, d := p.cubic[0], p.cubic[1], p.cubic[2], p.cubic[3]
	if p.sweep != 0 {
		sin, cos := math.Sincos(u * p.sweep)
		radius := r2.Vec{X: cos*b.X - sin*b.Y, Y: sin*b.X + cos*b.Y}
		return r2.Add(a, radius), r2.Vec{X: -p.sweep * radius.Y, Y: p.sweep * radius.X}, r2.Scale(-p.sweep*p.sweep, radius)
	}
	point = r2.Vec{X: a.X + u*(b.X+u*(c.X+u*d.X)), Y: a.Y + u*(b.Y+u*(c.Y+u*d.Y))}
	first = r2.Vec{X: b.X + u*(2*c.X+3*u*d.X), Y: b.Y + u*(2*c.Y+3*u*d.Y)}
	second = r2.Vec{X: 2*c.X + 6*u*d.X, Y: 2*c.Y + 6*u*d.Y}
	return point, first, second
}

// Straight reports whether the piece is a line, along which u runs evenly.
func (p *Piece) Straight() bool {
	return p.sweep == 0 && p.cubic[2] == r2.Vec{} && p.cubic[3] == r2.Vec{}
}

// Arc returns the centre of a circular arc and its angle, positive anticlockwise.
// The angle is 0 for any other piece.
func (p *Piece) Arc() (centre r2.Vec, angle float64) { return p.cubic[0], p.sweep }

// lines returns how many straight lines can stand in for the piece.
func (p *Piece) lines() int {
	const turnPerLine = 3 * math.Pi / 180
	return max(1, int(math.Ceil(p.turning()/turnPerLine)))
}

// turning estimates the angle that the tangent turns through, both ways counted.
func (p *Piece) turning() float64 {
	if p.sweep != 0 || p.Straight() {
		return math.Abs(p.sweep)
	}
	const stretches = 4
	total := 0.0
	_, before, _ := p.At(0)
	for k := 1; k <= stretches; k++ {
		_, after, _ := p.At(float64(k) / stretches)
		total += math.Abs(math.Atan2(r2.Cross(before, after), r2.Dot(before, after)))
		before = after
	}
	return total
}

// arcs returns the arc with the given ends and bulge, in pieces of at most a quarter turn.
func arcs(from, to r2.Vec, bulge float64) []Piece {
	chord := r2.Sub(to, from)
	left := r2.Vec{X: -chord.Y, Y: chord.X}
	radius := r2.Sub(r2.Scale(-0.5, chord), r2.Scale((1-bulge*bulge)/(4*bulge), left))
	centre := r2.Sub(from, radius)
	angle := 4 * math.Atan(bulge)
	pieces := make([]Piece, max(1, int(math.Ceil(math.Abs(angle)/(math.Pi/2)-1e-9))))
	sweep := angle / float64(len(pieces))
	for i := range pieces {
		pieces[i] = Piece{cubic: [4]r2.Vec{centre, r2.Rotate(radius, float64(i)*sweep, r2.Vec{})}, sweep: sweep}
	}
	return pieces
}
