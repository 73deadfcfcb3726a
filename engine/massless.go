package engine

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// lending lets the tree's recursions pass a joint that carries no mass.
//
// Such a joint is lent an inertia E, so that the tree has the mass matrix M + E, and the loan is repaid
// exactly with an effort E a. With P the constrained response to an effort and a₀ the accelerations before
// repayment, a = a₀ + P E a. In z = √E a this is (1 − √E P √E) z = √E a₀, whose matrix is symmetric, positive
// just when every motion moves some mass, and near 1, so that conjugate gradients need few rounds.
type lending struct {
	lent                          []int32
	z, residual, direction, image []float64
	effort                        []float64
}

// loanOverLeast sizes a loan: large enough to keep the rows well conditioned, and small beside real inertia.
const loanOverLeast = 1e4

// invert stores and returns a node's D⁻¹.
func (s *State) invert(i int, inertia float64) float64 {
	if least := s.model.nodes[i].leastInertia; inertia < least {
		inertia += loanOverLeast * least
		s.lent = append(s.lent, int32(i))
	}
	s.compliance[i] = 1 / inertia
	return s.compliance[i]
}

func (s *State) rootOfLoan(node int32) float64 {
	return math.Sqrt(loanOverLeast * s.model.nodes[node].leastInertia)
}

func (s *State) sizeLending() {
	k := len(s.lent)
	s.z, s.residual, s.direction, s.image = gram.Resize(s.z, k), gram.Resize(s.residual, k), gram.Resize(s.direction, k), gram.Resize(s.image, k)
	s.effort = gram.Resize(s.effort, len(s.nu))
}

// repayInertia adds the repayment to the u that respond has put in nu.
func (s *State) repayInertia() {
	s.sizeLending()
	gross := 0.0
	for i, u := range s.nu {
		gross += u * u * s.compliance[i]
	}
	copy(s.effort, s.nu)
	s.constrain(s.effort, true)
	for i, nu := range s.effort {
		gross += nu * nu / s.compliance[i]
	}
	s.model.kernel.expand(s, s.effort)
	for k, node := range s.lent {
		s.residual[k] = s.rootOfLoan(node) * s.a[node]
	}
	if !s.solveRepayment(gross) {
		s.fault = masslessMotion
	}
	s.repaymentOf(s.z)
	for i, u := range s.effort {
		s.nu[i] += u
	}
}

// repaymentOf leaves in effort the u of the effort √E z.
func (s *State) repaymentOf(z []float64) {
	clear(s.effort)
	for k, node := range s.lent {
		s.effort[node] = s.rootOfLoan(node) * z[k]
	}
	s.reduceEfforts(s.effort)
}

// solveRepayment finds z from the right-hand side in residual, whose square is of the order of gross. If a
// loaded motion moves no mass it returns false, and leaves that motion in direction.
func (s *State) solveRepayment(gross float64) bool {
	clear(s.z)
	copy(s.direction, s.residual)
	left := dotProduct(s.residual, s.residual)
	for round := 0; left > 1e-30*gross && round < 2*len(s.lent)+20; round++ {
		s.repaymentOf(s.direction)
		s.constrain(s.effort, false)
		s.model.kernel.expand(s, s.effort)
		for k, node := range s.lent {
			s.image[k] = s.direction[k] - s.rootOfLoan(node)*s.a[node]
		}
		curvature := dotProduct(s.direction, s.image)
		if curvature <= 1e-11*dotProduct(s.direction, s.direction) {
			break
		}
		length := left / curvature
		for k := range s.z {
			s.z[k] += length * s.direction[k]
			s.residual[k] -= length * s.image[k]
		}
		before := left
		left = dotProduct(s.residual, s.residual)
		for k, r := range s.residual {
			s.direction[k] = r + left/before*s.direction[k]
		}
	}
	return !(left > 1e-18*gross)
}

// probeForMasslessMotion reports whether some motion moves no mass. The idle turning of a particle, or of a
// link between two ball joints, does not count: it stays at rest until something turns it.
func (s *State) probeForMasslessMotion() bool {
	s.solve()
	s.sizeLending()
	for k, node := range s.lent {
		s.residual[k] = 0
		if !s.model.nodes[node].inBall {
			s.residual[k] = 2 + math.Sin(float64(7*k))
		}
	}
	s.solved = false
	return !s.solveRepayment(dotProduct(s.residual, s.residual))
}

// masslessError describes the motion that solveRepayment has just failed on.
func (s *State) masslessError(kind ErrorKind) *Error {
	var joints, moved []string
	for k, node := range s.lent {
		if math.Abs(s.direction[k]) > 1e-3*largest(s.direction) {
			joints = append(joints, s.model.nameOfNode(node))
			moved = append(moved, s.model.bodies[s.model.links[s.model.nodes[node].link].body].Name)
		}
	}
	joints, moved = distinct(joints), distinct(moved)
	err := stopped(s.time, distinct(append(moved, joints...)),
		"at t = %.6g s the motion of %s moves no mass, so its acceleration is undefined; give %s a mass and an inertia, or drive that motion",
		s.time, listed(joints), listed(moved))
	err.Kind = kind
	return err
}

func dotProduct(a, b []float64) float64 {
	sum := 0.0
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}
