package constraint

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

// Rank judges which rows are independent. It factors J W Jᵀ, where W only makes lengths comparable with angles,
// so that no ratio of masses can pass for a loss of rank.
type Rank struct {
	rows   *Rows
	active *ActiveSet
	metric []float64 // W, by node

	system      gram.System
	arrangedFor Revision // that of the independent rows whose pattern system has, if it has theirs

	byRow, byNode   []float64 // scratch
	trial, doubtful []int32
	remainders      []float64 // one after another, each by node
	admitted        []bool    // by row
}

// NewRank returns the judge of an active set.
func NewRank(rows *Rows, active *ActiveSet) *Rank {
	t, count := rows.Set.Tree, len(rows.All)
	return &Rank{rows: rows, active: active, metric: t.Metric,
		byRow: make([]float64, count), byNode: make([]float64, len(t.Nodes)), admitted: make([]bool, count)}
}

// Reference returns what a row's pivot is judged against, from its last Jacobian. A loop's row is scaled by the
// loop, so that it also counts as weak when it shrinks to nothing on its own.
func (r *Rank) Reference(id int32) float64 {
	row, least := &r.rows.All[id], leastNorm2
	if row.Owner.Loop != nil {
		least = 1
	}
	return max(r.rows.LastJacobian(id).Norm2(r.metric), least/numeric.Square(row.inverseScale))
}

func (r *Rank) arrange(rows []int32) {
	r.arrangedFor = 0
	r.system.Reset()
	for _, id := range rows {
		r.system.Add(r.rows.LastJacobian(id))
	}
	r.system.Arrange(len(r.metric))
}

// Factor factors the independent rows, and returns the least independence among them.
func (r *Rank) Factor() float64 {
	if r.arrangedFor != r.active.revision {
		r.arrange(r.active.Independent)
		r.arrangedFor = r.active.revision
	}
	for _, id := range r.active.Independent {
		r.rows.Jacobian(id)
	}
	r.system.Form(r.metric)
	r.system.Factor()
	least, _ := r.Least(len(r.active.Independent))
	return least
}

// Independence returns that of the k-th independent row from those before it, as Factor left it.
func (r *Rank) Independence(k int) float64 {
	return max(r.system.Pivots[k], 0) / r.Reference(r.active.Independent[k])
}

// Least returns the least Independence among the first count independent rows, and which that is.
func (r *Rank) Least(count int) (least float64, weakest int) {
	least = 1
	for k := range count {
		if independence := r.Independence(k); independence < least {
			least, weakest = independence, k
		}
	}
	return least, weakest
}

// Choose picks the independent rows and commits them. A two-sided row is taken if its independence is above least.
func (r *Rank) Choose(least float64) {
	a := r.active
	a.Independent = a.Independent[:0]
	r.trial = append(r.trial[:0], a.Set.TwoSided...)
	a.Redundant = r.admit(a.Redundant[:0], least)
	a.TwoSided = len(a.Independent)
	r.ChooseActive()
}

// ChooseActive keeps the two-sided choice, renews that of the closed and stuck rows, and commits it.
func (r *Rank) ChooseActive() {
	a := r.active
	a.Independent, a.RedundantActive = a.Independent[:a.TwoSided], a.RedundantActive[:0]
	for _, kind := range [2]Kind{OneSided, Friction} {
		r.trial = append(r.trial[:0], a.Independent...)
		for _, id := range a.Bounded {
			if a.Modes[id].Phase == Active && a.Set.Rows[id].Kind == kind && a.Acts(id) {
				r.trial = append(r.trial, id)
			}
		}
		a.RedundantActive = r.admit(a.RedundantActive, Dependent)
	}
	a.Commit()
}

// Driven returns how much of the two-sided rows' rank the drives give.
func (r *Rank) Driven() int {
	a := r.active
	r.trial = slices.DeleteFunc(append(r.trial[:0], a.Set.TwoSided...), func(id int32) bool { return a.Set.Rows[id].Drives })
	if len(r.trial) == len(a.Set.TwoSided) {
		return 0
	}
	a.Independent = a.Independent[:0]
	r.admit(nil, Dependent)
	driven := a.TwoSided - len(a.Independent)
	r.Choose(Dependent)
	return driven
}

