// Package spatial holds the algebra of vectors, rotations and wrenches that gonum's r3 lacks.
package spatial

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

const (
	// smallSine is the sine below which an angle equals it to the last digit that matters.
	smallSine = 1e-6
	// halfTurnSine is the sine below which a rotation near half a turn no longer shows its axis in its skew part.
	halfTurnSine = 1e-9
)

// Norm is r3.Norm without its guard against overflow, which costs ten times as much.
func Norm(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// AddScaled returns v + factor·w.
func AddScaled(v r3.Vec, factor float64, w r3.Vec) r3.Vec {
	return r3.Vec{X: v.X + factor*w.X, Y: v.Y + factor*w.Y, Z: v.Z + factor*w.Z}
}

// Across returns the part of v at right angles to a unit axis.
func Across(v, axis r3.Vec) r3.Vec { return AddScaled(v, -r3.Dot(v, axis), axis) }

// Put writes a vector to the first three numbers of a slice.
func Put(to []float64, v r3.Vec) { to[0], to[1], to[2] = v.X, v.Y, v.Z }

// Get reads a vector from the first three numbers of a slice.
func Get(from []float64) r3.Vec { return r3.Vec{X: from[0], Y: from[1], Z: from[2]} }

// Trace returns the sum of a matrix's diagonal.
func Trace(m bodies.Matrix) float64 { return m[0].X + m[1].Y + m[2].Z }

// Rotation returns the rotation that a rotation vector, the axis times the angle, describes.
func Rotation(vector r3.Vec) bodies.Matrix {
	if vector == (r3.Vec{}) {
		return bodies.Identity()
	}
	return bodies.Turn(r3.Unit(vector), r3.Norm(vector))
}

// RotationVector returns the axis times the angle of a rotation.
func RotationVector(m bodies.Matrix) r3.Vec {
	sine := r3.Vec{X: (m[2].Y - m[1].Z) / 2, Y: (m[0].Z - m[2].X) / 2, Z: (m[1].X - m[0].Y) / 2}
	sin, cos := Norm(sine), (Trace(m)-1)/2
	switch {
	case sin < smallSine && cos > 0:
		return sine
	case sin > halfTurnSine:
		return r3.Scale(math.Atan2(sin, cos)/sin, sine)
	}
	// Half a turn: m + 1 is twice the axis times its own transpose.
	var axis r3.Vec
	for i, unit := range bodies.Identity() {
		if row := r3.Add(m[i], unit); r3.Norm2(row) > r3.Norm2(axis) {
			axis = row
		}
	}
	return r3.Scale(math.Pi/Norm(axis), axis)
}

// Moving is a world vector and its rate of change.
type Moving struct{ Value, Rate r3.Vec }

// Negated returns minus m.
func (m Moving) Negated() Moving { return Moving{r3.Scale(-1, m.Value), r3.Scale(-1, m.Rate)} }

// Acceleration is that of a frame: that of its origin, and the angular one.
type Acceleration struct{ Linear, Angular r3.Vec }

// Wrench is a force, and a torque about some point.
type Wrench struct{ Force, Torque r3.Vec }

// Add adds a wrench about the same point.
func (w *Wrench) Add(other Wrench) {
	w.Force = r3.Add(w.Force, other.Force)
	w.Torque = r3.Add(w.Torque, other.Torque)
}

// AddScaled adds a multiple of a wrench about the same point.
func (w *Wrench) AddScaled(factor float64, other *Wrench) {
	w.Force = AddScaled(w.Force, factor, other.Force)
	w.Torque = AddScaled(w.Torque, factor, other.Torque)
}

// Shifted returns the same load about a new point, from which reach leads to the old.
func (w Wrench) Shifted(reach r3.Vec) Wrench {
	return Wrench{w.Force, r3.Add(w.Torque, r3.Cross(reach, w.Force))}
}

// Numbers returns the force's components and then the torque's.
func (w Wrench) Numbers() [6]float64 {
	return [6]float64{w.Force.X, w.Force.Y, w.Force.Z, w.Torque.X, w.Torque.Y, w.Torque.Z}
}
