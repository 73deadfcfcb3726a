package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var revoluteKind = &kind{
	name: "revolute", about: "A pin: the second body turns about an axis of the first", read: readRevolute, isJoint: true, freedoms: []freedom{turning},
	form: partOf([]key{jointEndsKey, axisKey}, turnKeys, []key{
		{name: "radius", form: valueForm, unit: "m", bound: positive, about: "The pin's radius, for `friction.mu` where that gives none"},
	}, supportKeys, bearingKeys),
}

func readRevolute(r reader) engine.Part {
	joint := constraints.Revolute{Name: r.name(), Axis: r.get("axis").axis(), Seating: readSeating(r), Travel: readTravel(r)}
	if radius := r.get("radius").number(); joint.Friction != nil && joint.Friction.Radius == 0 {
		joint.Friction.Radius = radius
	}
	joint.First, joint.Second = r.anchors()
	return joint
}
