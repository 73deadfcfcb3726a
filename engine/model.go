package engine

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// Model is a compiled mechanism. It never changes, so any number of goroutines may run it at once.
// The slices that its methods return must not be modified.
type Model struct {
	gravity      r3.Vec
	bodies       []BodyDef
	joints       []JointDef
	coordinates  []coordinate
	parts        []Part
	constraints  []constraint
	rows         []rowInfo
	forces       []ForceDef
	selectors    []selector
	variables    []VariableDef
	requirements []requirement
	watched      []Func
	longestStep  float64

	firstCoordinate []Coordinate // by joint
	jointByName     map[string]Joint
	heatByPart      map[string]Heat
	channels        map[string]*channelSet
	channelOrder    []*channelSet

	tree
	kernel kernel
	mass   float64
	size   float64 // a typical length, which makes lengths comparable with angles

	twoSided        []int32 // those not empty, in an order that keeps the row systems banded
	drifting        []int32 // those of them that close no loop, and so may do work
	emptyRows       []int32 // the empty rows of loops, in the same order
	bounded         []int32 // the one-sided rows, then the friction rows
	followers       []int32
	bearingFriction bool

	// The state vector holds the positions, the velocities, and then these.
	headingsAt, variablesAt, workAt, heatAt, stateLength int
}

// Gravity returns the acceleration of gravity.
func (m *Model) Gravity() r3.Vec { return m.gravity }

// Bodies returns the bodies, the ground first.
func (m *Model) Bodies() []BodyDef { return m.bodies }

// Joints returns the joints.
func (m *Model) Joints() []JointDef { return m.joints }

// Parts returns what was given to Builder.Add.
func (m *Model) Parts() []Part { return m.parts }

// Loops returns, for each independent closed loop, its joints in order around it.
func (m *Model) Loops() [][]Joint {
	var all [][]Joint
	for _, l := range m.loops {
		all = append(all, l.joints)
	}
	return all
}

// Loose returns the bodies that no chain of joints, rows or anything but forces ties to the ground.
func (m *Model) Loose() []Body {
	tied := map[int32]bool{}
	for i := range m.constraints {
		if c := &m.constraints[i]; c.loop == nil {
			for _, node := range c.support {
				tied[node] = true
			}
		}
	}
	var loose []Body
	for _, body := range m.floating {
		if !tied[m.links[body].node] {
			loose = append(loose, body)
		}
	}
	return loose
}

func (m *Model) compile() {
	m.measure()
	m.weighNodes()
	m.chooseKernel()
	for _, l := range m.loops {
		m.closeLoop(l)
	}
	m.layOutState()
	for i := range m.constraints {
		m.findSupport(&m.constraints[i])
	}
	m.findEmptyRows()
	m.orderRows()
	m.sortSelectors()
}

// sortSelectors tells the conditions that a user wrote from a contact's own, which have a Lookahead instead.
func (m *Model) sortSelectors() {
	contacts := map[string]bool{}
	for _, id := range m.rowsOfKind(OneSided) {
		contacts[m.partOf(id)] = true
	}
	for k := range m.selectors {
		if selector := &m.selectors[k]; !contacts[selector.part] {
			selector.announced = !selector.stair
			m.watched = append(m.watched, selector.value)
		}
	}
}

// measure finds the mass, and the size as the geometric mean of the bodies' extents.
func (m *Model) measure() {
	extents := make([]float64, len(m.bodies))
	for _, joint := range m.joints {
		for _, end := range []Anchor{joint.First, joint.Second} {
			extents[end.Body] = max(extents[end.Body], norm(r3.Sub(end.Point, m.bodies[end.Body].Mass.Centre)))
		}
	}
	sum, count := 0.0, 0.0
	for i, body := range m.bodies[1:] {
		m.mass += body.Mass.Mass
		extent := extents[i+1]
		for _, point := range body.Points {
			extent = max(extent, norm(r3.Sub(point.At, body.Mass.Centre)))
		}
		if body.Mass.Mass > 0 {
			extent = max(extent, math.Sqrt(trace(body.Mass.Inertia)/body.Mass.Mass))
		}
		if extent > 1e-12 {
			sum, count = sum+math.Log(extent), count+1
		}
	}
	m.size = math.Exp(sum / max(count, 1))
}

