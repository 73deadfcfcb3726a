package equilibrium

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/linear"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// steady gives each pose the motion that has no ringing in it. The joints keep their assembled speeds, and what is
// elastic keeps its shape as seen from the ground, but for a whirl with the velocity u. With W for the spin,
//
//	v = v₀ − W q + u,   a = W² q − 2 W u + u′
//
// The rows then correct both, through the rigid joints wherever those can do it.
type steady struct {
	state *system.State
	chart *tree.Chart
	spin  linear.Spin
	// nominal is v₀, by node, and assembled what it was at first.
	nominal, assembled []float64
	// whirl and whirlRate are u and u′, in the chart.
	whirl, whirlRate []float64
	orbits           []orbit
	firstHarmonic    float64 // the greatest force that has driven one
	// The weights say, by node, how readily each takes up a correction.
	rateWeights, poseWeights []float64

	rows      []int32 // those that hold, and then the elastic ones
	equations gram.System
	excess    tree.Response
	rates     []float64
}

func newSteady(s *system.State, chart *tree.Chart, givenSpeed []int32) *steady {
	t, n := s.Model.Tree, len(chart.Nodes)
	m := &steady{state: s, chart: chart, nominal: slices.Clone(s.Motion.V), whirl: make([]float64, n), whirlRate: make([]float64, n),
		rateWeights: slices.Clone(t.Metric), poseWeights: slices.Clone(t.Metric), excess: tree.NewResponse(t), rates: make([]float64, len(s.Y))}
	for _, node := range givenSpeed {
		m.rateWeights[node] *= rateYield
	}
	for i := range t.Nodes {
		if t.Nodes[i].Play {
			m.nominal[i], m.rateWeights[i], m.poseWeights[i] = 0, rateYield*t.Metric[i], poseYield*t.Metric[i]
		}
	}
	m.assembled = slices.Clone(m.nominal)
	m.findSpin()
	return m
}

func (m *steady) findSpin() {
	plays := func(c int) bool { return m.state.Model.Tree.Nodes[m.chart.Nodes[c]].Play }
	m.spin = slices.DeleteFunc(linear.SpinOf(m.state, m.chart), func(p linear.Pair) bool { return !plays(p.First) || !plays(p.Second) })
}

// followRows renews v₀ and the spin for the rows that now hold: a gear that has taken up its backlash turns its mate.
func (m *steady) followRows() {
	if len(m.orbits) > 0 {
		return
	}
	copy(m.nominal, m.assembled)
	for range 2 { // the second time with the spin that the first has found
		m.move()
		for i, node := range m.state.Model.Tree.Nodes {
			if !node.Play {
				m.nominal[i] = m.state.Motion.V[i]
			}
		}
		m.findSpin()
	}
}

func (m *steady) toNodes(x []float64) []float64 {
	byNode := make([]float64, len(x))
	m.chart.ToNodes(m.state.Motion, x, byNode)
	return byNode
}

func (m *steady) fromNodes(byNode []float64) []float64 {
	x := make([]float64, len(byNode))
	m.chart.FromNodes(m.state.Motion, byNode, x)
	return x
}

// correct adds to x, by node, the least change that takes away what the rows miss by. An elastic row gives way by
// the share yield.
func (m *steady) correct(x, weights []float64, yield float64, miss func(id int32, row *constraint.Row) float64) {
	s := m.state
	m.rows = append(append(m.rows[:0], s.Active.Independent...), s.Active.Yielding...)
	misses := make([]float64, len(m.rows))
	for k, id := range m.rows {
		misses[k] = -miss(id, s.Rows.At(id))
	}
	if numeric.Largest(misses) == 0 {
		return
	}
	m.equations.Reset()
	for _, id := range m.rows {
		m.equations.Add(s.Rows.Jacobian(id))
	}
	m.equations.Arrange(len(x))
	m.equations.Form(weights)
	for k := len(s.Active.Independent); k < len(m.rows); k++ {
		m.equations.Damp(k, yield*numeric.Square(s.Model.Set.Rows[m.rows[k]].Scale))
	}
	m.equations.Factor()
	m.equations.Solve(misses)
	m.equations.Spread(misses, weights, x)
}

// move gives the state its steady velocities, and returns its steady accelerations by node.
func (m *steady) move() []float64 {
	s := m.state
	turned := m.spin.Times(m.fromNodes(s.Motion.Q))
	floats.SubTo(s.Motion.V, m.nominal, m.toNodes(turned))
	s.Motion.Invalidate()
	m.correct(s.Motion.V, m.rateWeights, rateYield, func(_ int32, row *constraint.Row) float64 { return row.Rate })
	s.Motion.Invalidate()

	accelerations := m.toNodes(m.spin.Times(turned))
	m.turnBalls(accelerations, 1)
	m.correct(accelerations, m.rateWeights, rateYield, func(id int32, row *constraint.Row) float64 {
		return row.Bias + s.Rows.Jacobian(id).Dot(accelerations)
	})
	if numeric.Largest(m.whirl) == 0 && numeric.Largest(m.whirlRate) == 0 {
		return accelerations
	}
	m.turnBalls(accelerations, -1)
	floats.Add(s.Motion.V, m.toNodes(m.whirl))
	s.Motion.Invalidate()
	m.turnBalls(accelerations, 1)
	floats.Add(accelerations, m.toNodes(m.whirlRate))
	floats.AddScaled(accelerations, -2, m.toNodes(m.spin.Times(m.whirl)))
	return accelerations
}

// turnBalls adds a multiple of the accelerations that a ball's three angles have while its angular velocity is constant.
func (m *steady) turnBalls(accelerations []float64, times float64) {
	for _, first := range m.state.Model.Tree.Balls {
		v := spatial.Get(m.state.Motion.V[first:])
		own := r3.Vec{X: -v.Y * v.Z, Y: v.X * v.Z, Z: -v.X * v.Y}
		spatial.Put(accelerations[first:], spatial.AddScaled(spatial.Get(accelerations[first:]), times, own))
	}
}

// unbalance returns, in the chart, the forces that are left over in the steady motion of the present pose, and
// whether the dynamics have a solution there.
func (m *steady) unbalance() ([]float64, bool) {
	s, n := m.state, len(m.nominal)
	accelerations := m.move()
	sound := s.Derive(m.rates)
	floats.Sub(m.rates[n:2*n], accelerations)
	return m.momenta(m.rates[n : 2*n]), sound
}

// momenta returns, in the chart, the mass matrix times some rates by node.
func (m *steady) momenta(rates []float64) []float64 {
	byNode := make([]float64, len(rates))
	copy(m.excess.Coordinates, rates)
	m.state.Motion.Momenta(&m.excess, byNode)
	return m.fromNodes(byNode)
}

// pose is a saved state.
type pose struct {
	y        []float64
	discrete system.Discrete
}

func save(s *system.State) *pose {
	p := &pose{y: slices.Clone(s.Y)}
	s.Save(&p.discrete)
	return p
}

func (p *pose) restore(s *system.State) {
	s.Restore(&p.discrete)
	s.Set(s.Time, p.y)
}
