package engine

import (
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine/internal/linear"
)

// MassMatrix returns the matrix M for which the kinetic energy is vᵀ M v / 2, with v the velocities of
// Model.Coordinates. Where loops tie those together, M means something only for velocities that keep them closed:
// see Linear.Tangent.
func (s *State) MassMatrix() *mat.SymDense { return linear.MassMatrix(s.at, s.model.chart()) }

// Linear holds the equations of small changes from a state:
//
//	x′ = Rates + A x + B u
//
// The entries of x are the changes in the positions of Coordinates, then in their velocities, then in Variables.
// Those of u are the changes in the inputs. A matrix that would have no entries is empty.
//
// Closed contacts, stuck friction and conditions stay as they are, and drives hold their joints to their motion.
// A ball's change of position is a small turn about the axes in which its velocity is given.
type Linear struct {
	// Coordinates indexes Model.Coordinates, and holds one for each freedom that is left. The others follow from
	// them: a small change of these changes all by Tangent times it.
	Coordinates []int
	Tangent     mat.Dense
	// Variables holds those that have a rate and are not among the inputs.
	Variables []Variable
	// Rates is 0 at an equilibrium. Elsewhere the state moves on, and A and B hold for this instant only.
	Rates []float64
	A, B  mat.Dense
}

// Linearise returns the equations of small changes from the state, in the given inputs. It takes central
// differences, which are good to about nine digits of the largest term. The error is an *Error.
func (s *State) Linearise(inputs ...Variable) (*Linear, error) {
	for _, input := range inputs {
		if err := s.model.checkVariable(input); err != nil {
			return nil, err
		}
	}
	e, err := linear.Linearise(s.at, s.model.chart(), indices(inputs))
	if err != nil {
		return nil, errorOf(err, s)
	}
	l := &Linear{Coordinates: e.Coordinates, Rates: e.Rates}
	for _, variable := range e.Variables {
		l.Variables = append(l.Variables, Variable(variable))
	}
	setColumns(&l.Tangent, e.Tangent)
	setColumns(&l.A, e.A)
	setColumns(&l.B, e.B)
	return l, nil
}

func setColumns(m *mat.Dense, columns [][]float64) {
	if len(columns) == 0 || len(columns[0]) == 0 {
		return
	}
	m.ReuseAs(len(columns[0]), len(columns))
	for k, column := range columns {
		m.SetCol(k, column)
	}
}
