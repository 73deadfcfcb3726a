package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var sphericalKind = &kind{
	name: "spherical", about: "A ball joint, which has no position", read: readSpherical, isJoint: true,
	form: partOf([]key{jointEndsKey, splitKey, {name: "start", about: "Held exactly at assembly: the second body against the first, in the first's frame", form: tableOf([]key{startAngleKey, startOmegaKey})}}),
}

func readSpherical(r reader) engine.Part {
	joint := constraints.Spherical{Name: r.name(), Axis: r.get("axis").axis()}
	start, turned := r.get("start"), r.scope.frame.Direction
	joint.Start = engine.BallStart{Angle: start.get("angle").placedVector(turned), Omega: start.get("omega").placedVector(turned)}
	joint.First, joint.Second = r.anchors()
	return joint
}
