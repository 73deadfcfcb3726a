package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var driveKind = &kind{
	name: "drive", about: "Prescribes a joint's motion", read: readDrive,
	form: partOf([]key{
		{name: "joint", form: nameForm, required: true, about: "The joint, or one freedom as in `\"sleeve.slide\"`"},
		{name: "velocity", form: expressionForm, unit: varies, about: "Its velocity, in terms of `t`. The joint starts at 0 unless it has a `start`, or the other starts fix it elsewhere"},
		{name: "position", form: expressionForm, unit: varies, about: "Its position, in terms of `t`, in place of `velocity`"},
	}),
}

func readDrive(r reader) engine.Part {
	r.oneOf("velocity", "position")
	joint := r.get("joint").freedom()
	return constraints.Drive{
		Name: r.name(), Joint: joint.name,
		Velocity: r.get("velocity").in(joint.unit("m/s", "rad/s")).motion(), Position: r.get("position").in(joint.unit("m", "rad")).motion(),
	}
}
