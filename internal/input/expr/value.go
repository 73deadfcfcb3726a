package expr

import (
	"errors"
	"fmt"
	"math"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
)

// MaxOperations bounds one value with all the signals that it uses written out, so that signals which each use the
// one before twice cannot take for ever.
const MaxOperations = 200_000

type op uint8

const (
	opConstant op = iota
	opTime
	opChannel
	opReduction
	opAdd
	opSubtract
	opMultiply
	opDivide
	opPower
	opNegate
	opSmooth
	opAtan2
	opMin
	opMax
	opAbs
	opSign
	opFloor
	opMod
	opTable
	opLess
	opLessOrEqual
	opEqual
	opNear
	opAnd
	opOr
	opNot
	opIf
	opExists
)

type traits uint16

// The first traits pass from every operand to the result.
const (
	usesTime traits = 1 << iota
	usesChannel
	usesSolved
	usesRun
	hasSwitch
	notFinite
	// gliding marks what may change between events. Anything else needs no switch of its own.
	gliding

	isCondition
	// anyDimension marks a plain 0.
	anyDimension
	// unitless marks what was worked out from bare numbers alone.
	unitless
	// absolute marks a temperature that was counted from degC or degF, and difference the gap between two.
	absolute
	difference

	inherited   = isCondition - 1
	instant     = usesTime | usesChannel
	temperature = absolute | difference
)

// Value is a checked expression. It is never changed, so one may be an operand of many.
type Value struct {
	op        op
	traits    traits
	cost      int32
	dimension units.Dimension
	number    float64
	args      []*Value
	window    *window
	detail    *detail
}

// A window is the stretch of a run that during() has picked.
type window struct{ from, to *Value }

// detail holds what few kinds of value need, and keeps the many constants small.
type detail struct {
	channel   engine.Channel
	smooth    *smoothFunction
	table     *Table
	reduction Reducer
	text      string
}

// Number returns a number with no unit, as in a TOML file.
func Number(number float64) *Value {
	v := constant(number, units.Dimension{})
	v.traits |= unitless
	if number == 0 {
		v.traits |= anyDimension
	}
	return v
}

// Quantity returns a number of the given unit.
func Quantity(number float64, unit units.Unit) *Value {
	v := constant(unit.ToSI(number), unit.Dimension)
	if unit.Offset != 0 {
		v.traits |= absolute
	}
	return v
}

func constant(number float64, dimension units.Dimension) *Value {
	v := &Value{number: number, dimension: dimension, cost: 1}
	if math.IsNaN(number) || math.IsInf(number, 0) {
		v.traits = notFinite
	}
	return v
}

// Channel returns the value of a channel. A flag is one that is 0 or 1, and changes only at events.
func Channel(channel engine.Channel, flag bool) (*Value, error) {
	unit, err := units.Parse(channel.Unit)
	v := &Value{op: opChannel, traits: usesChannel | gliding, cost: 1, dimension: unit.Dimension, detail: &detail{channel: channel}}
	if flag {
		v.traits = usesChannel | isCondition
	}
	if channel.Solved {
		v.traits |= usesSolved
	}
	return v, err
}

// Variable returns the value of a quantity that read gives, and that is measured like model.
func Variable(name string, read engine.Func, model *Value) *Value {
	channel := engine.Channel{Name: name, Unit: model.dimension.String(), Read: read}
	return &Value{
		op: opChannel, traits: usesChannel | gliding | model.traits&temperature, cost: 1,
		dimension: model.dimension, detail: &detail{channel: channel},
	}
}

// Dimension returns the value's dimension.
func (v *Value) Dimension() units.Dimension { return v.dimension }

// Constant returns the SI number of a value that never changes.
func (v *Value) Constant() (float64, bool) { return v.number, v.op == opConstant }

// IsZero reports whether the value is a plain 0, which fits any dimension.
func (v *Value) IsZero() bool { return v.has(anyDimension) }

// IsUnitless reports whether the value was worked out from bare numbers alone, with no unit, pi or function.
func (v *Value) IsUnitless() bool { return v.has(unitless) }

// IsCelsius reports whether the value is a temperature that was written in degC or degF.
func (v *Value) IsCelsius() bool { return v.has(absolute) }

// IsSolved reports whether the value needs accelerations or forces.
func (v *Value) IsSolved() bool { return v.has(usesSolved) }

// Like returns the same value, measured as model is. The dimensions must match.
func (v *Value) Like(model *Value) *Value {
	like := *v
	like.dimension = model.dimension
	const manner = anyDimension | unitless | temperature
	like.traits = v.traits&^manner | model.traits&manner
	return &like
}

func (v *Value) has(t traits) bool { return v.traits&t != 0 }

