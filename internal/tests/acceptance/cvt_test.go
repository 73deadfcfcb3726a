package acceptance

import (
	"fmt"
	"math"
	"testing"
)

var rollers = []struct{ grams, gripping, shiftSpeed, lumped float64 }{
	{90, 9.9, 3080, 17.0}, {140, 10.6, 2480, 16.3}, {170, 11.0, 2245, 16.2},
}

func TestCVTMatchesTheGrippingBelt(t *testing.T) {
	for _, c := range rollers {
		t.Run(fmt.Sprint(c.grams, " g"), func(t *testing.T) {
			o := run(t, build(t, "cvt", fmt.Sprintf("roller_mass=%g g", c.grams)))
			o.expectWithin("time_100m", c.gripping, 6)
			o.expectWithin("shift_speed", c.shiftSpeed*rpm, 5)
			o.expectWithin("least_ratio", 62.8/69.8, 1)
		})
	}
}

func TestLumpedCVTMatchesThePublishedEquations(t *testing.T) {
	for _, c := range rollers {
		run(t, build(t, "cvt-lumped", fmt.Sprintf("roller_mass=%g g", c.grams))).expectWithin("time_100m", c.lumped, 3)
	}
}

func TestCVTShiftsAtANearlySteadyEngineSpeed(t *testing.T) {
	sim := start(t, build(t, "cvt"))
	if sim.read("belt.gap", 0) <= 0 || sim.read("belt.locked", 0.2) != 0 || sim.read("belt.locked", 1) != 1 {
		t.Error("the belt should be slack, then slip, then grip")
	}
	speed, ratio := sim.read("input.velocity", 1.1), sim.read("belt.ratio", 1.1)
	if change := sim.read("input.velocity", 5.5)/speed - 1; math.Abs(change) > 0.1 {
		t.Errorf("the engine's speed changes by %.0f%%", 100*change)
	}
	if later := sim.read("belt.ratio", 5.5); later > ratio/2 {
		t.Errorf("the ratio goes only from %g to %g", ratio, later)
	}
}

func TestCVTShiftsBackOnAHill(t *testing.T) {
	o := run(t, build(t, "cvt", "slope=15 deg", "hill_time=8 s"))
	o.expectWithin("least_ratio", 62.8/69.8, 1)
	if ratio := o.measure("final_ratio"); !(ratio > 1.5) {
		t.Errorf("the ratio on the hill is %g", ratio)
	}
}

// A ramp that leans more clamps harder, so the shift needs less engine speed.
func TestCVTFollowsItsRamp(t *testing.T) {
	speed := func(settings ...string) float64 { return run(t, build(t, "cvt", settings...)).measure("shift_speed") }
	straight, stepped, steep := speed(), speed("ramp_step=2 deg"), speed("ramp_angle=32 deg")
	if !(steep < stepped && stepped < straight) {
		t.Errorf("the shift speeds at 29, 28 then 30, and 32 deg are %g, %g and %g rad/s", straight, stepped, steep)
	}
}

func BenchmarkCVT(b *testing.B) { benchmarkRun(b, "cvt") }
