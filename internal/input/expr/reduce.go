package expr

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
)

// MaxPasses bounds how often a model is run for measures that need each other's results.
const MaxPasses = 16

// Reducer is a way to turn a run into one number.
type Reducer int

// The reducers. Package scenes exports these values, so new ones go last.
const (
	Final Reducer = iota
	At
	Min
	Max
	Mean
	RMS
	Integral
	When
	NaturalFrequency
	DampingRatio
	Amplitude
	Phase
	Life
	StaticSafety
)

// Reduction is a compiled use of a reducer. See scenes.Reduction.
type Reduction struct {
	Kind         Reducer
	Pass         int
	Of           func(s *engine.State, known []float64) float64
	From, To, At func(known []float64) float64
	Frequency    func(known []float64) float64
	Bearing      string
	Text         string
	Channels     []string
	Switches     []func(s *engine.State, known []float64) float64
}

func reduction(kind Reducer) func(call) (*Value, error) {
	return func(c call) (*Value, error) {
		x := c.args[0]
		switch {
		case kind == At:
			if err := c.moment(1); err != nil {
				return nil, err
			}
		case kind == When && !x.has(isCondition):
			return nil, fmt.Errorf("%q is not a condition: compare it with something, as in when(x > 0)", c.text(0))
		}
		return reduce(c, kind, c.args...), nil
	}
}

// moment checks that an operand is one time for the whole run.
func (c call) moment(i int) error {
	if c.args[i].has(instant) {
		return fmt.Errorf("%q changes during the run, so it names no one time: write a time such as 2 s, or when(condition)", c.text(i))
	}
	if c.args[i].window != nil {
		return errMisplacedWindow
	}
	return c.fit(i, units.Time)
}

var errMisplacedWindow = errors.New("during() goes inside the reduction that it narrows: write max(during(x, from, to))")

// reduce returns a reduction whose operands are the quantity, the time or frequency if it takes one, and the ends of the window if there is one.
func reduce(c call, kind Reducer, args ...*Value) *Value {
	x := args[0]
	v := &Value{op: opReduction, traits: usesRun, cost: 1, dimension: x.dimension, detail: &detail{reduction: kind, text: c.syntax.text}}
	v.args = slices.Clone(args)
	if x.window != nil {
		v.args = append(v.args, x.window.from, x.window.to)
	}
	for _, arg := range v.args {
		v.traits |= arg.traits & notFinite
		v.cost = min(v.cost+arg.cost, MaxOperations+1)
	}
	switch kind {
	case Final, At, Min, Max:
		v.traits |= x.traits & (isCondition | temperature)
	case Mean, RMS:
		v.traits |= x.traits & temperature
	case Integral:
		v.dimension = x.dimension.Times(units.Time)
	case When:
		v.dimension = units.Time
	}
	return v
}

func during(c call) (*Value, error) {
	if err := errors.Join(c.moment(1), c.moment(2)); err != nil {
		return nil, err
	}
	x, from, to := *c.args[0], c.args[1], c.args[2]
	if from.op == opConstant && to.op == opConstant && from.number > to.number {
		return nil, fmt.Errorf("the window of %s ends before it starts: write during(x, from, to)", c.syntax)
	}
	if x.has(usesRun) && !x.has(instant) {
		return nil, errMisplacedWindow
	}
	x.window = overlap(x.window, &window{from, to})
	x.cost = min(x.cost+from.cost+to.cost, MaxOperations+1)
	return &x, nil
}

// Result is a compiled value of a whole run.
type Result struct {
	Value func(known []float64) float64
	// Uses indexes the reductions that it depends on.
	Uses []int
}

// Measurable says why the value is not one number for a whole run, if it is not.
func (v *Value) Measurable() error {
	if v.has(instant) {
		name := v.find(instant).name()
		return fmt.Errorf("%s changes during the run: say which of its values is meant, as in max(%s), mean(%s) or final(%s)", name, name, name, name)
	}
	if v.window != nil {
		return errMisplacedWindow
	}
	return v.Finite()
}

// Reductions returns those of everything compiled so far. Each comes after those that it needs.
func (o *Outputs) Reductions() []Reduction { return o.reductions }

// Measure compiles a value that Measurable accepts.
func (o *Outputs) Measure(v *Value) (Result, error) {
	if o.terms += int(v.cost); o.terms > MaxTerms {
		return Result{}, ErrTooManyTerms
	}
	result := Result{Value: o.ofRun(v)}
	passes := 0
	walk(v, func(inner *Value) {
		if inner.op == opReduction {
			result.Uses = append(result.Uses, o.indexOf[inner])
			passes = max(passes, o.reductions[o.indexOf[inner]].Pass+1)
		}
	})
	slices.Sort(result.Uses)
	if passes > MaxPasses {
		return result, fmt.Errorf("it needs the mechanism run %d times, past the limit of %d: nest fewer measures inside each other", passes, MaxPasses)
	}
	return result, nil
}

func (o *Outputs) ofRun(v *Value) func([]float64) float64 {
	f := o.compile(v)
	return func(known []float64) float64 { return f(nil, known) }
}

