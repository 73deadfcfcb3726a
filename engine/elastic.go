package engine

import (
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

// Spring is a linear spring and damper along a coordinate. Unlike a force, it is known to the implicit method,
// which can then take long steps however stiff it is.
type Spring struct {
	Coordinate               Coordinate
	Stiffness, Rest, Damping float64
}

// AddSpring adds a spring, and books what its damper loses to the part.
func (b *Builder) AddSpring(part string, spring Spring) {
	switch {
	case spring.Coordinate < 0 || int(spring.Coordinate) >= len(b.coordinateJoint):
		b.Reject(part, "joint", "coordinate %d does not exist; use one that Builder.Coordinate returned", spring.Coordinate)
	case !(min(spring.Stiffness, spring.Damping) >= 0) || !numeric.Finite(spring.Stiffness+spring.Damping+spring.Rest):
		b.Reject(part, "stiffness", "a spring's stiffness and damping must be finite and not negative")
	}
	compiled := dynamics.Spring{Coordinate: int(spring.Coordinate), Stiffness: spring.Stiffness, Rest: spring.Rest, Damping: spring.Damping}
	if spring.Damping > 0 {
		compiled.Heat = int(b.HeatOf(part))
	}
	b.model.system.Springs = append(b.model.system.Springs, compiled)
}

// Yield is what an elastic row does at one instant. Its force is Elastic plus Viscous.
type Yield struct {
	// Elastic is minus the slope of Energy by the row's error. The power of Viscous is booked as heat.
	Elastic, Viscous, Energy float64
	// Stiffness and Damping are how fast the force falls as the error and its rate grow, and must not be negative.
	// They only speed up the implicit method, so rough values will do.
	Stiffness, Damping float64
}

// Law gives an elastic row's Yield from its error and that error's rate. For a OneSided row, approach is the speed at
// which it closed, but at least 0.8 of that which its rate and Energy amount to, and the law must go on smoothly a
// little past a gap of 0.
type Law interface {
	Yield(err, rate, approach float64) Yield
}

// LinearLaw is the Law of a linear spring beside a linear damper.
type LinearLaw struct{ Stiffness, Damping float64 }

// Yield implements Law.
func (l LinearLaw) Yield(err, rate, _ float64) Yield {
	return Yield{Elastic: -l.Stiffness * err, Viscous: -l.Damping * rate, Energy: l.Stiffness * err * err / 2, Stiffness: l.Stiffness, Damping: l.Damping}
}

func compileLaw(law Law) func(err, rate, approach float64) constraint.Yield {
	if law == nil {
		return nil
	}
	return func(err, rate, approach float64) constraint.Yield {
		return constraint.Yield(law.Yield(err, rate, approach))
	}
}
