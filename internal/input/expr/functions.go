package expr

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/internal/base/units"
)

// A builtin is a function of the language.
type builtin struct {
	// form shows how it is called. It takes from least to most arguments.
	form        string
	least, most int
	check       func(call) (*Value, error)
}

const many = math.MaxInt

var builtins = makeBuiltins()

func makeBuiltins() map[string]builtin {
	table := map[string]builtin{
		"sqrt":     {"sqrt(x)", 1, 1, func(c call) (*Value, error) { return raise(c, Number(0.5)) }},
		"pow":      {"pow(x, exponent)", 2, 2, power},
		"hypot":    {"hypot(x, y)", 2, 3, hypot},
		"atan2":    {"atan2(y, x)", 2, 2, atan2},
		"abs":      {"abs(x)", 1, 1, func(c call) (*Value, error) { return selection(c, opAbs) }},
		"sign":     {"sign(x)", 1, 1, sign},
		"floor":    {"floor(x)", 1, 1, rounding(floor)},
		"ceil":     {"ceil(x)", 1, 1, rounding(func(x *Value) *Value { return negate(floor(negate(x))) })},
		"round":    {"round(x)", 1, 1, rounding(func(x *Value) *Value { return floor(apply(opAdd, x.dimension, x.traits&unitless, nil, x, Number(0.5))) })},
		"mod":      {"mod(x, period)", 2, 2, func(c call) (*Value, error) { return selection(c, opMod) }},
		"min":      {"min(a, b), or min(x) over the run", 1, many, extreme(opMin, Min)},
		"max":      {"max(a, b), or max(x) over the run", 1, many, extreme(opMax, Max)},
		"clamp":    {"clamp(x, low, high)", 3, 3, clamp},
		"near":     {"near(a, b, tolerance)", 3, 3, near},
		"exists":   {"exists(measure)", 1, 1, exists},
		"final":    {"final(x)", 1, 1, reduction(Final)},
		"at":       {"at(x, time)", 2, 2, reduction(At)},
		"mean":     {"mean(x)", 1, 1, reduction(Mean)},
		"rms":      {"rms(x)", 1, 1, reduction(RMS)},
		"integral": {"integral(x)", 1, 1, reduction(Integral)},
		"when":     {"when(condition)", 1, 1, reduction(When)},
		"during":   {"during(x, from, to)", 3, 3, during},
		// The checker itself sees to these, as it does not simply check each argument.
		"if":       {"if(condition, a, b)", 3, 3, nil},
		"initial":  {"initial(x)", 1, 1, nil},
		"sum":      {"sum(repeat, x)", 2, 2, nil},
		"greatest": {"greatest(repeat, x)", 2, 2, nil},
		"least":    {"least(repeat, x)", 2, 2, nil},
	}
	maps.Copy(table, machineFunctions)
	for name, f := range smoothFunctions {
		table[name] = builtin{name + "(x)", 1, 1, f.check}
	}
	maps.Copy(table, modeFunctions)
	return table
}

// Functions lists the names of the language's functions, sorted.
func Functions() []string { return slices.Sorted(maps.Keys(builtins)) }

// IsFunction reports whether name is one of the language's functions.
func IsFunction(name string) bool {
	_, found := builtins[name]
	return found
}

// YieldsToTable reports whether a table may take a function's name. The later functions allow it, as scenes in format 1
// may already have such a table.
func YieldsToTable(name string) bool {
	_, ofModes := modeFunctions[name]
	_, ofMachines := machineFunctions[name]
	return ofModes || ofMachines
}

func (c *Checker) call(s *Syntax, scope Scope) (*Value, error) {
	name, err := c.spell(s.path, scope)
	if err != nil {
		return nil, err
	}
	f, found := builtins[name]
	if !found || YieldsToTable(name) {
		if table, err := scope.Table(name); err == nil {
			f = builtin{name + "(x)", 1, 1, table.check}
		} else if !found {
			return nil, err
		}
	}
	if len(s.args) < f.least || len(s.args) > f.most {
		remedy := "write " + f.form
		if len(s.args) > f.most && commaPattern.MatchString(s.text) {
			remedy += ", with a point in place of any decimal comma"
		}
		return nil, fmt.Errorf("%s cannot take %d arguments: %s", name, len(s.args), remedy)
	}
	switch name {
	case "if":
		return c.choice(s, scope)
	case "life", "static_safety":
		if f.check == nil { // no table hides it
			return c.ofBearing(s, scope, bearingReducers[name])
		}
	case "initial":
		f.check = c.initial
	case "sum":
		return c.overCopies(s, scope, opAdd)
	case "greatest":
		return c.overCopies(s, scope, opMax)
	case "least":
		return c.overCopies(s, scope, opMin)
	}
	args, err := c.checkAll(s.args, scope)
	if err != nil {
		return nil, err
	}
	return f.check(call{s, args, scope})
}

