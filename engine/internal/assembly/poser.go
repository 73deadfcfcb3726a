package assembly

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// poser moves a state's positions to satisfy rows and to come near hints, by Levenberg-Marquardt steps.
// Each step is solved among the rows, so it is as sparse as the dynamics: with damping μ on a row,
//
//	Δq = Δ₀ + W Jᵀ y,   (J W Jᵀ + μ) y = −(error + J Δ₀),
//
// and a row with next to no damping is a hard constraint.
type poser struct {
	state   *system.State
	tree    *tree.Tree
	set     *constraint.Set
	q       []float64
	weights []float64 // the metric, with 0 for a coordinate that is held
	rest    []float64 // where a coordinate goes if nothing else decides it
	goals   []goal    // in banded order
	// carriesGaps makes integrated gaps follow the motion. At assembly they only start afterwards.
	carriesGaps bool

	system       gram.System
	active       []*goal
	shift, pulls []float64
	effort       int // evaluations so far, times the size of the model
}

// Hint asks for a point to be near a place in the world.
type Hint struct {
	Anchor tree.Anchor
	Target r3.Vec
}

// goal is a row of the model, or one component of a hint.
type goal struct {
	row      int32 // -1 for a hint
	anchor   tree.Anchor
	axis     r3.Vec
	target   float64
	jacobian gram.Row
	scale    float64
	miss     float64
	released bool
	// soft makes a row count as a hint does.
	soft bool
}

func (g *goal) isHint() bool { return g.row < 0 || g.soft }

func newPoser(s *system.State, rows []int32, hints []Hint) *poser {
	t, n := s.Model.Tree, len(s.Motion.Q)
	p := &poser{state: s, tree: t, set: &s.Model.Set, q: s.Motion.Q,
		weights: slices.Clone(t.Metric), rest: make([]float64, n), shift: make([]float64, n)}
	var goals []goal
	for _, id := range rows {
		goals = append(goals, goal{row: id, jacobian: s.Rows.LastJacobian(id), scale: p.set.Rows[id].Scale, soft: p.set.Rows[id].Kind == constraint.TwoSided && p.set.Rows[id].Elastic()})
	}
	for _, hint := range hints {
		path := t.PathOf([]int{hint.Anchor.Body}, nil).Nodes
		for _, axis := range bodies.Identity() {
			if !t.Planar || axis.Z == 0 {
				goals = append(goals, goal{row: -1, anchor: hint.Anchor, axis: axis, target: r3.Dot(axis, hint.Target),
					jacobian: gram.Row{Columns: path, Values: make([]float64, len(path))}, scale: t.Size})
			}
		}
	}
	supports := make([][]int32, len(goals))
	for k := range goals {
		supports[k] = goals[k].jacobian.Columns
	}
	for _, k := range gram.Banded(supports, n) {
		p.goals = append(p.goals, goals[k])
	}
	p.pulls = make([]float64, len(goals))
	return p
}

// look evaluates the goals, and returns the sums of the squares by which the rows and the hints miss.
func (p *poser) look() (rows, hints float64) {
	s := p.state
	p.effort += len(p.q) + len(p.goals)
	s.Motion.Invalidate()
	s.RefreshSelectors()
	for k := range p.goals {
		g := &p.goals[k]
		if g.isHint() {
			if g.soft {
				g.miss = s.Rows.At(g.row).Error
			} else {
				g.miss = r3.Dot(g.axis, s.Motion.Point(g.anchor).Value) - g.target
			}
			hints += numeric.Square(g.miss / g.scale)
			continue
		}
		def := &p.set.Rows[g.row]
		if g.miss = 0; def.Positional() && (def.Kind != constraint.TwoSided || !def.Elastic()) {
			g.miss = s.Rows.At(g.row).Error
		}
		if def.Kind == constraint.TwoSided || !(g.miss > 0) {
			rows += numeric.Square(g.miss / g.scale)
		}
	}
	return rows, hints
}

func (p *poser) isStop(g *goal) bool {
	return !g.isHint() && p.set.Rows[g.row].Kind == constraint.OneSided
}

// activate lists the goals for a step and fills their Jacobians. A stop takes part if its gap is below reach.
func (p *poser) activate(hints bool, reach float64) {
	motion := p.state.Motion
	p.active = p.active[:0]
	p.system.Reset()
	for k := range p.goals {
		g := &p.goals[k]
		switch {
		case g.isHint() && !hints, p.isStop(g) && (g.released || !(g.miss < reach*g.scale)):
			continue
		case g.row < 0:
			point := motion.Point(g.anchor).Value
			for slot, node := range g.jacobian.Columns {
				f := &motion.Frames[node]
				g.jacobian.Values[slot] = r3.Dot(g.axis, r3.Add(f.Slide, r3.Cross(f.Turn, r3.Sub(point, f.Origin))))
			}
		default:
			p.state.Rows.Jacobian(g.row)
		}
		p.active = append(p.active, g)
		p.system.Add(g.jacobian)
	}
	p.system.Arrange(len(p.q))
}

