package engine

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// State is a mechanism at one instant. It works things out when they are first asked for: positions and
// velocities are cheap, and the first acceleration or force costs one solution of the dynamics.
// A State is not safe for concurrent use.
type State struct {
	model *Model
	time  float64
	y     []float64 // the state vector
	q, v  []float64 // its positions and velocities, by node
	discrete

	// Fixed at assembly.
	startingEnergy float64
	angleOffsets   []float64 // by body

	moved, swept, solved, expanded, reacted bool

	frames    []frame // by node, the ground last
	rows      []Row
	evaluated []uint64 // by constraint: the epoch in which its rows were filled
	epoch     uint64
	everyRow  bool // fill the loops' empty rows too
	loads     Loads

	dynamics
	geometry
	reactions
}

// discrete is the part of a state that holds through a step.
type discrete struct {
	selected []float64       // switches and stairs
	bases    []bodies.Matrix // by ball: the rotation from which its angles count
	modes    []mode          // by row

	kept      []int32 // independent rows that hold, the two-sided ones first
	keptLoops int     // how many of them are two-sided
	redundant []int32 // two-sided rows that follow from the kept ones
	spare     []int32 // closed or stuck rows that follow from the kept ones
}

func (d *discrete) copyFrom(other *discrete) {
	d.selected = append(d.selected[:0], other.selected...)
	d.bases = append(d.bases[:0], other.bases...)
	d.modes = append(d.modes[:0], other.modes...)
	d.kept, d.keptLoops = append(d.kept[:0], other.kept...), other.keptLoops
	d.redundant = append(d.redundant[:0], other.redundant...)
	d.spare = append(d.spare[:0], other.spare...)
}

// frame is the motion of a node, in world axes.
type frame struct {
	rotation      bodies.Matrix
	origin, reach r3.Vec // reach leads from the parent's origin to this one
	// near is the origin as seen from where its branch of the tree meets the ground. A loop's gap is taken
	// from it, which loses no digits however far from the world's origin the loop lies.
	near            r3.Vec
	turn, slide     r3.Vec
	omega, velocity r3.Vec
	coasting        acceleration // when no coordinate accelerates
}

func (m *Model) newState() *State {
	n := len(m.nodes)
	s := &State{
		model: m, epoch: 1,
		y: make([]float64, m.stateLength), frames: make([]frame, n+1), angleOffsets: make([]float64, len(m.bodies)),
		rows: make([]Row, len(m.rows)), evaluated: make([]uint64, len(m.constraints)),
	}
	s.q, s.v = s.y[:n], s.y[n:2*n]
	s.selected, s.modes = make([]float64, len(m.selectors)), make([]mode, len(m.rows))
	for range m.balls {
		s.bases = append(s.bases, bodies.Identity())
	}
	for i := range s.frames {
		s.frames[i].rotation = bodies.Identity()
	}
	s.loads = Loads{state: s, wrenches: make([]wrench, len(m.links)), efforts: make([]float64, n), heat: make([]float64, len(m.heatByPart))}
	s.layOutRows()
	s.dynamics.allocate(m)
	s.geometry.allocate(m)
	return s
}

// layOutRows gives the rows their buffers, side by side in memory, with the empty rows out of the way.
func (s *State) layOutRows() {
	m := s.model
	var wrenchCount, numberCount int
	for i := range m.constraints {
		c := &m.constraints[i]
		wrenchCount += len(c.Rows) * len(c.Bodies)
		numberCount += len(c.Rows) * (len(c.Coordinates) + 2*len(c.support))
	}
	wrenches, numbers := make([]wrench, wrenchCount), make([]float64, numberCount)
	for _, empty := range [2]bool{false, true} {
		for i := range m.rows {
			if m.rows[i].empty == empty {
				c := &m.constraints[m.rows[i].constraint]
				s.rows[i] = Row{index: m.rows[i].constraint, positional: m.rows[i].positional(), inverseScale: 1 / m.rows[i].scale,
					state: s, constraint: c, wrenches: take(&wrenches, len(c.Bodies)),
					factors: take(&numbers, len(c.Coordinates)), reduced: take(&numbers, len(c.support))}
			}
		}
	}
	for i := range s.rows {
		s.rows[i].plain = take(&numbers, len(s.rows[i].constraint.support))
	}
}

// take cuts the first n elements off a pool.
func take[T any](pool *[]T, n int) []T {
	taken := (*pool)[:n:n]
	*pool = (*pool)[n:]
	return taken
}

// clone returns an independent copy.
func (s *State) clone() *State {
	c := s.model.newState()
	c.startingEnergy, c.angleOffsets = s.startingEnergy, s.angleOffsets
	c.copyFrom(&s.discrete)
	c.arrange()
	c.set(s.time, s.y)
	return c
}

func (s *State) set(time float64, y []float64) {
	s.time = time
	copy(s.y, y)
	s.touch()
}

// touch forgets all that was worked out, after a change to the state vector or a switch.
func (s *State) touch() {
	s.moved, s.swept, s.solved, s.expanded, s.reacted = false, false, false, false, false
	s.known, s.followShares = s.known[:0], false
	s.epoch++
}

func (s *State) move() {
	if !s.moved {
		s.moved = true
		s.model.kernel.move(s)
	}
}

func (s *State) frameOf(body Body) *frame {
	s.move()
	return &s.frames[s.model.links[body].node]
}

