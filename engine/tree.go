package engine

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// tree is the spanning tree on which the motion is described.
//
// Bodies hang on it as links. A joint that would close a loop carries instead a twin of one of its bodies,
// with a share of the mass, and rows weld the twin to the original. So every joint has its coordinates.
//
// Links ride on nodes, each of which has exactly one coordinate: a weld adds no node, and a joint with several
// freedoms adds a chain of them. All frames are parallel when all coordinates are 0.
type tree struct {
	nodes     []node // parents first; the index len(nodes) stands for the ground
	links     []link // the bodies, then the twins
	linkOrder []int32
	jointLink []int32 // the link that each joint carries
	loops     []*loop
	balls     []int32 // the first of the three nodes of each free rotation
	floating  []Body  // the roots of the groups of bodies that have no joint with the ground
	tumblers  []int32 // nodes whose angle about z is no sum of coordinates, and so is integrated
}

type node struct {
	parent      int32
	ball        int32  // index into tree.balls if this is the first node of one, else -1
	offset      r3.Vec // the origin in the parent's frame, at coordinate 0; for a root, from its foot
	foot        r3.Vec // where its branch meets the ground
	turn, slide r3.Vec
	mass        bodies.Mass
	// Below leastInertia the node counts as massless, and is lent some inertia: see State.repayInertia.
	leastInertia float64
	scale        float64 // 1 for an angle, the model's size for a length
	inBall       bool
	link         int32 // the link that the node's joint carries
	tumbler      int32 // index into tree.tumblers, or -1
}

type link struct {
	body     Body
	node     int32
	offset   r3.Vec // the body's origin in the node's frame
	mass     bodies.Mass
	parent   int32
	depth    int32
	joint    Joint // noJoint for the ground and for a floating root
	reversed bool  // the link is its joint's first body
}

const (
	noJoint  Joint = -1
	unrooted int32 = -1 // the ground's node, until the nodes have been counted
)

func (t *tree) ground() int32 { return int32(len(t.nodes)) }

// grower builds the tree breadth first, which keeps it shallow and the rows short.
type grower struct {
	*Model
	jointsAt [][]Joint
	placed   []bool
	used     []bool
	cut      []Joint
}

func (b *Builder) growTree() {
	m := b.model
	if len(m.bodies) == 1 {
		b.Reject("", "", "the mechanism has no body; add one")
		return
	}
	g := grower{Model: m, jointsAt: make([][]Joint, len(m.bodies)), placed: make([]bool, len(m.bodies)), used: make([]bool, len(m.joints))}
	for j, joint := range m.joints {
		for _, end := range []Anchor{joint.First, joint.Second} {
			g.jointsAt[end.Body] = append(g.jointsAt[end.Body], Joint(j))
		}
	}
	m.links, m.jointLink = make([]link, len(m.bodies)), make([]int32, len(m.joints))
	m.links[Ground] = link{node: unrooted, joint: noJoint}
	g.spread(Ground)
	for body, def := range m.bodies {
		switch {
		case def.Start == BodyStart{}:
		case g.placed[body]:
			b.Reject(def.Name, "start", "its joints place this body, so it takes no start; give a joint the start, or use near")
		default:
			g.float(Body(body))
		}
	}
	for body := range m.bodies {
		if !g.placed[body] {
			g.float(Body(body))
		}
	}
	for _, joint := range g.cut {
		g.addTwin(joint)
	}
	g.root()
	m.findTumblers()
}

func (g *grower) spread(root Body) {
	g.placed[root] = true
	for queue := []Body{root}; len(queue) > 0; queue = queue[1:] {
		for _, j := range g.jointsAt[queue[0]] {
			if g.used[j] {
				continue
			}
			g.used[j] = true
			child, reversed := g.joints[j].Second.Body, false
			if child == queue[0] {
				child, reversed = g.joints[j].First.Body, true
			}
			if g.placed[child] {
				g.cut = append(g.cut, j)
				continue
			}
			g.placed[child] = true
			g.hang(int32(child), j, reversed)
			queue = append(queue, child)
		}
	}
}

// hang puts a link on the far end of a joint. Walked backwards, a joint's freedoms come in reverse order
// with their axes negated, so that each coordinate keeps its meaning.
func (g *grower) hang(index int32, j Joint, reversed bool) {
	joint := g.joints[j]
	near, far, sign := joint.First, joint.Second, 1.0
	if reversed {
		near, far, sign = far, near, -1
	}
	parent := g.links[near.Body]
	l := link{body: far.Body, node: parent.node, offset: r3.Add(parent.offset, near.Point),
		parent: int32(near.Body), depth: parent.depth + 1, joint: j, reversed: reversed}
	if joint.Ball && reversed {
		g.addBall(&l, index)
	}
	for k := range joint.Freedoms {
		if reversed {
			k = len(joint.Freedoms) - 1 - k
		}
		g.addNode(&l, index, r3.Scale(sign, joint.Freedoms[k].Turn), r3.Scale(sign, joint.Freedoms[k].Slide))
		g.coordinates[int(g.firstCoordinate[j])+k].node = l.node
	}
	if joint.Ball && !reversed {
		g.addBall(&l, index)
	}
	l.offset = r3.Sub(l.offset, far.Point)
	g.links[index], g.jointLink[j] = l, index
	g.linkOrder = append(g.linkOrder, index)
}

// float gives a body six freedoms, at its centre of mass, and hangs on it what is jointed to it.
func (g *grower) float(body Body) {
	l := link{body: body, node: unrooted, depth: 1, joint: noJoint}
	for _, axis := range bodies.Identity() {
		g.addNode(&l, int32(body), r3.Vec{}, axis)
	}
	g.addBall(&l, int32(body))
	l.offset = r3.Scale(-1, g.bodies[body].Mass.Centre)
	g.links[body] = l
	g.linkOrder, g.floating = append(g.linkOrder, int32(body)), append(g.floating, body)
	g.spread(body)
}

