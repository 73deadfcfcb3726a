package assembly_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/assembly"
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// The lengths of a crank-rocker.
const frame, crank, coupler, rocker = 4, 1, 3.5, 3

var wrist = fixture.At(fixture.Rocker, rocker, 0)

// wristAt returns where the coupler's circle meets the rocker's, by the law of cosines. The branch is ±1.
func wristAt(angle, branch float64) r3.Vec {
	span, heading := cmplx.Polar(cmplx.Rect(crank, angle) - frame)
	at := frame + cmplx.Rect(rocker, heading-branch*math.Acos((span*span+rocker*rocker-coupler*coupler)/(2*span*rocker)))
	return r3.Vec{X: real(at), Y: imag(at)}
}

func TestARoughHintPicksTheBranchOfAFourBar(t *testing.T) {
	fixture.Seeds(t, 10, func(t *testing.T, random *rand.Rand, planar bool) {
		angle, speed := 20*random.Float64()-10, random.NormFloat64()
		for _, branch := range []float64{1, -1} {
			m := fixture.FourBar(frame, crank, coupler, rocker)
			m.Spatial = !planar
			m.Start(fixture.Input, angle, speed)
			m.Hint(wrist, r3.Add(wristAt(angle, branch), fixture.RandomVec(random)))
			s := m.Assembled(t)
			const nudge = 1e-5
			velocity := r3.Scale(speed/(2*nudge), r3.Sub(wristAt(angle+nudge, branch), wristAt(angle-nudge, branch)))
			fixture.NearVec(t, "wrist", s.Motion.Point(wrist).Value, wristAt(angle, branch), 1e-9)
			fixture.NearVec(t, "wrist's velocity", s.Motion.Point(wrist).Rate, velocity, 1e-8)
			fixture.Near(t, "crank's angle, with its whole turns", s.Angle(fixture.Crank), angle, 1e-14)
			fixture.Near(t, "coupler's angle, within half a turn", s.Angle(fixture.Coupler), 0, math.Pi)
		}
	})
}

func TestWithoutHintsTheBranchNearestToJointPositionZeroWins(t *testing.T) {
	for angle := -3.0; angle < 3; angle += 0.7 {
		distance := func(branch float64) float64 {
			at := wristAt(angle, branch)
			output, heading := math.Atan2(at.Y, at.X-frame), math.Atan2(at.Y-crank*math.Sin(angle), at.X-crank*math.Cos(angle))
			return r3.Norm(r3.Vec{X: output, Y: math.Remainder(heading-angle, 2*math.Pi), Z: math.Remainder(output-heading, 2*math.Pi)})
		}
		m := fixture.FourBar(frame, crank, coupler, rocker)
		m.Start(fixture.Input, angle, 0)
		fixture.NearVec(t, "wrist", m.Assembled(t).Motion.Point(wrist).Value, wristAt(angle, math.Copysign(1, distance(-1)-distance(1))), 1e-9)
	}
}

func TestARandomLoopThatCanCloseDoes(t *testing.T) {
	fixture.Seeds(t, 12, func(t *testing.T, random *rand.Rand, planar bool) {
		m := fixture.RandomTree(random, planar)
		open := *m
		pose, first := open.RandomState(random).Motion, fixture.RandomAnchor(random, 5)
		second := tree.Anchor{Body: random.IntN(5)}
		second.Point = pose.Pose(second.Body).Local(pose.Point(first).Value)
		if planar {
			m.Pin("closure", first, second)
		} else {
			m.Join(tree.Joint{Name: "closure", First: first, Second: second, Ball: true})
		}
		s := m.Assembled(t)
		fixture.NearVec(t, "closure", s.Motion.Point(first).Value, s.Motion.Point(second).Value, 1e-6)
	})
}

func TestStartsOfBallsAndFloatingBodiesHold(t *testing.T) {
	fixture.Seeds(t, 4, func(t *testing.T, random *rand.Rand, reversed bool) {
		vec := func() r3.Vec { return fixture.RandomVec(random) }
		at, velocity, angle, omega, local := vec(), vec(), vec(), vec(), vec()
		m, turn := fixture.New(), assembly.TurnStart{Angle: &angle, Omega: &omega}
		free, bob := m.Body("free", fixture.Bar(1)), m.Body("bob", fixture.Bar(1))
		first, second := tree.Ground, bob
		if reversed {
			first, second = second, first
		}
		m.Join(tree.Joint{Name: "ball", First: fixture.At(first, 0, 0), Second: fixture.At(second, 0, 0), Ball: true})
		m.Starts.Balls[0], m.Starts.Bodies[free] = turn, assembly.BodyStart{At: &at, Velocity: &velocity, TurnStart: turn}
		motion, turned := m.Assembled(t).Motion, r3.Rotate(local, r3.Norm(angle), angle)

		point := motion.Point(tree.Anchor{Body: free, Point: local})
		fixture.NearVec(t, "floating point", point.Value, r3.Add(at, turned), 1e-12)
		fixture.NearVec(t, "its velocity", point.Rate, r3.Add(velocity, r3.Cross(omega, turned)), 1e-12)
		base := motion.Frame(first)
		fixture.NearVec(t, "ball's attitude", base.Rotation.Undo(motion.Direction(second, local).Value), turned, 1e-12)
		fixture.NearVec(t, "ball's spin", base.Rotation.Undo(r3.Sub(motion.Frame(second).Omega, base.Omega)), omega, 1e-12)
	})
}

