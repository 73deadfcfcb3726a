package ode

import (
	"math"
	"testing"
)

// logistic is y′ = y (1 − y) cos t, beside its own integral of 1.
type logistic struct{}

func (logistic) Derive(t float64, y, rates []float64) bool {
	rates[0], rates[1] = y[0]*(1-y[0])*math.Cos(t), 1
	return true
}

func exact(t float64) float64 { return 1 / (1 + 3*math.Exp(-math.Sin(t))) }

// misses takes one step, and returns its true error at the end and in the dense output.
func misses(t *testing.T, method Method, size float64) (end, dense float64) {
	t.Helper()
	const from = 0.3
	step := &Step{Time: from, Size: size, Start: []float64{exact(from), from}, StartRates: make([]float64, 2),
		End: make([]float64, 2), EndRates: make([]float64, 2), Scale: []float64{1e-13, 1e-13}}
	logistic{}.Derive(from, step.Start, step.StartRates)
	if !method.Try(step) {
		t.Fatal("the step failed")
	}
	logistic{}.Derive(from+size, step.End, step.EndRates)
	y := make([]float64, 2)
	method.Interpolate(step, 0.4, y)
	return math.Abs(step.End[0] - exact(from+size)), math.Abs(y[0] - exact(from+0.4*size))
}

func TestMethodsHaveTheirOrders(t *testing.T) {
	for name, c := range map[string]struct {
		method           func() Method
		size, end, dense float64 // the local errors fall as these powers of the size
	}{
		"explicit": {func() Method { return NewExplicit(logistic{}, 2) }, 0.4, 9, 8},
		"brief":    {func() Method { return NewBrief(logistic{}, 2) }, 0.1, 6, 5},
		"implicit": {func() Method { return NewImplicit(logistic{}, 2, 2, 1e-13) }, 0.1, 6, 4},
	} {
		end, dense := misses(t, c.method(), c.size)
		halfEnd, halfDense := misses(t, c.method(), c.size/2)
		if got := math.Log2(end / halfEnd); got < c.end-0.7 {
			t.Errorf("%s: the error falls as the power %.2f, want %g", name, got, c.end)
		}
		if got := math.Log2(dense / halfDense); got < c.dense-0.7 {
			t.Errorf("%s: the dense output's error falls as the power %.2f, want %g", name, got, c.dense)
		}
	}
}

func TestBriefErrorEstimateHasItsOrderAndCoversTheTrueError(t *testing.T) {
	method := NewBrief(logistic{}, 2)
	estimate := func(size float64) float64 {
		end, _ := misses(t, method, size)
		estimate := method.Error(&Step{Size: size, Scale: []float64{1, 1}})
		if estimate < end {
			t.Errorf("a step of %g errs by %.3g, and is estimated at %.3g", size, end, estimate)
		}
		return estimate
	}
	if got := math.Log2(estimate(0.05) / estimate(0.025)); math.Abs(got-method.Order()) > 0.3 {
		t.Errorf("the estimate falls as the power %.2f, want %g", got, method.Order())
	}
}

// counted is logistic, with a count of its evaluations.
type counted struct{ evaluations float64 }

func (c *counted) Derive(t float64, y, rates []float64) bool {
	c.evaluations++
	return logistic{}.Derive(t, y, rates)
}

func TestBriefDenseOutputCostsNothingBeyondItsStep(t *testing.T) {
	problem := &counted{}
	method := NewBrief(problem, 2)
	if misses(t, method, 0.1); problem.evaluations != method.Costs().Step {
		t.Errorf("a step and its dense output take %g evaluations, want %g", problem.evaluations, method.Costs().Step)
	}
}
