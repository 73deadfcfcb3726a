package assembly

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// ballStart returns the start of the ball joint that a node belongs to, and whether the tree reverses it.
func ballStart(t *tree.Tree, starts *Starts, node int32) (start TurnStart, reversed bool) {
	if l := t.Links[t.Nodes[node].Link]; l.Joint != tree.NoJoint {
		return starts.Balls[l.Joint], l.Reversed
	}
	return TurnStart{}, false
}

// holdPositions puts the given starting positions in place, and takes those coordinates out of the search.
func (a *assembler) holdPositions() {
	t, bases := a.tree, a.state.Motion.Bases
	for c, node := range t.CoordinateNode {
		if position := a.starts.Coordinates[c].Position; position != nil {
			a.q[node], a.weights[node] = *position, 0
		} else {
			a.rest[node] = a.starts.Coordinates[c].rest
		}
	}
	for ball, first := range t.Balls {
		if start, reversed := ballStart(t, a.starts, first); start.Angle != nil {
			if bases[ball] = spatial.Rotation(*start.Angle); reversed {
				bases[ball] = bases[ball].Transposed()
			}
			clear(a.weights[first : first+3])
		}
	}
	for _, body := range t.Floating {
		start := a.starts.Bodies[body]
		slides, turns := t.FloatingNodes(body)
		base, origin := &bases[t.Nodes[turns].Ball], r3.Vec{}
		if start.Angle != nil {
			*base = spatial.Rotation(*start.Angle)
		}
		if start.Angle != nil || start.At != nil {
			clear(a.weights[turns : turns+3])
		}
		if start.At != nil {
			origin = *start.At
			clear(a.weights[slides:turns])
		}
		spatial.Put(a.rest[slides:], r3.Add(origin, base.Apply(t.Bodies[body].Mass.Centre)))
		copy(a.q[slides:turns], a.rest[slides:turns])
	}
}

// guess sets each free joint, from the root outwards, to point its body at its hints. A hint on a pin serves
// both bodies that the pin joins, a pin in the ground is a hint, and a twin aims at its original.
func (a *assembler) guess() {
	t, motion := a.tree, a.state.Motion
	hints := spreadHints(t, a.starts.Hints)
	for i := range t.Nodes {
		node := &t.Nodes[i]
		motion.MoveNode(i)
		l := &t.Links[node.Link]
		if a.weights[i] == 0 || node.InBall || l.Node != int32(i) {
			continue
		}
		f := &motion.Frames[i]
		var sin, cos, travel float64
		aim := func(from, to r3.Vec) {
			sin, cos = sin+r3.Dot(f.Turn, r3.Cross(from, to)), cos+r3.Dot(spatial.Across(from, f.Turn), to)
			travel += r3.Dot(f.Slide, r3.Sub(to, from))
		}
		count := 0.0
		if int(node.Link) < len(t.Bodies) {
			for _, hint := range hints[l.Body] {
				aim(f.Rotation.Apply(r3.Add(l.Offset, hint.Anchor.Point)), r3.Sub(hint.Target, f.Origin))
				count++
			}
		} else if original := &t.Links[l.Body]; !node.Turns() {
			o := &motion.Frames[original.Node]
			aim(f.Rotation.Apply(l.Offset), r3.Sub(r3.Add(o.Origin, o.Rotation.Apply(original.Offset)), f.Origin))
			count++
		} else {
			for _, axis := range bodies.Identity() {
				aim(f.Rotation.Apply(r3.Scale(t.Size, axis)), motion.Frames[original.Node].Rotation.Apply(r3.Scale(t.Size, axis)))
			}
		}
		if !node.Turns() {
			a.q[i] += travel / max(count, 1)
		} else if math.Hypot(sin, cos) > leastAim*t.Size*t.Size {
			a.q[i] += math.Atan2(sin, cos)
		}
		motion.MoveNode(i)
	}
}

// spreadHints returns, by body, its own hints and those that reach it through a pin.
func spreadHints(t *tree.Tree, given []Hint) [][]Hint {
	hints := make([][]Hint, len(t.Bodies))
	for _, hint := range given {
		hints[hint.Anchor.Body] = append(hints[hint.Anchor.Body], hint)
	}
	pass := func(from, to tree.Anchor) {
		known := func(at tree.Anchor) func(Hint) bool { return func(h Hint) bool { return h.Anchor == at } }
		switch k := slices.IndexFunc(hints[from.Body], known(from)); {
		case to.Body == tree.Ground || slices.ContainsFunc(hints[to.Body], known(to)):
		case from.Body == tree.Ground:
			hints[to.Body] = append(hints[to.Body], Hint{to, from.Point})
		case k >= 0:
			hints[to.Body] = append(hints[to.Body], Hint{to, hints[from.Body][k].Target})
		}
	}
	for range pinRounds {
		for _, joint := range t.Joints {
			if !slices.ContainsFunc(joint.Freedoms, func(f tree.Freedom) bool { return f.Slide != r3.Vec{} }) {
				pass(joint.First, joint.Second)
				pass(joint.Second, joint.First)
			}
		}
	}
	return hints
}
