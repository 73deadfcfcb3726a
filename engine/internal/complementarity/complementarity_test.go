package complementarity

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
)

const lawTolerance = 1e-7

// randomContacts returns two to four contacts among three to six freedoms, so that many have more rows than those.
// In every third, two contacts also slip as one, as the corners of a box on a floor do.
func randomContacts(seed uint64) (*contacts, *Solver) {
	random := rand.New(rand.NewPCG(seed, 0))
	count, freedoms := 2+random.IntN(3), 3+random.IntN(4)
	vector := func() []float64 {
		v := make([]float64, freedoms)
		for i := range v {
			v[i] = random.NormFloat64()
		}
		return v
	}
	jacobian := make([][]float64, 2*count)
	for id := range jacobian {
		jacobian[id] = vector()
	}
	if seed%3 == 0 {
		jacobian[count+1] = jacobian[count]
	}
	return newContacts(jacobian, vector(), 1.5*random.Float64())
}

// lemkeAlone finds the modes with no help from pivoting.
func lemkeAlone(s *Solver) bool {
	s.listRows()
	return s.formMatrix() && s.solveWithin(1)
}

func TestLemkesMethodFindsOneOfTheSolutionsThatEnumerationDoes(t *testing.T) {
	for seed := range uint64(150) {
		p, s := randomContacts(seed)
		if !lemkeAlone(s) || p.breach() > lawTolerance {
			t.Errorf("seed %d: Lemke's method ends %g from the laws", seed, p.breach())
			continue
		}
		found := p.motion()
		if !s.enumerate(func() bool { return floats.EqualApprox(p.motion(), found, lawTolerance) }) {
			t.Errorf("seed %d: no modes give the motion %v", seed, found)
		}
	}
}

func TestTheSearchGoesOnWherePivotingCycles(t *testing.T) {
	cycles := 0
	for seed := range uint64(200) {
		if _, s := randomContacts(seed); s.pivot(false).Kind != Jammed {
			continue
		}
		cycles++
		if p, s := randomContacts(seed); s.SolveImpulses(p).Kind != Solved || p.breach() > lawTolerance {
			t.Errorf("seed %d: the search ends %g from the laws", seed, p.breach())
		}
	}
	if cycles == 0 {
		t.Error("pivoting never cycled")
	}
}

func TestRoughForcesAreExactWhereTheyCanBe(t *testing.T) {
	for seed := range uint64(30) {
		if p, s := randomContacts(seed); !s.SolveRoughly(p) || p.breach() > lawTolerance {
			t.Errorf("seed %d: the forces are %g from the laws", seed, p.breach())
		}
	}
}

// rod returns Painlevé's: of unit mass and half-length, leaning at an angle, and sliding on its foot at unit speed
// the way that digs it in. Its third freedom is its turn times its radius of gyration.
func rod(angle, mu float64) (forces, impulses *contacts, s *Solver) {
	sin, cos := math.Sincos(angle)
	jacobian := [][]float64{{0, 1, -math.Sqrt(3) * cos}, {1, 0, math.Sqrt(3) * sin}}
	forces, s = newContacts(jacobian, []float64{0, -1, 0}, mu)
	impulses, _ = newContacts(jacobian, []float64{-1, 0, 0}, mu)
	impulses.active = forces.active
	s.Undecided, forces.active.Modes[1] = s.Undecided[:1], constraint.Mode{Phase: constraint.Sliding, Sign: 1}
	return forces, impulses, s
}

func TestPainlevesRodSlidesBelowTheCriticalFrictionAndIsShockedAbove(t *testing.T) {
	angle := math.Atan(2) // at which the critical friction is least, 4/3
	sin, cos := math.Sincos(angle)
	for _, mu := range []float64{0, 0.5, 1.33} {
		forces, _, s := rod(angle, mu)
		want := 1 / (1 + 3*cos*(cos-mu*sin))
		if outcome := s.SolveForces(forces); outcome.Kind != Solved || math.Abs(forces.multipliers[0]/want-1) > 1e-10 {
			t.Errorf("mu %g: got %v with the normal force %g, want %g", mu, outcome, forces.multipliers[0], want)
		}
	}
	for _, mu := range []float64{1.34, 2, 10} {
		forces, impulses, s := rod(angle, mu)
		if outcome := s.SolveForces(forces); outcome.Kind != Jammed {
			t.Errorf("mu %g: got %v with the forces %v, want none", mu, outcome, forces.multipliers)
		}
		s.Undecided = slices.Clone(forces.active.Bounded)
		forces.active.Modes[1].Phase = constraint.AtBound
		shocked := s.SolveShock(forces, impulses, func(int32) float64 { return 1e-8 })
		// The foot stops dead, and the angular momentum about it is kept.
		turn := 0.75 * sin
		if want := []float64{-turn * sin, turn * cos, turn / math.Sqrt(3)}; !shocked || !floats.EqualApprox(impulses.motion(), want, 1e-12) {
			t.Errorf("mu %g: shocked is %t with the velocities %v, want %v", mu, shocked, impulses.motion(), want)
		}
	}
}
