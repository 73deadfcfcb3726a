package expr

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pinion-mbd/pinion/internal/base/units"
)

// MaxTerms bounds all the expressions of a scene together, with every copy of a repeat counted.
const MaxTerms = 500_000

// ErrTooManyTerms is the refusal of a scene that is past MaxTerms.
var ErrTooManyTerms = fmt.Errorf("the scene's expressions have more than the limit of %d terms, with every copy counted: use fewer copies, or sum over them once in a signal", MaxTerms)

// Scope gives meaning to names. Their indices are worked out first, as in "weights[3].hinge.fx".
type Scope interface {
	Lookup(name string) (*Value, error)
	Table(name string) (*Table, error)
	// Copies returns the scope of each copy of a repeat.
	Copies(name string) ([]Scope, error)
	// Warn takes a remark about something that is legal but likely to be wrong.
	Warn(message string)
}

// Checker turns syntax into values, and keeps count of the work. Its zero value is ready.
type Checker struct {
	// Remember returns a value that stays at what its argument was at assembly. Without it, initial(x) is at(x, 0).
	Remember func(*Value) *Value
	terms    int
}

// Check resolves the names of an expression, checks its dimensions and folds its constants.
func (c *Checker) Check(s *Syntax, scope Scope) (*Value, error) {
	if c.terms++; c.terms > MaxTerms {
		return nil, ErrTooManyTerms
	}
	var v *Value
	var err error
	switch s.kind {
	case numberSyntax:
		if s.unit == nil {
			return Number(s.number), nil
		}
		return Quantity(s.number, *s.unit), nil
	case nameSyntax:
		return c.lookup(s, scope)
	case callSyntax:
		v, err = c.call(s, scope)
	case operatorSyntax:
		var args []*Value
		if args, err = c.checkAll(s.args, scope); err == nil {
			v, err = operate(call{s, args, scope})
		}
	}
	if err == nil && v.cost > MaxOperations {
		return nil, fmt.Errorf("with its signals written out, the expression is past the limit of %d operations: simplify it", MaxOperations)
	}
	return v, err
}

func (c *Checker) checkAll(list []*Syntax, scope Scope) ([]*Value, error) {
	values := make([]*Value, len(list))
	for i, s := range list {
		var err error
		if values[i], err = c.Check(s, scope); err != nil {
			return nil, err
		}
	}
	return values, nil
}

var (
	// pi counts as an angle, so that 2 * pi * 50 Hz is an angular speed and an angle over 2 * pi a plain number.
	piValue   = constant(math.Pi, units.Angle)
	timeValue = &Value{op: opTime, traits: usesTime | gliding, cost: 1, dimension: units.Time}
)

func (c *Checker) lookup(s *Syntax, scope Scope) (*Value, error) {
	switch {
	case isPi(s.text):
		return piValue, nil
	case s.text == "t":
		return timeValue, nil
	}
	name, err := c.spell(s.path, scope)
	if err != nil {
		return nil, err
	}
	return scope.Lookup(name)
}

// Name works out the indices in a name, so that "discs[i - 1].rim" becomes "discs[2].rim".
func (c *Checker) Name(s *Syntax, scope Scope) (string, error) {
	if s.kind != nameSyntax {
		return "", fmt.Errorf("%q is not a name: write one such as crank.A or links[2].link", s)
	}
	return c.spell(s.path, scope)
}

func (c *Checker) spell(path []step, scope Scope) (string, error) {
	if len(path) == 1 && path[0].indices == nil {
		return path[0].name, nil
	}
	var name strings.Builder
	for i, next := range path {
		if i > 0 {
			name.WriteByte('.')
		}
		name.WriteString(next.name)
		for _, index := range next.indices {
			v, err := c.Check(index, scope)
			if err != nil {
				return "", err
			}
			if v.op != opConstant || !v.dimension.IsNumber() || v.number != math.Round(v.number) || math.Abs(v.number) > 1e9 {
				return "", fmt.Errorf("the index %q is not a constant whole number: count the copies from 1", index)
			}
			name.WriteString("[" + strconv.Itoa(int(v.number)) + "]")
		}
	}
	return name.String(), nil
}

// A call is an operator or a function with its checked operands.
type call struct {
	syntax *Syntax
	args   []*Value
	scope  Scope
}

func (c call) text(i int) *Syntax { return c.syntax.args[i] }

// fit checks that operand i has a given dimension.
func (c call) fit(i int, want units.Dimension) error {
	if err := c.args[i].Fits(want); err != nil {
		return fmt.Errorf("%q %w", c.text(i), err)
	}
	return nil
}

// common returns the dimension that the operands from first on share, with the traits that all of them have.
func (c call) common(first int) (units.Dimension, traits, error) {
	var dimension units.Dimension
	shared, seen, leader := anyDimension|unitless|isCondition, traits(0), -1
	for i := first; i < len(c.args); i++ {
		arg := c.args[i]
		shared, seen = shared&arg.traits, seen|arg.traits
		switch {
		case arg.has(anyDimension):
			continue
		case leader < 0:
			leader, dimension = i, arg.dimension
		case !arg.dimension.Matches(dimension):
			return dimension, 0, fmt.Errorf("%q is %s but %q is %s: give both the same kind of unit",
				c.text(leader), dimension.Describe(), c.text(i), arg.dimension.Describe())
		case arg.dimension.CountsCycles() && dimension.IsAngular(), arg.dimension.IsAngular() && dimension.CountsCycles():
			return dimension, 0, fmt.Errorf("%q and %q mix cycles with radians: multiply the frequency by 2 * pi, or write rpm or rad/s", c.text(leader), c.text(i))
		}
		dimension = dimension.Merge(arg.dimension)
	}
	return dimension, shared | seen&temperature, nil
}

