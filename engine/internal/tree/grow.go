package tree

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// unrooted is the ground's node, until the nodes have been counted.
const unrooted int32 = -1

// Plan is what a tree is grown from.
type Plan struct {
	// Bodies begins with the ground.
	Bodies  []Body
	Joints  []Joint
	Gravity r3.Vec
	// Spatial keeps a planar tree on the general recursions, so that each can be tested against the other.
	Spatial bool
}

// grower builds the tree breadth first, which keeps it shallow and the rows short.
type grower struct {
	*Tree
	jointsAt        [][]int
	firstCoordinate []int
	placed, used    []bool
	cut             []int
}

// Grow returns the tree of a plan, and the bodies that were to float although joints place them.
func Grow(plan Plan) (t *Tree, tied []int) {
	t = &Tree{Bodies: plan.Bodies, Joints: plan.Joints, Gravity: plan.Gravity,
		Links: make([]Link, len(plan.Bodies)), JointLink: make([]int32, len(plan.Joints)), jointByName: make(map[string]int, len(plan.Joints))}
	g := grower{Tree: t, jointsAt: make([][]int, len(t.Bodies)), placed: make([]bool, len(t.Bodies)), used: make([]bool, len(t.Joints))}
	coordinates := 0
	for j, joint := range t.Joints {
		t.jointByName[joint.Name] = j
		for _, end := range []Anchor{joint.First, joint.Second} {
			g.jointsAt[end.Body] = append(g.jointsAt[end.Body], j)
		}
		g.firstCoordinate, coordinates = append(g.firstCoordinate, coordinates), coordinates+len(joint.Freedoms)+len(joint.Play)
	}
	t.CoordinateNode = make([]int32, coordinates)
	t.Links[Ground] = Link{Node: unrooted, Joint: NoJoint}
	g.spread(Ground)
	for body, def := range t.Bodies {
		switch {
		case !def.Floats:
		case g.placed[body]:
			tied = append(tied, body)
		default:
			g.float(body)
		}
	}
	for body := range t.Bodies {
		if !g.placed[body] {
			g.float(body)
		}
	}
	for _, joint := range g.cut {
		g.addTwin(joint)
	}
	g.root()
	t.findTumblers()
	t.measure()
	t.weighNodes()
	t.Planar = !plan.Spatial && !slices.ContainsFunc(t.Nodes, func(n Node) bool { return n.Turn.X != 0 || n.Turn.Y != 0 || n.Slide.Z != 0 })
	for _, l := range t.Loops {
		t.describeLoop(l)
	}
	return t, tied
}

