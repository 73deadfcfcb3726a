package touch

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// With normal n from the chain to the probe and tangent t = z × n, let the probe's material move at w
// at the touch and spin at Ω, both against the chain. If n turns at θ', the nearest point runs along
// the chain at R θ', and along the probe at -r (θ' - Ω), where R and r are their radii of curvature.
// Seen from the chain, the probe's point is the gap g beyond the chain's, so it moves along t at
//
//	(R + g) θ' = w·t - r (θ' - Ω),   which gives   θ' = (w·t + r Ω) / (R + g + r).
//
// On a flat probe r is infinite and θ' = Ω.

// Touch is where a probe comes nearest to a feature.
type Touch struct {
	// Point is on the probe, and Normal leads from the chain towards it.
	Point, Normal r2.Vec
	Gap           float64

	radius, probeRadius float64
	// reach is how far the probe may move along the feature between two looks.
	reach float64
}

// Rates returns how fast the normal turns and the point moves along the tangent, given the sliding
// velocity w·t and the spin Ω.
func (t *Touch) Rates(sliding, spin float64) (turning, running float64) {
	if math.IsInf(t.probeRadius, 1) {
		return spin, spin * (min(max(t.radius, -largeRadius), largeRadius) + t.Gap)
	}
	// The sum is 0 only at the centre of a hollow, where no normal is better than another.
	if between := t.radius + t.Gap + t.probeRadius; between != 0 {
		turning = (sliding + t.probeRadius*spin) / between
	}
	return turning, sliding - t.probeRadius*(turning-spin)
}

// Curvature returns the sum of both outlines' curvatures, which is infinite at a corner.
func (t *Touch) Curvature() float64 {
	if t.radius == 0 || t.probeRadius == 0 {
		return math.Inf(1)
	}
	return 1/t.radius + 1/t.probeRadius
}

// largeRadius stands in for that of a spline at an inflection.
const largeRadius = 1e9

// Lookahead returns a time within which the gap cannot close and open again, nor the feature be
// passed, given the velocity w and the spin Ω. It is 0, for no limit, when nothing moves.
func (t *Touch) Lookahead(velocity r2.Vec, spin float64) float64 {
	speed := length(addScaled(velocity, spin*t.probeRadius, left(t.Normal)))
	if math.IsInf(t.probeRadius, 1) {
		speed = length(velocity) + math.Abs(spin)*(min(math.Abs(t.radius), 100*t.reach)+math.Abs(t.Gap))
	}
	if speed == 0 {
		return 0
	}
	// A step spans a few lookaheads, and must not jump the whole gap: a small obstacle would hide in it.
	const share = 0.2
	return (share*math.Abs(t.Gap) + t.reach) / speed
}