// admit takes those rows of trial, after the ones already independent, that add to the rank. It appends the rest
// to dropped. The skyline factor cannot pivot, so it only takes the rows that are beyond doubt.
func (r *Rank) admit(dropped []int32, least float64) []int32 {
	a := r.active
	settled := len(a.Independent)
	if len(r.trial) == settled {
		return dropped
	}
	for _, id := range r.trial {
		r.rows.Jacobian(id)
	}
	r.arrange(r.trial)
	if r.factorAbove(r.trial, settled, ClearlyIndependent) > 0 {
		r.factorAbove(r.trial, settled, WellIndependent)
	}
	r.doubtful = r.doubtful[:0]
	for k, id := range r.trial[settled:] {
		if r.admitted[id] = !r.system.LeftOut(settled + k); !r.admitted[id] {
			r.doubtful = append(r.doubtful, id)
		}
	}
	r.admitDoubtful(least)
	for _, id := range r.trial[settled:] {
		if r.admitted[id] {
			a.Independent = append(a.Independent, id)
		} else {
			dropped = append(dropped, id)
		}
	}
	return dropped
}

// factorAbove factors the arranged rows, leaving out those from the index settled on that are weaker than floor.
func (r *Rank) factorAbove(rows []int32, settled int, floor float64) (leftOut int) {
	r.system.Form(r.metric)
	for k := settled; k < len(rows); k++ {
		r.system.Floors[k] = floor * r.Reference(rows[k])
	}
	return r.system.Factor()
}

// admitDoubtful runs Gram-Schmidt, largest first, on what the doubtful rows have beyond those factored.
func (r *Rank) admitDoubtful(least float64) {
	n := len(r.metric)
	r.remainders = r.remainders[:0]
	r.doubtful = slices.DeleteFunc(r.doubtful, func(id int32) bool {
		if r.remainder(id) <= least {
			return true
		}
		r.remainders = append(r.remainders, r.byNode...)
		return false
	})
	for {
		var best []float64
		most, chosen := least, int32(-1)
		for k, id := range r.doubtful {
			remainder := r.remainders[k*n : (k+1)*n]
			if size := numeric.Dot(remainder, remainder); !r.admitted[id] && size > most {
				best, most, chosen = remainder, size, id
			}
		}
		if chosen < 0 {
			return
		}
		r.admitted[chosen] = true
		for k, id := range r.doubtful {
			if remainder := r.remainders[k*n : (k+1)*n]; !r.admitted[id] {
				along := numeric.Dot(remainder, best) / most
				for i := range remainder {
					remainder[i] -= along * best[i]
				}
			}
		}
	}
}

// remainder leaves in byNode the part of a row's last J that the factored rows do not span, scaled so that its
// square is the row's independence, and returns that square.
func (r *Rank) remainder(id int32) float64 {
	row := r.rows.LastJacobian(id)
	clear(r.byNode)
	for k, node := range row.Columns {
		r.byNode[node] = -row.Values[k] * r.metric[node]
	}
	r.system.Apply(r.byNode, r.byRow)
	r.system.Solve(r.byRow)
	for k := range r.system.Rows {
		r.byRow[k] = -r.byRow[k]
	}
	r.system.Spread(r.byRow, r.metric, r.byNode)
	size, nodes := math.Sqrt(r.Reference(id)), r.rows.Set.Tree.Nodes
	for i := range r.byNode {
		r.byNode[i] /= size * nodes[i].Scale
	}
	return numeric.Dot(r.byNode, r.byNode)
}

// Follows reports whether a row cannot move while the independent rows hold. Factor must be current.
func (r *Rank) Follows(id int32) bool {
	r.rows.Jacobian(id)
	return r.remainder(id) <= Dependent
}

// HasStandIn reports whether the independent rows are weak only as a choice, because a redundant row can stand
// in for the weakest. Factor must be current, and stays so.
func (r *Rank) HasStandIn() bool {
	if len(r.active.Redundant) == 0 {
		return false
	}
	r.factorAbove(r.active.Independent, 0, ClearlyIndependent)
	found := slices.ContainsFunc(r.active.Redundant, func(id int32) bool {
		r.rows.Jacobian(id)
		return r.remainder(id) > standIn
	})
	r.Factor()
	return found
}

// Weakest names what is nearly dependent among the first count independent rows. It uses up Factor.
func (r *Rank) Weakest(count int) Culprits {
	_, weakest := r.Least(count)
	independent := r.active.Independent
	r.system.Form(r.metric)
	for k, id := range independent {
		r.system.Damp(k, inverseDamping*r.Reference(id))
	}
	r.system.Factor()
	shares := r.byRow[:len(independent)]
	clear(shares)
	shares[weakest] = 1
	for range inverseRounds {
		for k, id := range independent {
			shares[k] *= r.Reference(id)
		}
		r.system.Solve(shares)
	}
	return r.active.Culprits(shares)
}
