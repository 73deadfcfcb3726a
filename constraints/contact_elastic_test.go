package constraints_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
)

// contactMeasures runs a scene that must give no warning, and returns its measures.
func contactMeasures(t *testing.T, text string) map[string]float64 {
	t.Helper()
	result, err := analysis.Run(t.Context(), buildScene(t, text), analysis.Options{})
	if err != nil || len(result.Warnings) > 0 {
		t.Fatalf("%v %v\n%s", err, result.Warnings, text)
	}
	all := map[string]float64{}
	for _, measure := range result.Measures {
		all[measure.Name] = measure.Value
	}
	return all
}

func expectMeasure(t *testing.T, all map[string]float64, name string, want, allowed float64) {
	t.Helper()
	if got, found := all[name]; !found || !(math.Abs(got-want) <= allowed) {
		t.Errorf("%s is %.9g, want %.9g within %g", name, got, want, allowed)
	}
}

func TestElasticImpactsMeetTheirRestitution(t *testing.T) {
	for _, e := range []float64{0.02, 0.2, 0.5, 0.9, 1} {
		for _, exponent := range []float64{1, 1.5, 3} {
			for _, speed := range []float64{1e-3, 5} {
				// The masses' reduced mass is 0.75 kg, and without damping its energy fills the spring to this depth.
				depth := 1e-3 * math.Pow((exponent+1)*0.75*speed*speed/2/(1e4*1e-3), 1/(exponent+1))
				got := contactMeasures(t, fmt.Sprintf(`[run]
duration = %g
[body.a]
mass = 1
shapes.rim = { type = "disc", radius = 0.05, thickness = 0.01 }
start = { velocity = [%g, 0] }
[body.b]
mass = 3
shapes.rim = { type = "disc", radius = 0.02, thickness = 0.01 }
start = { at = [%.17g, 0] }
[contact.blow]
between = ["a.rim", "b.rim"]
stiffness = { force = 1e4, depth = 1e-3, exponent = %g }
restitution = %g
[measure]
parting = "final(b.vx - a.vx)"
depth = "-min(blow.gap)"
pull = "min(blow.normal)"
heat = "final(blow.heat)"
`, 5*depth/speed/e, speed, 0.07+depth/10, exponent, e))
				expectMeasure(t, got, "parting", e*speed, 1e-4*speed)
				expectMeasure(t, got, "heat", 0.75*speed*speed/2*(1-e*e), 1e-4*speed*speed)
				if expectMeasure(t, got, "pull", 0, 1e-9); e == 1 {
					expectMeasure(t, got, "depth", depth, 1e-4*depth)
				}
			}
		}
	}
}

const cradle = `[run]
duration = "2 ms"
[body.striker]
mass = "32.882 g"
shapes.rim = { type = "disc", radius = "10 mm", thickness = "10 mm" }
start = { at = ["-0.01 mm", 0], velocity = [1, 0] }
[repeat.row]
count = 4
before = { ball = "striker" }
[repeat.row.body.ball]
mass = "32.882 g"
shapes.rim = { type = "disc", radius = "10 mm", thickness = "10 mm" }
start = { at = ["i * (20 mm + %g m) - %[1]g m", 0] }
[repeat.row.contact.touch]
between = ["previous.ball.rim", "ball.rim"]
stiffness = { force = "100 N", depth = "5.58 um", exponent = 1.5 }
restitution = %g
[measure]
first = "final(striker.vx)"
fourth = "final(row[3].ball.vx)"
last = "final(row[4].ball.vx)"
`

// hertzChain integrates five equal masses on Hertz's springs by leapfrog, in units of the striker's speed.
func hertzChain() (v [5]float64) {
	const step = 1e-3
	var x [5]float64
	v[0] = 1
	for range 20000 {
		for i := range x {
			x[i] += step * v[i]
		}
		for i := range 4 {
			overlap := max(x[i]-x[i+1], 0)
			impulse := step * overlap * math.Sqrt(overlap)
			v[i], v[i+1] = v[i]-impulse, v[i+1]+impulse
		}
	}
	return v
}

func TestTouchingBallsPassABlowAlong(t *testing.T) {
	got, want := contactMeasures(t, fmt.Sprintf(cradle, 0.0, 1.0)), hertzChain()
	expectMeasure(t, got, "first", want[0], 1e-4)
	expectMeasure(t, got, "fourth", want[3], 1e-4)
	expectMeasure(t, got, "last", want[4], 1e-4)

	// Balls that touch have no speed of approach, but must lose about as much as in four separate impacts.
	expectMeasure(t, contactMeasures(t, fmt.Sprintf(cradle, 0.0, 0.95)), "last", want[4]*math.Pow(1.95/2, 4), 0.02)
	expectMeasure(t, contactMeasures(t, fmt.Sprintf(cradle, 1e-4, 0.95)), "last", math.Pow(1.95/2, 4), 1e-4)
}

