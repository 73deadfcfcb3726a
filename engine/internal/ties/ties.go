// Package ties finds the conditions that stuck friction holds at their thresholds, such as a capacity that switches on
// its own slip. No guard can fall for such a tie, so the condition keeps whichever value rounding left it.
//
// That is harmless while the row would stay stuck under the value that either side of the threshold has. To find out,
// the row is given a slip too small to matter, each way, and the dynamics are solved with the conditions as they then are.
package ties

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// Advice is the remedy for a condition on a slip.
const Advice = "for a one-way clutch use a freewheel part where your version has one, or make the value continuous in the slip, as in max(0, gain * slip) with a large gain"

var signs = [2]float64{1, -1}

// Judge examines the ties of one state, and leaves the state as it found it.
type Judge struct {
	state  *system.State
	scales *system.Scales
	// conditions lists the selectors that users wrote.
	conditions []int
	// untiedFor is the revision of the active set in which no condition was found tied.
	untiedFor constraint.Revision

	// Of the stuck row being examined.
	slip       float64   // a rate that is just beyond its rounding
	direction  []float64 // by node: the velocities of a unit slip
	velocities []float64
	// By selector: the values as they stand, with a slip each way, and as they read exactly at their thresholds.
	standing, literal []float64
	sides             [2][]float64
	outcomes          [2][]float64
}

// NewJudge returns the judge of a state.
func NewJudge(s *system.State, scales *system.Scales) *Judge {
	j := &Judge{state: s, scales: scales}
	m := s.Model
	if !slices.ContainsFunc(m.Set.Rows, func(row constraint.Def) bool { return row.Kind == constraint.Friction }) {
		return j
	}
	for k, selector := range m.Selectors {
		if slices.Contains(m.Watched, selector.Value) {
			j.conditions = append(j.conditions, k)
		}
	}
	if len(j.conditions) > 0 {
		j.direction, j.velocities = make([]float64, len(m.Tree.Nodes)), make([]float64, len(m.Tree.Nodes))
		for _, values := range []*[]float64{&j.standing, &j.literal, &j.sides[0], &j.sides[1]} {
			*values = make([]float64, len(m.Selectors))
		}
	}
	return j
}

// Restart forgets what was known, after an event.
func (j *Judge) Restart() { j.untiedFor = 0 }

// Possible reports whether a condition may be tied.
func (j *Judge) Possible() bool {
	a := j.state.Active
	return len(j.conditions) > 0 && j.untiedFor != a.Revision() && slices.ContainsFunc(a.Independent[a.TwoSided:], j.isFriction)
}

func (j *Judge) isFriction(id int32) bool {
	return j.state.Model.Set.Rows[id].Kind == constraint.Friction
}

// Jumps reports whether the dynamics jump at some tie, as they do not at that of abs(slip).
func (j *Judge) Jumps() bool {
	a, tied := j.state.Active, false
	for k := a.TwoSided; k < len(a.Independent); k++ {
		if j.findSides(k) {
			if tied = true; j.jumps() {
				return true
			}
		}
	}
	if !tied {
		j.untiedFor = a.Revision()
	}
	return false
}

// Decides returns the error of a tie whose value decides the motion, or nil.
func (j *Judge) Decides() *fault.Error {
	s, a := j.state, j.state.Active
	for k := a.TwoSided; k < len(a.Independent); k++ {
		if !j.findSides(k) || !j.matters() || !j.jumps() {
			continue
		}
		var parts []string
		for _, c := range j.conditions {
			if j.sides[0][c] != j.sides[1][c] {
				parts = append(parts, s.Model.Selectors[c].Part)
			}
		}
		parts = fault.Distinct(parts)
		stuck := s.Model.Set.Part(a.Independent[k])
		return fault.Stopped(s.Time, fault.Distinct(append(slices.Clone(parts), stuck)),
			"at t = %.6g s a condition in %s is held at its threshold while %s sticks, so rounding would decide the motion; %s",
			s.Time, fault.Listed(parts), stuck, Advice)
	}
	return nil
}

// findSides reports whether the k-th independent row is friction that ties some condition.
func (j *Judge) findSides(k int) (tied bool) {
	s := j.state
	id := s.Active.Independent[k]
	if !j.isFriction(id) {
		return false
	}
	s.Dynamics.Slip(k, j.direction)
	_, miss := s.Rows.Misses(s.Active.Independent)
	j.slip = (overMiss*miss + leastSlip*j.scales.Speed) * s.Model.Set.Rows[id].Scale
	copy(j.velocities, s.Motion.V)
	copy(j.standing, s.Selected)
	for side, sign := range signs {
		j.set(j.standing, sign*j.slip)
		s.RefreshSelectors()
		copy(j.sides[side], s.Selected)
	}
	j.set(j.standing, 0)
	copy(j.literal, j.standing)
	for c, selector := range s.Model.Selectors {
		switch forward, back := j.sides[0][c], j.sides[1][c]; {
		case forward == back || !slices.Contains(j.conditions, c):
			j.sides[0][c], j.sides[1][c] = j.standing[c], j.standing[c]
		case selector.Strict:
			j.literal[c], tied = 0, true
		default:
			j.literal[c], tied = max(forward, back), true
		}
	}
	return tied
}

