// Package tree describes a mechanism's motion in joint coordinates on a spanning tree. It owns the topology,
// the kinematics, the recursions that factor the mass matrix, and the pass that finds the joints' loads.
//
// Bodies hang on the tree as links. A joint that would close a loop carries instead a twin of one of its bodies,
// with a share of the mass, and rows weld the twin to the original. So every joint has its coordinates.
//
// Links ride on nodes, each of which has exactly one coordinate: a weld adds no node, and a joint with several
// freedoms adds a chain of them. All frames are parallel when all coordinates are 0.
package tree

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// Ground is the index of the body, and of the link, that never moves.
const Ground = 0

// NoJoint is the joint of the ground's link, and of a floating body's.
const NoJoint = -1

// Body is a rigid body.
type Body struct {
	Name   string
	Mass   bodies.Mass
	Points []r3.Vec
	// Floats makes the body the root of its group, which no joint may then tie to the ground.
	Floats bool
}

// Anchor is a point in a link's frame. The first links are the bodies, in their order.
type Anchor struct {
	Body  int
	Point r3.Vec
}

// Freedom is one motion that a joint allows: a turn about a unit axis, a slide, or both.
type Freedom struct{ Turn, Slide r3.Vec }

// Turns reports whether the freedom's coordinate is an angle.
func (f Freedom) Turns() bool { return f.Turn != r3.Vec{} }

// Joint lets its second body move against its first.
type Joint struct {
	Name          string
	First, Second Anchor
	Axis          r3.Vec
	Freedoms      []Freedom
	// Ball adds a free rotation after the freedoms.
	Ball bool
	// Inner makes it go by the name of its body in messages.
	Inner bool
	// Play comes between the sliding freedoms and the turning ones in the chain, and after both among the coordinates.
	Play []Freedom
	// Supports holds the places along the axis of two bearings that split the load by statics, or is nil.
	Supports *[2]float64
}

// OnSecondSupport returns the radial force through the second of two supports, given the joint's load and axis.
func (j *Joint) OnSecondSupport(load spatial.Wrench, axis r3.Vec) r3.Vec {
	a, b := j.Supports[0], j.Supports[1]
	return r3.Scale(1/(b-a), spatial.AddScaled(r3.Cross(load.Torque, axis), -a, spatial.Across(load.Force, axis)))
}

// Tree is the topology and the masses. It never changes once grown.
type Tree struct {
	Bodies  []Body
	Joints  []Joint
	Gravity r3.Vec

	Nodes          []Node  // parents first; the index len(Nodes) stands for the ground
	Links          []Link  // the bodies, then the twins
	JointLink      []int32 // by joint: the link that it carries
	CoordinateNode []int32 // by coordinate, which are the joints' freedoms in order
	Loops          []*Loop
	Balls          []int32 // the first of the three nodes of each free rotation
	Floating       []int   // the roots of the groups of bodies that have no joint with the ground
	Tumblers       []int32 // nodes whose angle about z is no sum of coordinates, and so is integrated

	// Mass is that of all bodies, and FixedMoment the mass times place of those that are welded to the ground.
	Mass        float64
	FixedMoment r3.Vec
	// Size is a typical length, which makes lengths comparable with angles.
	Size float64
	// Metric holds, by node, the square of its Scale.
	Metric []float64
	// Planar says that every node turns about z or slides in the xy plane.
	Planar bool
	// HasPlay says that some node is a joint's play.
	HasPlay bool

	linkOrder   []int32 // parents first
	jointByName map[string]int
}

// Node is one coordinate, and the frame that it moves.
type Node struct {
	Parent int32
	Ball   int32  // index into Tree.Balls if this is the first node of one, else -1
	offset r3.Vec // the origin in the parent's frame, at coordinate 0; for a root, from its foot
	foot   r3.Vec // where its branch meets the ground
	Freedom
	Mass         bodies.Mass
	leastInertia float64 // below it the node counts as massless
	Scale        float64 // 1 for an angle, the model's size for a length
	InBall, Play bool
	Link         int32 // the link that the node's joint carries
	Tumbler      int32 // index into Tree.Tumblers, or -1
}

// Link is a body, or a twin of one, on the tree.
type Link struct {
	Body     int
	Node     int32
	Offset   r3.Vec // the body's origin in the node's frame
	mass     bodies.Mass
	parent   int32
	depth    int32
	Joint    int
	Reversed bool // the link is its joint's first body
}

// GroundNode returns the index that stands for the ground among the nodes.
func (t *Tree) GroundNode() int32 { return int32(len(t.Nodes)) }

// JointNamed returns the joint of that name, or NoJoint.
func (t *Tree) JointNamed(name string) int {
	if joint, found := t.jointByName[name]; found {
		return joint
	}
	return NoJoint
}

// NodeName returns the joint that a node belongs to, or the floating body.
func (t *Tree) NodeName(node int32) string {
	l := t.Links[t.Nodes[node].Link]
	if l.Joint == NoJoint {
		return t.Bodies[l.Body].Name
	}
	if t.Joints[l.Joint].Inner {
		return t.Bodies[l.Body].Name
	}
	return t.Joints[l.Joint].Name
}

// NodeBody returns the body that a node's joint carries.
func (t *Tree) NodeBody(node int32) int { return t.Links[t.Nodes[node].Link].Body }

// FloatingNodes returns the first of a floating body's three sliding nodes, and of its three turning ones.
func (t *Tree) FloatingNodes(body int) (slides, turns int32) {
	last := t.Links[body].Node
	return last - 5, last - 2
}

// VirtualInertia returns what is added to a node that carries no mass, so that the recursions can pass it.
func (t *Tree) VirtualInertia(node int32) float64 {
	return virtualOverLeast * t.Nodes[node].leastInertia
}

// Shift adds a change, by node, to positions or velocities, and returns its size in radians or model sizes.
func (t *Tree) Shift(to, change []float64) (size float64) {
	for i, by := range change {
		to[i] += by
		size = max(size, math.Abs(by)/t.Nodes[i].Scale)
	}
	return size
}

// DropRounding zeroes the rates, by node, that are only rounding beside gross, so that the joints which a
// stuck one holds still also stand exactly. It reports whether there were any.
func (t *Tree) DropRounding(rates []float64, gross float64) (changed bool) {
	for i, rate := range rates {
		if rate != 0 && math.Abs(rate) < roundedRate*gross*t.Nodes[i].Scale {
			rates[i], changed = 0, true
		}
	}
	return changed
}
