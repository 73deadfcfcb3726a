package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Slot is a pin of the second body in a straight slot of the first. Its freedoms are named slide and turn.
type Slot struct {
	Name          string
	First, Second engine.Anchor
	// Axis runs along the slot, and is x if zero. Normal is the pin's axis, and is z if zero.
	Axis, Normal r3.Vec
	Slide, Turn  Travel
}

// Attach implements [engine.Part].
func (j Slot) Attach(b *engine.Builder) {
	c := checker{builder: b, part: j.Name}
	axis := c.direction("axis", j.Axis, r3.Vec{X: 1})
	normal := c.crosswise("normal", j.Normal, r3.Vec{Z: 1}, axis)
	addJoint(&c, engine.JointDef{Name: j.Name, Kind: "slot", First: j.First, Second: j.Second, Axis: axis},
		freedom{name: "slide", slide: axis, travel: j.Slide, bearing: true}, freedom{name: "turn", turn: normal, travel: j.Turn})
}
