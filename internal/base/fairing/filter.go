package fairing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// The quintic smoothing spline f of width b, for points y whose mean gap is h, makes least
//
//	h Σ (f - y)² + b⁶ ∫ (d³f/dt³)² dt.
//
// gonum has no smoothing spline, and the usual banded equations lose (b/h)⁶ in precision, which is all of it for
// a dense table. So this is a square-root information filter. Its state s is f and two derivatives, with t counted
// in widths. Across a gap, s = B s' + H w, where s' is the next state and |w|² is that gap's part of the integral.
// A pass forwards rotates each w out of the least-squares problem, and a pass backwards recovers them.

const (
	states = 3
	// An equation has the factors of w, then those of the state, then a right-hand side for each of x and y.
	sideX, sideY = 2 * states, 2*states + 1

	// A periodic curve is continued both ways by so many widths and so many points, over each of which the effect
	// of an end falls to 0.6 or less. The seam is then closed to 1e-9 of the smoothing.
	padding = 42
)

type (
	equation [sideY + 1]float64
	state    [states]r2.Vec
	matrix   [states][states]float64
)

// filter keeps its buffers from one width to the next.
type filter struct {
	series
	// gaps holds, for each gap, the triangular equations that give its w from the state after it.
	gaps  [][states]equation
	moved []r2.Vec
}

// smooth returns the spline's values at the points. They last until the next call.
func (f *filter) smooth(width float64) []r2.Vec {
	n := len(f.at)
	first, last := f.reach(width)
	f.gaps, f.moved = slices.Grow(f.gaps[:0], last), slices.Grow(f.moved[:0], n)[:n]
	weight := math.Sqrt(f.meanGap() / width)
	var rows [2 * states]equation
	for i := first; i <= last; i++ {
		if i > first {
			advance(&rows, f.gap(i-1)/width)
		}
		if i > 0 {
			f.gaps = append(f.gaps, [states]equation(rows[:states]))
		}
		// Values from the first keep their digits when the curve is far from the origin.
		_, value := f.sample(i)
		value = r2.Scale(weight, r2.Sub(value, f.values[0]))
		absorb(&rows, equation{states: weight, sideX: value.X, sideY: value.Y})
	}
	s := solve((*[states]equation)(rows[states:]), states, state{})
	for i := last; ; i-- {
		if i < n {
			f.moved[i] = r2.Add(s[0], f.values[0])
		}
		if i == 0 {
			return f.moved
		}
		s = retreat(s, solve(&f.gaps[i-1], 0, s), f.gap(i-1)/width)
	}
}

// reach returns the first and last point to be filtered.
func (f *filter) reach(width float64) (first, last int) {
	last = len(f.at) - 1
	if f.period == 0 {
		return 0, last
	}
	for passed := 0.0; passed < padding; first-- {
		passed += min(f.gap(first-1)/width, 1)
	}
	for passed := 0.0; passed < padding; last++ {
		passed += min(f.gap(last)/width, 1)
	}
	return first, last
}

// transition returns B and H for a gap. The columns of H are the effects of the first three Legendre polynomials
// in the third derivative, which are all that reach the state.
func transition(gap float64) (b, h matrix) {
	const root12, root720 = 3.4641016151377546, 26.832815729997476
	second := math.Sqrt(gap)
	first, value := -gap*second, gap*gap*second
	return matrix{{1, -gap, gap * gap / 2}, {0, 1, -gap}, {0, 0, 1}},
		matrix{{value / 6, value / (2 * root12), value / root720}, {first / 2, first / root12, 0}, {second, 0, 0}}
}

// advance restates what is known of a state in terms of w and the next state.
func advance(rows *[2 * states]equation, gap float64) {
	b, h := transition(gap)
	known := [states]equation(rows[states:])
	*rows = [2 * states]equation{{0: 1}, {1: 1}, {2: 1}}
	for i := range known {
		e := equation{sideX: known[i][sideX], sideY: known[i][sideY]}
		for k := i; k < states; k++ {
			for j := range states {
				e[j] += known[i][states+k] * h[k][j]
				e[states+j] += known[i][states+k] * b[k][j]
			}
		}
		absorb(rows, e)
	}
}

// absorb rotates one more equation into triangular ones.
func absorb(rows *[2 * states]equation, e equation) {
	for i := range rows {
		row := &rows[i]
		length := math.Sqrt(row[i]*row[i] + e[i]*e[i])
		if e[i] == 0 || length == 0 {
			continue
		}
		cos, sin := row[i]/length, e[i]/length
		for j := i; j < len(e); j++ {
			row[j], e[j] = cos*row[j]+sin*e[j], cos*e[j]-sin*row[j]
		}
	}
}

// solve returns the three unknowns whose factors start at a column, after taking off the terms in a known state.
func solve(rows *[states]equation, column int, known state) (unknown state) {
	for i := states - 1; i >= 0; i-- {
		row := &rows[i]
		side := r2.Vec{X: row[sideX], Y: row[sideY]}
		for j := range states {
			side = r2.Sub(side, r2.Add(r2.Scale(row[states+j], known[j]), r2.Scale(row[column+j], unknown[j])))
		}
		unknown[i] = r2.Scale(1/row[column+i], side)
	}
	return unknown
}

func retreat(next, w state, gap float64) (s state) {
	b, h := transition(gap)
	for i := range states {
		for j := range states {
			s[i] = r2.Add(s[i], r2.Add(r2.Scale(b[i][j], next[j]), r2.Scale(h[i][j], w[j])))
		}
	}
	return s
}
