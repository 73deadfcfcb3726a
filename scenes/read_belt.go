package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var beltKind = &kind{
	name: "belt", about: "A toothed belt or a chain between two pulleys, whose pull reaches the bearings", read: readBelt,
	form: partOf([]key{
		betweenKey("The two centres"),
		{name: "teeth", form: pairForm, bound: positive, about: "The numbers of teeth, with `pitch`"},
		{name: "pitch", form: valueForm, unit: "m", bound: positive, about: "The distance from tooth to tooth"},
		{name: "radii", form: pairForm, unit: "m", bound: positive, about: "The pitch radii, in place of `teeth` and `pitch`"},
		{name: "slack_tension", form: valueForm, unit: "N", bound: notNegative, fallback: "0", about: "What the slack span keeps under any load, as a tensioner makes it"},
		axisKey,
	}),
}

func readBelt(r reader) engine.Part {
	r.only(r.oneOf("teeth", "radii") == "teeth", "with teeth", "pitch")
	belt := constraints.Belt{
		Name: r.name(), Axis: r.get("axis").axis(), Teeth: r.get("teeth").wholePair(), Pitch: r.get("pitch").number(),
		Radii: r.get("radii").pair(), SlackTension: r.get("slack_tension").number(),
	}
	belt.First, belt.Second = r.anchors()
	return belt
}
