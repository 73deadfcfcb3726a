package analysis_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
)

const (
	gravity = 9.81
	// balanced begins a scene that starts at its equilibrium, and weighted gives that gravity too.
	balanced = "run = { duration = \"20 ms\", start = \"equilibrium\" }\n"
	weighted = balanced + "gravity = [0, -9.81]\n"
	// pendulum hangs down at -90 deg. Its table stays open for more keys.
	pendulum = `
body.arm = { mass = 2, com = [0.5, 0], inertia = 0.1, points = { tip = [1, 0] } }
[revolute.pivot]
between = ["ground", "arm"]
`
	// twoDiscs is the rotor of Friswell and others, example 5.9.1. It takes the beam's further keys, the small disc's
	// eccentricity, and the joint's further keys.
	twoDiscs = `
body.small = { mass = 32.589728, inertia = [0.178089, 0.178089, 0.329564], com = [%[2]g, 0] }
body.large = { mass = 51.525261, inertia = [0.423581, 0.423581, 0.805082] }
weld.small_hub.between = ["shaft.small", "small"]
weld.large_hub.between = ["shaft.large", "large"]
[beam.shaft]
sections = [{ length = 1.5, diameter = 0.05 }]
density = 7810
young = "211 GPa"
poisson = 0.29926
points = { small = [0, 0, 0.5], large = [0, 0, 1] }
%[1]s
[revolute.journal]
between = ["ground", "shaft"]
supports = { left = 0, right = 1.5 }
%[3]s
`
)

func driven(joint string, speed float64) string {
	return fmt.Sprintf("\n[drive.%s_motor]\njoint = %q\nvelocity = \"%.15g rad/s\"\n", joint, joint, speed)
}

func tryMeasures(t testing.TB, text string, measures ...string) (*analysis.Result, error) {
	t.Helper()
	text += "\n[measure]\n"
	for i, measure := range measures {
		text += fmt.Sprintf("m%d = %q\n", i, measure)
	}
	return analysis.Run(t.Context(), build(t, parse(t, text)), analysis.Options{})
}

// valuesOf runs a scene, and returns some measures and its warnings.
func valuesOf(t testing.TB, text string, measures ...string) (values []float64, warnings []string) {
	t.Helper()
	result := must(tryMeasures(t, text, measures...))(t)
	for _, m := range result.Measures {
		values = append(values, m.Value)
	}
	return values, result.Warnings
}

// staysAt checks that a channel has a value throughout the run.
func staysAt(t *testing.T, text, channel string, want, tolerance float64) {
	t.Helper()
	got, _ := valuesOf(t, text, "min("+channel+")", "max("+channel+")")
	near(t, "the least "+channel, got[0], want, tolerance)
	near(t, "the greatest "+channel, got[1], want, tolerance)
}

const (
	slider = "body.block = { mass = 3, inertia = 1 }\n[prismatic.way]\nbetween = [\"ground\", \"block\"]\naxis = [0, 1, 0]\n"
	// governor has a mass 0.2 m down an arm, which hinges on the spindle's axis.
	governor = weighted + `
body.spindle.inertia = [1, 1, 1]
body.arm = { mass = 1, com = [0, -0.2], inertia = [1e-9, 1e-9, 1e-9] }
revolute.main = { between = ["ground", "spindle"], axis = [0, 1, 0] }
[revolute.hinge]
between = ["spindle", "arm"]
`
	bowl = weighted + `
ground.shapes.floor = { type = "profile", points = [[-5, 0], [5, 0]] }
body.brick = { density = 1000, shapes.all = { type = "plate", points = [[-0.1, -0.05], [0.1, -0.05], [0.1, 0.05], [-0.1, 0.05]], thickness = 0.1 }, start = { at = [0, 1], angle = "20 deg" } }
[contact.rest]
between = ["ground.floor", "brick.all"]
`
	column = balanced + `
weld.root.between = ["ground", "post"]
beam.post = { sections = [{ length = 1, diameter = 0.01 }], material = "steel", segments = 12, points = { tip = [0, 0, 1] } }
load.push = { at = "post.tip", force = [%g, 0, %g] }
`
	eulerLoad = math.Pi * math.Pi * 210e9 * (math.Pi * 1e-8 / 64) / 4
)

