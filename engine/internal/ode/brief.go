package ode

import "gonum.org/v1/gonum/floats"

// Brief is Dormand and Prince's method of order 5, with Shampine's dense output of order 4. A step and its dense
// output cost 6 evaluations to Explicit's 16, so it is the cheaper where events cut every step short.
type Brief struct {
	problem  Problem
	rates    [briefStages + 1][]float64 // the last is the end's, before any projection
	dense    [4][]float64
	work     [1][]float64
	prepared bool
}

const briefStages = 6

var (
	briefTimes   = [briefStages + 1]float64{0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1}
	briefWeights = [briefStages + 1][]term{
		1: {{0, 1.0 / 5}},
		2: {{0, 3.0 / 40}, {1, 9.0 / 40}},
		3: {{0, 44.0 / 45}, {1, -56.0 / 15}, {2, 32.0 / 9}},
		4: {{0, 19372.0 / 6561}, {1, -25360.0 / 2187}, {2, 64448.0 / 6561}, {3, -212.0 / 729}},
		5: {{0, 9017.0 / 3168}, {1, -355.0 / 33}, {2, 46732.0 / 5247}, {3, 49.0 / 176}, {4, -5103.0 / 18656}},
		6: {{0, 35.0 / 384}, {2, 500.0 / 1113}, {3, 125.0 / 192}, {4, -2187.0 / 6784}, {5, 11.0 / 84}},
	}
	briefError = []term{{0, 71.0 / 57600}, {2, -71.0 / 16695}, {3, 71.0 / 1920}, {4, -17253.0 / 339200}, {5, 22.0 / 525}, {6, -1.0 / 40}}
	briefDense = []term{{0, -12715105075.0 / 11282082432}, {2, 87487479700.0 / 32700410799}, {3, -10690763975.0 / 1880347072},
		{4, 701980252875.0 / 199316789632}, {5, -1453857185.0 / 822651844}, {6, 69997945.0 / 29380423}}
)

// NewBrief returns the method for a problem with n components.
func NewBrief(problem Problem, n int) *Brief {
	b := &Brief{problem: problem}
	for _, set := range [][][]float64{b.rates[:], b.dense[:], b.work[:]} {
		vectors(set, n)
	}
	return b
}

// Try implements Method.
func (b *Brief) Try(step *Step) bool {
	b.prepared = false
	copy(b.rates[0], step.StartRates)
	for stage := 1; stage <= briefStages; stage++ {
		combine(step.End, step.Size, briefWeights[stage], b.rates[:])
		if floats.Add(step.End, step.Start); !b.problem.Derive(step.Time+briefTimes[stage]*step.Size, step.End, b.rates[stage]) {
			return false
		}
	}
	return true
}

// Error implements Method.
func (b *Brief) Error(step *Step) float64 {
	combine(b.work[0], step.Size, briefError, b.rates[:])
	return briefStrictness * scaledSize(b.work[0], step.Scale)
}

// Order implements Method.
func (*Brief) Order() float64 { return 5 }

// Costs implements Method.
func (*Brief) Costs() Costs { return Costs{Step: briefStages} }

// TakeOverhead implements Method.
func (*Brief) TakeOverhead() float64 { return 0 }

// Interpolate implements Method.
func (b *Brief) Interpolate(step *Step, fraction float64, y []float64) {
	d := &b.dense
	if !b.prepared {
		b.prepared = true
		hermite(step, d[:])
		combine(d[3], step.Size, briefDense, b.rates[:])
	}
	x, rest := fraction, 1-fraction
	for i := range y {
		y[i] = step.Start[i] + x*(d[0][i]+rest*(d[1][i]+x*(d[2][i]+rest*d[3][i])))
	}
}
