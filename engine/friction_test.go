package engine_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

func ramp(rate float64) engine.Func { return func(s *engine.State) float64 { return rate * s.Time() } }

// With Coulomb friction each half swing loses 2 F / k of its amplitude, and the block stops for good at the
// first turning point within F / k of the middle.
func TestCoulombOscillatorStopsForGood(t *testing.T) {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{Start: engine.Start{Position: new(1.0)}, Stiffness: 100, Friction: &constraints.Friction{Effort: 7}})
	r := start(t, b, 1000, 1e-10)
	r.expect(3, "slide.position", -(1 - 7*0.14), 1e-9)
	r.expectEvent("slide", engine.Stick, 7*math.Pi/10, 1e-8)
	steps := r.Stats().Steps
	r.expect(1000, "slide.position", read(t, r.At(3), "slide.position"), 0)
	r.expect(1000, "energy.error", 0, 1e-7)
	if more := r.Stats().Steps - steps; more > 30 {
		t.Errorf("standing still took %d steps", more)
	}
}

func TestBreakAwayDropsToSlidingFriction(t *testing.T) {
	b := falling()
	slider(b, "slide", 2, constraints.Travel{Friction: &constraints.Friction{Mu: 0.5, Static: 1.4}})
	b.Add(forces.JointLoad{Name: "pull", Joint: "slide", Effort: ramp(10)})
	r := start(t, b, 2, 0)
	r.expect(1, "slide.friction", -10, 1e-9)
	r.expect(2, "slide.acceleration", (20-gravity)/2, 1e-9)
	r.expectEvent("slide", engine.Slip, 1.4*gravity/10, 1e-9)
}

// Two brakes on one shaft hold together until the sum of their capacities is reached, however they share.
func TestRedundantBrakesHoldUpToTheirSum(t *testing.T) {
	b := engine.NewBuilder()
	shaft := at(b.AddBody(wheel("shaft", 1, 1)), 0, 0)
	b.Add(pin("axle", engine.Anchor{}, shaft),
		constraints.Clutch{Name: "weak", Second: shaft, Capacity: engine.Constant(1)},
		constraints.Clutch{Name: "strong", Second: shaft, Capacity: engine.Constant(5)},
		forces.JointLoad{Name: "twist", Joint: "axle", Effort: func(s *engine.State) float64 {
			return 2 * s.Time() * math.Sin(math.Pi*s.Time()/2)
		}})
	r := start(t, b, 3.5, 0)
	r.expect(0.5, "weak.torque", -math.Sqrt(0.125), 1e-9)
	r.expect(1.2, "weak.torque", -1, 1e-9)
	r.expect(1.2, "weak.locked", 1, 0)
	r.expect(2, "weak.torque", 0, 1e-9)
	r.expect(2.9, "axle.position", 0, 1e-14)
	r.to(3.5)
	r.expectEvent("strong", engine.Slip, 3, 1e-8)
}

func TestJointsThatAStuckOneHoldsStandExactly(t *testing.T) {
	linkage := crankRocker()
	linkage.start.Velocity = new(2.0)
	b := linkage.build()
	b.Add(constraints.Clutch{Name: "brake", Second: at(1, 0, 0), Capacity: engine.Constant(100)})
	r := start(t, b, 100, 0)
	rest := read(t, r.to(1), "wrist.position")
	r.expect(77.7, "wrist.velocity", 0, 0)
	r.expect(100, "wrist.position", rest, 0)
}

