package singular_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/journal"
	"github.com/pinion-mbd/pinion/engine/internal/singular"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// A passage turns a parallelogram at 1 rad/s from an angle of 1, so that it meets a change point at poseTime,
// and another every π after.
type passage struct {
	*fixture.Rig
	from, to float64
}

const poseTime = math.Pi - 1

func newPassage(t *testing.T) *passage {
	t.Helper()
	p := &passage{Rig: fixture.Parallelogram(1, 1).Rig(t)}
	p.Path = func(s *system.State) { fixture.PlaceParallelogram(s, 1+s.Time, 1) }
	p.solveAt(0)
	p.Singular.Restart()
	return p
}

func (p *passage) Span() (from, to float64) { return p.from, p.to }
func (p *passage) Show(time float64)        { p.Interpolate(time) }

func (p *passage) solveAt(time float64) {
	p.Show(time)
	p.State.Dynamics.Forces.Solve()
}

// step shows the watch the stages of a step, and accepts it.
func (p *passage) step(from, to float64) {
	w := p.Singular
	p.from, p.to = from, to
	p.solveAt(from)
	w.Advance()
	w.Plan(from, to-from)
	w.BeginAttempt(to-from, false)
	for stage := 1.0; stage <= fixture.Stages; stage++ {
		p.solveAt(from + (to-from)*stage/fixture.Stages)
		w.RecordStage()
	}
	w.Advance()
}

func TestFindPoseLocatesEachChangePointAndWarnsOnce(t *testing.T) {
	fixture.Seeds(t, 10, func(t *testing.T, random *rand.Rand, _ bool) {
		p, size := newPassage(t), 0.1+0.4*random.Float64()
		var times []float64
		for from := 0.0; from < poseTime+math.Pi+0.1; from += size {
			p.Journal.BeginStep()
			p.step(from, from+size)
			found := p.Singular.FindPose(p)
			for _, event := range p.Journal.Events {
				if times = append(times, event.Time); !found || event.Kind != journal.Singular || p.Journal.Doubts("wrist") != journal.NearSingular {
					t.Errorf("got %t, the event %v and the doubts %04b", found, event, p.Journal.Doubts("wrist"))
				}
			}
		}
		fixture.NearAll(t, "times", times, []float64{poseTime, poseTime + math.Pi}, 1e-4)
		if len(p.Journal.Warnings) != 1 {
			t.Errorf("got the warnings %q, want one", p.Journal.Warnings)
		}
	})
}

func TestANearMissIsNoSingularPose(t *testing.T) {
	// A slightly short crank takes the linkage close by the change point.
	const crank = 0.9999
	m := fixture.FourBar(2, crank, 2, 1)
	m.Start(fixture.Input, 1, 0)
	p := &passage{Rig: m.Rig(t)}
	// The coupler and the rocker reach the crank's tip as two sides of a triangle.
	p.Path = func(s *system.State) {
		input := 2.9 + s.Time
		tip := cmplx.Rect(crank, input) - 2
		span := cmplx.Abs(tip)
		output := math.Pi + cmplx.Phase(-tip) - math.Acos((span*span+1-2*2)/(2*span))
		coupler := cmplx.Phase(cmplx.Rect(1, output) - tip)
		for coordinate, angle := range []float64{input, coupler - input, output - coupler, output} {
			fixture.Place(s, coordinate, angle, 0)
		}
	}
	p.solveAt(0)
	p.Singular.Restart()
	p.step(0, 0.5)
	fixture.NearVec(t, "gap along the path", p.State.Motion.Gap(p.State.Model.Tree.Loops[0]), r3.Vec{}, 1e-12)
	if _, grazed := p.Singular.Grazed(); !grazed || p.Singular.FindPose(p) || len(p.Journal.Events) > 0 {
		t.Errorf("grazed %t, with the events %v", grazed, p.Journal.Events)
	}
}

