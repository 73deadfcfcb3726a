package system_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

func derive(t *testing.T, s *system.State) []float64 {
	t.Helper()
	rates := slices.Repeat([]float64{math.NaN()}, s.Model.Length) // so that an entry left unwritten shows
	if !s.Derive(rates) {
		t.Fatalf("there are no rates: %g", rates)
	}
	return rates
}

func TestTheRatesKeepTheEnergyBalance(t *testing.T) {
	fixture.Seeds(t, 20, func(t *testing.T, random *rand.Rand, planar bool) {
		m := fixture.RandomTree(random, planar)
		m.Drive("motor", 0, fixture.Steady(0, 1.5))
		m.Spring("spring", 1, 20, 2)
		m.Load("load", 1, fixture.Constant(4))
		brake := m.Friction("brake", 1, 3, constraint.Def{})
		s := m.RandomState(random)
		slip := fixture.Velocity(s, 1)
		fixture.Place(s, 0, 0, 1.5)
		fixture.Hold(s, fixture.Sliding(slip), brake)
		rates := derive(t, s)
		fixture.Near(t, "balance's rate", fixture.Derivative(s, rates, s.EnergyBalance), 0, 1e-5)
		fixture.Near(t, "brake's heating", fixture.Derivative(s, rates, func() float64 { return m.Heat(s, "brake") }), 3*math.Abs(slip), 1e-9)
		fixture.Near(t, "all heating", fixture.Derivative(s, rates, s.TotalHeat), 3*math.Abs(slip)+2*slip*slip, 1e-9)
	})
}

func TestARisingFloorDoesWork(t *testing.T) {
	m := fixture.Blocks(2)
	m.Gravity = r3.Vec{X: -10}
	lift := m.Constrain(constraint.Constraint{Part: "lift", Coordinates: []int{0}}, func(s *system.State, rows []constraint.Row) {
		rows[0].Effort(0, fixture.Velocity(s, 0), 1, 0)
		rows[0].AddDrift(-3, 0)
	}, constraint.Def{Kind: constraint.OneSided})
	s := m.State()
	fixture.Place(s, 0, 0, 3)
	fixture.Hold(s, fixture.Closed, lift)
	fixture.Near(t, "power", fixture.Derivative(s, derive(t, s), s.Work), 2*10*3, 1e-9)
}

func TestAnglesGapsAndVariablesEachHaveTheirOwnRate(t *testing.T) {
	fixture.Seeds(t, 20, func(t *testing.T, random *rand.Rand, planar bool) {
		m := fixture.RandomTree(random, planar)
		backlash := m.Linear("backlash", constraint.Def{Kind: constraint.OneSided, Integrated: true}, 0, 2, -1)
		m.Variable("memory", nil, nil)
		m.Variable("temperature", nil, fixture.Constant(7))
		s := m.RandomState(random)
		rates := derive(t, s)
		fixture.NearAll(t, "variables' rates", rates[s.Model.VariablesAt:s.Model.WorkAt], []float64{0, 7}, 0)
		fixture.Near(t, "gap's rate", fixture.Derivative(s, rates, func() float64 { return s.Rows.At(backlash).Error }),
			2*fixture.Velocity(s, 0)-fixture.Velocity(s, 1), 1e-9)
		for body := range m.Bodies {
			fixture.Near(t, "angle's rate", fixture.Derivative(s, rates, func() float64 { return s.Angle(body) }), s.Motion.Frame(body).Omega.Z, 1e-9)
		}
	})
}

func TestThereAreNoRatesWithoutANumberOrAMass(t *testing.T) {
	for name, c := range map[string]struct{ mass, load float64 }{"NaN": {1, math.NaN()}, "infinite": {1, math.Inf(1)}, "massless": {0, 1}} {
		m := fixture.Blocks(c.mass)
		m.Load("load", 0, fixture.Constant(c.load))
		s := m.State()
		if rates := make([]float64, s.Model.Length); s.Derive(rates) {
			t.Errorf("%s: got the rates %g", name, rates)
		}
	}
}

