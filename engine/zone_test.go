package engine_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

// A pellet of 1 kg slides along x from the origin. After 1 m it touches a foil, from which it rebounds with no loss.
const (
	pelletRadius  = 1e-3
	foilThickness = 1e-5
	foilFace      = 1 + pelletRadius
)

// shot is such a model. Its foil is a contact between shapes, or a zone that the test adds itself.
type shot struct {
	*engine.Builder
	pellet      engine.Body
	zone        engine.Zone
	evaluations int
}

func shoot(speed float64, byContact bool) *shot {
	s := &shot{Builder: engine.NewBuilder()}
	s.pellet = s.AddBody(wheel("pellet", 1, 1e-6))
	s.Add(slide("barrel", s.pellet, 0, speed))
	if !byContact {
		s.addZone()
		return s
	}
	foil := bodies.Placed{Shape: bodies.Box{Size: r3.Vec{X: foilThickness, Y: 0.01, Z: 0.01}}, Frame: bodies.At(xy(foilFace+foilThickness/2, 0))}
	s.Add(constraints.Contact{Name: "foil", First: constraints.Surface{Shape: foil}, Second: pelletOf(s.pellet), Restitution: 1})
	return s
}

func slide(name string, body engine.Body, position, speed float64) constraints.Prismatic {
	joint := constraints.Prismatic{Name: name, Second: at(body, 0, 0)}
	joint.Start = engine.Start{Position: &position, Velocity: &speed}
	return joint
}

func pelletOf(body engine.Body) constraints.Surface {
	return constraints.Surface{Body: body, Shape: bodies.Placed{Shape: bodies.Disc{Radius: pelletRadius, Thickness: 0.01}, Frame: bodies.At(r3.Vec{})}}
}

// addZone adds a foil that a pellet which had got through it would be clear of again.
func (s *shot) addZone() {
	centre := at(s.pellet, 0, 0)
	ahead := func(state *engine.State) float64 { return foilFace - state.Point(centre).Value.X }
	def := engine.ZoneDef{Balls: [2]engine.Ball{{Centre: at(engine.Ground, foilFace, 0)}, {Centre: centre, Radius: pelletRadius}},
		Clearance: func(state *engine.State) float64 { return math.Abs(ahead(state)) - pelletRadius }, Size: pelletRadius}
	s.InZone("foil", def, func(zone engine.Zone) {
		s.zone = zone
		s.AddConstraint(engine.ConstraintDef{Part: "foil", Bodies: []engine.Body{s.pellet}, Rows: []engine.RowDef{{Kind: engine.OneSided, Restitution: 1}},
			Evaluate: func(state *engine.State, rows []engine.Row) {
				s.evaluations++
				rows[0].Error = ahead(state) - pelletRadius
				rows[0].Force(s.pellet, state.Point(centre), engine.Moving{Value: xy(-1, 0)})
			}})
	})
}

func (s *shot) push(force engine.Func) {
	s.Add(forces.JointLoad{Name: "push", Joint: "barrel", Effort: force})
}

func forFoils(t *testing.T, test func(t *testing.T, byContact bool)) {
	t.Helper()
	for _, byContact := range []bool{false, true} {
		t.Run(fmt.Sprint("contact=", byContact), func(t *testing.T) { test(t, byContact) })
	}
}

// expectHit steps to the first impact on the foil, which no step may pass.
func (r *run) expectHit(time, tolerance float64) {
	r.tb.Helper()
	for len(r.times("foil", engine.Impact)) == 0 && r.step() {
		if _, end := r.Span(); read(r.tb, r.At(end), "barrel.position") > 1+1e-6 {
			r.tb.Fatalf("the pellet is through the foil at %g s", end)
		}
	}
	r.expectEvent("foil", engine.Impact, time, tolerance)
}

func TestNothingTunnelsThroughASleepingFoil(t *testing.T) {
	const late, force = 0.4, 2e8 // which covers the metre in 0.1 ms
	for name, c := range map[string]struct {
		speed float64
		add   func(s *shot)
		hit   float64
	}{
		"coasting":     {1e4, func(*shot) {}, 1e-4},
		"steady force": {0, func(s *shot) { s.push(engine.Constant(force)) }, 1e-4},
		"switched force": {0, func(s *shot) {
			on := s.AddSwitch("push", func(state *engine.State) float64 { return state.Time() - late }, true)
			s.push(func(state *engine.State) float64 {
				if state.On(on) {
					return force
				}
				return 0
			})
		}, late + 1e-4},
		// x = t⁷ / late⁷, which the integrator follows exactly with steps of any size.
		"swelling force": {0, func(s *shot) {
			s.push(func(state *engine.State) float64 { return 42 * math.Pow(state.Time(), 5) / math.Pow(late, 7) })
		}, late},
		// x = sinh(20 t) / 100
		"runaway": {0.2, func(s *shot) { s.push(func(state *engine.State) float64 { return 400 * state.Position(0) }) }, math.Asinh(100) / 20},
		"blow from a hammer": {0, func(s *shot) {
			hammer := s.AddBody(wheel("hammer", 1, 1e-6))
			s.Add(slide("handle", hammer, -2*pelletRadius-1e3*late, 1e3),
				constraints.Contact{Name: "blow", First: pelletOf(hammer), Second: pelletOf(s.pellet), Restitution: 1})
		}, late + 1e-3},
	} {
		for _, tolerance := range []float64{1e-4, 1e-8} {
			t.Run(fmt.Sprint(name, "/", tolerance), func(t *testing.T) {
				forFoils(t, func(t *testing.T, byContact bool) {
					s := shoot(c.speed, byContact)
					c.add(s)
					start(t, s.Builder, 10, tolerance).expectHit(c.hit, tolerance*c.hit)
				})
			})
		}
	}
}