// choice checks if(). Under a constant condition the other branch may name what is not there, such as the copy before the first.
func (c *Checker) choice(s *Syntax, scope Scope) (*Value, error) {
	args := make([]*Value, 3)
	var errs [3]error
	for i := range args {
		if args[i], errs[i] = c.Check(s.args[i], scope); errs[i] != nil {
			args[i] = nil
		}
	}
	if errs[0] != nil {
		return nil, errs[0]
	}
	whole := call{s, args, scope}
	if err := whole.condition(0); err != nil {
		return nil, err
	}
	taken, other := 1, 2
	settled := args[0].op == opConstant && !args[0].has(notFinite)
	if settled && args[0].number == 0 {
		taken, other = 2, 1
	}
	if settled && args[other] == nil && args[taken] != nil {
		return args[taken], nil
	}
	if err := cmp.Or(errs[taken], errs[other]); err != nil {
		return nil, err
	}
	dimension, shared, err := whole.alike(1)
	if settled {
		return args[taken].Like(&Value{dimension: dimension, traits: shared}), err
	}
	return apply(opIf, dimension, shared, nil, args...), err
}

func (c *Checker) initial(whole call) (*Value, error) {
	x := whole.args[0]
	switch {
	case !x.has(instant):
		return x, nil
	case c.Remember == nil || x.has(usesSolved|usesRun|notFinite) || x.window != nil:
		return reduce(whole, At, x, constant(0, units.Time)), nil
	}
	return c.Remember(x), nil
}

// overCopies joins an expression's values in every copy of a repeat.
func (c *Checker) overCopies(s *Syntax, scope Scope, o op) (*Value, error) {
	name, err := c.Name(s.args[0], scope)
	if err != nil {
		return nil, err
	}
	copies, err := scope.Copies(name)
	if err != nil {
		return nil, err
	}
	if len(copies) == 0 {
		return Number(0), nil
	}
	each := call{syntax: &Syntax{}, scope: scope}
	for _, inner := range copies {
		v, err := c.Check(s.args[1], inner)
		if err != nil {
			return nil, err
		}
		each.syntax.args, each.args = append(each.syntax.args, s.args[1]), append(each.args, v)
	}
	dimension, shared, err := each.alike(0)
	if o == opAdd {
		shared &^= isCondition | absolute
	}
	return joinAll(o, dimension, shared, each.args), err
}

func joinAll(o op, dimension units.Dimension, shared traits, args []*Value) *Value {
	if o != opAdd {
		shared |= hasSwitch
	}
	result := args[0]
	for _, arg := range args[1:] {
		result = apply(o, dimension, shared, nil, result, arg)
	}
	return result
}

func extreme(o op, kind Reducer) func(call) (*Value, error) {
	return func(c call) (*Value, error) {
		if len(c.args) == 1 {
			return reduction(kind)(c)
		}
		dimension, shared, err := c.alike(0)
		return joinAll(o, dimension, shared, c.args), err
	}
}

func selection(c call, o op) (*Value, error) {
	dimension, shared, err := c.alike(0)
	return apply(o, dimension, shared|hasSwitch, nil, c.args...), err
}

func clamp(c call) (*Value, error) {
	dimension, shared, err := c.alike(0)
	low, high := c.args[1], c.args[2]
	if err == nil && low.op == opConstant && high.op == opConstant && low.number > high.number {
		err = fmt.Errorf("in %s the low end is above the high end: write clamp(x, low, high)", c.syntax)
	}
	raised := joinAll(opMax, dimension, shared, c.args[:2])
	return joinAll(opMin, dimension, shared, []*Value{raised, high}), err
}

func sign(c call) (*Value, error) {
	return apply(opSign, units.Dimension{}, hasSwitch, nil, c.args...), nil
}

func floor(x *Value) *Value {
	return apply(opFloor, units.Dimension{}, hasSwitch|x.traits&unitless, nil, x)
}

