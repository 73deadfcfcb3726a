package engine_test

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
)

var seeds = flag.Uint64("seeds", 10, "random mechanisms of each kind")

func forSketches(t *testing.T, friction bool, test func(t *testing.T, s sketch, options sketchOptions)) {
	t.Helper()
	for _, options := range []sketchOptions{{true, false, friction}, {true, true, friction}, {false, false, friction}, {false, true, friction}} {
		for seed := range *seeds {
			t.Run(fmt.Sprintf("planar=%t,loops=%t,seed=%d", options.planar, options.loops, seed), func(t *testing.T) {
				test(t, drawSketch(seed, options), options)
			})
		}
	}
}

func readVector(tb testing.TB, s *engine.State, prefix string) r3.Vec {
	tb.Helper()
	return r3.Vec{X: read(tb, s, prefix+"x"), Y: read(tb, s, prefix+"y"), Z: read(tb, s, prefix+"z")}
}

func nearVector(tb testing.TB, what string, got, want r3.Vec, tolerance float64) {
	tb.Helper()
	if !(r3.Norm(r3.Sub(got, want)) <= tolerance*(1+r3.Norm(want))) {
		tb.Errorf("%s is %.9g, want %.9g", what, got, want)
	}
}

func TestRandomMechanismsBalanceTheirEnergy(t *testing.T) {
	forSketches(t, false, func(t *testing.T, s sketch, _ sketchOptions) {
		start(t, s.build(plainly()), 2, 1e-10).expect(2, "energy.error", 0, 1e-6)
	})
}

// momentum returns a body's linear momentum, and its angular momentum about the world's origin.
func momentum(s *engine.State, body engine.Body) engine.Load {
	mass, pose := s.Model().Bodies()[body].Mass, s.Pose(body)
	centre := s.Point(engine.Anchor{Body: body, Point: mass.Centre})
	linear := r3.Scale(mass.Mass, centre.Rate)
	return engine.Load{Force: linear, Moment: r3.Add(r3.Cross(centre.Value, linear), pose.Direction(mass.Inertia.Apply(pose.Rotation.Undo(s.Omega(body)))))}
}

// reportedLoad adds up the weight of a body and its joints' reactions, about the world's origin.
func reportedLoad(s *engine.State, body engine.Body) engine.Load {
	mass := s.Model().Bodies()[body].Mass
	weight := r3.Scale(mass.Mass, s.Model().Gravity())
	sum := engine.Load{Force: weight, Moment: r3.Cross(s.Pose(body).Point(mass.Centre), weight)}
	for j, joint := range s.Model().Joints() {
		sign := map[engine.Body]float64{joint.First.Body: -1, joint.Second.Body: 1}[body]
		load := s.Reaction(engine.Joint(j))
		sum.Force = r3.Add(sum.Force, r3.Scale(sign, load.Force))
		sum.Moment = r3.Add(sum.Moment, r3.Scale(sign, r3.Add(load.Moment, r3.Cross(s.Point(joint.Second).Value, load.Force))))
	}
	return sum
}

// The rate of momentum is taken from the motion itself, by differences, and not from the solved accelerations.
func TestReportedLoadsCauseTheMotion(t *testing.T) {
	for _, friction := range []bool{false, true} {
		forSketches(t, friction, func(t *testing.T, s sketch, _ sketchOptions) {
			s.springs = nil
			r := start(t, s.build(plainly()), 1, 1e-11)
			r.to(0.4)
			from, to := r.Span()
			middle, nudge := (from+to)/2, (to-from)/2000
			var shaking engine.Load
			for body := engine.Body(1); int(body) < len(s.bodies); body++ {
				before, after := momentum(r.At(middle-nudge), body), momentum(r.At(middle+nudge), body)
				load := reportedLoad(r.At(middle), body)
				force, moment := r3.Scale(0.5/nudge, r3.Sub(after.Force, before.Force)), r3.Scale(0.5/nudge, r3.Sub(after.Moment, before.Moment))
				nearVector(t, "the force on "+bodyName(int(body)), load.Force, force, 1e-5)
				nearVector(t, "the moment on "+bodyName(int(body)), load.Moment, moment, 1e-5)
				shaking = engine.Load{Force: r3.Sub(shaking.Force, force), Moment: r3.Sub(shaking.Moment, moment)}
			}
			nearVector(t, "the shaking force", r.At(middle).Shaking().Force, shaking.Force, 1e-5)
			nearVector(t, "the shaking moment", r.At(middle).Shaking().Moment, shaking.Moment, 1e-5)
		})
	}
}

