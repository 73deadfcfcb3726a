// Package polar fixes the axes in which angles about a shaft are measured, so that every diagram agrees.
package polar

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Axes returns two unit vectors across an axis, from the first to the second of which angles are measured:
// x and y for an axis along z, y and z for x, and z and x for y, whichever way the axis points.
func Axes(axis r3.Vec) (first, second r3.Vec) {
	main, next := axis.Z, r3.Vec{X: 1}
	if math.Abs(axis.X) > math.Abs(main) {
		main, next = axis.X, r3.Vec{Y: 1}
	}
	if math.Abs(axis.Y) > math.Abs(main) {
		main, next = axis.Y, r3.Vec{Z: 1}
	}
	second = r3.Unit(r3.Cross(r3.Scale(main, axis), next))
	return r3.Unit(r3.Cross(second, r3.Scale(main, axis))), second
}
