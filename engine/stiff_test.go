package engine_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

// mount is a kilogram on a spring and damper, under a load of 1 Hz that would deflect it by a millimetre.
type mount struct{ rate, dampingRatio float64 }

func (m mount) build() *engine.Builder {
	b, stiffness := engine.NewBuilder(), m.rate*m.rate
	slider(b, "slide", 1, constraints.Travel{Stiffness: stiffness, Damping: 2 * m.dampingRatio * m.rate})
	b.Add(forces.JointLoad{Name: "shaker", Joint: "slide", Effort: func(s *engine.State) float64 { return 1e-3 * stiffness * math.Sin(2*math.Pi*s.Time()) }})
	return b
}

func (m mount) steadyPosition(time float64) float64 {
	ratio := 2 * math.Pi / m.rate
	return 1e-3 * imag(cmplx.Rect(1, 2*math.Pi*time)/complex(1-ratio*ratio, 2*m.dampingRatio*ratio))
}

// Accuracy, not stability, holds the explicit steps back here: it would take ten times as many or more.
func TestStiffMountsCostLittleAtAnyTolerance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range *seeds {
		m := mount{rate: math.Pow(10, 4+2*random.Float64()), dampingRatio: math.Pow(10, -0.7+2*random.Float64())}
		tolerance := math.Pow(10, -6-6*random.Float64())
		r := start(t, m.build(), 2, tolerance)
		r.expect(1.9, "slide.position", m.steadyPosition(1.9), tolerance)
		r.expect(1.9, "slide.velocity", 2*math.Pi*m.steadyPosition(2.15), tolerance)
		if stats := r.Stats(); float64(stats.Steps) > 30/math.Pow(tolerance, 0.25) {
			t.Errorf("%+v at a tolerance of %g took %+v", m, tolerance, stats)
		}
	}
}

func TestExplicitMethodReturnsWhenStiffnessEnds(t *testing.T) {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{Start: engine.Start{Position: new(1.0)}, Stiffness: 400})
	speed, _ := b.Channel("slide.velocity")
	late := b.AddSwitch("dashpot", func(s *engine.State) float64 { return s.Time() - 1 }, false)
	b.Add(forces.JointLoad{Name: "dashpot", Joint: "slide", Effort: func(s *engine.State) float64 {
		if s.On(late) {
			return 0
		}
		return -1e6 * speed.Read(s)
	}})
	r := start(t, b, 20, 0)
	r.to(1)
	stiff := r.Stats().ImplicitSteps
	r.expect(20, "slide.position", math.Exp(-400/1e6)*(math.Cos(20*19)-20/1e6*math.Sin(20*19)), 1e-5)
	if later := r.Stats().ImplicitSteps - stiff; stiff == 0 || later > 200 {
		t.Errorf("%d implicit steps while stiff, and %d after", stiff, later)
	}
}

func TestModelsThatAreNotStiffStayExplicit(t *testing.T) {
	for name, b := range map[string]*engine.Builder{"four-bar": crankRocker().build(), "chain": chain(10), "soft mount": mount{20, 0.05}.build()} {
		r := start(t, b, 5, 0)
		if r.to(5); r.Stats().ImplicitSteps > 0 {
			t.Errorf("%s: %+v", name, r.Stats())
		}
	}
}

func BenchmarkStiffMount(b *testing.B) {
	for _, tolerance := range []float64{1e-8, 1e-10} {
		b.Run(fmt.Sprint(tolerance), func(b *testing.B) {
			for b.Loop() {
				start(b, mount{1e4, 1}.build(), 1, tolerance).to(1)
			}
		})
	}
}
