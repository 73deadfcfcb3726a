package engine

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// sharing spreads a load by least norm over redundant contacts and stuck rows. Unlike the sharing among
// joints (see reactions) it belongs to the dynamics, since friction and lift-off depend on it.
type sharing struct {
	spareStress  gram.Freedom // a state of self-stress, over the rows, for each spare row
	shareWeights []float64    // by row; 0 for the two-sided ones, which take whatever is left
	scattered    []float64    // by node; all zeros between uses
	blend        []float64    // by kept row
}

// negligible is the share below which a row counts as having no part in a state of self-stress.
const negligible = 1e-8

// blendOf returns the combination of the kept rows that is nearest to a row whose G is current. If the row
// is dependent, that combination less the row itself is a state of self-stress.
func (s *State) blendOf(id int32) []float64 {
	m := s.model
	if s.scattered == nil {
		s.scattered, s.blend = make([]float64, len(m.nodes)), make([]float64, len(m.rows))
	}
	row, blend := s.reducedRow(id), s.blend[:len(s.kept)]
	for k, node := range row.Columns {
		s.scattered[node] = row.Values[k] * s.compliance[node]
	}
	s.system.Apply(s.scattered, blend)
	s.system.Solve(blend)
	for _, node := range row.Columns {
		s.scattered[node] = 0
	}
	for k, kept := range s.kept {
		if math.Abs(blend[k])*m.rows[kept].scale < negligible*m.rows[id].scale {
			blend[k] = 0
		}
	}
	return blend
}

func (s *State) prepareSharing() {
	if len(s.spare) == 0 {
		return
	}
	m := s.model
	if s.shareWeights == nil {
		s.shareWeights = make([]float64, len(m.rows))
		for _, id := range m.bounded {
			s.shareWeights[id] = m.rows[id].scale * m.rows[id].scale
		}
	}
	s.spareStress.Clear()
	for _, id := range s.spare {
		s.spareStress.Put(id, 1)
		for k, share := range s.blendOf(id) {
			if share != 0 {
				s.spareStress.Put(s.kept[k], -share)
			}
		}
		s.spareStress.End()
	}
	s.spareStress.Prepare(s.shareWeights)
}

func (s *State) shareSpare() {
	if len(s.spare) == 0 {
		return
	}
	for _, id := range s.spare {
		s.force[id] = 0
	}
	s.spareStress.Minimise(s.force, s.shareWeights)
}

// excess returns how far past its bound least-norm sharing would like to take a row on the brink. When it
// falls below 0, the row should take an ordinary share again.
func (s *State) excess(id int32) float64 {
	m := s.model
	s.reduce(id)
	wanted := 0.0
	for k, share := range s.blendOf(id) {
		if kept := s.kept[k]; k >= s.keptLoops {
			ratio := m.rows[kept].scale / m.rows[id].scale
			wanted += share * ratio * ratio * s.force[kept]
		}
	}
	return s.modes[id].sign * (wanted - s.force[id])
}
