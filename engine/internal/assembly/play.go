package assembly

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// The joints' play stays at 0 if the mechanism can be put together so. What that leaves open, such as a seat that is
// out of line, the play then takes up, as long as that is little: a loop that misses by much is a mistake.

// holdPlay takes the play out of some weights, by node.
func holdPlay(t *tree.Tree, weights []float64) {
	for i := range t.Nodes {
		if t.Nodes[i].Play {
			weights[i] = 0
		}
	}
}

// takeUpMisfit closes, with the play free and the elastic stops out of the way, what the search has left open. It
// returns the poser of all the rows that must hold.
func (a *assembler) takeUpMisfit(without []int32) *poser {
	set, s := a.set, a.state
	rows := slices.DeleteFunc(positionalRows(set), func(id int32) bool { return set.Rows[id].Elastic() || slices.Contains(without, id) })
	if !a.tree.HasPlay && !slices.ContainsFunc(set.Bounded, func(id int32) bool { return set.Rows[id].Elastic() }) {
		return a.poser
	}
	p, searched := newPoser(s, rows, nil), slices.Clone(s.Y)
	for i, node := range a.tree.Nodes {
		if !node.Play {
			p.weights[i] = a.weights[i]
		}
	}
	closed := p.close()
	for i, node := range a.tree.Nodes {
		closed = closed && (!node.Play || math.Abs(p.q[i]) < mostMisfit*node.Scale)
	}
	if !closed {
		s.Set(s.Time, searched)
	}
	return p
}

// slackRows lists the elastic rows from which floating bodies hang. Assembly takes them as hints.
func slackRows(set *constraint.Set) []int32 {
	t := set.Tree
	return slices.DeleteFunc(slices.Clone(set.Elastic), func(id int32) bool {
		floats := func(node int32) bool { return t.Links[t.Nodes[node].Link].Joint == tree.NoJoint }
		return !set.Rows[id].Positional() || set.Rows[id].Integrated || set.Rows[id].Preloaded || set.Seats(id) || !slices.ContainsFunc(set.Owner(id).Path.Nodes, floats)
	})
}
