package ode

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Implicit is the three-stage Radau IIA method, of order 5, for stiff problems.
//
// Its stages Z solve A⁻¹ Z / h = f(y + Z) by a simplified Newton iteration. In the basis T that takes A⁻¹ to
// [γ 0 0; 0 α β; 0 −β α], the iteration splits into one system of size n and one of size 2n.
type Implicit struct {
	problem   Problem
	length    int
	effort    float64
	tolerance float64
	overhead  float64 // since it was last taken

	gamma, alpha, beta float64
	basis, inverse     [3][3]float64

	jacobian     blas64.General
	single, pair factored
	fresh, stale bool    // the Jacobian is of this step's start; it must be renewed
	factoredSize float64 // the step size that single and pair are for

	z, w, rates [3][]float64
	work        [2][]float64
	change      []float64 // of all three stages, one after another
	lastTime    float64
}

type factored struct {
	matrix blas64.General
	pivots []int
}

func newFactored(n int) factored { return factored{square(n), make([]int, n)} }

func square(n int) blas64.General {
	return blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)}
}

func (f *factored) solve(x []float64) {
	for i, pivot := range f.pivots {
		x[i], x[pivot] = x[pivot], x[i]
	}
	n, vector := len(x), blas64.Vector{N: len(x), Inc: 1, Data: x}
	blas64.Trsv(blas.NoTrans, blas64.Triangular{Uplo: blas.Lower, Diag: blas.Unit, N: n, Stride: n, Data: f.matrix.Data}, vector)
	blas64.Trsv(blas.NoTrans, blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: n, Data: f.matrix.Data}, vector)
}

const root6 = 2.449489742783178

var radauTimes = [3]float64{(4 - root6) / 10, (4 + root6) / 10, 1}

// NewImplicit returns the method for a problem with n components, whose evaluation takes as long as that of a bare
// chain with effort components. The tolerance is Step.Scale over the components' typical sizes, from which the
// Jacobian's differences are sized. The method takes its memory at its first Try, so asking for its Costs is free.
func NewImplicit(problem Problem, n, effort int, tolerance float64) *Implicit {
	return &Implicit{problem: problem, length: n, effort: float64(effort), tolerance: tolerance, stale: true}
}

func (m *Implicit) allocate() {
	n := m.length
	m.jacobian, m.single, m.pair, m.change = square(n), newFactored(n), newFactored(2*n), make([]float64, 3*n)
	for _, set := range [][][]float64{m.z[:], m.w[:], m.rates[:], m.work[:]} {
		vectors(set, n)
	}
	m.findBasis()
}

func (m *Implicit) findBasis() {
	var eigen mat.Eigen
	eigen.Factorize(mat.NewDense(3, 3, []float64{
		(88 - 7*root6) / 360, (296 - 169*root6) / 1800, (-2 + 3*root6) / 225,
		(296 + 169*root6) / 1800, (88 + 7*root6) / 360, (-2 - 3*root6) / 225,
		(16 - root6) / 36, (16 + root6) / 36, 1.0 / 9,
	}), mat.EigenRight)
	var columns mat.CDense
	eigen.VectorsTo(&columns)
	for k, value := range eigen.Values(nil) {
		for i := range m.basis {
			switch v := columns.At(i, k); {
			case imag(value) == 0:
				m.gamma, m.basis[i][0] = real(1/value), real(v)
			case imag(1/value) > 0:
				m.alpha, m.beta, m.basis[i][1], m.basis[i][2] = real(1/value), imag(1/value), real(v), imag(v)
			}
		}
	}
	t := &m.basis
	determinant := 0.0
	for i := range 3 {
		for j := range 3 {
			m.inverse[j][i] = t[(i+1)%3][(j+1)%3]*t[(i+2)%3][(j+2)%3] - t[(i+1)%3][(j+2)%3]*t[(i+2)%3][(j+1)%3]
		}
		determinant += t[i][0] * m.inverse[0][i]
	}
	for i := range m.inverse {
		floats.Scale(1/determinant, m.inverse[i][:])
	}
}

// Forget discards the Jacobian, after the problem has changed.
func (m *Implicit) Forget() { m.stale = true }

// Order implements Method.
func (*Implicit) Order() float64 { return 4 }

// Costs implements Method.
func (m *Implicit) Costs() Costs {
	if m.length > LargestDense {
		return Costs{Setup: math.Inf(1), Step: math.Inf(1)}
	}
	return Costs{Setup: float64(m.length) + m.factorCost(),
		Step: 1 + usualRounds*(float64(len(radauTimes))+m.solveCost()) + m.factorCost()/stepsPerFactoring}
}

// TakeOverhead implements Method.
func (m *Implicit) TakeOverhead() float64 {
	overhead := m.overhead
	m.overhead = 0
	return overhead
}

func (m *Implicit) factorCost() float64 {
	n := float64(m.length)
	return (leastFactorEffort + n*n*n/cubePerEffort) / m.effort
}

func (m *Implicit) solveCost() float64 {
	n := float64(m.length)
	return (leastSolveEffort + n*n/squarePerEffort) / m.effort
}

