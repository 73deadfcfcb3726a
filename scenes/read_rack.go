package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var rackKind = &kind{
	name: "rack", about: "A pinion on a straight rack, or a wheel that cannot slip on a road", read: readRack,
	form: partOf([]key{
		betweenKey("The pinion's centre, and any point on the rack's pitch line"),
		axisKey,
		{name: "direction", form: vectorForm, fallback: "[1, 0, 0]", about: "The direction of the pitch line, in the rack's frame"},
		{name: "radius", form: valueForm, unit: "m", bound: positive, about: "The pitch radius, which is checked against the distance from the centre to the line"},
		{name: "teeth", form: valueForm, bound: positive, about: "The pinion's teeth, for drawing"},
	}, flankKeys),
}

func readRack(r reader) engine.Part {
	rack := constraints.Rack{
		Name: r.name(), Axis: r.get("axis").axis(), Direction: r.get("direction").axis(),
		Radius: r.get("radius").number(), Teeth: r.get("teeth").whole(), Flanks: readFlanks(r),
	}
	rack.First, rack.Second = r.anchors()
	return rack
}
