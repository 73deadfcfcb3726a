package analysis

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// A linear machine with weights w reads A + H w, where A is what it reads without them. Each reading and weight is a
// complex number, of its size and its angle. The correction is the w that makes |A + H w| least.

const (
	// dependent is the singular value, against the largest, below which columns of unit length differ by round-off.
	dependent = 1e-9
	// leastDistinct is the share of a plane's effect that no other planes can give, below which errors in the readings
	// come out more than fivefold in its weight.
	leastDistinct = 0.2
	// opposedEffect is how many times the joint effect of all weights one weight's must be, to count as cancelled.
	opposedEffect = 2
)

// influence is the matrix H by columns: what a unit weight at angle 0 in each plane adds to each reading.
type influence [][]complex128

// effect returns H w.
func (h influence) effect(weights []complex128) []complex128 {
	sum := make([]complex128, len(h[0]))
	for plane, column := range h {
		cmplxs.AddScaled(sum, weights[plane], column)
	}
	return sum
}

// fit returns the w that brings H w nearest to a target, and false if more than one does.
func (h influence) fit(target []complex128) ([]complex128, bool) {
	// gonum factors only real matrices, so each entry a + ib becomes the block [a -b; b a]. Columns are scaled to unit
	// length, so that the rank does not depend on the planes' units.
	system, right, sizes := mat.NewDense(2*len(target), 2*len(h), nil), mat.NewVecDense(2*len(target), nil), make([]float64, len(h))
	for j, column := range h {
		sizes[j] = max(cmplxs.Norm(column, 2), math.SmallestNonzeroFloat64)
		for i, entry := range column {
			a, b := real(entry)/sizes[j], imag(entry)/sizes[j]
			system.Set(2*i, 2*j, a)
			system.Set(2*i, 2*j+1, -b)
			system.Set(2*i+1, 2*j, b)
			system.Set(2*i+1, 2*j+1, a)
		}
	}
	for i, entry := range target {
		right.SetVec(2*i, real(entry))
		right.SetVec(2*i+1, imag(entry))
	}
	weights := make([]complex128, len(h))
	var factors mat.SVD
	if !factors.Factorize(system, mat.SVDThin) || factors.Rank(dependent) == 0 {
		return weights, false
	}
	var solution mat.VecDense
	factors.SolveVecTo(&solution, right, factors.Rank(dependent))
	for j := range weights {
		weights[j] = complex(solution.AtVec(2*j)/sizes[j], solution.AtVec(2*j+1)/sizes[j])
	}
	return weights, factors.Rank(dependent) == 2*len(h)
}

// correct returns the correction for some readings and the readings that it leaves, and false if it is not the only one.
func (h influence) correct(found []complex128) (weights, left []complex128, unique bool) {
	weights, unique = h.fit(found)
	cmplxs.Scale(-1, weights)
	left = h.effect(weights)
	cmplxs.Add(left, found)
	return weights, left, unique
}

// mostAlike returns the plane whose effect the others can best imitate, the one most like it, and the share of its
// effect that they cannot. It looks only at the planes that count, and the share is 1 if none does.
func (h influence) mostAlike(counts func(plane int) bool) (plane, twin int, distinct float64) {
	distinct = 1
	for j, column := range h {
		if len(h) == 1 || !counts(j) {
			continue
		}
		_, own, _ := slices.Delete(slices.Clone(h), j, j+1).correct(column)
		// Of two planes that are as alike but for round-off, the later is named.
		if share := cmplxs.Norm(own, 2) / cmplxs.Norm(column, 2); share < distinct+dependent {
			plane, distinct = j, share
		}
	}
	closest := -1.0
	for j, column := range h {
		if overlap := cmplx.Abs(cmplxs.Dot(column, h[plane])) / cmplxs.Norm(column, 2); j != plane && overlap > closest {
			twin, closest = j, overlap
		}
	}
	return plane, twin, distinct
}

// opposed finds two planes that are nearly alike, and whose weights mostly cancel each other.
func (h influence) opposed(weights []complex128) (plane, twin int, found bool) {
	joint := cmplxs.Norm(h.effect(weights), 2)
	plane, twin, distinct := h.mostAlike(func(j int) bool { return cmplx.Abs(weights[j])*cmplxs.Norm(h[j], 2) > opposedEffect*joint })
	return plane, twin, distinct < leastDistinct
}
