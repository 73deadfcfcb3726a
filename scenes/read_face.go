package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var faceKind = &kind{
	name: "face", about: "Two flat, annular friction faces on one axis, which only push", read: readFace,
	form: partOf([]key{
		betweenKey("The centres of the faces. The second lies on the side that `axis` points to"),
		{name: "radii", form: pairForm, unit: "m", bound: notNegative, required: true, about: "The inner and the outer radius"},
		muKey, staticKey, restitutionKey,
		{name: "uniform_pressure", form: flagForm, fallback: "false", about: "For new faces. Otherwise the wear is uniform, and the friction acts at the mean radius"},
		axisKey,
	}),
}

func readFace(r reader) engine.Part {
	face := constraints.Face{
		Name: r.name(), Axis: r.get("axis").axis(), Radii: r.get("radii").pair(), Mu: r.get("mu").number(),
		Static: r.get("static").number(), Restitution: r.get("restitution").number(), UniformPressure: r.get("uniform_pressure").flag(),
	}
	face.First, face.Second = r.anchors()
	return face
}
