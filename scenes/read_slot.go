package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var slotKind = &kind{
	name: "slot", about: "A pin of the second body in a straight slot of the first", read: readSlot, isJoint: true, freedoms: []freedom{sliding, turning},
	form: partOf([]key{
		jointEndsKey, directionKey("axis", "[1, 0, 0]", "Along the slot"), directionKey("normal", "[0, 0, 1]", "Along the pin"),
		sliding.key("The slide along the slot"), turning.key("The turn about the pin"),
	}),
}

func readSlot(r reader) engine.Part {
	joint := constraints.Slot{
		Name: r.name(), Axis: r.get("axis").axis(), Normal: r.get("normal").axis(), Slide: readTravel(r.get("slide")), Turn: readTravel(r.get("turn")),
	}
	joint.First, joint.Second = r.anchors()
	return joint
}