func TestCloneAndRestoreBringBackAllThatDecidesTheMotion(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	m := fixture.RandomTree(random, false)
	m.Join(tree.Joint{Name: "ball", First: fixture.At(1, 1, 0), Second: fixture.At(m.Body("bob", fixture.Bar(1)), 0, 0), Ball: true})
	on := m.Selector(system.Selector{Part: "load"}, fixture.Constant(1))
	m.Load("load", 0, func(s *system.State) float64 { return s.Selected[on] * s.Time })
	brake := m.Friction("brake", 1, 3, constraint.Def{})
	s := m.RandomState(random)
	s.Time, s.StartingEnergy = 2, 5
	s.RefreshSelectors()
	fixture.Hold(s, fixture.Sliding(1), brake)
	y, want, clone := slices.Clone(s.Y), derive(t, s), s.Clone()
	var saved system.Discrete
	s.Save(&saved)

	s.Select(int32(on), 0)
	s.Motion.RebaseBalls(-1)
	fixture.Hold(s, fixture.Stuck, brake)
	s.Set(0, make([]float64, len(y)))
	derive(t, s)
	fixture.NearAll(t, "clone's rates", derive(t, clone), want, 0)
	if !reflect.DeepEqual(clone.Datum, s.Datum) {
		t.Errorf("the clone's datum is %v, want %v", clone.Datum, s.Datum)
	}
	s.Restore(&saved)
	s.Set(2, y)
	fixture.NearAll(t, "restored rates", derive(t, s), want, 0)
}

func TestRefreshSelectorsSettlesThoseThatReadEachOther(t *testing.T) {
	m := fixture.Blocks(1)
	m.Selector(system.Selector{Stair: true}, func(s *system.State) float64 { return 2.5 * s.Selected[1] })
	m.Selector(system.Selector{}, fixture.Constant(0))
	m.Selector(system.Selector{Strict: true}, fixture.Constant(0))
	m.Selector(system.Selector{Stair: true}, fixture.Constant(-0.5))
	m.Selector(system.Selector{Stair: true}, fixture.Constant(math.NaN()))
	s := m.State()
	before := s.Motion.Epoch()
	s.RefreshSelectors()
	fixture.NearAll(t, "selected", s.Selected, []float64{2, 1, 0, -1, 0}, 0)
	if s.Motion.Epoch() == before {
		t.Error("what was worked out from the old selectors still counts as current")
	}
}

func TestOnlyAUsersSelectorsAreWatchedAndOnlyTheirSwitchesAnnounced(t *testing.T) {
	m := fixture.Puck(0, 0, 1, 0)
	for _, selector := range []system.Selector{{Part: "floor"}, {Part: "valve"}, {Part: "counter", Stair: true}} {
		m.Selector(selector, fixture.Constant(0))
	}
	model := m.State().Model
	for _, selector := range model.Selectors {
		if watched := slices.Contains(model.Watched, selector.Value); watched != (selector.Part != "floor") || selector.Announced != (selector.Part == "valve") {
			t.Errorf("%+v is watched: %t", selector, watched)
		}
	}
}

func TestSlacksFollowTheToleranceAndTheLoadInEachRowsUnits(t *testing.T) {
	m := fixture.Pendulum()
	length, angle := m.Stop("stop", 0, 0, 0), m.Friction("brake", 0, 1, constraint.Def{Angular: true})
	model := m.State().Model
	size := model.Tree.Size
	for tolerance, closeness := range map[float64]float64{1e-13: 1e-11, 1e-9: 1e-9, 1e-3: 1e-8} {
		scales := system.NewScales(model, tolerance)
		scales.Speed = 4
		fixture.NearAll(t, "slacks over the closeness",
			[]float64{scales.GapSlack(angle) / closeness, scales.GapSlack(length) / closeness, scales.RateSlack(length) / closeness}, []float64{1, size, 4 * size}, 1e-14)
	}
	scales := system.NewScales(model, 1e-8)
	scales.SetLoad(100)
	torque := scales.MultiplierSlack(angle)
	fixture.Near(t, "force's slack over torque's", scales.MultiplierSlack(length)/torque, 1/size, 1e-14)
	scales.FollowLoad(0)
	fixture.Near(t, "slack left at an instant with no load", scales.MultiplierSlack(angle)/torque, 0.5, 1e-14)
	if scales.SetLoad(0); !(scales.MultiplierSlack(angle) > 0) {
		t.Error("with no load the slack is 0, and cannot be divided by")
	}
}
