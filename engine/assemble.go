package engine

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// assembler searches for the pose that holds every start and lies nearest to the hints, and failing those
// to joint position 0. A loop can close in several ways, so it tries again from seeded random poses, one
// loop at a time and then all at once, and keeps the best.
type assembler struct {
	*fitter
	random *rand.Rand
	wraps  []bool // by node: whole turns of it mean nothing
	hinted bool

	best      []float64
	bestScore score
}

// score ranks poses: closed ones first, then by the hints' miss, then by the distance from rest.
type score struct{ open, hints, rest float64 }

func (a score) beats(b score) bool {
	differ := func(x, y float64) bool { return math.Abs(x-y) > 1e-7*(1+min(x, y)) }
	switch {
	case math.IsNaN(a.open + a.hints):
		return false
	case a.open > 0 || b.open > 0:
		return a.open < b.open*(1-1e-6)
	case differ(a.hints, b.hints):
		return a.hints < b.hints
	}
	return differ(a.rest, b.rest) && a.rest < b.rest
}

// assemble gives a new state its starting positions, velocities and variables, and chooses its rows.
func (s *State) assemble() *Error {
	m := s.model
	for _, row := range m.rows {
		if row.Integrated {
			s.y[row.gapAt] = row.Gap
		}
	}
	s.startVariables()
	a := newAssembler(s)
	a.search()
	if err := a.checkClosed(); err != nil {
		return err
	}
	s.rebaseBalls(-1)
	s.startAngles()
	s.refreshSelectors()
	s.chooseRows(dependent)
	if err := s.assembleVelocities(); err != nil {
		return err
	}
	s.startVariables()
	s.refreshSelectors()
	if s.probeForMasslessMotion() {
		return s.masslessError(Unassembled)
	}
	return nil
}

func (s *State) startVariables() {
	for k, variable := range s.model.variables {
		if variable.Start != nil {
			s.y[s.model.variablesAt+k] = variable.Start(s)
			s.touch()
		}
	}
}

func newAssembler(s *State) *assembler {
	m := s.model
	rows := slices.DeleteFunc(slices.Concat(m.twoSided, m.bounded), func(id int32) bool {
		return !m.rows[id].positional() || m.rows[id].Integrated
	})
	var anchors []Anchor
	var targets []r3.Vec
	for body, def := range m.bodies {
		for _, hint := range def.Near {
			anchors, targets = append(anchors, Anchor{Body(body), hint.Point}), append(targets, hint.Target)
		}
	}
	a := &assembler{fitter: newFitter(s, rows, anchors, targets), random: rand.New(rand.NewPCG(5, 6)), hinted: len(anchors) > 0}
	a.holdPositions()
	a.wraps = make([]bool, len(m.nodes))
	for i, node := range m.nodes {
		a.wraps[i] = a.weights[i] > 0 && node.slide == r3.Vec{}
	}
	for _, id := range rows {
		for _, c := range s.rows[id].constraint.Coordinates {
			a.wraps[m.coordinates[c].node] = false
		}
	}
	return a
}

func (a *assembler) search() {
	const (
		triesPerLoop, triesOfAll = 4, 8
		// mostEffort bounds the search in a large model, to about a quarter of a second.
		mostEffort = 2e6
	)
	m := a.model
	a.guess()
	a.best, a.bestScore = slices.Clone(a.y), score{open: math.Inf(1)}
	a.try(true)
	for tries := 0; a.bestScore.open > 0 && tries < 60 && (tries < 4 || a.effort < mostEffort); tries++ {
		a.shake(a.openLoops(), tries%3 == 2)
		a.try(tries%2 == 0)
	}
	for improved := true; improved && a.bestScore.open == 0 && !a.beyondDoubt(); {
		improved = false
		for try := 0; try < triesPerLoop*len(m.loops)+triesOfAll && a.effort < mostEffort; try++ {
			k := min(try/triesPerLoop, len(m.loops))
			a.shake(m.loops[k:min(k+1, len(m.loops))], k == len(m.loops))
			improved = a.try(try%2 == 1) || improved
		}
	}
	copy(a.y, a.best)
	if a.bestScore.open == 0 {
		a.settleFreedoms(200)
	}
	a.look()
}

// beyondDoubt reports whether no other pose could rank higher than the best, or none is likely to exist.
func (a *assembler) beyondDoubt() bool {
	m := a.model
	if !a.hinted {
		branches := slices.ContainsFunc(a.goals, func(g goal) bool { return !a.isStop(&g) && len(a.rows[g.row].constraint.Bodies) > 0 })
		return !branches || a.bestScore.rest < 1e-12
	}
	// Hints met this closely pick their branch, if every loop has a hinted body of its own that can move.
	const closely = 0.05
	taken := map[Body]bool{}
	for _, l := range m.loops {
		k := slices.IndexFunc(l.joints, func(j Joint) bool {
			body := m.links[m.jointLink[j]].body
			return len(m.bodies[body].Near) > 0 && !taken[body] && a.movable(body)
		})
		if k < 0 {
			return false
		}
		taken[m.links[m.jointLink[l.joints[k]]].body] = true
	}
	return a.bestScore.hints < closely*closely
}

// movable reports whether the starts leave any coordinate between a body and the ground free.
func (a *assembler) movable(body Body) bool {
	m := a.model
	for node := m.links[body].node; node != m.ground(); node = m.nodes[node].parent {
		if a.weights[node] > 0 {
			return true
		}
	}
	return false
}

// try closes the present pose, after first drawing it towards the hints if asked, and keeps it if it is the
// best so far.
func (a *assembler) try(followHints bool) bool {
	if followHints && a.hinted {
		a.descend(true, 30)
	}
	var now score
	if a.close() {
		a.settleFreedoms(12)
		_, now.hints = a.look()
		now.rest = a.restCost()
	} else {
		now.open, _ = a.look()
	}
	if !now.beats(a.bestScore) {
		return false
	}
	copy(a.best, a.y)
	a.bestScore = now
	return true
}

