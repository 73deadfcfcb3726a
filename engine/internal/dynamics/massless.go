package dynamics

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// masslessSolver lets the tree's recursions pass a joint that carries no mass.
//
// Such a joint is given a virtual inertia E, so that the tree has the mass matrix M + E, and an effort E a
// cancels it exactly. With P the constrained response to an effort and a₀ the accelerations without that effort,
// a = a₀ + P E a. In z = √E a this is (1 − √E P √E) z = √E a₀, whose matrix is symmetric, positive just when
// every motion moves some mass, and near 1, so that conjugate gradients need few rounds.
type masslessSolver struct {
	solver                        *Solver
	z, residual, direction, image []float64 // by massless node
	effort, held                  []float64 // by node, and by independent row
	response                      tree.Response
}

func (m *masslessSolver) resize() {
	d := m.solver
	k := len(d.mass.Massless)
	m.z, m.residual = gram.Resize(m.z, k), gram.Resize(m.residual, k)
	m.direction, m.image = gram.Resize(m.direction, k), gram.Resize(m.image, k)
	if m.effort == nil {
		m.effort, m.held, m.response = make([]float64, len(d.tree.Nodes)), make([]float64, len(d.set.Rows)), tree.NewResponse(d.tree)
	}
}

func (m *masslessSolver) root(node int32) float64 {
	return math.Sqrt(m.solver.tree.VirtualInertia(node))
}

// cancel adds to u the effort that cancels the virtual inertia, and reports whether there is one.
func (m *masslessSolver) cancel(u []float64, law law) bool {
	d := m.solver
	m.resize()
	gross := 0.0
	for i, load := range u {
		gross += load * load * d.mass.Compliance[i]
	}
	copy(m.effort, u)
	d.constrain(m.effort, m.held, law)
	for i, nu := range m.effort {
		gross += nu * nu / d.mass.Compliance[i]
	}
	d.mass.Expand(m.effort, &m.response)
	for k, node := range d.mass.Massless {
		m.residual[k] = m.root(node) * m.response.Coordinates[node]
	}
	solved := m.solve(gross)
	m.effortOf(m.z)
	for i, effort := range m.effort {
		u[i] += effort
	}
	return solved
}

// effortOf leaves in effort the u of the effort √E z.
func (m *masslessSolver) effortOf(z []float64) {
	clear(m.effort)
	for k, node := range m.solver.mass.Massless {
		m.effort[node] = m.root(node) * z[k]
	}
	m.solver.mass.ReduceEfforts(m.effort)
}

// solve finds z from the right-hand side in residual, whose square is of the order of gross. If a loaded
// motion moves no mass it returns false, and leaves that motion in direction.
func (m *masslessSolver) solve(gross float64) bool {
	d := m.solver
	clear(m.z)
	copy(m.direction, m.residual)
	left := numeric.Dot(m.residual, m.residual)
	for round := 0; left > cancelledExactly*gross && round < 2*len(m.z)+spareGradientRounds; round++ {
		m.effortOf(m.direction)
		d.constrain(m.effort, m.held, nil)
		d.mass.Expand(m.effort, &m.response)
		for k, node := range d.mass.Massless {
			m.image[k] = m.direction[k] - m.root(node)*m.response.Coordinates[node]
		}
		curvature := numeric.Dot(m.direction, m.image)
		if curvature <= masslessCurvature*numeric.Dot(m.direction, m.direction) {
			break
		}
		length := left / curvature
		for k := range m.z {
			m.z[k] += length * m.direction[k]
			m.residual[k] -= length * m.image[k]
		}
		before := left
		left = numeric.Dot(m.residual, m.residual)
		for k, r := range m.residual {
			m.direction[k] = r + left/before*m.direction[k]
		}
	}
	return !(left > cancelledEnough*gross)
}

// HasMasslessMotion reports whether some motion moves no mass, loaded or not. The idle turning of a particle, or
// of a link between two ball joints, does not count: it stays at rest until something turns it.
func (d *Solver) HasMasslessMotion() bool {
	if rings := d.mass.Rings; len(rings) > 0 { // one that starts all but locked counts as massless
		d.mass.Rings = nil
		d.motion.Invalidate()
		defer func() {
			d.mass.Rings = rings
			d.motion.Invalidate()
		}()
	}
	d.Forces.Solve()
	m := &d.massless
	m.resize()
	for k, node := range d.mass.Massless {
		m.residual[k] = 0
		if !d.tree.Nodes[node].InBall {
			m.residual[k] = 2 + math.Sin(float64(7*k)) // any load with no pattern that a symmetry could cancel
		}
	}
	return !m.solve(numeric.Dot(m.residual, m.residual))
}

// MasslessNodes lists those that move in the massless motion that was last found.
func (d *Solver) MasslessNodes() []int32 {
	var nodes []int32
	direction := d.massless.direction
	for k, node := range d.mass.Massless {
		if math.Abs(direction[k]) > masslessShare*numeric.Largest(direction) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}
