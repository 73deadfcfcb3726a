package events_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/events"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

type path func(time float64) (position, velocity float64)

// along returns a started rig whose first coordinate follows a path.
func along(t *testing.T, m *fixture.Mechanism, p path) *fixture.Rig {
	t.Helper()
	position, velocity := p(0)
	m.Start(0, position, velocity)
	r := m.Started(t)
	r.Path = func(s *system.State) {
		position, velocity := p(s.Time)
		fixture.Place(s, 0, position, velocity)
	}
	return r
}

func parabola(position, velocity, acceleration float64) path {
	return func(time float64) (float64, float64) {
		return position + velocity*time + acceleration*time*time/2, velocity + acceleration*time
	}
}

// expectEvent checks where a step to a time of 1 ends.
func expectEvent(t *testing.T, r *fixture.Rig, time, tolerance float64) {
	t.Helper()
	if !r.Follow(1) {
		t.Fatalf("no event is found, want one at %g", time)
	}
	fixture.Near(t, "event's time", r.State.Time, time, tolerance)
}

func expectRow(t *testing.T, r *fixture.Rig, k int, main, lower bool) {
	t.Helper()
	if gotMain, gotLower := r.Watch.Triggers.Row(k); gotMain != main || gotLower != lower {
		t.Errorf("row %d: the main and lower guards have fallen %t and %t, want %t and %t", k, gotMain, gotLower, main, lower)
	}
}

func TestAStepEndsJustPastTheFirstOfSeveralStops(t *testing.T) {
	fixture.Seeds(t, 10, func(t *testing.T, random *rand.Rand, _ bool) {
		m, order, highest := fixture.Blocks(1), random.Perm(4), 0.1+0.8*random.Float64()
		for k, rank := range order {
			m.Stop(fmt.Sprint("stop", k), 0, highest-1e-4*float64(rank/2), 0) // two are met together
		}
		r := along(t, m, parabola(1, 0, -2))
		expectEvent(t, r, math.Sqrt(1-highest), 1e-9)
		for k, rank := range order {
			expectRow(t, r, k, rank < 2, false)
		}
		if gap := fixture.Position(r.State, 0) - highest; gap > 0 {
			t.Errorf("the step ends %g short of the stop", gap)
		}
	})
}

func TestADipBetweenTheSamplesIsFoundAndANearMissIsNot(t *testing.T) {
	fixture.Seeds(t, 20, func(t *testing.T, random *rand.Rand, _ bool) {
		const depth = 1e-6
		omega := 4 + 40*random.Float64()
		wave := func(time float64) (float64, float64) { return math.Cos(omega * time), -omega * math.Sin(omega*time) }
		hit, missed := fixture.Blocks(1), fixture.Blocks(1)
		hit.Stop("stop", 0, -1+depth, 0)
		missed.Stop("stop", 0, -1-depth, 0)
		expectEvent(t, along(t, hit, wave), math.Acos(-1+depth)/omega, 1e-7)
		if r := along(t, missed, wave); r.Follow(1) {
			t.Errorf("a stop that is out of reach is met at %g", r.State.Time)
		}
	})
}

func TestAShortBounceEndsWhereItLandsAndNotWhereItLeft(t *testing.T) {
	for _, flight := range []float64{0.5, 1e-2, 1e-3} {
		m := fixture.Blocks(1)
		m.Stop("stop", 0, 0, 0)
		expectEvent(t, along(t, m, parabola(0, 5*flight, -10)), flight, 1e-8)
	}
}

func TestLookaheadFindsABumpThatNoStageSees(t *testing.T) {
	const centre, width = 0.43, 1e-3
	m := fixture.Blocks(1)
	m.Constrain(constraint.Constraint{Part: "cam", Coordinates: []int{0}}, func(s *system.State, rows []constraint.Row) {
		u := (fixture.Position(s, 0) - centre) / width
		rows[0].Error, rows[0].Lookahead = 1-2*math.Exp(-u*u), width
		rows[0].Effort(0, fixture.Velocity(s, 0), 4*u*math.Exp(-u*u)/width, 0)
	}, constraint.Def{Kind: constraint.OneSided})
	expectEvent(t, along(t, m, parabola(0, 1, 0)), centre-width*math.Sqrt(math.Ln2), 1e-9)
}

