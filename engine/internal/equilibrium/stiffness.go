package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine/internal/linear"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// local is the balance of forces near one pose, along the motions that its rows allow. Those are counted in radians
// and model sizes, so that every force and stiffness is a torque.
type local struct {
	*steady
	at          *pose
	independent []int
	directions  []direction
	force       []float64
	load        float64 // the largest
	stiffness   *mat.Dense
	unround     []float64 // the torque that is only an error of bent beams
	coasting    []coasting
	sound       bool
}

// direction is a motion in the chart. Few coordinates share in it.
type direction struct {
	coordinates []int
	shares      []float64
}

// coasting is a turning that nothing drives or holds back, as of a rotor with a start velocity. It keeps its angle.
type coasting struct {
	held int // among the independent coordinates
	// turns is how fast it goes round, and gain the rate at which its speed grows, over that speed.
	turns, gain float64
}

// look returns the balance at the present pose and modes. Its load is leastLoad or more.
func (m *steady) look(leastLoad float64) *local {
	s := m.state
	l := &local{steady: m, at: save(s)}
	var basis [][]float64
	l.independent, basis, l.sound = linear.Basis(s, m.chart)
	for k, all := range basis {
		var d direction
		for c, share := range all {
			if share != 0 {
				d.coordinates, d.shares = append(d.coordinates, c), append(d.shares, share*s.Model.Tree.Nodes[l.node(k)].Scale)
			}
		}
		l.directions = append(l.directions, d)
	}
	l.force = l.forces()
	l.load = max(s.Dynamics.Forces.Scale(), numeric.Largest(l.force), leastLoad)
	if len(basis) == 0 || !l.sound {
		return l
	}
	l.stiffness = l.slopes(linear.Nudge(s), func(change []float64) { linear.Displace(s, m.toNodes(change)) })
	unround := m.fromNodes(linear.Unroundness(s))
	l.unround = make([]float64, len(basis))
	for k, d := range l.directions {
		for i, c := range d.coordinates {
			l.unround[k] += math.Abs(unround[c] * d.shares[i])
		}
	}
	l.findCoasting()
	for k, force := range l.force {
		if math.Abs(force) < l.unround[k] {
			l.force[k] = 0
		}
	}
	return l
}

func (l *local) node(k int) int32 { return l.chart.Nodes[l.independent[k]] }

// forces returns those left over in the present state.
func (l *local) forces() []float64 {
	all, sound := l.unbalance()
	l.sound = l.sound && sound
	return l.along(all)
}

// along reduces forces in the chart to the independent coordinates.
func (l *local) along(all []float64) []float64 {
	reduced := make([]float64, len(l.directions))
	for k, d := range l.directions {
		for i, c := range d.coordinates {
			reduced[k] += d.shares[i] * all[c]
		}
	}
	return reduced
}

// spread turns a motion of the independent coordinates into the chart's.
func (l *local) spread(x []float64) []float64 {
	all := make([]float64, len(l.chart.Nodes))
	for k, by := range x {
		if d := &l.directions[k]; by != 0 {
			for i, c := range d.coordinates {
				all[c] += by * d.shares[i]
			}
		}
	}
	return all
}

// byColumns returns the matrix whose columns a function gives for a motion of some size along each direction.
func (l *local) byColumns(size float64, column func(change []float64) []float64) *mat.Dense {
	n := len(l.directions)
	matrix, x := mat.NewDense(n, n, nil), make([]float64, n)
	for k := range n {
		clear(x)
		x[k] = size
		matrix.SetCol(k, column(l.spread(x)))
	}
	return matrix
}

// slopes returns how fast the forces fall as a change is applied, by central differences.
func (l *local) slopes(size float64, apply func(change []float64)) *mat.Dense {
	whirl := slices.Clone(l.whirl)
	after := func(change []float64) []float64 {
		apply(change)
		forces := l.forces()
		l.at.restore(l.state)
		copy(l.whirl, whirl)
		return forces
	}
	return l.byColumns(size, func(change []float64) []float64 {
		ahead := after(change)
		floats.Scale(-1, change)
		slope := after(change)
		floats.Sub(slope, ahead)
		floats.Scale(1/(2*size), slope)
		return slope
	})
}

func (l *local) inertia(change []float64) []float64 { return l.along(l.momenta(l.toNodes(change))) }

// findCoasting takes out of the force what only slows or speeds the coasting motions. Turning joints that springs
// tie together coast as one.
func (l *local) findCoasting() {
	nodes, speeds := l.state.Model.Tree.Nodes, l.fromNodes(l.assembled)
	var turning []int
	for k, c := range l.independent {
		if speeds[c] != 0 && nodes[l.node(k)].Turns() {
			turning = append(turning, k)
		}
	}
	for len(turning) > 0 {
		group := []int{turning[0]}
		turning = turning[1:]
		for i := 0; i < len(group); i++ {
			turning = slices.DeleteFunc(turning, func(k int) bool {
				tied := math.Abs(l.stiffness.At(k, group[i])) > l.slack(k)
				if tied {
					group = append(group, k)
				}
				return tied
			})
		}
		motion := make([]float64, len(l.force))
		for _, k := range group {
			motion[k] = speeds[l.independent[k]]
		}
		momentum, vector := l.inertia(l.spread(motion)), mat.NewVecDense(len(motion), motion)
		mass, turns := floats.Dot(momentum, motion), numeric.Largest(motion)
		if math.Abs(mat.Inner(vector, l.stiffness, vector)) < numeric.Square(coastingSwing*turns)*mass {
			gain := floats.Dot(l.force, motion) / mass
			floats.AddScaled(l.force, -gain, momentum)
			l.coasting = append(l.coasting, coasting{held: group[0], turns: turns, gain: gain})
		}
	}
}

