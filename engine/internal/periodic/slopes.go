package periodic

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// slopes is what is known of how the miss depends on the start, in scales. Each direction costs a period. Most
// disturbances die within one, so few are needed, and they serve for as many steps as they can.
type slopes struct {
	// directions are orthonormal, and effects holds what each does to the miss.
	directions, effects [][]float64
}

// beyond returns the part of a vector that lies outside the known directions.
func (k *slopes) beyond(x []float64) []float64 {
	x = slices.Clone(x)
	for range 2 { // once leaves too much rounding
		floats.Sub(x, combination(k.directions, dots(k.directions, x), len(x)))
	}
	return x
}

// solve returns the step within the known directions that best cancels a miss, and what is left of that.
func (k *slopes) solve(miss []float64, least float64) (step, left []float64) {
	n, count := len(miss), len(k.directions)
	shares := make([]float64, count)
	var svd mat.SVD
	if count > 0 && svd.Factorize(mat.NewDense(count, n, slices.Concat(k.effects...)), mat.SVDThin) {
		var in, out mat.Dense
		svd.UTo(&in)
		svd.VTo(&out)
		for j, value := range svd.Values(nil) {
			if value > least {
				floats.AddScaled(shares, -floats.Dot(mat.Col(nil, j, &out), miss)/value, mat.Col(nil, j, &in))
			}
		}
	}
	left = combination(k.effects, shares, n)
	floats.Add(left, miss)
	return combination(k.directions, shares, n), left
}

// explore measures the effect of what is new in a direction, and reports whether it could.
func (f *search) explore(p *shot, x []float64) bool {
	direction := f.slopes.beyond(x)
	size := floats.Norm(direction, 2)
	if !(size > newDirection*floats.Norm(x, 2)) || len(f.slopes.directions) >= mostDirections || f.spent() {
		return false
	}
	floats.Scale(1/size, direction)
	for _, nudge := range []float64{f.nudge, -f.nudge} {
		if nudged, err := f.shootFrom(p, f.unscaled(nudge, direction)); err == nil {
			// The rows may have undone some of the nudge, and a period keeps nothing of that.
			effect := f.scaled(f.between(p.start, nudged.start))
			floats.Add(effect, f.scaled(nudged.miss))
			floats.Sub(effect, f.scaled(p.miss))
			floats.Scale(1/nudge, effect)
			floats.Sub(effect, direction)
			f.slopes.directions, f.slopes.effects = append(f.slopes.directions, direction), append(f.slopes.effects, effect)
			return true
		}
	}
	return false
}

// newtonStep explores until the known directions cancel most of a shot's miss, or no more can be found.
func (f *search) newtonStep(p *shot) (step, left []float64) {
	miss := f.scaled(p.miss)
	enough := max(solvedShare*floats.Norm(miss, 2), f.goal/2)
	for explored := false; ; explored = true {
		step, left = f.slopes.solve(miss, f.neutral)
		if floats.Norm(left, 2) <= enough && len(f.slopes.directions) > 0 {
			return step, left
		}
		// Where a direction has done nothing for the miss, what is left holds nothing new, but its effect may.
		if !f.explore(p, left) && (!explored || !f.explore(p, f.slopes.effects[len(f.slopes.effects)-1])) {
			return step, left
		}
	}
}

// disturb follows a disturbance of the velocities and variables until it has died or is understood.
func (f *search) disturb(p *shot) {
	m, random := f.state.Model, rand.New(rand.NewPCG(1, 2))
	x := make([]float64, f.length)
	for i := range x {
		if node := i - len(m.Tree.Nodes); node >= 0 && i < m.HeadingsAt && !m.Tree.Nodes[node].Play || i >= m.VariablesAt {
			x[i] = random.NormFloat64()
		}
	}
	// The play is disturbed in the shape that it has, as a random one would ring in its highest modes.
	for i, node := range m.Tree.Nodes {
		if node.Play {
			x[i] = p.start.y[i] / f.scale[i]
		}
	}
	for unknown, probes := 1.0, 0; unknown > probedShare && probes < mostProbes && f.explore(p, x); probes++ {
		x = f.slopes.effects[len(f.slopes.effects)-1]
		unknown *= floats.Norm(f.slopes.beyond(x), 2)
	}
}

// growth returns the largest Floquet multiplier that is surely above 1, and its motion, or 0.
func (k *slopes) growth() (most float64, motion []float64) {
	count := len(k.directions)
	if count == 0 {
		return 0, nil
	}
	within, outside := mat.NewDense(count, count, nil), make([][]float64, count)
	for j, effect := range k.effects {
		within.SetCol(j, dots(k.directions, effect))
		within.Set(j, j, within.At(j, j)+1)
		outside[j] = k.beyond(effect)
	}
	var eigen mat.Eigen
	if !eigen.Factorize(within, mat.EigenRight) {
		return 0, nil
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	values, n := eigen.Values(nil), len(k.directions[0])
	for j, value := range values {
		re, im := make([]float64, count), make([]float64, count)
		for i := range count {
			re[i], im[i] = real(vectors.At(i, j)), imag(vectors.At(i, j))
		}
		doubt := math.Hypot(floats.Norm(combination(outside, re, n), 2), floats.Norm(combination(outside, im, n), 2))
		size := cmplx.Abs(value)
		split := cmplx.Abs(value-1) < splitPair && slices.ContainsFunc(values, func(other complex128) bool {
			return other != value && cmplx.Abs(other*value-1) < cmplx.Abs(value-1)/2
		})
		if size-doubt > leastGrowth && size > most && !split {
			most, motion = size, combination(k.directions, re, n)
		}
	}
	return most, motion
}
