package expr

import (
	"math"

	"github.com/pinion-mbd/pinion/engine"
)

// Inputs compiles values that act on a run: loads, capacities, rates and drives. Each choice in them becomes a
// switch of the engine, so that the value is smooth within a step and the solver stops just where it changes.
// A value that several parts share, such as a signal, has its switches once.
type Inputs struct {
	builder  *engine.Builder
	part     string
	compiled map[*Value]function
	selected map[*Value]function
	jets     map[*Value]jetFunction
	live     Outputs
}

// NewInputs returns a compiler that adds its switches to a builder.
func NewInputs(b *engine.Builder) *Inputs { return &Inputs{builder: b} }

// Func compiles a value for the named part.
func (in *Inputs) Func(part string, v *Value) engine.Func {
	in.part = part
	f := in.guarded(v)
	return func(s *engine.State) float64 { return f(s, nil) }
}

// guarded falls back on the live branch where the frozen one is undefined, as sqrt(max(0, x)) is just past its switch.
func (in *Inputs) guarded(v *Value) function {
	frozen := in.compile(v)
	if !v.has(hasSwitch) {
		return frozen
	}
	live := in.live.compile(v)
	return func(s *engine.State, k []float64) float64 {
		if value := frozen(s, k); !math.IsNaN(value) {
			return value
		}
		return live(s, k)
	}
}

func (in *Inputs) compile(v *Value) function {
	if !v.has(hasSwitch) {
		return in.live.compile(v)
	}
	f, done := in.compiled[v]
	if !done {
		operands := each(v.args, in.compile)
		if selected := in.selector(v); selected != nil {
			f = v.frozen(selected, operands)
		} else {
			f = v.live(operands)
		}
		remember(&in.compiled, v, f)
	}
	return f
}

// frozen compiles an operation whose choice is made by its selector.
func (v *Value) frozen(selected function, operands []function) function {
	a, b := operands[0], operands[len(operands)-1]
	switch v.op {
	case opMin, opMax:
		return choose(selected, a, b)
	case opAbs:
		return func(s *engine.State, k []float64) float64 { return (2*selected(s, k) - 1) * a(s, k) }
	case opMod:
		return func(s *engine.State, k []float64) float64 { return a(s, k) - b(s, k)*selected(s, k) }
	case opTable:
		table := v.detail.table
		return func(s *engine.State, k []float64) float64 {
			value, _, _ := table.on(selected(s, k), a(s, k))
			return value
		}
	}
	return selected
}

// selector returns the choice that an operation makes, which is constant through a step, or nil if it makes none.
// For min and max it is 1 where the first operand is taken, and for abs where the operand is not negative.
func (in *Inputs) selector(v *Value) function {
	f, done := in.selected[v]
	if !done {
		f = in.newSelector(v)
		remember(&in.selected, v, f)
	}
	return f
}

func (in *Inputs) newSelector(v *Value) function {
	a, b := v.args[0], v.args[len(v.args)-1]
	switch v.op {
	case opLess:
		return in.above(b, a, true)
	case opLessOrEqual, opMin:
		return in.above(b, a, false)
	case opMax:
		return in.above(a, b, false)
	case opAbs:
		return in.above(a, Number(0), false)
	case opSign:
		positive, negative := in.above(a, Number(0), true), in.above(Number(0), a, true)
		return func(s *engine.State, k []float64) float64 { return positive(s, k) - negative(s, k) }
	case opNear:
		gap := apply(opSubtract, a.dimension, 0, nil, a, v.args[1])
		under, over := in.above(b, gap, false), in.above(gap, negate(b), false)
		return func(s *engine.State, k []float64) float64 { return under(s, k) * over(s, k) }
	case opFloor:
		return in.stair(a, same)
	case opMod:
		return in.stair(apply(opDivide, a.dimension, 0, nil, a, b), same)
	case opTable:
		return in.piece(v.detail.table, a)
	}
	return nil
}

// needsSwitch reports whether a choice on the value is the engine's to make. One on a force, which only a state's
// rate may hold, is made live: the engine settles its switches before it knows the forces.
func (v *Value) needsSwitch() bool { return v.has(gliding) && !v.has(usesSolved) }

func (in *Inputs) above(a, b *Value, strict bool) function {
	gap := apply(opSubtract, a.dimension, 0, nil, a, b)
	if b.op == opConstant && b.number == 0 {
		gap = a
	}
	margin := in.guarded(gap)
	if !gap.needsSwitch() {
		return func(s *engine.State, k []float64) float64 {
			m := margin(s, k)
			return truth(m > 0 || m == 0 && !strict)
		}
	}
	sw := in.builder.AddSwitch(in.part, defined(margin, -1), strict)
	return func(s *engine.State, _ []float64) float64 { return truth(s.On(sw)) }
}

func (in *Inputs) stair(x *Value, place func(float64) float64) function {
	operand := in.guarded(x)
	height := func(s *engine.State, k []float64) float64 { return place(operand(s, k)) }
	if !x.needsSwitch() {
		return func(s *engine.State, k []float64) float64 { return math.Floor(height(s, k)) }
	}
	stair := in.builder.AddStair(in.part, defined(height, 0.5))
	return func(s *engine.State, _ []float64) float64 { return s.Floor(stair) }
}

func (in *Inputs) piece(table *Table, x *Value) function {
	if x.has(usesSolved) {
		return nil
	}
	if table.def.Outside == Stop {
		operand := in.guarded(x)
		room := func(s *engine.State, k []float64) float64 { return table.room(operand(s, k)) }
		in.builder.Require(in.part, defined(room, 1), table.outsideMessage())
	}
	if table.unbroken() {
		return fixed(0)
	}
	return in.stair(x, table.place)
}

// defined keeps a switch quiet while it lies in a branch that is not taken, where its operand may be undefined.
func defined(f function, otherwise float64) engine.Func {
	return func(s *engine.State) float64 {
		if value := f(s, nil); !math.IsNaN(value) {
			return min(max(value, -1e100), 1e100)
		}
		return otherwise
	}
}
