package engine_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

func steadyDrive(name, joint string, velocity float64) constraints.Drive {
	return constraints.Drive{Name: name, Joint: joint, Velocity: constraints.Steady(velocity)}
}

func heldDrive(name, joint string, position float64) constraints.Drive {
	return constraints.Drive{Name: name, Joint: joint, Position: constraints.Steady(position)}
}

func TestRamTakesItsLengthFromTheBoom(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range *seeds {
		length, drop, angle := 1+2*random.Float64(), 0.3+0.5*random.Float64(), random.Float64()-0.3
		b := falling()
		boom, barrel, piston := b.AddBody(rod("boom", length, 100)), b.AddBody(rod("barrel", 1, 10, xy(1, 0))), b.AddBody(wheel("piston", 5, 1))
		// The fan has no part in the conflict, and so stays at 0 against its hint.
		fan := b.AddBody(rod("fan", 1, 1, xy(0, 1)))
		foot := pin("foot", engine.Anchor{}, at(boom, 0, 0))
		foot.Start.Position = &angle
		b.Add(foot, pin("base", at(engine.Ground, 0, -drop), at(barrel, 0, 0)), pin("eye", at(boom, length, 0), at(piston, 0, 0)),
			constraints.Prismatic{Name: "ram", First: at(barrel, 0, 0), Second: at(piston, 0, 0)}, pin("spindle", engine.Anchor{}, at(fan, 0, 0)),
			steadyDrive("lift", "ram", 0.01), steadyDrive("motor", "spindle", 1))
		r, between := start(t, b, 1, 0), math.Hypot(length*math.Cos(angle), length*math.Sin(angle)+drop)
		r.expect(0, "spindle.position", 0, 0)
		r.expect(0, "foot.position", angle, 0)
		r.expect(1, "ram.position", between+0.01, 1e-9)
	}
}

func TestDrivenCrankThatNothingPlacesIsNotLetGo(t *testing.T) {
	f := fourBar{crank: 3, coupler: 4, rocker: 2, frame: 4}
	b := falling()
	crank, coupler, rocker := b.AddBody(rod("crank", f.crank, 1)), b.AddBody(rod("coupler", f.coupler, 1)), b.AddBody(rod("rocker", f.rocker, 1))
	b.Add(pin("main", engine.Anchor{}, at(crank, 0, 0)), pin("crank_pin", at(crank, f.crank, 0), at(coupler, 0, 0)),
		pin("wrist", at(coupler, f.coupler, 0), at(rocker, f.rocker, 0)), pin("pivot", at(engine.Ground, f.frame, 0), at(rocker, 0, 0)),
		steadyDrive("motor", "main", 1))
	if err := expectError(t, startError(t, b), engine.Unassembled, "cannot close", "main is driven"); len(err.Gaps) != 1 {
		t.Errorf("the nearest pose has the gaps %v", err.Gaps)
	}
}

func TestDrivenSlideWhoseLimitsLeaveOutZeroStartsAtTheNearer(t *testing.T) {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{Limits: &constraints.Limits{Low: 0.2, High: 2}})
	b.Add(steadyDrive("feed", "slide", 1))
	start(t, b, 1, 0).expect(1, "slide.position", 1.2, 1e-9)
}

// geared has a second slide that must move twice as far as the first, and a third that is free of both.
func geared(drives ...engine.Part) *engine.Builder {
	b := engine.NewBuilder()
	for _, name := range []string{"first", "second", "third"} {
		slider(b, name, 1, constraints.Travel{})
	}
	b.AddConstraint(engine.ConstraintDef{Part: "lever", Coordinates: []engine.Coordinate{0, 1}, Rows: []engine.RowDef{{}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			rows[0].Error = 2*s.Position(0) - s.Position(1)
			rows[0].Effort(0, 2, 0)
			rows[0].Effort(1, -1, 0)
		}})
	b.Add(drives...)
	return b
}

func TestContradictingDrivesAreNamed(t *testing.T) {
	for _, c := range []struct {
		asked string
		a, b  constraints.Drive
	}{
		{"positions", heldDrive("a", "first", 1), heldDrive("b", "first", 2)},
		{"positions", heldDrive("a", "first", 1), heldDrive("b", "second", 1)},
		{"velocities", steadyDrive("a", "first", 1), steadyDrive("b", "first", 2)},
		{"velocities", steadyDrive("a", "first", 1), steadyDrive("b", "second", 1)},
		{"velocities", heldDrive("a", "first", 1), steadyDrive("b", "second", 1)},
	} {
		err := expectError(t, startError(t, geared(c.a, heldDrive("other", "third", 1), c.b)), engine.Unassembled, "the drives a and b ask for "+c.asked+" that contradict")
		if !slices.Equal(err.Parts, []string{"a", "b"}) {
			t.Errorf("%v blames %v", err, err.Parts)
		}
	}
	start(t, geared(heldDrive("a", "first", 1), steadyDrive("b", "second", 0)), 1, 0).expect(1, "second.position", 2, 1e-12)
}

func TestDrivesThatComeToContradictAreNamed(t *testing.T) {
	speeding := constraints.Drive{Name: "b", Joint: "second", Velocity: func(s *engine.State) (float64, float64, float64) { return 2 + s.Time(), 1, 0 }}
	near(t, "the time", start(t, geared(steadyDrive("a", "first", 1), speeding), 1, 0).failure("the drives", "contradict").Time, 0, 0.01)
}
