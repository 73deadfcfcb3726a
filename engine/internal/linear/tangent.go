package linear

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// tangent describes the motions that the independent rows allow at a state, by splitting a chart's coordinates
// into independent ones and those that follow from them.
type tangent struct {
	independent, dependent []int
	jacobian               *mat.Dense // by independent row and coordinate; nil with no rows
	held                   mat.LU     // its dependent columns
}

func newTangent(s *system.State, chart *tree.Chart) *tangent {
	rows, n := s.Active.Independent, len(chart.Nodes)
	t := &tangent{}
	if len(rows) > 0 {
		t.jacobian = mat.NewDense(len(rows), n, nil)
		byNode := make([]float64, n)
		for k, id := range rows {
			clear(byNode)
			s.Rows.Jacobian(id).AddTo(byNode, 1)
			chart.FromNodes(s.Motion, byNode, t.jacobian.RawRowView(k))
		}
		t.chooseDependent(s, chart)
		square := mat.NewDense(len(rows), len(rows), nil)
		for k, column := range t.dependent {
			square.SetCol(k, mat.Col(nil, column, t.jacobian))
		}
		t.held.Factorize(square)
	}
	for k := range n {
		if !slices.Contains(t.dependent, k) {
			t.independent = append(t.independent, k)
		}
	}
	return t
}

// chooseDependent runs Gram-Schmidt on the Jacobian's columns, freed of their units.
func (t *tangent) chooseDependent(s *system.State, chart *tree.Chart) {
	columns, sizes := make([][]float64, len(chart.Nodes)), make([]float64, len(chart.Nodes))
	for k, node := range chart.Nodes {
		columns[k] = mat.Col(nil, k, t.jacobian)
		for i, id := range s.Active.Independent {
			columns[k][i] *= s.Model.Tree.Nodes[node].Scale / s.Model.Set.Rows[id].Scale
		}
	}
	for range s.Active.Independent {
		for k, column := range columns {
			sizes[k] = floats.Norm(column, 2)
		}
		chosen, enough := len(columns)-1, pivotShare*floats.Max(sizes)
		for sizes[chosen] < enough {
			chosen--
		}
		t.dependent = append(t.dependent, chosen)
		pivot := slices.Clone(columns[chosen])
		for _, column := range columns {
			floats.AddScaled(column, -floats.Dot(column, pivot)/numeric.Square(sizes[chosen]), pivot)
		}
		clear(columns[chosen])
	}
}

// cancel changes the dependent entries of x so as to take the rows' misses away, to first order. It reports whether it could.
func (t *tangent) cancel(x, misses []float64) bool {
	if t.jacobian == nil {
		return true
	}
	var change mat.VecDense
	if t.held.SolveVecTo(&change, false, mat.NewVecDense(len(misses), misses)) != nil {
		return false
	}
	for k, column := range t.dependent {
		x[column] -= change.AtVec(k)
	}
	return true
}

// direction returns the change of all coordinates that goes with a unit change of the k-th independent one.
func (t *tangent) direction(k, coordinates int) ([]float64, bool) {
	x := make([]float64, coordinates)
	x[t.independent[k]] = 1
	if t.jacobian == nil {
		return x, true
	}
	return x, t.cancel(x, mat.Col(nil, t.independent[k], t.jacobian))
}

// directions returns that of each independent coordinate, and whether all were found.
func (t *tangent) directions(coordinates int) (all [][]float64, found bool) {
	found = true
	for k := range t.independent {
		direction, ok := t.direction(k, coordinates)
		all, found = append(all, direction), found && ok
	}
	return all, found
}