// walk visits each distinct part of a value once.
func walk(root *Value, visit func(*Value)) {
	walkInto(root, func(v *Value) bool {
		visit(v)
		return true
	})
}

// walkInto is walk, but passes over the operands of a part for which visit is false.
func walkInto(root *Value, visit func(*Value) bool) {
	seen := map[*Value]bool{}
	for pending := []*Value{root}; len(pending) > 0; {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if v.op != opConstant && !seen[v] {
			seen[v] = true
			if visit(v) {
				pending = append(pending, v.args...)
			}
		}
	}
}

func (o *Outputs) addReduction(v *Value) int {
	r := Reduction{Kind: v.detail.reduction, Text: v.detail.text, Of: o.compile(v.args[0])}
	times := each(v.args[1:], o.ofRun)
	switch r.Kind {
	case When:
		r.Of = o.margin(v.args[0])
	case At:
		r.At, times = times[0], times[1:]
	case Life, StaticSafety:
		r.Bearing = v.bearingName()
	case Amplitude, Phase:
		r.Frequency, times = times[0], times[1:]
	}
	if len(times) > 0 {
		r.From, r.To = times[0], times[1]
	}
	walk(v, func(inner *Value) {
		if inner.op == opReduction && inner != v {
			r.Pass = max(r.Pass, o.reductions[o.indexOf[inner]].Pass+1)
		} else if inner.op == opChannel && r.Bearing == "" { // a bearing's doubts come with its loads
			r.Channels = append(r.Channels, inner.name())
		}
	})
	r.Switches = o.crossings(v.args[0])
	slices.Sort(r.Channels)
	r.Channels = slices.Compact(r.Channels)
	remember(&o.indexOf, v, len(o.reductions))
	o.reductions = append(o.reductions, r)
	return len(o.reductions) - 1
}

// crossings returns, for each choice that x makes at an instant, a continuous function that changes sign where it does.
func (o *Outputs) crossings(x *Value) []function {
	var all []function
	walkInto(x, func(v *Value) bool {
		if slices.ContainsFunc(v.args, func(arg *Value) bool { return arg.has(gliding) }) {
			all = append(all, o.crossingsOf(v)...)
		}
		return v.op != opReduction
	})
	return all
}

func (o *Outputs) crossingsOf(v *Value) []function {
	a, b := v.args[0], v.args[len(v.args)-1]
	gap := func(a, b *Value) *Value { return apply(opSubtract, a.dimension, 0, nil, a, b) }
	atWholes := func(x *Value, place func(float64) float64) []function {
		f := o.compile(x)
		return []function{func(s *engine.State, k []float64) float64 { return math.Sin(math.Pi * place(f(s, k))) }}
	}
	switch v.op {
	case opLess, opLessOrEqual, opMin, opMax:
		return []function{o.compile(gap(a, b))}
	case opAbs, opSign:
		return []function{o.compile(a)}
	case opNear:
		return []function{o.compile(gap(gap(a, v.args[1]), b)), o.compile(gap(gap(v.args[1], a), b))}
	case opFloor:
		return atWholes(a, same)
	case opMod:
		return atWholes(apply(opDivide, a.dimension, 0, nil, a, b), same)
	case opTable:
		if !v.detail.table.unbroken() {
			return atWholes(a, v.detail.table.place)
		}
	}
	return nil
}

func same(x float64) float64 { return x }

// margin compiles a condition into a number that is >= 0 just where it holds, and as continuous as it can be.
func (o *Outputs) margin(v *Value) function {
	switch v.op {
	case opLess, opLessOrEqual:
		a, b, strict := o.compile(v.args[0]), o.compile(v.args[1]), v.op == opLess
		return func(s *engine.State, k []float64) float64 { return strictly(b(s, k)-a(s, k), strict) }
	case opNear:
		a, b, tolerance := o.compile(v.args[0]), o.compile(v.args[1]), o.compile(v.args[2])
		return func(s *engine.State, k []float64) float64 { return tolerance(s, k) - math.Abs(a(s, k)-b(s, k)) }
	case opNot:
		a := o.margin(v.args[0])
		return func(s *engine.State, k []float64) float64 { return strictly(-a(s, k), true) }
	case opAnd, opOr:
		a, b, join := o.margin(v.args[0]), o.margin(v.args[1]), bothMargins
		if v.op == opOr {
			join = eitherMargin
		}
		return func(s *engine.State, k []float64) float64 { return join(a(s, k), b(s, k)) }
	}
	holds := o.compile(v)
	return func(s *engine.State, k []float64) float64 { return 2*less(0, math.Abs(holds(s, k))) - 1 }
}

func strictly(margin float64, strict bool) float64 {
	if margin == 0 && strict {
		return -math.SmallestNonzeroFloat64
	}
	return margin
}

func bothMargins(a, b float64) float64 {
	switch {
	case a < 0 && math.IsNaN(b):
		return a
	case b < 0 && math.IsNaN(a):
		return b
	}
	return min(a, b)
}

func eitherMargin(a, b float64) float64 {
	switch {
	case a >= 0 && math.IsNaN(b):
		return a
	case b >= 0 && math.IsNaN(a):
		return b
	}
	return max(a, b)
}
