package assembly

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// holdVelocities puts the given starting velocities in place, and returns the metric without those nodes.
func holdVelocities(s *system.State, starts *Starts) []float64 {
	t, v, bases := s.Model.Tree, s.Motion.V, s.Motion.Bases
	weights := slices.Clone(t.Metric)
	for c, node := range t.CoordinateNode {
		if velocity := starts.Coordinates[c].Velocity; velocity != nil {
			v[node], weights[node] = *velocity, 0
		}
	}
	for ball, first := range t.Balls {
		if start, reversed := ballStart(t, starts, first); start.Omega != nil {
			// The three rates are the angular velocity in the frame of the link that the ball carries.
			if spatial.Put(v[first:], bases[ball].Undo(*start.Omega)); reversed {
				spatial.Put(v[first:], r3.Scale(-1, *start.Omega))
			}
			clear(weights[first : first+3])
		}
	}
	for _, body := range t.Floating {
		start, centre := starts.Bodies[body], t.Bodies[body].Mass.Centre
		slides, turns := t.FloatingNodes(body)
		base, omega := &bases[t.Nodes[turns].Ball], r3.Vec{}
		if start.Omega != nil {
			omega = *start.Omega
		}
		if start.Omega != nil || start.Velocity != nil && centre != (r3.Vec{}) {
			spatial.Put(v[turns:], base.Undo(omega))
			clear(weights[turns : turns+3])
		}
		if start.Velocity != nil {
			spatial.Put(v[slides:], r3.Add(*start.Velocity, r3.Cross(omega, base.Apply(centre))))
			clear(weights[slides:turns])
		}
	}
	return weights
}

// assembleVelocities changes the velocities that have a weight as little as it can, so that they hold the rows.
// Where it can, it also keeps joints from starting into a closed contact, as a follower would into its cam; what
// is left of that becomes an impact at the start.
func assembleVelocities(s *system.State, weights []float64) *fault.Error {
	t, set := s.Model.Tree, &s.Model.Set
	rows := slices.Clone(set.TwoSided)
	if conflicts := matchRatesWithLeastStrain(s, weights); len(conflicts) > 0 {
		return velocityError(s, conflicts, weights)
	}
	holdPlay(t, weights)
	for _, body := range t.Floating {
		slides, turns := t.FloatingNodes(body)
		clear(weights[slides : turns+3])
	}
	for stops := set.OfKind(constraint.OneSided); ; {
		before, count := slices.Clone(s.Motion.V), len(rows)
		for _, id := range stops {
			if row, scale := s.Rows.At(id), set.Rows[id].Scale; !set.Rows[id].Elastic() && row.Error < Closed*scale && row.Rate < -closingRate*scale*s.Motion.Speed() {
				rows = append(rows, id)
			}
		}
		if len(rows) == count || len(rows) > len(set.Rows) {
			return nil
		}
		if len(matchRates(s, rows, weights)) > 0 {
			copy(s.Motion.V, before)
			s.Motion.Invalidate()
			return nil
		}
	}
}

// matchRatesWithLeastStrain holds the two-sided rows, and after them as many elastic ones as it can, with the play at
// rest if that is possible. It returns the two-sided rows that it could not hold.
func matchRatesWithLeastStrain(s *system.State, weights []float64) []int32 {
	set := &s.Model.Set
	rigid := slices.Clone(weights)
	holdPlay(set.Tree, rigid)
	rows := slices.DeleteFunc(slices.Concat(set.TwoSided, set.Elastic), func(id int32) bool { return set.Seats(id) || set.Rows[id].Preloaded })
	conflicts := slices.DeleteFunc(matchRates(s, rows, rigid), func(id int32) bool { return set.Rows[id].Elastic() })
	if !set.Tree.HasPlay {
		return conflicts
	}
	for i, node := range set.Tree.Nodes {
		if !node.Play {
			rigid[i] = 0
		} else {
			rigid[i] = weights[i]
		}
	}
	if len(conflicts) > 0 {
		return conflicts
	}
	return matchRates(s, set.TwoSided, rigid)
}

// matchRates changes the free velocities as little as it can to bring the rows' rates to 0, and returns the
// rows for which it could not.
func matchRates(s *system.State, rows []int32, weights []float64) (conflicts []int32) {
	s.Motion.Invalidate()
	_, before := s.Rows.Misses(rows)
	var equations gram.System
	for _, id := range rows {
		equations.Add(s.Rows.Jacobian(id))
	}
	equations.Arrange(len(weights))
	equations.Form(weights)
	for k, id := range rows {
		equations.Floors[k] = constraint.Dependent * s.Rank.Reference(id)
	}
	equations.Factor()
	rates := make([]float64, len(rows))
	for range rateRounds {
		for k, id := range rows {
			rates[k] = -s.Rows.At(id).Rate
		}
		equations.Solve(rates)
		equations.Spread(rates, weights, s.Motion.V)
		s.Motion.Invalidate()
	}
	for _, id := range rows {
		if !(math.Abs(s.Rows.At(id).Rate) <= metRate*s.Model.Set.Rows[id].Scale*max(before, s.Motion.Speed())) {
			conflicts = append(conflicts, id)
		}
	}
	return conflicts
}

func velocityError(s *system.State, conflicts []int32, weights []float64) *fault.Error {
	set := &s.Model.Set
	// The conflict lies among all the rows that are tied, through free coordinates, to those that miss.
	var parts, started []string
	reached, taken := make([]bool, len(weights)), map[int32]bool{}
	for more := conflicts; len(more) > 0; {
		for _, id := range more {
			taken[id] = true
			parts = append(parts, set.Parts(id)...)
			jacobian := s.Rows.LastJacobian(id)
			for k, node := range jacobian.Columns {
				reached[node] = reached[node] || jacobian.Values[k] != 0
			}
		}
		more = slices.DeleteFunc(slices.Clone(set.TwoSided), func(id int32) bool {
			return taken[id] || !slices.ContainsFunc(set.Owner(id).Path.Nodes, func(node int32) bool { return reached[node] })
		})
	}
	for node, weight := range weights {
		if reached[node] && weight == 0 {
			started = append(started, set.Tree.NodeName(int32(node)))
		}
	}
	parts, started = fault.Distinct(parts), fault.Distinct(started)
	err := &fault.Error{Unassembled: true, Posed: true, Parts: fault.Distinct(slices.Concat(started, parts))}
	if drives := contradictingVelocities(s); len(drives) > 1 {
		nameDrives(err, set, drives, "velocities")
	} else if len(started) > 0 {
		err.Message = fmt.Sprintf("the start velocity of %s contradicts %s; leave out a start velocity that the others already decide",
			fault.Listed(started), fault.Listed(parts))
	} else {
		err.Message = fmt.Sprintf("the mechanism is locked at t = %.6g s: no velocities satisfy %s together; remove a drive that the others already decide, or start away from a dead point",
			s.Time, fault.Listed(parts))
	}
	return err
}
