// Package leastsq minimises a sum of squares inside a box, by the method of Levenberg and Marquardt.
//
// Gonum has no least-squares optimiser, and its general ones need several times as many evaluations, each of
// which here is a whole run.
package leastsq

import (
	"errors"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	maxIterations = 60
	// difference is the step of the central differences, as a share of a variable's size.
	difference = 1e-4
	// faintest is the least singular value that is not noise, as a share of the greatest.
	faintest = 1e-7
)

// Problem is a set of residuals to make small.
type Problem struct {
	// Residuals is called from several goroutines. An error at a trial point only shortens the step.
	Residuals func(x []float64) ([]float64, error)
	// Low and High are finite bounds.
	Low, High []float64
	// Size, if not 0, is the scale of all the variables. Otherwise each has that of its value and its bounds.
	Size float64
	// Precision is the relative size of the least change in the variables that is worth making.
	Precision float64
}

// Solution is the best point found.
type Solution struct {
	X, Residuals []float64
	// Jacobian holds the derivatives of the residuals at X.
	Jacobian  *mat.Dense
	Converged bool
}

// size is the scale on which variable i matters near x.
func (p Problem) size(x []float64, i int) float64 {
	if p.Size > 0 {
		return p.Size
	}
	width := p.High[i] - p.Low[i]
	return min(width, max(math.Abs(x[i]), width/100))
}

// Solve descends from start to a local minimum.
func (p Problem) Solve(start []float64) (Solution, error) {
	s := Solution{X: slices.Clone(start)}
	var err error
	if s.Residuals, err = p.Residuals(s.X); err != nil {
		return s, err
	}
	damping := 0.0
	for iteration := 0; ; iteration++ {
		if s.Jacobian, err = p.jacobian(s); err != nil || iteration == maxIterations {
			return s, err
		}
		step, err := p.stepper(s)
		if err != nil {
			return s, err
		}
		for {
			x, moved := step(damping)
			if moved <= p.Precision || p.gainIsLost(s, x) {
				s.Converged = true
				return s, nil
			}
			if r, err := p.Residuals(x); err == nil && floats.Norm(r, 2) < floats.Norm(s.Residuals, 2) {
				s.X, s.Residuals = x, r
				damping /= 30
				break
			}
			damping = max(10*damping, 1e-6)
		}
	}
}

// gainIsLost reports whether moving to x would change the residuals by next to nothing beside their scatter.
func (p Problem) gainIsLost(s Solution, x []float64) bool {
	var change mat.VecDense
	change.MulVec(s.Jacobian, mat.NewVecDense(len(x), floats.SubTo(make([]float64, len(x)), x, s.X)))
	return mat.Norm(&change, 2) < 1e3*p.Precision*floats.Norm(s.Residuals, 2)/math.Sqrt(float64(len(s.Residuals)))
}

// jacobian takes central differences, or one-sided ones beside a bound or a point that fails.
func (p Problem) jacobian(s Solution) (*mat.Dense, error) {
	jacobian := mat.NewDense(len(s.Residuals), len(s.X), nil)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range s.X {
		group.Go(func() error {
			var ends [2]float64
			var values [2][]float64
			var failures [2]error
			for side, sign := range [2]float64{-1, 1} {
				x := slices.Clone(s.X)
				x[i] = max(p.Low[i], min(x[i]+sign*difference*p.size(s.X, i), p.High[i]))
				ends[side], values[side] = s.X[i], s.Residuals
				if r, err := p.Residuals(x); err == nil {
					ends[side], values[side] = x[i], r
				} else {
					failures[side] = err
				}
			}
			for row := range s.Residuals {
				jacobian.Set(row, i, (values[1][row]-values[0][row])/max(ends[1]-ends[0], math.SmallestNonzeroFloat64))
			}
			if ends[0] == ends[1] {
				return errors.Join(failures[:]...)
			}
			return nil
		})
	}
	return jacobian, group.Wait()
}

// stepper returns a function that gives the next point for a damping, and how far it lies relative to the
// variables' sizes. A variable that the descent presses against its bound is held there.
func (p Problem) stepper(s Solution) (func(damping float64) ([]float64, float64), error) {
	residuals := mat.NewVecDense(len(s.Residuals), s.Residuals)
	scales := make([]float64, len(s.X))
	for i, x := range s.X {
		if slope := mat.Dot(s.Jacobian.ColView(i), residuals); (x > p.Low[i] || slope < 0) && (x < p.High[i] || slope > 0) {
			scales[i] = p.size(s.X, i)
		}
	}
	var scaled, left, right mat.Dense
	scaled.Mul(s.Jacobian, mat.NewDiagDense(len(scales), scales))
	var svd mat.SVD
	if norm := mat.Norm(&scaled, 1); math.IsNaN(norm) || math.IsInf(norm, 0) || !svd.Factorize(&scaled, mat.SVDThin) {
		return nil, errors.New("the residuals have no finite derivatives")
	}
	svd.UTo(&left)
	svd.VTo(&right)
	values := svd.Values(nil)
	return func(damping float64) ([]float64, float64) {
		x, moved := slices.Clone(s.X), 0.0
		for k, value := range values {
			if value <= faintest*values[0] {
				break
			}
			length := value * mat.Dot(left.ColView(k), residuals) / (value*value + damping*values[0]*values[0])
			for i := range x {
				x[i] -= length * right.At(i, k) * scales[i]
			}
		}
		for i := range x {
			moved = max(moved, math.Abs(x[i]-s.X[i])/p.size(s.X, i))
			x[i] = max(p.Low[i], min(x[i], p.High[i]))
		}
		return x, moved
	}, nil
}
