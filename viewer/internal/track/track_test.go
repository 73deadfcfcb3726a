package track

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/tests/testtool"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
	"github.com/pinion-mbd/pinion/viewer/internal/scenetest"
)

func recordOf(t *testing.T, text string, settings ...string) *Record {
	t.Helper()
	survey, err := NewSurvey(scenetest.Build(t, text, settings...), nil)
	if err != nil {
		t.Fatal(err)
	}
	record, _ := survey.Finish(t.Context())
	return record
}

func TestFramesAreExactInAnyOrder(t *testing.T) {
	record := recordOf(t, scenetest.Skid)
	var seeker Seeker
	testtool.Property(t, func(t *rapid.T) {
		time := rapid.Float64Range(0, 1).Draw(t, "time")
		want, grip := 3*time-time*time, rig.Slipping
		if time > 0.5 {
			want, grip = 1.25+2*(time-0.5), rig.Locked
		}
		f := seeker.Frame(record, time)
		if got := f.Poses[1].Origin.X; math.Abs(got-want) > 1e-7 {
			t.Fatalf("x is %.9f, want %.9f", got, want)
		}
		if math.Abs(time-0.5) > 1e-6 && f.Touches[0].Grip != grip {
			t.Fatalf("the contact is in state %d, want %d", f.Touches[0].Grip, grip)
		}
	})
	if len(record.Events) != 1 || math.Abs(record.Events[0].Time-0.5) > 1e-7 {
		t.Errorf("events %v, want the one at 0.5 s", record.Events)
	}
}

func TestALongRunIsBoundedAndStillExact(t *testing.T) {
	scene := scenetest.Build(t, scenetest.FourBar)
	scene.Duration = 600
	survey, _ := NewSurvey(scene, nil)
	long, _ := survey.Finish(t.Context())
	if survey.steps < 4*mostCheckpoints || len(long.checkpoints) > mostCheckpoints || len(long.Times) > 1.05*mostSamples || len(long.Poses) > 2*fittedPoses {
		t.Errorf("%d steps left %d checkpoints, %d samples and %d poses", survey.steps, len(long.checkpoints), len(long.Times), len(long.Poses))
	}
	var seeker Seeker
	for _, time := range []float64{599.25, 0.25, 300.25} { // the crank points up a quarter into each turn
		if tip := seeker.Frame(long, time).Point(engine.Anchor{Body: 1, Point: r3.Vec{X: 0.1}}); r3.Norm(r3.Sub(tip, r3.Vec{Y: 0.1})) > 1e-6 {
			t.Errorf("at %g s the crank's tip is at %v", time, tip)
		}
	}
}

func TestSamplesOfAFastShaftDoNotKeepStepWithIt(t *testing.T) {
	// Evenly spaced, each of the most samples that a record holds would find the crank in the same place.
	record := recordOf(t, scenetest.Rotor, "speed", "180000 rpm")
	low, high := math.Inf(1), math.Inf(-1)
	for _, tip := range record.Paths[0] {
		low, high = min(low, tip.Y), max(high, tip.Y)
	}
	if low > -0.099 || high < 0.099 || !record.Coarse[10] {
		t.Errorf("the tip is seen only from y = %g to %g", low, high)
	}
}

func TestForcesAndSpeed(t *testing.T) {
	record := recordOf(t, scenetest.Rotor)
	for i, time := range record.Times {
		want := r3.Vec{X: -20 * math.Cos(10*time), Y: -20 * math.Sin(10*time)}
		if r3.Norm(r3.Sub(record.Forces[0][i], want)) > 1e-6 {
			t.Fatalf("at %g s the force is %v, want %v", time, record.Forces[0][i], want)
		}
	}
	if whirl := record.Whirl(0, 1); math.Abs(record.Force-20) > 1e-6 || math.Abs(whirl-10) > 1e-6 {
		t.Errorf("the reference force is %g N and turns at %g rad/s, want 20 and 10", record.Force, whirl)
	}
	if turnsASecond := 10 * record.Speed / (2 * math.Pi); turnsASecond > 0.5 || turnsASecond < 0.2 {
		t.Errorf("it plays at %g turns a second", turnsASecond)
	}
}

