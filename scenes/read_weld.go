package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var weldKind = &kind{
	name: "weld", about: "Fixes two bodies together, and reports the load between them", read: readWeld, isJoint: true,
	form: partOf([]key{jointEndsKey, splitKey}),
}

func readWeld(r reader) engine.Part {
	joint := constraints.Weld{Name: r.name(), Axis: r.get("axis").axis()}
	joint.First, joint.Second = r.anchors()
	return joint
}