// A flat side rests on two touches wherever it lies: flush with what is under it, within that, or overhanging.
func TestABoxRestsOnTwoTouches(t *testing.T) {
	for _, width := range []float64{0.1, 0.10001, 0.3, 0.06} {
		for _, stiffness := range []float64{2e3, 1e7} {
			text := fmt.Sprintf(`gravity = [0, -10]
[run]
duration = %g
[ground]
shapes.table = { type = "box", size = [%g, 0.014, 0.1], at = [0, -0.007] }
[body.box]
mass = 2
shapes.side = { type = "box", size = [0.1, 0.05, 0.1], at = [0, 0.025] }
[load.nudge]
at = "box"
force = ["0.1 * touch.gap * %g N/m", 0]
[contact.touch]
between = ["ground.table", "box.side"] # swap
stiffness = %[3]g
mu = 0.5
[measure]
sag = "final(box.y) - 25 mm"
normal = "final(touch.normal)"
`, 60/math.Sqrt(stiffness), width, stiffness)
			for _, text := range []string{text, swapped(text)} {
				got := contactMeasures(t, text)
				expectMeasure(t, got, "sag", -10/stiffness, 1e-2/stiffness)
				expectMeasure(t, got, "normal", 20, 1e-2)
			}
		}
	}
}

var blocks = []string{
	`type = "box", size = [6, 0.3, 0.02], at = [0, -0.45]`,
	`type = "plate", points = [[-2, 2], [-0.5, -0.3], [-0.1, -0.3], [0, -0.22], [0.1, -0.3], [0.5, -0.3], [2, 2], [2, -1], [-2, -1]], thickness = 0.02`,
	`type = "plate", points = [[-2, 2], [-0.6, -0.1], [0.6, -0.1], [2, 2], [2, -1], [-2, -1]], arcs = [0, "100 deg", 0, 0, 0, 0], thickness = 0.02`,
}

// Overlaps of millimetres are deep enough for a touch that is lost or doubled to show in the energy.
func TestDroppedShapesSinkInAndKeepTheirEnergy(t *testing.T) {
	const trials = 2
	for i, shape := range fallingShapes {
		for j, vessel := range append(blocks[:len(blocks):len(blocks)], vessels...) {
			for trial := range trials {
				if testing.Short() && (trial > 0 || j > 1) {
					continue
				}
				t.Run(fmt.Sprintf("shape %d vessel %d trial %d", i, j, trial), func(t *testing.T) {
					random := rand.New(rand.NewPCG(uint64(10*i+j), uint64(trial)))
					text := strings.Replace(dropScene(random, shape, vessel), "restitution = ", "# ", 1)
					watchElasticDrop(t, text+fmt.Sprintf("stiffness = { force = 300, depth = %g, exponent = %g }\n",
						5e-3*math.Pow(0.01, random.Float64()), 1+float64((i+j+trial)%2)/2))
				})
			}
		}
	}
}

func watchElasticDrop(t *testing.T, text string) {
	t.Helper()
	scene := buildScene(t, text)
	sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration})
	if err != nil {
		t.Fatal(err)
	}
	deepest := 0.0
	for steps := 0; sim.Step(); steps++ {
		from, to := sim.Span()
		s := sim.At((from + to) / 2)
		read := func(name string) float64 {
			channel, _ := scene.Model.Channel(name)
			return channel.Read(s)
		}
		gap, normal, stray := read("touch.gap"), read("touch.normal"), read("energy.error")
		if !(steps < 20000 && gap > -0.03 && normal >= 0 && math.Abs(stray) < 1e-4 && read("piece.y") > -0.5) {
			t.Fatalf("in step %d, at %g s: gap %g, normal %g, energy error %g\n%s", steps, s.Time(), gap, normal, stray, text)
		}
		deepest = min(deepest, gap)
	}
	if sim.Err() != nil || deepest == 0 {
		t.Fatalf("got %v with an overlap of %g m\n%s", sim.Err(), deepest, text)
	}
}

// The table's corner takes over from the box's as that passes the edge, and lets go while pressed when the box falls.
func TestABoxSlidesOffATable(t *testing.T) {
	const text = `gravity = [0, -10]
[run]
duration = "0.4 s"
[ground]
shapes.table = { type = "box", size = [0.4, 0.04, 0.1], at = [-0.1, -0.02] }
[body.box]
mass = 2
shapes.side = { type = "box", size = [0.1, 0.02, 0.1], at = [0, 0.01] }
start = { velocity = [0.8, 0] }
[contact.touch]
between = ["ground.table", "box.side"] # swap
mu = 0.1
%s
[measure]
x = "final(box.x)"
y = "final(box.y)"
stray = "max(abs(energy.error))"
`
	rigid := contactMeasures(t, fmt.Sprintf(text, ""))
	elastic := fmt.Sprintf(text, "stiffness = 1e7")
	for _, text := range []string{elastic, swapped(elastic)} {
		got := contactMeasures(t, text)
		expectMeasure(t, got, "x", rigid["x"], 1e-3)
		expectMeasure(t, got, "y", rigid["y"], 1e-3)
		expectMeasure(t, got, "stray", 0, 1e-5)
	}
}
