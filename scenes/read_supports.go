package scenes

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

// maxSupports is the most on one joint. Their rows are solved together, at a cost that grows with the cube.
const maxSupports = 100

// pastTheEnd is the share of a beam's length by which rounded figures may put a support beyond it.
const pastTheEnd = 1e-3

var oneOrTwoForm = pairForm.or(scalarKinds, "one number or two")

var seatKeys = []key{
	{name: "stiffness", form: oneOrTwoForm, unit: "N/m", bound: positive, about: "Radial: one number, or two along the first body's axes across the joint. Without it the bearing is rigid"},
	{name: "damping", form: oneOrTwoForm, unit: "N*s/m", bound: notNegative, about: "Likewise, beside that spring"},
	{name: "axial_stiffness", form: valueForm, unit: "N/m", bound: positive, about: "Of a bearing that takes a revolute's thrust. Without it that is held rigidly"},
	{name: "axial_damping", form: valueForm, unit: "N*s/m", bound: notNegative, about: "Beside that spring"},
	{name: "offset", form: vectorForm, unit: "m", about: "How far its seat is out of line, across the axis, in the first body's frame"},
}

var supportKeys = []key{
	{name: "supports", form: entriesOf(valueForm, plainNames, "two or more named numbers", `{ rear = 0, front = "200 mm" }`), unit: "m",
		about: "Two or more bearings, at these places along the second body from the joint's point. None resists tilt"},
	{name: "thrust", about: "The support that takes the thrust, by default the first, or an opposed pair", form: tableOf([]key{
		{name: "forward", form: nameForm, required: true, about: "The support that holds the second body when that is pushed along the axis"},
		{name: "backward", form: nameForm, required: true, about: "The one that does when it is pushed against it"},
	}).or(tomltree.String, "a support's name, or a table")},
}

// readSeating returns nil for a joint with neither supports nor a bearing.
func readSeating(r reader) *constraints.Seating {
	r.only(r.has("supports"), "with supports", "thrust")
	seating := &constraints.Seating{}
	for _, place := range r.get("supports").items() {
		seating.Supports = append(seating.Supports, constraints.Support{Name: place.blame.Key, Along: place.number()})
	}
	switch count := len(seating.Supports); {
	case count > maxSupports:
		r.get("supports").failf("there are more than the limit of %d supports: give fewer", maxSupports)
		return nil
	case count > 0:
		seating.Thrust, seating.BackThrust = readThrust(r.get("thrust"), keysOf(r.node.Get("supports")))
		warnOfSupportsPastTheBeam(r)
	case !r.has("bearing"):
		return nil
	default:
		seating.Supports = []constraints.Support{{}}
	}
	seating.Across = r.scope.frame.Direction(constraints.UsualAcross(r.get("axis").direction()))
	for k := range seating.Supports {
		readSeat(r, &seating.Supports[k], k == seating.Thrust || k == seating.BackThrust)
	}
	return seating
}

// warnOfSupportsPastTheBeam points out a support that the shaft does not reach, since a rigid arm then stands in for it.
func warnOfSupportsPastTheBeam(joint reader) {
	ends := joint.get("between").items()
	if len(ends) != 2 {
		return
	}
	shaft, point := ends[1].bodyPoint()
	if shaft == nil || shaft.host.part.kind != beamKind || shaft.host.part.broken {
		return
	}
	beam, length := shaft.host.part.reader(), 0.0
	for _, section := range beam.get("sections").items() {
		length += section.get("length").number()
	}
	for _, place := range joint.get("supports").items() {
		at := r3.Add(point, r3.Scale(place.number(), joint.get("axis").axis()))
		if along := r3.Dot(at, beam.get("axis").axis()); max(-along, along-length) > pastTheEnd*length {
			place.warn("it lies past the end of the beam " + shaft.host.part.name + ", and holds that by a rigid arm: move it, or add a section")
		}
	}
}

func readThrust(r reader, supports []string) (forward, backward int) {
	index := func(name reader) int {
		k := slices.Index(supports, name.text())
		if k < 0 && name.node != nil {
			name.failf("there is no support %q: %s", clipped(name.text()), spelling.Advice(name.text(), supports, ""))
		}
		return max(k, 0)
	}
	if r.is(tomltree.Table) {
		return index(r.get("forward")), index(r.get("backward"))
	}
	forward = index(r)
	return forward, forward
}

func readSeat(joint reader, support *constraints.Support, takesThrust bool) {
	giving := func(name string) reader { return bearingOf(joint, support.Name, name) }
	given := func(name string) reader { return giving(name).get(name) }
	giving("damping").only(giving("stiffness").has("stiffness"), "with stiffness", "damping")
	given("stiffness").oneOrEach(support.Stiffness[:])
	given("damping").oneOrEach(support.Damping[:])
	support.Offset = joint.scope.frame.Direction(given("offset").vector())
	for _, name := range []string{"axial_stiffness", "axial_damping"} {
		switch table := giving(name); {
		case slices.Contains(joint.part.kind.freedoms, sliding):
			table.only(false, "to a revolute, as this joint slides along its axis", name)
		case table.node != joint.node.Get("bearing"):
			table.only(takesThrust, "to a support that thrust names", name)
		}
	}
	if takesThrust {
		giving("axial_damping").only(giving("axial_stiffness").has("axial_stiffness"), "with axial_stiffness", "axial_damping")
		support.AxialStiffness, support.AxialDamping = given("axial_stiffness").number(), given("axial_damping").number()
	}
}

// oneOrEach reads a list with an entry for each direction, or one number for them all.
func (r reader) oneOrEach(into []float64) {
	if r.is(tomltree.Array) {
		copy(into, r.numbers())
		return
	}
	all := r.number()
	for k := range into {
		into[k] = all
	}
}
