package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// fitter moves a state's positions to satisfy rows and to come near hints, by Levenberg-Marquardt steps.
// Each step is solved among the rows, so it is as sparse as the dynamics: with damping μ on a row,
//
//	Δq = Δ₀ + W Jᵀ y,   (J W Jᵀ + μ) y = −(error + J Δ₀),
//
// and a row with next to no damping is a hard constraint.
type fitter struct {
	*State
	weights []float64 // the metric, with 0 for a coordinate that is held
	rest    []float64 // where a coordinate goes if nothing else decides it
	goals   []goal    // in banded order
	// carriesGaps makes integrated gaps follow the motion. At assembly they only start afterwards.
	carriesGaps bool

	fit          gram.System
	active       []*goal
	shift, pulls []float64
	effort       int // evaluations so far, times the size of the model
}

// goal is a row of the model, or one component of a hint.
type goal struct {
	row      int32 // -1 for a hint
	anchor   Anchor
	axis     r3.Vec
	target   float64
	jacobian gram.Row
	scale    float64
	miss     float64
	released bool
}

func (g *goal) isHint() bool { return g.row < 0 }

// closed is the miss, in radians or sizes, at which a row counts as satisfied. It lets through an
// overconstrained linkage whose dimensions were typed to eight digits.
const closed = 1e-7

func newFitter(s *State, rows []int32, hints []Anchor, targets []r3.Vec) *fitter {
	m, n := s.model, len(s.q)
	f := &fitter{State: s, weights: slices.Clone(s.metric), rest: make([]float64, n), shift: make([]float64, n)}
	var goals []goal
	for _, id := range rows {
		goals = append(goals, goal{row: id, jacobian: s.plainRow(id), scale: m.rows[id].scale})
	}
	for k, anchor := range hints {
		var path []int32
		for node := m.links[anchor.Body].node; node != m.ground(); node = m.nodes[node].parent {
			path = append(path, node)
		}
		for _, axis := range bodies.Identity() {
			if _, planar := m.kernel.(planarKernel); !planar || axis != unitZ {
				goals = append(goals, goal{row: -1, anchor: anchor, axis: axis, target: r3.Dot(axis, targets[k]),
					jacobian: gram.Row{Columns: path, Values: make([]float64, len(path))}, scale: m.size})
			}
		}
	}
	supports := make([][]int32, len(goals))
	for k := range goals {
		supports[k] = goals[k].jacobian.Columns
	}
	for _, k := range gram.Banded(supports, n) {
		f.goals = append(f.goals, goals[k])
	}
	f.pulls = make([]float64, len(goals))
	return f
}

// look evaluates the goals, and returns the sums of the squares by which the rows and the hints miss.
func (f *fitter) look() (rows, hints float64) {
	f.effort += len(f.q) + len(f.goals)
	f.touch()
	f.refreshSelectors()
	for k := range f.goals {
		g := &f.goals[k]
		if g.isHint() {
			g.miss = r3.Dot(g.axis, f.Point(g.anchor).Value) - g.target
			hints += square(g.miss / g.scale)
			continue
		}
		info := &f.model.rows[g.row]
		if g.miss = 0; info.positional() {
			g.miss = f.row(g.row).Error
		}
		if info.Kind == TwoSided || !(g.miss > 0) {
			rows += square(g.miss / g.scale)
		}
	}
	return rows, hints
}

func square(x float64) float64 { return x * x }

func (f *fitter) isStop(g *goal) bool { return !g.isHint() && f.model.rows[g.row].Kind == OneSided }

// activate lists the goals for a step and fills their Jacobians. A stop takes part if its gap is below reach.
func (f *fitter) activate(hints bool, reach float64) {
	f.active = f.active[:0]
	f.fit.Reset()
	for k := range f.goals {
		g := &f.goals[k]
		switch {
		case g.isHint() && !hints, f.isStop(g) && (g.released || !(g.miss < reach*g.scale)):
			continue
		case g.isHint():
			point := f.Point(g.anchor).Value
			for slot, node := range g.jacobian.Columns {
				frame := &f.frames[node]
				g.jacobian.Values[slot] = r3.Dot(g.axis, r3.Add(frame.slide, r3.Cross(frame.turn, r3.Sub(point, frame.origin))))
			}
		default:
			f.plainJacobian(g.row)
		}
		f.active = append(f.active, g)
		f.fit.Add(g.jacobian)
	}
	f.fit.Arrange(len(f.q))
}

// hardDamping only keeps redundant rows from dividing by rounding.
const hardDamping = 1e-13

// solveStep adds to shift, which holds Δ₀, the part that the active goals ask for.
func (f *fitter) solveStep(rowDamping, hintDamping float64) {
	f.fit.Form(f.weights)
	for k, g := range f.active {
		damping := max(rowDamping, hardDamping)
		if g.isHint() {
			damping = hintDamping
		}
		f.fit.Damp(k, damping*g.scale*g.scale)
		f.pulls[k] = -g.miss - g.jacobian.Dot(f.shift)
	}
	f.fit.Factor()
	f.fit.Solve(f.pulls)
	f.fit.Spread(f.pulls, f.weights, f.shift)
}

