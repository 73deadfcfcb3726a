package tree

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// Path lists the nodes between the ground and some links and coordinates: those that a row on them can move.
type Path struct {
	// Nodes holds children first.
	Nodes []int32
	// The slots index Nodes, and len(Nodes) stands for the ground.
	parentSlot, linkSlot, coordinateSlot []int32
}

// Terms are the loads that one unit of a row's multiplier applies: a wrench on each of its path's links, about
// the link's node, and a factor on each of its coordinates.
type Terms struct {
	Wrenches []spatial.Wrench
	Factors  []float64
}

// PathOf returns the path of some links and coordinates.
func (t *Tree) PathOf(links, coordinates []int) Path {
	var ends, nodes, parents []int32
	for _, link := range links {
		ends = append(ends, t.Links[link].Node)
	}
	for _, coordinate := range coordinates {
		ends = append(ends, t.CoordinateNode[coordinate])
	}
	for _, node := range ends {
		for ; node != t.GroundNode(); node = t.Nodes[node].Parent {
			nodes = append(nodes, node)
		}
	}
	childrenFirst := func(a, b int32) int { return int(b - a) }
	slices.SortFunc(nodes, childrenFirst)
	nodes = slices.Compact(nodes)
	slot := func(node int32) int32 {
		if node == t.GroundNode() {
			return int32(len(nodes))
		}
		at, _ := slices.BinarySearchFunc(nodes, node, childrenFirst)
		return int32(at)
	}
	for _, node := range nodes {
		parents = append(parents, slot(t.Nodes[node].Parent))
	}
	for i, node := range ends {
		ends[i] = slot(node)
	}
	// The hot loops read all of these together, so they share one piece of memory.
	slots := slices.Concat(nodes, parents, ends)
	var p Path
	p.Nodes, p.parentSlot = numeric.Take(&slots, len(nodes)), numeric.Take(&slots, len(parents))
	p.linkSlot, p.coordinateSlot = numeric.Take(&slots, len(links)), slots
	return p
}

// Jacobian writes the effort that some terms make at each node of their path. The frames must be current.
func (m *Motion) Jacobian(p *Path, terms *Terms, efforts []float64) { m.carry(p, terms, nil, efforts) }

// carry takes terms to the root, and writes the effort at each node on the way. Without gains the joints are
// locked, which gives J; with them they yield, which gives G.
func (m *Motion) carry(p *Path, terms *Terms, gains []spatial.Wrench, efforts []float64) {
	if m.Tree.Planar {
		m.carryPlanar(p, terms, gains, efforts)
		return
	}
	path := m.path[:len(p.Nodes)+1]
	for k := range efforts {
		path[k], efforts[k] = spatial.Wrench{}, 0
	}
	for k, slot := range p.linkSlot {
		path[slot].Add(terms.Wrenches[k])
	}
	for k, slot := range p.coordinateSlot {
		efforts[slot] += terms.Factors[k]
	}
	for k, node := range p.Nodes {
		f, force, torque := &m.Frames[node], path[k].Force, path[k].Torque
		effort := efforts[k] + r3.Dot(f.Slide, force) + r3.Dot(f.Turn, torque)
		efforts[k] = effort
		if slot := int(p.parentSlot[k]); slot < len(efforts) {
			if gains != nil {
				gain := &gains[node]
				force, torque = spatial.AddScaled(force, -effort, gain.Force), spatial.AddScaled(torque, -effort, gain.Torque)
			}
			parent := &path[slot]
			parent.Force, parent.Torque = r3.Add(parent.Force, force), r3.Add(parent.Torque, r3.Add(torque, r3.Cross(f.Reach, force)))
		}
	}
}