func TestMechanismsStartAtRestInTheirBalance(t *testing.T) {
	for _, c := range []struct {
		name, text, channel string
		want, tolerance     float64
	}{
		{"a pendulum", weighted + pendulum, "pivot.position", -math.Pi / 2, 1e-9},
		{"one started near its top", weighted + pendulum + `start.position = "91 deg"`, "pivot.position", 3 * math.Pi / 2, 1e-9},
		{"one started on its top", weighted + pendulum + `start.position = "90 deg"`, "arm.tip.y", -1, 1e-9},
		{"one on a stop", weighted + pendulum + `limits = ["-60 deg", "60 deg"]`, "pivot.stop", gravity / 2, 1e-8},
		{"one that leaves its stop", weighted + pendulum + `limits = ["-120 deg", "0 deg"]`, "pivot.position", -math.Pi / 2, 1e-9},
		{"one that friction holds", weighted + pendulum + `friction.torque = 10`, "pivot.position", 0, 0},
		{"one that friction stops", weighted + pendulum + `friction.torque = 4.905`, "pivot.position", -math.Pi / 3, 1e-7},
		{"a free shaft", balanced + pendulum + `start.position = "20 deg"`, "pivot.position", 20 * degree, 1e-15},
		{"a spring wound many turns", balanced + pendulum + "stiffness = 1\nrest = \"1000 rad\"", "pivot.position", 1000, 1e-7},
		{"a block on a spring", weighted + slider + "stiffness = 100", "way.position", -0.03 * gravity, 1e-10},
		{"a block on a far stop", weighted + slider + "limits = [-50, 1]", "way.stop", 3 * gravity, 1e-9},
		{"a pendulum behind a reduction of 1000", weighted + pendulum + `[body.rotor]
inertia = 1e-6
[revolute.motor]
between = ["ground", "rotor"]
[coupling.reduction]
between = ["pivot", "motor"]
ratio = 1000`, "pivot.position", -math.Pi / 2, 1e-7},
		{"a body that swings down on a stiff bushing", weighted + `body.bob = { mass = 1, com = [0.3, 0, 0.4], inertia = [0.01, 0.02, 0.025] }
bushing.eye = { between = ["ground", "bob"], stiffness = 1e7 }`, "bob.y", -0.5 - gravity/1e7, 1e-9},
		{"a strip rolled into a ring", balanced + fmt.Sprintf(strip, 8) + `weld.root.between = ["ground", "strip"]
load.curl = { at = "strip.tip", torque = [0, "2 * pi * 1 N*m", 0] }`, "hypot(strip.tip.x, strip.tip.z)", 0, 1e-8},
		{"a block in an accelerating lift", weighted + `body.lift = { mass = 1, inertia = 1 }
prismatic.hoist = { between = ["ground", "lift"], axis = [0, 1, 0] }
drive.rope = { joint = "hoist", velocity = "2 m/s^2 * t" }
` + strings.Replace(slider, "ground", "lift", 1) + "stiffness = 100", "way.position", -0.03 * (gravity + 2), 1e-9},
		{"a brick that falls on its corner", bowl, "brick.y", 0.05, 1e-8},
		{"the same with friction", bowl + "mu = 0.5", "rest.normal", 2 * gravity, 1e-7},
		{"the same on an elastic floor", bowl + "stiffness = 1e5", "brick.y", 0.05 - gravity/1e5, 1e-9},
		{"the same with Hertz's law", bowl + "stiffness = { force = 9.81, depth = 1e-5, exponent = 1.5 }", "brick.y", 0.05 - 1e-5, 1e-9},
		{"a stack of loose bricks", bowl + `mu = 0.5
[body.top]
mass = 1
shapes.all = { type = "box", size = [0.1, 0.1, 0.1] }
start.at = [0, 2]
[contact.above]
between = ["brick.all", "top.all"]
mu = 0.5`, "rest.normal", 3 * gravity, 1e-7},
		{"a governor", governor + `start.position = "10 deg"` + driven("main", 10), "hinge.position", math.Acos(gravity / 20), 1e-7},
		{"one that a stop keeps to one side", governor + `limits = ["-80 deg", "0 deg"]` + driven("main", 10), "hinge.position", -math.Acos(gravity / 20), 1e-7},
		{"one too slow to lift", governor + `start.position = "10 deg"` + driven("main", 5), "hinge.position", 0, 1e-8},
		{"a body on a ball joint", weighted + `body.bob = { mass = 1, com = [0.3, 0, 0.4], inertia = [0.01, 0.02, 0.025] }
spherical.ball.between = ["ground", "bob"]`, "bob.y", -0.5, 1e-9},
		{"a body on a spring", weighted + `body.bob = { mass = 1, inertia = [1, 1, 1], start.at = [0.3, -0.4] }
spring.cord = { between = ["ground", "bob"], stiffness = 100 }`, "bob.y", -0.5 - gravity/100, 1e-9},
		{"gears that take up their backlash", balanced + `ground.points.far = [0.1, 0]
body = { a.inertia = 1, b.inertia = 2 }
revolute = { first.between = ["ground", "a"], second = { between = ["ground.far", "b"], stiffness = 100 } }
gear.mesh = { between = ["a", "b"], teeth = [20, 80], backlash = 0.002 }
load.motor = { joint = "first", torque = 5 }`, "first.position", 16*5.0/100 + 0.001/0.02, 1e-9},
		// Timoshenko and Gere, table 2-4: at 1.152 times Euler's load the tip has turned by 60 deg.
		{"a buckled column with a side load", fmt.Sprintf(column, 1e-3, -1.15172*eulerLoad), "post.tip.x", 0.5932, 0.005},
	} {
		t.Run(c.name, func(t *testing.T) { staysAt(t, c.text, c.channel, c.want, c.tolerance) })
	}
}

