package dynamics

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

// sharing spreads a load by least norm over redundant contacts and stuck rows. Unlike the sharing among
// joints (see reactions) it belongs to the dynamics, since friction and lift-off depend on it.
type sharing struct {
	solver    *Solver
	stress    gram.Freedom // a state of self-stress, over the rows, for each redundant active row
	weights   []float64    // by row; 0 for the two-sided ones, which take whatever is left
	scattered []float64    // by node; all zeros between uses
	blend     []float64    // by independent row
}

// Blend returns the combination of the independent rows that is nearest to a row. If the row follows from them,
// that combination less the row itself is a state of self-stress. A solution must be current, and the next
// call overwrites the result.
func (d *Solver) Blend(id int32) []float64 {
	s, defs := &d.sharing, d.set.Rows
	if s.scattered == nil {
		s.scattered, s.blend = make([]float64, len(d.tree.Nodes)), make([]float64, len(defs))
	}
	d.reduce(id)
	row, blend := d.lastReduced(id), s.blend[:len(d.delassus.Rows)]
	for k, node := range row.Columns {
		s.scattered[node] = row.Values[k] * d.mass.Compliance[node]
	}
	d.delassus.Apply(s.scattered, blend)
	d.delassus.Solve(blend)
	for _, node := range row.Columns {
		s.scattered[node] = 0
	}
	for k, other := range d.active.Independent {
		if math.Abs(blend[k])*defs[other].Scale < negligibleShare*defs[id].Scale {
			blend[k] = 0
		}
	}
	return blend[:len(d.active.Independent)]
}

func (s *sharing) prepare() {
	d := s.solver
	if len(d.active.RedundantActive) == 0 {
		return
	}
	if s.weights == nil {
		s.weights = make([]float64, len(d.set.Rows))
		for _, id := range d.set.Bounded {
			s.weights[id] = numeric.Square(d.set.Rows[id].Scale)
		}
	}
	s.stress.Clear()
	for _, id := range d.active.RedundantActive {
		s.stress.Put(id, 1)
		for k, share := range d.Blend(id) {
			if share != 0 {
				s.stress.Put(d.active.Independent[k], -share)
			}
		}
		s.stress.End()
	}
	s.stress.Prepare(s.weights)
}

func (s *sharing) share(multipliers []float64) {
	redundant := s.solver.active.RedundantActive
	if len(redundant) == 0 {
		return
	}
	for _, id := range redundant {
		multipliers[id] = 0
	}
	s.stress.Minimise(multipliers, s.weights)
}

// Excess returns how far past its bound least-norm sharing would like to take a row that is at it. When that
// falls below 0, the row should take an ordinary share again. The solution must be current.
func (s *Solution) Excess(id int32) float64 {
	a, defs, wanted := s.active, s.set.Rows, 0.0
	for k, share := range s.Blend(id) {
		if other := a.Independent[k]; k >= a.TwoSided {
			ratio := defs[other].Scale / defs[id].Scale
			wanted += share * ratio * ratio * s.Multipliers[other]
		}
	}
	return a.Modes[id].Sign * (wanted - s.Multipliers[id])
}
