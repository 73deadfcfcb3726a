package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var rodKind = &kind{
	name: "rod", about: "A massless link with a ball at each end", read: readRod,
	form: partOf([]key{
		betweenKey("The two points"),
		{name: "length", form: valueForm, unit: "m", bound: positive, required: true, about: "The distance that it keeps"},
	}),
}

func readRod(r reader) engine.Part {
	rod := constraints.Rod{Name: r.name(), Length: r.get("length").number()}
	rod.First, rod.Second = r.anchors()
	return rod
}
