package constraints

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Between rigidly held bodies, any change in a centre distance or an axis is a mistake in the scene. Elastic shafts and
// mounts shift and tilt a little, so there the limits are those at which a real part would stop working.
const (
	// fit is the share by which a distance that teeth or a belt fix may be off.
	fit = 1e-3
	// meshShift is the share of their distance by which elastic shafts may move gears: half a module, with 50 teeth in all.
	meshShift = 0.02
	// beltShift is the same for pulleys, where a tensioner takes it up.
	beltShift = 0.1
	// mostTilt is the angle, 2 degrees, by which they may lean from each other.
	mostTilt = 2 * math.Pi / 180
)

// alignment checks that the two bodies of a part stay where it can work.
type alignment struct {
	builder       *engine.Builder
	part          string
	first, second engine.Body
	// axis is a unit vector in the first body's frame.
	axis r3.Vec
	// yields says that something elastic lies between the bodies, and secondAxis then holds the axis in the second's frame.
	yields     bool
	secondAxis [3]engine.Variable
}

func align(b *engine.Builder, part string, first, second engine.Body, axis r3.Vec) *alignment {
	a := &alignment{builder: b, part: part, first: first, second: second, axis: axis, yields: b.Yields(first, second)}
	if a.yields {
		for k, unit := range [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
			a.secondAxis[k] = a.assembled(func(s *engine.State) float64 {
				return r3.Dot(s.Direction(first, axis).Value, s.Direction(second, unit).Value)
			})
		}
	}
	return a
}

// assembled keeps a quantity's value at assembly. It is 0 until then.
func (a *alignment) assembled(value engine.Func) engine.Variable {
	return a.builder.AddVariable(engine.VariableDef{Part: a.part, Start: value})
}

// axes returns the axis as each of two bodies that yield has carried it since assembly.
func (a *alignment) axes(s *engine.State) (first, second engine.Moving) {
	first = s.Direction(a.first, a.axis)
	own := r3.Vec{X: s.Value(a.secondAxis[0]), Y: s.Value(a.secondAxis[1]), Z: s.Value(a.secondAxis[2])}
	if own == (r3.Vec{}) {
		return first, first
	}
	return first, s.Direction(a.second, own)
}

// requireBuilt is Builder.Require for a margin that elastic shafts may use up once they are assembled.
func (a *alignment) requireBuilt(margin engine.Func, message string) {
	if !a.yields {
		a.builder.Require(a.part, margin, message)
		return
	}
	assembled := a.assembled(margin)
	a.builder.Require(a.part, func(s *engine.State) float64 { return s.Value(assembled) }, message)
}

// requireKept stops a run in which a distance is 0 or does not stay as it was assembled, which it returns. Bodies that
// yield may change it by the share shift.
func (a *alignment) requireKept(distance engine.Func, shift float64, message string) engine.Variable {
	allowed := fit
	if a.yields {
		allowed = shift
		message += fmt.Sprintf(". If that is so, the shafts or mounts have yielded by over %g%% of the distance: make them stiffer", 100*shift)
	}
	assembled := a.assembled(distance)
	a.builder.Require(a.part, func(s *engine.State) float64 {
		const least = 1e-12
		return allowed*s.Value(assembled) - math.Abs(distance(s)-s.Value(assembled)) - least
	}, message)
	return assembled
}

// requireTurning stops a run in which the bodies turn against each other about any other axis.
func (a *alignment) requireTurning() {
	const message = "the bodies do not turn about its axis; give the axis of their shafts, or use a coupling for shafts that are not parallel"
	if a.yields { // a shaft that shakes turns fast about any axis, but not far
		a.builder.Require(a.part, func(s *engine.State) float64 {
			first, second := a.axes(s)
			return mostTilt*mostTilt - r3.Norm2(r3.Sub(first.Value, second.Value))
		}, message+". If the axis is right, the shafts or mounts have tilted by over 2 deg: make them stiffer")
		return
	}
	a.builder.Require(a.part, func(s *engine.State) float64 {
		const still = 1e-6
		one, other := s.Omega(a.first), s.Omega(a.second)
		astray := r3.Cross(r3.Sub(other, one), s.Direction(a.first, a.axis).Value)
		return fit*math.Sqrt(r3.Norm2(one)+r3.Norm2(other)) + still - math.Sqrt(r3.Norm2(astray))
	}, message)
}

// keepLever gives a force on the second wheel, at an arm from its centre, the lever about that wheel's own axis that it
// has about the first's. Teeth keep their ratio when a shaft tilts. Rolling circles would creep by half the square
// of the tilt, and so wind up a closed train without end.
func (a *alignment) keepLever(s *engine.State, row *engine.Row, arm, force engine.Moving) {
	first, second := a.axes(s)
	row.Torque(a.second, dot(first.Minus(second), arm.Cross(force)).times(second))
}
