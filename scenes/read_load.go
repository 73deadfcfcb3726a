package scenes

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

var effortForm = listOf(expressionForm, 2, 3, "", `"10 N" or [0, "-10 N"]`).or(scalarKinds, "an expression, or a vector of them")

var loadKind = &kind{
	name: "load", about: "A prescribed force or torque", read: readLoad,
	form: partOf([]key{
		{name: "joint", form: nameForm, about: "The joint, or one freedom. The load acts on its second body and reacts on the first"},
		{name: "at", form: nameForm, about: "In place of `joint`, a point of a body. The load reacts on nothing"},
		{name: "force", form: effortForm, unit: "N", about: "Along a joint that slides; or with `at` a vector in world axes"},
		{name: "torque", form: effortForm, unit: "N*m", about: "About a joint that turns; or with `at` a vector in world axes, or one number about z"},
	}),
}

func readLoad(r reader) engine.Part {
	if r.oneOf("joint", "at") == "joint" {
		return readJointLoad(r)
	}
	if !r.has("force") {
		r.oneOf("force", "torque")
	}
	if force := r.get("force"); force.is(tomltree.Number) || force.is(tomltree.String) {
		force.failf("a force at a point needs a direction: write a vector, such as [0, %s]", describe(force.node))
	}
	return forces.BodyLoad{Name: r.name(), At: r.get("at").anchor(), Force: readVector(r.get("force")), Torque: readVector(r.get("torque"))}
}

func readJointLoad(r reader) engine.Part {
	joint, given := r.get("joint").freedom(), r.oneOf("force", "torque")
	load, effort := forces.JointLoad{Name: r.name(), Joint: joint.name}, r.get(given)
	switch needed := joint.unit("force", "torque"); {
	case effort.node == nil:
	case joint.known() && given != needed:
		effort.failf("the joint %s %s, so it takes a %s: write %s in place of %s", joint.name, joint.unit("slides", "turns"), needed, needed, given)
	case effort.is(tomltree.Array):
		effort.failf("a load on a joint acts along its axis: give one value, or use at in place of joint")
	default:
		load.Effort = effort.input()
	}
	return load
}

// readVector reads components that may change during the run, and turns them with the copy that they are written in.
func readVector(r reader) forces.Vector {
	var written forces.Vector
	if !r.is(tomltree.Array) {
		written[2] = r.input()
	}
	for i, component := range r.items() {
		written[i] = component.input()
	}
	rotation := r.scope.frame.Rotation
	if r.node == nil || rotation == bodies.Identity() {
		return written
	}
	var turned forces.Vector
	for i, row := range rotation {
		turned[i] = func(s *engine.State) float64 { return r3.Dot(row, written.Value(s)) }
	}
	return turned
}
