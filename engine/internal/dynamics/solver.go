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

	mass   *tree.Articulated
	massAt tree.Epoch
	// delassus is rigid, or the relaxation's.
	delassus    *gram.System
	rigid       gram.System
	arrangedFor constraint.Revision

	springs    []Spring
	yields     []constraint.Yield // by yielding row
	relaxation relaxation

	massless masslessSolver
	sharing  sharing
}

// SetSprings gives the solver the model's springs, before its first solution.
func (d *Solver) SetSprings(springs []Spring) { d.springs = springs }

// NewSolver returns the solver of some rows. The applier is nil if no part applies a load.
func NewSolver(rows *constraint.Rows, active *constraint.ActiveSet, applier Applier, heatAccounts int) *Solver {
	t := rows.Set.Tree
	d := &Solver{tree: t, set: rows.Set, motion: rows.Motion, rows: rows, active: active, applier: applier,
		mass: tree.NewArticulated(rows.Motion), OutOfPlane: make([]bool, len(t.Joints)),
		Loads: Loads{Loads: tree.NewLoads(t), Heat: make([]float64, heatAccounts)}}
	d.Loads.None, d.delassus = applier == nil, &d.rigid
	d.massless.solver, d.sharing.solver = d, d
	d.findRings()
	d.Forces.allocate(d, &d.Forces)
	d.Impulses.allocate(d, &d.Impulses)
	return d
}

// Compliance returns D⁻¹, by node, of the last solution.
func (d *Solver) Compliance() []float64 { return d.mass.Compliance }

// Pivots returns those of the Delassus matrix in the last solution, by independent row.
func (d *Solver) Pivots() []float64 { return d.delassus.Pivots[:len(d.active.Independent)] }

func (d *Solver) factorMass() {
	if d.massAt == d.motion.Epoch() {
		return
	}
	d.massAt = d.motion.Epoch()
	if d.applier != nil || len(d.springs) > 0 {
		d.Loads.Clear()
	}
	if d.applier != nil {
		d.applier.Apply()
	}
	d.Loads.Armature = d.applySprings()
	d.mass.Factor(&d.Loads.Loads)
}

// factor factors both matrices, and reduces every row that acts.
func (d *Solver) factor() {
	d.factorMass()
	a := d.active
	arrangedFor, soft := &d.arrangedFor, []int32(nil)
	if d.delassus = &d.rigid; d.relaxed() {
		d.delassus, arrangedFor, soft = &d.relaxation.delassus, &d.relaxation.arrangedFor, a.Yielding
	}
	if *arrangedFor != a.Revision() {
		*arrangedFor = a.Revision()
		d.delassus.Reset()
		for _, rows := range [2][]int32{a.Independent, soft} {
			for _, id := range rows {
				d.delassus.Add(d.lastReduced(id))
			}
		}
		d.delassus.Arrange(len(d.tree.Nodes))
	}
	for _, rows := range [4][]int32{a.Independent, a.RedundantActive, a.Coupled, a.Yielding} {
		for _, id := range rows {
			d.reduce(id)
		}
	}
	if len(d.delassus.Rows) > 0 {
		d.delassus.Form(d.mass.Compliance)
	}
	d.yield()
	d.delassus.Factor()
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
