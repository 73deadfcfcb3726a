package constraint

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Row is one scalar relation at one instant. Its terms are what one unit of its multiplier applies; by virtual
// power they also give its rate, and their own rates give its bias.
type Row struct {
	// Error, Limit and Lookahead are as in the engine's Row.
	Error, Limit, Lookahead float64
	Rate                    float64
	// Drift is the part of Rate that depends on time alone.
	Drift float64
	// Bias is the row's acceleration when no coordinate accelerates.
	Bias float64

	// Copied from the set, so that the hot loops touch less memory.
	constraint   int32
	positional   bool
	inverseScale float64

	Owner *Constraint
	Terms tree.Terms
	// Reduced is room for the row's G, on its path. The dynamics fill it, and note in ReducedFor from which Filling.
	Reduced    []float64
	ReducedFor uint32
	jacobian   []float64
	// Filling counts those of the row, so that its J and G are worked out once for each.
	Filling, jacobianFor uint32
}

// Force applies direction to the k-th of the constraint's links, whose frame is f, at a world point.
func (r *Row) Force(k int, f *tree.Frame, at, direction *spatial.Moving) {
	w := &r.Terms.Wrenches[k]
	arm := r3.Sub(at.Value, f.Origin)
	moment := r3.Cross(arm, direction.Value)
	w.Force = r3.Add(w.Force, direction.Value)
	w.Torque = r3.Add(w.Torque, moment)
	velocity := r3.Add(f.Velocity, r3.Cross(f.Omega, arm))
	r.Rate += r3.Dot(direction.Value, velocity)
	carried := r3.Add(f.Bias.Linear, r3.Cross(f.Omega, r3.Sub(at.Rate, f.Velocity)))
	r.Bias += r3.Dot(direction.Rate, velocity) + r3.Dot(direction.Value, carried) + r3.Dot(moment, f.Bias.Angular)
}

// Torque applies a couple to the k-th of the constraint's links, whose frame is f.
func (r *Row) Torque(k int, f *tree.Frame, axis *spatial.Moving) {
	w := &r.Terms.Wrenches[k]
	w.Torque = r3.Add(w.Torque, axis.Value)
	r.Rate += r3.Dot(axis.Value, f.Omega)
	r.Bias += r3.Dot(axis.Rate, f.Omega) + r3.Dot(axis.Value, f.Bias.Angular)
}

// Effort applies factor along the k-th of the constraint's coordinates, which has the given velocity.
func (r *Row) Effort(k int, velocity, factor, factorRate float64) {
	r.Terms.Factors[k] += factor
	r.Rate += factor * velocity
	r.Bias += factorRate * velocity
}

// AddDrift adds a rate that depends on time alone, and its derivative.
func (r *Row) AddDrift(rate, acceleration float64) {
	r.Rate += rate
	r.Drift += rate
	r.Bias += acceleration
}

func (r *Row) clear() {
	r.Error, r.Limit, r.Lookahead, r.Rate, r.Drift, r.Bias = 0, 0, 0, 0, 0, 0
	clear(r.Terms.Wrenches)
	clear(r.Terms.Factors)
}

// Evaluator fills the rows of the constraints that parts have added.
type Evaluator interface {
	// Evaluate fills one constraint's rows, which arrive cleared.
	Evaluate(constraint int32, rows []Row)
}

// Rows holds a set's rows at one instant, and fills each constraint's when one is first asked for.
type Rows struct {
	Set    *Set
	Motion *tree.Motion
	// Gaps holds those of the Integrated rows.
	Gaps []float64
	// All is by row. Only what At has returned in this epoch is current.
	All []Row

	evaluator   Evaluator
	evaluatedAt []tree.Epoch // by constraint
}

