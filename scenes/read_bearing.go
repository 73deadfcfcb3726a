package scenes

import (
	"slices"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
)

var bearingForm = tableOf([]key{
	{name: "rating", form: valueForm, unit: "N", bound: positive, required: true, about: "The basic dynamic load rating C"},
	{name: "type", form: choiceOf("ball", "roller"), fallback: `"ball"`, about: "Sets the life exponent: 3 or 10/3"},
	{name: "x", form: valueForm, bound: notNegative, about: "The catalogue's radial factor X"},
	{name: "y", form: valueForm, bound: notNegative, about: "The catalogue's axial factor Y"},
	{name: "e", form: valueForm, bound: notNegative, about: "The axial over the radial load above which X and Y apply. Give all three or none"},
}).named("bearing")

var bearingKeys = []key{
	{name: "supports", form: entriesOf(valueForm, plainNames, "two named numbers", `{ rear = 0, front = "200 mm" }`), unit: "m",
		about: "Two bearings, at these places along the axis from the joint's point. Statics splits the load, and the first takes the thrust"},
	{name: "bearing", form: bearingForm, about: "The catalogue rating of its bearing, or of both supports"},
	{name: "bearings", form: entriesOf(bearingForm, referenceNames, "named ratings", `{ front = { rating = "14 kN" } }`), about: "A rating for each support, by name"},
}

func readSupports(r reader) []engine.Support {
	var supports []engine.Support
	for _, place := range r.get("supports").items() {
		supports = append(supports, engine.Support{Name: place.blame.Key, Along: place.number()})
	}
	return supports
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
	for _, support := range supports {
		rating := r.get("bearing")
		if each.has(support) {
			rating = each.item(each.node.Get(support))
		}
		if rating.node != nil {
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
