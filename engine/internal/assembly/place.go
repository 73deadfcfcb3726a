package assembly

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Placement is a state that a run is to start from, in the coordinates of a chart.
type Placement struct {
	Time                  float64
	Positions, Velocities []float64
	// Guessed lists the coordinates that may change to satisfy the rows.
	Guessed []int
	// Allowance is the miss, free of units, that all coordinates may share out among them.
	Allowance float64
}

// Place moves an assembled state to a placement, and chooses its two-sided rows. Work and heat start afresh.
func Place(s *system.State, chart *tree.Chart, at Placement) *fault.Error {
	m := s.Model
	s.WakeAll()
	s.Time = at.Time
	clear(s.Y[m.WorkAt:])
	clear(s.Active.Modes)
	s.Motion.RebaseBalls(-1)
	change := chart.Towards(s.Motion, at.Positions)
	// A contact that has hardly moved keeps what its selectors know, such as the side of a wall that it is on.
	s.Assembling = m.Tree.Shift(make([]float64, len(change)), change) > at.Allowance
	travel(s, change)

	guessed := make([]float64, len(m.Tree.Nodes))
	for _, k := range at.Guessed {
		guessed[chart.Nodes[k]] = m.Tree.Metric[chart.Nodes[k]]
	}
	if err := closePlaced(s, guessed, at.Allowance); err != nil {
		return err
	}
	s.Motion.RebaseBalls(-1)
	chart.ToNodes(s.Motion, at.Velocities, s.Motion.V)
	s.Motion.Invalidate()
	s.RefreshSelectors()
	s.Rank.Choose(constraint.Dependent)
	if conflicts := matchRates(s, m.Set.TwoSided, guessed); len(conflicts) > 0 {
		if _, rate := s.Rows.Misses(conflicts); !(rate <= at.Allowance*s.Motion.Speed()) {
			err := velocityError(s, conflicts, guessed)
			err.Message = fmt.Sprintf("the snapshot's velocities do not fit together in %s; list those that may change in Guessed", fault.Listed(err.Parts))
			return err
		}
	}
	matchRates(s, m.Set.TwoSided, m.Tree.Metric)
	s.RefreshSelectors()
	s.Assembling = false
	return checkMass(s)
}

// travel makes a change of positions in strides, so that what is integrated along the motion follows it.
func travel(s *system.State, change []float64) {
	t, m := s.Model.Tree, s.Model
	strides := min(math.Ceil(t.Shift(make([]float64, len(change)), change)/travelStride), mostTravelStrides)
	if len(s.Rows.Gaps) == 0 && len(t.Tumblers) == 0 || strides < 1 {
		strides = 1
	}
	stride, half := slices.Clone(change), slices.Clone(change)
	floats.Scale(1/strides, stride)
	floats.Scale(0.5/strides, half)
	headings := s.Y[m.HeadingsAt:m.GapsAt]
	before := make([]float64, len(headings))
	for range int(strides) {
		for k, node := range t.Tumblers {
			before[k] = heading(s.Motion, node)
		}
		s.Motion.Displace(half)
		s.Rows.CarryGaps(stride)
		s.Motion.Displace(half)
		for k, node := range t.Tumblers {
			headings[k] += math.Remainder(heading(s.Motion, node)-before[k], 2*math.Pi)
		}
	}
}

// closePlaced closes the pose with the coordinates that have a weight, and what is then left of an allowance with all.
func closePlaced(s *system.State, weights []float64, allowance float64) *fault.Error {
	p := newPoser(s, positionalRows(&s.Model.Set), nil)
	p.carriesGaps = true
	all := p.weights
	if p.weights = weights; p.descend(false, closingRounds) <= allowance*allowance {
		if p.weights = all; p.close() {
			return nil
		}
	}
	err := p.describeOpening()
	if err != nil {
		err.Message += "; correct the snapshot's positions, or list those that may change in Guessed"
	}
	return err
}