func TestWhatIsLeftFreeStaysAsNearToRestAsTheRowsAllow(t *testing.T) {
	m := fixture.Blocks(1, 1, 1, 1)
	m.Linear("lever", constraint.Def{}, -5, 1, 2)
	m.Stop("pressing", 2, 0.3, 0)
	m.Stop("clear", 3, -0.3, 0)
	backlash := m.Linear("backlash", constraint.Def{Kind: constraint.OneSided, Integrated: true, Gap: 0.1}, 0, 1)
	m.Variable("memory", func(s *system.State) float64 { return fixture.Position(s, 1) }, nil)
	on := m.Selector(system.Selector{}, func(s *system.State) float64 { return s.Y[s.Model.VariablesAt] - 1 })
	s := m.Assembled(t)
	fixture.NearAll(t, "positions", s.Motion.Q, []float64{1, 2, 0.3, 0}, 1e-7)
	fixture.NearAll(t, "gap, variable and switch", []float64{s.Rows.At(backlash).Error, s.Y[s.Model.VariablesAt], s.Selected[on]}, []float64{0.1, 2, 1}, 1e-7)
	if s.Assembling {
		t.Error("the state is still assembling")
	}
}

func TestAFollowerStartsAtTheSpeedOfWhatPushesIt(t *testing.T) {
	m := fixture.Blocks(1, 1)
	m.Drive("motor", 0, fixture.Steady(0, 2))
	m.Linear("cam", constraint.Def{Kind: constraint.OneSided}, 0, -3, 1)
	fixture.NearAll(t, "velocities", m.Assembled(t).Motion.V, []float64{2, 6}, 1e-12)
}

func TestALoopThatCannotCloseShowsItsLeastGap(t *testing.T) {
	_, err := fixture.FourBar(3.25, 1, 1, 1).Assemble()
	fixture.Blames(t, err, "cannot close", fixture.FourBarJoints()...)
	if !err.Unassembled || !err.Posed || len(err.Gaps) != 1 {
		t.Fatalf("got %#v", err)
	}
	fixture.Near(t, "gap", spatial.Norm(r3.Sub(err.Gaps[0][0], err.Gaps[0][1])), 3.25-3, 1e-3)
}

func TestStartsThatCannotBeMetAreRefusedByName(t *testing.T) {
	for _, c := range []struct {
		phrase string
		parts  []string
		spoil  func(m *fixture.Mechanism)
	}{
		{"starts 500 mm past its stop", []string{"stop"}, func(m *fixture.Mechanism) { m.Stop("stop", 0, 0.5, 0) }},
		{"misses by 2 m", []string{"motor"}, func(m *fixture.Mechanism) { m.Drive("motor", 0, fixture.Steady(2, 1)) }},
		{"start velocity of slide0 contradicts motor", []string{"slide0", "motor"}, func(m *fixture.Mechanism) { m.Drive("motor", 0, fixture.Steady(0, 2)) }},
		{"moves no mass", []string{"slide1", "block1"}, func(m *fixture.Mechanism) { m.Bodies[2].Mass = bodies.Mass{} }},
	} {
		m := fixture.Blocks(1, 1)
		m.Start(0, 0, 1)
		c.spoil(m)
		_, err := m.Assemble()
		if fixture.Blames(t, err, c.phrase, c.parts...); !err.Unassembled {
			t.Errorf("%q is not an error of assembly", err)
		}
	}
}

func TestDragIgnoresTheDriveAndKeepsTheBranch(t *testing.T) {
	for _, branch := range []float64{1, -1} {
		m := fixture.FourBar(frame, crank, coupler, rocker)
		m.Drive("motor", fixture.Input, fixture.Steady(0, 0))
		m.Hint(wrist, wristAt(0, branch))
		s := m.Assembled(t)
		for angle := 1.5; angle < 7; angle += 1.5 {
			// The target is out of reach, so the crank can only point at it.
			assembly.Drag(s, assembly.Hint{Anchor: fixture.At(fixture.Crank, crank, 0), Target: r3.Vec{X: 1.2 * math.Cos(angle), Y: 1.2 * math.Sin(angle)}})
			fixture.Near(t, "crank's angle", fixture.Position(s, fixture.Input), angle, 1e-5)
			fixture.NearVec(t, "wrist", s.Motion.Point(wrist).Value, wristAt(angle, branch), 1e-5)
		}
	}
}

func TestDragEndsAtAStopAndLeavesItAgain(t *testing.T) {
	for _, def := range []constraint.Def{{Kind: constraint.OneSided}, {Kind: constraint.OneSided, Integrated: true, Gap: 0.25}} {
		m := fixture.Blocks(1)
		m.Linear("stop", def, 0.25, 1)
		s := m.Assembled(t)
		for _, target := range []float64{-1, 0.5} {
			assembly.Drag(s, assembly.Hint{Anchor: fixture.At(1, 0, 0), Target: r3.Vec{X: target}})
			fixture.Near(t, "position", fixture.Position(s, 0), max(target, -0.25), 1e-7)
		}
	}
}
