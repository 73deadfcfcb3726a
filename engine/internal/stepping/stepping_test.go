package stepping_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/assembly"
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/journal"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/stepping"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

const g = fixture.Gravity

// finish steps a run to its end and leaves the state there. It calls check at the start, middle and end of each
// step, and returns the times of the events by kind.
func finish(t *testing.T, r *stepping.Run, check func(s *system.State)) map[journal.Kind][]float64 {
	t.Helper()
	times, failedBefore := map[journal.Kind][]float64{}, t.Failed()
	for _, reached := r.Span(); r.Step(); {
		from, to := r.Span()
		fixture.Near(t, "start of the span", from, reached, 0)
		for _, event := range r.Journal.Events {
			times[event.Kind] = append(times[event.Kind], event.Time)
		}
		for _, time := range []float64{from, (from + to) / 2, to} {
			if r.Show(time); check != nil {
				check(r.State)
			}
		}
		if reached = to; t.Failed() && !failedBefore {
			t.Fatalf("in the step from %g to %g s", from, to)
		}
	}
	if r.Err != nil {
		t.Fatal(r.Err)
	}
	return times
}

func balanced(t *testing.T, tolerance float64) func(*system.State) {
	return func(s *system.State) {
		fixture.Near(t, "energy error", s.EnergyBalance()-s.StartingEnergy, 0, tolerance)
	}
}

func TestAPendulumsErrorFollowsTheTolerance(t *testing.T) {
	// Released from level, it swings by 90°. Its inertia is 1/3 and its weight's arm 1/2.
	period := 4 * mathext.CompleteK(0.5) / math.Sqrt(1.5*g)
	for _, tolerance := range []float64{1e-5, 1e-8, 1e-11} {
		r := fixture.Pendulum().Run(t, 2.25*period, tolerance)
		finish(t, r, nil)
		fixture.Near(t, "end", r.State.Time, 2.25*period, 0)
		fixture.NearAll(t, "angle and speed", r.State.Y[:2], []float64{-math.Pi / 2, -math.Sqrt(3 * g)}, 10*tolerance)
	}
}

func TestRandomTreesKeepTheirEnergyBalance(t *testing.T) {
	fixture.Seeds(t, 8, func(t *testing.T, random *rand.Rand, planar bool) {
		m := fixture.RandomTree(random, planar)
		m.Start(0, 0.1, 2)
		m.Stop("stop", 0, 0, random.Float64())
		m.Friction("brake", 1, 2, constraint.Def{Static: 1.2})
		m.Spring("spring", 0, 100, 0.1)
		m.Load("load", 1, func(s *system.State) float64 { return 10 * math.Sin(9*s.Time) })
		finish(t, m.Run(t, 1, 1e-9), func(s *system.State) {
			balanced(t, 1e-5)(s)
			fixture.Near(t, "overlap at the stop", min(fixture.Position(s, 0), 0), 0, 1e-7)
		})
	})
}

func TestATumblingBodyKeepsItsAngularMomentumThroughGimbalLock(t *testing.T) {
	m, mass, omega := fixture.New(), fixture.Bar(1), r3.Vec{X: 0.01, Y: 6, Z: 0.02}
	m.Starts.Bodies[m.Body("bar", mass)].TurnStart = assembly.TurnStart{Omega: &omega}
	finish(t, m.Run(t, 2, 1e-9), func(s *system.State) {
		f := s.Motion.Frame(1)
		fixture.NearVec(t, "angular momentum", f.Rotation.Apply(mass.Inertia.Apply(f.Rotation.Undo(f.Omega))), mass.Inertia.Apply(omega), 1e-7)
	})
}

func TestALoopDoesNotDriftOpenAtALooseTolerance(t *testing.T) {
	m := fixture.FourBar(4, 1, 3.5, 3)
	m.Start(fixture.Input, 0, 10)
	const tolerance = 1e-4
	r := m.Run(t, 20, tolerance)
	finish(t, r, nil)
	fixture.NearVec(t, "gap", r.State.Motion.Gap(r.State.Model.Tree.Loops[0]), r3.Vec{}, tolerance/10)
}

