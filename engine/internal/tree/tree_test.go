package tree_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

const seeds = 20

// randomState returns one of a random tree, which in space also has a floating body.
func randomState(random *rand.Rand, planar bool) *system.State {
	m := fixture.RandomTree(random, planar)
	if !planar {
		m.Body("floating", m.Bodies[1].Mass)
	}
	return m.RandomState(random)
}

func TestALoopGetsATwinThatSharesItsBodysMass(t *testing.T) {
	m := fixture.Parallelogram(0, 0)
	m.Bodies[fixture.Crank].Floats = true
	grown, tied := tree.Grow(m.Plan)
	if len(grown.Loops) != 1 || !grown.Loops[0].Planar || !grown.Planar || !slices.Equal(tied, []int{fixture.Crank}) {
		t.Fatalf("got the loops %v and the tied bodies %v, want one planar loop and the crank", grown.Loops, tied)
	}
	fixture.Names(t, "joints of the loop", grown.Loops[0].Names, fixture.FourBarJoints()...)
	s := m.State()
	fixture.PlaceParallelogram(s, 0.7, 3)
	fixture.NearVec(t, "gap", s.Motion.Gap(s.Model.Tree.Loops[0]), r3.Vec{}, 1e-14)
	fixture.Near(t, "kinetic energy", s.Motion.KineticEnergy(), (1.0/3+1+1.0/3)*3*3/2, 1e-14)
}

func TestCoordinatesMeanTheSameWhicheverWayTheTreeWalksAJoint(t *testing.T) {
	fixture.Seeds(t, seeds, func(t *testing.T, random *rand.Rand, planar bool) {
		s, coordinate := randomState(random, planar), 0
		for _, joint := range s.Model.Tree.Joints {
			want := s.Motion.Pose(joint.First.Body).Place(bodies.At(joint.First.Point))
			for _, freedom := range joint.Freedoms {
				q := fixture.Position(s, coordinate)
				want = want.Place(bodies.Pose{Origin: r3.Scale(q, freedom.Slide), Rotation: spatial.Rotation(r3.Scale(q, freedom.Turn))})
				coordinate++
			}
			fixture.NearVec(t, joint.Name+" point", s.Motion.Point(joint.Second).Value, want.Origin, 1e-13)
			if local := fixture.RandomVec(random); !joint.Ball {
				fixture.NearVec(t, joint.Name+" attitude", s.Motion.Direction(joint.Second.Body, local).Value, want.Direction(local), 1e-13)
			}
		}
	})
}

func TestVelocitiesAndAccelerationsAreTheRatesOfThePoses(t *testing.T) {
	fixture.Seeds(t, seeds, func(t *testing.T, random *rand.Rand, planar bool) {
		s := randomState(random, planar)
		m, response := s.Motion, tree.NewResponse(s.Model.Tree)
		for i := range response.Coordinates {
			response.Coordinates[i] = random.NormFloat64()
		}
		rates := slices.Concat(m.V, response.Coordinates)
		for body := range m.Tree.Bodies {
			at := fixture.RandomAnchor(random, body)
			velocity := fixture.VecDerivative(s, rates, func() r3.Vec { return m.Pose(body).Point(at.Point) })
			swing := fixture.VecDerivative(s, rates, func() r3.Vec { return m.Pose(body).Direction(at.Point) })
			acceleration := fixture.VecDerivative(s, rates, func() r3.Vec { return m.Point(at).Rate })
			m.Spread(&response)
			fixture.NearVec(t, "velocity", m.Point(at).Rate, velocity, 1e-7)
			fixture.NearVec(t, "direction's rate", m.Direction(body, at.Point).Rate, swing, 1e-7)
			fixture.NearVec(t, "acceleration", m.PointAcceleration(at, &response), acceleration, 1e-7)
		}
	})
}

// momenta returns a body's centre of mass, its momentum, and the moment of that about the world's origin.
func momenta(m *tree.Motion, body int) (centre spatial.Moving, linear, angular r3.Vec) {
	mass, f := m.Tree.Bodies[body].Mass, m.Frame(body)
	centre = m.Point(tree.Anchor{Body: body, Point: mass.Centre})
	linear = r3.Scale(mass.Mass, centre.Rate)
	return centre, linear, r3.Add(r3.Cross(centre.Value, linear), f.Rotation.Apply(mass.Inertia.Apply(f.Rotation.Undo(f.Omega))))
}

func TestEnergyAndMomentumAreSumsOverTheBodies(t *testing.T) {
	fixture.Seeds(t, seeds, func(t *testing.T, random *rand.Rand, planar bool) {
		s, energy, momentum := randomState(random, planar), 0.0, r3.Vec{}
		m := s.Motion
		for body := range m.Tree.Bodies {
			centre, linear, angular := momenta(m, body)
			energy += (r3.Dot(linear, centre.Rate) + r3.Dot(r3.Sub(angular, r3.Cross(centre.Value, linear)), m.Frame(body).Omega)) / 2
			momentum = r3.Add(momentum, linear)
		}
		fixture.Near(t, "kinetic energy", m.KineticEnergy(), energy, 1e-13)
		fixture.NearVec(t, "mass moment's rate", fixture.VecDerivative(s, m.V, m.MassMoment), momentum, 1e-7)
	})
}

func TestRebasingABallMovesNothing(t *testing.T) {
	fixture.Seeds(t, seeds, func(t *testing.T, random *rand.Rand, _ bool) {
		s := randomState(random, false)
		before := s.Clone().Motion
		s.Motion.RebaseBalls(0.3)
		for _, first := range s.Model.Tree.Balls {
			fixture.Near(t, "tilt", s.Motion.Q[first+1], 0, 0.3)
		}
		for body := range s.Model.Tree.Bodies {
			at := fixture.RandomAnchor(random, body)
			fixture.NearVec(t, "place", s.Motion.Point(at).Value, before.Point(at).Value, 1e-13)
			fixture.NearVec(t, "velocity", s.Motion.Point(at).Rate, before.Point(at).Rate, 1e-13)
		}
	})
}
