// Package dynamics solves for the multipliers of a given active set: as forces, which give accelerations, or as
// impulses, which give jumps in velocity. It also finds the joints' reactions, and shares by least norm what
// redundant rows leave open.
package dynamics

import (
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Applier gives the loads that parts apply.
type Applier interface {
	// Apply adds every part's loads to Solver.Loads, which arrive cleared.
	Apply()
}

// Loads are the applied loads at one instant, with their power.
type Loads struct {
	tree.Loads
	// Power comes from outside, and Heat holds, by account, the power that is lost.
	Power float64
	Heat  []float64
}

// Clear sets all to zero.
func (l *Loads) Clear() {
	clear(l.Wrenches)
	clear(l.Efforts)
	clear(l.Heat)
	l.Power = 0
}

// Solver holds what Forces and Impulses share: the factors of the mass matrix and of the Delassus matrix
// J M⁻¹ Jᵀ of the independent rows.
type Solver struct {
	Forces   Forces
	Impulses Impulses
	// Loads are current once either is solved.
	Loads Loads
	// OutOfPlane marks, by joint, those of planar loops that have been seen to carry loads out of their plane.
	OutOfPlane []bool

	tree    *tree.Tree
	set     *constraint.Set
	motion  *tree.Motion
	rows    *constraint.Rows
	active  *constraint.ActiveSet
	applier Applier

	mass        *tree.Articulated
	massAt      tree.Epoch
	delassus    gram.System
	arrangedFor constraint.Revision

	massless masslessSolver
	sharing  sharing
}

// NewSolver returns the solver of some rows. The applier is nil if no part applies a load.
func NewSolver(rows *constraint.Rows, active *constraint.ActiveSet, applier Applier, heatAccounts int) *Solver {
	t := rows.Set.Tree
	d := &Solver{tree: t, set: rows.Set, motion: rows.Motion, rows: rows, active: active, applier: applier,
		mass: tree.NewArticulated(rows.Motion), OutOfPlane: make([]bool, len(t.Joints)),
		Loads: Loads{Loads: tree.NewLoads(t), Heat: make([]float64, heatAccounts)}}
	d.Loads.None = applier == nil
	d.massless.solver, d.sharing.solver = d, d
	d.findRings()
	d.Forces.allocate(d, &d.Forces)
	d.Impulses.allocate(d, &d.Impulses)
	return d
}

// Compliance returns D⁻¹, by node, of the last solution.
func (d *Solver) Compliance() []float64 { return d.mass.Compliance }

// Pivots returns those of the Delassus matrix in the last solution, by independent row.
func (d *Solver) Pivots() []float64 { return d.delassus.Pivots }

func (d *Solver) factorMass() {
	if d.massAt == d.motion.Epoch() {
		return
	}
	d.massAt = d.motion.Epoch()
	if d.applier != nil {
		d.Loads.Clear()
		d.applier.Apply()
	}
	d.mass.Factor(&d.Loads.Loads)
}

// factor factors both matrices, and reduces every row that acts.
func (d *Solver) factor() {
	d.factorMass()
	a := d.active
	if d.arrangedFor != a.Revision() {
		d.arrangedFor = a.Revision()
		d.delassus.Reset()
		for _, id := range a.Independent {
			d.delassus.Add(d.lastReduced(id))
		}
		d.delassus.Arrange(len(d.tree.Nodes))
	}
	for _, rows := range [3][]int32{a.Independent, a.RedundantActive, a.Coupled} {
		for _, id := range rows {
			d.reduce(id)
		}
	}
	if len(a.Independent) > 0 {
		d.delassus.Form(d.mass.Compliance)
		d.delassus.Factor()
	}
	d.sharing.prepare()
}

// reduce fills a row's G. The mass matrix must be factored.
func (d *Solver) reduce(id int32) {
	if row := d.rows.At(id); row.ReducedFor != row.Filling {
		row.ReducedFor = row.Filling
		d.mass.Reduce(&row.Owner.Path, &row.Terms, row.Reduced)
	}
}

// lastReduced returns a row's G as reduce last filled it, in the memory that it will fill again.
func (d *Solver) lastReduced(id int32) gram.Row {
	row := &d.rows.All[id]
	return gram.Row{Columns: row.Owner.Path.Nodes, Values: row.Reduced}
}

// constrain turns u into ν with the independent rows holding, and leaves their multipliers in held. Without a
// law the rows have no bias.
func (d *Solver) constrain(u, held []float64, law law) {
	for i, c := range d.mass.Compliance {
		u[i] *= c
	}
	for k := range d.delassus.Rows {
		held[k] = -d.delassus.Rows[k].Dot(u)
	}
	if law != nil {
		law.subtractBias(held)
	}
	d.delassus.Solve(held)
	d.delassus.Spread(held, d.mass.Compliance, u)
}