func TestAParallelogramKeepsItsBranchThroughItsChangePoints(t *testing.T) {
	const speed, acceleration, inertia = 2, 1, 1.0/3 + 1 + 1.0/3
	for _, start := range []float64{1, 0} {
		m := fixture.Parallelogram(start, speed)
		m.Load("torque", fixture.Input, fixture.Constant(inertia*acceleration))
		angle := func(time float64) float64 { return start + speed*time + acceleration*time*time/2 }
		r := m.Run(t, 2.4, 1e-8)
		times := finish(t, r, func(s *system.State) {
			fixture.Near(t, "output", fixture.Position(s, fixture.Output), angle(s.Time), 1e-5)
			for _, event := range r.Journal.Events {
				r.Show(event.Time)
				fixture.Near(t, "acceleration at a change point", fixture.Acceleration(s, fixture.Output), acceleration, 1e-4)
			}
		})
		var reported []float64
		for _, time := range times[journal.Singular] {
			reported = append(reported, angle(time))
		}
		fixture.NearAll(t, "change points", reported, []float64{math.Pi, 2 * math.Pi}, 1e-4)
	}
}

func TestASwingingParallelogramKeepsItsEnergyThroughManyChangePoints(t *testing.T) {
	for _, tolerance := range []float64{1e-5, 1e-8} {
		m := fixture.Parallelogram(1, 0)
		m.Gravity.Y = -g
		finish(t, m.Run(t, 10, tolerance), func(s *system.State) {
			fixture.Near(t, "output", fixture.Position(s, fixture.Output), fixture.Position(s, fixture.Input), 100*tolerance)
			fixture.Near(t, "energy", s.EnergyBalance(), s.StartingEnergy, 100*tolerance)
		})
	}
}

func bouncingPuck() *fixture.Mechanism {
	m := fixture.Puck(0, 0.1, 1, 0.5)
	m.Start(fixture.Along, 0, 2)
	m.Start(fixture.Up, g/2, 0)
	return m
}

// It lands after 1 s, and each flight is half the one before, so the bounces end at 3 s.
func TestEndlessBouncingEndsInRest(t *testing.T) {
	r := bouncingPuck().Run(t, 4, 1e-9)
	times := finish(t, r, balanced(t, 1e-7))
	impacts := times[journal.Impact]
	fixture.NearAll(t, "first impacts", impacts[:min(4, len(impacts))], []float64{1, 2, 2.5, 2.75}, 1e-8)
	fixture.NearAll(t, "coming to rest", times[journal.Touch], []float64{3}, 1e-3)
	fixture.NearAll(t, "velocities", r.State.Motion.V, []float64{0, 0}, 1e-12)
}

// Each half swing takes π/ω and loses twice the friction over the stiffness: 1, −0.7, 0.4, −0.1.
func TestCoulombFrictionStopsAnOscillatorInItsDeadBand(t *testing.T) {
	const omega = 10
	m := fixture.Blocks(1)
	m.Spring("spring", 0, omega*omega, 0)
	m.Friction("brake", 0, 0.15*omega*omega, constraint.Def{})
	m.Start(0, 1, 0)
	r := m.Run(t, 2, 1e-9)
	fixture.NearAll(t, "sticking", finish(t, r, balanced(t, 1e-6))[journal.Stick], []float64{3 * math.Pi / omega}, 1e-7)
	fixture.Near(t, "resting place", fixture.Position(r.State, 0), -0.1, 1e-7)
}