// solveStep adds to shift, which holds Δ₀, the part that the active goals ask for.
func (p *poser) solveStep(rowDamping, hintDamping float64) {
	p.system.Form(p.weights)
	for k, g := range p.active {
		damping := max(rowDamping, hardDamping)
		if g.isHint() {
			damping = hintDamping
		}
		p.system.Damp(k, damping*g.scale*g.scale)
		p.pulls[k] = -g.miss - g.jacobian.Dot(p.shift)
	}
	p.system.Factor()
	p.system.Solve(p.pulls)
	p.system.Spread(p.pulls, p.weights, p.shift)
}

// takeStep applies shift, shortened so that no angle changes by more than most, and returns its full size.
func (p *poser) takeStep(most float64) float64 {
	size, turn := 0.0, 0.0
	for i := range p.tree.Nodes {
		node := &p.tree.Nodes[i]
		size = max(size, math.Abs(p.shift[i])/node.Scale)
		if node.Turns() || p.carriesGaps {
			turn = max(turn, math.Abs(p.shift[i])/node.Scale)
		}
	}
	floats.Scale(min(1, most/turn), p.shift)
	if p.carriesGaps {
		p.state.Rows.CarryGaps(p.shift)
	}
	p.tree.Shift(p.q, p.shift)
	return size
}

// descend lessens the rows' misses, and the hints' with them if asked, and returns what is left of the sum.
func (p *poser) descend(withHints bool, rounds int) float64 {
	cost := func() float64 {
		rows, hints := p.look()
		if withHints {
			return rows + hints
		}
		return rows
	}
	y := p.state.Y
	saved := make([]float64, len(y))
	now := cost()
	damping := min(now, mostFirstDamping)
	for round := 0; round < rounds && now > exactCost && damping < hopelessDamping; round++ {
		copy(saved, y)
		p.activate(withHints, touchingGap)
		clear(p.shift)
		p.solveStep(damping, max(damping, leastDamping))
		p.takeStep(closingStride)
		if next := cost(); next < now {
			slow := next > stalledShare*now || withHints && next > stalledHintShare*now
			if now, damping = next, min(damping/dampingFall, dampingOverCost*next); slow {
				break
			}
			continue
		}
		copy(y, saved)
		if cost(); now < roundedCost {
			break
		}
		damping = dampingRise*damping + leastDamping
	}
	return now
}

// close satisfies the rows with the least motion, and reports whether it could.
func (p *poser) close() bool { return p.descend(false, closingRounds) <= Closed*Closed }

func (p *poser) restCost() float64 {
	sum := 0.0
	for i, weight := range p.weights {
		if weight > 0 {
			sum += numeric.Square(p.q[i]-p.rest[i]) / weight
		}
	}
	return sum
}

// polish moves along the rows, which must be satisfied, to lessen the hints' misses plus restWeight times
// the distance from rest. No step turns anything by more than stride.
func (p *poser) polish(restWeight, stride float64, rounds int) {
	cost := func() float64 {
		_, hints := p.look()
		return hints + restWeight*p.restCost()
	}
	y := p.state.Y
	saved := make([]float64, len(y))
	now, damping := cost(), firstPolishDamping
	for round := 0; round < rounds && now > polishedCost && damping < hopelessPolishDamping; round++ {
		copy(saved, y)
		p.solvePolish(restWeight, damping)
		size := p.takeStep(stride)
		if size < finalStep {
			p.close()
			return
		}
		if p.close() {
			if next := cost(); next < now {
				now, damping = next, max(damping/polishDampingFall, leastPolishDamping)
				continue
			}
		}
		copy(y, saved)
		if cost(); size < roundedStep {
			return
		}
		damping = polishDampingRise*damping + restartPolishDamping
	}
}

// solvePolish finds a step that slides along the stops that it presses on, and leaves those it does not.
func (p *poser) solvePolish(restWeight, damping float64) {
	for again := true; again; {
		p.activate(true, slidingGap)
		for i, weight := range p.weights {
			if p.shift[i] = 0; weight > 0 {
				p.shift[i] = (p.rest[i] - p.q[i]) * restWeight / (restWeight + damping)
			}
		}
		p.solveStep(0, restWeight+damping)
		again = false
		for k, g := range p.active {
			if p.isStop(g) && p.pulls[k] < 0 {
				g.released, again = true, true
			}
		}
	}
	for k := range p.goals {
		p.goals[k].released = false
	}
}

// Drag pulls a point towards its target, ignoring the drives, in strides short enough to keep every loop on its
// branch.
func Drag(s *system.State, hint Hint) {
	set := &s.Model.Set
	rows := slices.DeleteFunc(slices.Concat(set.TwoSided, set.OfKind(constraint.OneSided)), func(id int32) bool { return set.Rows[id].Drives || set.Seats(id) })
	p := newPoser(s, slices.Concat(rows, slices.DeleteFunc(slices.Clone(set.Elastic), func(id int32) bool { return set.Seats(id) || set.Rows[id].Preloaded })), []Hint{hint})
	for k := range p.goals {
		p.goals[k].soft = false // a hand is too weak to strain anything
	}
	for i, node := range s.Model.Tree.Nodes {
		if node.Play { // nor does it hold a shaft bent, which would lock the loops on it
			p.q[i] = 0
		}
	}
	holdPlay(s.Model.Tree, p.weights)
	p.carriesGaps = true
	p.polish(0, dragStride, dragRounds)
	s.Motion.RebaseBalls(tree.MostTilt)
}
