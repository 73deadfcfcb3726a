// Package ode takes single steps of y′ = f(t, y), with an error estimate and dense output. The caller
// chooses the step size, and may adjust a step's result before it is interpolated.
package ode

import "gonum.org/v1/gonum/floats"

// Problem is the right-hand side.
type Problem interface {
	// Derive writes f(t, y) to rates, and reports whether it exists there.
	Derive(t float64, y, rates []float64) bool
}

// Step is one step. The caller owns the slices and leaves them alone until it has finished interpolating.
type Step struct {
	Time, Size        float64
	Start, StartRates []float64
	End, EndRates     []float64
	// Scale is the error allowed in each component.
	Scale []float64
}

// Method is a one-step integrator.
type Method interface {
	// Try writes step.End, and reports whether it could.
	Try(step *Step) bool
	// Error returns the last try's error as a fraction of what step.Scale allows.
	Error(step *Step) float64
	// Order is the power of the step size with which Error grows.
	Order() float64
	// Interpolate writes the solution at a fraction of the last step. It needs step.EndRates. The first call
	// after a try may call Derive, and step.End may change after it.
	Interpolate(step *Step, fraction float64, y []float64)
	// Costs estimates what the method will cost.
	Costs() Costs
	// TakeOverhead returns what the method's own algebra has cost since the last call, in evaluations.
	TakeOverhead() float64
}

// Costs are counted in evaluations of the problem, and never by the clock, so that a run can be repeated exactly.
type Costs struct {
	// Setup comes before the first step. It is infinite if the problem is too large for the method.
	Setup float64
	// Step is that of a typical step after it.
	Step float64
}

func vectors(all [][]float64, n int) {
	pool := make([]float64, len(all)*n)
	for i := range all {
		all[i] = pool[i*n : (i+1)*n : (i+1)*n]
	}
}

// scaledSize returns the largest component as a fraction of its scale.
func scaledSize(v, scale []float64) float64 {
	most := 0.0
	for i, x := range v {
		if x < 0 {
			x = -x
		}
		if x > most*scale[i] {
			most = x / scale[i]
		}
	}
	return most
}

// combine sets out to factor times the weighted sum of the stages' rates.
func combine(out []float64, factor float64, terms []term, rates [][]float64) {
	floats.ScaleTo(out, factor*terms[0].weight, rates[terms[0].stage])
	for _, t := range terms[1:] {
		floats.AddScaled(out, factor*t.weight, rates[t.stage])
	}
}

// hermite writes the first three terms of a dense output: the cubic through a step's two ends.
func hermite(step *Step, dense [][]float64) {
	for i, start := range step.Start {
		change := step.End[i] - start
		dense[0][i] = change
		dense[1][i] = step.Size*step.StartRates[i] - change
		dense[2][i] = 2*change - step.Size*(step.StartRates[i]+step.EndRates[i])
	}
}