// Finite refuses a value with a constant in it that is infinite or undefined.
func (v *Value) Finite() error {
	if v.has(notFinite) {
		return errors.New("it does not give a finite number: look for a division by zero, or the root or logarithm of a negative number")
	}
	return nil
}

// Fits says what is wrong with using the value where the given dimension is wanted. Its errors follow the value's text.
func (v *Value) Fits(want units.Dimension) error {
	switch {
	case v.has(anyDimension):
	case !v.dimension.Matches(want) && want.IsNumber() && !want.IsAngular():
		return fmt.Errorf("is %s, where a plain number is needed: leave the unit out, or divide by it", v.dimension.Describe())
	case !v.dimension.Matches(want):
		return fmt.Errorf("is %s, where %s is needed: give it a unit such as %s%s", v.dimension.Describe(), want.Describe(), want.Examples(), v.slip(want))
	case want.IsAngular() && v.dimension.CountsCycles():
		return errors.New("counts cycles, not radians: write rpm, rev/s or rad/s, or multiply by 2 * pi")
	case want.CountsCycles() && v.dimension.IsAngular():
		return errors.New("counts radians, not cycles: write Hz, or divide by 2 * pi")
	}
	return nil
}

var acceleration = units.Must("m/s^2").Dimension

// slip names the commonest cause of a wrong dimension.
func (v *Value) slip(want units.Dimension) string {
	if v.dimension.Times(acceleration).Matches(want) {
		return " (kg and lb are masses; the forces are kgf and lbf)"
	}
	return ""
}

// apply returns the result of an operation, worked out at once if its operands are constant.
func apply(o op, dimension units.Dimension, own traits, more *detail, args ...*Value) *Value {
	v := &Value{op: o, traits: own, cost: 1, dimension: dimension, args: args, detail: more}
	folds := true
	for _, arg := range args {
		v.traits |= arg.traits & inherited
		v.cost = min(v.cost+arg.cost, MaxOperations+1)
		v.window = overlap(v.window, arg.window)
		folds = folds && arg.op == opConstant
	}
	if !folds {
		if own&isCondition != 0 || o == opSign || o == opFloor {
			v.traits &^= gliding
		}
		return v
	}
	folded := constant(v.fold(), dimension)
	folded.traits |= own &^ inherited
	folded.window = v.window
	return folded
}

// fold runs the compiled form, so that a constant can never differ from the same expression during a run.
func (v *Value) fold() float64 {
	operands := make([]function, len(v.args))
	for i, arg := range v.args {
		operands[i] = fixed(arg.number)
	}
	return v.live(operands)(nil, nil)
}

func overlap(a, b *window) *window {
	switch {
	case a == nil || a == b:
		return b
	case b == nil:
		return a
	}
	return &window{apply(opMax, units.Time, 0, nil, a.from, b.from), apply(opMin, units.Time, 0, nil, a.to, b.to)}
}

// find returns a part of the value, written out in full, that has a trait of its own.
func (v *Value) find(t traits) *Value {
	for v.op != opReduction {
		inner := v
		for _, arg := range v.args {
			if arg.has(t) {
				inner = arg
				break
			}
		}
		if inner == v {
			break
		}
		v = inner
	}
	return v
}

func (v *Value) name() string {
	switch v.op {
	case opChannel:
		return v.detail.channel.Name
	case opReduction:
		return v.detail.text
	}
	return "t"
}

// Use is a place where a value is used. Each allows more than the one before.
type Use int

// The uses of a value.
const (
	// InConstant allows parameters only.
	InConstant Use = iota
	// InDrive adds the time.
	InDrive
	// InLoad adds channels of position and velocity.
	InLoad
	// InOutput adds every channel.
	InOutput
)

// Allowed says why the value cannot be put to a use, if it cannot.
func (v *Value) Allowed(use Use) error {
	switch {
	case v.has(usesRun):
		return fmt.Errorf("%s looks at the whole run, which only a measure or a check can: for the smaller or larger of two values write min(a, b) or max(a, b)", v.find(usesRun).name())
	case v.window != nil:
		return errors.New("during() belongs inside min, max, mean or the like, in a measure: to act for a while, write if(t > a and t < b, x, 0)")
	case use == InConstant && v.has(instant):
		return fmt.Errorf("it must be constant, but %s changes during the run: use only numbers and parameters here", v.find(instant).name())
	case use == InDrive && v.has(usesChannel):
		return fmt.Errorf("a drive follows the time t alone, not %s: to respond to the motion, use a load or a coupling", v.find(usesChannel).name())
	case use == InLoad && v.has(usesSolved):
		return fmt.Errorf("%s is a force or an acceleration, which depends on the loads: use only t, positions, velocities and states here", v.find(usesSolved).name())
	}
	return v.Finite()
}