// NewRows gives the rows their buffers, side by side in memory, with the empty rows out of the way.
func NewRows(set *Set, motion *tree.Motion, gaps []float64, evaluator Evaluator) *Rows {
	r := &Rows{Set: set, Motion: motion, Gaps: gaps, All: make([]Row, len(set.Rows)),
		evaluator: evaluator, evaluatedAt: make([]tree.Epoch, len(set.Constraints))}
	var wrenchCount, numberCount int
	for i := range set.Constraints {
		c := &set.Constraints[i]
		wrenchCount += int(c.Count) * len(c.Links)
		numberCount += int(c.Count) * (len(c.Coordinates) + 2*len(c.Path.Nodes))
	}
	wrenches, numbers := make([]spatial.Wrench, wrenchCount), make([]float64, numberCount)
	for _, empty := range [2]bool{false, true} {
		for i := range set.Rows {
			if def := &set.Rows[i]; def.Empty == empty {
				c := &set.Constraints[def.Constraint]
				r.All[i] = Row{constraint: def.Constraint, positional: def.Positional(), inverseScale: 1 / def.Scale, Owner: c,
					Terms:   tree.Terms{Wrenches: numeric.Take(&wrenches, len(c.Links)), Factors: numeric.Take(&numbers, len(c.Coordinates))},
					Reduced: numeric.Take(&numbers, len(c.Path.Nodes))}
			}
		}
	}
	for i := range r.All {
		r.All[i].jacobian = numeric.Take(&numbers, len(r.All[i].Owner.Path.Nodes))
	}
	return r
}

// At returns a row, filled for this instant. The empty rows of loops need FillEmptyRows.
func (r *Rows) At(id int32) *Row {
	row := &r.All[id]
	if r.evaluatedAt[row.constraint] != r.Motion.Epoch() {
		r.evaluate(row.constraint)
	}
	return row
}

// begin notes that a constraint is being evaluated, and returns it with its rows.
func (r *Rows) begin(index int32) (*Constraint, []Row) {
	r.evaluatedAt[index] = r.Motion.Epoch()
	r.Motion.Update()
	c := &r.Set.Constraints[index]
	rows := r.All[c.First : c.First+c.Count]
	for i := range rows {
		rows[i].Filling++
	}
	return c, rows
}

func (r *Rows) evaluate(index int32) {
	c, rows := r.begin(index)
	switch {
	case c.Loop != nil && r.Set.Tree.Planar:
		r.evaluatePlanarLoop(c.Loop, rows)
		return
	case c.Loop != nil:
		r.evaluateLoop(c.Loop, rows, r.Set.Rows[c.First:])
		return
	}
	for i := range rows {
		rows[i].clear()
	}
	r.evaluator.Evaluate(index, rows)
	if len(r.Gaps) == 0 {
		return
	}
	for i := range rows {
		if def := &r.Set.Rows[int(c.First)+i]; def.Integrated {
			rows[i].Error = r.Gaps[def.GapIndex]
		}
	}
}

// Jacobian fills a row's J and returns it.
func (r *Rows) Jacobian(id int32) gram.Row {
	row := r.At(id)
	if row.jacobianFor != row.Filling {
		row.jacobianFor = row.Filling
		r.Motion.Jacobian(&row.Owner.Path, &row.Terms, row.jacobian)
	}
	return gram.Row{Columns: row.Owner.Path.Nodes, Values: row.jacobian}
}

// LastJacobian returns a row's J as Jacobian last filled it, in the memory that it will fill again.
func (r *Rows) LastJacobian(id int32) gram.Row {
	row := &r.All[id]
	return gram.Row{Columns: row.Owner.Path.Nodes, Values: row.jacobian}
}

// Misses returns the largest error and the largest rate of some rows, free of units.
func (r *Rows) Misses(ids []int32) (position, rate float64) {
	for _, id := range ids {
		row := r.At(id)
		if row.positional {
			position = max(position, math.Abs(row.Error)*row.inverseScale)
		}
		rate = max(rate, math.Abs(row.Rate)*row.inverseScale)
	}
	return position, rate
}

// CarryGaps changes the integrated gaps as a change of positions, by node, is about to.
func (r *Rows) CarryGaps(change []float64) {
	for k, id := range r.Set.Integrated {
		r.Gaps[k] += r.Jacobian(id).Dot(change)
	}
}
