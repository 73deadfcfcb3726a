package constraints

import (
	"math"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
)

// A force F on a line of length L, between surfaces whose curvatures add up to κ, gives Hertz's peak pressure
//
//	p = √(F κ E / (π L)),   1 / E = (1 - ν1²) / E1 + (1 - ν2²) / E2

// thickness is 0 for a profile, which has none of its own.
func (f *Surface) thickness() float64 {
	switch shape := f.Shape.Shape.(type) {
	case bodies.Disc:
		return shape.Thickness
	case bodies.Plate:
		return shape.Thickness
	case bodies.Bar:
		return shape.Thickness
	case bodies.Box:
		return shape.Size.Z
	}
	return 0
}

// hertzFactor returns E / (π L), or 0 if the shapes do not give it.
func (k *Contact) hertzFactor() float64 {
	line, compliance := math.Inf(1), 0.0
	for _, surface := range []*Surface{&k.First, &k.Second} {
		material := surface.Shape.Elasticity
		if !(material.Young > 0) {
			return 0
		}
		compliance += (1 - material.Poisson*material.Poisson) / material.Young
		if thickness := surface.thickness(); thickness > 0 {
			line = min(line, thickness)
		}
	}
	return 1 / (math.Pi * line * compliance)
}

// pressureChannels returns the greatest pressure of any touch, if every pair of shapes can tell its own.
func (all touchSites) pressureChannels() []engine.Channel {
	factors := make([]float64, len(all))
	for i, site := range all {
		if factors[i] = site.contact.hertzFactor(); factors[i] == 0 {
			return nil
		}
	}
	return []engine.Channel{{Name: "pressure", Unit: "Pa", Solved: true, Read: func(s *engine.State) (peak float64) {
		for i, site := range all {
			if s.Closed(site.row) && site.normal(s) > 0 {
				peak = max(peak, math.Sqrt(factors[i]*site.normal(s)*site.curvature(s)))
			}
		}
		return peak
	}}}
}

// curvature is infinite where Hertz has no answer: at a sharp corner, and in a hollow that fits the probe exactly.
func (t *touchSite) curvature(s *engine.State) float64 {
	f := t.frames(s)
	found := t.pair.Touch(&f.placement, t.place(s, &f))
	if sum := found.Curvature(); sum > 0 {
		return sum
	}
	return math.Inf(1)
}
