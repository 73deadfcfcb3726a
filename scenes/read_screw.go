package scenes

import (
	"math"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

var screwKind = &kind{
	name: "screw", about: "The second body advances along an axis of the first as it turns. Its position is the angle", read: readScrew,
	isJoint: true, freedoms: []freedom{turning},
	form: partOf([]key{
		jointEndsKey, axisKey,
		{name: "pitch", form: valueForm, unit: "m", required: true, about: "The advance in one turn, positive for a right-hand thread: `\"5 mm\"` or `\"5 mm/rev\"`"},
	}, turnKeys),
}

func readScrew(r reader) engine.Part {
	joint := constraints.Screw{Name: r.name(), Axis: r.get("axis").axis(), Pitch: r.get("pitch").number(), Travel: readTravel(r)}
	// "5 mm/rev" comes to a length for each radian.
	if v := r.get("pitch").measured(expr.InConstant); v != nil && v.Dimension().IsPerAngle() {
		joint.Pitch *= 2 * math.Pi
	}
	joint.First, joint.Second = r.anchors()
	return joint
}
