package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var vbeltKind = &kind{
	name: "vbelt", about: "A V-belt of fixed length between two pulleys whose sheaves may slide", read: readVBelt,
	form: partOf([]key{
		betweenKey("The centres, on the shafts that hold the fixed sheaves"),
		{name: "sheaves", form: listOf(nameForm, 2, 2, "two names", `["primary_slide", "secondary_cam"]`), required: true,
			about: "For each pulley, the prismatic or screw from its shaft to its moving sheave, whose positive travel closes it; `\"\"` for a plain pulley"},
		{name: "radii", form: pairForm, unit: "m", bound: positive, required: true, about: "Where the belt runs when those joints are at 0"},
		{name: "length", form: valueForm, unit: "m", bound: positive, required: true, about: "The belt's pitch length"},
		{name: "sheave_angle", form: valueForm, unit: "rad", bound: positive, required: true, about: "The lean of each sheave: half the angle of the groove"},
		muKey.needed(), staticKey, axisKey,
	}),
}

func readVBelt(r reader) engine.Part {
	radii := r.get("radii").pair()
	pulleys := [2]constraints.Pulley{{Radius: radii[0]}, {Radius: radii[1]}}
	pulleys[0].Centre, pulleys[1].Centre = r.anchors()
	for i, sheave := range r.get("sheaves").items() {
		if sheave.text() != "" {
			pulleys[i].Sheave = sheave.freedom().name
		}
	}
	return constraints.VBelt{
		Name: r.name(), First: pulleys[0], Second: pulleys[1], Axis: r.get("axis").axis(), Length: r.get("length").number(),
		SheaveAngle: r.get("sheave_angle").number(), Mu: r.get("mu").number(), Static: r.get("static").number(),
	}
}
