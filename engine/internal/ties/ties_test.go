package ties_test

import (
	"slices"
	"testing"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/ties"
)

// braked returns the judge of a block that a brake of 10 N holds, and the block's state. The push on it depends on
// its velocity, and on whether that is above a threshold.
func braked(t *testing.T, threshold float64, push func(above bool, velocity float64) float64) (*ties.Judge, *system.State) {
	t.Helper()
	m := fixture.Blocks(2)
	m.Friction("brake", 0, 10, constraint.Def{Static: 1})
	above := m.Selector(system.Selector{Part: "push", Strict: true}, func(s *system.State) float64 { return fixture.Velocity(s, 0) - threshold })
	m.Model.Watched = append(m.Model.Watched, m.Model.Selectors[above].Value)
	m.Load("push", 0, func(s *system.State) float64 { return push(s.Selected[above] != 0, fixture.Velocity(s, 0)) })
	s := m.Started(t).State
	scales := system.NewScales(s.Model, fixture.RigTolerance)
	scales.Speed = 1
	return ties.NewJudge(s, scales), s
}

func stepped(below, beyond float64) func(bool, float64) float64 {
	return func(above bool, _ float64) float64 {
		if above {
			return beyond
		}
		return below
	}
}

func TestTieDecidesOnlyIfItsSideWouldBreakAway(t *testing.T) {
	kinked := func(above bool, velocity float64) float64 { return 3 + stepped(-50, 50)(above, 0)*velocity }
	for name, c := range map[string]struct {
		push           func(bool, float64) float64
		jumps, decides bool
	}{
		"the brake holds both values":         {stepped(3, 9), true, false},
		"a forward slip would run away":       {stepped(3, 11), true, true},
		"a forward slip would be pushed back": {stepped(3, -11), true, false},
		"the push has only a kink":            {kinked, false, false},
	} {
		t.Run(name, func(t *testing.T) {
			judge, s := braked(t, 0, c.push)
			y, selected := slices.Clone(s.Y), slices.Clone(s.Selected)
			if !judge.Possible() || judge.Jumps() != c.jumps {
				t.Errorf("possible %t and jumps %t, want true and %t", judge.Possible(), judge.Jumps(), c.jumps)
			}
			if err := judge.Decides(); c.decides {
				fixture.Blames(t, err, ties.Advice, "push", "brake")
			} else if err != nil {
				t.Error(err)
			}
			fixture.NearAll(t, "the state afterwards", s.Y, y, 0)
			fixture.NearAll(t, "the selectors afterwards", s.Selected, selected, 0)
		})
	}
}

func TestConditionClearOfItsThresholdIsDroppedUntilAnEvent(t *testing.T) {
	judge, _ := braked(t, 1e-3, stepped(3, 11))
	if err := judge.Decides(); err != nil || judge.Jumps() {
		t.Fatalf("a tie is found: %v", err)
	}
	if judge.Possible() {
		t.Error("the same active set is examined again")
	}
	if judge.Restart(); !judge.Possible() {
		t.Error("nothing is examined after an event")
	}
}

func TestSlidingFrictionTiesNothing(t *testing.T) {
	if judge, _ := braked(t, 0, stepped(-11, 3)); judge.Possible() {
		t.Error("a tie is possible while the brake slips")
	}
}
