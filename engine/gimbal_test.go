package engine_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var unitAxes = map[rune]r3.Vec{'x': {X: 1}, 'y': {Y: 1}, 'z': {Z: 1}}

// gimbals hangs a body in two massless rings. The middle joint turns it at 2 rad/s towards the lock, and the outer
// one makes it miss.
func gimbals(order string, inertia bodies.Matrix, miss float64) *engine.Builder {
	b, outer := engine.NewBuilder(), engine.Ground
	middle := 0.0
	if order[0] == order[2] {
		middle = -math.Pi / 2
	}
	for k, axis := range order {
		def := engine.BodyDef{Name: fmt.Sprint("ring", k)}
		if k == 2 {
			def = engine.BodyDef{Name: "ball", Mass: bodies.Mass{Mass: 1, Inertia: inertia}}
		}
		inner := b.AddBody(def)
		joint := constraints.Revolute{Name: fmt.Sprint("pin", k), First: at(outer, 0, 0), Second: at(inner, 0, 0), Axis: unitAxes[axis]}
		b.Add(started(joint, []float64{0, middle, 0}[k], []float64{2 * miss, 2, 0}[k]))
		outer = inner
	}
	return b
}

// With no torque on it, a body keeps its angular momentum, and a round one turns steadily about a fixed axis.
func TestMasslessGimbalsPassTheirLock(t *testing.T) {
	const ball = 3
	for _, order := range []string{"xyz", "yxz", "zxz"} {
		for _, tolerance := range []float64{1e-5, 1e-8, 1e-11} {
			for miss := 1e-2; miss > 1e-13; miss /= math.Sqrt(10) {
				for _, inertia := range []bodies.Matrix{bodies.Diagonal(0.01, 0.01, 0.01), bodies.Diagonal(0.01, 0.012, 0.015)} {
					r := start(t, gimbals(order, inertia, miss), 3, tolerance)
					momentum := func(s *engine.State) r3.Vec {
						attitude := s.Pose(ball).Rotation
						return attitude.Apply(inertia.Apply(attitude.Undo(s.Omega(ball))))
					}
					first := r.At(0)
					before, omega, mark := momentum(first), first.Omega(ball), first.Direction(ball, r3.Vec{X: 0.6, Y: 0.48, Z: 0.64}).Value
					for r.Step() {
						continue
					}
					last, what := r.At(3), fmt.Sprintf("%s missing by %.1e at a tolerance of %g", order, miss, tolerance)
					if r.Err() != nil || len(r.Warnings()) > 0 {
						t.Errorf("%s: %v %v", what, r.Err(), r.Warnings())
						continue
					}
					allowed := max(30*tolerance, min(1e-14/miss, 1e-6))
					near(t, what+": the change in momentum", r3.Norm(r3.Sub(momentum(last), before))/r3.Norm(before), 0, allowed)
					if inertia[0].X == inertia[2].Z {
						want := r3.Rotate(mark, 3*r3.Norm(omega), omega)
						near(t, what+": the error in attitude", r3.Norm(r3.Sub(last.Direction(ball, r3.Vec{X: 0.6, Y: 0.48, Z: 0.64}).Value, want)), 0, 5*allowed)
					}
				}
			}
		}
	}
}

// A bead on a massless arm that turns freely is a free particle, however near it passes to the pivot.
func TestBeadOnAMasslessArmPassesThePivot(t *testing.T) {
	for miss := 1e-2; miss > 1e-13; miss /= 10 {
		b := engine.NewBuilder()
		arm, bead := b.AddBody(engine.BodyDef{Name: "arm"}), b.AddBody(wheel("bead", 1, 0))
		b.Add(started(pin("pivot", engine.Anchor{}, at(arm, 0, 0)), 0, miss), constraints.Prismatic{Name: "slide", First: at(arm, 0, 0), Second: at(bead, 0, 0),
			Travel: constraints.Travel{Start: engine.Start{Position: new(1.0), Velocity: new(-1.0)}}})
		r := start(t, b, 2, 0)
		r.expect(2, "bead.x", -1, 3e-7)
		r.expect(2, "bead.y", 2*miss, 3e-7)
	}
}

// A particle on two massless links cannot fly on once they are straight.
func TestMasslessLinksThatSnapStraightStopTheRun(t *testing.T) {
	b := engine.NewBuilder()
	upper := b.AddBody(engine.BodyDef{Name: "upper"})
	lower := b.AddBody(engine.BodyDef{Name: "lower", Mass: bodies.Mass{Mass: 1, Centre: xy(1, 0)}})
	b.Add(started(pin("shoulder", engine.Anchor{}, at(upper, 0, 0)), math.Pi/3, -1), started(pin("elbow", at(upper, 1, 0), at(lower, 0, 0)), -2*math.Pi/3, 2))
	near(t, "the time", start(t, b, 2, 0).failure("no mass").Time, 1/math.Sqrt(3), 1e-6)
}
