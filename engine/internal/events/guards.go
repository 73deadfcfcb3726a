// Package events watches a step for the first instant at which its modes stop being right, and locates it.
//
// A guard is a quantity that stays at 0 or above for as long as they are: an open row's gap, a closed row's
// multiplier, and so on. A step ends where the first guard falls through.
package events

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// Each bounded row has three guards, each selector two, and each requirement one. Those that do not apply are +Inf.
const (
	mainGuard  = iota
	lowerGuard // a stuck row's multiplier against its other bound
	driftGuard // a row that is still only because others hold it
	guardsPerRow
)

// layout says where each guard lies.
type layout struct{ selectorsAt, requirementsAt, count int }

func layoutOf(s *system.State) (l layout) {
	l.selectorsAt = guardsPerRow * len(s.Active.Bounded)
	l.requirementsAt = l.selectorsAt + 2*len(s.Awake.Selectors)
	l.count = l.requirementsAt + len(s.Awake.Requirements)
	return l
}

// Triggers says which guards made an event. It counts among the rows, selectors and requirements that are awake.
type Triggers struct {
	layout
	fallen []bool
}

// Row reports whether the k-th bounded row has reached the bound of its mode: its upper one, or a stuck row's lower.
func (t *Triggers) Row(k int) (main, lower bool) {
	return t.fallen[guardsPerRow*k+mainGuard], t.fallen[guardsPerRow*k+lowerGuard]
}

// AnyOfRow reports whether any guard of the k-th bounded row has fallen.
func (t *Triggers) AnyOfRow(k int) bool {
	return slices.Contains(t.fallen[guardsPerRow*k:guardsPerRow*(k+1)], true)
}

// Selector reports whether a selector's value has fallen, or risen, out of its present range.
func (t *Triggers) Selector(k int) (fell, rose bool) {
	return t.fallen[t.selectorsAt+2*k], t.fallen[t.selectorsAt+2*k+1]
}

// Requirement reports whether one has been broken. Beside a selector's change that says nothing, as the margin was
// read from a branch that no longer holds.
func (t *Triggers) Requirement(k int) bool {
	return t.fallen[t.requirementsAt+k] && !slices.Contains(t.fallen[t.selectorsAt:t.requirementsAt], true)
}

// guards reads them from a state.
type guards struct {
	layout
	state  *system.State
	scales *system.Scales
}

// readAll writes the state's guards, and returns the least Lookahead of its rows.
func (g *guards) readAll(values []float64) (lookahead float64) {
	lookahead = math.Inf(1)
	for k, id := range g.state.Active.Bounded {
		g.readRow(id, (*[guardsPerRow]float64)(values[guardsPerRow*k:]))
		if ahead := g.state.Rows.At(id).Lookahead; ahead > 0 && ahead < lookahead {
			lookahead = ahead
		}
	}
	for at := g.selectorsAt; at < g.count; {
		at = g.read(values, at)
	}
	return lookahead
}

// read writes one guard and the others of its row or selector, and returns the index after them.
func (g *guards) read(values []float64, at int) (next int) {
	s, m := g.state, g.state.Model
	if at < g.selectorsAt {
		k := at / guardsPerRow
		if at%guardsPerRow == driftGuard { // which on its own needs no solution of the dynamics
			values[at] = g.drift(s.Active.Bounded[k])
			return at + 1
		}
		g.readRow(s.Active.Bounded[k], (*[guardsPerRow]float64)(values[guardsPerRow*k:]))
		return guardsPerRow * (k + 1)
	}
	if k := at - g.requirementsAt; k >= 0 {
		values[at] = s.Parts.Read(m.Requirements[s.Awake.Requirements[k]].Margin)
		return at + 1
	}
	k := (at - g.selectorsAt) / 2
	index, at := s.Awake.Selectors[k], g.selectorsAt+2*k
	selector := &m.Selectors[index]
	switch value, chosen := s.Parts.Read(selector.Value), s.Selected[index]; {
	case selector.Stair:
		values[at], values[at+1] = value-chosen, chosen+1-value
	case chosen != 0:
		values[at], values[at+1] = value, math.Inf(1)
	default:
		values[at], values[at+1] = math.Inf(1), -value
	}
	values[at], values[at+1] = values[at]+selector.Lag, values[at+1]+selector.Lag
	return at + 2
}

func (g *guards) readRow(id int32, values *[guardsPerRow]float64) {
	s := g.state
	def, mode, row := &s.Model.Set.Rows[id], s.Active.Modes[id], s.Rows.At(id)
	*values = [guardsPerRow]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	switch {
	case def.Kind == constraint.OneSided && mode.Phase == constraint.Open:
		values[mainGuard] = row.Error
		return
	case mode.Phase == constraint.Yielding:
		values[mainGuard] = -row.Error
		return
	case !s.Active.Acts(id):
		return
	case mode.Phase == constraint.Sliding:
		values[mainGuard] = -mode.Sign * row.Rate
		return
	}
	forces := &s.Dynamics.Forces
	forces.Solve()
	switch {
	case mode.Phase == constraint.AtBound && mode.Uneven:
	case mode.Phase == constraint.AtBound:
		values[mainGuard] = forces.Excess(id)
	case def.Kind == constraint.OneSided:
		values[mainGuard] = forces.Multipliers[id]
	default:
		bound := def.Static * forces.FrictionLimit(id)
		values[mainGuard], values[lowerGuard] = bound-forces.Multipliers[id], bound+forces.Multipliers[id]
	}
	values[driftGuard] = g.drift(id)
}

func (g *guards) drift(id int32) float64 {
	if a := g.state.Active; a.IsRedundantActive[id] || a.Modes[id].Phase == constraint.AtBound && a.Acts(id) {
		return -math.Abs(g.state.Rows.At(id).Rate)
	}
	return math.Inf(1)
}

// readSome writes the listed guards, which are in order, and maybe others.
func (g *guards) readSome(values []float64, listed []int) {
	next := 0
	for _, at := range listed {
		if at >= next {
			next = g.read(values, at)
		}
	}
}

// sizeSlack writes how far each guard, of the given values, may dip before that counts. The state must be solved.
func (g *guards) sizeSlack(slack, values []float64) {
	s, m, scales := g.state, g.state.Model, g.scales
	if len(s.Active.Bounded) > 0 {
		scales.FollowLoad(s.Dynamics.Forces.Scale())
	}
	drift, speed := driftErrors*max(scales.Tolerance, scales.Closeness()), max(scales.Speed, s.Motion.Speed())
	for k, id := range s.Active.Bounded {
		own := slack[guardsPerRow*k:]
		switch s.Active.Modes[id].Phase {
		case constraint.Open, constraint.Yielding:
			own[mainGuard] = scales.GapSlack(id)
		case constraint.Sliding:
			own[mainGuard] = scales.RateSlack(id)
		default:
			own[mainGuard] = scales.BoundSlack(id, s.Rows.At(id))
		}
		own[lowerGuard], own[driftGuard] = own[mainGuard], drift*m.Set.Rows[id].Scale*speed
	}
	for at := g.selectorsAt; at < g.requirementsAt; at++ {
		slack[at] = system.SelectorSlack(s.Selected[s.Awake.Selectors[(at-g.selectorsAt)/2]], values[at])
	}
	for at := g.requirementsAt; at < g.count; at++ {
		slack[at] = system.LeastSlack
	}
}
