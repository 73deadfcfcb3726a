package transition_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/journal"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

const g = fixture.Gravity

// resolveNext follows a rig's path to an event, which must come before a time of 1, and resolves it.
func resolveNext(t *testing.T, r *fixture.Rig) *fault.Error {
	t.Helper()
	if !r.Follow(1) {
		t.Fatal("there is no event")
	}
	r.Journal.BeginStep()
	return r.Resolver.Resolve()
}

// cross is resolveNext for an event that the run survives, and checks what is reported of it. If something is to
// be, it passes over silent events, as a row may reach its bound an instant before it gives way.
func cross(t *testing.T, r *fixture.Rig, want ...journal.Kind) {
	t.Helper()
	const mostSilent = 3
	for range mostSilent {
		if err := resolveNext(t, r); err != nil {
			t.Fatal(err)
		}
		if len(want) == 0 || len(r.Journal.Events) > 0 {
			break
		}
	}
	var got []journal.Kind
	for _, event := range r.Journal.Events {
		got = append(got, event.Kind)
	}
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("got the events %v, want the kinds %v", r.Journal.Events, want)
	}
}

func TestAPuckAtRestHoldsUpToItsStaticAngleAndThenSlidesAtMu(t *testing.T) {
	const mu, static = 0.4, 1.5
	for _, tangent := range []float64{0, 0.5, -0.59, 0.61, -0.61, 3} {
		slope, want := math.Atan(tangent), 0.0
		if math.Abs(tangent) > static*mu {
			want = g * math.Cos(slope) * (tangent - math.Copysign(mu, tangent))
		}
		s := fixture.Puck(slope, mu, static, 0).Started(t).State
		fixture.NearAll(t, "accelerations", []float64{fixture.Acceleration(s, fixture.Along), fixture.Acceleration(s, fixture.Up)}, []float64{want, 0}, 1e-12)
	}
	overhang := fixture.Puck(math.Pi, mu, static, 0).Started(t).State
	fixture.Near(t, "fall from an overhang", fixture.Acceleration(overhang, fixture.Up), g, 1e-12)
}

func TestACollisionKeepsMomentumAndTurnsWhatItLosesIntoHeat(t *testing.T) {
	fixture.Seeds(t, 10, func(t *testing.T, random *rand.Rand, plastic bool) {
		first, second, restitution, kinds := 0.1+random.Float64(), 0.1+5*random.Float64(), random.Float64(), []journal.Kind{journal.Impact}
		if plastic {
			restitution, kinds = 0, append(kinds, journal.Touch)
		}
		const speed = 3
		m := fixture.Blocks(first, second)
		m.Linear("buffer", constraint.Def{Kind: constraint.OneSided, Restitution: restitution}, 1, -1, 1)
		m.Start(0, 0, speed)
		r := m.Started(t)
		r.Path = func(s *system.State) { fixture.Place(s, 0, speed*s.Time, speed) }
		cross(t, r, kinds...)
		reduced := first * second / (first + second)
		impulse := (1 + restitution) * reduced * speed
		fixture.NearAll(t, "velocities", r.State.Motion.V, []float64{speed - impulse/first, impulse / second}, 1e-12)
		fixture.Near(t, "heat", m.Heat(r.State, "buffer"), (1-restitution*restitution)*reduced*speed*speed/2, 1e-12)
		if r.Journal.Doubts("buffer") != journal.Struck {
			t.Errorf("the buffer's doubts are %04b", r.Journal.Doubts("buffer"))
		}
	})
}

func TestFrictionInAnImpactStopsTheSlipOrGivesAllThatItCan(t *testing.T) {
	const mu, restitution, fall = 0.3, 0.5, 2
	for _, slip := range []float64{0, 0.4, -0.8, 1, -5} {
		m := fixture.Puck(0, mu, 2, restitution)
		m.Start(fixture.Along, 0, slip)
		m.Start(fixture.Up, 0, -fall)
		s := m.Started(t).State
		left := math.Copysign(max(0, math.Abs(slip)-mu*(1+restitution)*fall), slip)
		fixture.NearAll(t, "velocities", s.Motion.V, []float64{left, restitution * fall}, 1e-12)
		fixture.Near(t, "energy balance", s.EnergyBalance(), s.StartingEnergy, 1e-12)
	}
}

