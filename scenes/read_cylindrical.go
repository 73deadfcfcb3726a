package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var cylindricalKind = &kind{
	name: "cylindrical", about: "The second body turns about an axis of the first and slides along it", read: readCylindrical,
	isJoint: true, freedoms: []freedom{turning, sliding},
	form: partOf([]key{jointEndsKey, axisKey, turning.key("The turn about the axis"), sliding.key("The slide along it")}, supportKeys, bearingKeys),
}

func readCylindrical(r reader) engine.Part {
	joint := constraints.Cylindrical{
		Name: r.name(), Axis: r.get("axis").axis(), Seating: readSeating(r), Turn: readTravel(r.get("turn")), Slide: readTravel(r.get("slide")),
	}
	joint.First, joint.Second = r.anchors()
	return joint
}
