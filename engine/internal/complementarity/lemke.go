package complementarity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// lemke solves the linear complementarity problem
//
//	w = M z + q,   w ≥ 0,   z ≥ 0,   w·z = 0
//
// by Lemke's method. It ends at a solution whenever M is copositive and q has no part against M's null space, as in
// any impact that no drive takes part in. Ties are broken lexicographically, so redundant rows cannot make it cycle.
type lemke struct {
	n int
	// tableau has a row for each basic variable. Its columns are those of w, of z, of the covering variable, and q.
	tableau []float64
	basis   []int
	// basic says, by index, that z is in the basis and not w.
	basic []bool
}

func (l *lemke) width() int { return 2*l.n + 2 }

func (l *lemke) row(i int) []float64 { return l.tableau[i*l.width() : (i+1)*l.width()] }

// reset begins a problem of size n, with M and q zero.
func (l *lemke) reset(n int) {
	l.n = n
	l.tableau, l.basis, l.basic = gram.Resize(l.tableau, n*l.width()), gram.Resize(l.basis, n), gram.Resize(l.basic, n)
	clear(l.tableau)
	clear(l.basic)
	for i := range n {
		l.row(i)[i], l.basis[i] = 1, i
	}
}

func (l *lemke) addToM(i, j int, value float64) { l.row(i)[l.n+j] -= value }

func (l *lemke) addToQ(i int, value float64) { l.row(i)[2*l.n+1] += value }

// solve reports whether it has found a solution.
func (l *lemke) solve() bool {
	cover, q := 2*l.n, 2*l.n+1
	leaving, lowest := -1, 0.0
	for i := range l.n {
		// A large q is covered in proportion, so that its rounding does not reach the others.
		row := l.row(i)
		row[cover] = -max(1, math.Abs(row[q]))
		// The last of equals keeps every row lexicographically positive.
		if value := -row[q] / row[cover]; value < 0 && value <= lowest {
			leaving, lowest = i, value
		}
	}
	solved, entering := leaving < 0, cover
	for round := 0; !solved && round < pivotsPerVariable*l.n; round++ {
		left := l.basis[leaving]
		l.pivot(leaving, entering)
		if solved = left == cover; solved {
			break
		}
		entering = (left + l.n) % (2 * l.n)
		if leaving = l.blocking(entering); leaving < 0 {
			solved = l.row(slices.Index(l.basis, cover))[q] < negligibleCover
			break
		}
	}
	for _, variable := range l.basis {
		if variable >= l.n && variable < cover {
			l.basic[variable-l.n] = true
		}
	}
	return solved
}

// blocking returns the row whose variable first falls to 0 as one enters, or -1. The covering variable wins a tie.
func (l *lemke) blocking(entering int) int {
	best, q := -1, 2*l.n+1
	for i := range l.n {
		row := l.row(i)
		if row[entering] <= leastPivot {
			continue
		}
		if best < 0 {
			best = i
			continue
		}
		other := l.row(best)
		order := max(row[q], 0)/row[entering] - max(other[q], 0)/other[entering]
		if math.Abs(order) <= sameRatio && l.basis[i] == 2*l.n {
			order = -1
		}
		for column := 0; math.Abs(order) <= sameRatio && l.basis[best] != 2*l.n && column < l.n; column++ {
			order = row[column]/row[entering] - other[column]/other[entering]
		}
		if order < -sameRatio {
			best = i
		}
	}
	return best
}

func (l *lemke) pivot(leaving, entering int) {
	row := l.row(leaving)
	floats.Scale(1/row[entering], row)
	for i := range l.n {
		if other := l.row(i); i != leaving && other[entering] != 0 {
			floats.AddScaled(other, -other[entering], row)
			other[entering] = 0
		}
	}
	l.basis[leaving] = entering
}
