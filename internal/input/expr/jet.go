package expr

import (
	"math"

	"github.com/pinion-mbd/pinion/engine"
)

// A jet is a value with its first two derivatives in time.
type jet struct{ value, first, second float64 }

// A jetFunction takes its choices from the engine's switches or, if live, from its operands as they are.
type jetFunction func(s *engine.State, live bool) jet

// Motion compiles a value that Allowed accepts in a drive, with its exact derivatives.
func (in *Inputs) Motion(part string, v *Value) engine.Motion {
	in.part = part
	f := in.jet(v)
	return func(s *engine.State) (value, rate, acceleration float64) {
		j := f(s, false)
		if math.IsNaN(j.value + j.first + j.second) {
			j = f(s, true)
		}
		return j.value, j.first, j.second
	}
}

func (in *Inputs) jet(v *Value) jetFunction {
	f, done := in.jets[v]
	if !done {
		f = in.newJet(v)
		remember(&in.jets, v, f)
	}
	return f
}

// either evaluates a function of the switches, or its live counterpart.
type either struct{ frozen, live function }

func (e either) at(s *engine.State, live bool) float64 {
	if live {
		return e.live(s, nil)
	}
	return e.frozen(s, nil)
}

func (in *Inputs) newJet(v *Value) jetFunction {
	if !v.has(gliding) {
		level := either{in.compile(v), in.live.compile(v)}
		return func(s *engine.State, live bool) jet { return jet{value: level.at(s, live)} }
	}
	if v.op == opTime {
		return func(s *engine.State, _ bool) jet { return jet{s.Time(), 1, 0} }
	}
	operands := each(v.args, in.jet)
	a, b := operands[0], operands[len(operands)-1]
	if v.op == opIf {
		return func(s *engine.State, live bool) jet {
			if a(s, live).value != 0 {
				return operands[1](s, live)
			}
			return b(s, live)
		}
	}
	rule, selected := v.jetRule(), in.selector(v)
	unary := len(operands) == 1
	return func(s *engine.State, live bool) jet {
		x, y, choice := a(s, live), jet{}, 0.0
		if !unary {
			y = b(s, live)
		}
		if live {
			choice = v.choice(x.value, y.value)
		} else if selected != nil {
			choice = selected(s, nil)
		}
		return rule(x, y, choice)
	}
}

// choice is what an operation's selector would be, were it not frozen.
func (v *Value) choice(a, b float64) float64 {
	switch v.op {
	case opMin:
		return truth(a <= b)
	case opMax, opAbs:
		return truth(a >= b)
	case opMod:
		return math.Floor(a / b)
	case opTable:
		return math.Floor(v.detail.table.place(a))
	}
	return 0
}

// jetRule returns the rule of differentiation of an operation on a and b, given its selector's choice.
func (v *Value) jetRule() func(a, b jet, choice float64) jet {
	switch v.op {
	case opSmooth:
		f := v.detail.smooth
		return func(a, _ jet, _ float64) jet {
			y := f.value(a.value)
			first, second := f.slopes(a.value, y)
			return a.through(y, first, second)
		}
	case opTable:
		return func(a, _ jet, piece float64) jet { return a.through(v.detail.table.on(piece, a.value)) }
	}
	return jetRules[v.op]
}

var jetRules = map[op]func(a, b jet, choice float64) jet{
	opAdd:      func(a, b jet, _ float64) jet { return a.plus(1, b) },
	opSubtract: func(a, b jet, _ float64) jet { return a.plus(-1, b) },
	opMultiply: func(a, b jet, _ float64) jet { return a.times(b) },
	opDivide:   func(a, b jet, _ float64) jet { return a.over(b) },
	opPower:    func(a, b jet, _ float64) jet { return a.toThe(b) },
	opAtan2:    func(y, x jet, _ float64) jet { return angleOf(y, x) },
	opNegate:   func(a, _ jet, _ float64) jet { return jet{}.plus(-1, a) },
	opAbs:      func(a, _ jet, positive float64) jet { return jet{}.plus(2*positive-1, a) },
	opMod:      func(a, b jet, periods float64) jet { return a.plus(-periods, b) },
	opMin:      pick,
	opMax:      pick,
}

func pick(a, b jet, first float64) jet {
	if first != 0 {
		return a
	}
	return b
}

func (a jet) plus(factor float64, b jet) jet {
	return jet{a.value + factor*b.value, a.first + factor*b.first, a.second + factor*b.second}
}

func (a jet) times(b jet) jet {
	return jet{a.value * b.value, a.first*b.value + a.value*b.first, a.second*b.value + 2*a.first*b.first + a.value*b.second}
}

func (a jet) over(b jet) jet {
	value := a.value / b.value
	first := (a.first - value*b.first) / b.value
	return jet{value, first, (a.second - 2*first*b.first - value*b.second) / b.value}
}

// through is the chain rule, for a function with the given value and derivatives at a.
func (a jet) through(value, first, second float64) jet {
	if a.first == 0 && a.second == 0 {
		// A resting operand gives a resting result, even where the function's slope is infinite, as for sqrt(0).
		return jet{value: value}
	}
	return jet{value, first * a.first, second*a.first*a.first + first*a.second}
}

func (a jet) toThe(b jet) jet {
	value := math.Pow(a.value, b.value)
	if b.first != 0 || b.second != 0 {
		first, second := logSlopes(a.value, 0)
		return a.through(math.Log(a.value), first, second).times(b).through(value, value, value)
	}
	term := func(factor, exponent float64) float64 {
		if factor == 0 {
			return 0
		}
		return factor * math.Pow(a.value, exponent)
	}
	return a.through(value, term(b.value, b.value-1), term(b.value*(b.value-1), b.value-2))
}

func angleOf(y, x jet) jet {
	radius2 := x.value*x.value + y.value*y.value
	first := (x.value*y.first - y.value*x.first) / radius2
	second := (x.value*y.second - y.value*x.second - 2*first*(x.value*x.first+y.value*y.first)) / radius2
	return jet{math.Atan2(y.value, x.value), first, second}
}
