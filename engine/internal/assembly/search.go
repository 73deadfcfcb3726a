package assembly

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// assembler searches for the pose that holds every start and lies nearest to the hints, and failing those
// to joint position 0. A loop can close in several ways, so it tries again from seeded random poses, one
// loop at a time and then all at once, and keeps the best.
type assembler struct {
	*poser
	// whole has every row that must hold, once the search is over.
	whole  *poser
	starts *Starts
	random *rand.Rand
	hangs  bool   // some body hangs on elastic rows
	wraps  []bool // by node: whole turns of it mean nothing

	best      []float64
	bestScore score
}

// score ranks poses: closed ones first, then by the hints' miss, then by the distance from rest.
type score struct{ open, hints, rest float64 }

func (a score) beats(b score) bool {
	differ := func(x, y float64) bool { return math.Abs(x-y) > sameScore*(1+min(x, y)) }
	switch {
	case math.IsNaN(a.open + a.hints):
		return false
	case a.open > 0 || b.open > 0:
		return a.open < b.open*(1-sameOpening)
	case differ(a.hints, b.hints):
		return a.hints < b.hints
	}
	return differ(a.rest, b.rest) && a.rest < b.rest
}

// positionalRows lists the rows that a pose must satisfy.
func positionalRows(set *constraint.Set) []int32 {
	return slices.DeleteFunc(slices.Concat(set.TwoSided, set.Bounded), func(id int32) bool {
		return !set.Rows[id].Positional() || set.Rows[id].Integrated
	})
}

// newAssembler returns one for all the positional rows but those in without.
func newAssembler(s *system.State, starts *Starts, without []int32) *assembler {
	t, set := s.Model.Tree, &s.Model.Set
	rows := except(positionalRows(set), without)
	rows = slices.DeleteFunc(rows, func(id int32) bool { return set.Seats(id) })
	slack := slackRows(set)
	a := &assembler{poser: newPoser(s, slices.Concat(rows, slack), starts.Hints), hangs: len(slack) > 0, starts: starts, random: rand.New(rand.NewPCG(5, 6))}
	holdPlay(t, a.weights)
	a.holdPositions()
	a.wraps = make([]bool, len(t.Nodes))
	for i, node := range t.Nodes {
		a.wraps[i] = a.weights[i] > 0 && node.Slide == r3.Vec{}
	}
	for _, id := range rows {
		for _, c := range set.Owner(id).Coordinates {
			a.wraps[t.CoordinateNode[c]] = false
		}
	}
	return a
}

func (a *assembler) hinted() bool { return len(a.starts.Hints) > 0 || a.hangs }

func (a *assembler) search() {
	loops := a.tree.Loops
	a.guess()
	a.best, a.bestScore = slices.Clone(a.state.Y), score{open: math.Inf(1)}
	a.try(true)
	for tries := 0; a.bestScore.open > 0 && tries < mostClosingTries && (tries < leastClosingTries || a.effort < mostEffort); tries++ {
		copy(a.state.Y, a.best)
		var open []*tree.Loop
		for _, k := range a.openLoops() {
			open = append(open, loops[k])
		}
		a.shake(open, tries%3 == 2)
		a.try(tries%2 == 0)
	}
	for improved := true; improved && a.bestScore.open == 0 && !a.beyondDoubt(); {
		improved = false
		for try := 0; try < triesPerLoop*len(loops)+triesOfAll && a.effort < mostEffort; try++ {
			k := min(try/triesPerLoop, len(loops))
			a.shake(loops[k:min(k+1, len(loops))], k == len(loops))
			improved = a.try(try%2 == 1) || improved
		}
	}
	copy(a.state.Y, a.best)
	if a.bestScore.open == 0 {
		a.settleFreedoms(finalRounds)
	}
	a.look()
}

// beyondDoubt reports whether no other pose could rank higher than the best, or none is likely to exist.
func (a *assembler) beyondDoubt() bool {
	t := a.tree
	if !a.hinted() {
		branches := slices.ContainsFunc(a.goals, func(g goal) bool { return !a.isStop(&g) && len(a.set.Owner(g.row).Links) > 0 })
		return !branches || a.bestScore.rest < atRest
	}
	// Hints met closely pick their branch, if every loop has a hinted body of its own that can move.
	available := map[int]bool{}
	for _, hint := range a.starts.Hints {
		available[hint.Anchor.Body] = true
	}
	carried := func(joint int) int { return t.Links[t.JointLink[joint]].Body }
	for _, l := range t.Loops {
		k := slices.IndexFunc(l.Joints, func(j int) bool { return available[carried(j)] && a.movable(carried(j)) })
		if k < 0 {
			return false
		}
		available[carried(l.Joints[k])] = false
	}
	return a.bestScore.hints < closeHints*closeHints
}

// movable reports whether the starts leave any coordinate between a body and the ground free.
func (a *assembler) movable(body int) bool {
	t := a.tree
	for node := t.Links[body].Node; node != t.GroundNode(); node = t.Nodes[node].Parent {
		if a.weights[node] > 0 {
			return true
		}
	}
	return false
}

// try closes the present pose, after first drawing it towards the hints if asked, and keeps it if it is the
// best so far.
func (a *assembler) try(followHints bool) bool {
	if followHints && a.hinted() {
		a.descend(true, hintRounds)
	}
	var now score
	if a.close() {
		a.settleFreedoms(rankingRounds)
		_, now.hints = a.look()
		now.rest = a.restCost()
	} else {
		now.open, _ = a.look()
	}
	if !now.beats(a.bestScore) {
		return false
	}
	copy(a.best, a.state.Y)
	a.bestScore = now
	return true
}

// settleFreedoms spends what the rows leave free: on the hints first, and then on coming near to rest.
func (a *assembler) settleFreedoms(rounds int) {
	a.wrap()
	if !a.hinted() {
		a.polish(1, polishStride, rounds)
	} else if _, hints := a.look(); hints > metHints || a.bestScore.open == 0 && !a.determined() {
		a.polish(restWeight, polishStride, rounds)
		a.polish(0, polishStride, rounds)
	}
	a.wrap()
}

// determined reports whether the rows, hints and starts leave nothing free.
func (a *assembler) determined() bool {
	a.activate(true, math.Inf(-1))
	a.system.Form(a.weights)
	for k, g := range a.active {
		a.system.Floors[k] = constraint.ClearlyIndependent * g.scale * g.scale
	}
	rank := len(a.active) - a.system.Factor()
	for _, weight := range a.weights {
		if weight > 0 {
			rank--
		}
	}
	return rank >= 0
}

func (a *assembler) wrap() {
	for i, wraps := range a.wraps {
		if wraps && math.Abs(a.q[i]) > halfTurn {
			a.q[i] = math.Remainder(a.q[i], 2*math.Pi)
		}
	}
}

// shake starts from the best pose with the joints of some loops, or all joints, at random.
func (a *assembler) shake(loops []*tree.Loop, all bool) {
	copy(a.state.Y, a.best)
	chosen := map[int]bool{}
	for _, l := range loops {
		for _, joint := range l.Joints {
			chosen[joint] = true
		}
	}
	for i, node := range a.tree.Nodes {
		if a.weights[i] > 0 && (all || len(loops) == 0 || chosen[a.tree.Links[node.Link].Joint]) {
			a.q[i] = a.rest[i] + (2*a.random.Float64()-1)*math.Pi*node.Scale
		}
	}
}
