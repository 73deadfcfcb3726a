package scenes

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/expr"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

var paramForm = tableOf([]key{
	{name: "value", form: valueForm, unit: varies, required: true, about: "The value, which may use other parameters"},
	{name: "range", form: pairForm, unit: varies, about: "The ends of its slider in the viewer"},
	{name: "about", form: textForm, about: "What it means"},
}).or(scalarKinds, "a number, or a table").named("param")

// A setting is a Setting on its way to a parameter.
type setting struct {
	Setting
	order   int
	applied bool
}

func (s *scope) declareParams() {
	s.params = map[string]*definition{}
	if s.index > 0 {
		copies := s.owner.copies
		s.params["count"] = fixedDefinition(s, expr.Number(float64(copies)))
		s.params[s.owner.indexName()] = fixedDefinition(s, expr.Number(float64(s.index)))
	}
	for _, r := range s.reader().get("params").items() {
		if s.params[r.blame.Key] != nil {
			r.failf("%q is already the repeat's index or count: choose another name", r.blame.Key)
			continue
		}
		s.params[r.blame.Key] = &definition{scope: s, node: r.blame, work: func() (*expr.Value, bool) {
			v := readParam(r)
			return v, v != nil
		}}
	}
}

func fixedDefinition(s *scope, v *expr.Value) *definition {
	return &definition{scope: s, value: lazy[*expr.Value]{value: v, done: true}}
}

// readParam returns a parameter's value: its own, unless its include or a setting gives another.
func readParam(r reader) *expr.Value {
	s, name := r.scope, r.blame.Key
	v := r.short().value(expr.InConstant)
	if v == nil {
		return nil
	}
	model := v
	if ends := r.get("range").items(); v.IsZero() && len(ends) == 2 {
		// A plain 0 has no dimension, so its range speaks for it.
		if high := ends[1].value(expr.InConstant); high != nil && !high.IsUnitless() {
			model, v = high, v.Like(high)
		}
	}
	if s.owner != nil && s.index == 0 {
		if given := s.owner.reader().get("params"); given.has(name) {
			v = override(given.item(given.node.Get(name)), model, r.writtenUnit())
		}
	}
	if given := s.loader.settings[s.prefix+name]; given != nil && v != nil {
		v = s.loader.applySetting(given, model, r.writtenUnit())
	}
	return v
}

// writtenUnit returns the unit of a parameter that is written as one number with a unit.
func (r reader) writtenUnit() string {
	if value := r.short(); value.is(tomltree.String) {
		if syntax, err := r.scope.loader.source.parseExpression(value.text()); err == nil {
			return syntax.WrittenUnit()
		}
	}
	return ""
}

func override(r reader, model *expr.Value, usual string) *expr.Value {
	v := r.value(expr.InConstant)
	if v == nil {
		return nil
	}
	v, remark, err := standIn(v, model, r.isBareNumber(), r.writtenAs(), usual)
	if err != nil {
		r.failf("%s %w", describe(r.node), err)
	} else if remark != "" {
		r.warn(remark)
	}
	return v
}

func (r reader) writtenAs() string {
	syntax, err := r.scope.loader.source.parseExpression(r.text())
	if err != nil {
		return ""
	}
	return syntax.WrittenUnit()
}

func (l *loader) applySetting(given *setting, model *expr.Value, usual string) *expr.Value {
	given.applied = true
	label := fmt.Sprintf("setting %q", clipped(given.Name+"="+given.Value))
	v, remark, err := l.standInText(given.Value, model, usual)
	if err != nil {
		l.fail(l.source.root, &node{}, label, err)
	} else if remark != "" {
		l.warnings = append(l.warnings, fault{file: l.source.root.name, message: labelled(label, remark)})
	}
	return v
}

// standInText checks a value from outside the scene's files, which takes the place of model.
func (l *loader) standInText(text string, model *expr.Value, usual string) (v *expr.Value, remark string, err error) {
	v, syntax, err := l.checkText(text, false)
	if err == nil {
		err = v.Allowed(expr.InConstant)
	}
	if err != nil {
		return nil, "", err
	}
	if v, remark, err = standIn(v, model, syntax.IsBareNumber(), syntax.WrittenUnit(), usual); err != nil {
		err = fmt.Errorf("%q %w", clipped(text), err)
	}
	return v, remark, err
}

