package linear_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/linear"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

func chartOf(s *system.State) *tree.Chart {
	return tree.NewChart(s.Model.Tree, make([]string, len(s.Model.Tree.CoordinateNode)))
}

func linearise(t *testing.T, s *system.State, inputs ...int) *linear.Equations {
	t.Helper()
	before := slices.Clone(s.Y)
	e, err := linear.Linearise(s, chartOf(s), inputs)
	if err != nil {
		t.Fatal(err)
	}
	fixture.NearAll(t, "the state afterwards", s.Y, before, 0)
	return e
}

func TestMassMatrixGivesTheKineticEnergy(t *testing.T) {
	fixture.Seeds(t, 10, func(t *testing.T, random *rand.Rand, planar bool) {
		s := fixture.RandomTree(random, planar).RandomState(random)
		s.Motion.RebaseBalls(-1)
		chart := chartOf(s)
		v := mat.NewVecDense(len(chart.Nodes), nil)
		chart.FromNodes(s.Motion, s.Motion.V, v.RawVector().Data)
		fixture.Near(t, "kinetic energy", mat.Inner(v, linear.MassMatrix(s, chart), v)/2, s.Motion.KineticEnergy(), 1e-12)
	})
}

// The bar obeys θ″ / 3 = lag − damping θ′ − stiffness θ − g cos θ / 2, and the lag obeys lag′ = 4 (input − lag).
func TestPendulumWithALaggingMotor(t *testing.T) {
	const angle, speed, stiffness, damping, lag, input = 0.7, 2.0, 5.0, 0.3, 0, 1
	m := fixture.Pendulum()
	value := func(s *system.State, variable int) float64 { return s.Y[s.Model.VariablesAt+variable] }
	m.Variable("lag", nil, func(s *system.State) float64 { return 4 * (value(s, input) - value(s, lag)) })
	m.Variable("input", fixture.Constant(1.5), nil)
	m.Load("motor", 0, func(s *system.State) float64 { return value(s, lag) })
	m.Spring("spring", 0, stiffness, damping)
	m.Start(0, angle, speed)
	e := linearise(t, m.Started(t).State, input)
	fixture.NearAll(t, "rates", e.Rates, []float64{speed, -3 * (damping*speed + stiffness*angle + fixture.Gravity*math.Cos(angle)/2), 6}, 1e-12)
	fixture.NearAll(t, "A", slices.Concat(e.A...), []float64{
		0, 3 * (fixture.Gravity*math.Sin(angle)/2 - stiffness), 0,
		1, -3 * damping, 0,
		0, 3, -4,
	}, 1e-8)
	fixture.NearAll(t, "B", slices.Concat(e.B...), []float64{0, 0, 4}, 1e-8)
}

// A parallelogram's inertia is constant: a third for each crank, and 1 for the coupler.
func TestLoopLeavesItsCrankIndependent(t *testing.T) {
	const stiffness = 7.0
	m := fixture.Parallelogram(1, 0)
	m.Spring("spring", fixture.Output, stiffness, 0)
	e := linearise(t, m.Started(t).State)
	if !slices.Equal(e.Coordinates, []int{fixture.Input}) {
		t.Fatalf("the independent coordinates are %v", e.Coordinates)
	}
	fixture.NearAll(t, "tangent", e.Tangent[0], []float64{1, -1, 1, 1}, 1e-9)
	fixture.NearAll(t, "A", slices.Concat(e.A...), []float64{0, -stiffness / (5.0 / 3), 1, 0}, 1e-8)
}

func TestEdgeOfALoadsRangeIsRefused(t *testing.T) {
	m := fixture.Blocks(1)
	m.Load("root", 0, func(s *system.State) float64 { return math.Sqrt(fixture.Position(s, 0)) })
	s := m.Started(t).State
	_, err := linear.Linearise(s, chartOf(s), nil)
	fixture.Blames(t, err, "no linear form")
}
