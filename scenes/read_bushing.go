package scenes

import (
	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var oneOrThreeForm = listOf(valueForm, 3, 3, "three numbers", "[x, y, z]").or(scalarKinds, "one number or three")

var bushingKind = &kind{
	name: "bushing", about: "A rubber mount between two points", read: readBushing, isMount: true,
	form: partOf([]key{
		betweenKey("Two points, which coincide when it is slack"),
		{name: "stiffness", form: oneOrThreeForm, unit: "N/m", bound: notNegative, fallback: "0", about: "Along the first body's axes"},
		{name: "damping", form: oneOrThreeForm, unit: "N*s/m", bound: notNegative, fallback: "0", about: "Likewise"},
		{name: "turn_stiffness", form: oneOrThreeForm, unit: "N*m/rad", bound: notNegative, fallback: "0", about: "About those axes. It is slack when the bodies' frames are parallel"},
		{name: "turn_damping", form: oneOrThreeForm, unit: "N*m*s/rad", bound: notNegative, fallback: "0", about: "Likewise"},
		splitKey,
	}),
}

func readBushing(r reader) engine.Part {
	if !r.has("damping") && !r.has("turn_damping") && !r.has("stiffness") && !r.has("turn_stiffness") {
		r.oneOf("stiffness", "turn_stiffness")
	}
	bushing := constraints.Bushing{Name: r.name(), Axis: r.get("axis").axis()}
	for k, axis := range bodies.Identity() {
		bushing.Axes[k] = r.scope.frame.Direction(axis)
	}
	r.get("stiffness").oneOrEach(bushing.Stiffness[:])
	r.get("damping").oneOrEach(bushing.Damping[:])
	r.get("turn_stiffness").oneOrEach(bushing.TurnStiffness[:])
	r.get("turn_damping").oneOrEach(bushing.TurnDamping[:])
	bushing.First, bushing.Second = r.anchors()
	return bushing
}
