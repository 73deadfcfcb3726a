package constraint

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Six rows weld a loop's twin to its original: the gap at the cut joint's point, and the rotation between the
// two, each along the loop's three axes.
const (
	gapX = iota
	gapY
	gapZ
	twistX
	twistY
	twistZ
	loopRows
)

// The links of a loop's constraint.
const (
	onOriginal = iota
	onTwin
)

func (s *Set) addLoop(l *tree.Loop) {
	rows := make([]Def, loopRows)
	for k := twistX; k < loopRows; k++ {
		rows[k].Angular = true
	}
	s.Add(Constraint{Part: l.Names[0], Links: []int{l.Original, l.Twin}, Loop: l}, rows)
}

// loopConstraint returns the index of the constraint that closes one of the tree's loops.
func (s *Set) loopConstraint(loop int) int32 {
	return int32(len(s.Constraints) - len(s.Tree.Loops) + loop)
}

// OutOfPlane reports whether a loop's row is redundant only because the loop is planar.
func (s *Set) OutOfPlane(row int32) bool {
	c := s.Owner(row)
	k := row - c.First
	return c.Loop.Planar && (k == gapZ || k == twistX || k == twistY)
}

// FillEmptyRows makes every row of every loop current. The dynamics never need the empty ones.
func (r *Rows) FillEmptyRows() {
	var noneEmpty [loopRows]Def
	for k, l := range r.Set.Tree.Loops {
		_, rows := r.begin(r.Set.loopConstraint(k))
		r.evaluateLoop(l, rows, noneEmpty[:])
	}
}

// LoopGap returns the distance and the angle by which a loop is open. FillEmptyRows must be current.
func (r *Rows) LoopGap(loop int) (gap, twist float64) {
	rows := r.All[r.Set.Constraints[r.Set.loopConstraint(loop)].First:]
	return spatial.Norm(r3.Vec{X: rows[gapX].Error, Y: rows[gapY].Error, Z: rows[gapZ].Error}),
		spatial.Norm(r3.Vec{X: rows[twistX].Error, Y: rows[twistY].Error, Z: rows[twistZ].Error})
}

// evaluateLoop fills the rows that defs does not mark as empty, and clears the others.
func (r *Rows) evaluateLoop(l *tree.Loop, rows []Row, defs []Def) {
	for i := range rows {
		rows[i].clear()
	}
	m, worldAxes := r.Motion, r.Set.Tree.Planar
	original, twin := m.Frame(l.Original), m.Frame(l.Twin)
	gap, twist := m.Gap(l), spatial.RotationVector(twin.Rotation.Times(original.Rotation.Transposed()))
	there := m.Point(tree.Anchor{Body: l.Twin, Point: l.Point})
	here := there // with axes that turn with the original, this gives the gap's exact rate
	if worldAxes {
		here = m.Point(tree.Anchor{Body: l.Original, Point: l.Point})
	}
	for k, local := range l.Axes {
		axis := spatial.Moving{Value: local}
		if !worldAxes {
			axis = m.Direction(l.Original, local)
		}
		back := axis.Negated()
		if row := &rows[gapX+k]; !defs[gapX+k].Empty {
			row.Error = r3.Dot(axis.Value, gap)
			row.Force(onTwin, twin, &there, &axis)
			row.Force(onOriginal, original, &here, &back)
		}
		if row := &rows[twistX+k]; !defs[twistX+k].Empty {
			row.Error = r3.Dot(axis.Value, twist)
			row.Torque(onTwin, twin, &axis)
			row.Torque(onOriginal, original, &back)
		}
	}
}

// evaluatePlanarLoop is evaluateLoop for the three rows that lie in the plane of a planar tree.
func (r *Rows) evaluatePlanarLoop(l *tree.Loop, rows []Row) {
	x, y, twist := &rows[gapX], &rows[gapY], &rows[twistZ]
	x.Error, x.Rate, x.Bias, y.Error, y.Rate, y.Bias, twist.Rate = l.BetweenFeet.X, 0, 0, l.BetweenFeet.Y, 0, 0, 0
	var cos, sin [2]float64
	for k := range l.Ends {
		sign, end := float64(2*k-1), &l.Ends[k]
		f := &r.Motion.Frames[end.Node]
		cos[k], sin[k] = f.Rotation[0].X, f.Rotation[1].X
		armX, armY, omega := cos[k]*end.Arm.X-sin[k]*end.Arm.Y, sin[k]*end.Arm.X+cos[k]*end.Arm.Y, f.Omega.Z
		x.Error += sign * (f.FromFoot.X + armX)
		y.Error += sign * (f.FromFoot.Y + armY)
		x.Rate += sign * (f.Velocity.X - omega*armY)
		y.Rate += sign * (f.Velocity.Y + omega*armX)
		x.Bias += sign * (f.Bias.Linear.X - omega*omega*armX)
		y.Bias += sign * (f.Bias.Linear.Y - omega*omega*armY)
		twist.Rate += sign * omega
		x.Terms.Wrenches[k].Force.X, x.Terms.Wrenches[k].Torque.Z = sign, -sign*armY
		y.Terms.Wrenches[k].Force.Y, y.Terms.Wrenches[k].Torque.Z = sign, sign*armX
		twist.Terms.Wrenches[k].Torque.Z = sign
	}
	twist.Error = sin[1]*cos[0] - cos[1]*sin[0]
	if cosine := cos[1]*cos[0] + sin[1]*sin[0]; cosine < unturned {
		twist.Error = math.Atan2(twist.Error, cosine)
	}
}

// LoopSide returns the link on which a loop's row acts through its k-th joint, and that link's place in the row's terms.
func LoopSide(l *tree.Loop, k int) (link, term int) {
	if k < l.TwinSide {
		return l.Twin, onTwin
	}
	return l.Original, onOriginal
}
