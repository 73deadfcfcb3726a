package constraints_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

const (
	steelYoung, steelDensity, steelPoisson = 210e9, 7850.0, 0.3
	steelShear                             = steelYoung / (2 * (1 + steelPoisson))
)

func roundBar(length, diameter float64) constraints.Beam {
	return constraints.Beam{Name: "bar", Density: steelDensity, Young: steelYoung, Poisson: steelPoisson,
		Sections: []constraints.BeamSection{{Length: length, CrossSection: bodies.CrossSection{Diameter: diameter}}},
		Points:   []engine.Point{{Name: "tip", At: r3.Vec{Z: length}}}}
}

func startBuilt(tb testing.TB, b *engine.Builder, options engine.Options) *engine.Simulation {
	tb.Helper()
	model, err := b.Build()
	if err != nil {
		tb.Fatal(err)
	}
	sim, err := model.Start(options)
	if err != nil {
		tb.Fatal(err)
	}
	return sim
}

func readAt(tb testing.TB, sim *engine.Simulation, name string, time float64) float64 {
	tb.Helper()
	if !sim.StepTo(time) {
		tb.Fatal(sim.Err())
	}
	channel, found := sim.At(time).Model().Channel(name)
	if !found {
		tb.Fatalf("there is no channel %s", name)
	}
	return channel.Read(sim.At(time))
}

func expectShare(tb testing.TB, what string, got, want, share float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		tb.Errorf("%s is %.9g, want %.9g within %g of it", what, got, want, share)
	}
}

// cantilever holds a beam's first end, and loads its tip.
func cantilever(beam constraints.Beam, force, torque r3.Vec) *engine.Builder {
	b := engine.NewBuilder()
	root := beam.AddTo(b)
	constant := func(v r3.Vec) forces.Vector {
		return forces.Vector{engine.Constant(v.X), engine.Constant(v.Y), engine.Constant(v.Z)}
	}
	b.Add(constraints.Weld{Name: "root", Second: engine.Anchor{Body: root}},
		forces.BodyLoad{Name: "load", At: b.Carrying(engine.Anchor{Body: root, Point: beam.Points[0].At}), Force: constant(force), Torque: constant(torque)})
	return b
}

func TestDampedCantileverSettlesAtTimoshenkosDeflection(t *testing.T) {
	const length, diameter, force, pull, torque = 0.3, 0.04, 100, 200, 20
	bar := roundBar(length, diameter)
	bar.Damping = 5
	sim := startBuilt(t, cantilever(bar, r3.Vec{X: force, Z: pull}, r3.Vec{Z: torque}), engine.Options{Duration: 0.1})
	area, moment := math.Pi*diameter*diameter/4, math.Pi*math.Pow(diameter, 4)/64
	shear := 6 * (1 + steelPoisson) / (7 + 6*steelPoisson) * steelShear * area
	expectShare(t, "the tip", readAt(t, sim, "bar.tip.x", 0.1), force*length*length*length/(3*steelYoung*moment)+force*length/shear, 4e-4)
	expectShare(t, "the twist", readAt(t, sim, "bar.tip.angle", 0.1), torque*length/(2*steelShear*moment), 1e-4)
	expectShare(t, "the stress", readAt(t, sim, "bar.stress", 0.1),
		math.Hypot(pull/area+force*length*diameter/2/moment, math.Sqrt(3)*torque*diameter/4/moment), 4e-4)
	expectShare(t, "the root's load", readAt(t, sim, "root.fx", 0.1), -force, 1e-5)
	if work := readAt(t, sim, "energy.work", 0.1); math.Abs(readAt(t, sim, "energy.error", 0.1)) > 1e-5*work {
		t.Errorf("the energy is out by %g J of %g J", readAt(t, sim, "energy.error", 0.1), work)
	}
	if stats := sim.Stats(); stats.ImplicitSteps < stats.Steps/2 || len(sim.Warnings()) > 0 {
		t.Errorf("%+v, with the warnings %q; want mostly implicit steps, and none", stats, sim.Warnings())
	}
}

// frequencies returns those of a state, rising and in rad/s, without the free motions.
func frequencies(tb testing.TB, s *engine.State) (all []float64) {
	tb.Helper()
	l, err := s.Linearise()
	if err != nil {
		tb.Fatal(err)
	}
	var eigen mat.Eigen
	eigen.Factorize(&l.A, mat.EigenNone)
	for _, value := range eigen.Values(nil) {
		if imag(value) > 1 {
			all = append(all, imag(value))
		}
	}
	slices.Sort(all)
	return all
}