// row returns a row, filled for this instant.
func (s *State) row(id int32) *Row {
	row := &s.rows[id]
	if s.evaluated[row.index] != s.epoch {
		s.evaluate(row.index)
	}
	return row
}

func (s *State) evaluate(index int32) {
	s.evaluated[index] = s.epoch
	s.move()
	c := &s.model.constraints[index]
	rows := s.rows[c.first : int(c.first)+len(c.Rows)]
	if c.loop != nil && c.loop.worldAxes && !s.everyRow {
		c.loop.evaluatePlanar(s, rows)
		return
	}
	for i := range rows {
		rows[i].clear()
	}
	c.Evaluate(s, rows)
	for i := range rows {
		if c.Rows[i].Integrated {
			rows[i].Error = s.y[s.model.rows[int(c.first)+i].gapAt]
		}
	}
}

// fillEveryRow makes the loops' empty rows current too. The dynamics never need them.
func (s *State) fillEveryRow() {
	s.everyRow = true
	for _, l := range s.model.loops {
		s.evaluate(s.model.rows[l.first].constraint)
	}
	s.everyRow = false
}

// Model returns the model that this is a state of.
func (s *State) Model() *Model { return s.model }

// Time returns the time.
func (s *State) Time() float64 { return s.time }

// Position returns a joint's coordinate. Angles never wrap.
func (s *State) Position(c Coordinate) float64 { return s.q[s.model.coordinates[c].node] }

// Velocity returns the rate of a joint's coordinate.
func (s *State) Velocity(c Coordinate) float64 { return s.v[s.model.coordinates[c].node] }

// Acceleration returns the second derivative of a joint's coordinate.
func (s *State) Acceleration(c Coordinate) float64 {
	s.solve()
	s.expand()
	return s.a[s.model.coordinates[c].node]
}

// Pose returns where a body's frame is in the world.
func (s *State) Pose(body Body) bodies.Pose {
	f := s.frameOf(body)
	return bodies.Pose{Origin: r3.Add(f.origin, f.rotation.Apply(s.model.links[body].offset)), Rotation: f.rotation}
}

// Omega returns a body's angular velocity.
func (s *State) Omega(body Body) r3.Vec { return s.frameOf(body).omega }

// Angle returns how far a body has turned about the world's z axis: the integral of Omega's z. It never wraps.
func (s *State) Angle(body Body) float64 {
	m := s.model
	angle, i := s.angleOffsets[body], m.links[body].node
	if i != m.ground() && m.nodes[i].tumbler >= 0 {
		return s.y[m.headingsAt+int(m.nodes[i].tumbler)]
	}
	for ; i != m.ground(); i = m.nodes[i].parent {
		angle += s.q[i] * m.nodes[i].turn.Z
	}
	return angle
}

// Point returns the place and velocity of a point of a body.
func (s *State) Point(at Anchor) Moving {
	f := s.frameOf(at.Body)
	arm := f.rotation.Apply(r3.Add(s.model.links[at.Body].offset, at.Point))
	return Moving{r3.Add(f.origin, arm), r3.Add(f.velocity, r3.Cross(f.omega, arm))}
}

// Direction returns a vector that is fixed in a body and given in its frame.
func (s *State) Direction(body Body, local r3.Vec) Moving {
	f := s.frameOf(body)
	world := f.rotation.Apply(local)
	return Moving{world, r3.Cross(f.omega, world)}
}

// PointAcceleration returns the acceleration of a point of a body.
func (s *State) PointAcceleration(at Anchor) r3.Vec {
	s.solve()
	l := &s.model.links[at.Body]
	f, a := &s.frames[l.node], s.accelerationOf(l.node)
	arm := f.rotation.Apply(r3.Add(l.offset, at.Point))
	return r3.Add(r3.Add(a.linear, r3.Cross(a.angular, arm)), r3.Cross(f.omega, r3.Cross(f.omega, arm)))
}

// AngularAcceleration returns the rate of a body's Omega.
func (s *State) AngularAcceleration(body Body) r3.Vec {
	s.solve()
	return s.accelerationOf(s.model.links[body].node).angular
}

// JointAxis returns a joint's axis.
func (s *State) JointAxis(joint Joint) r3.Vec {
	def := &s.model.joints[joint]
	return s.frameOf(def.First.Body).rotation.Apply(def.Axis)
}

// RowError returns a row's error, or its gap.
func (s *State) RowError(id RowID) float64 { return s.row(int32(id)).Error }

// RowRate returns a row's rate: the speed of opening, or the slip.
func (s *State) RowRate(id RowID) float64 { return s.row(int32(id)).rate }

// RowForce returns the force that a row applies, as a multiple of its terms. It is a solved quantity.
func (s *State) RowForce(id RowID) float64 {
	s.solve()
	if kind := s.model.rows[id].Kind; (kind == TwoSided || kind == Follower) && len(s.redundant) > 0 {
		s.react()
		return s.sharedForce(int32(id))
	}
	return s.force[id]
}

// Closed reports whether a OneSided row is in contact.
func (s *State) Closed(id RowID) bool { return s.modes[id].phase != apart }

// Locked reports whether a Friction row is stuck and has some grip. It is a solved quantity.
func (s *State) Locked(id RowID) bool {
	row := int32(id)
	if !s.acts(row) || s.modes[row].phase == sliding {
		return false
	}
	s.solve()
	return s.frictionLimit(row)*s.model.rows[row].scale > 1e-12*s.loadScale()
}
