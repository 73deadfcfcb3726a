package acceptance

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// randomRotor writes an unbalanced rotor on random supports, in a housing that hangs on a bushing. The seed decides
// all but how the scene is turned, and which body is the joint's first.
func randomRotor(seed uint64, turn bodies.Matrix, swapped bool) string {
	random := rand.New(rand.NewPCG(seed, 7))
	within := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	vector := func(x, y, z float64) string {
		v := turn.Apply(r3.Vec{X: x, Y: y, Z: z})
		return fmt.Sprintf("[%v, %v, %v]", v.X, v.Y, v.Z)
	}
	ends, sign := "'housing', 'rotor'", 1.0
	if swapped {
		ends, sign = "'rotor', 'housing'", -1
	}
	var supports, bearings []string
	for k := range 2 + random.IntN(3) {
		supports = append(supports, fmt.Sprintf("s%d = %v", k, 0.2*float64(k)-within(0.1, 0.2)))
		if k > 0 || random.IntN(2) == 0 { // no damper, as that would turn with the first body
			bearings = append(bearings, fmt.Sprintf("s%d.stiffness = %v", k, within(1e6, 4e6)))
		}
	}
	if random.IntN(2) == 0 {
		bearings = append(bearings, fmt.Sprintf("s0.axial_stiffness = %v", within(1e6, 4e6)))
	}
	return fmt.Sprintf(`run.duration = 0.02
gravity = %s
body.housing = { mass = 5, inertia = [0.2, 0.2, 0.2], com = %s }
body.rotor = { mass = 3, inertia = [0.1, 0.1, 0.1], com = %s }
bushing.mount = { between = ["ground", "housing"], stiffness = 1e5, damping = 100, turn_stiffness = 1e3, turn_damping = 1 }
[revolute.journal]
between = [%s]
axis = %s
start.velocity = '%v rad/s'
friction = { mu = %v, radius = 0.02 }
supports = { %s }
bearings = { %s }
`, vector(0, -9, 3), vector(0.02, 0, within(0, 0.1)), vector(within(0, 1e-3), 0, within(0, 0.1)), ends, vector(0, 0, 1),
		sign*within(20, 100), within(0, 0.1), strings.Join(supports, ", "), strings.Join(bearings, ", "))
}

func TestRandomRotorsOnSupports(t *testing.T) {
	seeds := uint64(12)
	if testing.Short() {
		seeds = 3
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			text := randomRotor(seed, bodies.Identity(), false)
			quiet(t, meets(t, text, 1e-6, figures{"final(energy.error)": 0, "final(journal.fx - 3 kg * rotor.ax)": 0,
				"final(journal.fz - 3 kg * (rotor.az - 3 m/s^2))": 0, "final(mount.fy - journal.fy - 5 kg * (housing.ay + 9 m/s^2))": 0}))
			plain, want := start(t, written(t, text)), figures{}
			for _, name := range []string{"journal.s0.radial", "journal.s1.radial", "journal.heat", "energy.kinetic"} {
				want["final("+name+")"] = plain.read(name, 0.02)
			}
			meets(t, randomRotor(seed, bodies.Turn(r3.Unit(r3.Vec{X: 1, Y: 2, Z: -1}), 1+float64(seed)), false), 1e-3, want)
			// Swapped, the seats face along the rotor's axis, which differs from the housing's by the tilt.
			meets(t, randomRotor(seed, bodies.Identity(), true), 0.01, want)
		})
	}
}
