package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var firstPin, secondPin = freedom{"first", true}, freedom{"second", true}

var universalKind = &kind{
	name: "universal", about: "A Hooke joint: a cross with one pin in each body", read: readUniversal, isJoint: true, freedoms: []freedom{firstPin, secondPin},
	form: partOf([]key{
		jointEndsKey, directionKey("axis", "[1, 0, 0]", "The pin in the first body"), directionKey("cross", "[0, 1, 0]", "The pin in the second body"),
		firstPin.key("The turn about the first pin"), secondPin.key("The turn about the second pin"),
	}),
}

func readUniversal(r reader) engine.Part {
	joint := constraints.Universal{
		Name: r.name(), Axis: r.get("axis").axis(), Cross: r.get("cross").axis(), FirstPin: readTravel(r.get("first")), SecondPin: readTravel(r.get("second")),
	}
	joint.First, joint.Second = r.anchors()
	return joint
}