func TestAJamKeepsTheRunAndItsPlotsReadable(t *testing.T) {
	record := recordOf(t, scenetest.FourBar, "coupler", "280 mm")
	// Link and rocker lie straight when the crank's tip is 480 mm from the pivot.
	want := math.Acos((100*100+400*400-480*480)/(2.0*100*400)) / (2 * math.Pi)
	if record.Err == nil || math.Abs(record.Reached-want) > 1e-4 {
		t.Fatalf("stopped at %g s with %v, want a jam at %g s", record.Reached, record.Err, want)
	}
	if load := record.Plots[1].Curves[0]; load.High > 1e4 {
		t.Errorf("the plot of %s reaches %g N", load.Name, load.High)
	}
	if f := new(Seeker).Frame(record, 1); !f.Doubtful[0] {
		t.Error("the load at the jam passes for an ordinary one")
	}
}

func TestAnOpenLoopHasItsGap(t *testing.T) {
	record := recordOf(t, scenetest.FourBar, "coupler", "20 mm")
	f := new(Seeker).Frame(record, 0)
	if record.Err == nil || len(f.Gaps) != 1 {
		t.Fatalf("error %v, gaps %v", record.Err, f.Gaps)
	}
	if gap := r3.Norm(r3.Sub(f.Gaps[0].From, f.Gaps[0].To)); math.Abs(gap-0.08) > 1e-3 { // 400 - 100 - 20 - 200 mm
		t.Errorf("the gap is %g m, want 0.08", gap)
	}
}

func TestAHandMovesTheLoopAndLeavesTheRunAlone(t *testing.T) {
	record := recordOf(t, scenetest.FourBar)
	var seeker Seeker
	tip := engine.Anchor{Body: 1, Point: r3.Vec{X: 0.1}}
	f := seeker.Pulled(record, 0, Pull{Hold: 1, At: tip, Towards: r3.Vec{Y: 0.1}})
	open := r3.Sub(f.Point(engine.Anchor{Body: 2, Point: r3.Vec{X: 0.4}}), f.Point(engine.Anchor{Body: 3, Point: r3.Vec{X: 0.2}}))
	if r3.Norm(r3.Sub(f.Point(tip), r3.Vec{Y: 0.1})) > 1e-4 || r3.Norm(open) > 1e-6 || f.Forces != nil {
		t.Errorf("the tip is at %v, the loop is open by %v, and the forces are %v", f.Point(tip), open, f.Forces)
	}
	if at := seeker.Frame(record, 0).Point(tip); r3.Norm(r3.Sub(at, r3.Vec{X: 0.1})) > 1e-9 {
		t.Errorf("the run now starts with the tip at %v", at)
	}
}

func TestRoundingErrorGetsNoArrows(t *testing.T) {
	balanced := scenetest.Rotor + `
[repeat.others]
count = 2
around = [0, 0, 1]
step = "120 deg"
body.weight = { mass = "2 kg", com = ["100 mm * cos(120 deg)", "100 mm * sin(120 deg)"] }
weld.fixed = { between = ["crank", "weight"] }
`
	if record := recordOf(t, balanced, "speed", "30000 rpm", "time", "10 ms"); record.Force != 0 {
		t.Errorf("the arrows' scale is %g N", record.Force)
	}
}

func TestAChaoticMotionAgreesWithItsPlotAfterScrubbing(t *testing.T) {
	record := recordOf(t, `
gravity = [0, -9.81]
run = { duration = "40 s", tolerance = 1e-6 }
body.upper = { mass = 1, com = [0.3, 0], points = { tip = [0.3, 0] } }
body.lower = { mass = 1, com = [0.3, 0] }
revolute.shoulder = { between = ["ground", "upper"], start = { position = "60 deg" } }
revolute.elbow = { between = ["upper.tip", "lower"] }
view = { plots = ["lower.x"] }
`)
	var seeker Seeker
	for i := len(record.Times) / 7; i < len(record.Times); i += 3 {
		if got, want := seeker.Frame(record, record.Times[i]).Values[0], record.Plots[0].Curves[0].Values[i]; math.Abs(got-want) > 1e-4 {
			t.Fatalf("at %g s the frame has %g and the plot %g", record.Times[i], got, want)
		}
	}
}
