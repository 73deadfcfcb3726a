package scenes

import (
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

var signalKind = &kind{
	name: "signal", naming: expressionNames, about: "A named expression, which is also a channel",
	form: partOf([]key{
		{name: "value", form: expressionForm, unit: varies, required: true, about: "The expression"},
	}).or(scalarKinds, "an expression, or a table"),
}

var stateKind = &kind{
	name: "state", naming: expressionNames, about: "A quantity integrated from its rate, which is also a channel",
	form: partOf([]key{
		{name: "start", form: expressionForm, unit: varies, required: true, about: "The value at assembly. Its unit is that of the state, so write `\"0 J\"` and not `0`"},
		{name: "rate", form: expressionForm, unit: varies, required: true, about: "The rate of change, which may use the state itself and any channel"},
	}),
}

func (p *part) declareValue() {
	l := p.scope.loader
	if param := p.scope.params[p.node.Key]; param != nil {
		p.reader().failf("%q is also the name of a parameter: rename one of the two", p.node.Key)
	}
	read := readSignal
	if p.kind == stateKind {
		read = readState
	}
	p.value = &definition{scope: p.scope, node: p.node}
	p.value.early = func() error {
		if p.absent {
			return p.leftOut()
		}
		if !l.attached {
			return notConstant("the " + p.kind.name + " " + p.node.Key)
		}
		return nil
	}
	p.value.work = func() (*expr.Value, bool) {
		v := read(p.reader())
		return v, v != nil
	}
}

func readSignal(r reader) *expr.Value { return r.short().value(expr.InOutput) }

func readState(r reader) *expr.Value {
	l := r.scope.loader
	start := r.get("start").value(expr.InLoad)
	if start == nil {
		return nil
	}
	rate := engine.Constant(0)
	l.late = append(l.late, func() {
		if v := readRate(r.get("rate"), start); v != nil {
			rate = l.inputs.Func(r.name(), v)
		}
	})
	return l.variable(engine.VariableDef{Part: r.name(), Rate: func(s *engine.State) float64 { return rate(s) }}, start)
}

func readRate(r reader, start *expr.Value) *expr.Value {
	v := r.value(expr.InOutput)
	if v == nil {
		return nil
	}
	want := start.Dimension().Over(units.Time)
	if start.IsUnitless() && !r.isBareNumber() && v.Fits(want) != nil {
		r.failf(`%s is %s, but the state's start has no unit: write the start as in "0 %s"`,
			describe(r.node), v.Dimension().Describe(), v.Dimension().Times(units.Time))
		return nil
	}
	if !r.fits(v, want) {
		return nil
	}
	return v
}

// remember returns a value that stays at what v was at assembly.
func (l *loader) remember(v *expr.Value) *expr.Value {
	return l.variable(engine.VariableDef{Part: "initial()"}, v)
}

func (l *loader) variable(def engine.VariableDef, start *expr.Value) *expr.Value {
	def.Start = l.outputs.Func(start)
	variable := l.builder.AddVariable(def)
	return expr.Variable(def.Part, func(s *engine.State) float64 { return s.Value(variable) }, start)
}

// publish makes a signal or a state a channel of the model.
func (l *loader) publish(name string, v *expr.Value) {
	channel := l.channelOf("", v)
	l.builder.AddChannels(name, func() []engine.Channel { return []engine.Channel{channel} })
}

func (l *loader) channelOf(name string, v *expr.Value) engine.Channel {
	return engine.Channel{Name: name, Unit: v.Dimension().String(), Solved: v.IsSolved(), Read: l.outputs.Func(v)}
}
