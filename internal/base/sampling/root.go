package sampling

import "math"

// Bracket is an interval with a function negative at one end and not at the other.
type Bracket struct{ Low, High float64 }

// Root narrows a bracket of f to a width, given the values at its ends. It stops early if f returns NaN.
//
// It is Chandrupatla's method: inverse quadratic interpolation where the last three points make that safe, and
// otherwise bisection, so that it is fast on a smooth function and sure on a jump.
func Root(f func(float64) float64, bracket Bracket, atLow, atHigh, width float64) Bracket {
	// a is the newest point, b the other end of the bracket, and c the point last dropped.
	a, fa, b, fb := bracket.Low, atLow, bracket.High, atHigh
	share := 0.5
	for range 200 {
		x := a + share*(b-a)
		if math.Abs(b-a) <= width || x == a || x == b {
			break
		}
		fx := f(x)
		if math.IsNaN(fx) {
			break
		}
		c, fc := a, fa
		if (fx >= 0) != (fa >= 0) {
			c, fc, b, fb = b, fb, a, fa
		}
		a, fa, share = x, fx, 0.5
		if xi, phi := (a-b)/(c-b), (fa-fb)/(fc-fb); phi*phi < xi && (1-phi)*(1-phi) < 1-xi {
			share = fa/(fb-fa)*fc/(fb-fc) + (c-a)/(b-a)*fa/(fc-fa)*fb/(fc-fb)
		}
		least := min(0.5, width/2/math.Abs(b-a))
		share = max(least, min(share, 1-least))
	}
	return Bracket{min(a, b), max(a, b)}
}
