package dynamics

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// reactions holds the joints' loads, from a Newton-Euler pass over a solution, with what redundant two-sided
// rows leave indeterminate shared by least norm.
//
// The norm is taken over what is physical, and so does not depend on the tree: each joint's force times the
// model's size, its moment about the midpoint of its anchors, and the multipliers of the rows that close no loop.
type reactions struct {
	solver  *Solver
	pass    *tree.NewtonEuler
	shares  []float64 // six for each joint, as it acts on its link; then one for each row
	weights []float64
	stress  gram.Freedom
}

const jointShares = 6

// Reaction returns all that a joint's first body passes to its second through the joint, about the joint's point
// on the second body.
func (s *Solution) Reaction(joint int) spatial.Wrench {
	s.react()
	return s.reactions.pass.OnSecond(joint, s.reactions.jointShare(joint))
}

// shared returns all that a row applies, once redundant two-sided rows have shared their load.
func (s *Solution) shared(id int32) float64 {
	s.react()
	return s.reactions.shares[s.reactions.rowColumn(id)]
}

func (s *Solution) react() {
	if s.sharedAt != s.motion.Epoch() && len(s.active.Redundant) > 0 && len(s.set.Followers) > 0 {
		s.sharedAt, s.solvedAt = s.motion.Epoch(), 0
	}
	s.Solve()
	if s.reacted {
		return
	}
	s.reacted = true
	r := &s.reactions
	r.prepare(s.Solver)
	s.law.startReactions(r.pass)
	for id := range int32(len(s.set.Rows)) {
		total := s.Total(id)
		r.shares[r.rowColumn(id)] = total
		r.relieve(id, total)
	}
	r.pass.PassToRoot()
	for j := range s.tree.Joints {
		numbers := r.pass.At(j).Numbers()
		copy(r.shares[jointShares*j:], numbers[:])
	}
	if len(s.active.Redundant) > 0 || r.emptyRowsLoaded() {
		r.findSelfStress()
		r.stress.Minimise(r.shares, r.weights)
	}
	r.noteOutOfPlane()
}

func (r *reactions) prepare(d *Solver) {
	if r.solver == nil {
		r.allocate(d)
	}
	d.rows.FillEmptyRows()
	r.pass.PlaceJoints()
}

func (r *reactions) allocate(d *Solver) {
	r.solver, r.pass = d, tree.NewNewtonEuler(d.motion)
	r.shares = make([]float64, jointShares*len(d.tree.Joints)+len(d.set.Rows))
	r.weights = make([]float64, 0, len(r.shares))
	for range d.tree.Joints {
		area := numeric.Square(d.tree.Size)
		r.weights = append(r.weights, area, area, area, 1, 1, 1)
	}
	for _, row := range d.set.Rows {
		weight := numeric.Square(row.Scale)
		if d.set.Constraints[row.Constraint].Loop != nil {
			weight = 0
		}
		r.weights = append(r.weights, weight)
	}
}

func (r *reactions) jointShare(joint int) spatial.Wrench {
	x := r.shares[jointShares*joint:]
	return spatial.Wrench{Force: spatial.Get(x), Torque: spatial.Get(x[3:])}
}

func (r *reactions) rowColumn(id int32) int32 {
	return int32(jointShares*len(r.solver.tree.Joints)) + id
}

func (r *reactions) relieve(id int32, multiplier float64) {
	if multiplier != 0 {
		row := r.solver.rows.At(id)
		r.pass.Relieve(row.Owner.Links, &row.Terms, multiplier)
	}
}

// findSelfStress lists the loads that can stand in the mechanism without moving it: one for each empty row
// of a loop, and then one for each redundant row.
func (r *reactions) findSelfStress() {
	d := r.solver
	r.stress.Clear()
	for _, id := range d.set.EmptyRows {
		for k, joint := range d.set.Owner(id).Loop.Joints {
			r.putJointStress(joint, r.emptyRowStress(id, k), 0)
		}
		r.stress.End()
	}
	for _, id := range d.active.Redundant {
		r.putRowStress(id, d.Blend(id)[:d.active.TwoSided])
	}
	r.stress.Prepare(r.weights)
}

