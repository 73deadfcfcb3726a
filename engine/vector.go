package engine

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

var unitZ = r3.Vec{Z: 1}

// norm is r3.Norm without its guard against overflow, which costs ten times as much.
func norm(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// addScaled returns v + factor·w.
func addScaled(v r3.Vec, factor float64, w r3.Vec) r3.Vec {
	return r3.Vec{X: v.X + factor*w.X, Y: v.Y + factor*w.Y, Z: v.Z + factor*w.Z}
}

// across returns the part of v at right angles to a unit axis.
func across(v, axis r3.Vec) r3.Vec { return addScaled(v, -r3.Dot(v, axis), axis) }

// rotationVector returns the axis times the angle of a rotation.
func rotationVector(m bodies.Matrix) r3.Vec {
	sine := r3.Vec{X: (m[2].Y - m[1].Z) / 2, Y: (m[0].Z - m[2].X) / 2, Z: (m[1].X - m[0].Y) / 2}
	sin, cos := norm(sine), (trace(m)-1)/2
	switch {
	case sin < 1e-6 && cos > 0:
		return sine
	case sin > 1e-9:
		return r3.Scale(math.Atan2(sin, cos)/sin, sine)
	}
	// Half a turn: m + 1 is twice the axis times its own transpose.
	var axis r3.Vec
	for i, unit := range bodies.Identity() {
		if row := r3.Add(m[i], unit); r3.Norm2(row) > r3.Norm2(axis) {
			axis = row
		}
	}
	return r3.Scale(math.Pi/norm(axis), axis)
}

// wrench is a force, and a torque about some point.
type wrench struct{ force, torque r3.Vec }

func (w *wrench) add(other wrench) {
	w.force = r3.Add(w.force, other.force)
	w.torque = r3.Add(w.torque, other.torque)
}

func (w *wrench) addScaled(factor float64, other *wrench) {
	w.force = addScaled(w.force, factor, other.force)
	w.torque = addScaled(w.torque, factor, other.torque)
}

// shifted returns the same load about a new point, from which reach leads to the old.
func (w wrench) shifted(reach r3.Vec) wrench {
	return wrench{w.force, r3.Add(w.torque, r3.Cross(reach, w.force))}
}

// acceleration is that of a frame: that of its origin, and the angular one.
type acceleration struct{ linear, angular r3.Vec }

func largest(values []float64) float64 {
	most := 0.0
	for _, v := range values {
		if size := math.Abs(v); !(size <= most) { // lets NaN through
			most = size
			if math.IsNaN(size) {
				break
			}
		}
	}
	return most
}