var errCelsius = errors.New("degC and degF are temperatures, not differences of temperature: write a difference in K")

// alike is common for operands that stand in for each other, as in a comparison or a choice.
func (c call) alike(first int) (units.Dimension, traits, error) {
	dimension, shared, err := c.common(first)
	if shared&temperature == temperature {
		err = errCelsius
	}
	return dimension, shared, err
}

func operate(c call) (*Value, error) {
	switch c.syntax.operator {
	case "+":
		return add(c, opAdd)
	case "-":
		if len(c.args) == 1 {
			return negate(c.args[0]), nil
		}
		return add(c, opSubtract)
	case "*", "/":
		return multiply(c)
	case "^":
		return power(c)
	case "and":
		return logic(c, opAnd)
	case "or":
		return logic(c, opOr)
	case "not":
		return logic(c, opNot)
	}
	return compare(c)
}

func multiply(c call) (*Value, error) {
	for i, arg := range c.args {
		// In "x / 1 degC" or "heat_capacity * 30 degC", nobody means 274 K or 303 K.
		if arg.has(absolute) && c.text(i).WrittenUnit() != "" {
			return nil, fmt.Errorf("%q counts from absolute zero, which is a trap in a product: write it in K", c.text(i))
		}
	}
	a, b := c.args[0], c.args[1]
	both := a.traits & b.traits & unitless
	if c.syntax.operator == "*" {
		return apply(opMultiply, a.dimension.Times(b.dimension), both|(a.traits|b.traits)&anyDimension, nil, a, b), nil
	}
	if b.op == opConstant && b.number == 0 {
		both |= notFinite
	}
	return apply(opDivide, a.dimension.Over(b.dimension), both|a.traits&anyDimension, nil, a, b), nil
}

func negate(a *Value) *Value {
	return apply(opNegate, a.dimension, a.traits&(anyDimension|unitless|difference), nil, a)
}

func add(c call, o op) (*Value, error) {
	dimension, shared, err := c.common(0)
	if err != nil {
		return nil, err
	}
	a, b := c.args[0], c.args[1]
	shared &^= isCondition
	switch {
	case o == opAdd && a.has(absolute) && b.has(absolute):
		// The sum of two varying temperatures is the start of a mean; with a constant it is a rise written in degC.
		if a.op == opConstant || b.op == opConstant {
			return nil, errCelsius
		}
		shared &^= temperature
	case o == opSubtract && b.has(absolute):
		shared = shared&^temperature | difference
	case shared&absolute != 0:
		shared &^= difference
	}
	return apply(o, dimension, shared, nil, a, b), nil
}

func power(c call) (*Value, error) {
	base, exponent := c.args[0], c.args[1]
	if err := c.fit(1, units.Dimension{}); err != nil {
		return nil, err
	}
	if exponent.op != opConstant {
		return apply(opPower, units.Dimension{}, 0, nil, base, exponent), c.fit(0, units.Dimension{})
	}
	return raise(c, exponent)
}

func raise(c call, exponent *Value) (*Value, error) {
	base := c.args[0]
	dimension, ok := base.dimension.Power(exponent.number)
	if !ok {
		return nil, fmt.Errorf("%q is %s, which cannot be raised to the power %g: divide it by its unit first", c.text(0), base.dimension.Describe(), exponent.number)
	}
	own := base.traits & unitless
	if exponent.number > 0 {
		own |= base.traits & anyDimension
	}
	return apply(opPower, dimension, own, nil, base, exponent), nil
}

func logic(c call, o op) (*Value, error) {
	for i := range c.args {
		if err := c.condition(i); err != nil {
			return nil, err
		}
	}
	return apply(o, units.Dimension{}, isCondition, nil, c.args...), nil
}

func (c call) condition(i int) error {
	if arg := c.args[i]; !arg.dimension.IsNumber() || arg.has(gliding) {
		return fmt.Errorf("%q is not a condition: compare it with something, as in x > 0", c.text(i))
	}
	return nil
}

func compare(c call) (*Value, error) {
	if _, _, err := c.alike(0); err != nil {
		return nil, err
	}
	a, b := c.args[0], c.args[1]
	test := func(o op, args ...*Value) *Value {
		return apply(o, units.Dimension{}, isCondition|hasSwitch, nil, args...)
	}
	switch c.syntax.operator {
	case "<":
		return test(opLess, a, b), nil
	case ">":
		return test(opLess, b, a).reversed(), nil
	case "<=":
		return test(opLessOrEqual, a, b), nil
	case ">=":
		return test(opLessOrEqual, b, a).reversed(), nil
	}
	if a.has(gliding) || b.has(gliding) {
		return nil, fmt.Errorf("%q asks a moving quantity to be exactly equal, which lasts no time: use >=, <= or near()", c.syntax)
	}
	if c.syntax.operator == "!=" {
		return test(opNot, test(opEqual, a, b)), nil
	}
	return test(opEqual, a, b), nil
}

// writtenReversed marks a new comparison whose operands were written the other way round.
var writtenReversed = &detail{}

func (v *Value) reversed() *Value {
	v.detail = writtenReversed
	return v
}
