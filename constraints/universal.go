package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Universal is a Hooke joint: a cross with one pin in each body. Its freedoms are named first and second.
// Its axial load is the one along the first body's shaft, which stands at right angles to both pins at rest.
type Universal struct {
	Name          string
	First, Second engine.Anchor
	// Axis is the pin in the first body, and is x if zero. Cross is the pin in the second, and is y if zero.
	Axis, Cross         r3.Vec
	FirstPin, SecondPin Travel
}

// Attach implements [engine.Part].
func (j Universal) Attach(b *engine.Builder) {
	c := checker{builder: b, part: j.Name}
	axis := c.direction("axis", j.Axis, r3.Vec{X: 1})
	cross := c.crosswise("cross", j.Cross, r3.Vec{Y: 1}, axis)
	shaft := directionOr(r3.Cross(axis, cross), r3.Vec{Z: 1})
	addJoint(&c, engine.JointDef{Name: j.Name, Kind: "universal", First: j.First, Second: j.Second, Axis: shaft},
		freedom{name: "first", turn: axis, travel: j.FirstPin}, freedom{name: "second", turn: cross, travel: j.SecondPin})
}
