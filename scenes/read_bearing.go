package scenes

import (
	"slices"

	"github.com/pinion-mbd/pinion/internal/base/spelling"
)

var catalogueKeys = []key{
	{name: "rating", form: valueForm, unit: "N", bound: positive, about: "The basic dynamic load rating C, which a life needs"},
	{name: "type", form: choiceOf("ball", "roller", "tapered"), fallback: `"ball"`, about: "Sets the life exponent: 3 for balls, or 10/3. Tapered rollers induce thrust"},
	{name: "x", form: valueForm, bound: notNegative, about: "The catalogue's radial factor X"},
	{name: "y", form: valueForm, bound: notNegative, about: "The catalogue's axial factor Y"},
	{name: "e", form: valueForm, bound: notNegative, about: "The axial over the radial load above which X and Y apply. Give all three or none; a tapered bearing needs no `x`"},
	{name: "y1", form: valueForm, bound: positive, about: "For two rows: the axial factor up to `e`"},
	{name: "static_rating", form: valueForm, unit: "N", bound: positive, about: "The basic static load rating C0, which a static safety needs"},
	{name: "f0", form: valueForm, bound: positive, about: "With `static_rating`, it gives a deep-groove ball bearing its X, Y and e, unless those are given"},
	{name: "x0", form: valueForm, bound: notNegative, about: "The static radial factor X0, where the kind of bearing does not settle it"},
	{name: "y0", form: valueForm, bound: positive, about: "The static axial factor Y0. Give both or neither"},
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

// ISO 281's X for tapered rollers, in one row and in two.
const taperedX, twoRowTaperedX = 0.4, 0.67

func readBearing(r reader, support string) Bearing {
	kind := r.get("type").text()
	b := Bearing{
		Joint: r.name(), Support: support, Roller: kind == "roller" || kind == "tapered", Tapered: kind == "tapered",
		Rating: r.get("rating").number(), X: r.get("x").number(), Y: r.get("y").number(), E: r.get("e").number(), Y1: r.get("y1").number(),
		StaticRating: r.get("static_rating").number(), F0: r.get("f0").number(), X0: r.get("x0").number(), Y0: r.get("y0").number(),
	}
	switch {
	case b.Tapered && (r.has("y") != r.has("e") || r.has("x") && !r.has("y")):
		r.failf("a tapered bearing takes y and e together: give both from the catalogue")
	case !b.Tapered && (r.has("x") != r.has("y") || r.has("x") != r.has("e")):
		r.failf("x, y and e go together: give all three from the catalogue, or none")
	case r.has("y1") && !r.has("y"):
		r.failf("y1 holds only up to e: give the catalogue's x, y (its Y2) and e too")
	case r.has("x0") != r.has("y0"):
		r.failf("x0 and y0 go together: give both from the catalogue, or neither")
	}
	r.only(!b.Roller, "to a ball bearing", "f0")
	if b.Tapered && !r.has("x") {
		if b.X = taperedX; r.has("y1") {
			b.X = twoRowTaperedX
		}
	}
	return b
}