// set gives the state some selectors, and a slip.
func (j *Judge) set(selected []float64, slip float64) {
	s := j.state
	copy(s.Selected, selected)
	for i, v := range j.velocities {
		s.Motion.V[i] = v + slip*j.direction[i]
	}
	s.Motion.Invalidate()
}

// jumps reports whether the two sides differ at the threshold itself. Those that meet there differ only by what the
// slip's rounding makes, and by far more at a larger slip.
func (j *Judge) jumps() bool {
	defer j.set(j.standing, 0)
	here, scale := j.difference(j.sides[0], j.sides[1], 0, true)
	if !(here > leastJump*scale) {
		return false
	}
	beyond, _ := j.difference(j.sides[0], j.sides[1], fartherSlip*j.slip, true)
	return here > beyond/2
}

// matters reports whether the row would break away to a side under that side's conditions, or the rest of the
// mechanism would move otherwise if they were read exactly at their thresholds.
func (j *Judge) matters() bool {
	defer j.set(j.standing, 0)
	for side, sign := range signs {
		j.set(j.sides[side], 0)
		if j.breaksAway(sign) {
			return true
		}
	}
	if slices.Equal(j.standing, j.literal) {
		return false
	}
	difference, scale := j.difference(j.standing, j.literal, 0, false)
	return difference > leastJump*scale
}

// rateOf returns a row's rate for a unit slip of the row being examined.
func (j *Judge) rateOf(id int32) float64 { return j.state.Rows.Jacobian(id).Dot(j.direction) }

// breaksAway reports whether a slip of the given sign would gain more power from the loads than the rows at rest could
// take. Summing over them all allows for redundant ones.
func (j *Judge) breaksAway(sign float64) bool {
	s, forces := j.state, &j.state.Dynamics.Forces
	forces.Solve()
	excess, gross := 0.0, 0.0
	for _, id := range s.Model.Set.Bounded {
		if !j.atRest(id) {
			continue
		}
		def, rate := &s.Model.Set.Rows[id], sign*j.rateOf(id)
		excess, gross = excess-rate*forces.Multipliers[id], gross+math.Abs(rate)/def.Scale
		if def.Kind == constraint.Friction {
			excess -= math.Abs(rate) * def.Static * forces.FrictionLimit(id)
		} else if rate < -leastRate*gross*def.Scale {
			return false
		}
	}
	return excess > leastJump*gross*forces.Scale()
}

func (j *Judge) atRest(id int32) bool {
	a := j.state.Active
	return a.Acts(id) && a.Modes[id].Phase != constraint.Sliding
}

// difference returns the most by which the outcomes of two sets of selectors differ at a slip, and the size of the loads.
func (j *Judge) difference(first, second []float64, slip float64, withLoads bool) (most, scale float64) {
	for k, selected := range [2][]float64{first, second} {
		j.set(selected, slip)
		j.outcomes[k] = j.appendOutcome(j.outcomes[k][:0], withLoads)
		scale = max(scale, j.state.Dynamics.Forces.Scale())
	}
	for i, other := range j.outcomes[1] {
		j.outcomes[0][i] -= other
	}
	return numeric.Largest(j.outcomes[0]), scale
}

// appendOutcome adds, as torques, the accelerations and what each row at rest bears. Without loads that is only how
// far it is past its bound, for the rows that the slip leaves still.
func (j *Judge) appendOutcome(outcome []float64, withLoads bool) []float64 {
	s, forces := j.state, &j.state.Dynamics.Forces
	for i, acceleration := range forces.Accelerations().Coordinates {
		outcome = append(outcome, acceleration/s.Dynamics.Compliance()[i]*s.Model.Tree.Nodes[i].Scale)
	}
	for _, id := range s.Model.Set.Bounded {
		if !j.atRest(id) {
			continue
		}
		def, multiplier, bound := &s.Model.Set.Rows[id], forces.Multipliers[id], 0.0
		excess := -multiplier
		if def.Kind == constraint.Friction {
			bound = def.Static * forces.FrictionLimit(id)
			excess = math.Abs(multiplier) - bound
		}
		if withLoads {
			outcome = append(outcome, multiplier*def.Scale, bound*def.Scale)
		} else if math.Abs(j.rateOf(id)) < leastRate {
			outcome = append(outcome, max(excess, 0)*def.Scale)
		}
	}
	return outcome
}
