package constraints_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
)

// contactLaws are the keys of a rigid contact and of an elastic one, with their compliance.
var contactLaws = map[string]float64{"": 0, "stiffness = 1e7": 1e-7}

const pressedRoller = `gravity = [0, -10]
[run]
duration = "0.1 s"
[ground]
shapes.track = { %s, young = "70 GPa", poisson = 0.33 }
[body.roller]
mass = 100
young = "210 GPa"
poisson = 0.3
shapes.rim = { %s, at = [0, 0.01] }
[prismatic.guide]
between = ["ground", "roller"]
axis = [0, 1]
[contact.touch]
between = ["ground.track", "roller.rim"] # swap
%s
[measure]
pressure = "final(touch.pressure)"
`

func TestPressureIsHertzsForLineContact(t *testing.T) {
	const roller, modulus = `type = "disc", radius = 0.01, thickness = 0.008`, 1 / ((1-0.33*0.33)/70e9 + (1-0.3*0.3)/210e9)
	for _, c := range []struct {
		track, rim     string
		radius, length float64
	}{
		{`type = "box", size = [1, 0.1, 0.005], at = [0, -0.05]`, roller, 0.01, 0.005},
		{`type = "profile", points = [[-1, 0], [1, 0]]`, roller, 0.01, 0.008},
		{`type = "disc", radius = 0.1, inner_radius = 0.03, thickness = 0.02, at = [0, 0.03]`, roller, 0.015, 0.008},
		{`type = "bar", from = [0, -0.04], to = [0, -0.2], width = 0.08, thickness = 0.02`, `type = "box", size = [0.1, 0.02, 0.03]`, 0.04, 0.02},
	} {
		// By way of the half-width of the strip, over which the pressure is half an ellipse.
		halfWidth := math.Sqrt(4 * 1000 * c.radius / (math.Pi * c.length * modulus))
		want := 2 * 1000 / (math.Pi * halfWidth * c.length)
		for law := range contactLaws {
			text := fmt.Sprintf(pressedRoller, c.track, c.rim, law)
			expectMeasure(t, contactMeasures(t, text), "pressure", want, 1e-4*want)
			expectMeasure(t, contactMeasures(t, swapped(text)), "pressure", want, 1e-4*want)
		}
	}
}

func TestFlatOnFlatHasNoPressure(t *testing.T) {
	text := fmt.Sprintf(pressedRoller, `type = "profile", points = [[-1, 0], [1, 0]]`, `type = "box", size = [0.1, 0.02, 0.03]`, "stiffness = 1e7")
	result, err := analysis.Run(t.Context(), buildScene(t, text), analysis.Options{})
	if err != nil || !math.IsNaN(result.Measures[0].Value) || !strings.Contains(fmt.Sprint(result.Warnings), "round the corner") {
		t.Errorf("got %v, %v and %v", result.Measures, result.Warnings, err)
	}
}

// A disc that skids ends by rolling at two thirds of its speed, and friction then holds it without creep.
func TestElasticFrictionSticks(t *testing.T) {
	got := contactMeasures(t, `gravity = [0, -10]
[run]
duration = "0.5 s"
[ground]
shapes.floor = { type = "profile", points = [[-1, 0], [3, 0]] }
[body.wheel]
mass = 1
shapes.rim = { type = "disc", radius = 0.1, thickness = 0.01 }
start = { at = [0, 0.1], velocity = [3, 0] }
[contact.touch]
between = ["ground.floor", "wheel.rim"]
stiffness = 1e6
mu = 0.4
[measure]
speed = "final(wheel.vx)"
rolls = "when(touch.locked > 0.5)"
creep = "max(during(abs(touch.slip), 0.3 s, 0.5 s))"
gap = "final(touch.gap)"
`)
	expectMeasure(t, got, "speed", 2, 1e-7)
	expectMeasure(t, got, "rolls", 0.25, 1e-6)
	expectMeasure(t, got, "creep", 0, 1e-10)
	expectMeasure(t, got, "gap", -1e-5, 1e-9)
}

// A tray stands on the three feet that are in its floor's plane. Those in another plane, or facing another way, hang lower.
func TestAWholeBodyTouchesWithItsShapesInThePlane(t *testing.T) {
	const text = `gravity = [0, -10]
[run]
duration = "0.1 s"
[ground]
shapes.floor = { type = "box", size = [2, 0.2, 0.02], at = [0, -0.1] }
[body.tray]
mass = 3
com = [0, 0.1]
inertia = 0.05
shapes.beside = { type = "disc", radius = 0.05, thickness = 0.02, at = [0, 0, %g] }
shapes.askew = { type = "disc", radius = 0.05, thickness = 0.02, axis = [1, 0, 0] }
shapes.spike = { type = "cone", radius = 0.05, height = 0.02 }
[repeat.feet]
count = 3
[repeat.feet.on.tray]
shapes.foot = { type = "disc", radius = 0.01, thickness = 0.02, at = ["(i - 2) * 0.2 m", 0.01, %g] }
[contact.stand]
between = ["%s", "tray"] # swap
stiffness = 1e6
[measure]
gap = "final(stand.gap)"
lift = "final(abs(stand.fy))"
`
	for _, floor := range []string{"ground", "ground.floor"} {
		scene := fmt.Sprintf(text, 0.02, 0.0, floor)
		for _, scene := range []string{scene, swapped(scene)} {
			got := contactMeasures(t, scene)
			expectMeasure(t, got, "gap", -1e-5, 1e-9)
			expectMeasure(t, got, "lift", 30, 1e-3)
		}
	}
	result, err := analysis.Run(t.Context(), buildScene(t, fmt.Sprintf(text, 0.02, 0.05, "ground")), analysis.Options{})
	if err != nil || !strings.Contains(fmt.Sprint(result.Warnings), "they pass each other") {
		t.Errorf("with no shape in the plane, got %v and %v", result.Warnings, err)
	}
}

