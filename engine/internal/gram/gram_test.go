package gram

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Whatever the rank, a right-hand side J x must be met by the least-norm W Jᵀ y.
func TestSolveSurvivesLossOfRank(t *testing.T) {
	const columns = 12
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 0))
		weights, x := make([]float64, columns), make([]float64, columns)
		for i := range x {
			weights[i], x[i] = 0.5+random.Float64(), random.NormFloat64()
		}
		var s System
		for k := range int32(8) {
			s.Add(Row{[]int32{k, k + 1 + random.Int32N(4)}, []float64{2, random.Float64()}})
			if k%3 == 0 {
				s.Add(s.Rows[random.IntN(len(s.Rows))])
			}
		}
		s.Arrange(columns)
		s.Form(weights)
		if leftOut := s.Factor(); leftOut != 3 {
			t.Fatalf("seed %d: %d rows are left out, want the 3 repeated ones", seed, leftOut)
		}
		want, got, least := make([]float64, len(s.Rows)), make([]float64, len(s.Rows)), make([]float64, columns)
		s.Apply(x, want)
		y := slices.Clone(want)
		s.Solve(y)
		s.Spread(y, weights, least)
		s.Apply(least, got)
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestBandedRestoresAShuffledChain(t *testing.T) {
	var rows [][]int32
	for _, k := range rand.New(rand.NewPCG(1, 0)).Perm(40) {
		rows = append(rows, []int32{int32(k), int32(k + 1)})
	}
	order := Banded(rows, 41)
	for k := 1; k < len(rows); k++ {
		if step := rows[order[k]][0] - rows[order[k-1]][0]; step != 1 && step != -1 {
			t.Fatalf("rows %v and %v are neighbours in the order", rows[order[k-1]], rows[order[k]])
		}
	}
}
