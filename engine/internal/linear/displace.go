package linear

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Displace moves a state, whose balls are rebased, by a change by node. The integrated gaps and headings go with it.
func Displace(s *system.State, change []float64) {
	t := s.Model.Tree
	half := tree.NewResponse(t)
	for i, by := range change {
		half.Coordinates[i] = by / 2
	}
	carry := func() {
		s.Rows.CarryGaps(half.Coordinates)
		if len(t.Tumblers) > 0 {
			s.Motion.Spread(&half)
		}
		for k, node := range t.Tumblers {
			s.Y[s.Model.HeadingsAt+k] += half.Frames[node].Angular.Z
		}
		s.Motion.Invalidate()
	}
	carry()
	s.Motion.Displace(change)
	carry()
}

// Nudge returns the size of a central difference at a state, which stays well within the overlap of every elastic contact.
func Nudge(s *system.State) float64 {
	size := nudge
	for _, id := range s.Active.Yielding[len(s.Model.Set.Elastic):] {
		size = min(size, overlapShare*math.Abs(s.Rows.At(id).Error)/s.Model.Set.Rows[id].Scale)
	}
	return max(size, leastNudge)
}

// Basis returns the independent coordinates of a state, whose balls are rebased, and for each the change of all the
// chart's that goes with it. It reports whether the rows allow that.
func Basis(s *system.State, chart *tree.Chart) (independent []int, directions [][]float64, found bool) {
	t := newTangent(s, chart)
	t.independent = slices.DeleteFunc(t.independent, confined(s, chart))
	directions, found = t.directions(len(chart.Nodes))
	return t.independent, directions, found
}

// confined returns what tells the tilts of a loose body that a part's model does not allow. Contact between flat
// outlines says nothing of what happens out of their plane, so such a tilt neither topples nor vibrates.
func confined(at *system.State, chart *tree.Chart) func(coordinate int) bool {
	m, t := at.Model, at.Model.Tree
	if len(t.Floating) == 0 || len(at.Awake.Requirements) == 0 {
		return func(int) bool { return false }
	}
	s := at.Clone()
	return func(c int) bool {
		node := chart.Nodes[c]
		mounted := func(id int32) bool { return slices.Contains(m.Set.Owner(id).Path.Nodes, node) }
		if !t.Nodes[node].InBall || t.Links[t.Nodes[node].Link].Joint != tree.NoJoint || slices.ContainsFunc(m.Set.Elastic, mounted) {
			return false
		}
		tilt, byNode := make([]float64, len(chart.Nodes)), make([]float64, len(chart.Nodes))
		tilt[c] = trialTilt
		s.CopyFrom(at)
		chart.ToNodes(s.Motion, tilt, byNode)
		s.Motion.Displace(byNode)
		return slices.ContainsFunc(s.Awake.Requirements, func(k int32) bool { return s.Parts.Read(m.Requirements[k].Margin) < 0 })
	}
}
