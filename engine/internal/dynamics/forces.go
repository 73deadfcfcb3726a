package dynamics

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Forces is the solution whose multipliers are forces and whose response is accelerations.
type Forces struct {
	Solution
	known   []float64 // by node: accelerations that stand in for the solved ones
	knownAt tree.Epoch
	// applied is the largest of the loads that no row gives, in the epoch appliedAt.
	applied   float64
	appliedAt tree.Epoch
}

// Bias returns a row's acceleration when no coordinate accelerates.
func (f *Forces) Bias(id int32) float64 { return f.rows.All[id].Bias }

func (f *Forces) subtractBias(held []float64) {
	for k, id := range f.active.Independent {
		held[k] -= f.rows.All[id].Bias
	}
	if f.relaxed() {
		for k, id := range f.active.Yielding {
			held[len(f.active.Independent)+k] += f.rows.Along(id, &f.relaxation.guess)
		}
	}
}

func (f *Forces) load(u []float64) {
	copy(u, f.mass.Applied)
	for k, id := range f.active.Yielding {
		f.Multipliers[id] = f.yields[k].Elastic + f.yields[k].Viscous
		f.lastReduced(id).AddTo(u, f.Multipliers[id])
	}
}

func (*Forces) commanded(limit float64) float64 { return limit }
func (f *Forces) breakAway(id int32) float64    { return f.set.Rows[id].Static }
func (f *Forces) startReactions(pass *tree.NewtonEuler) {
	pass.StartForces(f.treeResponse(), &f.Loads.Loads)
}

func (f *Forces) expand() {
	if f.knownAt == f.motion.Epoch() {
		copy(f.response.Coordinates, f.known)
		f.motion.Spread(&f.response)
		return
	}
	f.mass.Expand(f.nu, &f.response)
	// Rounding would make a stuck joint creep over a long run.
	if len(f.active.Independent) > f.active.TwoSided {
		gross := 0.0
		for i, u := range f.mass.Applied {
			gross = max(gross, math.Abs(u)*f.mass.Compliance[i]/f.tree.Nodes[i].Scale)
		}
		f.tree.DropRounding(f.response.Coordinates, gross/creepShare)
	}
	f.pin()
}

// Accelerations returns those of the coordinates and the frames.
func (f *Forces) Accelerations() *tree.Response { return f.treeResponse() }

// Prescribe has the given accelerations, by node, stand in for the solved ones in this epoch.
func (f *Forces) Prescribe(accelerations []float64) {
	f.known, f.knownAt = append(f.known[:0], accelerations...), f.motion.Epoch()
}

// Scale returns the size of the largest load, as a torque. It tells a real force from rounding.
func (f *Forces) Scale() float64 {
	if f.appliedAt != f.motion.Epoch() {
		f.applied, f.appliedAt = f.appliedScale(), f.motion.Epoch()
	}
	most := max(f.applied, f.scale())
	for _, id := range f.active.Yielding {
		most = max(most, math.Abs(f.Multipliers[id])*f.set.Rows[id].Scale)
	}
	return most
}

func (f *Forces) appliedScale() float64 {
	t, most := f.tree, 0.0
	for _, spring := range f.springs {
		if node := t.CoordinateNode[spring.Coordinate]; t.Nodes[node].Play {
			most = max(most, math.Abs(spring.Stiffness*f.motion.Q[node])*t.Nodes[node].Scale)
		}
	}
	gravity := spatial.Norm(t.Gravity)
	for i := range t.Nodes {
		n, frame := &t.Nodes[i], &f.motion.Frames[i]
		pull := gravity + spatial.Norm(frame.Bias.Linear) + r3.Norm2(frame.Omega)*spatial.Norm(n.Mass.Centre)
		most = max(most, math.Abs(f.mass.Applied[i])*n.Scale, n.Mass.Mass*pull*t.Size)
	}
	return most
}

// Force returns what a row applies, as a multiple of its terms, with its share of a redundant load.
func (f *Forces) Force(id int32) float64 {
	f.Solve()
	if kind := f.set.Rows[id].Kind; (kind == constraint.TwoSided || kind == constraint.Follower) && len(f.active.Redundant) > 0 {
		return f.shared(id)
	}
	return f.Multipliers[id]
}

// Locked reports whether a friction row is stuck and has some grip.
func (f *Forces) Locked(id int32) bool {
	if !f.active.Acts(id) || f.active.Modes[id].Phase == constraint.Sliding {
		return false
	}
	f.Solve()
	return f.FrictionLimit(id)*f.set.Rows[id].Scale > leastGrip*f.Scale()
}
