package analysis

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/internal/base/leastsq"
	"github.com/pinion-mbd/pinion/internal/base/units"
)

const (
	// entangled is the correlation above which two parameters cannot be told apart.
	entangled = 0.99
	// blurred is the share of the derivatives that is error, from taking them as differences of runs.
	blurred = 1e-4
)

// conclude judges a fit. The covariance of the estimates is s² (JᵀJ)⁻¹, where J holds the derivatives of the
// residuals and s² is their variance.
func (f *fitter) conclude(found leastsq.Solution, curves []Curve, runWarnings []string) *Fitted {
	fitted := &Fitted{Curves: curves, Runs: int(f.runs.Load()), Warnings: f.endWarnings(found.X)}
	warn := func(format string, args ...any) {
		fitted.Warnings = append(fitted.Warnings, fmt.Sprintf(format, args...))
	}
	scatter := math.NaN()
	if spare := len(found.Residuals) - len(found.X); spare > 0 {
		scatter = floats.Norm(found.Residuals, 2) / math.Sqrt(float64(spare))
	} else {
		warn("there are no more points than parameters, so the fit cannot be judged; measure more")
	}
	inverse, sizes := f.normalInverse(found.Jacobian)
	for i, param := range f.params(found.X) {
		estimate := Estimate{Param: param, Uncertainty: scatter * math.Sqrt(inverse.At(i, i)) / sizes[i]}
		if sizes[i] == 0 || inverse.At(i, i) > 0.01/(blurred*blurred) {
			estimate.Uncertainty = math.Inf(1)
		}
		if sizes[i] == 0 {
			warn("the data do not depend on %s, so its value means nothing", param.Name)
		} else if r := f.Ranges[i]; isFinite(estimate.Uncertainty) && estimate.Uncertainty > (r.High-r.Low)/2 {
			warn("the data do not fix %s: its uncertainty spans its whole range", param.Name)
		}
		correlations := make([]float64, len(sizes))
		for k := range correlations {
			correlations[k] = inverse.At(i, k) / math.Sqrt(inverse.At(i, i)*inverse.At(k, k))
			if k < i && math.Abs(correlations[k]) > entangled {
				warn("the data cannot tell %s and %s apart (correlation %s); fix one of them, or measure something that depends on only one",
					f.Ranges[k].Param.Name, param.Name, units.Number(correlations[k], 4))
			}
		}
		fitted.Estimates, fitted.Correlation = append(fitted.Estimates, estimate), append(fitted.Correlation, correlations)
	}
	for i, curve := range curves {
		if f.followsPattern(curve) {
			warn("the residuals of %s follow a pattern, so the model misses something and the uncertainties are too small", f.data.Observed[i].Name)
		}
	}
	if !found.Converged {
		warn("the fit had not settled when it ended; narrow the ranges and fit again")
	}
	fitted.Warnings = append(fitted.Warnings, runWarnings...)
	return fitted
}

// normalInverse returns (JᵀJ)⁻¹ for J with columns of unit length, and their true lengths: 0 for a parameter that
// has no effect over its range. Combinations lost in the derivatives' error get the variance of that error.
func (f *fitter) normalInverse(jacobian *mat.Dense) (*mat.Dense, []float64) {
	rows, count := jacobian.Dims()
	sizes, unit := make([]float64, count), mat.NewDense(rows, count, nil)
	for i, r := range f.Ranges {
		column := mat.Col(nil, i, jacobian)
		if size := floats.Norm(column, 2); size*(r.High-r.Low) > 1e-5*math.Sqrt(float64(rows)) {
			sizes[i] = size
			floats.Scale(1/size, column)
			unit.SetCol(i, column)
		}
	}
	normal := mat.NewSymDense(count, nil)
	normal.SymOuterK(1, unit.T())
	for i := range count {
		normal.SetSym(i, i, normal.At(i, i)+blurred*blurred)
	}
	var inverse mat.Dense
	_ = inverse.Inverse(normal) // The added diagonal keeps it regular.
	return &inverse, sizes
}

// followsPattern reports whether neighbouring residuals of a log are more alike than noise would be.
func (f *fitter) followsPattern(curve Curve) bool {
	var ordered []float64
	for _, row := range f.order {
		ordered = append(ordered, curve.Residuals[row])
	}
	ordered = present(ordered)
	if len(ordered) < 20 || curve.RMS < 1e-5*floats.Norm(present(curve.Model), math.Inf(1)) {
		return false
	}
	return floats.Dot(ordered[1:], ordered[:len(ordered)-1]) > 0.6*floats.Dot(ordered, ordered)
}
