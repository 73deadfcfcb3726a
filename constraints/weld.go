package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Weld fixes two bodies together, and reports the load between them.
type Weld struct {
	Name          string
	First, Second engine.Anchor
	// Axis only splits the load into radial and axial. It is z if zero.
	Axis r3.Vec
}

// Attach implements [engine.Part].
func (j Weld) Attach(b *engine.Builder) {
	c := checker{builder: b, part: j.Name}
	axis := c.direction("axis", j.Axis, r3.Vec{Z: 1})
	addJoint(&c, engine.JointDef{Name: j.Name, Kind: "weld", First: j.First, Second: j.Second, Axis: axis})
}
