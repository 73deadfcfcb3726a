package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Cylindrical lets the second body turn about an axis of the first and slide along it.
// Its freedoms are named turn and slide.
type Cylindrical struct {
	Name          string
	First, Second engine.Anchor
	// Axis is z if zero.
	Axis r3.Vec
	// Supports is empty, or the rigid bearings that carry the joint. The first takes the thrust.
	Supports []engine.Support
	// Seating stands in place of Supports, for bearings that are more than that.
	Seating     *Seating
	Turn, Slide Travel
}

// Attach implements [engine.Part].
func (j Cylindrical) Attach(b *engine.Builder) {
	c := checker{builder: b, part: j.Name}
	axis := c.direction("axis", j.Axis, r3.Vec{Z: 1})
	for _, travel := range []Travel{j.Turn, j.Slide} {
		c.require(travel.Friction == nil || travel.Friction.Mu == 0, "friction",
			"one surface rubs in both freedoms, which mu on each would count twice; give a constant torque or force")
	}
	addSeatedJoint(&c, engine.JointDef{Name: j.Name, Kind: "cylindrical", First: j.First, Second: j.Second, Axis: axis}, seatingOf(&c, j.Supports, j.Seating),
		freedom{name: "turn", turn: axis, travel: j.Turn, bearing: true}, freedom{name: "slide", slide: axis, travel: j.Slide, bearing: true})
}
