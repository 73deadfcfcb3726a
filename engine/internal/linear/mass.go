// Package linear gives the mass matrix and the linearised equations of a system at one state.
package linear

import (
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// MassMatrix returns the matrix M, in a chart's coordinates, for which the kinetic energy is vᵀ M v / 2.
func MassMatrix(at *system.State, chart *tree.Chart) *mat.SymDense {
	s := at.Clone()
	s.Motion.RebaseBalls(-1)
	n := len(chart.Nodes)
	if n == 0 {
		return &mat.SymDense{}
	}
	matrix := mat.NewSymDense(n, nil)
	unit, column, momenta := make([]float64, n), make([]float64, n), make([]float64, n)
	jumps := tree.NewResponse(s.Model.Tree)
	for k := range n {
		clear(unit)
		unit[k] = 1
		chart.ToNodes(s.Motion, unit, jumps.Coordinates)
		s.Motion.Momenta(&jumps, momenta)
		chart.FromNodes(s.Motion, momenta, column)
		for i, entry := range column[:k+1] {
			matrix.SetSym(i, k, entry)
		}
	}
	return matrix
}