func TestAClosedStopLetsGoWhenItsForceWouldPull(t *testing.T) {
	m := fixture.Blocks(1)
	m.Stop("stop", 0, 0, 0)
	m.Load("load", 0, func(s *system.State) float64 { return -math.Cos(2 * s.Time) })
	r := along(t, m, parabola(0, 0, 0))
	expectEvent(t, r, math.Pi/4, 1e-9)
	expectRow(t, r, 0, true, false)
}

func TestStuckFrictionBreaksAwayAtEitherStaticBound(t *testing.T) {
	const limit, static = 2, 1.5
	for _, ramp := range []float64{10, -10} {
		m := fixture.Blocks(1)
		m.Friction("brake", 0, limit, constraint.Def{Static: static})
		m.Load("load", 0, func(s *system.State) float64 { return ramp * s.Time })
		r := along(t, m, parabola(0, 0, 0))
		expectEvent(t, r, static*limit/math.Abs(ramp), 1e-9)
		expectRow(t, r, 0, ramp < 0, ramp > 0)
	}
}

func TestSlidingEndsWhenTheSlipDoes(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		m := fixture.Blocks(1)
		m.Friction("brake", 0, 5, constraint.Def{})
		r := along(t, m, parabola(0, 2*sign, -5*sign))
		expectEvent(t, r, 2.0/5, 1e-9)
		expectRow(t, r, 0, true, false)
	}
}

func TestSelectorsAreWatchedOnTheSidesThatTheyCanLeaveBy(t *testing.T) {
	for _, c := range []struct {
		stair             bool
		start, rate, time float64
	}{{false, -1, 4, 0.25}, {false, 3, -4, 0.75}, {true, 2.25, 2, 0.375}, {true, -2.25, -4, 0.1875}} {
		m := fixture.Blocks(1)
		m.Stop("distant stop", 0, -10, 0)
		m.Selector(system.Selector{Part: "idle"}, fixture.Constant(1))
		k := m.Selector(system.Selector{Part: "valve", Stair: c.stair}, func(s *system.State) float64 { return c.start + c.rate*s.Time })
		r := m.Started(t)
		expectEvent(t, r, c.time, 1e-11)
		if fell, rose := r.Watch.Triggers.Selector(k); fell != (c.rate < 0) || rose != (c.rate > 0) {
			t.Errorf("%+v: fell %t, rose %t", c, fell, rose)
		}
	}
}

func TestAMarginThatJumpsIsLocatedAtItsJump(t *testing.T) {
	const jump = 0.3
	m := fixture.Blocks(1)
	m.Selector(system.Selector{Part: "idle"}, fixture.Constant(1))
	m.Require("sound", "", fixture.Constant(1))
	m.Require("broken", "", func(s *system.State) float64 { return math.Copysign(1, jump-s.Time) })
	r := m.Started(t)
	expectEvent(t, r, jump, 1e-12)
	if triggers := &r.Watch.Triggers; triggers.Requirement(0) || !triggers.Requirement(1) {
		t.Errorf("the requirements have fallen %t and %t", triggers.Requirement(0), triggers.Requirement(1))
	}
}

func TestPulsesTellAShortPulseFromASmoothLoad(t *testing.T) {
	fixture.Seeds(t, 10, func(t *testing.T, random *rand.Rand, _ bool) {
		centre := 0.21 + 0.28*random.Float64()
		for _, height := range []float64{0, 0.1} {
			m := fixture.Blocks(1)
			m.Load("load", 0, func(s *system.State) float64 {
				return math.Sin(5*s.Time) + height*math.Exp(-numeric.Square((s.Time-centre)/5e-4))
			})
			r := m.Rig(t)
			if hidden := events.NewPulses(r.State, r, 1).Hidden(0.2, 0.3); hidden != (height > 0) {
				t.Errorf("a pulse of height %g at %g: hidden %t", height, centre, hidden)
			}
		}
	})
}

// Before a shock, steps shrink to a few hundred roundings of the time, on which no guard is smooth.
func TestTheSearchOfAStepOfAFewRoundingsEnds(t *testing.T) {
	const from, to = 0.3, 0.3 + 2e-14
	m := fixture.Blocks(1)
	m.Stop("stop", 0, 0, 0)
	r := along(t, m, parabola(1, 0, 0))
	samples := 0
	r.Path = func(s *system.State) {
		if samples++; samples > 10_000 {
			t.Fatal("the search does not end")
		}
		fixture.Place(s, 0, 1+math.Sin(float64(samples*samples)), 0)
	}
	r.Interpolate(from)
	if r.Follow(to) || r.State.Time != to {
		t.Errorf("the step ends at %.17g, want %.17g", r.State.Time, to)
	}
}
