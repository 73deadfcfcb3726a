package scenes

import (
	"fmt"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/expr"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

var measureForm = tableOf([]key{
	{name: "value", form: expressionForm, unit: varies, required: true, about: "An expression over the whole run"},
	{name: "unit", form: textForm, about: "The unit to print it in. JSON and CSV stay in SI"},
	{name: "about", form: textForm, about: "What it means"},
}).or(scalarKinds, "an expression, or a table").named("measure")

var checkForm = &form{about: "a condition", example: `"peak_load < 2 kN"`, kinds: tomltree.String}

func (s *scope) declareMeasures() {
	if s.index > 0 {
		return
	}
	s.measures = map[string]*definition{}
	for _, r := range s.reader().get("measure").items() {
		d := &definition{scope: s, node: r.blame}
		d.work = func() (*expr.Value, bool) {
			v := r.short().overRun(names{scope: s, measuring: true, own: d})
			return v, v != nil
		}
		s.measures[r.blame.Key] = d
	}
}

// overRun checks a value that describes a whole run, or returns nil.
func (r reader) overRun(names names) *expr.Value {
	v := r.expression(names)
	if v == nil {
		return nil
	}
	if err := v.Measurable(); err != nil {
		r.fail(err)
		return nil
	}
	return v
}

func (l *loader) readMeasures(scene *Scene) {
	top := l.root.reader()
	if scene.Start != engine.AssemblyStart {
		l.checker.Remember = nil // so that initial(x) is of the run's start, which is not as assembled
	}
	for _, r := range top.get("measure").items() {
		v, err := l.root.measures[r.blame.Key].evaluate()
		var measure Measure
		if err == nil {
			measure, err = l.measureOf(r.blame.Key, v)
		}
		if err != nil {
			r.fail(err)
			continue
		}
		if measure.About = r.get("about").text(); r.has("unit") {
			measure.Shown = readShownUnit(r.get("unit"), v)
		}
		scene.Measures = append(scene.Measures, measure)
	}
	for _, r := range top.get("check").items() {
		if v := r.overRun(l.root.names(true)); v != nil {
			scene.Checks = append(scene.Checks, readCheck(r, v))
		}
	}
	l.listReductions(scene)
}

func (l *loader) measureOf(name string, v *expr.Value) (Measure, error) {
	result, err := l.outputs.Measure(v)
	measure := Measure{Name: name, Unit: v.Dimension().String(), Value: result.Value, Uses: result.Uses}
	if v.IsCelsius() {
		measure.Shown = "degC"
	} else if v.IsLife() {
		measure.Shown = "h"
	}
	return measure, err
}

func readShownUnit(r reader, v *expr.Value) string {
	unit, err := units.Parse(r.text())
	if err != nil {
		r.failf("%w: write one such as %s", err, v.Dimension().Examples())
	} else if err = v.Fits(unit.Dimension); err != nil {
		r.failf("the measure is %s, which cannot be shown in %s: use %s", v.Dimension().Describe(), clipped(r.text()), v.Dimension().Examples())
	}
	if unit.Name == "" {
		return "1"
	}
	return unit.Name
}

func readCheck(r reader, v *expr.Value) Check {
	verdict, err := r.scope.loader.outputs.Check(v)
	if err != nil {
		r.fail(err)
	}
	return Check{
		Name: r.blame.Key, Text: r.text(), Margin: verdict.Margin, Explain: verdict.Explain, Uses: verdict.Uses,
		Holds: func(known []float64) bool { return verdict.Margin(known) >= 0 },
	}
}

// listReductions brings the scene's list up to date.
func (l *loader) listReductions(scene *Scene) {
	for _, r := range l.outputs.Reductions()[len(scene.Reductions):] {
		scene.Reductions = append(scene.Reductions, Reduction{
			Kind: ReductionKind(r.Kind), Pass: r.Pass, Of: r.Of, From: r.From, To: r.To, At: r.At, Frequency: r.Frequency, Bearing: r.Bearing,
			Text: r.Text, Channels: r.Channels, Switches: r.Switches,
		})
	}
}

// AddMeasure compiles one more measure, which may be just the name of one that the scene has.
// It adds to Reductions, and leaves Measures as it is.
func (s *Scene) AddMeasure(name, text string) (Measure, error) {
	for _, own := range s.Measures {
		if own.Name == text {
			own.Name = name
			return own, nil
		}
	}
	syntax, err := expr.Parse(text)
	if err != nil {
		return Measure{}, inText(text, err)
	}
	return s.addMeasure(name, syntax)
}

// AddTarget is AddMeasure for an equation "a = b". The measure is a - b.
func (s *Scene) AddTarget(text string) (Measure, error) {
	syntax, err := expr.Parse(text)
	if err != nil {
		return Measure{}, inText(text, err)
	}
	difference, isEquation := syntax.Difference()
	if !isEquation {
		return Measure{}, fmt.Errorf(`%q is not an equation: write one such as "slip_speed = 2000 rpm"`, clipped(text))
	}
	return s.addMeasure(text, difference)
}

func (s *Scene) addMeasure(name string, syntax *expr.Syntax) (measure Measure, err error) {
	l := s.compiler()
	v, err := l.check(syntax, true)
	if err == nil {
		err = v.Measurable()
	}
	switch {
	case err != nil:
	case s.loader == nil || len(s.Reductions) > len(l.outputs.Reductions()): // the list is not the loader's alone
		measure, err = s.appendMeasure(name, v)
	default:
		measure, err = l.measureOf(name, v)
		l.listReductions(s)
	}
	return measure, inText(syntax.String(), err)
}
