package ode

import (
	"math"
	"testing"
)

// sprung is x″ = −k (x − sin t) − sin t − (x − sin t)³, whose smooth motion is sin t however stiff it is.
type sprung struct{ stiffness float64 }

func (p sprung) acceleration(t, x float64) float64 {
	miss := x - math.Sin(t)
	return -p.stiffness*miss - math.Sin(t) - miss*miss*miss
}

func (p sprung) Relax(t, tau float64, known, rates []float64) bool {
	x := known[0] + tau*(known[1]+tau*rates[1])
	rates[1] += (p.acceleration(t, x) - rates[1]) / (1 + tau*tau*p.stiffness)
	rates[0] = known[1] + tau*rates[1]
	return true
}

// missAfter returns how far from the smooth motion a run of equal steps ends, which starts off it by some length.
func (p sprung) missAfter(t *testing.T, steps int, off float64) float64 {
	t.Helper()
	method := NewElastic(p, 2, 1, nil)
	step := &Step{Size: 2 / float64(steps), Start: []float64{off, 1}, StartRates: make([]float64, 2), End: make([]float64, 2), Scale: []float64{1e-12, 1e-12}}
	for range steps {
		step.StartRates[0], step.StartRates[1] = step.Start[1], p.acceleration(step.Time, step.Start[0])
		if !method.Try(step) {
			t.Fatalf("the step at t = %g failed", step.Time)
		}
		step.Time += step.Size
		copy(step.Start, step.End)
	}
	return math.Abs(step.End[0] - math.Sin(step.Time))
}

func TestElasticMethodHasOrderFour(t *testing.T) {
	p := sprung{4}
	if order := math.Log2(p.missAfter(t, 20, 0) / p.missAfter(t, 40, 0)); math.Abs(order-4) > 0.3 {
		t.Errorf("the error falls as the power %.2f", order)
	}
}

func TestElasticMethodDampsWhatItsStepsCannotFollow(t *testing.T) {
	if miss := (sprung{1e12}).missAfter(t, 20, 1e-6); miss > 1e-10 {
		t.Errorf("%g is left of a ring of 1e-6", miss)
	}
}
