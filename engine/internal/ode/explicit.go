package ode

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Explicit is the Runge-Kutta method DOP853.
type Explicit struct {
	problem  Problem
	rates    [denseStages][]float64
	dense    [7][]float64
	work     [2][]float64
	prepared bool
}

// NewExplicit returns the method for a problem with n components.
func NewExplicit(problem Problem, n int) *Explicit {
	e := &Explicit{problem: problem}
	vectors(e.rates[:], n)
	vectors(e.dense[:], n)
	vectors(e.work[:], n)
	return e
}

// advance sets out to a stage's state. The start is added last, so that a large angle is rounded only once.
func (e *Explicit) advance(out []float64, step *Step, stage int) {
	combine(out, step.Size, stageWeights[stage], e.rates[:])
	floats.Add(out, step.Start)
}

func (e *Explicit) stage(step *Step, stage int) bool {
	e.advance(e.work[0], step, stage)
	return e.problem.Derive(step.Time+stageTimes[stage]*step.Size, e.work[0], e.rates[stage])
}

// Try implements Method.
func (e *Explicit) Try(step *Step) bool {
	e.prepared = false
	copy(e.rates[0], step.StartRates)
	for stage := 1; stage < endStage; stage++ {
		if !e.stage(step, stage) {
			return false
		}
	}
	e.advance(step.End, step, endStage)
	return true
}

// Error implements Method.
func (e *Explicit) Error(step *Step) float64 {
	combine(e.work[1], step.Size, fifthOrderError, e.rates[:])
	fifth := scaledSize(e.work[1], step.Scale)
	if fifth == 0 {
		return 0
	}
	combine(e.work[1], step.Size, thirdOrderError, e.rates[:])
	return fifth * fifth / math.Hypot(fifth, 0.1*scaledSize(e.work[1], step.Scale))
}

// Order implements Method.
func (*Explicit) Order() float64 { return 8 }

// Costs implements Method.
func (*Explicit) Costs() Costs { return Costs{Step: endStage} }

// TakeOverhead implements Method. Summing the stages grows with the problem as an evaluation does, and counts with it.
func (*Explicit) TakeOverhead() float64 { return 0 }

// Interpolate implements Method.
func (e *Explicit) Interpolate(step *Step, fraction float64, y []float64) {
	if !e.prepared {
		e.prepare(step)
	}
	x, rest, d := fraction, 1-fraction, &e.dense
	for i := range y {
		y[i] = step.Start[i] + x*(d[0][i]+rest*(d[1][i]+x*(d[2][i]+rest*(d[3][i]+x*(d[4][i]+rest*(d[5][i]+x*d[6][i]))))))
	}
}

func (e *Explicit) prepare(step *Step) {
	e.prepared = true
	copy(e.rates[endStage], step.EndRates)
	hermite(step, e.dense[:])
	// Should an extra stage have no rates, the cubic through the two ends remains.
	complete := e.stage(step, endStage+1) && e.stage(step, endStage+2) && e.stage(step, endStage+3)
	for k, terms := range denseWeights {
		if complete {
			combine(e.dense[3+k], step.Size, terms, e.rates[:])
		} else {
			clear(e.dense[3+k])
		}
	}
}
