package engine

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// Load is a force, and a moment about a stated point.
type Load struct{ Force, Moment r3.Vec }

// reactions finds the joints' loads by a Newton-Euler pass over the solved accelerations, and then shares
// what redundant two-sided rows leave indeterminate by least norm.
//
// The norm is taken over what is physical, and so does not depend on the tree: each joint's force times the
// model's size, its moment about the midpoint of its anchors, and the forces of the rows that close no loop.
type reactions struct {
	passed   []wrench  // by link: what its parent passes to it, about its node
	midpoint []r3.Vec  // by joint
	shares   []float64 // six for each joint, as it acts on its link; then one for each row
	weights  []float64
	stress   gram.Freedom
	// outOfPlane marks the joints of planar loops that have been seen to carry loads out of their plane.
	outOfPlane []bool
}

const jointShares = 6

// Reaction returns all that a joint's first body passes to its second through the joint, its drive,
// spring, friction and stops included. The moment is about the joint's point on the second body.
func (s *State) Reaction(joint Joint) Load {
	s.react()
	m := s.model
	w := s.jointShare(joint).shifted(r3.Sub(s.midpoint[joint], s.Point(m.joints[joint].Second).Value))
	if m.links[m.jointLink[joint]].reversed {
		// Subtracting from zero keeps a load of nothing from reading as -0.
		return Load{r3.Sub(r3.Vec{}, w.force), r3.Sub(r3.Vec{}, w.torque)}
	}
	return Load{w.force, w.torque}
}

// SupportForce returns the part of a joint's Reaction that passes through one of its two supports.
func (s *State) SupportForce(joint Joint, support int) r3.Vec {
	load, axis, supports := s.Reaction(joint), s.JointAxis(joint), s.model.joints[joint].Supports
	a, b := supports[0].Along, supports[1].Along
	second := r3.Scale(1/(b-a), addScaled(r3.Cross(load.Moment, axis), -a, across(load.Force, axis)))
	if support == 0 {
		return r3.Sub(load.Force, second)
	}
	return second
}

func (s *State) jointShare(joint Joint) wrench {
	x := s.shares[jointShares*joint:]
	return wrench{r3.Vec{X: x[0], Y: x[1], Z: x[2]}, r3.Vec{X: x[3], Y: x[4], Z: x[5]}}
}

func (w wrench) numbers() [jointShares]float64 {
	return [jointShares]float64{w.force.X, w.force.Y, w.force.Z, w.torque.X, w.torque.Y, w.torque.Z}
}

func (s *State) rowColumn(id int32) int32 { return int32(jointShares*len(s.model.joints)) + id }

func (s *State) sharedForce(id int32) float64 { return s.shares[s.rowColumn(id)] }

func (r *reactions) allocate(m *Model) {
	r.passed, r.midpoint, r.outOfPlane = make([]wrench, len(m.links)), make([]r3.Vec, len(m.joints)), make([]bool, len(m.joints))
	r.shares = make([]float64, jointShares*len(m.joints)+len(m.rows))
	r.weights = make([]float64, 0, len(r.shares))
	for range m.joints {
		area := m.size * m.size
		r.weights = append(r.weights, area, area, area, 1, 1, 1)
	}
	for _, row := range m.rows {
		weight := row.scale * row.scale
		if m.constraints[row.constraint].loop != nil {
			weight = 0
		}
		r.weights = append(r.weights, weight)
	}
}

func (s *State) react() {
	if !s.followShares && len(s.redundant) > 0 && len(s.model.followers) > 0 {
		s.followShares, s.solved = true, false
	}
	s.solve()
	if s.reacted {
		return
	}
	s.reacted = true
	m := s.model
	s.prepareReactions()
	for _, i := range m.linkOrder {
		l := &m.links[i]
		s.passed[i] = s.momentumRate(l.node, &l.mass)
		if !s.impulsive {
			weight := wrench{force: r3.Scale(l.mass.Mass, m.gravity)}.shifted(s.frames[l.node].rotation.Apply(l.mass.Centre))
			weight.add(s.loads.wrenches[i])
			s.passed[i].addScaled(-1, &weight)
		}
	}
	for id := range int32(len(m.rows)) {
		force := s.force[id] + s.given[id]
		s.shares[s.rowColumn(id)] = force
		s.relieve(id, force)
	}
	s.passToRoot()
	for j := range m.joints {
		numbers := s.passedAt(Joint(j)).numbers()
		copy(s.shares[jointShares*j:], numbers[:])
	}
	if len(s.redundant) > 0 || s.emptyRowsLoaded() {
		s.findSelfStress()
		s.stress.Minimise(s.shares, s.weights)
	}
	s.noteOutOfPlane()
}

func (s *State) prepareReactions() {
	m := s.model
	if s.passed == nil {
		s.reactions.allocate(m)
	}
	s.fillEveryRow()
	for j := range m.joints {
		joint := &m.joints[j]
		s.midpoint[j] = r3.Scale(0.5, r3.Add(s.Point(joint.First).Value, s.Point(joint.Second).Value))
	}
}

