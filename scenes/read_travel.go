package scenes

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

// A freedom is one motion of a joint. Its zero value stands for one that could not be found.
type freedom struct {
	name  string
	turns bool
}

var (
	turning = freedom{"turn", true}
	sliding = freedom{"slide", false}
)

func (f freedom) known() bool { return f.name != "" }

// unit picks the unit that suits the freedom.
func (f freedom) unit(ifSliding, ifTurning string) string {
	switch {
	case !f.known():
		return varies
	case f.turns:
		return ifTurning
	}
	return ifSliding
}

// travelKeys describe what may act along a freedom.
func (f freedom) travelKeys() []key {
	position := f.unit("m", "rad")
	friction := []key{
		{name: f.unit("force", "torque"), form: valueForm, unit: f.unit("N", "N*m"), bound: notNegative, about: "A constant size"},
		{name: "mu", form: valueForm, bound: notNegative, about: "In place of that, a coefficient on the load across the axis; on a screw, on the thrust"},
		staticKey,
	}
	if f.turns {
		friction = slices.Insert(friction, 2, key{name: "radius", form: valueForm, unit: "m", bound: positive, about: "The radius at which `mu` rubs; on a screw, the mean radius of its square thread"})
	}
	return []key{
		{name: "start", about: "Held exactly at assembly", form: tableOf([]key{
			{name: "position", form: valueForm, unit: position, about: "By default as near to 0 as the rest allows"},
			{name: "velocity", form: valueForm, unit: position + "/s", about: "By default as near to 0 as the rest allows"},
		})},
		{name: "stiffness", form: valueForm, unit: f.unit("N/m", "N*m/rad"), bound: notNegative, fallback: "0", about: "A linear spring"},
		{name: "rest", form: valueForm, unit: position, fallback: "0", about: "The position at which that spring is slack"},
		{name: "damping", form: valueForm, unit: f.unit("N*s/m", "N*m*s/rad"), bound: notNegative, fallback: "0", about: "A linear damper"},
		{name: "limits", form: pairForm, unit: position, about: "Rigid stops, low and high. Write `inf` or `-inf`, without quotes, for none on one side"},
		restitutionKey,
		{name: "friction", form: tableOf(friction), about: "Coulomb friction"},
	}
}

var (
	turnKeys, slideKeys = turning.travelKeys(), sliding.travelKeys()
	travelForms         = map[bool]*form{true: tableOf(turnKeys).named("turning"), false: tableOf(slideKeys).named("sliding")}
)

// key describes one freedom of a joint that has several.
func (f freedom) key(about string) key {
	return key{name: f.name, form: travelForms[f.turns], about: about}
}

func readTravel(r reader) constraints.Travel {
	start := r.get("start")
	travel := constraints.Travel{
		Start:     engine.Start{Position: start.get("position").optional(), Velocity: start.get("velocity").optional()},
		Stiffness: r.get("stiffness").number(), Rest: r.get("rest").number(), Damping: r.get("damping").number(),
	}
	r.only(r.has("limits"), "with limits", "restitution")
	r.only(r.has("stiffness"), "with stiffness", "rest")
	if ends := r.get("limits").items(); len(ends) == 2 {
		travel.Limits = &constraints.Limits{Low: readLimit(ends[0]), High: readLimit(ends[1]), Restitution: r.get("restitution").number()}
	}
	if r.has("friction") {
		travel.Friction = readFriction(r.get("friction"))
	}
	return travel
}

func readLimit(r reader) float64 {
	if r.is(tomltree.Number) && math.IsInf(r.node.Number, 0) {
		return r.node.Number
	}
	return r.number()
}

func readFriction(r reader) *constraints.Friction {
	size := r.form.keys[0].name
	friction := &constraints.Friction{Effort: r.get(size).number(), Mu: r.get("mu").number(), Static: r.get("static").number()}
	byLoad := r.oneOf(size, "mu") == "mu"
	if r.form.find("radius") != nil {
		r.only(byLoad, "with mu", "radius")
		friction.Radius = r.get("radius").number()
	}
	return friction
}

func isJoint(p *part) bool { return p.kind.isJoint }

// freedom reads the name of a joint with one freedom, or a name such as "sleeve.slide", and gives its full name.
func (r reader) freedom() freedom {
	if r.skips() {
		return freedom{}
	}
	joint, at, err := r.scope.find(r.text(), "joint", isJoint)
	if err != nil {
		r.fail(err)
		return freedom{}
	}
	all := joint.kind.freedoms
	var names []string
	for _, f := range all {
		switch {
		case len(all) == 1 && (at.rest == "" || at.rest == f.name):
			return freedom{joint.name, f.turns}
		case at.rest == f.name:
			return freedom{joint.name + "." + f.name, f.turns}
		}
		names = append(names, fmt.Sprintf("%q", joint.node.Key+"."+f.name))
	}
	if len(all) == 0 {
		r.failf("%s is a %s, which has no position: name a revolute, a prismatic or a screw", joint.name, joint.kind.name)
	} else {
		r.failf("name one freedom of the %s: write %s", joint.kind.name, spelling.List(names))
	}
	return freedom{}
}
