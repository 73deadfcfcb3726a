package sampling

import (
	"math"
	"math/cmplx"
)

// widestPhase is the angle, in radians, through which a wave may turn within one use of the finest rule, which then
// integrates it to round-off.
const widestPhase = 8

// Fourier finds the harmonics of a function over a span of time. It integrates the polynomials that follow the function,
// so nothing folds back from higher frequencies, and more harmonics take no more samples.
type Fourier struct {
	Integral

	// Harmonic k has the angular frequency (lowest + k) * step.
	step   float64
	lowest int
	// sums and squares are of the function less its first value, so that a large mean costs no digits.
	sums                  []complex128
	shifted, squares      float64
	from, to, first, last float64
}

// NewFourier returns a probe for the multiples from lowest to highest, above 0, of an angular frequency.
func NewFourier(accuracy Accuracy, step float64, lowest, highest int) *Fourier {
	return &Fourier{Integral: Integral{Accuracy: accuracy}, step: step, lowest: lowest, sums: make([]complex128, highest-lowest+1)}
}

func (f *Fourier) take(c *curve, exact func(float64) float64) {
	f.Integral.take(c, exact)
	if f.to == f.from {
		f.from, f.first = c.from, c.value(0)
	}
	f.to, f.last = c.to, c.value(c.degree)
	fastest := math.Abs(f.step) * float64(f.lowest+len(f.sums)-1)
	parts := max(1, math.Ceil(fastest*(c.to-c.from)/widestPhase))
	width := (c.to - c.from) / parts
	for part := range int(parts) {
		start := c.from + float64(part)*width
		for j, weight := range weights[finest] {
			t := nodeTime(start, start+width, j, finest)
			value := c.at(t) - f.first
			share := weight * width * value
			f.shifted, f.squares = f.shifted+share, f.squares+share*value
			term, turn := cmplx.Rect(share, -f.step*float64(f.lowest)*t), cmplx.Rect(1, -f.step*t)
			for k := range f.sums {
				f.sums[k] += term
				term *= turn
			}
		}
	}
}

// Harmonic returns the c for which Re(c exp(i multiple step t)) is that harmonic. The mean is taken out first, so
// that none of it leaks in where the span falls just short of whole periods.
func (f *Fourier) Harmonic(multiple int) complex128 {
	if f.Undefined {
		return cmplx.NaN()
	}
	rate, span := f.step*float64(multiple), f.to-f.from
	ofOne := cmplx.Rect(2*math.Sin(rate*span/2)/rate, -rate*(f.from+span/2))
	return (f.sums[multiple-f.lowest] - complex(f.shifted/span, 0)*ofOne) * complex(2/span, 0)
}

// Variance returns the mean square of the function about its mean.
func (f *Fourier) Variance() float64 {
	mean := f.shifted / (f.to - f.from)
	return max(0, f.squares/(f.to-f.from)-mean*mean)
}

// Drift returns the function's last value less its first.
func (f *Fourier) Drift() float64 { return f.last - f.first }

// Noise returns the amplitude below which a harmonic cannot be told from the function's error.
func (f *Fourier) Noise() float64 { return f.Accuracy.of(f.greatest) }
