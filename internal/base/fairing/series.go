// Package fairing takes the rounding out of points that a spline is to pass through, and tells when that is needed.
//
// A spline through points that are h apart and wrong by e has a curvature that is wrong by about e/h², so the more
// points there are, the worse are the accelerations that come from it.
package fairing

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// A series holds samples of a curve, against a parameter that rises strictly.
type series struct {
	at     []float64
	values []r2.Vec
	// period is 0 for a curve with ends. Otherwise the values repeat after it, greater by rise.
	period float64
	rise   r2.Vec
	// planar tells an outline from a graph, whose values are in X alone.
	planar bool
}

func graph(x, y []float64, periodic bool) series {
	p := series{at: x, values: make([]r2.Vec, len(y))}
	for i := range y {
		p.values[i].X = y[i]
	}
	if last := len(x) - 1; periodic {
		p.period, p.rise.X = x[last]-x[0], y[last]-y[0]
		p.at, p.values = x[:last], p.values[:last]
	}
	return p
}

// outline takes the length along the chords as the parameter, which then takes up any error along the curve.
func outline(points []r2.Vec, closed bool) series {
	p := series{at: make([]float64, len(points)), values: points, planar: true}
	for i, point := range points[1:] {
		p.at[i+1] = p.at[i] + r2.Norm(r2.Sub(point, points[i]))
	}
	if last := len(points) - 1; closed {
		p.period = p.at[last] + r2.Norm(r2.Sub(points[0], points[last]))
	}
	return p
}

// sample returns point i, which for a periodic curve may lie in any period.
func (p series) sample(i int) (at float64, value r2.Vec) {
	n := len(p.at)
	if i >= 0 && i < n {
		return p.at[i], p.values[i]
	}
	periods := math.Floor(float64(i) / float64(n))
	i -= int(periods) * n
	return p.at[i] + periods*p.period, r2.Add(p.values[i], r2.Scale(periods, p.rise))
}

// gap returns the step in the parameter from point i to the next.
func (p series) gap(i int) float64 {
	n := len(p.at)
	if i = (i%n + n) % n; i == n-1 {
		return p.at[0] + p.period - p.at[i]
	}
	return p.at[i+1] - p.at[i]
}

// runs returns how many runs there are of so many gaps in a row.
func (p series) runs(gaps int) int {
	if p.period > 0 {
		return len(p.at)
	}
	return max(len(p.at)-gaps, 0)
}

func (p series) span() float64 { return max(p.period, p.at[len(p.at)-1]-p.at[0]) }

func (p series) meanGap() float64 { return p.span() / float64(p.runs(1)) }

// extent returns the size of the box round the values.
func (p series) extent() float64 {
	low, high := p.values[0], p.values[0]
	for _, v := range p.values {
		low, high = r2.Vec{X: min(low.X, v.X), Y: min(low.Y, v.Y)}, r2.Vec{X: max(high.X, v.X), Y: max(high.Y, v.Y)}
	}
	return max(high.X-low.X, high.Y-low.Y)
}
