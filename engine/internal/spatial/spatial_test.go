package spatial_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

func TestRotationAgreesWithQuaternions(t *testing.T) {
	fixture.Seeds(t, 10, func(t *testing.T, random *rand.Rand, _ bool) {
		vector, point := r3.Scale(4, fixture.RandomVec(random)), fixture.RandomVec(random)
		rotation := spatial.Rotation(vector)
		fixture.NearVec(t, "turned point", rotation.Apply(point), r3.Rotate(point, r3.Norm(vector), vector), 1e-14)
		fixture.Near(t, "trace", spatial.Trace(rotation), 1+2*math.Cos(r3.Norm(vector)), 1e-14)
	})
	if got := spatial.Rotation(r3.Vec{}); got != bodies.Identity() {
		t.Errorf("no turn gives %v", got)
	}
}

func TestRotationVectorUndoesRotationFromNoTurnToHalfATurn(t *testing.T) {
	for _, axis := range []r3.Vec{{X: 1}, {Y: -1}, {Z: 1}, r3.Unit(r3.Vec{X: 1, Y: -2, Z: 3})} {
		for _, angle := range []float64{1e-12, 9e-7, 2e-6, 1e-3, 1, math.Pi / 2, 3, math.Pi - 1e-4} {
			got := spatial.RotationVector(bodies.Turn(axis, angle))
			fixture.NearVec(t, fmt.Sprint("axis at ", angle), r3.Scale(1/angle, got), axis, 1e-11)
		}
		// At half a turn either sense of the axis is right, so the rotations are compared.
		for _, short := range []float64{1e-7, 1e-10, 0} {
			want := bodies.Turn(axis, math.Pi-short)
			for k, row := range spatial.Rotation(spatial.RotationVector(want)) {
				fixture.NearVec(t, fmt.Sprint("rotation at π less ", short), row, want[k], 1e-8)
			}
		}
	}
}

func TestAcrossIsTheDoubleCrossProduct(t *testing.T) {
	fixture.Seeds(t, 5, func(t *testing.T, random *rand.Rand, _ bool) {
		v, axis := fixture.RandomVec(random), r3.Unit(fixture.RandomVec(random))
		fixture.NearVec(t, "part across", spatial.Across(v, axis), r3.Cross(axis, r3.Cross(v, axis)), 1e-14)
		fixture.Near(t, "norm", spatial.Norm(v), r3.Norm(v), 1e-14)
	})
}

func TestWrenchesAddAndShiftAsTheirPowerRequires(t *testing.T) {
	fixture.Seeds(t, 5, func(t *testing.T, random *rand.Rand, _ bool) {
		vec := func() r3.Vec { return fixture.RandomVec(random) }
		a, b, reach, velocity, omega := spatial.Wrench{Force: vec(), Torque: vec()}, spatial.Wrench{Force: vec(), Torque: vec()}, vec(), vec(), vec()
		power := func(w spatial.Wrench, velocity r3.Vec) float64 {
			numbers := w.Numbers()
			return r3.Dot(spatial.Get(numbers[:]), velocity) + r3.Dot(spatial.Get(numbers[3:]), omega)
		}
		sum := b
		sum.Add(a.Shifted(reach))
		sum.AddScaled(-3, &b)
		fixture.Near(t, "power", power(sum, velocity), power(a, r3.Add(velocity, r3.Cross(omega, reach)))-2*power(b, velocity), 1e-14)
	})
}
