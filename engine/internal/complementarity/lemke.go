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
		row[q] += perturbation * (1 + math.Mod(float64(i)*math.Phi, 1))
		row[cover] = -max(1, math.Abs(row[q]))
		if value := -row[q] / row[cover]; value < lowest {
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

// blocking returns the row whose variable first falls to 0 as one enters, or -1. Among those that do so within
// rounding of each other it takes the covering variable, or else the largest pivot (Harris's rule).
func (l *lemke) blocking(entering int) int {
	q, reach := 2*l.n+1, math.Inf(1)
	for i := range l.n {
		if row := l.row(i); row[entering] > leastPivot {
			reach = min(reach, (max(row[q], 0)+valueRounding)/row[entering])
		}
	}
	best := -1
	for i := range l.n {
		switch row := l.row(i); {
		case row[entering] <= leastPivot || row[q] > reach*row[entering]:
		case l.basis[i] == 2*l.n:
			return i
		case best < 0 || row[entering] > l.row(best)[entering]:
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