// A disc spun in a V stops with its two frictions at their bounds, wedged against each other.
func TestDiscStopsInAGroove(t *testing.T) {
	const radius, inertia, mu, spin = 0.1, 0.005, 0.3, 50
	b := falling()
	def := wheel("disc", 1, inertia)
	def.Start = engine.BodyStart{At: &r3.Vec{Y: radius * math.Sqrt2}, Omega: &r3.Vec{Z: spin}}
	place := func(shape bodies.Shape) bodies.Placed { return bodies.Placed{Shape: shape, Frame: bodies.At(r3.Vec{})} }
	b.Add(constraints.Contact{Name: "groove", Mu: mu,
		First:  constraints.Surface{Shape: place(bodies.Profile{Points: []r2.Vec{{X: -1, Y: 1}, {}, {X: 1, Y: 1}}})},
		Second: constraints.Surface{Body: b.AddBody(def), Shape: place(bodies.Disc{Radius: radius, Thickness: radius})}})
	r := start(t, b, 1, 1e-10)
	r.expect(1, "groove.locked", 1, 0)
	r.expectEvent("groove", engine.Stick, inertia*spin*(1+mu*mu)/(mu*gravity*radius*math.Sqrt2), 1e-9)
	if r.Doubts("groove")&engine.Indeterminate == 0 {
		t.Error("how hard the disc is wedged is indeterminate, and is not marked so")
	}
}

func TestBouncingOnAStopEndsInRest(t *testing.T) {
	const restitution = 0.9
	b := falling()
	ball := b.AddBody(wheel("ball", 2, 0.01))
	b.Add(constraints.Prismatic{Name: "drop", Second: at(ball, 0, 0), Axis: r3.Vec{Y: 1}, Travel: constraints.Travel{
		Start: engine.Start{Position: new(1.0)}, Limits: &constraints.Limits{High: math.Inf(1), Restitution: restitution}}})
	r := start(t, b, 20, 1e-10)
	fall := math.Sqrt(2 / gravity)
	r.expect(fall*(1+restitution), "drop.position", restitution*restitution, 1e-9)
	r.expect(20, "drop.stop", 2*gravity, 1e-9)
	r.expect(20, "drop.heat", 2*gravity, 1e-7)
	r.expectEvent("drop", engine.Impact, fall, 1e-10)
	r.expectEvent("drop", engine.Touch, fall*(1+restitution)/(1-restitution), 1e-3)
}

func TestStopLetsGoWhenItWouldPull(t *testing.T) {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{Stiffness: 10, Rest: -1, Limits: &constraints.Limits{High: 5}})
	b.Add(forces.JointLoad{Name: "pull", Joint: "slide", Effort: ramp(4)})
	r := start(t, b, 3, 1e-10)
	r.expect(1, "slide.stop", 6, 1e-9)
	omega := math.Sqrt(10)
	r.expect(3, "slide.position", 0.4*(0.5-math.Sin(0.5*omega)/omega), 1e-9)
	r.expectEvent("slide", engine.LiftOff, 2.5, 1e-9)
}

func TestDriveIntoAStopLocksUp(t *testing.T) {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{Limits: &constraints.Limits{Low: -1, High: 1}})
	b.Add(constraints.Drive{Name: "ram", Joint: "slide", Velocity: constraints.Steady(2)})
	near(t, "the time", start(t, b, 1, 0).failure("lock", "ram", "slide").Time, 0.5, 1e-9)
}

func TestDriveOvercomesFrictionFromRest(t *testing.T) {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{Friction: &constraints.Friction{Effort: 3}})
	b.Add(constraints.Drive{Name: "ram", Joint: "slide", Position: func(s *engine.State) (float64, float64, float64) {
		sin, cos := math.Sincos(s.Time())
		return sin - s.Time()*cos, s.Time() * sin, sin + s.Time()*cos
	}})
	r := start(t, b, 2*math.Pi, 1e-10)
	r.expect(2*math.Pi, "slide.heat", 3*4*math.Pi, 1e-7)
	r.expect(2*math.Pi, "energy.error", 0, 1e-7)
}

