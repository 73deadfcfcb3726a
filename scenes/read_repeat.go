package scenes

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// repeatKind gets its form once all the kinds are known, as a repeat may hold any of them.
var repeatKind = &kind{name: "repeat", naming: expressionNames, about: "Copies of some parts, around an axis or along a line"}

var repeatKeys = []key{
	{name: "count", form: valueForm, bound: notNegative, required: true, about: "The number of copies"},
	{name: "index", form: nameForm, fallback: `"i"`, about: "The name under which each copy knows its number, from 1"},
	{name: "around", form: vectorForm, about: "The axis that each copy is turned about"},
	{name: "through", form: vectorForm, unit: "m", fallback: "[0, 0, 0]", about: "A point on that axis"},
	{name: "step", form: valueForm, unit: "rad", about: "The turn from one copy to the next; by default they fill the circle"},
	{name: "along", form: vectorForm, unit: "m", fallback: "[0, 0, 0]", about: "The shift from one copy to the next"},
	{name: "before", form: entriesOf(nameForm, plainNames, "names", `{ link = "ground.O" }`), about: "What `previous.NAME` means in the first copy"},
}

func (p *part) indexName() string {
	if index := p.node.Get("index"); index != nil {
		return cmp.Or(index.Text, "i")
	}
	return "i"
}

func openRepeat(r reader) ([]*scope, bool) {
	l, p := r.scope.loader, r.part
	if !l.succeeds(func() { p.copies = readCount(r) }) {
		return nil, false
	}
	if index := p.indexName(); !expr.IsName(index) || expr.IsReserved(index) || index == "count" {
		r.get("index").failf("%q cannot name the index: use a name such as i or k", clipped(index))
		return nil, false
	}
	r.only(r.has("around"), "with around", "through", "step")
	axis, through, shift := r.get("around").direction(), r.get("through").vector(), r.get("along").vector()
	step := r.get("step").number()
	if r.has("around") && !r.has("step") {
		step = 2 * math.Pi / float64(p.copies)
	}
	var copies []*scope
	for i := 0; i < p.copies && !l.stopped; i++ {
		turn := bodies.Turn(axis, float64(i)*step)
		origin := r3.Add(r3.Sub(through, turn.Apply(through)), r3.Scale(float64(i), shift))
		copies = append(copies, r.scope.nested(p, r.scope.file, p.node, i+1, bodies.Pose{Origin: origin, Rotation: turn}))
		copies[i].declare()
	}
	return copies, !l.stopped
}

// readCount refuses a count that would take the scene past a limit, before any copy is made.
func readCount(r reader) int {
	l, at := r.scope.loader, r.get("count")
	count := max(at.whole(), 0)
	var err error
	switch {
	case l.counted.bodies+count*len(r.node.Get(bodyKind.name).Entries()) > maxBodies:
		err = l.pastLimit(errTooManyBodies)
	case l.counted.parts+count > maxParts:
		err = l.pastLimit(errTooManyParts)
	default:
		l.counted.parts += count
		err = l.spend(count * sizeOf(r.node))
	}
	if err != nil {
		at.fail(err)
	}
	return count
}
