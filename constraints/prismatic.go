package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Prismatic is a slide: the second body moves along an axis of the first, without turning.
type Prismatic struct {
	Name          string
	First, Second engine.Anchor
	// Axis is x if zero.
	Axis r3.Vec
	// Seating is nil, or the bearings on which the second body slides.
	Seating *Seating
	Travel
}

// Attach implements [engine.Part].
func (j Prismatic) Attach(b *engine.Builder) {
	c := checker{builder: b, part: j.Name}
	axis := c.direction("axis", j.Axis, r3.Vec{X: 1})
	addSeatedJoint(&c, engine.JointDef{Name: j.Name, Kind: "prismatic", First: j.First, Second: j.Second, Axis: axis}, seatingOf(&c, nil, j.Seating),
		freedom{name: "slide", slide: axis, travel: j.Travel, bearing: true})
}
