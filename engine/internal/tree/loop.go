package tree

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// Loop is a closed chain of joints. The tree leaves it open between a link and its twin.
type Loop struct {
	Original, Twin int
	Point          r3.Vec     // that of the cut joint, in the frame of both
	Ends           [2]LoopEnd // the point on the original, and on the twin
	BetweenFeet    r3.Vec     // from the first end's foot to the second's
	Joints         []int      // around the loop, from the cut joint
	Names          []string   // of those joints
	TwinSide       int        // how many of them lie between the twin and the fork

	// Axes are fixed in the original, the third normal to the loop if it is Planar. Its out-of-plane rows
	// are then empty however the plane lies. A planar tree uses the world's axes, which cost less.
	Axes   bodies.Matrix
	Planar bool
	// Size is the length of its longest link.
	Size float64
}

// LoopEnd is a point in a node's frame.
type LoopEnd struct {
	Node int32
	Arm  r3.Vec
}

// Gap returns the vector from a loop's point on the original to that on the twin.
func (m *Motion) Gap(l *Loop) r3.Vec {
	m.Update()
	fromFoot := func(e *LoopEnd) r3.Vec {
		f := &m.Frames[e.Node]
		return r3.Add(f.FromFoot, f.Rotation.Apply(e.Arm))
	}
	return r3.Add(l.BetweenFeet, r3.Sub(fromFoot(&l.Ends[1]), fromFoot(&l.Ends[0])))
}

func (t *Tree) traceLoop(end Anchor, twin int) *Loop {
	l := &Loop{Original: end.Body, Twin: twin, Point: end.Point}
	var back []int
	for a, b := int32(l.Twin), int32(l.Original); a != b; {
		if t.Links[a].depth >= t.Links[b].depth {
			l.Joints, a = append(l.Joints, t.Links[a].Joint), t.Links[a].parent
		} else {
			back, b = append(back, t.Links[b].Joint), t.Links[b].parent
		}
	}
	l.TwinSide = len(l.Joints)
	slices.Reverse(back)
	l.Joints = append(l.Joints, back...)
	return l
}

func (t *Tree) describeLoop(l *Loop) {
	for _, j := range l.Joints {
		if !t.Joints[j].Inner {
			l.Names = append(l.Names, t.Joints[j].Name)
		}
	}
	l.Names = slices.Clip(l.Names)
	var feet [2]r3.Vec
	for k, index := range [2]int{l.Original, l.Twin} {
		link := &t.Links[index]
		if l.Ends[k] = (LoopEnd{link.Node, r3.Add(link.Offset, l.Point)}); link.Node != t.GroundNode() {
			feet[k] = t.Nodes[link.Node].foot
		}
	}
	l.BetweenFeet = r3.Sub(feet[1], feet[0])
	var normal r3.Vec
	if normal, l.Planar = t.loopNormal(l); t.Planar {
		normal = r3.Vec{Z: 1}
	}
	facing := bodies.Facing(normal)
	l.Axes, l.Size = facing.Transposed(), t.loopSize(l)
}

// loopNormal returns the axis of the loop's first turning joint, or else the normal to its slides, and
// whether all its joints move in that plane.
func (t *Tree) loopNormal(l *Loop) (normal r3.Vec, planar bool) {
	var freedoms []Freedom
	normal, planar = r3.Vec{Z: 1}, true
	for _, j := range l.Joints {
		freedoms = slices.Concat(freedoms, t.Joints[j].Freedoms, t.Joints[j].Play)
		planar = planar && !t.Joints[j].Ball
	}
	for _, f := range freedoms {
		if f.Turns() {
			normal = f.Turn
			break
		}
		if n := r3.Cross(freedoms[0].Slide, f.Slide); spatial.Norm(n) > distinctSlides {
			normal = r3.Unit(n)
		}
	}
	for _, f := range freedoms {
		planar = planar && spatial.Norm(r3.Cross(f.Turn, normal)) < inPlane && math.Abs(r3.Dot(f.Slide, normal)) < inPlane
	}
	return normal, planar
}

func (t *Tree) loopSize(l *Loop) float64 {
	size := 0.0
	for k, j := range l.Joints {
		this, next := t.Joints[j], t.Joints[l.Joints[(k+1)%len(l.Joints)]]
		for _, a := range []Anchor{this.First, this.Second} {
			for _, b := range []Anchor{next.First, next.Second} {
				if a.Body == b.Body {
					size = max(size, spatial.Norm(r3.Sub(a.Point, b.Point)))
				}
			}
		}
	}
	if size < leastLoopShare*t.Size {
		return t.Size
	}
	return size
}
