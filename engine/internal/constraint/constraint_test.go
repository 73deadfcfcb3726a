package constraint_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

func TestRateAndBiasAreTheDerivativesOfARowsError(t *testing.T) {
	fixture.Seeds(t, 20, func(t *testing.T, random *rand.Rand, planar bool) {
		m := fixture.RandomTree(random, planar)
		ends := random.Perm(len(m.Bodies))
		m.Rod("rod", fixture.RandomAnchor(random, ends[0]), fixture.RandomAnchor(random, ends[1]), 1)
		m.Drive("drive", 0, func(s *system.State) (float64, float64, float64) { e := math.Exp(2 * s.Time); return e, 2 * e, 4 * e })
		m.Pin("closure", fixture.RandomAnchor(random, ends[2]), fixture.RandomAnchor(random, ends[3]))
		s := m.RandomState(random)
		for _, id := range s.Model.Set.TwoSided {
			what, row := fmt.Sprint(s.Model.Set.Part(id), " row ", id), *s.Rows.At(id)
			fixture.Near(t, what+": J v + drift", s.Rows.Jacobian(id).Dot(s.Motion.V)+row.Drift, row.Rate, 1e-12)
			fixture.Near(t, what+": bias", row.Bias, fixture.Derivative(s, s.Motion.V, func() float64 { return s.Rows.At(id).Rate }), 1e-6)
			// In space, angular velocity is the rate of a rotation vector only where that is 0.
			if planar || !s.Model.Set.Rows[id].Angular {
				fixture.Near(t, what+": rate", row.Rate, fixture.Derivative(s, s.Motion.V, func() float64 { return s.Rows.At(id).Error }), 1e-6)
			}
		}
	})
}

// tiltedParallelogram lies in a plane that is none of the world's, so that it takes the general passes.
func tiltedParallelogram() *fixture.Mechanism {
	m, tilt := fixture.Parallelogram(0, 0), bodies.Turn(r3.Unit(r3.Vec{X: 1, Y: 2, Z: 1}), 0.8)
	for j := range m.Joints {
		joint := &m.Joints[j]
		for _, v := range []*r3.Vec{&joint.First.Point, &joint.Second.Point, &joint.Axis, &joint.Freedoms[0].Turn} {
			*v = tilt.Apply(*v)
		}
	}
	return m
}

func TestAPlanarLoopKeepsThreeRowsAndProjectsOntoThemInAnyPlane(t *testing.T) {
	for _, m := range []*fixture.Mechanism{fixture.Parallelogram(0, 0), tiltedParallelogram()} {
		s := m.State()
		if set := &s.Model.Set; len(set.TwoSided) != 3 || len(set.EmptyRows) != 3 || slices.ContainsFunc(set.TwoSided, set.OutOfPlane) {
			t.Fatalf("the rows kept are %v and the empty ones %v", set.TwoSided, set.EmptyRows)
		}
		fixture.PlaceParallelogram(s, 1, 2)
		s.Rank.Choose(constraint.Dependent)
		fixture.Place(s, fixture.Output, 1.01, 2.1)
		s.Rows.FillEmptyRows()
		gap, twist := s.Rows.LoopGap(0)
		fixture.NearAll(t, "opening", []float64{gap, twist}, []float64{2 * math.Sin(0.005), 0.01}, 1e-13)
		if p := s.Rank.Project(0, 2); !p.Converged || p.Moved < 0.005 {
			t.Fatalf("got %+v", p)
		}
		projected := slices.Clone(s.Y)
		// All four coordinates have one scale and move alike, so the least change spreads the miss evenly.
		fixture.Near(t, "angle", fixture.Position(s, fixture.Input), 1+0.01/4, 1e-4)
		fixture.PlaceParallelogram(s, fixture.Position(s, fixture.Input), fixture.Velocity(s, fixture.Input))
		fixture.NearAll(t, "projected state", projected, s.Y, 1e-12)
	}
}

func TestProjectionFailsOnALoopThatCannotClose(t *testing.T) {
	s := fixture.FourBar(5, 1, 1, 1).State()
	fixture.PlaceParallelogram(s, 1, 0)
	s.Rank.Choose(constraint.Dependent)
	if p := s.Rank.Project(1e-8, 1); p.Converged {
		t.Errorf("got %+v", p)
	}
}

func TestProjectionMovesLeastAndCarriesIntegratedGaps(t *testing.T) {
	m := fixture.Blocks(1, 100)
	m.Linear("lever", constraint.Def{}, -5, 1, 2)
	backlash := m.Linear("backlash", constraint.Def{Kind: constraint.OneSided, Integrated: true}, 0, 0, 3)
	s := m.State()
	fixture.Place(s, 0, 0, 5)
	s.Rank.Choose(constraint.Dependent)
	s.Rank.Project(0, 1)
	fixture.NearAll(t, "positions and velocities", s.Y[:4], []float64{1, 2, 4, -2}, 1e-14)
	fixture.Near(t, "integrated gap", s.Rows.At(backlash).Error, 3*2, 1e-14)
}

func TestProjectionMakesADrivenJointRunExactly(t *testing.T) {
	m := fixture.Blocks(1)
	m.Drive("motor", 0, fixture.Steady(0, 0.1))
	s := m.State()
	fixture.Place(s, 0, 0, 0.1+1e-12)
	s.Rank.Choose(constraint.Dependent)
	s.Rank.Project(1e-6, 1)
	fixture.Near(t, "velocity", fixture.Velocity(s, 0), 0.1, 0)
}

