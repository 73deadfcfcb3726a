package engine

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// geometry judges which rows are independent, and projects onto them. It uses J W Jᵀ, where W only makes
// lengths comparable with angles, so that no ratio of masses can pass for a loss of rank.
type geometry struct {
	metric           []float64 // W, by node
	shape            gram.System
	geometryArranged bool      // shape has the pattern of the kept rows
	byRow            []float64 // scratch, by row of shape
	byNode           []float64
	trial, doubtful  []int32
	remainders       []float64 // one after another, each by node
	nearby           *State    // a pose near the assembled one, while the start is being judged
	admitted         []bool    // by row
}

// A row's independence is the square of its distance from the other rows, relative to its own size.
const (
	clearlyIndependent = 1e-4
	wellIndependent    = 1e-2
	dependent          = 1e-10
)

func (g *geometry) allocate(m *Model) {
	g.metric, g.byNode = make([]float64, len(m.nodes)), make([]float64, len(m.nodes))
	g.byRow, g.admitted = make([]float64, len(m.rows)), make([]bool, len(m.rows))
	for i, n := range m.nodes {
		g.metric[i] = n.scale * n.scale
	}
}

func (s *State) plainRow(id int32) gram.Row {
	row := &s.rows[id]
	return gram.Row{Columns: row.constraint.support, Values: row.plain}
}

// referenceNorm2 is what a row's pivot is judged against. A loop's row is scaled by the loop, so that it
// also counts as weak when it shrinks to nothing on its own.
func (s *State) referenceNorm2(id int32) float64 {
	row, least := &s.rows[id], 1e-14
	if row.constraint.loop != nil {
		least = 1
	}
	return max(s.plainRow(id).Norm2(s.metric), least/square(row.inverseScale))
}

func (s *State) arrangeShape(rows []int32) {
	s.shape.Reset()
	for _, id := range rows {
		s.shape.Add(s.plainRow(id))
	}
	s.shape.Arrange(len(s.metric))
}

// factorKept factors the kept rows, and returns the least independence among them and which that is.
func (s *State) factorKept() (least float64, weakest int) {
	if !s.geometryArranged {
		s.arrangeShape(s.kept)
		s.geometryArranged = true
	}
	for _, id := range s.kept {
		s.plainJacobian(id)
	}
	s.shape.Form(s.metric)
	s.shape.Factor()
	return s.leastIndependence(len(s.kept))
}

// leastIndependence looks at the first count of the kept rows, as factorKept left them.
func (s *State) leastIndependence(count int) (least float64, weakest int) {
	least = 1
	for k, id := range s.kept[:count] {
		if independence := max(s.shape.Pivots[k], 0) / s.referenceNorm2(id); independence < least {
			least, weakest = independence, k
		}
	}
	return least, weakest
}

// chooseRows picks independent rows to solve with. The choice then stands through the step: off the
// constraints, as a stage of the integrator is, a redundant row would look barely independent.
// A two-sided row is kept if its independence is above least.
func (s *State) chooseRows(least float64) {
	s.kept, s.redundant = s.kept[:0], s.redundant[:0]
	s.trial = append(s.trial[:0], s.model.twoSided...)
	s.redundant = s.admit(s.redundant, least)
	s.keptLoops = len(s.kept)
	s.chooseHeldRows()
}

// chooseHeldRows keeps the two-sided choice and renews that of the closed and stuck rows.
func (s *State) chooseHeldRows() {
	s.kept, s.spare = s.kept[:s.keptLoops], s.spare[:0]
	for _, kind := range [2]RowKind{OneSided, Friction} {
		s.trial = append(s.trial[:0], s.kept...)
		for _, id := range s.model.bounded {
			if s.model.rows[id].Kind == kind && s.modes[id].phase == held && s.acts(id) {
				s.trial = append(s.trial, id)
			}
		}
		s.spare = s.admit(s.spare, dependent)
	}
	s.arrange()
}

// admit keeps those rows of trial, after the ones already kept, that add to the rank. It appends the rest
// to dropped. The skyline factor cannot pivot, so it only takes the rows that are beyond doubt.
func (s *State) admit(dropped []int32, least float64) []int32 {
	settled := len(s.kept)
	if len(s.trial) == settled {
		return dropped
	}
	for _, id := range s.trial {
		s.plainJacobian(id)
	}
	s.arrangeShape(s.trial)
	if s.factorTrial(settled, clearlyIndependent) > 0 {
		s.factorTrial(settled, wellIndependent)
	}
	s.doubtful = s.doubtful[:0]
	for k, id := range s.trial[settled:] {
		if s.admitted[id] = !s.shape.LeftOut(settled + k); !s.admitted[id] {
			s.doubtful = append(s.doubtful, id)
		}
	}
	s.admitDoubtful(least)
	for _, id := range s.trial[settled:] {
		if s.admitted[id] {
			s.kept = append(s.kept, id)
		} else {
			dropped = append(dropped, id)
		}
	}
	return dropped
}

func (s *State) factorTrial(settled int, floor float64) (leftOut int) {
	s.shape.Form(s.metric)
	for k := settled; k < len(s.trial); k++ {
		s.shape.Floors[k] = floor * s.referenceNorm2(s.trial[k])
	}
	return s.shape.Factor()
}

// admitDoubtful runs Gram-Schmidt, largest first, on what the doubtful rows have beyond those factored.
func (s *State) admitDoubtful(least float64) {
	n := len(s.metric)
	s.remainders = s.remainders[:0]
	s.doubtful = slices.DeleteFunc(s.doubtful, func(id int32) bool {
		if s.remainder(id) <= least {
			return true
		}
		s.remainders = append(s.remainders, s.byNode...)
		return false
	})
	for {
		var best []float64
		most, chosen := least, int32(-1)
		for k, id := range s.doubtful {
			remainder := s.remainders[k*n : (k+1)*n]
			if size := dotProduct(remainder, remainder); !s.admitted[id] && size > most {
				best, most, chosen = remainder, size, id
			}
		}
		if chosen < 0 {
			return
		}
		s.admitted[chosen] = true
		for k, id := range s.doubtful {
			if remainder := s.remainders[k*n : (k+1)*n]; !s.admitted[id] {
				along := dotProduct(remainder, best) / most
				for i := range remainder {
					remainder[i] -= along * best[i]
				}
			}
		}
	}
}

// remainder leaves in byNode the part of a row's J that the factored rows do not span, scaled so that its
// square is the row's independence, and returns that square.
func (s *State) remainder(id int32) float64 {
	row := s.plainRow(id)
	clear(s.byNode)
	for k, node := range row.Columns {
		s.byNode[node] = -row.Values[k] * s.metric[node]
	}
	s.shape.Apply(s.byNode, s.byRow)
	s.shape.Solve(s.byRow)
	for k := range s.shape.Rows {
		s.byRow[k] = -s.byRow[k]
	}
	s.shape.Spread(s.byRow, s.metric, s.byNode)
	size := math.Sqrt(s.referenceNorm2(id))
	for i := range s.byNode {
		s.byNode[i] /= size * s.model.nodes[i].scale
	}
	return dotProduct(s.byNode, s.byNode)
}

// followsKept reports whether a row cannot move while the kept rows hold. factorKept must be current.
func (s *State) followsKept(id int32) bool {
	s.plainJacobian(id)
	return s.remainder(id) <= dependent
}
