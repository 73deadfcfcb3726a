package scenes

// Keys that several kinds of part share.
var (
	muKey          = key{name: "mu", form: valueForm, bound: notNegative, fallback: "0", about: "The coefficient of sliding friction"}
	staticKey      = key{name: "static", form: valueForm, bound: positive, fallback: "1", about: "Break-away friction over sliding friction, 1 or more"}
	restitutionKey = key{name: "restitution", form: valueForm, bound: fraction, fallback: "0", about: "The speed after an impact over the speed before"}
	axisKey        = key{name: "axis", form: vectorForm, fallback: "[0, 0, 1]", about: "The axis, in the first body's frame"}
)

func betweenKey(about string) key {
	return key{name: "between", form: endsForm, required: true, about: about}
}

func (k key) needed() key {
	k.required, k.fallback = true, ""
	return k
}

// wholePair reads two whole numbers, such as teeth.
func (r reader) wholePair() (pair [2]int) {
	for i, item := range r.items() {
		pair[i] = item.whole()
	}
	return pair
}

var jointEndsKey = betweenKey("Two points, which coincide at position 0")

func directionKey(name, fallback, about string) key {
	return key{name: name, form: vectorForm, fallback: fallback, about: about}
}

// splitKey is the axis of a joint that has no freedom along one.
var splitKey = directionKey("axis", "[0, 0, 1]", "Only splits the load into `radial` and `axial`")
