package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var clutchKind = &kind{
	name: "clutch", about: "A friction torque of a commanded size. With the ground as one body it is a brake", read: readClutch,
	form: partOf([]key{
		betweenKey("The two bodies"),
		{name: "capacity", form: expressionForm, unit: "N*m", bound: notNegative, required: true, about: "The torque while it slips"},
		staticKey, axisKey,
	}),
}

func readClutch(r reader) engine.Part {
	clutch := constraints.Clutch{Name: r.name(), Axis: r.get("axis").axis(), Capacity: r.get("capacity").input(), Static: r.get("static").number()}
	clutch.First, clutch.Second = r.anchors()
	return clutch
}
