package dynamics_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

const g = fixture.Gravity

// The dense system is M x − Jᵀ λ = f with J x = −b, for the response x and the multipliers λ.
func TestForcesAndImpulsesSolveTheDenseSaddlePointSystem(t *testing.T) {
	fixture.Seeds(t, 20, func(t *testing.T, random *rand.Rand, planar bool) {
		m := fixture.RandomTree(random, planar)
		m.Rod("rod", fixture.RandomAnchor(random, tree.Ground), fixture.RandomAnchor(random, 5), 1)
		m.Drive("drive", 0, func(*system.State) (float64, float64, float64) { return 0, 0.5, -2 })
		// This body has no mass, so the recursions must borrow inertia to pass its joint.
		idler := m.Pin("axle", fixture.RandomAnchor(random, 4), fixture.At(m.Body("idler", bodies.Mass{}), 0, 0))
		gearing := make([]float64, idler+1)
		gearing[1], gearing[idler] = 2, -1
		m.Linear("gear", constraint.Def{}, 0, gearing...)
		m.Load("torque", idler, fixture.Constant(3))
		s := m.RandomState(random)
		s.Rank.Choose(constraint.Dependent)

		mass, efforts := fixture.Lagrange(s)
		n, rows := len(efforts), s.Active.Independent
		efforts[s.Model.Tree.CoordinateNode[idler]] += 3
		saddle, impulses := mass.Grow(len(rows), len(rows)).(*mat.Dense), make([]float64, n)
		for k, id := range rows {
			jacobian := s.Rows.Jacobian(id)
			for slot, node := range jacobian.Columns {
				saddle.Set(n+k, int(node), jacobian.Values[slot])
				saddle.Set(int(node), n+k, -jacobian.Values[slot])
			}
			efforts, impulses = append(efforts, -s.Rows.At(id).Bias), append(impulses, -s.Rows.At(id).Rate)
		}
		check := func(what string, solution *dynamics.Solution, response, load []float64) {
			got := slices.Clone(response)
			for _, id := range rows {
				got = append(got, solution.Multipliers[id])
			}
			fixture.NearAll(t, what, got, fixture.Solve(t, saddle, load), 1e-6)
			if solution.Fault != dynamics.Sound {
				t.Errorf("%s: fault %d", what, solution.Fault)
			}
		}
		d := s.Dynamics
		check("forces", &d.Forces.Solution, d.Forces.Accelerations().Coordinates, efforts)
		check("impulses", &d.Impulses.Solution, d.Impulses.Jumps(), impulses)
	})
}

func TestALoadedMotionWithoutMassIsAFault(t *testing.T) {
	m := fixture.Blocks(1, 0)
	m.Load("push", 1, fixture.Constant(1))
	s := m.State()
	d := s.Dynamics
	if found := d.HasMasslessMotion(); !found || d.Forces.Fault != dynamics.MasslessMotion || !slices.Equal(d.MasslessNodes(), s.Model.Tree.CoordinateNode[1:]) {
		t.Errorf("got %t, fault %d and the nodes %v", found, d.Forces.Fault, d.MasslessNodes())
	}
}

func TestTheSolutionFollowsTheModesOfAPuckOnASlope(t *testing.T) {
	const slope, mu, static = 0.3, 0.4, 1.5
	s, pull, weight := fixture.Puck(slope, mu, static, 0).State(), g*math.Sin(slope), g*math.Cos(slope)
	for _, c := range []struct {
		normal, tangent    constraint.Mode
		pressing, friction float64
		locked             bool
	}{
		{fixture.Closed, fixture.Stuck, weight, -pull, true},
		{fixture.Closed, fixture.Sliding(1), weight, -mu * weight, false},
		{fixture.Closed, fixture.Sliding(-1), weight, mu * weight, false},
		{fixture.Closed, constraint.Mode{Phase: constraint.AtBound, Sign: -1}, weight, -static * mu * weight, true},
		{constraint.Opened, fixture.Stuck, 0, 0, false},
	} {
		fixture.Hold(s, c.normal, fixture.Normal)
		fixture.Hold(s, c.tangent, fixture.Tangent)
		f := &s.Dynamics.Forces
		fixture.NearAll(t, "forces and accelerations",
			[]float64{f.Force(fixture.Normal), f.Force(fixture.Tangent), fixture.Acceleration(s, fixture.Along), fixture.Acceleration(s, fixture.Up)},
			[]float64{c.pressing, c.friction, pull + c.friction, c.pressing - weight}, 1e-13)
		if f.Locked(fixture.Tangent) != c.locked {
			t.Errorf("%+v: Locked is %t", c, !c.locked)
		}
	}
}

// A level bar that falls at ω bears on its pin with (−ω²/2, g + α/2), where α/3 = friction − g/2.
func TestBearingFrictionIsConsistentWithTheLoadThatItChanges(t *testing.T) {
	const omega = -2
	falling := func(frictionRadius float64) (*system.State, int32) {
		m := fixture.Pendulum()
		row := m.Friction("bearing", 0, frictionRadius, constraint.Def{Angular: true, Grip: constraint.Bearing})
		s := m.State()
		fixture.Place(s, 0, 0, omega)
		fixture.Hold(s, fixture.Sliding(omega), row)
		return s, row
	}
	s, row := falling(0.5)
	alpha, friction := fixture.Acceleration(s, 0), s.Dynamics.Forces.Force(row)
	load := r3.Vec{X: -omega * omega / 2, Y: g + alpha/2}
	fixture.Near(t, "friction", friction, 0.5*r3.Norm(load), 1e-10)
	fixture.Near(t, "angular acceleration", alpha/3, friction-g/2, 1e-10)
	fixture.NearVec(t, "reaction", s.Dynamics.Forces.Reaction(0).Force, load, 1e-10)

	// Beyond a radius of 2/3, each unit of friction presses the bearing hard enough to cause more than one.
	s, _ = falling(0.8)
	if s.Dynamics.Forces.Solve(); s.Dynamics.Forces.Fault != dynamics.Unbounded {
		t.Errorf("got fault %d, want Unbounded", s.Dynamics.Forces.Fault)
	}
}

