package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var flankKeys = []key{
	{name: "pressure_angle", form: valueForm, unit: "rad", bound: notNegative, fallback: `"20 deg"`, about: "The pressure angle, which sets the separating force"},
	{name: "backlash", form: valueForm, unit: "m", bound: notNegative, fallback: "0", about: "The whole play along the pitch circle. The teeth start in the middle of it"},
	restitutionKey,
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
	return constraints.Flanks{
		PressureAngle: r.get("pressure_angle").number(), Backlash: r.get("backlash").number(), Restitution: r.get("restitution").number(),
	}
}