// emptyRowStress returns what a unit multiplier in an empty row adds to the k-th joint of its loop.
func (r *reactions) emptyRowStress(id int32, k int) spatial.Wrench {
	row := &r.solver.rows.All[id]
	link, term := constraint.LoopSide(row.Owner.Loop, k)
	var w spatial.Wrench
	w.AddScaled(-1, &row.Terms.Wrenches[term])
	return r.pass.AboutJoint(row.Owner.Loop.Joints[k], link, w)
}

// putRowStress adds the self-stress of a row and the blend of independent rows that cancels it.
func (r *reactions) putRowStress(id int32, blend []float64) {
	d := r.solver
	r.pass.StartUnloaded()
	r.relieve(id, 1)
	r.stress.Put(r.rowColumn(id), 1)
	for k, share := range blend {
		if other := d.active.Independent[k]; share != 0 {
			r.relieve(other, -share)
			r.stress.Put(r.rowColumn(other), -share)
		}
	}
	r.pass.PassToRoot()
	for j := range d.tree.Joints {
		r.putJointStress(j, r.pass.At(j), negligibleShare*d.set.Rows[id].Scale)
	}
	r.stress.End()
}

func (r *reactions) putJointStress(joint int, w spatial.Wrench, floor float64) {
	for k, value := range w.Numbers() {
		if column := int32(jointShares*joint + k); value*value*r.weights[column] > floor*floor {
			r.stress.Put(column, value)
		}
	}
}

// emptyRowsLoaded reports whether sharing over the empty rows would change anything. In a flat mechanism
// it would not, and finding that out is cheaper than the sharing.
func (r *reactions) emptyRowsLoaded() bool {
	set := r.solver.set
	area := numeric.Square(set.Tree.Size)
	for _, id := range set.EmptyRows {
		for k, joint := range set.Owner(id).Loop.Joints {
			stress, load := r.emptyRowStress(id, k), r.jointShare(joint)
			if area*r3.Dot(stress.Force, load.Force)+r3.Dot(stress.Torque, load.Torque) != 0 {
				return true
			}
		}
	}
	return false
}

func (r *reactions) noteOutOfPlane() {
	d := r.solver
	for _, l := range d.tree.Loops {
		if !l.Planar {
			continue
		}
		normal, out, all := d.motion.Direction(l.Original, l.Axes[2]).Value, 0.0, 0.0
		for _, joint := range l.Joints {
			w := r.jointShare(joint)
			out = max(out, math.Abs(r3.Dot(w.Force, normal))*l.Size, spatial.Norm(spatial.Across(w.Torque, normal)))
			all = max(all, spatial.Norm(w.Force)*l.Size, spatial.Norm(w.Torque))
		}
		for _, joint := range l.Joints {
			d.OutOfPlane[joint] = d.OutOfPlane[joint] || out > realShare*all
		}
	}
}

// Sharers names the parts that share a load with a row that follows from the independent ones.
func (f *Forces) Sharers(id int32) []string {
	f.Solve()
	r := &f.reactions
	r.prepare(f.Solver)
	r.stress.Clear()
	r.putRowStress(id, f.Blend(id))
	r.stress.Prepare(r.weights)
	f.reacted = false
	stress, pressing, seated := r.stress.Rows[0], 0.0, f.set.Seats(id)
	for k, column := range stress.Columns {
		if row := column - r.rowColumn(0); row >= 0 && f.set.Rows[row].Kind == constraint.OneSided {
			pressing += stress.Values[k]
		}
	}
	// One part reports only its sums, and for the corners of a box on a floor those are determinate. But each of a
	// joint's supports reports its own load.
	if parts := r.partsIn(stress); len(parts) > 1 || seated || math.Abs(pressing) > netPressing {
		return parts
	}
	return nil
}

// partsIn names the joints and parts that have a share in a state of self-stress.
func (r *reactions) partsIn(stress gram.Row) []string {
	set := r.solver.set
	var names []string
	most := math.Sqrt(stress.Norm2(r.weights))
	for k, column := range stress.Columns {
		switch id := column - r.rowColumn(0); {
		case math.Abs(stress.Values[k])*math.Sqrt(r.weights[column]) <= namedShare*most:
		case id < 0:
			if joint := &set.Tree.Joints[column/jointShares]; !joint.Inner {
				names = append(names, joint.Name)
			}
		case set.Tree.JointNamed(set.Part(id)) == tree.NoJoint || set.Seats(id):
			// A joint's stop and its friction may share freely, and their sum is still its load.
			names = append(names, set.Part(id))
		}
	}
	return fault.Distinct(names)
}