func TestHowAMechanismIsWrittenChangesNothing(t *testing.T) {
	variants := map[string]variant{
		"swapped":        {swap: true, turn: bodies.Identity(), scale: 1},
		"reordered":      {reorder: true, turn: bodies.Identity(), scale: 1},
		"turned":         {turn: bodies.Turn(r3.Unit(r3.Vec{X: 1, Y: 2, Z: -0.5}), 1.1), scale: 1},
		"in millimetres": {turn: bodies.Identity(), scale: 1e-3},
		"general kernel": {spatial: true, turn: bodies.Identity(), scale: 1},
	}
	const end = 0.7
	forSketches(t, false, func(t *testing.T, s sketch, options sketchOptions) {
		plain := start(t, s.build(plainly()), end, 1e-11)
		if options.planar && !plain.model.IsPlanar() {
			t.Error("a planar tree runs on the general kernel")
		}
		want := plain.to(end)
		for name, v := range variants {
			r := start(t, s.build(v), end, 1e-11)
			got := r.to(end)
			undo := func(p r3.Vec, power float64) r3.Vec { return r3.Scale(math.Pow(v.scale, -power), v.turn.Undo(p)) }
			for i := 1; i < len(s.bodies); i++ {
				nearVector(t, name+": "+bodyName(i), undo(readVector(t, got, bodyName(i)+"."), 1), readVector(t, want, bodyName(i)+"."), 1e-6)
			}
			for k, joint := range s.joints {
				sign := map[bool]float64{false: 1, true: -1}[v.swap]
				force, moment := jointName(k)+".f", jointName(k)+".m"
				nearVector(t, name+": "+force, r3.Scale(sign, undo(readVector(t, got, force), 1)), readVector(t, want, force), 1e-5)
				if !v.swap || joint.kind == "revolute" { // a sliding joint's moment is about a point of its second body
					nearVector(t, name+": "+moment, r3.Scale(sign, undo(readVector(t, got, moment), 2)), readVector(t, want, moment), 1e-5)
				}
			}
			if len(r.Warnings()) != len(plain.Warnings()) {
				t.Errorf("%s: the warnings are %q, want %q", name, r.Warnings(), plain.Warnings())
			}
		}
	})
}

func TestRandomFrictionObeysItsLaws(t *testing.T) {
	forSketches(t, true, func(t *testing.T, s sketch, _ sketchOptions) {
		r := start(t, s.build(plainly()), 3, 1e-9)
		heat := make([]float64, len(s.joints))
		for r.step() {
			for k, joint := range s.joints {
				if joint.travel.Friction != nil {
					heat[k] = checkJointLaws(t, r, jointName(k), joint, heat[k])
				}
			}
		}
		if r.Err() != nil {
			t.Fatal(r.Err())
		}
		r.expect(3, "energy.error", 0, 1e-5)
	})
}

// checkJointLaws looks at a joint with friction and limits through the last step, and returns its heat.
func checkJointLaws(t *testing.T, r *run, name string, joint sketchedJoint, heat float64) float64 {
	t.Helper()
	from, to := r.Span()
	first := read(t, r.At(from), name+".position")
	for _, fraction := range []float64{0, 0.3, 0.6, 1} {
		s := r.At(from + fraction*(to-from))
		position, stop, limits := read(t, s, name+".position"), read(t, s, name+".stop"), joint.travel.Limits
		middle := (limits.Low + limits.High) / 2
		switch now := read(t, s, name+".heat"); {
		case now < heat-1e-7:
			t.Fatalf("%s gives back heat at %g s: %g after %g", name, s.Time(), now, heat)
		case position < limits.Low-1e-7 || position > limits.High+1e-7:
			t.Fatalf("%s is at %g at %g s, past its limits %v", name, position, s.Time(), *limits)
		case stop*math.Copysign(1, middle-position) < -1e-6:
			t.Fatalf("the stop of %s pulls with %g at %g s", name, stop, s.Time())
		case read(t, s, name+".locked") == 1 && math.Abs(position-first) > 1e-8:
			t.Fatalf("%s creeps by %g at %g s", name, position-first, s.Time())
		case joint.travel.Friction.Mu == 0 && math.Abs(read(t, s, name+".friction")) > joint.travel.Friction.Effort*joint.travel.Friction.Static+1e-6:
			t.Fatalf("the friction of %s is past its bound at %g s", name, s.Time())
		default:
			heat = now
		}
	}
	return heat
}
