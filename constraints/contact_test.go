package constraints_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pinion-mbd/pinion/engine"
)

var (
	fallingShapes = []string{
		`type = "disc", radius = 0.1, thickness = 0.02`,
		`type = "box", size = [0.25, 0.12, 0.02]`,
		`type = "bar", from = [-0.1, 0], to = [0.1, 0], width = 0.08, thickness = 0.02`,
		`type = "plate", points = [[-0.1, -0.05], [0.15, -0.05], [0, 0], [0, 0.12]], thickness = 0.02`,
	}
	vessels = []string{
		`type = "disc", radius = 0.6, inner_radius = 0.5, thickness = 0.02`,
		`type = "profile", points = [[-2, 2], [-0.4, -0.3], [0, -0.2], [0.2, -0.5], [2, 2]]`,
		`type = "profile", smooth = true, points = [[-1.5, 2], [-0.7, 0], [0, -0.4], [0.8, 0], [1.5, 2]]`,
	}
)

func dropScene(random *rand.Rand, shape, vessel string) string {
	spread := func(width float64) float64 { return width * (2*random.Float64() - 1) }
	return fmt.Sprintf(`gravity = [0, -9.81]
[run]
duration = "1.5 s"
[ground]
shapes.vessel = { %s }
[body.piece]
mass = 1
shapes.edge = { %s }
start = { at = [%f, 0.1], angle = "%f rad", velocity = [%f, 0], omega = "%f rad/s" }
[contact.touch]
between = ["ground.vessel", "piece.edge"]
mu = %f
restitution = %f
`, vessel, shape, spread(0.2), spread(3), spread(1), spread(10), 0.2+spread(0.2), 0.25+spread(0.25))
}

// Whatever is dropped into whatever vessel, it never sinks in, is never pulled, and never gains energy.
func TestDroppedShapesKeepTheLawsOfContact(t *testing.T) {
	const trials = 3
	for i, shape := range fallingShapes {
		for j, vessel := range vessels {
			for trial := range trials {
				t.Run(fmt.Sprintf("shape %d vessel %d trial %d", i, j, trial), func(t *testing.T) {
					watchDrop(t, dropScene(rand.New(rand.NewPCG(uint64(10*i+j), uint64(trial))), shape, vessel))
				})
			}
		}
	}
}

func watchDrop(t *testing.T, text string) {
	t.Helper()
	scene := buildScene(t, text)
	sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration})
	if err != nil {
		t.Fatal(err)
	}
	heat := 0.0
	for sim.Step() {
		from, to := sim.Span()
		s := sim.At((from + to) / 2)
		read := func(name string) float64 {
			channel, _ := scene.Model.Channel(name)
			return channel.Read(s)
		}
		gap, normal, lost, stray := read("touch.gap"), read("touch.normal"), read("touch.heat"), read("energy.error")
		if !(gap > -1e-6 && normal > -1e-6 && lost > heat-1e-7 && math.Abs(stray) < 1e-4 && read("piece.y") > -0.5) {
			t.Fatalf("at %g s: gap %g, normal %g, heat %g after %g, energy error %g\n%s", s.Time(), gap, normal, lost, heat, stray, text)
		}
		heat = lost
	}
	if sim.Err() != nil || heat == 0 {
		t.Fatalf("got %v with %g J of heat\n%s", sim.Err(), heat, text)
	}
}

func TestRowsAreEvaluatedWithoutAllocating(t *testing.T) {
	for _, name := range []string{"smooth-cam", "shoe", "vbelt", "planetary", "rack", "belt", "brakes", "rod"} {
		scene := buildScene(t, fmt.Sprintf("[run]\nduration = 100\n[include.inner]\nscene = \"testdata/parts/%s.toml\"", name))
		sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration})
		if err != nil || !sim.Step() {
			t.Fatal(err, sim.Err())
		}
		from, to := sim.Span()
		if allocations := testing.AllocsPerRun(5, func() {
			sim.At(from).Shaking()
			sim.At(to).Shaking()
		}); allocations != 0 {
			t.Errorf("%s: solving allocates %g times", name, allocations)
		}
	}
}

// A piece that starts on the open side of a profile, far from it, is carried round its end and dropped on its back.
// That must hold it as the front of the same curve drawn the other way does.
func TestTheBackOfAnOpenProfileIsAWall(t *testing.T) {
	const scene = `gravity = [0, -9.81]
[run]
duration = "2.4 s"
[ground]
shapes.roof = { type = "profile", %s }
[body.piece]
mass = 1
shapes.edge = { %s }
start = { at = [-2.5, -1], angle = "0.3 rad", velocity = [0, 6] }
[load.carry]
at = "piece"
force = ["if(t < 0.4 s, 0 N, if(t < 0.65 s, 41 N, if(t < 0.9 s, -41 N, 0 N)))", 0]
[contact.touch]
between = ["ground.roof", "piece.edge"]
mu = 0.6
`
	curves := map[string]string{
		"flat":   `points = [[1.5, -0.2], [-1.5, -0.2]]`,
		"ridge":  `points = [[1.5, -0.3], [0.05, -0.2], [-1.5, -0.3]]`,
		"valley": `points = [[1.5, 0.3], [0.1, -0.35], [-1.5, 0.3]]`,
		"bowl":   `smooth = true, points = [[1.5, 0], [0.7, -0.25], [0, -0.3], [-0.7, -0.25], [-1.5, 0]]`,
	}
	for name, curve := range curves {
		for i, shape := range fallingShapes {
			t.Run(fmt.Sprintf("%s shape %d", name, i), func(t *testing.T) {
				back := runTo(t, fmt.Sprintf(scene, curve, shape))
				// The front would take the piece to have sunk in at its start, so this one starts where that has flown to.
				front := runFrom(t, fmt.Sprintf(scene, curve+", reverse = true", shape), back.flown)
				if math.Abs(back.x-front.x) > 1e-4 || math.Abs(back.y-front.y) > 1e-4 || back.y < -0.3 {
					t.Errorf("the piece ends at (%g, %g) on the back, and at (%g, %g) on the front", back.x, back.y, front.x, front.y)
				}
			})
		}
	}
}

type flight struct {
	flown engine.Snapshot
	x, y  float64
}

func runTo(t *testing.T, text string) flight {
	t.Helper()
	sim, err := buildScene(t, text).Model.Start(engine.Options{Duration: 2.4})
	if err != nil || !sim.StepTo(0.9) {
		t.Fatal(err)
	}
	return land(t, sim, sim.At(0.9).Snapshot())
}

func runFrom(t *testing.T, text string, flown engine.Snapshot) flight {
	t.Helper()
	sim, err := buildScene(t, text).Model.StartFrom(flown, engine.Options{Duration: 1.5})
	if err != nil {
		t.Fatal(err)
	}
	return land(t, sim, flown)
}

func land(t *testing.T, sim *engine.Simulation, flown engine.Snapshot) flight {
	t.Helper()
	if !sim.StepTo(2.4) {
		t.Fatal(sim.Err())
	}
	centre := sim.At(2.4).CentreOfMass()
	return flight{flown, centre.X, centre.Y}
}
