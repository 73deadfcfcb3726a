package engine

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// loop welds a twin to its original with six rows: the gap at the cut joint's point, and the rotation
// between the two, each along three axes.
type loop struct {
	original, twin int32
	point          r3.Vec
	ends           [2]loopEnd // the point on the original, and on the twin
	betweenFeet    r3.Vec     // from the first end's foot to the second's
	joints         []Joint    // around the loop, from the cut joint
	names          []string   // of those joints
	twinSide       int        // how many of them lie between the twin and the fork

	// The axes are fixed in the original, the third normal to the loop if it is planar. Its out-of-plane rows
	// are then empty however the plane lies. A planar tree uses the world's axes, which cost less.
	axes      bodies.Matrix
	worldAxes bool
	planar    bool
	size      float64
	first     int32 // its first row
}

type loopEnd struct {
	node int32
	arm  r3.Vec // in the node's frame
}

func (e *loopEnd) near(s *State) r3.Vec {
	f := &s.frames[e.node]
	return r3.Add(f.near, f.rotation.Apply(e.arm))
}

// The rows of a loop.
const (
	gapX = iota
	gapY
	gapZ
	twistX
	twistY
	twistZ
	loopRows
)

func (m *Model) closeLoop(l *loop) {
	for _, j := range l.joints {
		l.names = append(l.names, m.joints[j].Name)
	}
	var feet [2]r3.Vec
	for k, index := range [2]int32{l.original, l.twin} {
		link := &m.links[index]
		if l.ends[k] = (loopEnd{link.node, r3.Add(link.offset, l.point)}); link.node != m.ground() {
			feet[k] = m.nodes[link.node].foot
		}
	}
	l.betweenFeet = r3.Sub(feet[1], feet[0])
	l.names = slices.Clip(l.names)
	normal := m.loopNormal(l)
	if _, l.worldAxes = m.kernel.(planarKernel); l.worldAxes {
		normal = unitZ
	}
	facing := bodies.Facing(normal)
	l.axes, l.size = facing.Transposed(), m.loopSize(l)
	rows := make([]RowDef, loopRows)
	for k := twistX; k < loopRows; k++ {
		rows[k].Angular = true
	}
	l.first = int32(m.addConstraint(ConstraintDef{
		Part: m.joints[l.joints[0]].Name, Bodies: []Body{Body(l.original), Body(l.twin)}, Rows: rows, Evaluate: l.evaluate,
	}))
	m.constraints[len(m.constraints)-1].loop = l
}

// loopNormal returns the axis of the loop's first turning joint, or else the normal to its slides, and notes
// whether all its joints move in that plane.
func (m *Model) loopNormal(l *loop) r3.Vec {
	var freedoms []Freedom
	l.planar = true
	for _, j := range l.joints {
		freedoms = append(freedoms, m.joints[j].Freedoms...)
		l.planar = l.planar && !m.joints[j].Ball
	}
	normal := unitZ
	for _, f := range freedoms {
		if f.Turns() {
			normal = f.Turn
			break
		}
		if n := r3.Cross(freedoms[0].Slide, f.Slide); norm(n) > 1e-6 {
			normal = r3.Unit(n)
		}
	}
	for _, f := range freedoms {
		l.planar = l.planar && norm(r3.Cross(f.Turn, normal)) < 1e-12 && r3.Norm2(r3.Sub(f.Slide, across(f.Slide, normal))) < 1e-24
	}
	return normal
}

// loopSize returns the length of the loop's longest link.
func (m *Model) loopSize(l *loop) float64 {
	size := 0.0
	for k, j := range l.joints {
		this, next := m.joints[j], m.joints[l.joints[(k+1)%len(l.joints)]]
		for _, a := range []Anchor{this.First, this.Second} {
			for _, b := range []Anchor{next.First, next.Second} {
				if a.Body == b.Body {
					size = max(size, norm(r3.Sub(a.Point, b.Point)))
				}
			}
		}
	}
	if size < 1e-6*m.size {
		return m.size
	}
	return size
}

func (l *loop) evaluate(s *State, rows []Row) {
	original, twin := Body(l.original), Body(l.twin)
	here, there := s.Point(Anchor{original, l.point}), s.Point(Anchor{twin, l.point})
	gap := r3.Add(l.betweenFeet, r3.Sub(l.ends[1].near(s), l.ends[0].near(s)))
	twist := rotationVector(s.frameOf(twin).rotation.Times(s.frameOf(original).rotation.Transposed()))
	if !l.worldAxes {
		here = there // with axes that turn with the original, this gives the gap's exact rate
	}
	infos := s.model.rows[l.first:]
	for k, local := range l.axes {
		axis := Moving{Value: local}
		if !l.worldAxes {
			axis = s.Direction(original, local)
		}
		if row := &rows[gapX+k]; s.everyRow || !infos[gapX+k].empty {
			row.Error = r3.Dot(axis.Value, gap)
			row.Force(twin, there, axis)
			row.Force(original, here, axis.Times(-1))
		}
		if row := &rows[twistX+k]; s.everyRow || !infos[twistX+k].empty {
			row.Error = r3.Dot(axis.Value, twist)
			row.Torque(twin, axis)
			row.Torque(original, axis.Times(-1))
		}
	}
}

// outOfPlane reports whether one of the loop's rows is redundant only because the loop is planar.
func (l *loop) outOfPlane(row int32) bool {
	k := row - l.first
	return l.planar && (k == gapZ || k == twistX || k == twistY)
}

// partsOf names what a row belongs to: its part, or the joints of its loop.
func (m *Model) partsOf(row int32) []string {
	c := &m.constraints[m.rows[row].constraint]
	if c.loop != nil {
		return c.loop.names
	}
	return []string{c.Part}
}
