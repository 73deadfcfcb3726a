package bodies

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"
)

// A smooth profile is a cubic spline in the length along its chords. With chords of length h and
// direction d, the second derivatives m at the points make the slope continuous when
//
//	h[i-1] m[i-1] + 2 (h[i-1] + h[i]) m[i] + h[i] m[i+1] = 6 (d[i] - d[i-1]).
//
// A closed profile wraps these round. An open one continues the second cubic over the first chord,
// and likewise at the other end ("not a knot"), so that its ends are not forced flat.
// gonum's interp has no periodic spline, and gives no second derivative.

// spline returns the curve through three or more points.
func spline(points []r2.Vec, closed bool) []Piece {
	n := len(points)
	h := make([]float64, n)
	d := make([]r2.Vec, n)
	for i, from := range points {
		chord := r2.Sub(points[(i+1)%n], from)
		h[i] = r2.Norm(chord)
		d[i] = r2.Scale(1/h[i], chord)
	}
	var m []r2.Vec
	if closed {
		m = periodicBends(h, d)
	} else {
		h = h[:n-1]
		m = openBends(h, d)
	}
	curve := make([]Piece, len(h))
	for i := range curve {
		square := r2.Scale(h[i]*h[i]/2, m[i])
		cube := r2.Scale(h[i]*h[i]/6, r2.Sub(m[(i+1)%n], m[i]))
		linear := r2.Sub(r2.Sub(points[(i+1)%n], points[i]), r2.Add(square, cube))
		curve[i] = Piece{cubic: [4]r2.Vec{points[i], linear, square, cube}}
	}
	return curve
}

// innerEquations holds the equations at points 1 to len(h)-1, without the terms in the end points.
// The right-hand sides are x, y, and a spare column.
type innerEquations struct {
	matrix lapack64.Tridiagonal
	sides  *mat.Dense
}

func newInnerEquations(h []float64, d []r2.Vec) innerEquations {
	n := len(h) - 1
	e := innerEquations{
		matrix: lapack64.Tridiagonal{N: n, DL: make([]float64, n-1), D: make([]float64, n), DU: make([]float64, n-1)},
		sides:  mat.NewDense(n, 3, nil),
	}
	copy(e.matrix.DL, h[1:])
	copy(e.matrix.DU, h[1:])
	for i := range n {
		e.matrix.D[i] = 2 * (h[i] + h[i+1])
		e.sides.Set(i, 0, 6*(d[i+1].X-d[i].X))
		e.sides.Set(i, 1, 6*(d[i+1].Y-d[i].Y))
	}
	return e
}

// solve returns m with room for the end points. The matrix is diagonally dominant, so never singular.
func (e innerEquations) solve() []r2.Vec {
	lapack64.Gtsv(blas.NoTrans, e.matrix, e.sides.RawMatrix())
	m := make([]r2.Vec, e.matrix.N+2)
	for i := range e.matrix.N {
		m[i+1] = r2.Vec{X: e.sides.At(i, 0), Y: e.sides.At(i, 1)}
	}
	return m
}

func openBends(h []float64, d []r2.Vec) []r2.Vec {
	n := len(h)
	if n == 2 {
		parabola := r2.Scale(2/(h[0]+h[1]), r2.Sub(d[1], d[0]))
		return []r2.Vec{parabola, parabola, parabola}
	}
	first, last := h[0]/h[1], h[n-1]/h[n-2]
	e := newInnerEquations(h, d)
	e.matrix.D[0] += h[0] * (1 + first)
	e.matrix.DU[0] -= h[0] * first
	e.matrix.D[n-2] += h[n-1] * (1 + last)
	e.matrix.DL[n-3] -= h[n-1] * last
	m := e.solve()
	m[0] = r2.Add(m[1], r2.Scale(first, r2.Sub(m[1], m[2])))
	m[n] = r2.Add(m[n-1], r2.Scale(last, r2.Sub(m[n-1], m[n-2])))
	return m
}

// periodicBends solves for the inner points in terms of m[0], and then the equation at point 0.
func periodicBends(h []float64, d []r2.Vec) []r2.Vec {
	last := len(h) - 1
	e := newInnerEquations(h, d)
	e.sides.Set(0, 2, -h[0])
	e.sides.Set(last-1, 2, -h[last])
	m := e.solve()
	known := r2.Add(r2.Scale(h[0], m[1]), r2.Scale(h[last], m[last]))
	pivot := h[0]*(2+e.sides.At(0, 2)) + h[last]*(2+e.sides.At(last-1, 2))
	m[0] = r2.Scale(1/pivot, r2.Sub(r2.Scale(6, r2.Sub(d[0], d[last])), known))
	for i := 1; i <= last; i++ {
		m[i] = r2.Add(m[i], r2.Scale(e.sides.At(i-1, 2), m[0]))
	}
	return m
}
