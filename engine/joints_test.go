package engine_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

func TestNutRunsDownAScrew(t *testing.T) {
	const mass, inertia, pitch = 2, 0.003, 0.1
	b := engine.NewBuilder()
	b.SetGravity(r3.Vec{Z: -gravity})
	b.Add(constraints.Screw{Name: "thread", Second: at(b.AddBody(wheel("nut", mass, inertia)), 0, 0), Pitch: pitch})
	lead := pitch / (2 * math.Pi)
	fall := gravity * mass * lead * lead / (mass*lead*lead + inertia)
	r := start(t, b, 1, 0)
	r.expect(1, "nut.z", -fall/2, 1e-10)
	r.expect(1, "nut.angle", -fall/2/lead, 1e-8)
	r.expect(1, "thread.axial", mass*(gravity-fall), 1e-9)
}

// A jack raises its load with the torque F r tan(λ + φ), and lowers it with F r tan(λ − φ).
func TestScrewJack(t *testing.T) {
	const mass, radius, pitch, mu = 500, 0.015, 0.006, 0.15
	for _, sense := range []float64{1, -1, 0} {
		b := engine.NewBuilder()
		b.SetGravity(r3.Vec{Z: -gravity})
		b.Add(constraints.Screw{Name: "thread", Second: at(b.AddBody(wheel("ram", mass, 0.1)), 0, 0), Pitch: pitch,
			Travel: constraints.Travel{Friction: &constraints.Friction{Mu: mu, Radius: radius}}})
		if sense == 0 {
			start(t, b, 1, 0).expect(1, "ram.z", 0, 0) // it is self-locking
			continue
		}
		b.Add(constraints.Drive{Name: "handle", Joint: "thread", Velocity: constraints.Steady(sense)})
		start(t, b, 1, 0).expect(1, "handle.effort", mass*gravity*radius*math.Tan(math.Atan(pitch/(2*math.Pi*radius))+sense*math.Atan(mu)), 1e-9)
	}
}

// Across a Hooke joint bent by β, tan(output) = tan(input) cos β or tan(input) / cos β, by where it starts.
func TestHookeJointRunsUnevenly(t *testing.T) {
	const bend = 0.5
	b := engine.NewBuilder()
	input, output := at(b.AddBody(wheel("in", 1, 0.1)), 0, 0), at(b.AddBody(wheel("out", 1, 0.1)), 0, 0)
	b.Add(pin("input", engine.Anchor{}, input),
		constraints.Revolute{Name: "output", Second: output, Axis: r3.Vec{X: math.Sin(bend), Z: math.Cos(bend)}},
		constraints.Universal{Name: "cross", First: input, Second: output, Axis: r3.Vec{Y: 1}, Cross: r3.Vec{X: math.Cos(bend), Z: -math.Sin(bend)}},
		constraints.Drive{Name: "motor", Joint: "input", Velocity: constraints.Steady(1)})
	start(t, b, 1, 1e-10).expect(1, "output.position", math.Atan(math.Tan(1)*math.Cos(bend)), 1e-9)
}

func TestPinInASlotMakesAScotchYoke(t *testing.T) {
	b := engine.NewBuilder()
	crank, yoke := b.AddBody(rod("crank", 0.2, 1)), slider(b, "guide", 3, constraints.Travel{})
	b.Add(pin("main", engine.Anchor{}, at(crank, 0, 0)),
		constraints.Slot{Name: "slot", First: at(yoke, 0, 0), Second: at(crank, 0.2, 0), Axis: r3.Vec{Y: 1}},
		constraints.Drive{Name: "motor", Joint: "main", Velocity: constraints.Steady(10)})
	r := start(t, b, 1, 1e-10)
	r.expect(1, "slot.slide.position", 0.2*math.Sin(10), 1e-9)
	r.expect(1, "slot.turn.position", 10, 1e-9)
	r.expect(1, "slot.fx", 3*0.2*100*math.Cos(10), 1e-6)
}

func TestShaftOnTwoPinsIsIndeterminate(t *testing.T) {
	b := falling()
	def := wheel("shaft", 4, 0.1)
	def.Mass.Centre.Z = 0.5
	shaft := b.AddBody(def)
	b.Add(pin("left", engine.Anchor{}, engine.Anchor{Body: shaft}),
		pin("right", engine.Anchor{Point: r3.Vec{Z: 1}}, engine.Anchor{Body: shaft, Point: r3.Vec{Z: 1}}))
	r := start(t, b, 1, 0)
	r.expect(1, "left.fy", 2*gravity, 1e-10)
	if len(r.Warnings()) != 1 || r.Doubts("right")&engine.Indeterminate == 0 {
		t.Errorf("the warnings are %q, want one of indeterminate loads", r.Warnings())
	}
}

func TestDampedSpringRingsDown(t *testing.T) {
	const stiffness, damping = 50, 1.2
	b := engine.NewBuilder()
	block := slider(b, "slide", 1, constraints.Travel{})
	b.Add(forces.Spring{Name: "coil", First: at(engine.Ground, -2, 0), Second: at(block, 0, 0), Stiffness: stiffness, Damping: damping},
		forces.BodyLoad{Name: "pull", At: at(block, 0, 1), Force: forces.Vector{engine.Constant(5)}})
	decay := damping / 2
	omega := math.Sqrt(stiffness - decay*decay)
	stretch := 5.0 / stiffness * (1 - math.Exp(-2*decay)*(math.Cos(2*omega)+decay/omega*math.Sin(2*omega)))
	r := start(t, b, 2, 1e-10)
	r.expect(2, "coil.length", 2+stretch, 1e-9)
	r.expect(2, "energy.work", 5*stretch, 1e-9)
	r.expect(2, "energy.error", 0, 1e-9)
	r.expect(2, "slide.mz", 5, 1e-10)
}

func TestABodyWeldedToTheGroundCountsInTheCentreOfMass(t *testing.T) {
	b := engine.NewBuilder()
	b.Add(constraints.Weld{Name: "bolt", First: at(engine.Ground, 10, 0), Second: at(b.AddBody(wheel("base", 3, 1)), 0, 0)},
		pin("axle", at(engine.Ground, 2, 0), at(b.AddBody(wheel("disc", 1, 1)), 0, 0)))
	start(t, b, 1, 0).expect(0, "system.x", 8, 1e-15)
}
