package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var prismaticKind = &kind{
	name: "prismatic", about: "A slide: the second body moves along an axis of the first", read: readPrismatic, isJoint: true, freedoms: []freedom{sliding},
	form: partOf([]key{jointEndsKey, directionKey("axis", "[1, 0, 0]", axisKey.about)}, slideKeys, supportKeys, bearingKeys),
}

func readPrismatic(r reader) engine.Part {
	joint := constraints.Prismatic{Name: r.name(), Axis: r.get("axis").axis(), Seating: readSeating(r), Travel: readTravel(r)}
	joint.First, joint.Second = r.anchors()
	return joint
}
