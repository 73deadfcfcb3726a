package constraints

import (
	"math"

	"github.com/pinion-mbd/pinion/engine"
)

// At an overlap δ, after an approach at the speed v, Hunt and Crossley's force is
//
//	F = k δⁿ (1 + α δ' / v)
//
// With m δ'' = -F the variables separate, and k δⁿ dδ sums to 0 from touch to parting. So whatever m, k and n are,
// the restitution e obeys
//
//	α (1 + e) = ln((1 + α) / (1 - α e))

// Stiffness is the law of an elastic contact: at each touch it pushes with Force × (overlap / Depth)^Exponent.
// A spring of k N/m is {k, 1, 1}, and Hertz's spheres have an Exponent of 1.5.
type Stiffness struct{ Force, Depth, Exponent float64 }

const (
	// leastRestitution keeps α, which nears 1 / e, from making the damper far stiffer than the spring.
	leastRestitution = 0.01
	// leastApproach, in m/s, keeps the damping finite where nothing moves or is pressed.
	leastApproach = 1e-9
)

// contactLaw is the [engine.Law] of a Stiffness, with α as its damping.
type contactLaw struct {
	Stiffness
	damping float64
}

// law returns nil for a rigid contact.
func (k Stiffness) law(c *checker, restitution float64) engine.Law {
	if k == (Stiffness{}) {
		return nil
	}
	c.positive("stiffness", k.Force)
	c.require(k.Depth > 0 && !math.IsInf(k.Depth, 0), "stiffness", "the depth is %g m; give one above 0", k.Depth)
	c.require(k.Exponent >= 1 && !math.IsInf(k.Exponent, 0), "stiffness", "the exponent is %g; give 1 or more, such as 1.5 for balls", k.Exponent)
	c.require(restitution >= leastRestitution && restitution <= 1, "restitution",
		"the restitution is %g, but an elastic contact always gives something back; give one from %g to 1", restitution, leastRestitution)
	return contactLaw{k, dampingFor(restitution)}
}

// dampingFor solves for α by bisection. Its other root is 0.
func dampingFor(restitution float64) float64 {
	const halvings = 60
	low, high := 0.0, 1/restitution
	if restitution == 1 {
		return 0
	}
	for range halvings {
		if middle := (low + high) / 2; middle*(1+restitution) > math.Log1p(middle)-math.Log1p(-middle*restitution) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// Yield implements [engine.Law].
func (l contactLaw) Yield(gap, rate, approach float64) engine.Yield {
	// Past a gap of 0, where only the stages of a step look, the law is continued as an odd function.
	secant := l.Force / l.Depth * math.Pow(math.Abs(gap)/l.Depth, l.Exponent-1)
	elastic, perSpeed := -secant*gap, l.damping/max(approach, leastApproach)
	y := engine.Yield{Elastic: elastic, Viscous: -elastic, Energy: secant * gap * gap / (l.Exponent + 1)}
	// Shapes that are drawn apart faster than they recover do not pull.
	if share := 1 - perSpeed*rate; share > 0 {
		y.Viscous, y.Stiffness, y.Damping = -elastic*perSpeed*rate, l.Exponent*secant*share, max(elastic, 0)*perSpeed
	}
	return y
}
