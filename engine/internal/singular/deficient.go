package singular

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/journal"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// Deficient reports whether a row has been dropped at a pose.
func (w *Watch) Deficient() bool { return w.memory.fullRank > 0 }

// AtPose reports whether the solved state has come to lie right at a singular pose that it can pass, as when
// an event falls there.
func (w *Watch) AtPose() bool {
	s, twoSided := w.state, w.state.Active.TwoSided
	if w.least(s.Dynamics.Pivots()[:twoSided]) > suspectPivot {
		return false
	}
	return w.independence() < Unresolved && !s.Rank.HasStandIn() && len(s.Rank.Weakest(twoSided).Drives) == 0
}

// DropRank allows the weak rows to be dropped, for the few steps until the pose is behind.
func (w *Watch) DropRank() { w.memory.fullRank = w.state.Active.TwoSided }

// NoteRank ends the deficiency if the rows that have just been chosen have the full rank again.
func (w *Watch) NoteRank() {
	if w.state.Active.TwoSided >= w.memory.fullRank {
		w.memory.fullRank = 0
	}
}

// Conflict is how far a redundant row may miss before it counts as contradicting the others.
func (w *Watch) Conflict() float64 {
	if w.Deficient() {
		return mostConflict
	}
	return max(leastConflict, min(system.StepErrors*w.scales.Tolerance, mostConflict))
}

// LongestStep keeps a step from the given velocities too short to pass two poses, and far shorter while the joints
// of a dropped row are moving.
func (w *Watch) LongestStep(velocities []float64, leastSpeed float64) float64 {
	if !w.Deficient() {
		fastest := 0.0
		for _, node := range w.loopNodes {
			fastest = max(fastest, math.Abs(velocities[node]))
		}
		return longestStride / fastest
	}
	m, speed := w.state.Model, leastSpeed
	for _, id := range w.state.Active.Redundant {
		for _, node := range m.Set.Owner(id).Path.Nodes {
			speed = max(speed, math.Abs(velocities[node])/m.Tree.Nodes[node].Scale)
		}
	}
	return math.Sqrt(Unresolved) / 2 / speed
}

// RedundantOnlyHere lists the redundant rows that are so only in the present pose, which is then singular: a
// little way along the independent rows they no longer hold.
func (w *Watch) RedundantOnlyHere() []int32 {
	set := &w.state.Model.Set
	rows := slices.DeleteFunc(slices.Clone(w.state.Active.Redundant), func(id int32) bool { return !set.Rows[id].Positional() })
	if len(rows) == 0 {
		return nil
	}
	nearby := w.state.Clone()
	for i, node := range set.Tree.Nodes {
		nearby.Motion.Q[i] += nearbyStride * math.Sin(float64(1+5*i)) * node.Scale // in no special direction
	}
	clear(nearby.Motion.V)
	nearby.Motion.Invalidate()
	nearby.Rank.Project(0, anySpeed)
	return slices.DeleteFunc(rows, func(id int32) bool {
		miss, _ := nearby.Rows.Misses([]int32{id})
		return !(miss > nearbyMiss)
	})
}

// NoteStart tells of one row that is dropped because the run starts in a singular pose of some parts.
func (w *Watch) NoteStart(parts []string) {
	w.memory.fullRank = max(w.memory.fullRank, w.state.Active.TwoSided) + 1
	w.journal.Doubt(journal.NearSingular, parts...)
	if w.journal.IsNews(journal.NearSingular, parts) {
		w.journal.Warn("the loop of %s starts in a singular pose (a change point): its start velocities pick the branch, and its loads there are unbounded",
			fault.Listed(parts))
	}
}
