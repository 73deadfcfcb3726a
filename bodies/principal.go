package bodies

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Principal returns the principal moments of inertia, least first, and the unit axis of each, of either sign.
// The moments of a tensor that is not finite are NaN.
func (m Mass) Principal() (moments [3]float64, axes [3]r3.Vec) {
	var entries []float64
	size := 0.0
	for _, row := range m.Inertia {
		entries, size = append(entries, row.X, row.Y, row.Z), size+r3.Norm(row)
	}
	var eigen mat.EigenSym
	if !(size < math.Inf(1)) || !eigen.Factorize(mat.NewSymDense(3, entries), true) {
		return [3]float64{math.NaN(), math.NaN(), math.NaN()}, Identity()
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i := range axes {
		axes[i] = r3.Vec{X: vectors.At(0, i), Y: vectors.At(1, i), Z: vectors.At(2, i)}
	}
	eigen.Values(moments[:])
	return moments, axes
}
