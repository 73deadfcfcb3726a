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
)

func TestFlatPosesArePassedOnTheSameBranch(t *testing.T) {
	for tolerance := 1e-3; tolerance > 1e-13; tolerance /= 3 {
		t.Run(fmt.Sprint(tolerance), func(t *testing.T) {
			r := start(t, windows(2), 10, tolerance)
			r.expect(10, "foot0.position", twoWindowsAngle, max(1000*tolerance, 1e-7))
			if implicit := r.Stats().ImplicitSteps; implicit > 0 {
				t.Errorf("%d steps were implicit, though nothing is stiff", implicit)
			}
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

// threeCranks hangs a bar on massless parallel cranks.
func threeCranks() *engine.Builder {
	b := falling()
	bar := b.AddBody(rod("bar", 2, 6))
	for i := range 3 {
		crank := b.AddBody(rod(fmt.Sprint("crank", i), 1, 0, xy(float64(i), -1)))
		b.Add(pin(fmt.Sprint("foot", i), at(engine.Ground, float64(i), 0), at(crank, 0, 0)), pin(fmt.Sprint("head", i), at(crank, 1, 0), at(bar, float64(i), 0)))
	}
	return b
}

func TestRedundantLoopsPassTheirFlatPoses(t *testing.T) {
	for tolerance := 1e-3; tolerance > 1e-12; tolerance /= 7 {
		b := threeCranks()
		b.Add(constraints.Drive{Name: "motor", Joint: "foot0", Position: func(s *engine.State) (float64, float64, float64) {
			return 5*s.Time() - math.Pi/2, 5, 0
		}})
		r := start(t, b, 5, tolerance)
		r.expect(5, "bar.y", -math.Cos(25), max(100*tolerance, 1e-9))
		r.expect(5, "bar.angle", 0, 1e-8)
	}
}

func TestThreeParallelCranksShareByLeastNorm(t *testing.T) {
	r := start(t, threeCranks(), 1, 0)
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
	for tolerance := 1e-3; tolerance > 1e-12; tolerance /= 7 {
		r := start(t, bricard(), 10, tolerance)
		if stats := r.Stats(); stats.Freedoms != 1 || stats.Redundant != 1 {
			t.Fatalf("got %+v, want 1 freedom and 1 redundant constraint", stats)
		}
		if read(t, r.to(0.5), "energy.kinetic") < 1 {
			t.Error("the linkage does not move")
		}
		r.expect(10, "energy.error", 0, 1000*tolerance)
		if warnings := r.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "indeterminate") {
			t.Errorf("at %g the warnings are %q, want one of indeterminate loads", tolerance, warnings)
		}
	}
}

// With nothing to vary its speed, the error would let one step pass several poses.
func TestEveryChangePointOfASteadyParallelogramIsReported(t *testing.T) {
	b := windows(1)
	b.SetGravity(r3.Vec{})
	r := start(t, b, 30, 0)
	r.to(30)
	poses := 0
	for _, event := range r.events {
		if event.Kind == engine.Singular {
			near(t, "a change point's time", event.Time, (0.5+float64(poses))*math.Pi, 1e-3)
			poses++
		}
	}
	if poses != 10 {
		t.Errorf("%d change points were reported, want 10", poses)
	}
}
