// Package bodies holds the geometry of rigid bodies: poses, mass properties, shapes and materials.
// All values are in SI units.
package bodies

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Matrix is a 3×3 matrix by rows. Unlike r3.Mat it is a plain value, so using one never allocates.
type Matrix [3]r3.Vec

// Identity returns the matrix that turns nothing.
func Identity() Matrix { return Diagonal(1, 1, 1) }

// Diagonal returns the matrix with x, y and z on its diagonal.
func Diagonal(x, y, z float64) Matrix { return Matrix{{X: x}, {Y: y}, {Z: z}} }

// Turn returns the right-handed rotation by angle about a unit axis.
func Turn(axis r3.Vec, angle float64) Matrix {
	sin, cos := math.Sincos(angle)
	x, y, z := axis.X, axis.Y, axis.Z
	k := 1 - cos
	return Matrix{
		{X: x*x + cos*(1-x*x), Y: k*x*y - sin*z, Z: k*x*z + sin*y},
		{X: k*x*y + sin*z, Y: y*y + cos*(1-y*y), Z: k*y*z - sin*x},
		{X: k*x*z - sin*y, Y: k*y*z + sin*x, Z: z*z + cos*(1-z*z)},
	}
}

// Facing returns the least rotation that takes z to a unit axis; for -z it is half a turn about x.
func Facing(axis r3.Vec) Matrix {
	across := math.Hypot(axis.X, axis.Y)
	if across == 0 {
		return Diagonal(1, axis.Z, axis.Z)
	}
	return Turn(r3.Vec{X: -axis.Y / across, Y: axis.X / across}, math.Atan2(across, axis.Z))
}

// Apply returns m v.
func (m *Matrix) Apply(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(m[0], v), Y: r3.Dot(m[1], v), Z: r3.Dot(m[2], v)}
}

// Undo returns mᵀ v, which reverses a rotation.
func (m *Matrix) Undo(v r3.Vec) r3.Vec {
	return r3.Vec{
		X: m[0].X*v.X + m[1].X*v.Y + m[2].X*v.Z,
		Y: m[0].Y*v.X + m[1].Y*v.Y + m[2].Y*v.Z,
		Z: m[0].Z*v.X + m[1].Z*v.Y + m[2].Z*v.Z,
	}
}

// Times returns m n.
func (m *Matrix) Times(n Matrix) Matrix { return Matrix{n.Undo(m[0]), n.Undo(m[1]), n.Undo(m[2])} }

// Transposed returns mᵀ. The rows of a transposed rotation are the turned x, y and z axes.
func (m *Matrix) Transposed() Matrix {
	return Matrix{
		{X: m[0].X, Y: m[1].X, Z: m[2].X},
		{X: m[0].Y, Y: m[1].Y, Z: m[2].Y},
		{X: m[0].Z, Y: m[1].Z, Z: m[2].Z},
	}
}

// Pose places one frame in another. Its zero value is not a pose: start from At.
type Pose struct {
	Origin   r3.Vec
	Rotation Matrix
}

// At returns the unturned pose with the given origin.
func At(origin r3.Vec) Pose { return Pose{Origin: origin, Rotation: Identity()} }

// Point takes a point from the inner frame to the outer.
func (p Pose) Point(inner r3.Vec) r3.Vec { return r3.Add(p.Origin, p.Rotation.Apply(inner)) }

// Direction takes a direction from the inner frame to the outer.
func (p Pose) Direction(inner r3.Vec) r3.Vec { return p.Rotation.Apply(inner) }

// Local takes a point from the outer frame to the inner.
func (p Pose) Local(outer r3.Vec) r3.Vec { return p.Rotation.Undo(r3.Sub(outer, p.Origin)) }

// Place takes a pose from the inner frame to the outer.
func (p Pose) Place(inner Pose) Pose {
	return Pose{Origin: p.Point(inner.Origin), Rotation: p.Rotation.Times(inner.Rotation)}
}