func TestThrustFrictionCarriesAPartOfItsOwnLoad(t *testing.T) {
	const radius, lean = 0.2, 0.5
	for _, sign := range []float64{1, -1} {
		m := fixture.Pendulum()
		m.Gravity = r3.Vec{Z: -g}
		row := m.Friction("thread", 0, radius, constraint.Def{Angular: true, Grip: constraint.Thrust, Lean: lean})
		s := m.State()
		fixture.Hold(s, fixture.Sliding(-sign), row)
		fixture.Near(t, "friction", s.Dynamics.Forces.Force(row), sign*radius*g/(1+sign*radius*lean), 1e-12)
	}
}

func TestAFollowerLoadsAJointByTheSizeOfItsLeader(t *testing.T) {
	for _, push := range []float64{6, -6} {
		m := fixture.Blocks(2)
		m.Gravity.X = push / 2
		m.Constrain(constraint.Constraint{Part: "rack", Links: []int{1}}, func(s *system.State, rows []constraint.Row) {
			at := s.Motion.Point(fixture.At(1, 0, 0))
			for k, direction := range []r3.Vec{{X: 1}, {Y: 1}} {
				along := s.Motion.Direction(tree.Ground, direction)
				rows[k].Force(0, s.Motion.Frame(1), &at, &along)
			}
			rows[1].Limit = 0.25
		}, constraint.Def{}, constraint.Def{Kind: constraint.Follower})
		s := m.State()
		s.Rank.Choose(constraint.Dependent)
		fixture.NearVec(t, "reaction", s.Dynamics.Forces.Reaction(0).Force, r3.Vec{Y: 2*g - 0.25*math.Abs(push)}, 1e-13)
	}
}

// The least λ₁² + λ₂² with λ₁ + 2 λ₂ = 10 has λ in proportion to (1, 2).
func TestRedundantRowsShareByLeastNorm(t *testing.T) {
	for _, kind := range []constraint.Kind{constraint.TwoSided, constraint.OneSided} {
		m := fixture.Blocks(1)
		m.Load("push", 0, fixture.Constant(-10))
		direct, levered := m.Linear("direct", constraint.Def{Kind: kind}, 0, 1), m.Linear("levered", constraint.Def{Kind: kind}, 0, 2)
		s := m.State()
		fixture.Hold(s, fixture.Closed, s.Model.Set.Bounded...)
		f := &s.Dynamics.Forces
		redundant := slices.Concat(s.Active.Redundant, s.Active.RedundantActive)[0]
		fixture.Names(t, "sharers", slices.DeleteFunc(f.Sharers(redundant), func(name string) bool { return name == "slide0" }), "direct", "levered")
		fixture.NearAll(t, "shares", []float64{f.Force(direct), f.Force(levered)}, []float64{2, 4}, 1e-12)
	}
}

func TestTwoHingesShareTheLoadOnADoorEqually(t *testing.T) {
	m := fixture.New()
	m.Gravity = r3.Vec{}
	door := m.Body("door", fixture.Bar(1))
	// Unlike its weight, a load is not split between the door and its twin beforehand.
	m.Force("coat", func(s *system.State) {
		s.Dynamics.Loads.Wrenches[door] = spatial.Wrench{Force: r3.Vec{Z: -g}}.Shifted(r3.Vec{X: 0.5})
	}, nil)
	hinge := func(name string, at r3.Vec) { m.Pin(name, tree.Anchor{Point: at}, tree.Anchor{Body: door, Point: at}) }
	hinge("upper", r3.Vec{Z: 1})
	hinge("lower", r3.Vec{Z: -1})
	s := m.Assembled(t)
	upper, lower := s.Dynamics.Forces.Reaction(0), s.Dynamics.Forces.Reaction(1)
	fixture.NearAll(t, "thrusts", []float64{upper.Force.Z, lower.Force.Z}, []float64{g / 2, g / 2}, 1e-12)
	fixture.Near(t, "moment", upper.Force.X-lower.Force.X+upper.Torque.Y+lower.Torque.Y, -g/2, 1e-12)
	if !slices.Equal(s.Dynamics.OutOfPlane, []bool{true, true}) {
		t.Errorf("OutOfPlane is %v", s.Dynamics.OutOfPlane)
	}
}

func TestAGivenImpulsePassesThroughRowsButNotThroughAClutch(t *testing.T) {
	m := fixture.Blocks(1, 3, 1)
	stop := m.Stop("stop", 0, 0, 0)
	m.Linear("link", constraint.Def{}, 0, 1, -1)
	clutch := m.Friction("clutch", 1, 100, constraint.Def{})
	s := m.State()
	impulses := &s.Dynamics.Impulses
	impulses.Give(stop, 8)
	fixture.Hold(s, fixture.Sliding(1), clutch)
	fixture.NearAll(t, "jumps", impulses.Jumps(), []float64{2, 2, 0}, 1e-14)
	var struck []string
	impulses.VisitStruck(func(part string) { struck = append(struck, part) })
	fixture.Names(t, "struck", struck, "stop", "link", "slide0", "slide1")
	impulses.GiveNone()
	s.Active.Commit()
	fixture.NearAll(t, "jumps with nothing given", impulses.Jumps(), []float64{0, 0, 0}, 0)
}
