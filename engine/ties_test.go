package engine_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

// switched is above where value > 0, or value >= 0 if strict is false, and otherwise below.
func switched(b *engine.Builder, part string, value engine.Func, strict bool, above, below engine.Func) engine.Func {
	sw := b.AddSwitch(part, value, strict)
	return func(s *engine.State) float64 {
		if s.On(sw) {
			return above(s)
		}
		return below(s)
	}
}

func negated(f engine.Func) engine.Func { return func(s *engine.State) float64 { return -f(s) } }

// freewheel drives a cog, through a ratio, with a torque of cos t. Its clutch carries a wheel until the torque turns
// back at π/2, from when the wheel should coast.
type freewheel struct{ ratio, inertia float64 }

func (f freewheel) coasting() float64 { return 1 / f.ratio / (f.inertia + 0.1 + 0.1/f.ratio/f.ratio) }

func (f freewheel) build(capacity func(b *engine.Builder, lead engine.Func) engine.Func) *engine.Builder {
	b := engine.NewBuilder()
	crank, cog, hub := b.AddBody(wheel("crank", 1, 0.1)), b.AddBody(wheel("cog", 1, 0.1)), b.AddBody(wheel("wheel", 1, f.inertia))
	b.Add(pin("axle", at(engine.Ground, 1, 0), at(crank, 0, 0)), pin("cassette", engine.Anchor{}, at(cog, 0, 0)), pin("hub", engine.Anchor{}, at(hub, 0, 0)))
	b.AddConstraint(engine.ConstraintDef{Part: "chain", Coordinates: []engine.Coordinate{0, 1}, Rows: []engine.RowDef{{Angular: true, Rolling: true}},
		Evaluate: func(_ *engine.State, rows []engine.Row) {
			rows[0].Effort(0, f.ratio, 0)
			rows[0].Effort(1, -1, 0)
		}})
	lead := func(s *engine.State) float64 { return f.ratio*s.Velocity(0) - s.Velocity(2) }
	b.Add(constraints.Clutch{Name: "pawls", First: at(cog, 0, 0), Second: at(hub, 0, 0), Capacity: capacity(b, lead)},
		forces.JointLoad{Name: "rider", Joint: "axle", Effort: func(s *engine.State) float64 { return math.Cos(s.Time()) }})
	return b
}

func TestSwitchedFreewheelCoastsOrStops(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for k := range 4 * *seeds {
		f, tolerance := freewheel{0.5 + 3*random.Float64(), 0.2 + 5*random.Float64()}, math.Pow(10, -5-5*random.Float64())
		r := start(t, f.build(func(b *engine.Builder, lead engine.Func) engine.Func {
			if k%4 < 2 {
				return switched(b, "pawls", lead, k%2 == 0, engine.Constant(100), engine.Constant(0))
			}
			return switched(b, "pawls", negated(lead), k%2 == 0, engine.Constant(0), engine.Constant(100))
		}), 3, tolerance)
		for r.step() {
			continue
		}
		if r.Err() == nil {
			r.expect(3, "hub.velocity", f.coasting(), 1e-4)
		} else if stop := r.failure("pawls", "freewheel"); stop.Time > 1e-6 { // it may also chatter from the start
			near(t, "the time", stop.Time, math.Pi/2, 1e-3)
		}
	}
}

func TestContinuousCapacityMakesAFreewheel(t *testing.T) {
	f := freewheel{2.5, 3}
	for _, tolerance := range []float64{1e-6, 1e-8, 1e-10} {
		r := start(t, f.build(func(b *engine.Builder, lead engine.Func) engine.Func {
			grip := func(s *engine.State) float64 { return 1e5 * lead(s) }
			return switched(b, "pawls", grip, false, grip, engine.Constant(0))
		}), 3, tolerance)
		r.expect(3, "hub.velocity", f.coasting(), 1e-5)
	}
}

// heldBlock is a kilogram that friction of 5 N holds against a push of t newtons, and a load on its own velocity.
func heldBlock(load func(b *engine.Builder, velocity engine.Func) engine.Func) *engine.Builder {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{Friction: &constraints.Friction{Effort: 5}})
	b.Add(forces.JointLoad{Name: "push", Joint: "slide", Effort: (*engine.State).Time},
		forces.JointLoad{Name: "extra", Joint: "slide", Effort: load(b, func(s *engine.State) float64 { return s.Velocity(0) })})
	return b
}

func TestLoadThatSwitchesOnAStuckJointStopsWhenItMatters(t *testing.T) {
	r := start(t, heldBlock(func(b *engine.Builder, velocity engine.Func) engine.Func {
		return switched(b, "extra", velocity, true, engine.Constant(2), engine.Constant(0))
	}), 6, 0)
	near(t, "the time", r.failure("extra", "slide", "freewheel").Time, 3, 1e-5)
}

func TestHarmlessTiesNeitherStopNorWarn(t *testing.T) {
	// Past 5 s the block obeys v′ = t − 5 − v.
	for name, below := range map[string]func(engine.Func) engine.Func{
		"a kink":                     func(engine.Func) engine.Func { return engine.Constant(0) },
		"a size":                     func(velocity engine.Func) engine.Func { return velocity },
		"a jump that friction holds": func(engine.Func) engine.Func { return engine.Constant(-3) },
	} {
		r := start(t, heldBlock(func(b *engine.Builder, velocity engine.Func) engine.Func {
			return switched(b, "extra", velocity, false, negated(velocity), below(velocity))
		}), 6, 0)
		if r.expect(6, "slide.velocity", math.Exp(-1), 1e-7); len(r.Warnings()) > 0 {
			t.Errorf("%s: %v", name, r.Warnings())
		}
	}
}

func TestReviewingAStepDoesNotAllocate(t *testing.T) {
	b := heldBlock(func(b *engine.Builder, velocity engine.Func) engine.Func {
		return switched(b, "extra", velocity, false, engine.Constant(0), engine.Constant(-3))
	})
	b.Caution("extra", engine.Constant(1), func(*engine.State) string { return "" })
	b.LimitStep(0.01)
	r := start(t, b, 4, 0)
	r.to(1)
	near(t, "the allocations a step", testing.AllocsPerRun(100, func() { r.Step() }), 0, 0)
}