func TestASprungParallelogramBalancesItsWeight(t *testing.T) {
	const angle = -40 * degree
	stiffness := -(1*0.15 + 2*0.3 + 1*0.15) * gravity * math.Cos(angle) / angle
	text := weighted + fmt.Sprintf(`ground.points.top = [0, 0.2]
body.lower = { mass = 1, com = [0.15, 0], inertia = 0.01, points.end = [0.3, 0] }
body.upper = { mass = 1, com = [0.15, 0], inertia = 0.01, points.end = [0.3, 0] }
body.tray = { mass = 2, com = [0.4, 0], inertia = 0.01, points.top = [0, 0.2] }
[revolute]
a = { between = ["ground", "lower"], stiffness = %.15g, start.position = "50 deg" }
b.between = ["lower.end", "tray"]
c.between = ["tray.top", "upper.end"]
d = { between = ["ground.top", "upper"] }`, stiffness)
	text = strings.Replace(text, "points.end = [0.3, 0] }\nbody.tray", "points.end = [0.3, 0], near.end = [0.19, 0.43] }\nbody.tray", 1)
	staysAt(t, text, "a.position", angle, 1e-9)
	got, _ := valuesOf(t, text, "initial(a.position)", "max(abs(energy.error))", "max(abs(energy.work) + energy.heat)")
	near(t, "the initial position", got[0], angle, 1e-9)
	near(t, "the energy's error", got[1], 0, 1e-12)
	near(t, "the work and heat", got[2], 0, 1e-12)
}

func TestWhereThereIsNoEquilibriumTheErrorNamesThePart(t *testing.T) {
	for _, c := range []struct{ text, part, words string }{
		{weighted + "body.stone = { mass = 1, inertia = 1 }", "stone", "nothing holds stone"},
		{weighted + slider, "way", "force along way"},
		{balanced + pendulum + "[load.motor]\njoint = \"pivot\"\ntorque = 1", "pivot", "torque on pivot"},
		{weighted + pendulum + "[load.motor]\njoint = \"pivot\"\ntorque = 11", "pivot", "torque on pivot"},
		{balanced + pendulum + "start.velocity = \"1 rad/s\"\ndamping = 1", "pivot", "torque on pivot"},
		{fmt.Sprintf(column, 0.0, -1.02*eulerLoad), "post", "post buckles"},
		{governor + driven("main", 10), "hinge", "either way"},
		{balanced + slider + "[load.relay]\njoint = \"way\"\nforce = \"if(way.position < 1 m, 1 N, -1 N)\"", "way", "does not settle"},
		{balanced + fmt.Sprintf(rigidRotor, 1e-4, "stiffness = 5e5") + driven("journal", math.Sqrt(1e5)), "journal", "resonance"},
	} {
		_, err := tryMeasures(t, c.text)
		refusal, _ := errors.AsType[*engine.Error](err)
		if refusal == nil || !slices.Contains(refusal.Parts, c.part) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("want %q of %s, got %v", c.words, c.part, err)
		}
	}
	staysAt(t, fmt.Sprintf(column, 0.0, -0.98*eulerLoad), "post.tip.x", 0, 1e-12)
}