func TestAStiffDamperIsFollowedByTheImplicitMethod(t *testing.T) {
	const fast, slow = 1e5, 1.0
	m := fixture.Blocks(1)
	m.Spring("spring", 0, fast*slow, fast+slow)
	m.Start(0, 1, 0)
	r := m.Run(t, 2, 1e-8)
	finish(t, r, func(s *system.State) {
		fixture.Near(t, "position", fixture.Position(s, 0), (fast*math.Exp(-slow*s.Time)-slow*math.Exp(-fast*s.Time))/(fast-slow), 1e-6)
	})
	if r.ImplicitSteps == 0 {
		t.Error("every step is explicit")
	}
}

func TestAShortPulseInAQuietRunIsNotSteppedOver(t *testing.T) {
	fixture.Seeds(t, 6, func(t *testing.T, random *rand.Rand, _ bool) {
		const width = 2e-4
		m, centre := fixture.Blocks(1), 0.1+0.8*random.Float64()
		m.Load("tap", 0, func(s *system.State) float64 { return 1 + math.Exp(-numeric.Square((s.Time-centre)/width))/width })
		r := m.Run(t, 1, 1e-8)
		finish(t, r, nil)
		fixture.Near(t, "velocity", fixture.Velocity(r.State, 0), 1+math.Sqrt(math.Pi), 1e-6)
	})
}

func TestARunRepeatsFromEveryCheckpoint(t *testing.T) {
	m := bouncingPuck()
	late := m.Selector(system.Selector{Part: "wind"}, func(s *system.State) float64 { return s.Time - 1.5 })
	m.Load("wind", fixture.Along, func(s *system.State) float64 { return s.Selected[late] * math.Sin(s.Time) })
	first, second := m.Run(t, 2.6, 1e-9), m.Run(t, 2.6, 1e-9)
	checkpoints := []stepping.Checkpoint{first.Checkpoint()}
	for first.Step() {
		checkpoints = append(checkpoints, first.Checkpoint())
	}
	first.Show(2.6)
	fixture.Near(t, "end", first.State.Time, 2.6, 0)
	for _, checkpoint := range slices.Backward(checkpoints) {
		second.Rewind(&checkpoint)
		second.Show(checkpoint.Time())
		fixture.Near(t, "time after rewinding", second.State.Time, checkpoint.Time(), 0)
		finish(t, second, nil)
		fixture.NearAll(t, "state at the end", second.State.Y, first.State.Y, 1e-8)
	}
}

func TestARunThatCannotGoOnStopsThereAndSaysWhy(t *testing.T) {
	// The crank is too long to go round: it stops when its tip is a coupler and a rocker from the rocker's pivot.
	locking := fixture.FourBar(4, 3, 2.5, 2.5)
	locking.Drive("motor", fixture.Input, fixture.Steady(1, 1))
	undefined, chattering := fixture.Blocks(1), fixture.Blocks(1)
	undefined.Load("root", 0, func(s *system.State) float64 { return math.Sqrt(0.5 - s.Time) })
	chattering.Start(0, 0, 0.25)
	forwards := chattering.Selector(system.Selector{Part: "relay"}, func(s *system.State) float64 { return fixture.Velocity(s, 0) })
	chattering.Load("relay", 0, func(s *system.State) float64 { return 1 - 2*s.Selected[forwards] })
	for phrase, c := range map[string]struct {
		m     *fixture.Mechanism
		time  float64
		parts []string
	}{
		"locks up":                {locking, math.Pi/2 - 1, append(fixture.FourBarJoints(), "motor")},
		"is not a finite number":  {undefined, 0.5, []string{"root"}},
		"switches back and forth": {chattering, 0.25, []string{"relay"}},
	} {
		r := c.m.Run(t, 1, 1e-8)
		reached := 0.0
		for r.Step() {
			_, reached = r.Span()
		}
		fixture.Blames(t, r.Err, phrase, c.parts...)
		from, to := r.Span()
		fixture.Near(t, "error's time", r.Err.Time, c.time, 1e-5)
		fixture.NearAll(t, "span", []float64{from, to}, []float64{reached, reached}, 0)
		if r.Step() {
			t.Errorf("the run goes on after %q", r.Err)
		}
	}
}