// Try implements Method.
func (m *Implicit) Try(step *Step) bool {
	if m.change == nil {
		m.allocate()
	}
	m.fresh, m.lastTime = m.fresh && step.Time == m.lastTime, step.Time
	for {
		if m.stale && !m.differentiate(step) {
			return false
		}
		if (step.Size == m.factoredSize || m.factor(step.Size)) && m.iterate(step) {
			floats.AddTo(step.End, step.Start, m.z[2])
			return true
		}
		if m.stale = !m.fresh; m.fresh {
			return false
		}
	}
}

func (m *Implicit) differentiate(step *Step) bool {
	y, rates, n := m.work[0], m.work[1], len(step.Start)
	copy(y, step.Start)
	for j, start := range step.Start {
		y[j] = start + 1e-8*step.Scale[j]/m.tolerance + 1e-12*math.Abs(start)
		if !m.problem.Derive(step.Time, y, rates) {
			return false
		}
		for i, rate := range rates {
			m.jacobian.Data[i*n+j] = (rate - step.StartRates[i]) / (y[j] - start)
		}
		y[j] = start
	}
	m.fresh, m.stale, m.factoredSize = true, false, 0
	return true
}

func (m *Implicit) factor(size float64) bool {
	n := m.length
	m.overhead += m.factorCost()
	single, pair := m.single.matrix.Data, m.pair.matrix.Data
	floats.ScaleTo(single, -1, m.jacobian.Data)
	clear(pair)
	for i := range n {
		upper, lower := pair[2*n*i:], pair[2*n*(n+i):]
		copy(upper, single[i*n:(i+1)*n])
		copy(lower[n:], single[i*n:(i+1)*n])
		single[i*n+i] += m.gamma / size
		upper[i] += m.alpha / size
		lower[n+i] += m.alpha / size
		upper[n+i], lower[i] = m.beta/size, -m.beta/size
	}
	m.factoredSize = 0
	if lapack64.Getrf(m.single.matrix, m.single.pivots) && lapack64.Getrf(m.pair.matrix, m.pair.pivots) {
		m.factoredSize = size
	}
	return m.factoredSize != 0
}

func (m *Implicit) iterate(step *Step) bool {
	const mostRounds, converged = 10, 0.01
	for k := range m.z {
		clear(m.z[k])
		clear(m.w[k])
	}
	before := math.Inf(1)
	for round := range mostRounds {
		for k, fraction := range radauTimes {
			floats.AddTo(m.work[0], step.Start, m.z[k])
			if !m.problem.Derive(step.Time+fraction*step.Size, m.work[0], m.rates[k]) {
				return false
			}
		}
		size := m.correct(step)
		contraction := size / before
		if size < converged || round > 0 && contraction < 1 && size*contraction/(1-contraction) < converged {
			m.stale = round > 3
			return true
		}
		if !(contraction < 1) && round > 1 {
			return false
		}
		before = size
	}
	return false
}

// correct makes one Newton correction and returns its size.
func (m *Implicit) correct(step *Step) float64 {
	n, h := len(step.Start), step.Size
	for i := range n {
		f := [3]float64{m.rates[0][i], m.rates[1][i], m.rates[2][i]}
		m.change[i] = dot3(m.inverse[0], f) - m.gamma*m.w[0][i]/h
		m.change[n+i] = dot3(m.inverse[1], f) - (m.alpha*m.w[1][i]+m.beta*m.w[2][i])/h
		m.change[2*n+i] = dot3(m.inverse[2], f) - (m.alpha*m.w[2][i]-m.beta*m.w[1][i])/h
	}
	m.overhead += m.solveCost()
	m.single.solve(m.change[:n])
	m.pair.solve(m.change[n:])
	size := 0.0
	for k := range m.w {
		floats.Add(m.w[k], m.change[k*n:(k+1)*n])
		size = max(size, scaledSize(m.change[k*n:(k+1)*n], step.Scale))
	}
	for i := range n {
		for k := range m.z {
			m.z[k][i] = dot3(m.basis[k], [3]float64{m.w[0][i], m.w[1][i], m.w[2][i]})
		}
	}
	return size
}

func dot3(a, b [3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Error implements Method. It is the embedded estimate of order 3, filtered so that stiff components that
// have already decayed do not count.
func (m *Implicit) Error(step *Step) float64 {
	estimate, rates := m.work[0], m.work[1]
	filter := func(rates []float64) float64 {
		for i, rate := range rates {
			estimate[i] = rate + ((-13-7*root6)*m.z[0][i]+(-13+7*root6)*m.z[1][i]-m.z[2][i])/(3*step.Size)
		}
		m.single.solve(estimate)
		return scaledSize(estimate, step.Scale)
	}
	size := filter(step.StartRates)
	if size > 1 {
		floats.Add(estimate, step.Start)
		if m.problem.Derive(step.Time, estimate, rates) {
			size = filter(rates)
		}
	}
	return size
}

// Interpolate implements Method, with the cubic through the start and the three stages.
func (m *Implicit) Interpolate(step *Step, fraction float64, y []float64) {
	var weights [3]float64
	for k, at := range radauTimes {
		next, last := radauTimes[(k+1)%3], radauTimes[(k+2)%3]
		weights[k] = fraction * (fraction - next) * (fraction - last) / (at * (at - next) * (at - last))
	}
	for i := range y {
		y[i] = step.Start[i] + dot3(weights, [3]float64{m.z[0][i], m.z[1][i], m.z[2][i]})
	}
}