func (m *Model) layOutState() {
	m.headingsAt = 2 * len(m.nodes)
	at := m.headingsAt + len(m.tumblers)
	for i := range m.rows {
		row := &m.rows[i]
		switch l := m.constraints[row.constraint].loop; {
		case row.Angular:
			row.scale = 1
		case l != nil:
			row.scale = l.size
		default:
			row.scale = m.size
		}
		if row.Integrated {
			row.gapAt = at
			at++
		}
	}
	m.variablesAt = at
	m.workAt = at + len(m.variables)
	m.heatAt = m.workAt + 1
	m.stateLength = m.heatAt + len(m.heatByPart)
}

func (m *Model) findSupport(c *constraint) {
	var ends []int32
	for _, body := range c.Bodies {
		ends = append(ends, m.links[body].node)
	}
	for _, coordinate := range c.Coordinates {
		ends = append(ends, m.coordinates[coordinate].node)
	}
	for _, node := range ends {
		for ; node != m.ground(); node = m.nodes[node].parent {
			c.support = append(c.support, node)
		}
	}
	childrenFirst := func(a, b int32) int { return int(b - a) }
	slices.SortFunc(c.support, childrenFirst)
	c.support = slices.Clip(slices.Compact(c.support))
	slot := func(node int32) int32 {
		if node == m.ground() {
			return int32(len(c.support))
		}
		at, _ := slices.BinarySearchFunc(c.support, node, childrenFirst)
		return int32(at)
	}
	for _, node := range c.support {
		c.parentSlot = append(c.parentSlot, slot(m.nodes[node].parent))
	}
	for i, node := range ends {
		ends[i] = slot(node)
	}
	// The hot loops read all of these together, so they share one piece of memory.
	slots := slices.Concat(c.support, c.parentSlot, ends)
	c.support, c.parentSlot = take(&slots, len(c.support)), take(&slots, len(c.parentSlot))
	c.bodySlot, c.coordinateSlot = take(&slots, len(c.Bodies)), slots
}

// findEmptyRows marks the loop and follower rows that no motion of the tree changes, such as the three
// out-of-plane rows of a planar loop. A Jacobian is analytic, so one that vanishes at random poses always does.
func (m *Model) findEmptyRows() {
	var suspects []int32
	for i, row := range m.rows {
		if row.Kind == Follower || m.constraints[row.constraint].loop != nil {
			suspects = append(suspects, int32(i))
		}
	}
	if len(suspects) == 0 {
		return
	}
	s := m.newState()
	s.everyRow = true
	random := rand.New(rand.NewPCG(1, 2))
	for range 2 {
		for i, node := range m.nodes {
			s.q[i] = (0.2 + random.Float64()) * node.scale
		}
		s.touch()
		suspects = slices.DeleteFunc(suspects, func(row int32) bool {
			s.plainJacobian(row)
			return !(s.plainRow(row).Norm2(s.metric) < square(1e-12*m.rows[row].scale))
		})
	}
	for _, row := range suspects {
		m.rows[row].empty = true
	}
}

func (m *Model) orderRows() {
	supports := make([][]int32, len(m.constraints))
	for i := range m.constraints {
		if c := &m.constraints[i]; slices.ContainsFunc(c.Rows, func(row RowDef) bool { return row.Kind == TwoSided }) {
			supports[i] = c.support
		}
	}
	for _, i := range gram.Banded(supports, len(m.nodes)) {
		c := &m.constraints[i]
		for row := c.first; row < c.first+int32(len(c.Rows)); row++ {
			switch info := m.rows[row]; {
			case info.Kind == TwoSided && info.empty:
				m.emptyRows = append(m.emptyRows, row)
			case info.Kind == TwoSided:
				if m.twoSided = append(m.twoSided, row); c.loop == nil {
					m.drifting = append(m.drifting, row)
				}
			}
		}
	}
	m.bounded = append(m.rowsOfKind(OneSided), m.rowsOfKind(Friction)...)
	m.followers = m.rowsOfKind(Follower)
}

func (m *Model) rowsOfKind(kind RowKind) []int32 {
	var rows []int32
	for i := range m.rows {
		if m.rows[i].Kind == kind {
			rows = append(rows, int32(i))
		}
	}
	return rows
}
