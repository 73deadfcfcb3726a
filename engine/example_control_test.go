package engine_test

import (
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

// A 1 m rod of 1 kg is hinged at one end, under gravity. At position 0 it points along x.
func hingedRod() *engine.Builder {
	b := engine.NewBuilder()
	b.SetGravity(r3.Vec{Y: -9.81})
	rod := b.AddBody(engine.BodyDef{Name: "rod", Mass: bodies.Mass{Mass: 1, Centre: r3.Vec{X: 0.5}, Inertia: bodies.FlatInertia(1.0 / 12)}})
	b.Add(constraints.Revolute{Name: "hinge", First: engine.Anchor{Body: engine.Ground}, Second: engine.Anchor{Body: rod}})
	return b
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// The rod starts upright and at speed, and is read as it passes the bottom. Its speed there is √(2² + 6g).
func ExampleModel_StartFrom() {
	model := must(hingedRod().Build())
	upright := engine.Snapshot{Positions: []float64{math.Pi / 2}, Velocities: []float64{2}}
	sim := must(model.StartFrom(upright, engine.Options{Duration: 1}))
	fastest := 0.0
	for time := 0.0; sim.StepTo(time); time += 1e-4 {
		fastest = max(fastest, sim.At(time).Snapshot().Velocities[0])
	}
	fmt.Printf("%s reaches %.3f rad/s\n", model.Coordinates()[0], fastest)
	// Output: hinge reaches 7.928 rad/s
}

// The rod falls from level, and is read at round times. At first it follows -3g t² / 4.
func ExampleSimulation_StepTo() {
	model := must(hingedRod().Build())
	sim := must(model.Start(engine.Options{Duration: 1}))
	angle, _ := model.Channel("hinge.position")
	for _, time := range []float64{0.01, 0.02} {
		sim.StepTo(time)
		fmt.Printf("%.2f s: %.6f rad\n", time, angle.Read(sim.At(time)))
	}
	// Output:
	// 0.01 s: -0.000736 rad
	// 0.02 s: -0.002943 rad
}

// A PID loop, sampled 200 times a second, holds the rod upright against a steady 1 N*m. Its integral ends up
// giving all of that torque.
func ExampleSimulation_SetInput() {
	b := hingedRod()
	torque := b.AddInput("torque", "N*m", 0)
	b.Add(forces.JointLoad{Name: "motor", Joint: "hinge", Effort: torque.Read},
		forces.JointLoad{Name: "wind", Joint: "hinge", Effort: engine.Constant(1)})
	model := must(b.Build())
	leaning := engine.Snapshot{Positions: []float64{math.Pi/2 + 0.3}}
	sim := must(model.StartFrom(leaning, engine.Options{Duration: 5}))
	angle, _ := model.Channel("hinge.position")
	speed, _ := model.Channel("hinge.velocity")

	const period, proportional, integral, derivative = 0.005, 40, 80, 6
	var lean, sum, command float64
	for time := 0.0; sim.StepTo(time); time += period {
		s := sim.At(time)
		lean = angle.Read(s) - math.Pi/2
		sum += lean * period
		command = -proportional*lean - integral*sum - derivative*speed.Read(s)
		if err := sim.SetInput(torque, command); err != nil {
			log.Fatal(err)
		}
	}
	if err := sim.Err(); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("leans %.4f rad, held by %.3f N*m\n", math.Abs(lean), command)
	// Output: leans 0.0000 rad, held by -1.000 N*m
}

// The rod's moment of inertia about its hinge is m L² / 3.
func ExampleState_MassMatrix() {
	sim := must(must(hingedRod().Build()).Start(engine.Options{Duration: 1}))
	fmt.Printf("%.4f kg*m^2\n", sim.At(0).MassMatrix().At(0, 0))
	// Output: 0.3333 kg*m^2
}

// Upright, the rod obeys lean″ = (3g / 2) lean + 3 torque.
func ExampleState_Linearise() {
	b := hingedRod()
	torque := b.AddInput("torque", "N*m", 0)
	b.Add(forces.JointLoad{Name: "motor", Joint: "hinge", Effort: torque.Read})
	sim := must(must(b.Build()).StartFrom(engine.Snapshot{Positions: []float64{math.Pi / 2}}, engine.Options{Duration: 1}))
	l := must(sim.At(0).Linearise(torque))
	fmt.Printf("A = %.3f\nB = %.3f\n", mat.Formatted(&l.A, mat.FormatPython()), mat.Formatted(&l.B, mat.FormatPython()))
	// Output:
	// A = [[0.000, 1.000], [14.715, 0.000]]
	// B = [[0.000], [3.000]]
}
