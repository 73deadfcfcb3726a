package ode

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Mechanical is a problem whose first components are positions, followed by their velocities, and that can solve
// for its own stiff parts.
type Mechanical interface {
	// Relax takes one step of Newton's method on rates = f(t, known + τ rates), from the rates given, and reports
	// whether it could. The positions' rates need no guess.
	Relax(t, tau float64, known, rates []float64) bool
}

// Elastic is Kennedy and Carpenter's ESDIRK4(3)6L[2]SA: diagonally implicit, of order 4, and L-stable. It needs no
// matrix, as each stage is solved on its own by the problem, at the cost of a few evaluations.
type Elastic struct {
	problem   Mechanical
	positions int
	// stiff lists the positions whose true accelerations magnify the least error too much to interpolate with.
	stiff []int32

	rates [elasticStages][]float64
	work  [2][]float64
	// The first stage's rates are for the time from, and the last's for to. Those of a last stage are free of the
	// error that the true rates magnify, so they serve the next step. fresh says that there were none.
	from, to    float64
	fresh       bool
	contraction float64
}

const (
	elasticStages   = 6
	elasticDiagonal = 0.25
)

var (
	elasticTimes   = [elasticStages]float64{0, 0.5, 83.0 / 250, 31.0 / 50, 17.0 / 20, 1}
	elasticWeights = [elasticStages][]term{
		1: {{0, 0.25}},
		2: {{0, 8611.0 / 62500}, {1, -1743.0 / 31250}},
		3: {{0, 5012029.0 / 34652500}, {1, -654441.0 / 2922500}, {2, 174375.0 / 388108}},
		4: {{0, 15267082809.0 / 155376265600}, {1, -71443401.0 / 120774400}, {2, 730878875.0 / 902184768}, {3, 2285395.0 / 8070912}},
		5: {{0, 82889.0 / 524892}, {2, 15625.0 / 83664}, {3, 69875.0 / 102672}, {4, -2260.0 / 8211}},
	}
	elasticError = []term{{0, 82889.0/524892 - 4586570599.0/29645900160}, {2, 15625.0/83664 - 178811875.0/945068544},
		{3, 69875.0/102672 - 814220225.0/1159782912}, {4, -2260.0/8211 + 3700637.0/11593932}, {5, 0.25 - 61727.0/225920}}
	// elasticGuesses extends the rates of earlier stages to each stage's time.
	elasticGuesses = [elasticStages][]term{1: {{0, 1}}, 2: lagrange(2, 0, 1), 3: lagrange(3, 0, 2, 1), 4: lagrange(4, 0, 2, 3), 5: lagrange(5, 0, 3, 4)}
)

func lagrange(stage int, from ...int) (terms []term) {
	for _, k := range from {
		weight := 1.0
		for _, other := range from {
			if other != k {
				weight *= (elasticTimes[stage] - elasticTimes[other]) / (elasticTimes[k] - elasticTimes[other])
			}
		}
		terms = append(terms, term{k, weight})
	}
	return terms
}

// NewElastic returns the method for a problem with n components, of which the first are so many positions.
func NewElastic(problem Mechanical, n, positions int, stiff []int32) *Elastic {
	m := &Elastic{problem: problem, positions: positions, stiff: stiff}
	vectors(m.rates[:], n)
	vectors(m.work[:], n)
	m.Forget()
	return m
}

// Forget discards what is known of the last step, after the problem has changed.
func (m *Elastic) Forget() { m.from, m.to, m.contraction = math.NaN(), math.NaN(), 1 }

// Order implements Method.
func (*Elastic) Order() float64 { return 4 }

// Costs implements Method.
func (*Elastic) Costs() Costs { return Costs{Step: (elasticStages - 1) * usualRounds} }

// TakeOverhead implements Method. All of its work is in evaluations.
func (*Elastic) TakeOverhead() float64 { return 0 }

// Try implements Method.
func (m *Elastic) Try(step *Step) bool {
	n, tau, known := m.positions, elasticDiagonal*step.Size, m.work[0]
	switch step.Time {
	case m.from:
	case m.to:
		m.rates[0], m.rates[elasticStages-1], m.fresh = m.rates[elasticStages-1], m.rates[0], false
		copy(m.rates[0][:n], step.StartRates)
	default:
		m.fresh = true
		copy(m.rates[0], step.StartRates)
	}
	m.from, m.to = step.Time, math.NaN()
	for stage := 1; stage < elasticStages; stage++ {
		combine(known, step.Size, elasticWeights[stage], m.rates[:])
		floats.Add(known, step.Start)
		combine(m.rates[stage], 1, elasticGuesses[stage], m.rates[:])
		if m.fresh && stage < 3 {
			for _, i := range m.stiff {
				m.rates[stage][n+int(i)] = 0
			}
		}
		if !m.solveStage(step, stage, known) {
			m.contraction = 1
			return false
		}
	}
	floats.AddScaledTo(step.End, known, tau, m.rates[elasticStages-1])
	m.to = step.Time + step.Size
	return true
}

func (m *Elastic) solveStage(step *Step, stage int, known []float64) bool {
	n, tau, rates, change := m.positions, elasticDiagonal*step.Size, m.rates[stage], m.work[1]
	before := 0.0
	// A rate of contraction that has not been measured for long is trusted less and less.
	m.contraction = math.Pow(m.contraction, contractionMemory)
	for round := range mostStageRounds {
		copy(change, rates)
		if !m.problem.Relax(step.Time+elasticTimes[stage]*step.Size, tau, known, rates) {
			return false
		}
		floats.Sub(change, rates)
		floats.ScaleTo(change[:n], tau, change[n:2*n])
		size := tau * scaledSize(change, step.Scale)
		if round > 0 {
			if m.contraction = max(size/before, leastContraction); m.contraction >= 1 && round > 1 {
				return size < solvedStage
			}
		}
		if size < solvedStage || m.contraction < 1 && size*m.contraction/(1-m.contraction) < solvedStage {
			return true
		}
		before = size
	}
	return false
}

// Error implements Method.
func (m *Elastic) Error(step *Step) float64 {
	combine(m.work[1], step.Size, elasticError, m.rates[:])
	return scaledSize(m.work[1], step.Scale)
}

// Interpolate implements Method, with the cubic through the two ends.
func (m *Elastic) Interpolate(step *Step, fraction float64, y []float64) {
	x, rest, h, first, last := fraction, 1-fraction, step.Size, m.rates[0], m.rates[elasticStages-1]
	// The last stage stands in for the step's end, which may be cut back after this has first been called.
	known, tau := m.work[0], elasticDiagonal*h
	for i, start := range step.Start {
		change := known[i] + tau*last[i] - start
		y[i] = start + x*(change+rest*(h*first[i]-change+x*(2*change-h*(first[i]+last[i]))))
	}
	if m.fresh {
		for _, i := range m.stiff {
			change := known[i] + tau*last[i] - step.Start[i]
			y[m.positions+int(i)] = 6*x*rest*change/h + rest*(1-3*x)*first[i] + x*(3*x-2)*last[i]
		}
	}
}
