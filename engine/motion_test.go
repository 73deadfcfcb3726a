package engine_test

import (
	"fmt"
	"math"
	"strings"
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

func TestFlatPosesArePassedOnTheSameBranch(t *testing.T) {
	for tolerance := 1e-3; tolerance > 1e-13; tolerance /= 3 {
		t.Run(fmt.Sprint(tolerance), func(t *testing.T) {
			r := start(t, windows(2), 10, tolerance)
			r.expect(10, "foot0.position", twoWindowsAngle, max(1000*tolerance, 1e-7))
			if passes := len(r.times("right1", engine.Singular)) + len(r.times("right2", engine.Singular)); passes != 10 {
				t.Errorf("%d singular poses were reported, want 10: %v", passes, r.events)
			}
		})
	}
}

// A four-bar with crank + frame = coupler + rocker stretches out once a turn. On the smooth branch its elbow
// changes side there, so the pose after one turn is the mirror of that a turn's rest would give.
func TestChangePointOnACurvedBranch(t *testing.T) {
	for tolerance := 1e-3; tolerance > 1e-13; tolerance /= 3 {
		for _, speed := range []float64{2 * math.Pi, 7.1} {
			t.Run(fmt.Sprint(tolerance, speed), func(t *testing.T) {
				linkage := fourBar{1, 3, 2, 4, [3]float64{1, 1, 1}, engine.Start{Position: new(0.0)}, xy(3, 2)}
				turn := 2 * math.Pi / speed
				r := start(t, linkage.driven(speed), 4*turn, tolerance)
				height := read(t, r.At(0), "rocker.tip.y")
				for k := range 4 {
					height = -height
					r.expect(float64(k+1)*turn, "rocker.tip.y", height, max(100*tolerance, 1e-9))
				}
				if !strings.Contains(strings.Join(r.Warnings(), ""), "change point") {
					t.Errorf("no change point among the warnings %q", r.Warnings())
				}
			})
		}
	}
}

// Runs last whole turns and loads change at round times, so an end or an event often falls right on the pose.
func TestEventOrEndAtAChangePoint(t *testing.T) {
	for tolerance := 1e-3; tolerance > 1e-13; tolerance /= 5 {
		for _, offset := range []float64{0, 1e-7, -1e-5, 1e-4, -1e-3} {
			t.Run(fmt.Sprint(tolerance, offset), func(t *testing.T) {
				b := fourBar{1, 3, 2, 4, [3]float64{1, 1, 1}, engine.Start{Position: new(0.0)}, xy(3, 2)}.driven(2 * math.Pi)
				b.AddSwitch("clock", func(s *engine.State) float64 { return s.Time() - 0.5 - offset }, true)
				r := start(t, b, 2.5+offset, tolerance)
				height := read(t, r.At(0), "rocker.tip.y")
				r.expect(1, "rocker.tip.y", -height, max(100*tolerance, 1e-9))
				r.expect(2.5+offset, "rocker.tip.y", 0, max(100*tolerance, 1e-8)+10*math.Abs(offset))
				if strings.Contains(strings.Join(r.Warnings(), ""), "indeterminate") {
					t.Errorf("the warnings are %q", r.Warnings())
				}
			})
		}
	}
}

func TestFreeMotionThroughAChangePointKeepsItsEnergy(t *testing.T) {
	for tolerance := 1e-5; tolerance > 1e-13; tolerance /= 3 {
		t.Run(fmt.Sprint(tolerance), func(t *testing.T) {
			linkage := fourBar{1, 3, 2, 4, [3]float64{1, 1, 1}, engine.Start{Position: new(0.3), Velocity: new(14.0)}, xy(3, 2)}
			r := start(t, linkage.build(), 5, tolerance)
			r.expect(5, "energy.error", 0, max(300*tolerance, 1e-7)*read(t, r.At(0), "energy.kinetic"))
		})
	}
}

func TestNearChangePointKeepsItsBranch(t *testing.T) {
	linkage := fourBar{1, 3, 2.0001, 4, [3]float64{1, 1, 1}, engine.Start{Position: new(0.0)}, xy(3, 2)}
	r := start(t, linkage.driven(2*math.Pi), 1, 0)
	r.expect(1, "rocker.tip.y", read(t, r.At(0), "rocker.tip.y"), 1e-7)
	if len(r.Warnings()) > 0 {
		t.Errorf("unexpected warnings %q", r.Warnings())
	}
}

func TestLockUpNamesTheDriveAndTheTime(t *testing.T) {
	for _, tolerance := range []float64{1e-3, 1e-8, 1e-12} {
		linkage := fourBar{1, 4, 0.9, 4, [3]float64{1, 1, 1}, engine.Start{Position: new(math.Pi / 2)}, xy(4, 0.9)}
		r := start(t, linkage.driven(2*math.Pi), 1, tolerance)
		stretched := math.Acos((1 + 16 - 4.9*4.9) / 8)
		near(t, "the time of the lock-up", r.failure("lock", "motor").Time, (stretched-math.Pi/2)/(2*math.Pi), 1e-6)
		_, end := r.Span()
		near(t, "the last state's angle", read(t, r.At(end), "main.position"), stretched, 1e-5)
	}
}

func TestContradictoryDrivesStop(t *testing.T) {
	b := crankRocker().driven(1)
	b.Add(constraints.Drive{Name: "other", Joint: "main", Velocity: func(s *engine.State) (float64, float64, float64) {
		return 1 + s.Time(), 1, 0
	}})
	near(t, "the time", start(t, b, 1, 0).failure("motor", "other").Time, 0, 1e-3)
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

func TestThreeParallelCranksShareByLeastNorm(t *testing.T) {
	b := falling()
	bar := b.AddBody(rod("bar", 2, 6))
	for i := range 3 {
		crank := b.AddBody(rod(fmt.Sprint("crank", i), 1, 0, xy(float64(i), -1)))
		b.Add(pin(fmt.Sprint("foot", i), at(engine.Ground, float64(i), 0), at(crank, 0, 0)), pin(fmt.Sprint("head", i), at(crank, 1, 0), at(bar, float64(i), 0)))
	}
	r := start(t, b, 1, 0)
	for i := range 3 {
		r.expect(1, fmt.Sprint("foot", i, ".fy"), 2*gravity, 1e-8)
	}
	if warnings := r.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "foot1") || r.Doubts("head2")&engine.Indeterminate == 0 {
		t.Errorf("the warnings %q do not name the indeterminate joints", warnings)
	}
	if stats := r.Stats(); stats.Freedoms != 1 || stats.Redundant != 1 {
		t.Errorf("got %+v, want 1 freedom and 1 redundant constraint", stats)
	}
}

// bricard is the six-bar of the IFToMM benchmark set, on the edges of a cube: it moves only because one of
// its constraints is redundant, and which one may be left out changes as it goes.
func bricard() *engine.Builder {
	corners := []r3.Vec{{Y: 1}, {X: 1, Y: 1}, {X: 1}, {X: 1, Z: -1}, {Z: -1}, {Y: 1, Z: -1}}
	axes := []r3.Vec{{Y: 1}, {Z: 1}, {X: 1}, {Y: 1}, {Z: 1}, {X: 1}}
	b, before := falling(), engine.Ground
	for k, corner := range corners {
		next := engine.Ground
		if k < 5 {
			along := r3.Sub(corners[k+1], corner)
			next = b.AddBody(engine.BodyDef{Name: fmt.Sprint("bar", k), Mass: bodies.Mass{Mass: 1, Centre: r3.Add(corner, r3.Scale(0.5, along)),
				Inertia: bodies.Diagonal((1-along.X*along.X)/12, (1-along.Y*along.Y)/12, (1-along.Z*along.Z)/12)}})
		}
		b.Add(constraints.Revolute{Name: fmt.Sprint("pin", k), First: engine.Anchor{Body: before, Point: corner}, Second: engine.Anchor{Body: next, Point: corner}, Axis: axes[k]})
		before = next
	}
	return b
}

func TestBricardLinkageKeepsItsEnergy(t *testing.T) {
	for _, tolerance := range []float64{1e-4, 1e-7, 1e-10} {
		r := start(t, bricard(), 10, tolerance)
		if stats := r.Stats(); stats.Freedoms != 1 || stats.Redundant != 1 {
			t.Fatalf("got %+v, want 1 freedom and 1 redundant constraint", stats)
		}
		if read(t, r.to(0.5), "energy.kinetic") < 1 {
			t.Error("the linkage does not move")
		}
		r.expect(10, "energy.error", 0, 1000*tolerance)
	}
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

func TestSwitchesAreSteppedToExactly(t *testing.T) {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{})
	pulse := b.AddSwitch("push", func(s *engine.State) float64 { return math.Sin(200*math.Pi*s.Time()) - 0.99 }, true)
	b.Add(forces.JointLoad{Name: "push", Joint: "slide", Effort: func(s *engine.State) float64 {
		if s.On(pulse) {
			return 1
		}
		return 0
	}})
	start(t, b, 5, 0).expect(5, "slide.velocity", 5*math.Acos(0.99)/math.Pi, 1e-9)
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

func TestStartInASingularPoseNeedsABranch(t *testing.T) {
	parallelogram := fourBar{1, 3, 1, 3, [3]float64{1, 1, 1}, engine.Start{Position: new(0.0)}, xy(4, 0)}
	near(t, "the time", start(t, parallelogram.driven(2), 1, 0).failure("singular", "start velocity").Time, 0, 0.01)

	b := falling()
	crank, bar, rocker := b.AddBody(rod("crank", 1, 1)), b.AddBody(rod("bar", 3, 1)), b.AddBody(rod("rocker", 1, 1))
	b.Add(started(pin("main", engine.Anchor{}, at(crank, 0, 0)), 0, 6), started(pin("pivot", at(engine.Ground, 3, 0), at(rocker, 0, 0)), 0, 6),
		pin("left", at(crank, 1, 0), at(bar, 0, 0)), pin("right", at(bar, 3, 0), at(rocker, 1, 0)))
	r := start(t, b, 1, 0)
	r.expect(1, "bar.angle", 0, 1e-8)
	r.expect(1, "energy.error", 0, 1e-5*read(t, r.At(1), "energy.kinetic")) // the limit that docs/limits.md states
	if warnings := strings.Join(r.Warnings(), "\n"); !strings.Contains(warnings, "starts in a singular pose") || strings.Contains(warnings, "indeterminate") {
		t.Errorf("the warnings are %q", warnings)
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