const steelLeaf = `[beam.leaf]
axis = [1, 0, 0]
across = [0, 1, 0]
sections = [{ length = "0.5 m", width = "10 mm", height = "20 mm" }]
density = 7800
young = "200 GPa"
poisson = 0.3
`

// A cantilever sags on to a prop, which stands still or is drawn along under its tip.
func TestABeamRestsOnAContact(t *testing.T) {
	const weight, length, rigidity, mu, radius = 7800 * 2e-4 * 10, 0.5, 200e9 * 0.02 * 1e-6 / 12, 0.3, 1e-3
	for law, compliance := range map[string]float64{"": 0, "stiffness = 1e4": 1e-4, "stiffness = 1e9": 1e-9} {
		for _, speed := range []float64{0, 0.01} {
			t.Run(fmt.Sprint(law, " at ", speed), func(t *testing.T) {
				if testing.Short() && speed == 0 {
					t.Skip("the prop that moves covers most of it")
				}
				got := contactMeasures(t, fmt.Sprintf(`gravity = [0, -10]
[run]
duration = "0.3 s"
%sdamping = 1
shapes.pad = { type = "disc", radius = "1 mm", thickness = "1 mm", at = [0.5, 0] }
[weld.root]
between = ["ground", "leaf"]
[body.prop]
mass = 1
shapes.top = { type = "box", size = [0.1, 0.02, 0.02], at = [0.5, -0.011] }
[prismatic.way]
between = ["ground", "prop"]
[drive.draw]
joint = "way"
velocity = %g
[contact.touch]
between = ["prop", "leaf"]
mu = %g
%s
[measure]
normal = "final(touch.normal)"
grip = "final(abs(touch.friction) / touch.normal)"
`, steelLeaf, speed, mu, law))
				want := weight * math.Pow(length, 4) / (8 * rigidity) / (length*length*length/(3*rigidity) + compliance)
				// Friction bends the tip by the pad's radius.
				expectMeasure(t, got, "normal", want, (2e-3+1.5*mu*radius/length)*want)
				if speed > 0 {
					expectMeasure(t, got, "grip", mu, 1e-6)
				} else {
					expectMeasure(t, got, "grip", 0, mu+1e-6)
				}
			})
		}
	}
}

// A free beam is struck aslant. Momentum and energy must be accounted for, whatever it rings with.
func TestABeamIsStruck(t *testing.T) {
	for law := range contactLaws {
		got := contactMeasures(t, `[run]
duration = "3 ms"
`+steelLeaf+`shapes.pad = { type = "box", size = [0.02, 0.01, 0.02], at = [0.15, 0], density = 1 }
[body.ball]
mass = 0.05
shapes.rim = { type = "disc", radius = 0.01, thickness = 0.01 }
start = { at = [0.15, 0.0151], velocity = [0.3, -1] }
[contact.blow]
between = ["leaf.pad", "ball.rim"]
mu = 0.3
restitution = 0.6
`+law+`
[measure]
drift = "final(system.y) - at(system.y, 0 s)"
stray = "max(abs(energy.error))"
spin = "final(ball.omega)"
slowed = "final(ball.vx) - 0.3 m/s"
`)
		expectMeasure(t, got, "drift", -3e-3*0.05/(0.05+0.78), 1e-8)
		expectMeasure(t, got, "stray", 0, 1e-6)
		// One friction impulse both slows the ball and spins it, and it is enough to end the slip.
		expectMeasure(t, got, "spin", 2*got["slowed"]/0.01, 0.2)
		expectMeasure(t, got, "slowed", -0.1, 0.03)
	}
}

// A bar that flies into a wall presses with ρ A c v until its wave has gone there and back (Saint-Venant).
func TestABarStrikesAWallEndOn(t *testing.T) {
	got := contactMeasures(t, `[run]
duration = "0.3 ms"
[ground]
shapes.wall = { type = "profile", points = [[-0.001001, 1], [-0.001001, -1]] }
`+steelLeaf+`segments = 24
damping = 1e-4
start = { velocity = [-1, 0] }
shapes.nose = { type = "disc", radius = "1 mm", thickness = "1 mm" }
[contact.blow]
between = ["ground.wall", "leaf.nose"]
stiffness = 4e9
restitution = 1
[measure]
force = "mean(during(blow.normal, 0.03 ms, 0.18 ms))"
parts = "when(t > 0.03 ms and blow.gap > 0)"
`)
	wave := math.Sqrt(200e9 / 7800)
	expectMeasure(t, got, "force", 7800*2e-4*wave, 0.01*7800*2e-4*wave)
	expectMeasure(t, got, "parts", 1e-6+1/wave, 0.06/wave)
}
