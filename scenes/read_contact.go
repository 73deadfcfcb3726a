package scenes

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var contactKind = &kind{
	name: "contact", about: "Two flat shapes in a common plane, which must not overlap", read: readContact,
	form: partOf([]key{
		{name: "between", form: listOf(nameForm, 2, 2, "two names", `["ground.floor", "wheel.rim"]`), required: true, about: "The two shapes"},
		muKey, staticKey, restitutionKey,
	}),
}

func readContact(r reader) engine.Part {
	var surfaces [2]constraints.Surface
	for i, end := range r.get("between").items() {
		surfaces[i].Body, surfaces[i].Shape = end.shape()
	}
	return constraints.Contact{
		Name: r.name(), First: surfaces[0], Second: surfaces[1],
		Mu: r.get("mu").number(), Static: r.get("static").number(), Restitution: r.get("restitution").number(),
	}
}