func TestJumpOfADriveIsAnImpact(t *testing.T) {
	b := engine.NewBuilder()
	slider(b, "slide", 3, constraints.Travel{})
	late := b.AddSwitch("ram", func(s *engine.State) float64 { return s.Time() - 1 }, false)
	b.Add(constraints.Drive{Name: "ram", Joint: "slide", Velocity: func(s *engine.State) (float64, float64, float64) {
		if s.On(late) {
			return 2, 0, 0
		}
		return 0, 0, 0
	}})
	r := start(t, b, 2, 0)
	for len(r.times("ram", engine.Impact)) == 0 && r.step() {
		continue
	}
	if r.Doubts("slide")&engine.Struck == 0 {
		t.Error("the joint's load is not marked as an impulse")
	}
	r.expect(2, "slide.position", 2, 1e-10)
	r.expect(2, "energy.work", 6, 1e-10)
}

// An unbalanced rotor's bearing load is m e ω², so its friction gives ω′ = −k ω², if the tangential load,
// which the friction itself causes, is taken into the resultant.
func TestBearingFrictionFeelsTheLoadThatItCauses(t *testing.T) {
	const mu, radius, offset, inertia = 0.4, 0.3, 0.5, 0.01
	b := engine.NewBuilder()
	rotor := wheel("rotor", 1, inertia)
	rotor.Mass.Centre = xy(offset, 0)
	axle := started(pin("axle", engine.Anchor{}, at(b.AddBody(rotor), 0, 0)), 0, 10)
	axle.Friction = &constraints.Friction{Mu: mu, Radius: radius}
	b.Add(axle)
	lever := mu * radius * offset / (inertia + offset*offset)
	k := lever / math.Sqrt(1-lever*lever)
	start(t, b, 1, 1e-10).expect(1, "axle.velocity", 10/(1+10*k), 1e-8)
}

// selfLocking is a rotor whose bearing rubs so hard that its own friction loads it without bound.
func selfLocking() *engine.Builder {
	b := engine.NewBuilder()
	rotor := wheel("rotor", 1, 0.01)
	rotor.Mass.Centre = xy(0.5, 0)
	axle := started(pin("axle", engine.Anchor{}, at(b.AddBody(rotor), 0, 0)), 0, 10)
	axle.Friction = &constraints.Friction{Mu: 2, Radius: 0.5}
	b.Add(axle)
	return b
}

func TestSlipWithNoFiniteForceEndsInAnImpulse(t *testing.T) {
	r := start(t, selfLocking(), 1, 0)
	r.expect(1, "axle.position", 0, 0)
	r.expect(1, "axle.heat", 0.26*10*10/2, 1e-9)
	r.expectEvent("axle", engine.Impact, 0, 0)
	if warnings := r.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "Painlevé") {
		t.Errorf("the warnings are %q, want one of Painlevé's paradox", warnings)
	}
}

// A slider in a guide with mu = 1 is pushed by a link at 60 degrees to it, which no force can move.
func TestDriveThatFrictionWedgesStops(t *testing.T) {
	b := engine.NewBuilder()
	ram, slider := b.AddBody(wheel("ram", 1, 1)), b.AddBody(wheel("slider", 1, 1))
	idle := pin("idle", at(engine.Ground, 5, 0), at(b.AddBody(wheel("idler", 1, 1)), 0, 0))
	idle.Friction = &constraints.Friction{Effort: 1}
	b.Add(idle, constraints.Prismatic{Name: "feed", First: at(engine.Ground, 0, math.Sqrt(3)), Second: at(ram, 0, 0)},
		constraints.Prismatic{Name: "guide", First: at(engine.Ground, 1, 0), Second: at(slider, 0, 0), Travel: constraints.Travel{Friction: &constraints.Friction{Mu: 1}}},
		constraints.Rod{Name: "link", First: at(ram, 0, 0), Second: at(slider, 0, 0), Length: 2},
		constraints.Drive{Name: "motor", Joint: "feed", Velocity: constraints.Steady(1)},
		forces.JointLoad{Name: "load", Joint: "guide", Effort: engine.Constant(-10)})
	if err := expectError(t, startError(t, b), engine.Stopped, "guide", "jams", "motor"); slices.Contains(err.Parts, "idle") {
		t.Errorf("%q blames friction that takes no part", err)
	}
}
