package leastsq

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestRosenbrockValley(t *testing.T) {
	valley := func(x []float64) ([]float64, error) {
		if x[1] < -1 {
			return nil, errors.New("no value here")
		}
		return []float64{10 * (x[1] - x[0]*x[0]), 1 - x[0]}, nil
	}
	for _, c := range []struct{ high, want []float64 }{
		{high: []float64{5, 5}, want: []float64{1, 1}},
		{high: []float64{0.5, 5}, want: []float64{0.5, 0.25}},
	} {
		s, err := Problem{Residuals: valley, Low: []float64{-5, -5}, High: c.high, Precision: 1e-10}.Solve([]float64{-1.2, 1})
		if err != nil || !s.Converged || !floats.EqualApprox(s.X, c.want, 1e-8) {
			t.Errorf("below %v: got %v (%v), want %v", c.high, s.X, err, c.want)
		}
	}
}
