package engine_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

func (r *run) set(input engine.Variable, value float64) {
	r.tb.Helper()
	if err := r.SetInput(input, value); err != nil {
		r.tb.Fatal(err)
	}
}

func TestStepToEndsExactlyAndKeepsTheMotion(t *testing.T) {
	// The windows pass a singular pose, which a step may have to be aimed across.
	for _, b := range []func() *engine.Builder{crankRocker().build, func() *engine.Builder { return windows(2) }} {
		stopped, free := start(t, b(), 2, 1e-10), start(t, b(), 2, 1e-10)
		periods := 0
		for time := 0.02; stopped.StepTo(time); time += 0.02 {
			if _, end := stopped.Span(); end != min(time, 2) {
				t.Fatalf("a step to %v s ended at %v s", time, end)
			}
			periods++
		}
		if periods != 100 || stopped.Err() != nil {
			t.Fatalf("%d periods, and %v; want 100", periods, stopped.Err())
		}
		stopped.expect(2, "system.y", read(t, free.to(2), "system.y"), 1e-6)
		if stopped.StepTo(1) {
			t.Error("the run claims to have stepped back")
		}
	}
}

func TestInputBreaksFrictionAwayAtOnce(t *testing.T) {
	b := engine.NewBuilder()
	push := b.AddInput("push", "N*m", 1)
	axle := pin("axle", at(engine.Ground, 0, 0), at(b.AddBody(wheel("disc", 1, 2)), 0, 0))
	axle.Friction = &constraints.Friction{Effort: 3}
	b.Add(axle, forces.JointLoad{Name: "motor", Joint: "axle", Effort: push.Read})
	r := start(t, b, 3, 0)
	r.StepTo(1)
	r.set(push, 7)
	r.expect(1, "push", 1, 0) // the span that has been run keeps its past
	saved := r.Checkpoint()
	for range 2 {
		r.StepTo(2)
		if want := (engine.Event{Time: 1, Kind: engine.Slip, Part: "axle"}); !slices.Contains(r.Events(), want) {
			t.Errorf("the events are %v, want %v among them", r.Events(), want)
		}
		r.expect(2, "axle.velocity", (7-3)/2.0, 1e-9)
		r.Rewind(saved)
	}
	_ = expectError(t, r.SetInput(push, math.NaN()), engine.Invalid, "push", "finite")
	_ = expectError(t, r.SetInput(push+1, 0), engine.Invalid, "does not exist")
}

func TestInputsKeepTheEnergyBalance(t *testing.T) {
	b := engine.NewBuilder()
	speed, rest := b.AddInput("speed", "rad/s", 0), b.AddInput("rest", "rad", 0)
	b.Add(pin("axle", at(engine.Ground, 0, 0), at(b.AddBody(wheel("disc", 1, 2)), 0, 0)),
		constraints.Drive{Name: "motor", Joint: "axle", Velocity: func(s *engine.State) (float64, float64, float64) { return speed.Read(s), 0, 0 }})
	stretch := func(s *engine.State) float64 { return s.Position(0) - rest.Read(s) }
	b.AddForce(engine.ForceDef{Part: "spring", Apply: func(s *engine.State, loads *engine.Loads) { loads.Effort(0, -10*stretch(s)) },
		Potential: func(s *engine.State) float64 { return 5 * stretch(s) * stretch(s) }})
	r := start(t, b, 2, 0)
	if found, ok := r.model.Variable("rest"); !ok || found != rest {
		t.Fatalf("rest is found as variable %d, want %d", found, rest)
	}
	r.StepTo(1)
	r.set(speed, 3)
	r.set(rest, 1)
	r.expect(2, "energy.work", 2*3*3/2+5*2*2, 1e-7)
	r.expect(2, "energy.error", 0, 1e-7)
	r.expectEvent("motor", engine.Impact, 1, 0)
}