// settleFreedoms spends what the rows leave free: on the hints first, and then on coming near to rest.
func (a *assembler) settleFreedoms(rounds int) {
	a.wrap()
	if !a.hinted {
		a.polish(1, 0.5, rounds)
	} else if _, hints := a.look(); hints > 1e-20 || a.bestScore.open == 0 && !a.determined() {
		a.polish(1e-4, 0.5, rounds)
		a.polish(0, 0.5, rounds)
	}
	a.wrap()
}

// determined reports whether the rows, hints and starts leave nothing free.
func (a *assembler) determined() bool {
	a.activate(true, math.Inf(-1))
	a.fit.Form(a.weights)
	for k, g := range a.active {
		a.fit.Floors[k] = clearlyIndependent * g.scale * g.scale
	}
	rank := len(a.active) - a.fit.Factor()
	for _, weight := range a.weights {
		if weight > 0 {
			rank--
		}
	}
	return rank >= 0
}

func (a *assembler) wrap() {
	for i, wraps := range a.wraps {
		if wraps && math.Abs(a.q[i]) > math.Pi+1e-9 {
			a.q[i] = math.Remainder(a.q[i], 2*math.Pi)
		}
	}
}

// shake starts from the best pose with the joints of some loops, or all joints, at random.
func (a *assembler) shake(loops []*loop, all bool) {
	m := a.model
	copy(a.y, a.best)
	chosen := map[Joint]bool{}
	for _, l := range loops {
		for _, joint := range l.joints {
			chosen[joint] = true
		}
	}
	for i, node := range m.nodes {
		if a.weights[i] > 0 && (all || len(loops) == 0 || chosen[m.links[node.link].joint]) {
			a.q[i] = a.rest[i] + (2*a.random.Float64()-1)*math.Pi*node.scale
		}
	}
}

// openLoops returns the loops that the best pose leaves open.
func (a *assembler) openLoops() []*loop {
	copy(a.y, a.best)
	a.touch()
	a.fillEveryRow()
	return slices.DeleteFunc(slices.Clone(a.model.loops), func(l *loop) bool {
		gap, twist := a.loopGap(l)
		return gap <= closed*l.size && twist <= closed
	})
}

func (a *assembler) loopGap(l *loop) (gap, twist float64) {
	rows := a.rows[l.first:]
	return norm(r3.Vec{X: rows[gapX].Error, Y: rows[gapY].Error, Z: rows[gapZ].Error}),
		norm(r3.Vec{X: rows[twistX].Error, Y: rows[twistY].Error, Z: rows[twistZ].Error})
}

// checkClosed describes what the pose that was found leaves open, if anything.
func (a *assembler) checkClosed() *Error {
	m := a.model
	copy(a.best, a.y)
	err := &Error{Kind: Unassembled, Nearest: a.State}
	worst := 0.0
	for _, l := range a.openLoops() {
		err.Gaps = append(err.Gaps, Gap{a.Point(Anchor{Body(l.original), l.point}).Value, a.Point(Anchor{Body(l.twin), l.point}).Value})
		gap, twist := a.loopGap(l)
		if miss := max(gap/l.size, twist); miss > worst {
			worst, err.Parts = miss, slices.Clone(l.names)
			err.Message = fmt.Sprintf("the loop of %s cannot close: at best it leaves a gap of %s", listed(err.Parts), describeGap(gap, twist, l.size))
		}
	}
	var others []string
	a.look()
	for _, g := range a.goals {
		if g.isHint() || a.rows[g.row].constraint.loop != nil || math.Abs(g.miss) <= closed*g.scale || a.isStop(&g) && g.miss > 0 {
			continue
		}
		if part := m.partOf(g.row); err.Message == "" {
			err.Parts, err.Message = []string{part}, a.describeMiss(g)
		} else if !slices.Contains(err.Parts, part) {
			others = append(others, part)
		}
	}
	if err.Message == "" {
		return nil
	}
	if others = distinct(others); len(others) > 0 {
		err.Parts, err.Message = append(err.Parts, others...), err.Message+", in conflict with "+listed(others)
	}
	err.Message += "; check the lengths, the points' z, and the start positions"
	for _, c := range m.coordinates {
		if name := m.joints[c.joint].Name; c.defaulted && slices.Contains(err.Parts, name) {
			err.Message += fmt.Sprintf(" (%s is driven, so it starts at %g unless you give it one)", name, *c.start.Position)
		}
	}
	return err
}

func (a *assembler) describeMiss(g goal) string {
	part, gap, twist := a.model.partOf(g.row), math.Abs(g.miss), 0.0
	if a.model.rows[g.row].Angular {
		gap, twist = 0, gap
	}
	switch {
	case math.IsNaN(g.miss):
		return part + " cannot be assembled: its position is not a number"
	case a.isStop(&g):
		return fmt.Sprintf("%s cannot be assembled: at best it starts %s past its stop or surface", part, describeGap(gap, twist, g.scale))
	}
	return fmt.Sprintf("%s cannot be assembled: at best it misses by %s", part, describeGap(gap, twist, g.scale))
}

func describeGap(gap, twist, size float64) string {
	length, angle := fmt.Sprintf("%.4g mm", 1e3*gap), fmt.Sprintf("%.4g deg", twist*180/math.Pi)
	if gap >= 1 {
		length = fmt.Sprintf("%.4g m", gap)
	}
	switch {
	case twist < 1e-3*gap/size:
		return length
	case gap/size < 1e-3*twist:
		return angle
	}
	return length + " and " + angle
}
