package diagnosis_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/diagnosis"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

func TestALockUpNamesTheRowsThatOpposeAndFitsItsRemedyToThem(t *testing.T) {
	for phrase, drives := range map[string][2]bool{
		"contradict each other; check their dimensions": {false, false},
		"the drive first jams against second":           {true, false},
		"the drive second jams against first":           {false, true},
		"ask for motions that contradict each other":    {true, true},
	} {
		m := fixture.Blocks(1, 1)
		m.Linear("first", constraint.Def{Drives: drives[0]}, 0, 1)
		m.Drive("bystander", 1, fixture.Steady(0, 0))
		m.Linear("second", constraint.Def{Drives: drives[1]}, 1, 2)
		s := m.State()
		s.Rank.Choose(constraint.Dependent)
		err := diagnosis.LockUp(1.25, diagnosis.Opposing(s, s.Active.Redundant[0]))
		fixture.Blames(t, err, phrase, "first", "second")
		fixture.Near(t, "time", err.Time, 1.25, 0)
	}
}

func TestASingularPoseNamesTheJointsOfItsLoop(t *testing.T) {
	m := fixture.Parallelogram(0, 0)
	// Two gears are weaker than the loop where the rows are chosen, and stronger at the singular pose.
	for _, name := range []string{"left", "right"} {
		m.Pin(name+" axle", fixture.At(0, 5, 5), fixture.At(m.Body(name, fixture.Bar(1)), 0, 0))
	}
	m.Linear("gear", constraint.Def{}, 0, 0, 0, 0, 0, 1, 1)
	m.Linear("other gear", constraint.Def{}, 0, 0, 0, 0, 0, 1, 1.1)
	s := m.State()
	fixture.PlaceParallelogram(s, 1, 0)
	s.Rank.Choose(constraint.Dependent)
	s.Time = 2
	fixture.PlaceParallelogram(s, 1e-5, 0)
	err := diagnosis.SingularPose(s)
	fixture.Blames(t, err, "singular pose", fixture.FourBarJoints()...)
	fixture.Near(t, "time", err.Time, 2, 0)
}

func TestAJamNamesOnlyFrictionThatTouches(t *testing.T) {
	m := fixture.Blocks(1, 1, 1)
	contact := func(name string, coordinate int) int32 {
		normal := m.Linear(name, constraint.Def{Kind: constraint.OneSided}, 0, 1)
		// Each row is a constraint of its own here, so the one before it is its -1.
		m.Friction(name, coordinate, 1, constraint.Def{Grip: constraint.Pressed, Of: -1})
		return normal
	}
	closed, struck, far := contact("closed", 1), contact("struck", 2), contact("far", 2)
	brake := m.Friction("brake", 2, 1, constraint.Def{})
	s := m.State()
	fixture.Hold(s, fixture.Stuck, closed)
	fixture.Hold(s, fixture.Sliding(1), closed+1, struck+1, far+1, brake)
	touching := make([]bool, len(s.Model.Set.Rows))
	touching[struck] = true
	fixture.Blames(t, diagnosis.Jam(s, touching), "Painlevé", "closed", "struck")
}

func TestAMasslessMotionNamesItsBodiesAndJoints(t *testing.T) {
	// The last block has no mass either, but is geared to one that has.
	m := fixture.Blocks(1, 0, 0)
	m.Linear("gear", constraint.Def{}, 0, 1, 0, -1)
	s := m.State()
	s.Rank.Choose(constraint.Dependent)
	if !s.Dynamics.HasMasslessMotion() {
		t.Fatal("no massless motion is found")
	}
	fixture.Blames(t, diagnosis.Massless(s), "the motion of slide1 moves no mass, so its acceleration is undefined; give block1 a mass", "block1", "slide1")
}

func TestUndefinedPartFindsTheOneThatGivesNoNumber(t *testing.T) {
	for _, culprit := range []string{"", "drive", "brake", "load", "couple", "temperature"} {
		value := func(part string) float64 {
			if part == culprit {
				return math.NaN()
			}
			return 1
		}
		m := fixture.Blocks(1, 1)
		m.Drive("drive", 0, fixture.Steady(0, value("drive")))
		m.Friction("brake", 1, value("brake"), constraint.Def{})
		m.Force("couple", func(s *system.State) { s.Dynamics.Loads.Wrenches[1].Torque = r3.Vec{Z: value("couple")} }, nil)
		m.Load("load", 1, fixture.Constant(value("load")))
		m.Variable("memory", nil, nil)
		m.Variable("temperature", nil, fixture.Constant(value("temperature")))
		s := m.State()
		s.Dynamics.Forces.Solve()
		if got := diagnosis.UndefinedPart(s); got != culprit {
			t.Errorf("got %q, want %q", got, culprit)
		}
		fixture.Place(s, 0, math.Inf(1), 0)
		if got := diagnosis.UndefinedPart(s); got != "" {
			t.Errorf("%q is blamed for a state that is itself not finite", got)
		}
	}
}
