package scenes

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var alongX, alongY = freedom{name: "x"}, freedom{name: "y"}

var planarKind = &kind{
	name: "planar", about: "The second body slides and turns on a plane of the first", read: readPlanar, isJoint: true, freedoms: []freedom{alongX, alongY, turning},
	form: partOf([]key{
		jointEndsKey, directionKey("axis", "[0, 0, 1]", "The plane's normal"),
		directionKey("along", "", "The direction of the freedom `x`. By default, where the least turn from z to `axis` takes x"),
		alongX.key("The slide along `along`"), alongY.key("The slide across it"), turning.key("The turn about the normal"),
	}),
}

func readPlanar(r reader) engine.Part {
	facing := bodies.Facing(r.get("axis").direction())
	joint := constraints.Planar{
		Name: r.name(), Axis: r.get("axis").axis(), Along: r.scope.frame.Direction(facing.Apply(r3.Vec{X: 1})),
		X: readTravel(r.get("x")), Y: readTravel(r.get("y")), Turn: readTravel(r.get("turn")),
	}
	if r.has("along") {
		joint.Along = r.get("along").axis()
	}
	joint.First, joint.Second = r.anchors()
	return joint
}