func rounding(round func(*Value) *Value) func(call) (*Value, error) {
	return func(c call) (*Value, error) { return round(c.args[0]), c.fit(0, units.Dimension{}) }
}

func hypot(c call) (*Value, error) {
	dimension, _, err := c.common(0)
	squares := make([]*Value, len(c.args))
	for i, arg := range c.args {
		squares[i] = apply(opPower, units.Dimension{}, 0, nil, arg, Number(2))
	}
	return apply(opPower, dimension, 0, nil, joinAll(opAdd, units.Dimension{}, 0, squares), Number(0.5)), err
}

func atan2(c call) (*Value, error) {
	_, _, err := c.common(0)
	return apply(opAtan2, units.Angle, 0, nil, c.args...), err
}

func near(c call) (*Value, error) {
	_, _, err := c.common(0)
	if err == nil {
		_, _, err = call{c.syntax, c.args[:2], c.scope}.alike(0)
	}
	if err == nil && c.args[2].has(absolute) {
		err = errCelsius
	}
	if err == nil && c.text(2).WrittenUnit() == "%" {
		err = fmt.Errorf("the tolerance of near() is absolute, so %q is ambiguous: write a plain number, or %s * %s", c.text(2), c.text(2), c.text(1))
	}
	return apply(opNear, units.Dimension{}, isCondition|hasSwitch, nil, c.args...), err
}

func exists(c call) (*Value, error) {
	return apply(opExists, units.Dimension{}, isCondition, nil, c.args...), nil
}

// A smoothFunction takes a plain number or an angle, and has no switch.
type smoothFunction struct {
	value func(x float64) float64
	// slopes gives the first two derivatives at x, where the value is y.
	slopes       func(x, y float64) (first, second float64)
	takes, gives units.Dimension
}

var smoothFunctions = map[string]*smoothFunction{
	"sin":   {value: math.Sin, takes: units.Angle, slopes: func(x, y float64) (float64, float64) { return math.Cos(x), -y }},
	"cos":   {value: math.Cos, takes: units.Angle, slopes: func(x, y float64) (float64, float64) { return -math.Sin(x), -y }},
	"tan":   {value: math.Tan, takes: units.Angle, slopes: func(_, y float64) (float64, float64) { return 1 + y*y, 2 * y * (1 + y*y) }},
	"asin":  {value: math.Asin, gives: units.Angle, slopes: func(x, _ float64) (float64, float64) { return arcSlopes(x, 1) }},
	"acos":  {value: math.Acos, gives: units.Angle, slopes: func(x, _ float64) (float64, float64) { return arcSlopes(x, -1) }},
	"atan":  {value: math.Atan, gives: units.Angle, slopes: func(x, _ float64) (float64, float64) { return 1 / (1 + x*x), -2 * x / ((1 + x*x) * (1 + x*x)) }},
	"sinh":  {value: math.Sinh, slopes: func(x, y float64) (float64, float64) { return math.Cosh(x), y }},
	"cosh":  {value: math.Cosh, slopes: func(x, y float64) (float64, float64) { return math.Sinh(x), y }},
	"tanh":  {value: math.Tanh, slopes: func(_, y float64) (float64, float64) { return 1 - y*y, -2 * y * (1 - y*y) }},
	"exp":   {value: math.Exp, slopes: func(_, y float64) (float64, float64) { return y, y }},
	"log":   {value: math.Log, slopes: logSlopes},
	"ln":    {value: math.Log, slopes: logSlopes},
	"log10": {value: math.Log10, slopes: func(x, _ float64) (float64, float64) { return 1 / (x * math.Ln10), -1 / (x * x * math.Ln10) }},
}

func logSlopes(x, _ float64) (first, second float64) { return 1 / x, -1 / (x * x) }

func arcSlopes(x, sense float64) (first, second float64) {
	first = sense / math.Sqrt(1-x*x)
	return first, first * x / (1 - x*x)
}

func (f *smoothFunction) check(c call) (*Value, error) {
	x := c.args[0]
	if f.takes.IsAngular() && x.op == opConstant && x.has(unitless) && math.Abs(x.number) > 2*math.Pi {
		c.scope.Warn(fmt.Sprintf("%s takes %.6g as radians: add deg or rad to say which is meant", c.syntax, x.number))
	}
	return apply(opSmooth, f.gives, 0, &detail{smooth: f}, x), c.fit(0, f.takes)
}