// addNode extends the chain that carries a link, at the link's present offset.
func (g *grower) addNode(l *link, index int32, turn, slide r3.Vec) {
	g.nodes = append(g.nodes, node{parent: l.node, ball: -1, offset: l.offset, turn: turn, slide: slide, link: index, tumbler: -1})
	l.node, l.offset = int32(len(g.nodes)-1), r3.Vec{}
}

// addBall adds a free rotation as three angles, about x, y and z, from a base that is renewed before they
// come near gimbal lock: see State.rebaseBall.
func (g *grower) addBall(l *link, index int32) {
	first := len(g.nodes)
	for _, axis := range bodies.Identity() {
		g.addNode(l, index, axis, r3.Vec{})
		g.nodes[l.node].inBall = true
	}
	g.nodes[first].ball = int32(len(g.balls))
	g.balls = append(g.balls, int32(first))
}

func (g *grower) addTwin(j Joint) {
	joint := g.joints[j]
	// A twin with inertia is cheaper to solve than one without.
	suitability := func(body Body) int {
		switch {
		case body == Ground:
			return 0
		case trace(g.bodies[body].Mass.Inertia) == 0:
			return 1
		}
		return 2
	}
	reversed, end := false, joint.Second
	if suitability(joint.First.Body) > suitability(joint.Second.Body) {
		reversed, end = true, joint.First
	}
	twin := int32(len(g.links))
	g.links = append(g.links, link{})
	g.hang(twin, j, reversed)
	g.loops = append(g.loops, g.traceLoop(end, twin))
}

func (g *grower) traceLoop(end Anchor, twin int32) *loop {
	l := &loop{original: int32(end.Body), twin: twin, point: end.Point}
	var back []Joint
	for a, b := l.twin, l.original; a != b; {
		if g.links[a].depth >= g.links[b].depth {
			l.joints, a = append(l.joints, g.links[a].joint), g.links[a].parent
		} else {
			back, b = append(back, g.links[b].joint), g.links[b].parent
		}
	}
	l.twinSide = len(l.joints)
	slices.Reverse(back)
	l.joints = append(l.joints, back...)
	return l
}

func (g *grower) root() {
	for i := range g.nodes {
		if n := &g.nodes[i]; n.parent == unrooted {
			n.parent, n.foot, n.offset = g.ground(), n.offset, r3.Vec{}
		} else {
			n.foot = g.nodes[n.parent].foot
		}
	}
	for i := range g.links {
		if g.links[i].node == unrooted {
			g.links[i].node = g.ground()
		}
	}
}

// findTumblers finds the bodies' nodes on whose path some axis changes its lean from z. An axis keeps its
// lean while all those before it are z or parallel to it.
func (m *Model) findTumblers() {
	leaning := make([]r3.Vec, len(m.nodes)+1)
	tumbles := make([]bool, len(m.nodes)+1)
	for i, n := range m.nodes {
		lean := leaning[n.parent]
		tumbles[i] = tumbles[n.parent] || n.inBall || norm(r3.Cross(lean, n.turn)) > 1e-14
		if n.turn.X != 0 || n.turn.Y != 0 {
			lean = n.turn
		}
		leaning[i] = lean
	}
	for _, l := range m.links[:len(m.bodies)] {
		if tumbles[l.node] && m.nodes[l.node].tumbler < 0 {
			m.nodes[l.node].tumbler = int32(len(m.tumblers))
			m.tumblers = append(m.tumblers, l.node)
		}
	}
}

// weighNodes shares each body's mass among its links and gathers it on their nodes.
func (m *Model) weighNodes() {
	copies := make([]float64, len(m.bodies))
	for _, l := range m.links {
		copies[l.body]++
	}
	for i := range m.links {
		l := &m.links[i]
		l.mass = m.bodies[l.body].Mass.Scaled(1 / copies[l.body]).Moved(bodies.At(l.offset))
		if l.node != m.ground() {
			m.nodes[l.node].mass = m.nodes[l.node].mass.Plus(l.mass)
		}
	}
	// An articulated inertia far below that of what the node carries, or of a typical body, is mostly rounding.
	const massless = 1e-7
	typical := m.typicalInertia()
	carried := make([]float64, len(m.nodes)+1)
	for i := len(m.nodes) - 1; i >= 0; i-- {
		n := &m.nodes[i]
		n.scale = 1
		if n.turn == (r3.Vec{}) {
			n.scale = m.size
		}
		carried[i] += m.bulk(n.mass)
		carried[n.parent] += carried[i]
		n.leastInertia = massless * max(carried[i], typical) / (n.scale * n.scale)
	}
}

// bulk is a rough moment of inertia, whichever way a body moves.
func (m *Model) bulk(mass bodies.Mass) float64 { return mass.Mass*m.size*m.size + trace(mass.Inertia) }

func (m *Model) typicalInertia() float64 {
	var all []float64
	for _, body := range m.bodies {
		if bulk := m.bulk(body.Mass); bulk > 0 {
			all = append(all, bulk)
		}
	}
	if len(all) == 0 {
		return m.size * m.size
	}
	slices.Sort(all)
	return all[len(all)/2]
}

// nameOfNode returns the joint that a node belongs to, or the floating body.
func (m *Model) nameOfNode(i int32) string {
	l := m.links[m.nodes[i].link]
	if l.joint == noJoint {
		return m.bodies[l.body].Name
	}
	return m.joints[l.joint].Name
}