func TestNoImpactWithFrictionGainsEnergyOrLeavesAContactClosing(t *testing.T) {
	fixture.Seeds(t, 40, func(t *testing.T, random *rand.Rand, _ bool) {
		m := fixture.Puck(0, random.Float64(), 1, 1)
		m.Linear("wall", constraint.Def{Kind: constraint.OneSided, Restitution: float64(random.IntN(2))}, 0, -1, random.NormFloat64())
		m.Start(fixture.Along, 0, 3*random.Float64())
		m.Start(fixture.Up, 0, -random.Float64())
		s := m.Started(t).State
		fixture.Near(t, "energy gained", max(0, s.Motion.KineticEnergy()-s.StartingEnergy), 0, 1e-8)
		fixture.Near(t, "energy balance", s.EnergyBalance(), s.StartingEnergy, 1e-8)
		for _, id := range s.Model.Set.OfKind(constraint.OneSided) {
			fixture.Near(t, "closing rate", min(0, s.Rows.At(id).Rate), 0, 1e-7)
		}
	})
}

func TestAReboundTooLowToSeeEndsInRest(t *testing.T) {
	for fall, rebound := range map[float64]float64{1e-4: 0, 1e-1: 0.05} {
		m := fixture.Puck(0, 0, 1, 0.5)
		m.Start(fixture.Up, 0, -fall)
		s := m.Started(t).State
		fixture.Near(t, "rebound", fixture.Velocity(s, fixture.Up), rebound, 1e-14)
		fixture.Near(t, "heat", s.TotalHeat(), (fall*fall-rebound*rebound)/2, 1e-14)
	}
}

func TestSlidingComesToRestOrReversesByTheLoad(t *testing.T) {
	for _, c := range []struct {
		load, after float64
		kinds       []journal.Kind
	}{{-2.5, 0, []journal.Kind{journal.Stick}}, {-4, -4 + 2, nil}} {
		m := fixture.Blocks(1)
		m.Friction("brake", 0, 2, constraint.Def{Static: 1.5})
		m.Load("load", 0, fixture.Constant(c.load))
		m.Start(0, 0, 1)
		r := m.Started(t)
		r.Path = func(s *system.State) { fixture.Place(s, 0, s.Time+(c.load-2)*s.Time*s.Time/2, 1+(c.load-2)*s.Time) }
		cross(t, r, c.kinds...)
		fixture.NearAll(t, "velocity and acceleration", []float64{fixture.Velocity(r.State, 0), fixture.Acceleration(r.State, 0)}, []float64{0, c.after}, 1e-12)
	}
}

func TestAGrowingPullLiftsABlockOffItsStop(t *testing.T) {
	m := fixture.Blocks(1)
	m.Stop("stop", 0, 0, 0)
	m.Load("load", 0, func(s *system.State) float64 { return 2*s.Time - 1 })
	r := m.Started(t)
	cross(t, r, journal.LiftOff)
	r.Interpolate(1)
	fixture.Near(t, "acceleration", fixture.Acceleration(r.State, 0), 1, 1e-12)
}

func TestRedundantBrakesHoldUpToTheSumOfTheirCapacities(t *testing.T) {
	m := fixture.Blocks(1)
	weak, strong := m.Friction("weak", 0, 1, constraint.Def{}), m.Friction("strong", 0, 4, constraint.Def{})
	m.Load("load", 0, func(s *system.State) float64 { return 10 * s.Time })
	r := m.Started(t)
	if !r.Journal.Indeterminate["weak"] || !r.Journal.Indeterminate["strong"] || len(r.Journal.Warnings) != 1 {
		t.Errorf("%v are indeterminate, with the warnings %q", r.Journal.Indeterminate, r.Journal.Warnings)
	}
	cross(t, r)
	fixture.Near(t, "time when the weak one is at its bound", r.State.Time, 2.0/10, 1e-9)
	r.Interpolate(0.4)
	forces := &r.State.Dynamics.Forces
	fixture.NearAll(t, "shares", []float64{forces.Force(weak), forces.Force(strong)}, []float64{-1, -3}, 1e-12)
	cross(t, r, journal.Slip, journal.Slip)
	fixture.Near(t, "time when both slip", r.State.Time, 5.0/10, 1e-9)
}

