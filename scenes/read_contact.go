package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

var contactKind = &kind{
	name: "contact", about: "Flat shapes in a common plane, which push each other apart", read: readContact,
	form: partOf([]key{
		{name: "between", form: listOf(nameForm, 2, 2, "two names", `["ground.floor", "wheel.rim"]`), required: true,
			about: "Each a shape, or a body for all its shapes in that plane"},
		muKey, staticKey,
		{name: "restitution", form: valueForm, bound: fraction, about: restitutionKey.about + ". By default 0, or 0.5 with a `stiffness`"},
		{name: "stiffness", form: contactStiffnessForm, unit: "N/m", bound: positive, about: "Of each touch. Without it the contact is rigid"},
	}),
}

var contactStiffnessForm = tableOf([]key{
	{name: "force", form: valueForm, unit: "N", bound: positive, required: true, about: "The force at an overlap of `depth`"},
	{name: "depth", form: valueForm, unit: "m", bound: positive, required: true, about: "The overlap at which it is `force`"},
	{name: "exponent", form: valueForm, bound: positive, required: true, about: "The power of the overlap, 1 or more: 1.5 for balls, 10/9 for rollers"},
}).or(scalarKinds, "a table, or a number")

// elasticRestitution is the default with a stiffness, which cannot be the rigid one: 0 would take endless damping.
const elasticRestitution = 0.5

func readContact(r reader) engine.Part {
	contact := constraints.Contact{Name: r.name(), Mu: r.get("mu").number(), Static: r.get("static").number()}
	if r.has("stiffness") {
		contact.Stiffness, contact.Restitution = readContactStiffness(r.get("stiffness")), elasticRestitution
	}
	if given := r.get("restitution").optional(); given != nil {
		contact.Restitution = *given
	}
	sides, grouped := [2][]constraints.Surface{{{}}, {{}}}, false
	for i, end := range r.get("between").items() {
		if b, at := end.findBody(); b != nil && at.rest == "" {
			sides[i], grouped = end.surfacesOf(b), true
		} else if b != nil {
			sides[i][0].Body, sides[i][0].Shape = end.shape()
		}
	}
	if grouped {
		return constraints.ContactGroup{Contact: contact, First: sides[0], Second: sides[1]}
	}
	contact.First, contact.Second = sides[0][0], sides[1][0]
	return contact
}

func readContactStiffness(r reader) constraints.Stiffness {
	if !r.is(tomltree.Table) {
		return constraints.Stiffness{Force: r.number(), Depth: 1, Exponent: 1}
	}
	return constraints.Stiffness{Force: r.get("force").number(), Depth: r.get("depth").number(), Exponent: r.get("exponent").number()}
}

// surfacesOf returns all the shapes of a body, each on the piece that carries it.
func (r reader) surfacesOf(b *body) (all []constraints.Surface) {
	_, shapes := b.geometry()
	for _, shape := range shapes {
		all = append(all, constraints.Surface{Body: b.carrying(shape.Frame.Origin).Body, Shape: shape})
	}
	switch {
	case len(shapes) < len(b.shapeNames):
		r.fail(errReported)
	case len(shapes) == 0:
		r.failf("%s has no shapes: add a disc, profile, plate, bar or box to its shapes", b.part.name)
	}
	return all
}
