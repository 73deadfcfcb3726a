package engine_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

// expectWarning runs to the end, which must give one warning with the words, or none if there are no words.
func (r *run) expectWarning(words ...string) {
	r.tb.Helper()
	for r.Step() {
		continue
	}
	if r.Err() != nil || len(r.Warnings()) != min(len(words), 1) {
		r.tb.Fatalf("got %v and the warnings %q, want the words %q", r.Err(), r.Warnings(), words)
	}
	for _, word := range words {
		if !strings.Contains(r.Warnings()[0], word) {
			r.tb.Errorf("%q does not say %q", r.Warnings()[0], word)
		}
	}
}

func TestCautionWarnsOnceForAPart(t *testing.T) {
	b := crankRocker().build()
	for _, from := range []float64{0.5, 0.7} {
		b.Caution("crank", func(s *engine.State) float64 { return from - s.Time() }, func(*engine.State) string { return "it is late" })
	}
	r := start(t, b, 1, 0)
	saved := r.Checkpoint()
	r.expectWarning("crank at t = 0.5", "it is late")
	r.Rewind(saved)
	r.expectWarning("it is late")
}

// dashpot damps a spring, and books a share of its heat from a time on.
func dashpot(share, from float64) *engine.Builder {
	b := engine.NewBuilder()
	slider(b, "slide", 1, constraints.Travel{Start: engine.Start{Position: new(0.1)}, Stiffness: 100})
	heat, late := b.HeatOf("dashpot"), b.AddSwitch("dashpot", func(s *engine.State) float64 { return s.Time() - from }, false)
	b.AddForce(engine.ForceDef{Part: "dashpot", Apply: func(s *engine.State, loads *engine.Loads) {
		if v := s.Velocity(0); s.On(late) {
			loads.Effort(0, -v)
			loads.Dissipate(heat, share*v*v)
		}
	}})
	return b
}

func TestEnergyThatIsBookedWronglyWarns(t *testing.T) {
	start(t, dashpot(1, 0), 2, 0).expectWarning()
	for _, share := range []float64{0, 0.99, 2} {
		start(t, dashpot(share, 0), 2, 0).expectWarning("energy balance", " J")
	}
	// A long quiet run earns no credit.
	start(t, dashpot(0.99, 1000), 1002, 0).expectWarning("by t = 1000")
}

func TestErrorThatTheToleranceExplainsDoesNotWarn(t *testing.T) {
	for _, tolerance := range []float64{0.1, 1e-3, 1e-6, 1e-13} {
		start(t, chain(3), 30, tolerance).expectWarning()
		start(t, dashpot(1, 300), 600, tolerance).expectWarning()
		b := falling() // a pendulum that hardly moves, far above the datum
		b.Add(started(pin("hinge", at(engine.Ground, 0, 1e4), at(b.AddBody(rod("arm", 1, 1)), 0, 0)), 1e-9-math.Pi/2, 0))
		start(t, b, 30, tolerance).expectWarning()
	}
}

// lift raises a carriage that carries 1 kN at an overhang, and is pressed against its guide by a side load.
func lift(overhang, side float64, friction constraints.Friction) *engine.Builder {
	b, def := engine.NewBuilder(), wheel("carriage", 1, 0.01)
	carriage := b.AddBody(def)
	b.Add(constraints.Prismatic{Name: "guide", Second: at(carriage, 0, 0), Axis: xy(0, 1), Travel: constraints.Travel{Friction: &friction}},
		constraints.Drive{Name: "lift", Joint: "guide", Velocity: constraints.Steady(0.1)},
		forces.BodyLoad{Name: "pallet", At: at(carriage, overhang, 0), Force: forces.Vector{engine.Constant(side), engine.Constant(-1000)}})
	return b
}

func TestTiltedSlideWarns(t *testing.T) {
	mu := constraints.Friction{Mu: 0.2}
	start(t, lift(0.3, 0, mu), 1, 0).expectWarning("guide at t = ", "300 N*m", "supports")
	start(t, lift(0, 0, mu), 1, 0).expectWarning()
	start(t, lift(1e-6, 0, mu), 1, 0).expectWarning()
	start(t, lift(0.01, 1000, mu), 1, 0).expectWarning() // the load's line stays within the guide
	start(t, lift(0.3, 0, constraints.Friction{Effort: 10}), 1, 0).expectWarning()
}

func TestTiltedPinWarns(t *testing.T) {
	shaft := func(along float64, supports ...engine.Support) *run {
		b := falling()
		rotor := b.AddBody(engine.BodyDef{Name: "rotor", Mass: bodies.Mass{Mass: 10, Centre: r3.Vec{Z: along}, Inertia: bodies.FlatInertia(1)}})
		joint := started(pin("journal", engine.Anchor{}, at(rotor, 0, 0)), 0, 10)
		joint.Supports, joint.Friction = supports, &constraints.Friction{Mu: 0.1, Radius: 0.01}
		b.Add(joint)
		return start(t, b, 1, 0)
	}
	ends := []engine.Support{{Name: "near"}, {Name: "far", Along: 0.2}}
	shaft(0).expectWarning()
	shaft(0.005).expectWarning()
	shaft(0.1).expectWarning("journal", "9.81 N*m", "supports")
	shaft(0.1, ends...).expectWarning() // each support rubs under its own load
	shaft(0.3, ends...).expectWarning()
}
