package scenes

import (
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

var springKind = &kind{
	name: "spring", about: "A linear spring and damper between two points", read: readSpring,
	form: partOf([]key{
		betweenKey("The two points"),
		{name: "stiffness", form: valueForm, unit: "N/m", bound: notNegative, fallback: "0", about: "The stiffness"},
		{name: "length", form: valueForm, unit: "m", bound: notNegative, about: "The free length. By default the distance at assembly"},
		{name: "damping", form: valueForm, unit: "N*s/m", bound: notNegative, fallback: "0", about: "The damping"},
	}),
}

func readSpring(r reader) engine.Part {
	if !r.has("stiffness") && !r.has("damping") {
		r.oneOf("stiffness", "damping")
	}
	spring := forces.Spring{Name: r.name(), Stiffness: r.get("stiffness").number(), Length: r.get("length").optional(), Damping: r.get("damping").number()}
	spring.First, spring.Second = r.anchors()
	return spring
}
