package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var couplingKind = &kind{
	name: "coupling", about: "An ideal ratio between two joints, which loads no bearing", read: readCoupling,
	form: partOf([]key{
		{name: "between", form: listOf(nameForm, 2, 2, "two names", `["input", "output"]`), required: true, about: "The two joints"},
		{name: "ratio", form: valueForm, unit: varies, required: true,
			about: "The second joint's velocity over the first's. From a turn to a slide it is a radius, or a lead such as `\"5 mm/rev\"`"},
		{name: "offset", form: valueForm, unit: varies, about: "The second joint's position when the first is at 0. By default they are coupled where they assemble"},
	}),
}

func readCoupling(r reader) engine.Part {
	var ends [2]freedom
	for i, end := range r.get("between").items() {
		ends[i] = end.freedom()
	}
	ratio := varies
	if ends[0].known() && ends[1].known() {
		ratio = ""
		if ends[0].turns != ends[1].turns {
			ratio = ends[1].unit("m", "rad") + "/" + ends[0].unit("m", "rad")
		}
	}
	return constraints.Coupling{
		Name: r.name(), First: ends[0].name, Second: ends[1].name,
		Ratio: r.get("ratio").in(ratio).number(), Offset: r.get("offset").in(ends[1].unit("m", "rad")).optional(),
	}
}
