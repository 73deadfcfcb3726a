package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Spherical is a ball joint: the second body turns every way about a point of the first. It has no coordinates.
type Spherical struct {
	Name          string
	First, Second engine.Anchor
	// Axis only splits the load into radial and axial. It is z if zero.
	Axis  r3.Vec
	Start engine.BallStart
}

// Attach implements [engine.Part].
func (j Spherical) Attach(b *engine.Builder) {
	c := checker{builder: b, part: j.Name}
	axis := c.direction("axis", j.Axis, r3.Vec{Z: 1})
	addJoint(&c, engine.JointDef{Name: j.Name, Kind: "spherical", First: j.First, Second: j.Second, Axis: axis, Ball: true, BallStart: j.Start})
}
