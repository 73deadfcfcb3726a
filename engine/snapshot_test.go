package engine_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

func startFrom(tb testing.TB, model *engine.Model, snapshot engine.Snapshot, duration, tolerance float64) *run {
	tb.Helper()
	sim, err := model.StartFrom(snapshot, engine.Options{Duration: duration, Tolerance: tolerance})
	if err != nil {
		tb.Fatal(err)
	}
	return &run{Simulation: sim, tb: tb, model: model}
}

// writtenOut leaves a snapshot only what a program could have typed.
func writtenOut(s engine.Snapshot) engine.Snapshot {
	return engine.Snapshot{Time: s.Time, Positions: slices.Clone(s.Positions), Velocities: slices.Clone(s.Velocities)}
}

func TestRunGoesOnFromItsSnapshot(t *testing.T) {
	for _, friction := range []bool{false, true} {
		forSketches(t, friction, func(t *testing.T, s sketch, _ sketchOptions) {
			whole := start(t, s.build(plainly()), 0.4, 1e-11)
			taken := whole.to(0.25).Snapshot()
			want := whole.to(0.4)
			for _, snapshot := range []engine.Snapshot{taken, writtenOut(taken)} {
				rest := startFrom(t, whole.model, snapshot, 0.2, 1e-11)
				got := rest.to(0.4)
				for i := 1; i < len(s.bodies); i++ {
					for _, quantity := range []string{".", ".v", ".w"} {
						nearVector(t, bodyName(i)+quantity, readVector(t, got, bodyName(i)+quantity), readVector(t, want, bodyName(i)+quantity), 1e-6)
					}
				}
				rest.expect(0.4, "energy.error", 0, 1e-6)
			}
		})
	}
}

func TestSnapshotThatOpensALoopNeedsGuesses(t *testing.T) {
	r := start(t, crankRocker().build(), 1, 0)
	snapshot := r.At(0).Snapshot()
	snapshot.Positions[0] = 0
	_, err := r.model.StartFrom(snapshot, engine.Options{Duration: 1})
	_ = expectError(t, err, engine.Unassembled, "cannot close", "Guessed")

	snapshot.Guessed = []int{1, 2, 3}
	moved := startFrom(t, r.model, snapshot, 1, 0)
	// The coupler, the rocker and the 3 m from the crank pin to the pivot make a triangle, on the upper branch.
	moved.expect(0, "pivot.position", math.Pi-math.Acos((2.5*2.5+9-16)/(2*2.5*3)), 1e-9)
	moved.expect(0, "main.velocity", 5, 0)
	moved.expect(0, "pivot.velocity", -5.0/3, 1e-9)

	snapshot = r.At(0).Snapshot()
	snapshot.Velocities[0]++
	_, err = r.model.StartFrom(snapshot, engine.Options{Duration: 1})
	_ = expectError(t, err, engine.Unassembled, "velocities", "Guessed")
}

func TestUnsoundSnapshotsAreRefused(t *testing.T) {
	model := build(t, chain(1))
	for word, snapshot := range map[string]engine.Snapshot{
		"0 positions":    {},
		"not finite":     {Positions: []float64{math.NaN()}},
		"1 variables":    {Positions: []float64{0}, Variables: []float64{1}},
		"t = -1":         {Positions: []float64{0}, Time: -1},
		"does not exist": {Positions: []float64{0}, Guessed: []int{1}},
	} {
		_, err := model.StartFrom(snapshot, engine.Options{Duration: 1})
		_ = expectError(t, err, engine.Invalid, word)
	}
}

func TestSnapshotMovesAGearWithinItsBacklash(t *testing.T) {
	b := engine.NewBuilder()
	pinion, gear := b.AddBody(wheel("pinion", 1, 1)), b.AddBody(wheel("gear", 1, 1))
	b.Add(pin("in", at(engine.Ground, 0, 0), at(pinion, 0, 0)), pin("out", at(engine.Ground, 0.3, 0), at(gear, 0, 0)),
		constraints.Gear{Name: "mesh", First: at(pinion, 0, 0), Second: at(gear, 0, 0), Teeth: [2]int{10, 20}, Flanks: constraints.Flanks{Backlash: 0.01}})
	r := start(t, b, 1, 0)
	centred := read(t, r.At(0), "mesh.gap")
	moved := startFrom(t, r.model, engine.Snapshot{Positions: []float64{2.02, -1}}, 1, 0)
	near(t, "the travel in the backlash", math.Abs(read(t, moved.At(0), "mesh.gap")-centred), 0.1*0.02, 1e-12)
}

func TestFreeBodyStartsAtItsSnapshot(t *testing.T) {
	b := falling()
	b.AddBody(rod("stick", 1, 1))
	model := build(t, b)
	if got, want := model.Coordinates(), []string{"stick.x", "stick.y", "stick.z", "stick.rx", "stick.ry", "stick.rz"}; !slices.Equal(got, want) {
		t.Fatalf("the coordinates are %v, want %v", got, want)
	}
	r := startFrom(t, model, engine.Snapshot{Time: 3, Positions: []float64{1, 2, 0, 0, 0, 0.5}, Velocities: []float64{0, 4, 0, 0, 0, 2}}, 1, 0)
	r.expect(4, "stick.y", 2+4-gravity/2, 1e-8)
	r.expect(4, "stick.angle", 2.5, 1e-8)
	if r.Step() {
		t.Error("the run goes on past its duration")
	}
}