// rigidRotor takes its eccentricity and its bearings' keys.
const rigidRotor = `
body.rotor = { mass = 10, com = [%g, 0], inertia = [0.03, 0.03, 0.05], points.centre = [0, 0] }
[revolute.journal]
between = ["ground", "rotor"]
supports = { left = -0.1, right = 0.1 }
bearing = { %s }
`

func TestAnUnbalancedRotorStartsOnItsOrbit(t *testing.T) {
	const eccentricity, damping = 1e-4, 300
	for _, speed := range []float64{100, 316, 1000} {
		orbit := func(stiffness float64) complex128 {
			return complex(10*eccentricity*speed*speed, 0) / complex(2*stiffness-10*speed*speed, 2*damping*speed)
		}
		turned := cmplx.Rect(1, speed*0.02)
		text := weighted + fmt.Sprintf(rigidRotor, eccentricity, "stiffness = [5e5, 8e5], damping = 300") + driven("journal", speed)
		got, _ := valuesOf(t, text, "at(rotor.centre.x, 0 s)", "at(rotor.centre.y, 0 s)", "final(rotor.centre.x)", "final(rotor.centre.y)")
		sag := 10 * gravity / 16e5
		for k, want := range []float64{real(orbit(5e5)), imag(orbit(8e5)) - sag, real(orbit(5e5) * turned), imag(orbit(8e5)*turned) - sag} {
			near(t, fmt.Sprintf("place %d at %g rad/s", k, speed), got[k], want, 1e-9)
		}
	}
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it solves many beams")
	}
}

func TestASpinningShaftStartsInItsSag(t *testing.T) {
	skipIfShort(t)
	head := "run = { duration = 0.005, start = \"equilibrium\", tolerance = 1e-11 }\ngravity = [0, -9.8065]\n"
	for name, text := range map[string]string{
		"at rest":  fmt.Sprintf(twoDiscs, "", 0.0, ""),
		"driven":   fmt.Sprintf(twoDiscs, "damping = 0", 0.0, driven("journal", 400)),
		"coasting": fmt.Sprintf(twoDiscs, "damping = 0", 0.0, `start.velocity = "400 rad/s"`),
		"swapped":  strings.Replace(fmt.Sprintf(twoDiscs, "damping = 0", 0.0, driven("journal", 400)), `["ground", "shaft"]`, `["shaft", "ground"]`, 1),
	} {
		t.Run(name, func(t *testing.T) {
			got, _ := valuesOf(t, head+text, "min(small.y)", "max(small.y)", "min(large.y)", "min(journal.left.radial)", "max(journal.left.radial)",
				"max(journal.right.radial)", "at(journal.position, 0 s)")
			near(t, "the small disc's sag", got[0], -0.78842e-3, 1e-6)
			near(t, "its ringing", got[1]-got[0], 0, 1e-8)
			near(t, "the large disc's sag", got[2], -0.80856e-3, 1e-6)
			near(t, "the left load", got[3], 494.27, 0.02)
			near(t, "its ringing", got[4]-got[3], 0, 0.01)
			near(t, "the right load", got[5], 556.17, 0.02)
			near(t, "the angle", got[6], 0, 1e-4)
		})
	}
}

// The figures are those of 48 finite elements, for the unbalance alone.
func TestAShaftWhirlsSteadilyAboutItsSag(t *testing.T) {
	skipIfShort(t)
	text := fmt.Sprintf(twoDiscs, "damping = 0", 1e-3/32.589728, "bearing = { stiffness = 1e6, damping = 3000 }"+driven("journal", 835*rpm))
	text = strings.Replace(balanced, "20 ms", "72 ms", 1) + "gravity = [0, -9.8065]\n" + text
	staysAt(t, text, "hypot(journal.left.fx, journal.left.fy - 494.27 N)", 35.707, 0.36)
}

// thinShaft takes its name, and has a seat at a third of its length.
const thinShaft = "beam.%s = { sections = [{ length = 0.6, diameter = 0.02 }], material = \"steel\", segments = 6, points.seat = [0, 0, 0.2] }\n"