// switchedDrive returns a block of 2 kg whose drive jumps in position and velocity at a time of 0.5.
func switchedDrive(position, velocity float64) *fixture.Mechanism {
	m := fixture.Blocks(2)
	late := m.Selector(system.Selector{Part: "timer"}, func(s *system.State) float64 { return s.Time - 0.5 })
	m.Drive("motor", 0, func(s *system.State) (float64, float64, float64) {
		return s.Selected[late] * (position + velocity*(s.Time-0.5)), s.Selected[late] * velocity, 0
	})
	return m
}

func TestAJumpInADrivesVelocityIsAnImpactThatDoesWork(t *testing.T) {
	r := switchedDrive(0, 3).Started(t)
	cross(t, r, journal.Switched, journal.Impact)
	fixture.NearAll(t, "velocity and work", []float64{fixture.Velocity(r.State, 0), r.State.Work()}, []float64{3, 2 * 3 * 3 / 2}, 1e-12)
}

func TestAStairStepsAndThrowsTheSwitchesThatReadIt(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		m := fixture.Blocks(1)
		m.Selector(system.Selector{Part: "alarm"}, func(s *system.State) float64 { return math.Abs(s.Selected[1]) - 0.5 })
		m.Selector(system.Selector{Part: "counter", Stair: true}, func(s *system.State) float64 { return 0.5 + sign*s.Time })
		r := m.Started(t)
		cross(t, r, journal.Switched)
		fixture.NearAll(t, "selected", r.State.Selected, []float64{1, sign}, 0)
	}
}

func TestAnEventThatCannotBeCrossedNamesItsPartsAndChangesNoSwitch(t *testing.T) {
	blocked, overheated := switchedDrive(0, -1), switchedDrive(0, 0)
	blocked.Stop("stop", 0, 0, 0)
	overheated.Require("winding", "it is too hot", func(s *system.State) float64 { return 0.25 - s.Time })
	for phrase, c := range map[string]struct {
		m     *fixture.Mechanism
		parts []string
	}{
		"the position of motor jumps":       {switchedDrive(0.1, 0), []string{"motor"}},
		"the drive motor jams against stop": {blocked, []string{"motor", "stop"}},
		"at t = 0.25 s: it is too hot":      {overheated, []string{"winding"}},
	} {
		r := c.m.Started(t)
		fixture.Blames(t, resolveNext(t, r), phrase, c.parts...)
		fixture.NearAll(t, "selected", r.State.Selected, []float64{0}, 0)
	}
}

func TestStartDropsARowOnlyAtAChangePoint(t *testing.T) {
	for angle, want := range map[float64]int{0: 1, 1: 0} {
		r := fixture.Parallelogram(angle, 1).Rig(t)
		if dropped, err := r.Resolver.Start(); err != nil || dropped != want || len(r.Journal.Warnings) != want || len(r.Journal.Indeterminate) > 0 {
			t.Errorf("at %g rad: %d rows are dropped, with the error %v and the warnings %q", angle, dropped, err, r.Journal.Warnings)
		}
	}
}

// Two ledges, all but parallel, are both within a slack of a block. Only far to one side would it touch both.
func TestClosingGapsOfNearlyRedundantRowsDoesNotMoveAPartFar(t *testing.T) {
	const tilt, gap = 1e-4, 5e-9
	m := fixture.Blocks(1, 1)
	m.Stop("level", 0, 0, 0)
	m.Linear("tilted", constraint.Def{Kind: constraint.OneSided}, gap, 1, tilt)
	m.Load("weight", 0, fixture.Constant(-1))
	m.Load("draw", 1, fixture.Constant(1))
	r := m.Rig(t)
	fixture.Place(r.State, 0, 0, 0)
	fixture.Place(r.State, 1, 0, 0)
	if _, err := r.Resolver.Start(); err != nil {
		t.Fatal(err)
	}
	fixture.NearAll(t, "positions", r.State.Motion.Q, []float64{0, 0}, gap)
}
