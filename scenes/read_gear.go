package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var flankKeys = []key{
	{name: "pressure_angle", form: valueForm, unit: "rad", bound: notNegative, fallback: `"20 deg"`, about: "The pressure angle, which sets the separating force"},
	{name: "backlash", form: valueForm, unit: "m", bound: notNegative, fallback: "0", about: "The whole play along the pitch circle. The teeth start in the middle of it"},
	restitutionKey,
	{name: "stiffness", form: valueForm, unit: "N/m", bound: positive, about: "Of the teeth, along the line of action. Without it they are rigid, as they are at `inf` in `\"if(elastic, 300 N/um, inf)\"`"},
	{name: "damping", form: valueForm, unit: "N*s/m", bound: notNegative, fallback: "0", about: "With `stiffness`: along the same line"},
	{name: "error", form: valueForm, unit: "m", fallback: "0", about: "With `stiffness`: a length on that line. If positive, it presses the flanks that give a positive `tangential`"},
}

var gearKind = &kind{
	name: "gear", about: "A pair of spur gears. Their centres may move, and either may be fixed in the ground", read: readGear,
	form: partOf([]key{
		betweenKey("The two centres"),
		{name: "teeth", form: pairForm, bound: positive, about: "The numbers of teeth. The pitch radii share the distance between the centres"},
		{name: "radii", form: pairForm, unit: "m", bound: positive, about: "The pitch radii, in place of `teeth`"},
		{name: "internal", form: flagForm, fallback: "false", about: "Makes the second gear a ring round the first"},
		axisKey,
	}, flankKeys),
}

func readGear(r reader) engine.Part {
	r.oneOf("teeth", "radii")
	gear := constraints.Gear{
		Name: r.name(), Axis: r.get("axis").axis(), Teeth: r.get("teeth").wholePair(), Radii: r.get("radii").pair(),
		Internal: r.get("internal").flag(), Flanks: readFlanks(r),
	}
	gear.First, gear.Second = r.anchors()
	return gear
}

func readFlanks(r reader) constraints.Flanks {
	r.only(r.has("backlash"), "with backlash", "restitution")
	flanks := constraints.Flanks{
		PressureAngle: r.get("pressure_angle").number(), Backlash: r.get("backlash").number(), Restitution: r.get("restitution").number(),
		Damping: r.get("damping").number(), Error: r.get("error").number(),
	}
	if stiffness := r.get("stiffness"); stiffness.isRigid() {
		flanks.Damping = 0
	} else {
		flanks.Stiffness = stiffness.number()
	}
	return flanks
}
