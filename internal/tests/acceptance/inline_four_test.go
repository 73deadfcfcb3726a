package acceptance

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine"
)

// continuousBeam returns the reactions of five springs, a pitch apart, under a round steel Timoshenko beam with a load
// in the middle of each span. It goes by the force method: the beam rests on its ends, and the inner reactions are unknown.
func continuousBeam(pitch, diameter, stiffness float64, loads [4]float64) (reactions [5]float64) {
	const young, poisson = 210e9, 0.3
	length, bending := 4*pitch, young*math.Pi*math.Pow(diameter, 4)/64
	shear := 6 * (1 + poisson) / (7 + 6*poisson) * young / (2 + 2*poisson) * math.Pi * diameter * diameter / 4
	// sag is that at one place under a unit load at another.
	sag := func(x, y float64) float64 {
		a, b := min(x, y), length-max(x, y)
		ends := ((length-x)*(length-y) + x*y) / (length * length * stiffness)
		return a*b*(length*length-a*a-b*b)/(6*length*bending) + a*b/(length*shear) + ends
	}
	flexibility, loaded := mat.NewDense(3, 3, nil), mat.NewVecDense(3, nil)
	for i := range 3 {
		at := float64(i+1) * pitch
		for j := range 3 {
			flexibility.Set(i, j, sag(at, float64(j+1)*pitch))
		}
		flexibility.Set(i, i, flexibility.At(i, i)+1/stiffness)
		for span, load := range loads {
			loaded.SetVec(i, loaded.AtVec(i)+load*sag(at, (float64(span)+0.5)*pitch))
		}
	}
	var inner mat.VecDense
	if inner.SolveVec(flexibility, loaded) != nil {
		return reactions
	}
	onEnds := func(load, share float64) {
		reactions[0] += load * (1 - share)
		reactions[4] += load * share
	}
	for span, load := range loads {
		onEnds(load, (float64(span)+0.5)/4)
	}
	for i := range 3 {
		reactions[i+1] = inner.AtVec(i)
		onEnds(-inner.AtVec(i), float64(i+1)/4)
	}
	return reactions
}

// At a crawl the shaft's own inertia is nothing, so the mains share the rods' forces by statics.
func TestInlineFourSharesItsLoadAsAContinuousBeam(t *testing.T) {
	const speed = 60 * rpm
	scene := build(t, "inline-four", "speed=60 rpm")
	sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration, Tolerance: scene.Tolerance, Start: engine.EquilibriumStart})
	if err != nil {
		t.Fatal(err)
	}
	angles := []float64{20, 100, 200}
	if testing.Short() {
		angles = angles[:1]
	}
	s, worst := stepper{sim, t, scene.Model}, 0.0
	for _, angle := range angles {
		var down, across [4]float64
		for i := range down {
			rod := fmt.Sprintf("cylinders[%d].big_end.", i+1)
			down[i], across[i] = s.read(rod+"fy", angle*degree/speed), s.read(rod+"fx", angle*degree/speed)
		}
		whole := down[0] + down[1] + down[2] + down[3]
		if whole < 1000 {
			t.Errorf("at %g deg the rods press with only %g N", angle, whole)
		}
		for channel, loads := range map[string][4]float64{".fy": down, ".fx": across} {
			for k, want := range continuousBeam(0.096, 0.05, 1e9, loads) {
				name := "mains." + []string{"rear", "second", "centre", "fourth", "front"}[k] + channel
				s.expect(name, angle*degree/speed, want, 0.001*whole)
				worst = max(worst, math.Abs(s.read(name, angle*degree/speed)-want)/whole)
			}
		}
	}
	t.Logf("the shares differ by %.2g%% of the gas force at most", 100*worst)
}

func BenchmarkInlineFour(b *testing.B) { benchmarkRun(b, "inline-four") }
