package engine_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

// These angles come from one-coordinate models in extended precision: see bench/peers/reference.cpp.
const (
	crankRockerAngle = 72.71340590744303
	twoWindowsAngle  = -30.17980086019120
)

func TestErrorFollowsTolerance(t *testing.T) {
	for _, tolerance := range []float64{1e-4, 1e-6, 1e-8, 1e-10, 1e-12} {
		r := start(t, crankRocker().build(), 10, tolerance)
		r.expect(10, "main.position", crankRockerAngle, 1000*tolerance)
		if len(r.Warnings()) > 0 {
			t.Errorf("a planar loop warns: %v", r.Warnings())
		}
	}
}

func TestMasslessLinksMatchVeryLightOnes(t *testing.T) {
	for _, densities := range [][3]float64{{1, 0, 1}, {1, 0, 0}, {0, 1, 0}} {
		linkage := crankRocker()
		linkage.density = densities
		massless := start(t, linkage.build(), 1, 1e-10)
		for k, density := range densities {
			linkage.density[k] = max(density, 1e-7)
		}
		light := start(t, linkage.build(), 1, 1e-10)
		for _, channel := range []string{"main.position", "wrist.fx", "main.fy"} {
			massless.expect(1, channel, read(t, light.to(1), channel), 1e-3)
		}
		massless.expect(1, "energy.error", 0, 1e-6)
	}
}

func TestWhollyMasslessLinkageCanBeDriven(t *testing.T) {
	linkage := crankRocker()
	linkage.density = [3]float64{}
	b := linkage.driven(3)
	b.Add(forces.JointLoad{Name: "brake", Joint: "pivot", Effort: engine.Constant(7)})
	r := start(t, b, 1, 0)
	r.expect(0.6, "motor.power", -read(t, r.to(0.6), "brake.power"), 1e-6)
}

func TestMasslessMotionIsRefused(t *testing.T) {
	linkage := crankRocker()
	linkage.density = [3]float64{}
	_ = expectError(t, startError(t, linkage.build()), engine.Unassembled, "no mass")
}

// A free body keeps its angular momentum while it tumbles about its middle axis, through every attitude.
func TestTumblingBodyKeepsItsMomentum(t *testing.T) {
	b := engine.NewBuilder()
	inertia := bodies.Diagonal(1, 2, 2.5)
	body := b.AddBody(engine.BodyDef{Name: "box", Mass: bodies.Mass{Mass: 3, Centre: r3.Vec{X: 0.2, Z: 0.1}, Inertia: inertia},
		Start: engine.BodyStart{At: &r3.Vec{X: 1}, Angle: &r3.Vec{X: 0.3}, Omega: &r3.Vec{X: 0.01, Y: 9.5, Z: 3}, Velocity: &r3.Vec{Z: 1}}})
	r := start(t, b, 10, 1e-10)
	momentum := func(s *engine.State) r3.Vec {
		pose := s.Pose(body)
		return pose.Direction(inertia.Apply(pose.Rotation.Undo(s.Omega(body))))
	}
	near(t, "the origin's speed", r3.Norm(r3.Sub(r.At(0).Point(engine.Anchor{Body: body}).Rate, r3.Vec{Z: 1})), 0, 1e-14)
	before := momentum(r.At(0))
	near(t, "the change of momentum", r3.Norm(r3.Sub(momentum(r.to(10)), before)), 0, 1e-6)
}

func TestConicalPendulumOnABallJoint(t *testing.T) {
	const length, lean = 2.0, 0.7
	b := engine.NewBuilder()
	b.SetGravity(r3.Vec{Z: -gravity})
	radius, drop := length*math.Sin(lean), length*math.Cos(lean)
	speed := math.Sqrt(gravity / drop)
	bob := b.AddBody(engine.BodyDef{Name: "bob", Mass: bodies.Mass{Mass: 3},
		Start: engine.BodyStart{At: &r3.Vec{X: radius, Z: -drop}, Velocity: &r3.Vec{Y: speed * radius}}})
	b.Add(constraints.Rod{Name: "string", Second: engine.Anchor{Body: bob}, Length: length})
	r := start(t, b, 5, 1e-10)
	r.expect(5, "bob.y", radius*math.Sin(5*speed), 1e-7)
	r.expect(5, "string.tension", 3*gravity/math.Cos(lean), 1e-6)
}

func slider(b *engine.Builder, name string, mass float64, travel constraints.Travel) engine.Body {
	body := b.AddBody(wheel(name+"_block", mass, 0.01))
	b.Add(constraints.Prismatic{Name: name, Second: at(body, 0, 0), Travel: travel})
	return body
}

// An overdamped oscillator has one fast mode and one slow one.
func TestStiffModelChangesToTheImplicitMethod(t *testing.T) {
	const stiffness, damping = 1e7, 1e7
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{Start: engine.Start{Position: new(1.0)}, Stiffness: stiffness, Damping: damping})
	r := start(t, b, 3, 1e-9)
	fast := (damping + math.Sqrt(damping*damping-4*stiffness)) / 2
	slow := stiffness / fast
	for _, time := range []float64{0.37, 1.9, 3} {
		r.expect(time, "slide.position", math.Exp(-slow*time)*fast/(fast-slow), 1e-8)
	}
	r.expect(3, "energy.error", 0, 1e-7*stiffness)
	if stats := r.Stats(); stats.ImplicitSteps == 0 || stats.Steps > 2000 {
		t.Errorf("got %+v; the explicit method alone would take millions of steps", stats)
	}
}

