package tree

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// Chart lists a tree's coordinates in a way that does not depend on how it grew: the joints' freedoms in order,
// then three for each ball joint, then six for each floating body.
//
// A ball's are the rotation vector of its second body against its first, and their angular velocity, in the
// first's frame. A floating body's are those of its centre of mass, and then the same against the ground.
// A chart reads and writes a motion whose balls have all just been rebased.
type Chart struct {
	Names []string
	// Nodes holds the node that each coordinate moves, or for a ball one of the three that it moves.
	Nodes []int32
	// Balls holds the first coordinate of each free rotation.
	Balls []int

	tree *Tree
}

// NewChart returns the chart of a tree, given the names of its joints' freedoms.
func NewChart(t *Tree, freedoms []string) *Chart {
	c := &Chart{tree: t, Names: freedoms, Nodes: slices.Clone(t.CoordinateNode)}
	addThree := func(first int32, prefix string) {
		if t.Nodes[first].InBall {
			c.Balls = append(c.Balls, len(c.Nodes))
		}
		for k, axis := range []string{"x", "y", "z"} {
			c.Names, c.Nodes = append(c.Names, t.NodeName(first)+prefix+axis), append(c.Nodes, first+int32(k))
		}
	}
	ballOf := map[int]int32{}
	for _, first := range t.Balls {
		ballOf[t.Links[t.Nodes[first].Link].Joint] = first
	}
	for j, joint := range t.Joints {
		if joint.Ball {
			addThree(ballOf[j], ".r")
		}
	}
	for _, body := range slices.Sorted(slices.Values(t.Floating)) {
		slides, turns := t.FloatingNodes(body)
		addThree(slides, ".")
		addThree(turns, ".r")
	}
	return c
}

// ball returns the base of the ball at a coordinate, and whether the tree walks it from its second body to its first.
func (c *Chart) ball(m *Motion, first int) (base *bodies.Matrix, reversed bool) {
	node := &c.tree.Nodes[c.Nodes[first]]
	return &m.Bases[node.Ball], c.tree.Links[node.Link].Reversed
}

// ToNodes turns velocities, or small changes of position, from the chart's into the nodes'.
func (c *Chart) ToNodes(m *Motion, rates, byNode []float64) {
	for k, node := range c.Nodes {
		byNode[node] = rates[k]
	}
	for _, first := range c.Balls {
		// The nodes' rates are the angular velocity in the frame of the link that the ball carries.
		base, reversed := c.ball(m, first)
		own := base.Undo(spatial.Get(rates[first:]))
		if reversed {
			own = r3.Scale(-1, spatial.Get(rates[first:]))
		}
		spatial.Put(byNode[c.Nodes[first]:], own)
	}
}

// FromNodes undoes ToNodes. The two are each other's transpose, so it also turns efforts into the chart's.
func (c *Chart) FromNodes(m *Motion, byNode, rates []float64) {
	for k, node := range c.Nodes {
		rates[k] = byNode[node]
	}
	for _, first := range c.Balls {
		base, reversed := c.ball(m, first)
		own := spatial.Get(rates[first:])
		if spatial.Put(rates[first:], base.Apply(own)); reversed {
			spatial.Put(rates[first:], r3.Scale(-1, own))
		}
	}
}

// Accelerations turns the nodes' accelerations, which it overwrites, into the rates of the chart's velocities.
func (c *Chart) Accelerations(m *Motion, byNode, rates []float64) {
	for _, first := range c.tree.Balls {
		// Each of a ball's axes is carried round by the angles before it.
		v := spatial.Get(m.V[first:])
		spatial.Put(byNode[first:], r3.Add(spatial.Get(byNode[first:]), r3.Vec{X: v.Y * v.Z, Y: -v.X * v.Z, Z: v.X * v.Y}))
	}
	c.FromNodes(m, byNode, rates)
}

// Positions returns those of a motion.
func (c *Chart) Positions(m *Motion) []float64 {
	positions := make([]float64, len(c.Nodes))
	for k, node := range c.Nodes {
		positions[k] = m.Q[node]
	}
	for _, first := range c.Balls {
		base, reversed := c.ball(m, first)
		vector := spatial.RotationVector(*base)
		if reversed {
			vector = r3.Scale(-1, vector)
		}
		spatial.Put(positions[first:], vector)
	}
	return positions
}

// Towards returns the change, by node, that takes a motion to some positions. A ball's is a rotation vector.
func (c *Chart) Towards(m *Motion, positions []float64) []float64 {
	change := make([]float64, len(c.Nodes))
	for k, node := range c.Nodes {
		change[node] = positions[k] - m.Q[node]
	}
	for _, first := range c.Balls {
		base, reversed := c.ball(m, first)
		wanted, back := spatial.Rotation(spatial.Get(positions[first:])), base.Transposed()
		if reversed {
			wanted = wanted.Transposed()
		}
		spatial.Put(change[c.Nodes[first]:], spatial.RotationVector(back.Times(wanted)))
	}
	return change
}

// Displace applies a change by node, in which a ball's is a rotation vector. The balls stay rebased.
func (m *Motion) Displace(change []float64) {
	for i, by := range change {
		if node := &m.Tree.Nodes[i]; node.Ball >= 0 {
			m.Bases[node.Ball] = m.Bases[node.Ball].Times(spatial.Rotation(spatial.Get(change[i:])))
		} else if !node.InBall {
			m.Q[i] += by
		}
	}
	m.Invalidate()
}
