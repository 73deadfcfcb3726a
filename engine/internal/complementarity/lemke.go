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
// any impact that no drive takes part in. Each q is raised a little, and unevenly, so that no ties make it cycle.
type lemke struct {
	n int
	// tableau has a row for each basic variable, a column for each of the others, and q last. The variables are
	// numbered w first, then z, and then the covering one.
	tableau []float64
	basis   []int
	columns []int // by variable that is not basic
	// basic says, by index, that z is in the basis and not w.
	basic []bool
}

func (l *lemke) width() int { return l.n + 2 }

func (l *lemke) row(i int) []float64 { return l.tableau[i*l.width() : (i+1)*l.width()] }

// reset begins a problem of size n, with M and q zero.
func (l *lemke) reset(n int) {
	l.n = n
	l.tableau, l.basis, l.basic = gram.Resize(l.tableau, n*l.width()), gram.Resize(l.basis, n), gram.Resize(l.basic, n)
	l.columns = gram.Resize(l.columns, 2*n+1)
	clear(l.tableau)
	clear(l.basic)
	for i := range n {
		l.basis[i], l.columns[n+i] = i, i
	}
	l.columns[2*n] = n
}

func (l *lemke) addToM(i, j int, value float64) { l.row(i)[j] -= value }

func (l *lemke) addToQ(i int, value float64) { l.row(i)[l.n+1] += value }

// solve reports whether it has found a solution.
func (l *lemke) solve() bool {
	cover, q := 2*l.n, l.n+1
	leaving, lowest := -1, 0.0
	for i := range l.n {
		// A large q is covered in proportion, so that its rounding does not reach the others.
		row := l.row(i)
		row[q] += perturbation * (1 + math.Mod(float64(i)*math.Phi, 1))
		row[l.n] = -max(1, math.Abs(row[q]))
		if value := -row[q] / row[l.n]; value < lowest {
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
		if leaving = l.blocking(l.columns[entering]); leaving < 0 {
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

// blocking returns the row whose variable first falls to 0 as that of a column enters, or -1. Among those that do
// so within rounding of each other it takes the covering variable, or else the largest pivot (Harris's rule).
func (l *lemke) blocking(column int) int {
	q, reach := l.n+1, math.Inf(1)
	for i := range l.n {
		if row := l.row(i); row[column] > leastPivot {
			reach = min(reach, (max(row[q], 0)+valueRounding)/row[column])
		}
	}
	best := -1
	for i := range l.n {
		switch row := l.row(i); {
		case row[column] <= leastPivot || row[q] > reach*row[column]:
		case l.basis[i] == 2*l.n:
			return i
		case best < 0 || row[column] > l.row(best)[column]:
			best = i
		}
	}
	return best
}

// pivot makes a variable basic in a row, and gives its column to the one that leaves.
func (l *lemke) pivot(leaving, entering int) {
	row, column := l.row(leaving), l.columns[entering]
	inverse := 1 / row[column]
	row[column] = 1
	floats.Scale(inverse, row)
	for i := range l.n {
		if other := l.row(i); i != leaving && other[column] != 0 {
			factor := -other[column]
			other[column] = 0
			floats.AddScaled(other, factor, row)
		}
	}
	l.columns[l.basis[leaving]], l.basis[leaving] = column, entering
}
