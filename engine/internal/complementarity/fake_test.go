package complementarity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

const fakeSlack = 1e-9

// contacts is a Problem of unit masses, whose responses are J (free + Jᵀ multipliers). The normal rows come first,
// and then their friction in the same order. Redundant rows carry nothing.
type contacts struct {
	active      *constraint.ActiveSet
	jacobian    [][]float64
	free        []float64
	mu          float64
	multipliers []float64
}

// newContacts returns a problem in which every row is active and undecided, and its solver.
func newContacts(jacobian [][]float64, free []float64, mu float64) (*contacts, *Solver) {
	set, count := &constraint.Set{Tree: &tree.Tree{}, Constraints: make([]constraint.Constraint, 1)}, len(jacobian)/2
	for id := range int32(len(jacobian)) {
		def := constraint.Def{Kind: constraint.OneSided, Scale: 1, Static: 1}
		if int(id) >= count {
			def.Kind, def.Grip, def.Of = constraint.Friction, constraint.Pressed, id-int32(count)
		}
		set.Rows, set.Bounded = append(set.Rows, def), append(set.Bounded, id)
	}
	p := &contacts{active: constraint.NewActiveSet(set), jacobian: jacobian, free: free, mu: mu, multipliers: make([]float64, len(jacobian))}
	for id := range p.active.Modes {
		p.active.Modes[id] = activeMode
	}
	s := NewSolver(p.active)
	s.Undecided, s.problem = slices.Clone(set.Bounded), p
	return p, s
}

func (p *contacts) delassus(i, j int32) float64 { return floats.Dot(p.jacobian[i], p.jacobian[j]) }

func (p *contacts) Solve() dynamics.Fault {
	a, n := p.active, len(p.jacobian)
	a.Independent, a.RedundantActive = nil, nil
	for _, id := range a.Bounded {
		switch {
		case a.Modes[id].Phase != constraint.Active || !a.Acts(id):
		case p.Follows(id):
			a.RedundantActive = append(a.RedundantActive, id)
		default:
			a.Independent = append(a.Independent, id)
		}
	}
	a.Commit()
	matrix, known := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	for i := range n {
		matrix.Set(i, i, 1)
	}
	for _, id := range a.Coupled {
		matrix.Set(int(id), int(a.Set.Rows[id].Of), -a.Modes[id].Sign*p.mu)
	}
	for _, id := range a.Independent {
		known.SetVec(int(id), -floats.Dot(p.jacobian[id], p.free))
		for _, other := range a.Bounded {
			matrix.Set(int(id), int(other), p.delassus(id, other))
		}
	}
	if mat.NewVecDense(n, p.multipliers).SolveVec(matrix, known) != nil {
		return dynamics.Unbounded
	}
	return dynamics.Sound
}

// motion returns the accelerations, or the velocities after the impulses.
func (p *contacts) motion() []float64 {
	motion := slices.Clone(p.free)
	for id, multiplier := range p.multipliers {
		floats.AddScaled(motion, multiplier, p.jacobian[id])
	}
	return motion
}

func (p *contacts) Multiplier(id int32) (multiplier, slack float64) {
	return p.multipliers[id], fakeSlack
}

func (p *contacts) Response(id int32) (response, slack float64) {
	return floats.Dot(p.jacobian[id], p.motion()), fakeSlack
}

func (p *contacts) FrictionLimit(id int32) float64 {
	return p.mu * p.multipliers[p.active.Set.Rows[id].Of]
}

func (*contacts) BreakAway(int32) float64     { return 1 }
func (p *contacts) Coefficient(int32) float64 { return p.mu }
func (*contacts) Excess(int32) float64        { return 0 }

func (p *contacts) Responses(id int32, of []int32, responses []float64) {
	for k, other := range of {
		responses[k] = floats.Dot(p.jacobian[other], p.remainder(id))
	}
}

func (p *contacts) Follows(id int32) bool { return floats.Norm(p.remainder(id), 2) < 1e-7 }

func (p *contacts) remainder(id int32) []float64 {
	remainder := slices.Clone(p.jacobian[id])
	for k, share := range p.Blend(id) {
		floats.AddScaled(remainder, -share, p.jacobian[p.active.Independent[k]])
	}
	return remainder
}

func (p *contacts) Blend(id int32) []float64 {
	rows := p.active.Independent
	if len(rows) == 0 {
		return nil
	}
	columns, blend := mat.NewDense(len(p.free), len(rows), nil), make([]float64, len(rows))
	for k, row := range rows {
		columns.SetCol(k, p.jacobian[row])
	}
	if err := mat.NewVecDense(len(rows), blend).SolveVec(columns, mat.NewVecDense(len(p.free), p.jacobian[id])); err != nil {
		panic(err)
	}
	for k, share := range blend {
		if math.Abs(share) < fakeSlack {
			blend[k] = 0
		}
	}
	return blend
}

// breach returns by how much the last solution breaks the laws of resting contact, without regard to the modes.
func (p *contacts) breach() (most float64) {
	count, motion := len(p.jacobian)/2, p.motion()
	for k := range count {
		normal, opening := p.multipliers[k], floats.Dot(p.jacobian[k], motion)
		friction, slip := p.multipliers[count+k], floats.Dot(p.jacobian[count+k], motion)
		most = max(most, math.Abs(min(normal, opening)), math.Abs(friction)-p.mu*normal, math.Abs(friction*slip+p.mu*normal*math.Abs(slip)))
	}
	return most
}
