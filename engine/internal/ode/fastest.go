package ode

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Gauge estimates a problem's fastest rate: the spectral radius of its Jacobian.
type Gauge struct {
	problem Problem
	work    [3][]float64
}

// NewGauge returns a gauge for a problem with n components.
func NewGauge(problem Problem, n int) *Gauge {
	g := &Gauge{problem: problem}
	vectors(g.work[:], n)
	return g
}

// Fastest multiplies a vector again and again by the Jacobian at the step's start, where the problem has the
// given rates, and averages its growth. That also serves for an oscillation, whose growth alternates. The
// differences are nudge times step.Scale.
func (g *Gauge) Fastest(step *Step, rates []float64, nudge float64) float64 {
	const settling, counted = 4, 6
	v, y, image := g.work[0], g.work[1], g.work[2]
	for i := range v {
		v[i] = step.Scale[i] * math.Sin(float64(1+3*i))
	}
	fastest := 1.0
	for round := range settling + counted {
		floats.AddScaledTo(y, step.Start, nudge, v)
		if !g.problem.Derive(step.Time, y, image) {
			return 0
		}
		floats.Sub(image, rates)
		growth := scaledSize(image, step.Scale) / nudge
		if growth == 0 {
			return 0
		}
		floats.ScaleTo(v, 1/(growth*nudge), image)
		if round >= settling {
			fastest *= math.Pow(growth, 1.0/counted)
		}
	}
	return fastest
}

// Pace estimates the rate at which the solution itself changes at the step's start, where the problem has the given
// rates: its second derivative over its first. A fast mode that has died away has no part in it.
func (g *Gauge) Pace(step *Step, rates []float64) float64 {
	y, later, ahead := g.work[0], g.work[1], paceShare*step.Size
	floats.AddScaledTo(y, step.Start, ahead, rates)
	if !g.problem.Derive(step.Time+ahead, y, later) {
		return math.Inf(1)
	}
	floats.Sub(later, rates)
	return scaledSize(later, step.Scale) / (ahead * scaledSize(rates, step.Scale))
}