// slack is the stiffness of a coordinate that counts as none.
func (l *local) slack(k int) float64 {
	return neutralLoad*l.load + stiffnessRounding*math.Abs(l.stiffness.At(k, k)) + l.unround[k]
}

// miss returns the largest force, less what the rounding of the positions explains, as a share of the load.
func (l *local) miss() (most float64) {
	rounding := positionRounding * l.state.Motion.Rounding()
	for k, force := range l.force {
		explained := rounding * math.Abs(l.stiffness.At(k, k))
		if node := &l.state.Model.Tree.Nodes[l.node(k)]; node.Play && len(l.state.Active.Yielding) == 0 {
			explained = 0 // the play's own springs read it to the last digit
		}
		most = max(most, (math.Abs(force)-explained)/l.load)
	}
	return most
}

// held returns the stiffness with a spring of some more on every coordinate, and the coasting ones held.
func (l *local) held(more float64) *mat.Dense {
	matrix := mat.DenseCopyOf(l.stiffness)
	for k := range l.force {
		matrix.Set(k, k, matrix.At(k, k)+l.slack(k)+more)
	}
	for _, c := range l.coasting {
		none := make([]float64, len(l.force))
		none[c.held] = l.load
		matrix.SetRow(c.held, none)
		matrix.SetCol(c.held, none)
	}
	return matrix
}

// resists reports whether a stiffness takes work to move in every direction.
func resists(stiffness *mat.Dense) bool {
	n, _ := stiffness.Dims()
	symmetric := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			symmetric.SetSym(j, i, stiffness.At(i, j)+stiffness.At(j, i))
		}
	}
	return new(mat.Cholesky).Factorize(symmetric)
}

// yieldsForwards reports whether each coordinate gives way in the direction of a force on it, with the earlier ones free.
// For a symmetric stiffness that is what resists asks. But the separating force of stiff teeth does more work on some
// motions than soft shafts store, and is stable all the same.
func yieldsForwards(stiffness *mat.Dense) bool {
	matrix := mat.DenseCopyOf(stiffness)
	n, _ := matrix.Dims()
	for k := range n {
		pivot := matrix.RawRowView(k)[k:]
		if !(pivot[0] > 0) {
			return false
		}
		for i := k + 1; i < n; i++ {
			row := matrix.RawRowView(i)[k:]
			floats.AddScaled(row, -row[0]/pivot[0], pivot)
		}
	}
	return true
}

// solve returns x with matrix x = right. However ill the condition, the next iteration corrects what is left.
func solve(matrix *mat.Dense, right []float64) []float64 {
	x := make([]float64, len(right))
	var factors mat.LU
	factors.Factorize(matrix)
	_ = factors.SolveVecTo(mat.NewVecDense(len(x), x), false, mat.NewVecDense(len(x), right))
	return x
}

// step returns Newton's step against springs that tie the mechanism to this pose. They are just stiff enough to make it
// stable and to keep the step within a radius, so the step always goes the way that the forces push.
func (l *local) step(radius float64) []float64 {
	if len(l.force) == 0 || !l.sound {
		return make([]float64, len(l.force))
	}
	force := slices.Clone(l.force)
	for _, c := range l.coasting {
		force[c.held] = 0
	}
	follows := len(l.state.Model.Set.Followers) > 0
	for tie := max(numeric.Largest(force)/radius, math.SmallestNonzeroFloat64); numeric.Finite(tie); tie = max(tieGrowth*tie, neutralLoad*l.load) {
		if matrix := l.held(tie); resists(matrix) || follows && yieldsForwards(matrix) {
			if x := solve(matrix, force); l.stride(x) <= overreach*radius {
				return x
			}
		}
	}
	return make([]float64, len(force))
}

// stride returns the most that a motion moves any coordinate or body, in radians or model sizes.
func (l *local) stride(x []float64) (most float64) {
	t := l.state.Model.Tree
	copy(l.excess.Coordinates, l.toNodes(l.spread(x)))
	l.state.Motion.Spread(&l.excess)
	for i := range t.Nodes {
		frame := &l.excess.Frames[i]
		most = max(most, math.Abs(l.excess.Coordinates[i])/t.Nodes[i].Scale, spatial.Norm(frame.Angular), spatial.Norm(frame.Linear)/t.Size)
	}
	return most
}

// toppling returns a motion that the forces drive further once it has begun, or nil.
func (l *local) toppling() []float64 {
	if len(l.force) == 0 || !l.sound {
		return nil
	}
	stiffness := l.held(0)
	if resists(stiffness) {
		return nil
	}
	// Loads that follow the motion can do work on it and yet be stable, so the frequencies decide.
	mass := l.byColumns(1, l.inertia)
	for k, least := 0, leastMass*mat.Max(mass); k < len(l.force); k++ {
		mass.Set(k, k, mass.At(k, k)+least)
	}
	var squares mat.Dense
	var eigen mat.Eigen
	_ = squares.Solve(mass, stiffness) // an ill condition spoils only the highest
	if !eigen.Factorize(&squares, mat.EigenRight) {
		return nil
	}
	values, lowest := eigen.Values(nil), 0
	for k, value := range values {
		if real(value) < real(values[lowest]) {
			lowest = k
		}
	}
	if real(values[lowest]) >= 0 {
		return nil
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	motion := make([]float64, len(values))
	for k := range motion {
		motion[k] = real(vectors.At(k, lowest))
	}
	// The rounding of the highest frequencies can put a free motion's below 0, but the forces then do no work on it.
	if x := mat.NewVecDense(len(motion), motion); imag(values[lowest]) == 0 && mat.Inner(x, stiffness, x) >= 0 {
		return nil
	}
	floats.Scale(1/l.stride(motion), motion)
	return motion
}