func TestDriveThatJumpsCannotTunnel(t *testing.T) {
	forFoils(t, func(t *testing.T, byContact bool) {
		s := shoot(0, byContact)
		speed := s.AddInput("speed", "m/s", 0)
		s.Add(constraints.Drive{Name: "ram", Joint: "barrel", Velocity: func(state *engine.State) (float64, float64, float64) { return speed.Read(state), 0, 0 }})
		r := start(t, s.Builder, 10, 0)
		if r.StepTo(0.4); r.SetInput(speed, 1e4) != nil {
			t.Fatal("the input cannot be set")
		}
		near(t, "the time at which the foil stops the drive", r.failure("ram", "foil").Time, 0.4001, 1e-9)
	})
}

func TestZoneSleepsUntilItIsNearAndCostsNothing(t *testing.T) {
	s := shoot(1, false)
	r := start(t, s.Builder, 2, 0)
	r.StepTo(0.1)
	s.evaluations = 0
	if r.StepTo(0.9); !r.At(0.9).Asleep(s.zone) || s.evaluations > 0 {
		t.Errorf("far from the foil, its row is evaluated %d times, and asleep is %t", s.evaluations, r.At(0.9).Asleep(s.zone))
	}
	if r.to(1 - 1e-9).Asleep(s.zone) {
		t.Error("the zone sleeps as it closes")
	}
	if !r.to(1.5).Asleep(s.zone) {
		t.Error("the zone stays awake after the rebound")
	}
	r.expect(2, "barrel.position", 0, 1e-9)
}

// A disc flies past a square, so that its nearest feature is a side, a corner, another side and another corner.
func TestSleepingContactGivesItsTrueGap(t *testing.T) {
	const half = 0.1
	b := engine.NewBuilder()
	def := wheel("pellet", 1, 1e-6)
	def.Start = engine.BodyStart{At: new(xy(-1, -0.05)), Velocity: new(xy(1, 0.4))}
	square := bodies.Placed{Shape: bodies.Box{Size: r3.Vec{X: 2 * half, Y: 2 * half, Z: 0.01}}, Frame: bodies.At(r3.Vec{})}
	b.Add(constraints.Contact{Name: "far", First: constraints.Surface{Shape: square}, Second: pelletOf(b.AddBody(def))})
	r := start(t, b, 2, 0)
	for k := range 41 {
		time := float64(k) / 20
		x, y := time-1, 0.4*time-0.05
		r.expect(time, "far.gap", math.Hypot(max(math.Abs(x)-half, 0), max(math.Abs(y)-half, 0))-pelletRadius, 1e-12)
	}
}

func TestRewindBringsBackWhichZonesSleep(t *testing.T) {
	forFoils(t, func(t *testing.T, byContact bool) {
		r := start(t, shoot(1, byContact).Builder, 2, 0)
		var checkpoints []*engine.Checkpoint
		for _, time := range []float64{0.5, 1 - 1e-6, 1.5} { // asleep, awake, and asleep again
			r.StepTo(time)
			checkpoints = append(checkpoints, r.Checkpoint())
		}
		for _, from := range checkpoints {
			for _, to := range checkpoints {
				r.Rewind(from)
				r.Step()
				r.Rewind(to)
				r.expect(2, "barrel.position", 0, 1e-9)
				r.expect(2, "barrel.velocity", -1, 1e-9)
			}
		}
	})
}

func TestStartFromWakesWhatTheSnapshotIsNear(t *testing.T) {
	forFoils(t, func(t *testing.T, byContact bool) {
		r := start(t, shoot(1, byContact).Builder, 2, 0)
		for _, position := range []float64{0.5, 1 - 1e-6} {
			snapshot := r.to(0.5).Snapshot()
			snapshot.Positions[0], snapshot.Velocities[0] = position, 1e3
			startFrom(t, r.model, snapshot, 1, 0).expectHit(0.5+(1-position)/1e3, 1e-10)
		}
	})
}

func TestHandIsStoppedByASleepingFoil(t *testing.T) {
	forFoils(t, func(t *testing.T, byContact bool) {
		s := shoot(1, byContact)
		r := start(t, s.Builder, 2, 0)
		r.to(0.5)
		hand, reached := r.Hand(0.5), 0.0
		for range 200 { // each drag goes only a few of the pellet's sizes
			reached = max(reached, hand.Drag(at(s.pellet, 0, 0), xy(1.5, 0)).Position(0))
		}
		near(t, "the farthest that the hand gets", reached, 1, 1e-6)
		if !byContact && !r.At(0.5).Asleep(s.zone) {
			t.Error("the hand wakes the run's own zone")
		}
		r.expectHit(1, 1e-9)
	})
}

// The pellet swings to within a tenth of its radius of the foil, so that the zones wake and sleep without an event.
func TestStepsWithZonesAllocateNothing(t *testing.T) {
	forFoils(t, func(t *testing.T, byContact bool) {
		s := shoot(1-pelletRadius/10, byContact)
		s.push(func(state *engine.State) float64 { return -state.Position(0) })
		r := start(t, s.Builder, 1e4, 0)
		r.to(1000)
		asleep := map[bool]int{false: 0, true: 0}
		// One run of many steps, since the mean over several runs is rounded down.
		near(t, "the allocations in 300 steps", testing.AllocsPerRun(1, func() {
			for range 300 {
				r.step()
				_, end := r.Span()
				asleep[r.At(end).Asleep(s.zone)]++
			}
		}), 0, 0)
		if len(r.events) > 0 || r.Err() != nil || !byContact && min(asleep[false], asleep[true]) == 0 {
			t.Errorf("want steps asleep and awake with no event; got %v, %v and %v", asleep, r.events, r.Err())
		}
	})
}
