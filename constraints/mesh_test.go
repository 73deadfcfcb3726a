package constraints_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// shakenPair is a pinion whose speed ripples, and a wheel with a light drag. The mesh's table is left open.
const shakenPair = `[run];duration = "20 ms";[ground];points = { B = ["90 mm", 0] };[body];pinion.inertia = 2e-3;wheel.inertia = 9e-3;` +
	`[revolute];input.between = ["ground", "pinion"];output.between = ["ground.B", "wheel"];` +
	`[drive.motor];joint = "input";velocity = "5 rad/s * (1 - cos(600 rad/s * t))";[load.drag];joint = "output";torque = 1;` +
	`[gear.mesh];between = ["pinion", "wheel"];teeth = [20, 40];`

func TestStiffTeethTendToRigidOnes(t *testing.T) {
	const force = "at(mesh.tangential, 12 ms)"
	rigid := measured(t, shakenPair+`stiffness = "if(1 > 2, 1 N/m, inf)";damping = 5`, force)[0]
	if want := -(9e-3*1500*math.Sin(7.2) + 1) / 0.06; math.Abs(rigid-want) > 1e-6 {
		t.Fatalf("rigid teeth carry %g N, want %g", rigid, want)
	}
	for _, k := range []float64{1e8, 1e9, 1e10} {
		const mass = 9e-3 / (0.06 * 0.06 * 0.883)
		got := measured(t, shakenPair+fmt.Sprintf("stiffness = %g;damping = %g", k, math.Sqrt(k*mass)), force)[0]
		// Well below resonance, a force is magnified by the square of the ratio of the frequencies.
		if allowed := 1.5 * 600 * 600 * mass / k; math.Abs(got/rigid-1) > allowed {
			t.Errorf("at %g N/m the teeth carry %g N, want within %g of %g", k, got, allowed, rigid)
		}
	}
}

func TestRattlingTeethNeverPullAndKeepTheEnergy(t *testing.T) {
	random := rand.New(rand.NewPCG(12, 1))
	for range 6 {
		teeth := fmt.Sprintf("stiffness = %g;damping = %g;backlash = %g;error = %g",
			1e8*(1+4*random.Float64()), 2e4*random.Float64(), 2e-5+1e-4*random.Float64(), 1e-5*(random.Float64()-0.5))
		got := measured(t, shakenPair+teeth, "min(mesh.separating)", "min(mesh.tangential)", "max(mesh.tangential)",
			"max(abs(energy.error))", "final(mesh.heat)")
		if !(got[0] > -1e-6 && got[1] < -100 && got[2] > 100 && got[2]-got[1] < 2e4 && got[3] < 1e-6 && got[4] > 0) {
			t.Errorf("%s: least separating force, range of tangential force, energy error and heat are %g", teeth, got)
		}
	}
}

func TestGearedPairRingsAtItsTorsionalFrequency(t *testing.T) {
	const base = 0.06 * 0.9396926207859084 // the wheel's radius times cos 20°; the drive holds the pinion
	const mass = 9e-3 / (base * base)
	ratio := 900 / (2 * math.Sqrt(2e8*mass))
	expectMeasures(t, shakenPair+"stiffness = 2e8;damping = 900", 1e-5, map[string]float64{
		"natural_frequency(1) / 1 Hz": math.Sqrt(2e8/mass*(1-ratio*ratio)) / (2 * math.Pi), "damping_ratio(1)": ratio,
	})
}