// takeStep applies shift, shortened so that no angle changes by more than most, and returns its full size.
func (f *fitter) takeStep(most float64) float64 {
	size, turn := 0.0, 0.0
	for i, node := range f.model.nodes {
		size = max(size, math.Abs(f.shift[i])/node.scale)
		if node.turn != (r3.Vec{}) || f.carriesGaps {
			turn = max(turn, math.Abs(f.shift[i])/node.scale)
		}
	}
	for i := range f.shift {
		f.byNode[i] = f.shift[i] * min(1, most/turn)
	}
	if f.carriesGaps {
		f.carryGaps()
	}
	f.applyCorrection(f.q)
	return size
}

// descend lessens the rows' misses, and the hints' with them if asked, and returns what is left of the sum.
func (f *fitter) descend(withHints bool, rounds int) float64 {
	cost := func() float64 {
		rows, hints := f.look()
		if withHints {
			return rows + hints
		}
		return rows
	}
	saved := make([]float64, len(f.y))
	now := cost()
	damping := min(now, 0.1)
	for round := 0; round < rounds && now > 1e-29 && damping < 1e6; round++ {
		copy(saved, f.y)
		f.activate(withHints, 1e-14)
		clear(f.shift)
		f.solveStep(damping, max(damping, 1e-9))
		f.takeStep(1)
		if next := cost(); next < now {
			slow := next > 0.9995*now || withHints && next > 0.97*now
			if now, damping = next, min(damping/4, 10*next); slow {
				break
			}
			continue
		}
		copy(f.y, saved)
		if cost(); now < 1e-22 {
			break // rounding
		}
		damping = 8*damping + 1e-9
	}
	return now
}

// close satisfies the rows with the least motion, and reports whether it could.
func (f *fitter) close() bool { return f.descend(false, 80) <= closed*closed }

func (f *fitter) restCost() float64 {
	sum := 0.0
	for i, weight := range f.weights {
		if weight > 0 {
			sum += square(f.q[i]-f.rest[i]) / weight
		}
	}
	return sum
}

// polish moves along the rows, which must be satisfied, to lessen the hints' misses plus restWeight times
// the distance from rest. No step turns anything by more than stride.
func (f *fitter) polish(restWeight, stride float64, rounds int) {
	cost := func() float64 {
		_, hints := f.look()
		return hints + restWeight*f.restCost()
	}
	saved := make([]float64, len(f.y))
	now, damping := cost(), 0.01
	for round := 0; round < rounds && now > 1e-26 && damping < 1e5; round++ {
		copy(saved, f.y)
		f.solvePolish(restWeight, damping)
		size := f.takeStep(stride)
		if size < 1e-9 {
			f.close()
			return
		}
		if f.close() {
			if next := cost(); next < now {
				now, damping = next, max(damping/5, 1e-7)
				continue
			}
		}
		copy(f.y, saved)
		if cost(); size < 1e-7 {
			return
		}
		damping = 6*damping + 1e-3
	}
}

// solvePolish finds a step that slides along the stops that it presses on, and leaves those it does not.
func (f *fitter) solvePolish(restWeight, damping float64) {
	for again := true; again; {
		f.activate(true, 1e-9)
		for i, weight := range f.weights {
			if f.shift[i] = 0; weight > 0 {
				f.shift[i] = (f.rest[i] - f.q[i]) * restWeight / (restWeight + damping)
			}
		}
		f.solveStep(0, restWeight+damping)
		again = false
		for k, g := range f.active {
			if f.isStop(g) && f.pulls[k] < 0 {
				g.released, again = true, true
			}
		}
	}
	for k := range f.goals {
		f.goals[k].released = false
	}
}

// Hand moves a mechanism as a person would, ignoring its drives and its dynamics.
type Hand struct {
	state *State
	rows  []int32
}

// Hand returns a hand on a copy of the mechanism, at rest where it is at a time within the Span.
func (sim *Simulation) Hand(time float64) *Hand {
	h := &Hand{state: sim.At(time).clone()}
	clear(h.state.v)
	for _, id := range slices.Concat(sim.model.twoSided, sim.model.rowsOfKind(OneSided)) {
		if !sim.model.rows[id].Drives {
			h.rows = append(h.rows, id)
		}
	}
	return h
}

// Drag pulls a point towards a place in the world, in strides short enough to keep every loop on its
// branch, and returns the pose reached. The State is the hand's own, and only its poses mean anything.
func (h *Hand) Drag(point Anchor, target r3.Vec) *State {
	f := newFitter(h.state, h.rows, []Anchor{point}, []r3.Vec{target})
	f.carriesGaps = true
	f.polish(0, 0.05, 60)
	h.state.rebaseBalls(mostTilt)
	return h.state
}