// A beam on two pins has the modes sin(nπz / L), whose frequencies solve Timoshenko's quadratic.
func TestUsualSegmentsGiveThreeBendingFrequencies(t *testing.T) {
	for _, slenderness := range []float64{200, 30, 12} {
		const length = 1.0
		diameter := length / slenderness
		b := engine.NewBuilder()
		bar := roundBar(length, diameter).AddTo(b)
		tip := engine.Anchor{Point: r3.Vec{Z: length}}
		b.Add(constraints.Spherical{Name: "near", Second: engine.Anchor{Body: bar}},
			constraints.Spherical{Name: "far", First: tip, Second: b.Carrying(engine.Anchor{Body: bar, Point: tip.Point})})
		got := frequencies(t, startBuilt(t, b, engine.Options{Duration: 1}).At(0))
		gyration, shear := diameter*diameter/16, 6*(1+steelPoisson)/(7+6*steelPoisson)*steelShear
		for n := 1.0; n <= 3; n++ {
			k := n * n * math.Pi * math.Pi / (length * length)
			a, half, c := steelDensity*steelDensity*gyration/shear, steelDensity*(1+gyration*k*(1+steelYoung/shear))/2, steelYoung*gyration*k*k
			want := math.Sqrt(c / (half + math.Sqrt(half*half-a*c)))
			nearest := slices.MinFunc(got, func(x, y float64) int { return cmp.Compare(math.Abs(x-want), math.Abs(y-want)) })
			expectShare(t, fmt.Sprintf("mode %g of a bar %g diameters long", n, slenderness), nearest, want, 3e-3)
		}
	}
}

func TestSlenderBeamHasEulersFrequenciesFreeAndClamped(t *testing.T) {
	const length, diameter = 1.0, 0.002
	unit := math.Sqrt(steelYoung/steelDensity) * diameter / 4 / (length * length)
	free := engine.NewBuilder()
	roundBar(length, diameter).AddTo(free)
	for b, roots := range map[*engine.Builder][3]float64{
		free: {4.7300407, 7.8532046, 10.9956078},
		cantilever(roundBar(length, diameter), r3.Vec{}, r3.Vec{}): {1.8751041, 4.6940911, 7.8547574},
	} {
		got := frequencies(t, startBuilt(t, b, engine.Options{Duration: 1}).At(0))
		for k, root := range roots {
			expectShare(t, fmt.Sprint("the mode of the root ", root), got[2*k], root*root*unit, 3e-3)
		}
	}
}

func BenchmarkBeamStep(b *testing.B) {
	for _, segments := range []int{20, 200} {
		b.Run(fmt.Sprint(segments), func(b *testing.B) {
			bar := roundBar(1, 0.02)
			bar.Damping, bar.Segments = 0.05, segments
			sim := startBuilt(b, cantilever(bar, r3.Vec{X: 10}, r3.Vec{}), engine.Options{Duration: 10})
			sim.StepTo(0.2)
			again := sim.Checkpoint()
			b.ReportAllocs()
			for b.Loop() {
				if !sim.Step() {
					b.Fatal(sim.Err())
				}
				if _, time := sim.Span(); time > 1 {
					sim.Rewind(again)
				}
			}
		})
	}
}

// Under a load that rises steadily, a well damped beam soon lags its static deflection by a constant time.
func TestBeamAtRestFollowsALoadThatRisesFromZero(t *testing.T) {
	const length, diameter, rise = 0.3, 0.02, 1000
	bar := roundBar(length, diameter)
	bar.Damping, bar.Segments = 5, 6
	b := cantilever(bar, r3.Vec{}, r3.Vec{})
	ramp := func(s *engine.State) float64 { return rise * s.Time() }
	b.Add(forces.BodyLoad{Name: "ramp", At: b.Carrying(engine.Anchor{Body: 1, Point: bar.Points[0].At}), Force: forces.Vector{ramp}})
	sim := startBuilt(t, b, engine.Options{Duration: 0.1})
	early, late := readAt(t, sim, "bar.tip.x", 0.05), readAt(t, sim, "bar.tip.x", 0.1)
	area, moment := math.Pi*diameter*diameter/4, math.Pi*math.Pow(diameter, 4)/64
	shear := 6 * (1 + steelPoisson) / (7 + 6*steelPoisson) * steelShear * area
	expectShare(t, "the tip's speed", (late-early)/0.05, rise*(length*length*length/(3*steelYoung*moment)+length/shear), 1e-4)
}
