package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
)

// Planar lets the second body slide and turn on a plane of the first. Its freedoms are named x, y and turn.
type Planar struct {
	Name          string
	First, Second engine.Anchor
	// Axis is the plane's normal, and is z if zero. Along is the direction of the freedom x in the plane; if
	// zero, it is where x goes in the least rotation that takes z to Axis.
	Axis, Along r3.Vec
	X, Y, Turn  Travel
}

// Attach implements [engine.Part].
func (j Planar) Attach(b *engine.Builder) {
	c := checker{builder: b, part: j.Name}
	axis := c.direction("axis", j.Axis, r3.Vec{Z: 1})
	facing := bodies.Facing(axis)
	along := c.crosswise("along", j.Along, facing.Apply(r3.Vec{X: 1}), axis)
	addJoint(&c, engine.JointDef{Name: j.Name, Kind: "planar", First: j.First, Second: j.Second, Axis: axis},
		freedom{name: "x", slide: along, travel: j.X},
		freedom{name: "y", slide: directionOr(r3.Cross(axis, along), along), travel: j.Y},
		freedom{name: "turn", turn: axis, travel: j.Turn})
}
