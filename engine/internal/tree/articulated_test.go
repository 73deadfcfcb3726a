package tree_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

func randomLoads(random *rand.Rand, t *tree.Tree) *tree.Loads {
	loads := tree.NewLoads(t)
	for link := range loads.Wrenches {
		loads.Wrenches[link] = spatial.Wrench{Force: fixture.RandomVec(random), Torque: fixture.RandomVec(random)}
	}
	for _, node := range t.CoordinateNode {
		loads.Efforts[node] = random.NormFloat64()
	}
	return &loads
}

// virtualPower returns, by node, the power of wrenches on some links when that node alone moves at unit speed.
func virtualPower(at *tree.Motion, links []int, wrenches []spatial.Wrench) []float64 {
	power := make([]float64, len(at.Q))
	for i := range power {
		m := tree.NewMotion(at.Tree, at.Q, make([]float64, len(at.Q)))
		m.Bases, m.V[i] = at.Bases, 1
		for k, link := range links {
			power[i] += r3.Dot(wrenches[k].Force, m.Frame(link).Velocity) + r3.Dot(wrenches[k].Torque, m.Frame(link).Omega)
		}
	}
	return power
}

// respond returns the tree's response to a reduced load.
func respond(m *tree.Motion, a *tree.Articulated, u []float64) *tree.Response {
	response := tree.NewResponse(m.Tree)
	a.Expand(floats.MulTo(make([]float64, len(u)), u, a.Compliance), &response)
	return &response
}

func accelerate(m *tree.Motion, loads *tree.Loads) *tree.Response {
	a := tree.NewArticulated(m)
	a.Factor(loads)
	return respond(m, a, a.Applied)
}

func TestAccelerationsSolveLagrangesEquations(t *testing.T) {
	fixture.Seeds(t, seeds, func(t *testing.T, random *rand.Rand, planar bool) {
		s := randomState(random, planar)
		loads := randomLoads(random, s.Model.Tree)
		mass, efforts := fixture.Lagrange(s)
		floats.Add(efforts, loads.Efforts)
		for link := range loads.Wrenches {
			floats.Add(efforts, virtualPower(s.Motion, []int{link}, loads.Wrenches[link:]))
		}
		fixture.NearAll(t, "accelerations", accelerate(s.Motion, loads).Coordinates, fixture.Solve(t, mass, efforts), 1e-6)
	})
}

func TestARowsPathGivesItsJacobianAndTheResponseToIt(t *testing.T) {
	fixture.Seeds(t, seeds, func(t *testing.T, random *rand.Rand, planar bool) {
		s := randomState(random, planar)
		m, loads, links := s.Motion, randomLoads(random, s.Model.Tree), random.Perm(len(s.Model.Tree.Links))[:2]
		path, terms := m.Tree.PathOf(links, []int{1}), tree.Terms{Wrenches: loads.Wrenches[:2], Factors: []float64{0.7}}
		byNode := func(fill func(*tree.Path, *tree.Terms, []float64)) []float64 {
			onPath, all := make([]float64, len(path.Nodes)), make([]float64, len(m.Q))
			fill(&path, &terms, onPath)
			for k, node := range path.Nodes {
				all[node] = onPath[k]
			}
			return all
		}
		mass, _ := fixture.Lagrange(s)
		jacobian := virtualPower(m, links, terms.Wrenches)
		jacobian[m.Tree.CoordinateNode[1]] += terms.Factors[0]
		a := tree.NewArticulated(m)
		a.Factor(loads)
		fixture.NearAll(t, "J", byNode(m.Jacobian), jacobian, 1e-13)
		fixture.NearAll(t, "M⁻¹ Jᵀ", respond(m, a, byNode(a.Reduce)).Coordinates, fixture.Solve(t, mass, jacobian), 1e-9)
		a.ReduceEfforts(jacobian)
		fixture.NearAll(t, "G from efforts", jacobian, byNode(a.Reduce), 1e-12)
	})
}

func TestPlanarPassesAgreeWithTheGeneralOnes(t *testing.T) {
	fixture.Seeds(t, seeds, func(t *testing.T, random *rand.Rand, _ bool) {
		m := fixture.RandomTree(random, true)
		planar := m.RandomState(random).Motion
		m.Spatial = true
		spatialTree, _ := tree.Grow(m.Plan)
		if !planar.Tree.Planar || spatialTree.Planar {
			t.Fatal("both trees take the same passes")
		}
		general, loads := tree.NewMotion(spatialTree, planar.Q, planar.V), randomLoads(random, spatialTree)
		got, want := accelerate(planar, loads), accelerate(general, loads)
		fixture.NearAll(t, "accelerations", got.Coordinates, want.Coordinates, 1e-11)
		for body := range m.Bodies {
			at := fixture.RandomAnchor(random, body)
			fixture.NearVec(t, "place", planar.Point(at).Value, general.Point(at).Value, 1e-13)
			fixture.NearVec(t, "acceleration", planar.PointAcceleration(at, got), general.PointAcceleration(at, want), 1e-11)
		}
	})
}

func TestJointLoadsBalanceEveryBody(t *testing.T) {
	fixture.Seeds(t, seeds, func(t *testing.T, random *rand.Rand, planar bool) {
		s := randomState(random, planar)
		m, loads, pass := s.Motion, randomLoads(random, s.Model.Tree), tree.NewNewtonEuler(s.Motion)
		accelerations := accelerate(m, loads)
		pass.PlaceJoints()
		pass.StartForces(accelerations, loads)
		pass.PassToRoot()
		sums := make([]spatial.Wrench, len(m.Tree.Bodies)) // about the world's origin
		for j, joint := range m.Tree.Joints {
			w := pass.OnSecond(j, pass.At(j)).Shifted(m.Point(joint.Second).Value)
			sums[joint.Second.Body].Add(w)
			sums[joint.First.Body].AddScaled(-1, &w)
		}
		rates := slices.Concat(m.V, accelerations.Coordinates)
		var total spatial.Wrench
		for body := 1; body < len(sums); body++ {
			centre, _, _ := momenta(m, body)
			sums[body].Add(spatial.Wrench{Force: r3.Scale(m.Tree.Bodies[body].Mass.Mass, m.Tree.Gravity)}.Shifted(centre.Value))
			sums[body].Add(loads.Wrenches[body].Shifted(m.Frame(body).Origin))
			fixture.NearVec(t, "force", sums[body].Force, fixture.VecDerivative(s, rates, func() r3.Vec { _, p, _ := momenta(m, body); return p }), 1e-6)
			fixture.NearVec(t, "moment", sums[body].Torque, fixture.VecDerivative(s, rates, func() r3.Vec { _, _, h := momenta(m, body); return h }), 1e-6)
			total.Add(sums[body])
		}
		m.Update()
		got, want := m.MomentumRate(accelerations).Numbers(), total.Numbers()
		fixture.NearAll(t, "rate of all momentum", got[:], want[:], 1e-11)
	})
}
