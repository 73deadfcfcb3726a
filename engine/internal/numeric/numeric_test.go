package numeric_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

func TestFiniteRefusesInfinitiesAndNaN(t *testing.T) {
	for _, x := range []float64{math.Inf(1), math.Inf(-1), math.NaN()} {
		if numeric.Finite(x) {
			t.Errorf("%g counts as finite", x)
		}
	}
	for _, x := range []float64{0, -math.MaxFloat64, math.SmallestNonzeroFloat64} {
		if !numeric.Finite(x) {
			t.Errorf("%g does not count as finite", x)
		}
	}
}

func TestDotAddsInOrderOverItsFirstArgument(t *testing.T) {
	// In order, the first 1 is lost beside 2⁶⁰ and the 3 is kept. Sums in pairs or in lanes give 0 or 4.
	const large = 1 << 60
	if got := numeric.Dot([]float64{large, 1, large, 1.5}, []float64{1, 1, -1, 2, 100}); got != 3 {
		t.Errorf("got %g, want 3", got)
	}
}

func TestLargestGoesBySizeAndNeverHidesNaN(t *testing.T) {
	if none, some := numeric.Largest(nil), numeric.Largest([]float64{1, -3, 2}); none != 0 || some != 3 {
		t.Errorf("got %g and %g, want 0 and 3", none, some)
	}
	for at := range 4 {
		values := slices.Insert([]float64{1, math.Inf(-1), 2}, at, math.NaN())
		if got := numeric.Largest(values); !math.IsNaN(got) {
			t.Errorf("%g gives %g, want NaN", values, got)
		}
	}
}

func TestTakenSlicesShareThePoolButCannotGrowIntoEachOther(t *testing.T) {
	whole := make([]int, 6)
	pool := whole
	first, second := numeric.Take(&pool, 2), numeric.Take(&pool, 3)
	first[1], second[0], pool[0] = 1, 2, 3
	first = append(first, 9)
	if !slices.Equal(first, []int{0, 1, 9}) || !slices.Equal(whole, []int{0, 1, 2, 0, 0, 3}) {
		t.Errorf("the first slice grows to %v, and leaves the pool's memory as %v", first, whole)
	}
}