func TestTheRowsChosenAreABasisWhateverTheMassesAndTheRowsSizes(t *testing.T) {
	const columns, rows = 6, 7
	fixture.Seeds(t, 30, func(t *testing.T, random *rand.Rand, _ bool) {
		m, rank := fixture.Blocks(1e-3, 1, 1e6, 1, 1, 1), 1+random.IntN(columns-1)
		normal := func(r, c int) *mat.Dense {
			d := mat.NewDense(r, c, nil)
			d.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, d)
			return d
		}
		var jacobian mat.Dense
		jacobian.Mul(normal(rows+1, rank), normal(rank, columns))
		for k := range rows {
			size := math.Pow(10, float64(random.IntN(7)-3))
			m.Linear(fmt.Sprint("gear", k), constraint.Def{}, 0, floats.ScaleTo(make([]float64, columns), size, jacobian.RawRowView(k))...)
		}
		spanned := m.Linear("spanned", constraint.Def{Kind: constraint.OneSided}, 0, jacobian.RawRowView(rows)...)
		free := m.Linear("free", constraint.Def{Kind: constraint.OneSided}, 0, normal(1, columns).RawRowView(0)...)
		s := m.State()
		s.Rank.Choose(constraint.Dependent)
		if a := s.Active; a.TwoSided != rank || len(a.Redundant) != rows-rank || s.Rank.Factor() <= constraint.Dependent {
			t.Fatalf("the rank is %d, but %v are independent and %v redundant", rank, a.Independent, a.Redundant)
		}
		if !s.Rank.Follows(spanned) || s.Rank.Follows(free) {
			t.Errorf("Follows gives %t for a row in the span and %t for one outside", s.Rank.Follows(spanned), s.Rank.Follows(free))
		}
		fixture.Hold(s, fixture.Closed, spanned, free)
		if a := s.Active; !slices.Equal(a.Independent[rank:], []int32{free}) || !a.IsRedundantActive[spanned] {
			t.Errorf("with both stops closed, %v are independent and %v redundant", a.Independent, a.RedundantActive)
		}
	})
}

func TestOfTwoRowsThatBarelyLeaveAThirdOnlyOneIsTaken(t *testing.T) {
	m := fixture.Blocks(1, 1)
	for k := range 3 {
		m.Linear(fmt.Sprint("gear", k), constraint.Def{}, 0, 1, 1e-3*float64(k))
	}
	s := m.State()
	if s.Rank.Choose(constraint.Dependent); s.Active.TwoSided != 2 {
		t.Errorf("%v are independent, among two coordinates", s.Active.Independent)
	}
}

func TestDrivenCountsTheRankThatDrivesAdd(t *testing.T) {
	m := fixture.Blocks(1, 1, 1)
	m.Linear("gear", constraint.Def{}, 0, 1, -1)
	for coordinate := range 3 {
		m.Drive(fmt.Sprint("motor", coordinate), coordinate, fixture.Steady(0, 1))
	}
	s := m.State()
	s.Rank.Choose(constraint.Dependent)
	if driven := s.Rank.Driven(); driven != 2 || s.Active.TwoSided != 3 || len(s.Active.Independent) != 3 {
		t.Errorf("got %d driven and the choice %+v, want 2 of a rank of 3", driven, s.Active.Choice)
	}
}

func TestWeakestNamesOnlyTheRowsThatNearlyDependOnEachOther(t *testing.T) {
	const angle = 1e-3
	m := fixture.Blocks(1, 1, 1)
	m.Linear("belt", constraint.Def{}, 0, math.Cos(angle), math.Sin(angle))
	m.Linear("bystander", constraint.Def{}, 0, 0, 0, 1)
	m.Drive("motor", 0, fixture.Steady(0, 0))
	s := m.State()
	s.Rank.Choose(constraint.Dependent)
	fixture.Near(t, "independence over the sine's square", s.Rank.Factor()/math.Pow(math.Sin(angle), 2), 1, 1e-8)
	if c := s.Rank.Weakest(3); !slices.Equal(c.Drives, []string{"motor"}) || !slices.Equal(c.Names, []string{"motor", "belt"}) {
		t.Errorf("got %+v", c)
	}
}

func TestPressedFrictionActsOnlyWhileItsNormalRowDoes(t *testing.T) {
	s := fixture.Puck(0, 0.5, 1, 0).State()
	for _, c := range []struct {
		normal, tangent      constraint.Mode
		rebounding           bool
		independent, coupled []int32
	}{
		{normal: constraint.Opened, tangent: fixture.Stuck},
		{normal: constraint.Opened, tangent: fixture.Sliding(1)},
		{normal: constraint.Opened, tangent: fixture.Sliding(1), rebounding: true, coupled: []int32{fixture.Tangent}},
		{normal: fixture.Closed, tangent: fixture.Sliding(1), independent: []int32{fixture.Normal}, coupled: []int32{fixture.Tangent}},
		{normal: fixture.Closed, tangent: fixture.Stuck, independent: []int32{fixture.Normal, fixture.Tangent}},
	} {
		a, before := s.Active, s.Active.Revision()
		a.Modes[fixture.Normal], a.Modes[fixture.Tangent], a.Rebounding[fixture.Normal] = c.normal, c.tangent, c.rebounding
		s.Rank.ChooseActive()
		if !slices.Equal(a.Independent, c.independent) || !slices.Equal(a.Coupled, c.coupled) || a.Revision() == before {
			t.Errorf("%+v: %v are independent and %v coupled, at revision %d after %d", c, a.Independent, a.Coupled, a.Revision(), before)
		}
	}
}