// relieve takes what a row applies to its bodies off what their joints must pass.
func (s *State) relieve(id int32, force float64) {
	if force != 0 {
		row := s.row(id)
		for k, body := range row.constraint.Bodies {
			s.passed[body].addScaled(-force, &row.wrenches[k])
		}
	}
}

func (s *State) passToRoot() {
	m := s.model
	for k := len(m.linkOrder) - 1; k >= 0; k-- {
		i := m.linkOrder[k]
		if l := &m.links[i]; l.parent != int32(Ground) {
			s.passed[l.parent].add(s.passed[i].shifted(r3.Sub(s.frames[l.node].origin, s.frames[m.links[l.parent].node].origin)))
		}
	}
}

// passedAt returns the wrench on the link that a joint carries, about the joint's midpoint.
func (s *State) passedAt(joint Joint) wrench {
	i := s.model.jointLink[joint]
	return s.passed[i].shifted(r3.Sub(s.frames[s.model.links[i].node].origin, s.midpoint[joint]))
}

// findSelfStress lists the loads that can stand in the mechanism without moving it: one for each empty row
// of a loop, and then one for each redundant row.
func (s *State) findSelfStress() {
	m := s.model
	s.stress.Clear()
	for _, id := range m.emptyRows {
		for k, joint := range s.rows[id].constraint.loop.joints {
			s.putJointStress(joint, s.emptyRowStress(id, k), 0)
		}
		s.stress.End()
	}
	for _, id := range s.redundant {
		s.reduce(id)
		s.putRowStress(id, s.blendOf(id)[:s.keptLoops])
	}
	s.stress.Prepare(s.weights)
}

// emptyRowStress returns what a unit force in an empty row adds to the k-th joint of its loop.
func (s *State) emptyRowStress(id int32, k int) wrench {
	row := &s.rows[id]
	l := row.constraint.loop
	side, end := 0, l.original
	if k < l.twinSide {
		side, end = 1, l.twin
	}
	var w wrench
	w.addScaled(-1, &row.wrenches[side])
	return w.shifted(r3.Sub(s.frames[s.model.links[end].node].origin, s.midpoint[l.joints[k]]))
}

// putRowStress adds the self-stress of a row and the blend of kept rows that cancels it.
func (s *State) putRowStress(id int32, blend []float64) {
	m := s.model
	clear(s.passed)
	s.relieve(id, 1)
	s.stress.Put(s.rowColumn(id), 1)
	for k, share := range blend {
		if share != 0 {
			s.relieve(s.kept[k], -share)
			s.stress.Put(s.rowColumn(s.kept[k]), -share)
		}
	}
	s.passToRoot()
	for j := range m.joints {
		s.putJointStress(Joint(j), s.passedAt(Joint(j)), negligible*m.rows[id].scale)
	}
	s.stress.End()
}

func (s *State) putJointStress(joint Joint, w wrench, floor float64) {
	for k, value := range w.numbers() {
		if column := int32(jointShares*int(joint) + k); value*value*s.weights[column] > floor*floor {
			s.stress.Put(column, value)
		}
	}
}

// emptyRowsLoaded reports whether sharing over the empty rows would change anything. In a flat mechanism
// it would not, and finding that out is cheaper than the sharing.
func (s *State) emptyRowsLoaded() bool {
	area := s.model.size * s.model.size
	for _, id := range s.model.emptyRows {
		for k, joint := range s.rows[id].constraint.loop.joints {
			stress, load := s.emptyRowStress(id, k), s.jointShare(joint)
			if area*r3.Dot(stress.force, load.force)+r3.Dot(stress.torque, load.torque) != 0 {
				return true
			}
		}
	}
	return false
}

func (s *State) noteOutOfPlane() {
	for _, l := range s.model.loops {
		if !l.planar {
			continue
		}
		normal, out, all := s.Direction(Body(l.original), l.axes[2]).Value, 0.0, 0.0
		for _, joint := range l.joints {
			w := s.jointShare(joint)
			out = max(out, math.Abs(r3.Dot(w.force, normal))*l.size, norm(across(w.torque, normal)))
			all = max(all, norm(w.force)*l.size, norm(w.torque))
		}
		for _, joint := range l.joints {
			s.outOfPlane[joint] = s.outOfPlane[joint] || out > 1e-7*all
		}
	}
}

// partsInStress names the joints and parts that have a share in a state of self-stress.
func (s *State) partsInStress(stress gram.Row) []string {
	m := s.model
	var names []string
	most := math.Sqrt(stress.Norm2(s.weights))
	for k, column := range stress.Columns {
		switch id := column - s.rowColumn(0); {
		case math.Abs(stress.Values[k])*math.Sqrt(s.weights[column]) <= 1e-4*most:
		case id < 0:
			names = append(names, m.joints[column/jointShares].Name)
		default:
			// A joint's stop and its friction may share freely, and their sum is still its load.
			if _, inJoint := m.jointByName[m.partOf(id)]; !inJoint {
				names = append(names, m.partOf(id))
			}
		}
	}
	return distinct(names)
}
