package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var sphericalKind = &kind{
	name: "spherical", about: "A ball joint, which has no position", read: readSpherical, isJoint: true,
	form: partOf([]key{jointEndsKey, splitKey}),
}

func readSpherical(r reader) engine.Part {
	joint := constraints.Spherical{Name: r.name(), Axis: r.get("axis").axis()}
	joint.First, joint.Second = r.anchors()
	return joint
}
