package engine_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

func linearise(tb testing.TB, s *engine.State, inputs ...engine.Variable) *engine.Linear {
	tb.Helper()
	l, err := s.Linearise(inputs...)
	if err != nil {
		tb.Fatal(err)
	}
	return l
}

func TestMassMatrixGivesTheKineticEnergy(t *testing.T) {
	forSketches(t, false, func(t *testing.T, s sketch, _ sketchOptions) {
		for _, v := range []variant{plainly(), {turn: bodies.Identity(), scale: 1, swap: true}} {
			state := start(t, s.build(v), 1, 0).to(0.5)
			velocities := state.Snapshot().Velocities
			want := read(t, state, "energy.kinetic")
			if len(velocities) == 0 { // every joint is a weld, and gonum has no empty vector
				near(t, "the size of M", float64(state.MassMatrix().SymmetricDim()), 0, 0)
				near(t, "the kinetic energy", want, 0, 0)
				continue
			}
			v := mat.NewVecDense(len(velocities), velocities)
			near(t, "vMv/2", mat.Inner(v, state.MassMatrix(), v)/2, want, 1e-12*(1+want))
		}
	})
}

// Hanging rods of length 1 have M = [4/3 1/2; 1/2 1/3] and K = g diag(3/2, 1/2) in their absolute angles, whose
// squared frequencies are 3g (1 ± 2/√7).
func TestHangingChainHasItsTwoModes(t *testing.T) {
	model := build(t, chain(2))
	l := linearise(t, startFrom(t, model, engine.Snapshot{Positions: []float64{-math.Pi / 2, 0}}, 1, 0).At(0))
	var eigen mat.Eigen
	if !eigen.Factorize(&l.A, mat.EigenNone) {
		t.Fatal("no eigenvalues")
	}
	var got []float64
	for _, value := range eigen.Values(nil) {
		got = append(got, imag(value))
		near(t, "a mode's growth", real(value), 0, 1e-8)
	}
	slices.Sort(got)
	const length = 0.1
	near(t, "the slow mode", got[2], math.Sqrt(3*gravity/length*(1-2/math.Sqrt(7))), 1e-7)
	near(t, "the fast mode", got[3], math.Sqrt(3*gravity/length*(1+2/math.Sqrt(7))), 1e-7)
	near(t, "the rates at rest", floats.Norm(l.Rates, 2), 0, 1e-12)
}

// Two runs start a little apart in velocity, and how their velocities part is compared with A.
func TestLinearEquationsForetellNearbyRuns(t *testing.T) {
	const nudge, moment = 1e-5, 1e-4
	forSketches(t, false, func(t *testing.T, s sketch, _ sketchOptions) {
		r := start(t, s.build(variant{turn: bodies.Identity(), scale: 1, swap: true}), 1, 1e-11)
		state := r.to(0.2)
		l, snapshot := linearise(t, state), state.Snapshot()
		n := len(l.Coordinates)
		if n == 0 {
			return
		}
		for k := range snapshot.Positions {
			if !slices.Contains(l.Coordinates, k) {
				snapshot.Guessed = append(snapshot.Guessed, k)
			}
		}
		// The position is nudged in a joint's own coordinate, where a change is a plain sum.
		x := mat.NewVecDense(2*n, nil)
		if !strings.Contains(r.model.Coordinates()[l.Coordinates[0]], ".r") {
			x.SetVec(0, 1)
		}
		for k := range n {
			x.SetVec(n+k, math.Sin(float64(1+k)))
		}
		after := func(sign, duration float64) []float64 {
			from := writtenOut(snapshot)
			from.Guessed = snapshot.Guessed
			for k, c := range l.Coordinates {
				from.Positions[c] += sign * nudge * x.AtVec(k)
				from.Velocities[c] += sign * nudge * x.AtVec(n+k)
			}
			return startFrom(t, r.model, from, duration, 1e-13).to(from.Time + duration).Snapshot().Velocities
		}
		var want mat.VecDense
		want.MulVec(&l.A, x)
		ahead, behind, farAhead, farBehind := after(1, moment), after(-1, moment), after(1, 2*moment), after(-1, 2*moment)
		for k, c := range l.Coordinates {
			once, twice := (ahead[c]-behind[c])/(2*nudge), (farAhead[c]-farBehind[c])/(2*nudge)
			got := (4*once - twice - 3*x.AtVec(n+k)) / (2 * moment)
			near(t, r.model.Coordinates()[c], got, want.AtVec(n+k), 1e-3*(1+mat.Norm(&want, 2)))
		}
	})
}

// Euler's equations about the third axis at speed w give a wobble of w √((C-A)(C-B)/(AB)) in the body, which
// is w C / A in space when A = B.
func TestSpinningBodyWobbles(t *testing.T) {
	b := engine.NewBuilder()
	b.AddBody(engine.BodyDef{Name: "disc", Mass: bodies.Mass{Mass: 1, Inertia: bodies.Diagonal(1, 1, 1.6)}, Start: engine.BodyStart{Omega: &r3.Vec{Z: 10}}})
	var eigen mat.Eigen
	eigen.Factorize(&linearise(t, start(t, b, 1, 0).to(0.3)).A, mat.EigenNone)
	fastest := 0.0
	for _, value := range eigen.Values(nil) {
		fastest = max(fastest, imag(value))
	}
	near(t, "the wobble", fastest, 16, 1e-6)
}

func TestStuckJointsAndVariablesInTheLinearEquations(t *testing.T) {
	b := engine.NewBuilder()
	volts := b.AddInput("volts", "V", 0)
	var current engine.Variable
	current = b.AddVariable(engine.VariableDef{Part: "current", Rate: func(s *engine.State) float64 { return 5*volts.Read(s) - 7*current.Read(s) - 2*s.Velocity(0) }})
	stuck := pin("stuck", at(engine.Ground, 1, 0), at(b.AddBody(wheel("idler", 1, 1)), 0, 0))
	stuck.Friction = &constraints.Friction{Effort: 1}
	b.Add(pin("axle", at(engine.Ground, 0, 0), at(b.AddBody(wheel("rotor", 1, 0.5)), 0, 0)), stuck,
		forces.JointLoad{Name: "motor", Joint: "axle", Effort: func(s *engine.State) float64 { return 2 * current.Read(s) }})
	l := linearise(t, start(t, b, 1, 0).At(0), volts)
	if !slices.Equal(l.Coordinates, []int{0}) || !slices.Equal(l.Variables, []engine.Variable{current}) {
		t.Fatalf("x holds the coordinates %v and the variables %v", l.Coordinates, l.Variables)
	}
	if !mat.EqualApprox(&l.A, mat.NewDense(3, 3, []float64{0, 1, 0, 0, 0, 4, 0, -2, -7}), 1e-9) ||
		!mat.EqualApprox(&l.B, mat.NewDense(3, 1, []float64{0, 0, 5}), 1e-9) {
		t.Errorf("A is\n%v\nand B\n%v", mat.Formatted(&l.A), mat.Formatted(&l.B))
	}
}