func TestStepsTurnCarefulOnlyNearThePose(t *testing.T) {
	p := newPassage(t)
	w := p.Singular
	p.step(0, 0.5)
	if _, grazed := w.Grazed(); w.Careful || w.TooNear || grazed || w.Attainable() != fixture.RigTolerance {
		t.Errorf("far from the pose: careful %t, too near %t, grazed %t, tolerance %g", w.Careful, w.TooNear, grazed, w.Attainable())
	}
	p.step(0.5, poseTime-1e-4)
	if at, grazed := w.Grazed(); !w.TooNear || !grazed || math.Abs(at-p.to) > 1e-12 {
		t.Errorf("running up to the pose: too near %t, grazed %t at %g", w.TooNear, grazed, at)
	}
	p.step(poseTime-1e-4, poseTime-5e-5)
	if !w.Careful || w.TooNear || !w.AtDeadPoint() || !(w.Attainable() > fixture.RigTolerance) {
		t.Errorf("beside the pose: careful %t, too near %t, dead %t, tolerance %g", w.Careful, w.TooNear, w.AtDeadPoint(), w.Attainable())
	}
}

// The widest gap between the stages of DOP853 is from 1/3 to 3/5 of a step.
func TestPlanAimsThePoseBetweenTheStages(t *testing.T) {
	for _, ahead := range []float64{0.02, 0.05, 0.1} {
		p, from := newPassage(t), poseTime-ahead
		p.step(from-0.1, from)
		if size, aimed := p.Singular.Plan(from, ahead/2); aimed || size != ahead/2 {
			t.Errorf("%g ahead: a step of half that becomes %g", ahead, size)
		}
		if size, aimed := p.Singular.Plan(from, 1.2*ahead); !aimed || !(size > 0 && size < 0.7*ahead) {
			t.Errorf("%g ahead: a step that would end just past the pose becomes %g", ahead, size)
		}
		if size, aimed := p.Singular.Plan(from, 5*ahead); !aimed || !p.Singular.Careful || !(ahead/size > 0.4 && ahead/size < 0.55) {
			t.Errorf("%g ahead: a long step becomes %g", ahead, size)
		}
	}
}

func TestARowIsDroppedAtThePoseUntilItIsBehind(t *testing.T) {
	p := newPassage(t)
	w, s := p.Singular, p.State
	full, conflict := w.Memory(), w.Conflict()
	if p.solveAt(poseTime - 0.01); w.AtPose() {
		t.Error("0.01 rad away counts as at the pose")
	}
	if p.solveAt(poseTime); !w.AtPose() {
		t.Fatal("the change point does not count as a pose")
	}
	w.DropRank()
	s.Rank.Choose(singular.Unresolved)
	w.NoteRank()
	dropped := w.Memory()
	if longest := w.LongestStep(s.Motion.V, 1e-3); !w.Deficient() || !(longest < math.Sqrt(singular.Unresolved)) || w.Conflict() <= conflict {
		t.Errorf("at the pose: deficient %t, steps up to %g, conflict %g", w.Deficient(), longest, w.Conflict())
	}
	p.solveAt(poseTime + 0.01)
	s.Rank.Choose(singular.Unresolved)
	if w.NoteRank(); w.Deficient() || w.LongestStep(s.Motion.V, 1e-3) < 1 {
		t.Error("the rank is still deficient past the pose")
	}
	for want, memory := range map[bool]singular.Memory{true: dropped, false: full} {
		if w.Recall(memory); w.Deficient() != want {
			t.Errorf("a memory with deficient %t is not recalled", want)
		}
	}
}

func TestRedundantOnlyHereTellsASingularStartFromARepeatedRow(t *testing.T) {
	for angle, want := range map[float64]int{0: 1, 1: 0} {
		m := fixture.Parallelogram(angle, 0)
		wheel := m.Pin("axle", fixture.At(0, 5, 5), fixture.At(m.Body("wheel", fixture.Bar(1)), 0, 0))
		for _, part := range []string{"key", "spare key"} {
			m.Linear(part, constraint.Def{}, 0, append(make([]float64, wheel), 1)...)
		}
		r := m.Rig(t)
		before := slices.Clone(r.State.Y)
		rows := r.Singular.RedundantOnlyHere()
		if len(r.State.Active.Redundant) != want+1 || len(rows) != want || want > 0 && r.State.Model.Set.Owner(rows[0]).Loop == nil {
			t.Errorf("at %g rad: got %v of %v, want %d of the loop's", angle, rows, r.State.Active.Redundant, want)
		}
		fixture.NearAll(t, "state afterwards", r.State.Y, before, 0)
	}
}
