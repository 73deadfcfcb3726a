package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Revolute is a pin: the second body turns about an axis of the first.
type Revolute struct {
	Name          string
	First, Second engine.Anchor
	// Axis is z if zero.
	Axis r3.Vec
	// Supports is empty, or the rigid bearings that carry the joint. The first takes the thrust.
	Supports []engine.Support
	// Seating stands in place of Supports, for bearings that are more than that.
	Seating *Seating
	Travel
}

// Attach implements [engine.Part].
func (j Revolute) Attach(b *engine.Builder) {
	c := checker{builder: b, part: j.Name}
	axis := c.direction("axis", j.Axis, r3.Vec{Z: 1})
	addSeatedJoint(&c, engine.JointDef{Name: j.Name, Kind: "revolute", First: j.First, Second: j.Second, Axis: axis}, seatingOf(&c, j.Supports, j.Seating),
		freedom{name: "turn", turn: axis, travel: j.Travel, bearing: true})
}
