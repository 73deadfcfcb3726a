package constraints

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// travel = pitch · angle / 2π

// Screw advances the second body along an axis of the first as it turns. Its coordinate is the angle.
type Screw struct {
	Name          string
	First, Second engine.Anchor
	// Axis is z if zero.
	Axis r3.Vec
	// Pitch is the advance in one turn: positive for a right-hand thread.
	Pitch float64
	Travel
}

// Attach implements [engine.Part].
func (j Screw) Attach(b *engine.Builder) {
	c := checker{builder: b, part: j.Name}
	axis := c.direction("axis", j.Axis, r3.Vec{Z: 1})
	c.require(j.Pitch != 0 && math.Abs(j.Pitch) < math.Inf(1), "pitch", "give the advance in one turn; a screw with none is a revolute")
	slide := r3.Vec{}
	if !c.refused {
		slide = r3.Scale(j.Pitch/(2*math.Pi), axis)
	}
	addJoint(&c, engine.JointDef{Name: j.Name, Kind: "screw", First: j.First, Second: j.Second, Axis: axis},
		freedom{name: "turn", turn: axis, slide: slide, travel: j.Travel, bearing: true})
}
