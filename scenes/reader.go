package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/expr"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

var zero r3.Vec

// A reader stands at one value of a file, and knows its description. Where the value is missing or wrong, a
// reader reports that and gives zero, so the readers of parts need not check as they go.
type reader struct {
	scope *scope
	part  *part
	// node is nil where there is nothing to read. blame is the node whose line a message gets.
	node, blame *node
	form        *form
	unit        string
	bound       bound
	// path names the value in messages, as in "body.crank.mass".
	path string
}

func (s *scope) reader() reader {
	r := reader{scope: s, node: s.node, blame: s.node, form: sceneForm, path: strings.TrimSuffix(s.prefix, ".")}
	if s.index > 0 {
		r.form = repeatKind.form
	}
	return r
}

func (p *part) reader() reader {
	r := reader{scope: p.scope, part: p, blame: p.node, form: p.kind.form, path: clipped(p.name)}
	if p.scope.owner == nil {
		r.path = p.kind.name + "." + r.path
	}
	return r.at(p.node)
}

// at moves the reader to a node, unless that has been refused.
func (r reader) at(n *node) reader {
	if r.node = n; r.scope.file.faulty[n] {
		r.scope.loader.failures++
		r.node = nil
	}
	r.blame = cmp.Or(n, r.blame)
	return r
}

// get moves to a key of a table, or to its default.
func (r reader) get(name string) reader {
	k := r.form.find(name)
	r.form, r.unit, r.bound, r.path = k.form, k.unit, k.bound, joined(r.path, name)
	if n := r.node.Get(name); n != nil {
		return r.at(n)
	}
	if k.required && r.node != nil {
		r.scope.loader.failures++
	}
	r.node = k.fallbackNode
	return r
}

// has reports whether the table gives a key, rightly or wrongly.
func (r reader) has(name string) bool { return r.node.Get(name) != nil }

func (r reader) is(kind tomltree.Kind) bool { return r.node != nil && r.node.Kind == kind }

// in sets the unit of a key whose unit varies.
func (r reader) in(unit string) reader {
	r.unit = unit
	return r
}

// short reads a table that may be written as its key "value" alone.
func (r reader) short() reader {
	const name = "value"
	if r.node == nil || r.is(tomltree.Table) {
		return r.get(name)
	}
	r.form = r.form.find(name).form
	return r
}

// items returns a reader for each element of a list, or each entry of a table of named entries.
func (r reader) items() []reader {
	if r.node == nil {
		return nil
	}
	all := make([]reader, len(r.node.Items))
	for i, n := range r.node.Items {
		all[i] = r.item(n)
	}
	return all
}

func (r reader) item(n *node) reader {
	if r.form = cmp.Or(r.form.entry, r.form.item); r.is(tomltree.Table) {
		r.path = joined(r.path, n.Key)
	}
	return r.at(n)
}

// name returns the full name of the part being read.
func (r reader) name() string { return r.part.name }

func (r reader) fail(err error) { r.scope.loader.fail(r.scope.file, r.blame, r.path, err) }

func (r reader) failf(format string, args ...any) { r.fail(fmt.Errorf(format, args...)) }

func (r reader) warn(message string) {
	if l := r.scope.loader; !l.warned[r.blame] && len(l.warnings) <= maxFaults {
		l.warned[r.blame] = true
		l.warnings = append(l.warnings, fault{r.scope.file.name, r.blame.Line, labelled(r.path, message)})
	}
}

// oneOf returns which of two keys is given, and refuses both or neither.
func (r reader) oneOf(first, second string) string {
	switch {
	case r.has(first) && r.has(second):
		r.get(second).failf("%s and %s cannot both be given: remove one", first, second)
	case r.has(second):
		return second
	case r.has(first):
	case r.node == nil || r.part != nil && r.part.broken:
		r.fail(errReported)
	default:
		r.failf("%s or %s is missing: add one of them", first, second)
	}
	return first
}

// only refuses keys that have no effect, given the others.
func (r reader) only(applies bool, where string, names ...string) {
	for _, name := range names {
		if !applies && r.has(name) {
			r.get(name).failf("this key applies only %s: remove it", where)
		}
	}
}

func (r reader) text() string {
	if r.node == nil {
		return ""
	}
	return r.node.Text
}

func (r reader) flag() bool { return r.text() == "true" }

// skips reports whether there is nothing to read, or a mistake that an earlier copy has already shown.
func (r reader) skips() bool {
	l := r.scope.loader
	if r.node != nil && (l.blamed[r.node] || l.stopped) {
		l.failures++
		return true
	}
	return r.node == nil
}

// expression checks the value with the given names, or returns nil.
func (r reader) expression(names names) *expr.Value {
	if r.skips() {
		return nil
	}
	if r.node.Kind != tomltree.String {
		return expr.Number(r.node.Number)
	}
	l := r.scope.loader
	syntax, err := l.source.parseExpression(r.node.Text)
	if err != nil {
		r.failf("in %s, %w", describe(r.node), err)
		return nil
	}
	before := len(l.remarks)
	v, err := l.checker.Check(syntax, names)
	for _, remark := range l.remarks[before:] {
		r.warn(remark)
	}
	if l.remarks = l.remarks[:before]; err != nil {
		r.fail(err)
		return nil
	}
	return v
}

// value checks the value for a use, in any dimension, or returns nil.
func (r reader) value(use expr.Use) *expr.Value {
	v := r.expression(r.scope.names(false))
	if v == nil {
		return nil
	}
	if err := v.Allowed(use); err != nil {
		r.fail(err)
		return nil
	}
	return v
}