func TestMotionThatDiesAwayCostsNothingMore(t *testing.T) {
	for _, tolerance := range []float64{1e-8, 1e-12} {
		b := falling()
		hinge := pin("hinge", engine.Anchor{}, at(b.AddBody(rod("arm", 1, 1)), 0, 0))
		hinge.Damping = 0.5
		b.Add(hinge)
		r := start(t, b, 1e6, tolerance)
		r.expect(1e6, "hinge.position", -math.Pi/2, 1e-9)
		if steps := r.Stats().Steps; steps > 2000 {
			t.Errorf("hanging still took %d steps at a tolerance of %g", steps, tolerance)
		}
	}
}

// The pulses last a twentieth of their period, and at first a step spans many periods.
func TestSwitchesAreSteppedToExactly(t *testing.T) {
	for cycles := 1.0; cycles < 400; cycles += 3 {
		b := engine.NewBuilder()
		slider(b, "slide", 1, constraints.Travel{})
		pulse := b.AddSwitch("push", func(s *engine.State) float64 { return math.Sin(2*math.Pi*cycles*s.Time()) - 0.99 }, true)
		b.Add(forces.JointLoad{Name: "push", Joint: "slide", Effort: func(s *engine.State) float64 {
			if s.On(pulse) {
				return 1
			}
			return 0
		}})
		start(t, b, 1, 0).expect(1, "slide.velocity", math.Acos(0.99)/math.Pi, 1e-9)
	}
}

func TestShortSmoothPulseIsNotSteppedOver(t *testing.T) {
	for _, width := range []float64{0.01, 0.003} {
		b := engine.NewBuilder()
		slider(b, "slide", 2, constraints.Travel{})
		b.Add(forces.JointLoad{Name: "bump", Joint: "slide", Effort: func(s *engine.State) float64 {
			return 3 + 1000*math.Exp(-math.Pow((s.Time()-7.3)/width, 2))
		}})
		start(t, b, 10, 0).expect(10, "slide.velocity", 15+500*width*math.Sqrt(math.Pi), 1e-6)
	}
}

// A top precesses steadily where its weight's moment matches the change in its angular momentum.
func TestTopPrecessesSteadily(t *testing.T) {
	const height, polar, transverse, lean, precession = 0.1, 0.004, 0.003, 0.6, 2.0
	spin := (gravity*height + (transverse+height*height)*precession*precession*math.Cos(lean)) / (polar * precession)
	axis := r3.Vec{X: math.Sin(lean), Z: math.Cos(lean)}
	omega := r3.Add(r3.Vec{Z: precession}, r3.Scale(spin-precession*math.Cos(lean), axis))
	for _, swapped := range []bool{false, true} {
		b := engine.NewBuilder()
		b.SetGravity(r3.Vec{Z: -gravity})
		top := b.AddBody(engine.BodyDef{Name: "top", Mass: bodies.Mass{Mass: 1, Centre: r3.Vec{Z: height}, Inertia: bodies.Diagonal(transverse, transverse, polar)}})
		tip := constraints.Spherical{Name: "tip", Second: engine.Anchor{Body: top}, Start: engine.BallStart{Angle: &r3.Vec{Y: lean}, Omega: &omega}}
		if attitude := bodies.Turn(r3.Vec{Y: 1}, lean); swapped {
			tip.First, tip.Second = tip.Second, tip.First
			tip.Start = engine.BallStart{Angle: &r3.Vec{Y: -lean}, Omega: new(r3.Scale(-1, attitude.Undo(omega)))}
		}
		b.Add(tip)
		start(t, b, 1, 1e-10).expect(1, "top.y", height*math.Sin(lean)*math.Sin(precession), 1e-8)
	}
}

func TestEndlessSwitchingStops(t *testing.T) {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{Start: engine.Start{Velocity: new(1.0)}})
	speed, _ := b.Channel("slide.velocity")
	forward := b.AddSwitch("drag", speed.Read, true)
	b.Add(forces.JointLoad{Name: "drag", Joint: "slide", Effort: func(s *engine.State) float64 {
		if s.On(forward) {
			return -2
		}
		return 2
	}})
	near(t, "the time", start(t, b, 5, 0).failure("drag", "friction").Time, 0.5, 1e-6)
}

func TestLoadThatIsNoNumberIsNamed(t *testing.T) {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{})
	b.Add(forces.JointLoad{Name: "root", Joint: "slide", Effort: func(s *engine.State) float64 { return math.Sqrt(1 - s.Time()) }})
	near(t, "the time", start(t, b, 2, 0).failure("root", "finite").Time, 1, 1e-6)
}

func TestRewindRepeatsTheRun(t *testing.T) {
	r := start(t, crankRocker().build(), 3, 0)
	r.to(1)
	saved := r.Checkpoint()
	want := read(t, r.to(3), "main.position")
	r.Rewind(saved)
	r.expect(3, "main.position", want, 1e-9)
}

func TestReadingAStepChangesNothing(t *testing.T) {
	watched, alone := start(t, crankRocker().build(), 2, 0), start(t, crankRocker().build(), 2, 0)
	for time := 0.0; time < 2; time += 0.01 {
		read(t, watched.to(time), "wrist.fx")
	}
	watched.expect(2, "main.position", read(t, alone.to(2), "main.position"), 0)
}

func TestStepsDoNotAllocate(t *testing.T) {
	for name, b := range map[string]*engine.Builder{"windows": windows(2), "driven": crankRocker().driven(3), "bricard": bricard(), "chain": chain(10)} {
		r := start(t, b, 1000, 0)
		r.to(3)
		if allocations := testing.AllocsPerRun(200, func() { r.Step() }); allocations > 0 {
			t.Errorf("%s: %g allocations a step", name, allocations)
		}
	}
}
