// Package numeric holds the few operations on numbers and slices that every room of the engine uses.
package numeric

import "math"

// Square returns x times x.
func Square(x float64) float64 { return x * x }

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Dot returns the inner product. It adds in order, so that it rounds alike on every processor.
func Dot(a, b []float64) float64 {
	sum := 0.0
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// Largest returns the greatest size among the values, or NaN if one is NaN.
func Largest(values []float64) float64 {
	most := 0.0
	for _, v := range values {
		if size := math.Abs(v); !(size <= most) {
			most = size
			if math.IsNaN(size) {
				break
			}
		}
	}
	return most
}

// Take cuts the first n elements off a pool, so that slices which are used together lie together in memory.
func Take[T any](pool *[]T, n int) []T {
	taken := (*pool)[:n:n]
	*pool = (*pool)[n:]
	return taken
}
