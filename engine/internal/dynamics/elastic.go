package dynamics

import (
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Spring is a linear spring and damper along a coordinate.
type Spring struct {
	Coordinate               int
	Stiffness, Rest, Damping float64
	Heat                     int
}

// relaxation has the solver look a short time τ ahead, for a stage of an implicit method. If the accelerations were
// a + Δ in place of the guess a, the velocities would be τ Δ more and the positions τ² Δ, so a spring and its damper
// would give (τ c + τ² k) Δ less. That is an inertia on a coordinate, which joins the pivots of the mass matrix, or a
// compliance in a row, which joins the Delassus matrix. Either way one solution is a step of Newton's method.
type relaxation struct {
	at    tree.Epoch
	tau   float64
	guess tree.Response
	// armature is that inertia, by node.
	armature []float64

	delassus    gram.System // of the independent rows, and then the elastic ones
	arrangedFor constraint.Revision
}

// Relax makes the forces of this epoch a step of Newton's method from some accelerations, by node. They are the
// true forces once those are right.
func (d *Solver) Relax(tau float64, accelerations []float64) {
	r := &d.relaxation
	if r.armature == nil {
		r.armature, r.guess = make([]float64, len(d.tree.Nodes)), tree.NewResponse(d.tree)
	}
	if r.at = d.motion.Epoch(); tau != r.tau {
		r.tau = tau
		clear(r.armature)
		for _, spring := range d.springs {
			r.armature[d.tree.CoordinateNode[spring.Coordinate]] += tau * (spring.Damping + tau*spring.Stiffness)
		}
	}
	copy(r.guess.Coordinates, accelerations)
	if len(d.active.Yielding) > 0 || len(d.rows.Gaps) > 0 {
		d.motion.Spread(&r.guess)
	}
}

func (d *Solver) relaxed() bool { return d.relaxation.at == d.motion.Epoch() }

// Correction returns by how much the relaxed solution has changed a row's acceleration from the guess.
func (f *Forces) Correction(id int32) float64 {
	return f.rows.Along(id, f.Accelerations()) - f.rows.Along(id, &f.relaxation.guess)
}

// applySprings adds the springs' loads, and returns the armature if the solver is relaxed.
func (d *Solver) applySprings() (armature []float64) {
	efforts, q, v := d.Loads.Efforts, d.motion.Q, d.motion.V
	for i := range d.springs {
		spring := &d.springs[i]
		node := d.tree.CoordinateNode[spring.Coordinate]
		efforts[node] -= spring.Stiffness * (q[node] - spring.Rest)
		if spring.Damping > 0 {
			efforts[node] -= spring.Damping * v[node]
			d.Loads.Heat[spring.Heat] += spring.Damping * v[node] * v[node]
		}
	}
	if !d.relaxed() {
		return nil
	}
	for node, inertia := range d.relaxation.armature {
		efforts[node] += inertia * d.relaxation.guess.Coordinates[node]
	}
	return d.relaxation.armature
}

// yield works out the elastic rows, and adds their compliances to a relaxed Delassus matrix that has been formed.
func (d *Solver) yield() {
	a, r := d.active, &d.relaxation
	d.yields = gram.Resize(d.yields, len(a.Yielding))
	for k, id := range a.Yielding {
		d.yields[k] = d.rows.Yield(id, a.Modes[id])
		if y := &d.yields[k]; d.relaxed() {
			d.delassus.Damp(len(a.Independent)+k, 1/max(r.tau*(y.Damping+r.tau*y.Stiffness), leastRowInertia))
		}
	}
}

// StoredEnergy returns that of the springs and the elastic rows.
func (d *Solver) StoredEnergy() (sum float64) {
	for _, spring := range d.springs {
		sum += spring.Stiffness * numeric.Square(d.motion.Q[d.tree.CoordinateNode[spring.Coordinate]]-spring.Rest) / 2
	}
	for _, id := range d.active.Yielding {
		sum += d.rows.Yield(id, d.active.Modes[id]).Energy
	}
	return sum
}

// Viscous returns the part of the k-th yielding row's force that makes heat. The forces must be solved.
func (f *Forces) Viscous(k int) float64 { return f.yields[k].Viscous }
