package constraints

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// checker validates the settings of one part, and remembers whether it refused any.
type checker struct {
	builder *engine.Builder
	part    string
	refused bool
}

func (c *checker) require(sound bool, key, format string, args ...any) {
	if !sound {
		c.refused = true
		c.builder.Reject(c.part, key, format, args...)
	}
}

func (c *checker) positive(key string, value float64) {
	c.require(value > 0 && !math.IsInf(value, 0), key, "%s is %g; give a value above 0", key, value)
}

func (c *checker) notNegative(key string, value float64) {
	c.require(value >= 0 && !math.IsInf(value, 0), key, "%s is %g; give a value of 0 or more", key, value)
}

func (c *checker) apart(first, second engine.Anchor) {
	c.require(first.Body != second.Body, "between",
		"both ends are on %s; name two different bodies", c.builder.Body(first.Body).Name)
	c.require(r3.Norm(first.Point)+r3.Norm(second.Point) < math.Inf(1), "between", "the points must be finite")
}

// direction returns a direction as a unit vector, or the default for a zero one.
func (c *checker) direction(key string, given, otherwise r3.Vec) r3.Vec {
	c.require(r3.Norm(given) < math.Inf(1), key, "%s must be finite", key)
	return directionOr(given, otherwise)
}

func directionOr(given, otherwise r3.Vec) r3.Vec {
	if given == (r3.Vec{}) {
		return otherwise
	}
	return r3.Unit(given)
}

// scalar is a number and its rate of change.
type scalar struct{ value, rate float64 }

func (a scalar) times(v engine.Moving) engine.Moving {
	return engine.Moving{
		Value: r3.Scale(a.value, v.Value),
		Rate:  r3.Add(r3.Scale(a.value, v.Rate), r3.Scale(a.rate, v.Value)),
	}
}

func dot(a, b engine.Moving) scalar {
	return scalar{r3.Dot(a.Value, b.Value), r3.Dot(a.Rate, b.Value) + r3.Dot(a.Value, b.Rate)}
}

// unitOr is Moving.Unit for a vector that may be zero, as it can be in the first guesses of assembly.
func unitOr(v engine.Moving, otherwise r3.Vec) (engine.Moving, float64) {
	if r3.Norm2(v.Value) == 0 {
		return engine.Moving{Value: otherwise}, 0
	}
	return v.Unit()
}

// push applies a force to the second body and its reaction to the first, both at one point.
func push(row *engine.Row, first, second engine.Body, at, direction engine.Moving) {
	row.Force(second, at, direction)
	row.Force(first, at, direction.Times(-1))
}

// twist applies a couple to the second body and its reaction to the first.
func twist(row *engine.Row, first, second engine.Body, axis engine.Moving) {
	row.Torque(second, axis)
	row.Torque(first, axis.Times(-1))
}

func forceChannel(name, unit string, row engine.RowID, factor float64) engine.Channel {
	return engine.Channel{Name: name, Unit: unit, Solved: true, Read: func(s *engine.State) float64 { return factor * s.RowForce(row) }}
}

func heatChannel(account engine.Heat) engine.Channel {
	return engine.Channel{Name: "heat", Unit: "J", Read: func(s *engine.State) float64 { return s.Heat(account) }}
}

func gapChannel(row engine.RowID) engine.Channel {
	return engine.Channel{Name: "gap", Unit: "m", Read: func(s *engine.State) float64 { return s.RowError(row) }}
}

// frictionChannels returns the slip, heat and locked channels of a part with one friction row.
func frictionChannels(row engine.RowID, slipUnit string, account engine.Heat) []engine.Channel {
	return []engine.Channel{
		{Name: "slip", Unit: slipUnit, Read: func(s *engine.State) float64 { return s.RowRate(row) }},
		heatChannel(account),
		{Name: "locked", Solved: true, Read: func(s *engine.State) float64 { return oneIf(s.Locked(row)) }},
	}
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// noChannels lets a refused part still claim its name.
func noChannels() []engine.Channel { return nil }