// measured is value, in the key's dimension.
func (r reader) measured(use expr.Use) *expr.Value {
	v := r.value(use)
	if v == nil || r.unit == varies || r.fits(v, dimensionOf(r.unit)) {
		return v
	}
	return nil
}

func (r reader) fits(v *expr.Value, want units.Dimension) bool {
	if want.IsAngular() && v.IsUnitless() && !v.IsZero() {
		number, _ := v.Constant()
		if r.isBareNumber() {
			r.fail(errBareAngle(number, want))
			return false
		}
		if want.IsNumber() {
			r.warn(fmt.Sprintf("%s has no unit, so it counts as radians: give it deg or rad to say which is meant", describe(r.node)))
		}
	}
	if err := v.Fits(want); err != nil && r.node.Kind == tomltree.String {
		if r.isBareNumber() {
			err = fmt.Errorf("%w, or drop the quotes for a number in %s", err, want)
		}
		r.failf("%s %w", describe(r.node), err)
		return false
	}
	return true
}

func (r reader) isBareNumber() bool {
	if r.node.Kind == tomltree.Number {
		return true
	}
	syntax, err := r.scope.loader.source.parseExpression(r.node.Text)
	return err == nil && syntax.IsBareNumber()
}

func errBareAngle(number float64, want units.Dimension) error {
	choices := [2]string{"deg", "rad"}
	if !want.IsNumber() {
		choices = [2]string{units.Engineering(want.String(), number).Name, want.String()}
	}
	if choices[0] == choices[1] {
		choices[0] = "deg/s^2"
	}
	return fmt.Errorf(`%g has no unit, and %s is never guessed: write "%g %s" or "%g %s"`, number, want.Describe(), number, choices[0], number, choices[1])
}

// number returns a constant in SI.
func (r reader) number() float64 {
	v := r.measured(expr.InConstant)
	if v == nil {
		return 0
	}
	number, _ := v.Constant()
	r.checkBound(number)
	return number
}

// hugest keeps the squares and cubes of a scene's numbers finite.
const hugest = 1e30

func (r reader) checkBound(number float64) {
	var remedy string
	switch {
	case r.bound == notNegative && number < 0:
		remedy = "give 0 or more"
	case r.bound == positive && number <= 0:
		remedy = "give more than 0"
	case r.bound == fraction && (number < 0 || number > 1):
		remedy = "give a number from 0 to 1"
	case math.Abs(number) > hugest:
		remedy = "check its exponent"
	default:
		return
	}
	r.failf("%s is out of range: %s", units.Format(number, r.unit), remedy)
}

func (r reader) optional() *float64 {
	if r.node == nil {
		return nil
	}
	number := r.number()
	return &number
}

// whole returns a whole number, or 0.
func (r reader) whole() int {
	number := r.number()
	if math.Abs(number-math.Round(number)) > 1e-9 {
		r.failf("%g is not a whole number: round it, as with round(x)", number)
		return 0
	}
	return int(math.Round(min(max(number, -1e9), 1e9)))
}

func (r reader) condition() bool {
	if r.is(tomltree.Bool) {
		return r.flag()
	}
	return r.number() != 0
}

func (r reader) numbers() []float64 {
	var all []float64
	for _, item := range r.items() {
		all = append(all, item.number())
	}
	return all
}

func (r reader) pair() (pair [2]float64) {
	copy(pair[:], r.numbers())
	return pair
}

// vector returns a vector as it is written.
func (r reader) vector() r3.Vec {
	var xyz [3]float64
	copy(xyz[:], r.numbers())
	return r3.Vec{X: xyz[0], Y: xyz[1], Z: xyz[2]}
}

// direction returns a unit vector as it is written. Its entries may have any one unit.
func (r reader) direction() r3.Vec {
	var v r3.Vec
	if !r.scope.loader.succeeds(func() { v = r.in(varies).vector() }) || r.node == nil {
		return r3.Vec{Z: 1}
	}
	if r3.Norm(v) < 1/hugest {
		r.fail(errors.New("a zero vector has no direction: give one such as [0, 0, 1]"))
		return r3.Vec{Z: 1}
	}
	return r3.Unit(v)
}

// axis returns a direction, turned with the copy or include that it is written in.
func (r reader) axis() r3.Vec { return r3.Unit(r.scope.frame.Direction(r.direction())) }

// input returns a value that may change during the run, or nil if none is given.
// It is compiled once every part is attached, since it may use the channels of any.
func (r reader) input() engine.Func {
	if r.node == nil {
		return nil
	}
	l := r.scope.loader
	bound := engine.Constant(0)
	l.late = append(l.late, func() {
		if v := r.varying(expr.InLoad); v != nil {
			bound = l.inputs.Func(r.name(), v)
		}
	})
	return func(s *engine.State) float64 { return bound(s) }
}

// motion is input for a drive.
func (r reader) motion() engine.Motion {
	if r.node == nil {
		return nil
	}
	l := r.scope.loader
	var bound engine.Motion
	l.late = append(l.late, func() {
		if v := r.varying(expr.InDrive); v != nil {
			bound = l.inputs.Motion(r.name(), v)
		}
	})
	return func(s *engine.State) (value, rate, acceleration float64) { return bound(s) }
}

func (r reader) varying(use expr.Use) *expr.Value {
	v := r.measured(use)
	if v != nil {
		if number, isConstant := v.Constant(); isConstant {
			r.checkBound(number)
		}
	}
	return v
}
