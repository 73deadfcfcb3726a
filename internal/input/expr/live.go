package expr

import (
	"math"

	"github.com/pinion-mbd/pinion/engine"
)

// A function is a compiled value. known holds the results of the reductions, in measures only.
type function = func(s *engine.State, known []float64) float64

func fixed(number float64) function { return func(*engine.State, []float64) float64 { return number } }

// live compiles one operation over compiled operands, deciding every comparison from the operands as they are.
// NaN stands for a value that there is none of, and passes through comparisons.
func (v *Value) live(operands []function) function {
	switch v.op {
	case opConstant:
		return fixed(v.number)
	case opTime:
		return func(s *engine.State, _ []float64) float64 { return s.Time() }
	case opChannel:
		read := v.detail.channel.Read
		return func(s *engine.State, _ []float64) float64 { return read(s) }
	case opAdd, opSubtract, opMultiply, opDivide:
		return v.arithmetic(operands[0], operands[1])
	case opPower:
		return v.power(operands[0], operands[1])
	case opIf:
		return choose(operands[0], operands[1], operands[2])
	case opNear:
		a, b, tolerance := operands[0], operands[1], operands[2]
		return func(s *engine.State, k []float64) float64 {
			return lessOrEqual(math.Abs(a(s, k)-b(s, k)), tolerance(s, k))
		}
	}
	a := operands[0]
	if len(operands) == 1 {
		f := v.unary()
		return func(s *engine.State, k []float64) float64 { return f(a(s, k)) }
	}
	f, b := binaries[v.op], operands[1]
	return func(s *engine.State, k []float64) float64 { return f(a(s, k), b(s, k)) }
}

// arithmetic spares a call for each constant operand, as most operations have one.
func (v *Value) arithmetic(a, b function) function {
	left, leftFixed := v.args[0].Constant()
	right, rightFixed := v.args[1].Constant()
	switch {
	case v.op == opAdd && leftFixed:
		return func(s *engine.State, k []float64) float64 { return left + b(s, k) }
	case v.op == opAdd && rightFixed:
		return func(s *engine.State, k []float64) float64 { return a(s, k) + right }
	case v.op == opAdd:
		return func(s *engine.State, k []float64) float64 { return a(s, k) + b(s, k) }
	case v.op == opSubtract && rightFixed:
		return func(s *engine.State, k []float64) float64 { return a(s, k) - right }
	case v.op == opSubtract:
		return func(s *engine.State, k []float64) float64 { return a(s, k) - b(s, k) }
	case v.op == opMultiply && leftFixed:
		return func(s *engine.State, k []float64) float64 { return left * b(s, k) }
	case v.op == opMultiply && rightFixed:
		return func(s *engine.State, k []float64) float64 { return a(s, k) * right }
	case v.op == opMultiply:
		return func(s *engine.State, k []float64) float64 { return a(s, k) * b(s, k) }
	case rightFixed:
		return func(s *engine.State, k []float64) float64 { return a(s, k) / right }
	}
	return func(s *engine.State, k []float64) float64 { return a(s, k) / b(s, k) }
}

func (v *Value) power(base, exponent function) function {
	switch number, isFixed := v.args[1].Constant(); {
	case isFixed && number == 2:
		return func(s *engine.State, k []float64) float64 {
			x := base(s, k)
			return x * x
		}
	case isFixed && number == 0.5:
		return func(s *engine.State, k []float64) float64 { return math.Sqrt(base(s, k)) }
	}
	return func(s *engine.State, k []float64) float64 { return math.Pow(base(s, k), exponent(s, k)) }
}

func choose(condition, a, b function) function {
	return func(s *engine.State, k []float64) float64 {
		switch holds := condition(s, k); {
		case holds == 0:
			return b(s, k)
		case math.IsNaN(holds):
			return holds
		}
		return a(s, k)
	}
}

func (v *Value) unary() func(float64) float64 {
	switch v.op {
	case opSmooth:
		return v.detail.smooth.value
	case opTable:
		return v.detail.table.at
	}
	return unaries[v.op]
}

var unaries = map[op]func(float64) float64{
	opNegate: func(x float64) float64 { return 0 - x },
	opAbs:    math.Abs,
	opFloor:  math.Floor,
	opSign:   func(x float64) float64 { return less(0, x) - less(x, 0) },
	opNot:    func(x float64) float64 { return verdict(x == 0, x, 0) },
	opExists: func(x float64) float64 { return truth(!math.IsNaN(x)) },
}

var binaries = map[op]func(a, b float64) float64{
	opAtan2:       math.Atan2,
	opMin:         func(a, b float64) float64 { return min(a, b) },
	opMax:         func(a, b float64) float64 { return max(a, b) },
	opMod:         func(a, b float64) float64 { return a - b*math.Floor(a/b) },
	opLess:        less,
	opLessOrEqual: lessOrEqual,
	opEqual:       func(a, b float64) float64 { return verdict(a == b, a, b) },
	// One operand may settle "and" or "or" although the other is unknown.
	opAnd: func(a, b float64) float64 {
		if a == 0 || b == 0 {
			return 0
		}
		return verdict(true, a, b)
	},
	opOr: func(a, b float64) float64 {
		if math.Abs(a) > 0 || math.Abs(b) > 0 {
			return 1
		}
		return verdict(false, a, b)
	},
}

func less(a, b float64) float64        { return verdict(a < b, a, b) }
func lessOrEqual(a, b float64) float64 { return verdict(a <= b, a, b) }

// verdict is the truth of a condition on a and b, or NaN where either is.
func verdict(holds bool, a, b float64) float64 {
	if math.IsNaN(a) || math.IsNaN(b) {
		return math.NaN()
	}
	return truth(holds)
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// Outputs compiles values that only watch a run: channels, measures and checks. They add no switches to it.
// The zero value is ready.
type Outputs struct {
	compiled   map[*Value]function
	reductions []Reduction
	indexOf    map[*Value]int
	// terms counts those of the measures, written out.
	terms int
}

// Func compiles a value that Allowed accepts in an output.
func (o *Outputs) Func(v *Value) engine.Func {
	if v.op == opChannel {
		return v.detail.channel.Read
	}
	f := o.compile(v)
	return func(s *engine.State) float64 { return f(s, nil) }
}

func (o *Outputs) compile(v *Value) function {
	if len(v.args) == 0 {
		return v.live(nil)
	}
	if f, done := o.compiled[v]; done {
		return f
	}
	var f function
	if v.op == opReduction {
		index := o.addReduction(v)
		f = func(_ *engine.State, known []float64) float64 { return known[index] }
	} else {
		f = v.live(each(v.args, o.compile))
	}
	remember(&o.compiled, v, f)
	return f
}

func each[T any](args []*Value, compile func(*Value) T) []T {
	compiled := make([]T, len(args))
	for i, arg := range args {
		compiled[i] = compile(arg)
	}
	return compiled
}

func remember[T any](memo *map[*Value]T, v *Value, result T) {
	if *memo == nil {
		*memo = map[*Value]T{}
	}
	(*memo)[v] = result
}