// standIn holds a value to the dimension of the one that it replaces. A bare number is in SI, as in a file.
// written is the value's own unit, and usual that of the one replaced. Errors follow the value's text.
func standIn(v, model *expr.Value, bare bool, written, usual string) (_ *expr.Value, remark string, _ error) {
	want := model.Dimension()
	number, _ := v.Constant()
	switch {
	case model.IsZero():
		return v, "", nil
	case v.IsZero() && !model.IsUnitless():
	case bare && want.IsAngular():
		return nil, "", fmt.Errorf("is a bare number: %w", errBareAngle(number, want))
	case bare && !model.IsUnitless():
		if unit, _ := units.Parse(usual); unit.Scale != 1 || unit.Offset != 0 {
			remark = fmt.Sprintf("a bare number is in SI, so this is %s: add %s if that was meant", units.Format(number, want.String()), usual)
		}
	default:
		if err := v.Fits(want); err != nil {
			return nil, "", err
		}
		if v.Dimension().CountsCycles() && !want.CountsCycles() && written != want.String() {
			return nil, "", fmt.Errorf("counts cycles, but the parameter does not: write it in %s", want.Examples())
		}
		if model.IsUnitless() || v.IsUnitless() {
			return v, "", nil
		}
	}
	return v.Like(model), remark, nil
}

// readParams evaluates every parameter, so that a mistake in an unused one is found too, and lists the scene's own.
func (l *loader) readParams(scene *Scene) {
	for _, s := range l.scopes {
		for _, r := range s.reader().get("params").items() {
			v, err := s.params[r.blame.Key].evaluate()
			if err != nil {
				r.fail(err)
			} else if s == l.root {
				scene.Params = append(scene.Params, describeParam(r, v))
			}
		}
	}
	for _, given := range slices.SortedFunc(maps.Values(l.settings), func(a, b *setting) int { return a.order - b.order }) {
		if _, err := l.param(given.Name); !given.applied && err != nil {
			l.fail(l.source.root, &node{}, "", err)
		}
	}
}

// param finds a parameter that can be set, by its full name.
func (l *loader) param(name string) (*definition, error) {
	var known []string
	for _, s := range l.scopes {
		for _, n := range s.node.Get("params").Entries() {
			if s.prefix+n.Key == name {
				return s.params[n.Key], nil
			}
			if s.index <= 1 {
				known = append(known, s.prefix+n.Key)
			}
		}
	}
	return nil, fmt.Errorf("there is no parameter %q: %s", clipped(name), spelling.Advice(name, known, "name one under [params]"))
}

func (d *definition) paramReader() reader { return d.scope.reader().get("params").item(d.node) }

func describeParam(r reader, v *expr.Value) Param {
	p := Param{Name: r.scope.prefix + r.blame.Key, Unit: v.Dimension().String(), Shown: r.writtenUnit(), About: r.get("about").text()}
	p.Value, _ = v.Constant()
	if syntax, err := r.scope.loader.source.parseExpression(r.short().text()); err == nil {
		p.Derived = syntax.HasNames()
	}
	ends := r.get("range").items()
	if len(ends) != 2 {
		return p
	}
	low, high := override(ends[0], v, ""), override(ends[1], v, "")
	if low == nil || high == nil {
		return p
	}
	p.Low, _ = low.Constant()
	p.High, _ = high.Constant()
	p.Shown = cmp.Or(p.Shown, ends[1].writtenAs())
	if p.Low >= p.High {
		r.get("range").failf("the range is empty: write [low, high]")
	}
	return p
}

// useAllIn counts as used each parameter that a left-out part mentions.
func (s *scope) useAllIn(n *node) {
	for word := range strings.FieldsFuncSeq(n.Text, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		if d := (path{in: s, rest: word}).definition(); d != nil {
			s.loader.used[d.node] = true
		}
	}
	for _, item := range n.Items {
		s.useAllIn(item)
	}
}

// unused notes the parameters of the scene's own file that nothing uses.
func (l *loader) unused() faults {
	var notes faults
	for _, s := range l.scopes {
		for _, n := range s.node.Get("params").Entries() {
			if s.file == l.root.file && s.index <= 1 && !l.used[n] {
				notes = append(notes, fault{s.file.name, n.Line, fmt.Sprintf("the parameter %s is unused: use it or remove it", n.Key)})
			}
		}
	}
	return notes
}
