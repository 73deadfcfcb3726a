package rig

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// shift is a small motion of a body, in the world: a turn about the origin, and a move. Shifts add.
type shift struct{ turn, move r3.Vec }

// shiftAbout returns a turn about a point, with a move of that point.
func shiftAbout(point, turn, move r3.Vec) shift {
	return shift{turn, r3.Sub(move, r3.Cross(turn, point))}
}

// at returns how far it moves a point.
func (s shift) at(point r3.Vec) r3.Vec { return r3.Add(s.move, r3.Cross(s.turn, point)) }

func (s shift) plus(times float64, other shift) shift {
	return shift{r3.Add(s.turn, r3.Scale(times, other.turn)), r3.Add(s.move, r3.Scale(times, other.move))}
}

// applied returns a pose that is turned about a pivot, while that moves in a straight line. However large the
// shift is made, a pivot that it does not move then stays where it is.
func (s shift) applied(pose bodies.Pose, pivot r3.Vec) bodies.Pose {
	turn := rotation(s.turn)
	origin := r3.Add(r3.Add(pivot, s.at(pivot)), turn.Apply(r3.Sub(pose.Origin, pivot)))
	return bodies.Pose{Origin: origin, Rotation: turn.Times(pose.Rotation)}
}

// rotation returns the matrix of an axis times an angle.
func rotation(turn r3.Vec) bodies.Matrix { return bodies.Turn(unitOr(turn, alongZ), r3.Norm(turn)) }

// turnBetween returns the axis, in the world, times the angle that takes one attitude to another.
func turnBetween(from, to bodies.Matrix) r3.Vec {
	m := to.Times(from.Transposed())
	twiceSine := r3.Vec{X: m[2].Y - m[1].Z, Y: m[0].Z - m[2].X, Z: m[1].X - m[0].Y}
	return r3.Scale(math.Atan2(r3.Norm(twiceSine), m[0].X+m[1].Y+m[2].Z-1), unitOr(twiceSine, alongZ))
}
