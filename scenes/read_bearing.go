package scenes

import (
	"slices"

	"github.com/pinion-mbd/pinion/internal/base/spelling"
)

var catalogueKeys = []key{
	{name: "rating", form: valueForm, unit: "N", bound: positive, about: "The basic dynamic load rating C, which a life needs"},
	{name: "type", form: choiceOf("ball", "roller"), fallback: `"ball"`, about: "Sets the life exponent: 3 or 10/3"},
	{name: "x", form: valueForm, bound: notNegative, about: "The catalogue's radial factor X"},
	{name: "y", form: valueForm, bound: notNegative, about: "The catalogue's axial factor Y"},
	{name: "e", form: valueForm, bound: notNegative, about: "The axial over the radial load above which X and Y apply. Give all three or none"},
}

var bearingForm = tableOf(catalogueKeys, seatKeys).named("bearing")

var bearingKeys = []key{
	{name: "bearing", form: bearingForm, about: "Its bearing, or that at each of its supports"},
	{name: "bearings", form: entriesOf(bearingForm, referenceNames, "named bearings", `{ front = { rating = "14 kN" } }`),
		about: "What differs at a support, by name. One that gives any catalogue figure takes none from `bearing`"},
}

// bearingOf returns the table that speaks for a support on some keys: its own if that gives any, or else the joint's.
func bearingOf(joint reader, support string, keys ...string) reader {
	if each := joint.get("bearings"); each.has(support) {
		if own := each.item(each.node.Get(support)); slices.ContainsFunc(keys, own.has) {
			return own
		}
	}
	return joint.get("bearing")
}

// readBearings lists the ratings that a joint gives.
func readBearings(r reader) []Bearing {
	if r.form.find("bearing") == nil {
		return nil
	}
	r.only(r.has("supports"), "with supports; for one bearing write bearing", "bearings")
	supports, each := keysOf(r.node.Get("supports")), r.get("bearings")
	for _, named := range each.items() {
		if name := named.blame.Key; len(supports) > 0 && !slices.Contains(supports, name) {
			named.failf("there is no support %q: %s", clipped(name), spelling.Advice(name, supports, ""))
		}
	}
	if len(supports) == 0 {
		supports = []string{""}
	}
	var all []Bearing
	catalogue := bearingForm.names()[:len(catalogueKeys)]
	for _, support := range supports {
		rating := bearingOf(r, support, catalogue...)
		rating.only(slices.Contains(r.part.kind.freedoms, turning), "to a joint that turns", catalogue...)
		if rating.node != nil || each.has(support) {
			all = append(all, readBearing(rating, support))
		}
	}
	return all
}

func readBearing(r reader, support string) Bearing {
	if r.has("x") != r.has("y") || r.has("x") != r.has("e") {
		r.failf("x, y and e go together: give all three from the catalogue, or none")
	}
	return Bearing{
		Joint: r.name(), Support: support, Rating: r.get("rating").number(), Roller: r.get("type").text() == "roller",
		X: r.get("x").number(), Y: r.get("y").number(), E: r.get("e").number(),
	}
}