func TestABentShaftThatIsFreeToTurnKeepsItsAngle(t *testing.T) {
	shaft := fmt.Sprintf(thinShaft, "shaft") + `revolute.journal = { between = ["ground", "shaft"], supports = { a = 0, b = 0.6 }, start.position = "30 deg" }
`
	loaded := balanced + shaft + `load.pull = { at = "shaft.seat", force = [0, -500] }`
	staysAt(t, loaded, "journal.position", 30*degree, 1e-3)
	straight, _ := ratesOf(t, brief+shaft, 2)
	hasRates(t, loaded, 1e-3, straight...)
}

func TestAGearboxUnderLoadStartsSteadilyThroughItsBacklash(t *testing.T) {
	text := strings.Replace(weighted, "20 ms", "0.1 ms", 1) + fmt.Sprintf(thinShaft+thinShaft, "fast", "slow") + `ground.points.far = [0.1, 0]
revolute.input = { between = ["ground", "fast"], supports = { a = 0, b = 0.6 }, bearing = { stiffness = 1e7, damping = 300 } }
revolute.output = { between = ["ground.far", "slow"], supports = { a = 0, b = 0.4, c = 0.6 } }
gear.mesh = { between = ["fast.seat", "slow.seat"], teeth = [20, 30], stiffness = 2e8, backlash = 1e-4 }
load.brake = { joint = "output", torque = 20 }` + driven("input", 300)
	got, _ := valuesOf(t, text, "final(mesh.tangential)", "final(output.velocity)", "at(hypot(slow.seat.vx, slow.seat.vy), 0 s)", "at(slow.seat.y, 0 s)")
	near(t, "the tooth force", got[0], -20/0.06, 2) // the shafts' deflection widens the radii
	near(t, "the speed", got[1], -200, 1e-3)
	near(t, "the seat's speed, over that of a bend which turned with the shaft", got[2]/(200*got[3]), 0, 1e-5)
}

func TestADrumOnMountsComesBackAfterATurn(t *testing.T) {
	text := strings.Replace(weighted, "20 ms", "1 rev / (100 rad/s)", 1) + `
ground.points = { a = [0.3, 0, 0.2], b = [-0.3, 0, 0.2], c = [0, 0.1, -0.3] }
body.tub = { mass = 20, inertia = [1, 1, 1], points = { a = [0.3, 0, 0.2], b = [-0.3, 0, 0.2], c = [0, 0.1, -0.3] } }
body.drum = { mass = 10, inertia = [0.2, 0.2, 0.3], com = [0.002, 0, 0.05] }
revolute.spindle.between = ["tub", "drum"]
bushing.a = { between = ["ground.a", "tub.a"], stiffness = 1e4, damping = 100 }
bushing.b = { between = ["ground.b", "tub.b"], stiffness = 1e4, damping = 100 }
bushing.c = { between = ["ground.c", "tub.c"], stiffness = 1e4, damping = 100 }` + driven("spindle", 100)
	got, _ := valuesOf(t, text, "hypot(final(tub.x) - initial(tub.x), final(tub.y) - initial(tub.y)) / (max(tub.x) - min(tub.x))")
	near(t, "the miss, over the orbit", got[0], 0, 0.002)
}

// A chain of rods on ball joints hangs straight down from any pose, however gravity points and its joints are written.
func TestRandomChainsHangAlongGravity(t *testing.T) {
	random := rand.New(rand.NewPCG(12, 1))
	vector := func() (string, float64) {
		x, y, z := random.NormFloat64(), random.NormFloat64(), random.NormFloat64()
		return fmt.Sprintf("[%.17g, %.17g, %.17g]", x, y, z), math.Sqrt(x*x + y*y + z*z)
	}
	for range 20 {
		down, pull := vector()
		text, above, depth, energy := balanced+"gravity = "+down+"\n", "ground", 0.0, 0.0
		for i := range 1 + random.IntN(4) {
			end, length := vector()
			mass, ends := math.Exp(2*random.NormFloat64()), []string{above, fmt.Sprintf("rod%d", i)}
			random.Shuffle(2, func(a, b int) { ends[a], ends[b] = ends[b], ends[a] })
			text += fmt.Sprintf("body.rod%d = { mass = %.17g, com = %s, inertia = [1, 1, 1], points.end = %s }\nspherical.ball%d.between = [%q, %q]\n",
				i, mass, end, end, i, ends[0], ends[1])
			above, depth = fmt.Sprintf("rod%d.end", i), depth+length
			energy -= mass * pull * depth
		}
		staysAt(t, text, "energy.potential", energy, -1e-10*energy)
	}
}