func (g *grower) spread(root int) {
	g.placed[root] = true
	for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
		for _, j := range g.jointsAt[queue[0]] {
			if g.used[j] {
				continue
			}
			g.used[j] = true
			child, reversed := g.Joints[j].Second.Body, false
			if child == queue[0] {
				child, reversed = g.Joints[j].First.Body, true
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
func (g *grower) hang(index int32, j int, reversed bool) {
	joint := g.Joints[j]
	near, far, sign := joint.First, joint.Second, 1.0
	if reversed {
		near, far, sign = far, near, -1
	}
	parent := g.Links[near.Body]
	l := Link{Body: far.Body, Node: parent.Node, Offset: r3.Add(parent.Offset, near.Point),
		parent: int32(near.Body), depth: parent.depth + 1, Joint: j, Reversed: reversed}
	if joint.Ball && reversed {
		g.addBall(&l, index)
	}
	freedoms, chain := slices.Concat(joint.Freedoms, joint.Play), joint.chain()
	if reversed {
		slices.Reverse(chain)
	}
	for _, k := range chain {
		g.addNode(&l, index, Freedom{r3.Scale(sign, freedoms[k].Turn), r3.Scale(sign, freedoms[k].Slide)})
		g.CoordinateNode[g.firstCoordinate[j]+k] = l.Node
		if k >= len(joint.Freedoms) {
			g.Nodes[l.Node].Play, g.HasPlay = true, true
		}
	}
	if joint.Ball && !reversed {
		g.addBall(&l, index)
	}
	l.Offset = r3.Sub(l.Offset, far.Point)
	g.Links[index], g.JointLink[j] = l, index
	g.linkOrder = append(g.linkOrder, index)
}

// chain returns a joint's coordinates in their order from its first body. Play follows the slides, so that a tilt
// does not grow into a shift over a long travel, and comes before the turns, so that it does not spin.
func (j *Joint) chain() []int {
	var slides, play, turns []int
	for k, freedom := range j.Freedoms {
		if len(j.Play) > 0 && freedom.Turns() {
			turns = append(turns, k)
		} else {
			slides = append(slides, k)
		}
	}
	for k := range j.Play {
		play = append(play, len(j.Freedoms)+k)
	}
	return slices.Concat(slides, play, turns)
}

// float gives a body six freedoms, at its centre of mass, and hangs on it what is jointed to it.
func (g *grower) float(body int) {
	l := Link{Body: body, Node: unrooted, depth: 1, Joint: NoJoint}
	for _, axis := range bodies.Identity() {
		g.addNode(&l, int32(body), Freedom{Slide: axis})
	}
	g.addBall(&l, int32(body))
	l.Offset = r3.Scale(-1, g.Bodies[body].Mass.Centre)
	g.Links[body] = l
	g.linkOrder, g.Floating = append(g.linkOrder, int32(body)), append(g.Floating, body)
	g.spread(body)
}

// addNode extends the chain that carries a link, at the link's present offset.
func (g *grower) addNode(l *Link, index int32, freedom Freedom) {
	g.Nodes = append(g.Nodes, Node{Parent: l.Node, Ball: -1, offset: l.Offset, Freedom: freedom, Link: index, Tumbler: -1})
	l.Node, l.Offset = int32(len(g.Nodes)-1), r3.Vec{}
}

// addBall adds a free rotation as three angles, about x, y and z, from a base that is renewed before they
// come near gimbal lock: see Motion.RebaseBalls.
func (g *grower) addBall(l *Link, index int32) {
	first := len(g.Nodes)
	for _, axis := range bodies.Identity() {
		g.addNode(l, index, Freedom{Turn: axis})
		g.Nodes[l.Node].InBall = true
	}
	g.Nodes[first].Ball = int32(len(g.Balls))
	g.Balls = append(g.Balls, int32(first))
}

func (g *grower) addTwin(j int) {
	joint := g.Joints[j]
	// A twin with inertia is cheaper to solve than one without.
	suitability := func(body int) int {
		switch {
		case body == Ground:
			return 0
		case spatial.Trace(g.Bodies[body].Mass.Inertia) == 0:
			return 1
		}
		return 2
	}
	reversed, end := false, joint.Second
	if suitability(joint.First.Body) > suitability(joint.Second.Body) {
		reversed, end = true, joint.First
	}
	twin := len(g.Links)
	g.Links = append(g.Links, Link{})
	g.hang(int32(twin), j, reversed)
	g.Loops = append(g.Loops, g.traceLoop(end, twin))
}

func (g *grower) root() {
	for i := range g.Nodes {
		if n := &g.Nodes[i]; n.Parent == unrooted {
			n.Parent, n.foot, n.offset = g.GroundNode(), n.offset, r3.Vec{}
		} else {
			n.foot = g.Nodes[n.Parent].foot
		}
	}
	for i := range g.Links {
		if g.Links[i].Node == unrooted {
			g.Links[i].Node = g.GroundNode()
		}
	}
}

// findTumblers finds the bodies' nodes on whose path some axis changes its lean from z. An axis keeps its
// lean while all those before it are z or parallel to it.
func (t *Tree) findTumblers() {
	leaning := make([]r3.Vec, len(t.Nodes)+1)
	tumbles := make([]bool, len(t.Nodes)+1)
	for i, n := range t.Nodes {
		lean := leaning[n.Parent]
		tumbles[i] = tumbles[n.Parent] || n.InBall || spatial.Norm(r3.Cross(lean, n.Turn)) > sameLean
		if n.Turn.X != 0 || n.Turn.Y != 0 {
			lean = n.Turn
		}
		leaning[i] = lean
	}
	for _, l := range t.Links[:len(t.Bodies)] {
		if tumbles[l.Node] && t.Nodes[l.Node].Tumbler < 0 {
			t.Nodes[l.Node].Tumbler = int32(len(t.Tumblers))
			t.Tumblers = append(t.Tumblers, l.Node)
		}
	}
}
