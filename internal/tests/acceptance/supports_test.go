package acceptance

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/scenes"
)

func written(t testing.TB, text string) *scenes.Scene {
	t.Helper()
	source, err := scenes.Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	scene, err := source.Build()
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

// figures gives expressions with their expected values.
type figures map[string]float64

// meets runs a scene that has no measures, and holds each figure to a tolerance. It returns the run's warnings.
func meets(t testing.TB, text string, tolerance float64, want figures) []string {
	t.Helper()
	var names []string
	text += "\n[measure]\n"
	for expression := range want {
		text += fmt.Sprintf("m%d = %q\n", len(names), expression)
		names = append(names, expression)
	}
	result := run(t, written(t, text))
	for k, name := range names {
		if got := result.Measures[k].Value; !(math.Abs(got-want[name]) <= tolerance) {
			t.Errorf("%s = %.9g, want %.9g ± %.2g", name, got, want[name], tolerance)
		}
	}
	return result.Warnings
}

func quiet(t testing.TB, warnings []string) {
	t.Helper()
	if len(warnings) > 0 {
		t.Errorf("it warns: %q", warnings)
	}
}

func mentions(t testing.TB, texts []string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, word) }) {
			t.Errorf("%q does not say %q", texts, word)
		}
	}
}

const (
	balanced   = "run = { duration = 1e-3, start = 'equilibrium' }\n"
	rigidShaft = "[body.shaft]\nmass = 8\ncom = [0, 0, 0.4]\ninertia = [0.4, 0.4, 0.002]\npoints = { pulley = [0, 0, 0.2], end = [0, 0, 0.8] }\n"
	beamShaft  = "[beam.shaft]\nsections = [{ length = 0.8, diameter = 0.04 }]\ndensity = 7850\nyoung = 210e9\npoisson = 0.3\nsegments = 4\n" +
		"points = { pulley = [0, 0, 0.2], end = [0, 0, 0.8] }\n"
	heldJournal  = "[drive.lock]\njoint = 'journal'\nvelocity = 0\n[revolute.journal]\nbetween = ['ground', 'shaft']\n"
	threeJournal = heldJournal + "supports = { a = 0, b = 0.4, c = 0.8 }\n"
	pulled       = "[load.pull]\nat = 'shaft.pulley'\nforce = [0, -1200]\n"
	shaftArea    = math.Pi * 0.04 * 0.04 / 4
)

func TestRotorRunsUpThroughItsCriticalSpeed(t *testing.T) {
	for _, bearings := range []string{
		"supports = { left = -0.1, right = 0.1 }\nbearing = { stiffness = 5e5, damping = 158.113883 }",
		"bearing = { stiffness = 1e6, damping = 316.227766 }",
	} {
		result := run(t, written(t, `run.duration = 1.8
body.rotor = { mass = 10, com = [1e-4, 0], inertia = [0.03, 0.03, 0.05], points.centre = [0, 0] }
drive.motor = { joint = "journal", velocity = "200 rad/s^2 * t" }
measure.orbit = "max(hypot(rotor.centre.x, rotor.centre.y))"
measure.speed = "at(journal.velocity, when(hypot(rotor.centre.x, rotor.centre.y) > orbit * (1 - 1e-7)))"
[revolute.journal]
between = ["ground", "rotor"]
`+bearings))
		result.expect("orbit", 0.952853e-3, 1e-9)
		result.expect("speed", 335.04, 0.02)
	}
}

func TestTwoDiscRotorSagsOnRigidBearings(t *testing.T) {
	const rotor = balanced + `gravity = [0, -9.8065]
body.small_disc = { mass = 32.589728, inertia = [0.178089, 0.178089, 0.329564] }
body.large_disc = { mass = 51.525261, inertia = [0.423581, 0.423581, 0.805082] }
weld = { small_hub.between = ["shaft.small", "small_disc"], large_hub.between = ["shaft.large", "large_disc"] }
[beam.shaft]
sections = [{ length = 1.5, diameter = 0.05 }]
density = 7810
young = 211e9
poisson = 0.29926
points = { small = [0, 0, 0.5], large = [0, 0, 1] }
` + heldJournal + "supports = { left = 0, right = 1.5 }\n"
	quiet(t, meets(t, rotor, 0.01, figures{"final(journal.left.fy)": 494.27, "final(journal.right.fy)": 556.17,
		"1e6 * final(shaft.small.y) / 20": -788.42 / 20, "1e6 * final(shaft.large.y) / 20": -808.56 / 20}))
}

func TestElasticSupportsShareByStiffness(t *testing.T) {
	// The shaft stays straight: a third each, the moment by the lever rule, and two thirds of k times the offset.
	text := balanced + rigidShaft + pulled + threeJournal + "bearing.stiffness = 1e8\nbearings.b.offset = [0, 3e-6]\n"
	quiet(t, meets(t, text, 1e-3, figures{"final(journal.a.fy)": 700 - 100, "final(journal.b.fy)": 400 + 200, "final(journal.c.fy)": 0,
		"final(journal.fy)": 1200, "final(journal.mx)": -240}))
	text = balanced + rigidShaft + pulled + threeJournal + "bearings.c.stiffness = 1e8\n"
	quiet(t, meets(t, text, 1e-3, figures{"final(journal.a.fy)": 600, "final(journal.b.fy)": 600, "final(journal.c.fy)": 0}))
}

func TestSeatOutOfLineBendsTheShaft(t *testing.T) {
	const bending, shear = 210e9 * shaftArea * 1e-4, 7.8 / 8.8 * 210e9 / 2.6 * shaftArea
	force := 1e-4 / (0.8*0.8*0.8/(48*bending) + 0.8/(4*shear))
	quiet(t, meets(t, balanced+beamShaft+threeJournal+"bearings.b.offset = [1e-4, 0]\n", 0.01,
		figures{"final(journal.b.fx)": force, "final(journal.a.fx)": -force / 2, "final(journal.radial)": 0}))
}

func TestRigidSeatsInASlantingLineTiltTheShaft(t *testing.T) {
	meets(t, "run.duration = 1e-3\n"+rigidShaft+threeJournal+"bearings = { b.offset = [1e-4, 0], c.offset = [2e-4, 0] }\n", 1e-12,
		figures{"final(shaft.pulley.x)": 0.5e-4})
}

func TestThreeRigidSupportsAreIndeterminate(t *testing.T) {
	text := "run.duration = 1e-3\n" + rigidShaft + pulled + threeJournal
	mentions(t, meets(t, text, 1e-6, figures{"final(journal.fy)": 1200, "final(journal.b.fy)": 400}),
		"loads in journal are statically indeterminate", "[beam]", "bearing.stiffness")
	table, err := analysis.Loads(t.Context(), written(t, text), analysis.LoadOptions{})
	if err != nil || len(table.Bearings) != 3 {
		t.Fatal(table, err)
	}
	for _, bearing := range table.Bearings {
		mentions(t, analysis.ExplainDoubts([]analysis.Doubt{bearing.Doubt}), "indeterminate", "bearing.stiffness")
	}
}

func TestThrustGoesToItsSupport(t *testing.T) {
	const pair = "thrust = { forward = 'c', backward = 'a' }\n"
	for name, shaft := range map[string]string{"body": rigidShaft, "beam": beamShaft} {
		for _, c := range []struct {
			keys, holder      string
			push, seat, along float64
		}{
			{"", "a", 1000, 0, 0},
			{"thrust = 'c'\n", "c", 1000, 0, 0.8},
			{"thrust = 'c'\nbearings.c.axial_stiffness = 1e7\n", "c", -1000, 1e-7, 0.8},
			{pair, "c", 1000, 0, 0.8},
			{pair, "a", -1000, 0, 0},
			{pair + "bearing.axial_stiffness = 1e7\n", "a", -1000, 1e-7, 0},
			{pair + "bearings = { a.axial_stiffness = 1e7, c.axial_stiffness = 2e7 }\n", "c", 1000, 0.5e-7, 0.8},
			{pair + "bearings.a.axial_stiffness = 1e7\n", "a", -1000, 1e-7, 0},
		} {
			t.Run(fmt.Sprint(name, c), func(t *testing.T) {
				compliance := c.seat
				if shaft == beamShaft {
					compliance += math.Abs(c.along-0.2) / (210e9 * shaftArea)
				}
				want := figures{"final(journal.a.axial)": 0, "final(journal.c.axial)": 0, "final(journal.axial)": -c.push,
					"1e6 * (final(shaft.pulley.z) - 0.2 m)": 1e6 * c.push * compliance}
				want["final(journal."+c.holder+".axial)"] = -c.push
				quiet(t, meets(t, fmt.Sprintf("%s%s%ssupports = { a = 0, c = 0.8 }\n%s[load.push]\nat = 'shaft.pulley'\nforce = [0, 0, %g]\n",
					balanced, shaft, heldJournal, c.keys, c.push), 1e-3, want))
			})
		}
	}
}

func TestDrawerBindsWhenPulledOffCentre(t *testing.T) {
	const pull, mass, mu, length = 100, 5, 0.25, 0.2
	for _, bearing := range []string{"", ", bearing = { stiffness = 1e7, damping = 5e3 }", ", bearings.front = { stiffness = 1e7, damping = 5e3 }"} {
		for _, arm := range []float64{0.1, 0.39, 0.41} {
			// Each end is pressed with pull × arm / length, so it binds beyond an arm of length / 2 mu.
			rubbing := min(pull, 2*mu*pull*arm/length)
			quiet(t, meets(t, fmt.Sprintf(`run.duration = 0.3
body.drawer = { mass = %d, inertia = [0.05, 0.05, 0.05], points.handle = [0, %g] }
prismatic.slide = { between = ["ground", "drawer"], supports = { rear = -0.1, front = 0.1 }, friction.mu = %g%s }
load.hand = { at = "drawer.handle", force = [%d, 0] }`, mass, arm, mu, bearing, pull), 2e-3, figures{
				"final(slide.acceleration)": (pull - rubbing) / mass, "final(slide.front.fy)": pull * arm / length, "final(slide.fx)": -rubbing}))
		}
	}
}

func TestFrictionActsOnEachSupportsLoad(t *testing.T) {
	// The overhung load makes the shares 1000, 400 and -200 N, which rub as 1600 N.
	text := "run.duration = 0.2\n" + rigidShaft + `[load.pull]
at = "shaft"
force = [0, -1200]
[drive.motor]
joint = "journal"
velocity = '10 rad/s'
[revolute.journal]
between = ["ground", "shaft"]
supports = { a = 0, b = 0.4, c = 0.8 }
friction = { mu = 0.1, radius = 0.02 }
`
	want := figures{"final(motor.effort)": 0.1 * 0.02 * 1600, "final(journal.mz)": 0, "final(energy.error)": 0}
	quiet(t, meets(t, text+"bearing = { stiffness = 1e8, damping = 1e4 }\n", 1e-4, want))
	meets(t, text, 1e-4, want)
}

func TestBearingIsStifferOneWay(t *testing.T) {
	// Let go under gravity, it swings as (1 - cos ωt) g / ω² in each direction.
	swing := func(stiffness float64) float64 { return (1 - math.Cos(math.Sqrt(stiffness/2)*0.1)) * 2 / stiffness }
	meets(t, `run.duration = 0.1
gravity = [1, 1, 1]
body.rotor = { mass = 2, inertia = [1, 1, 1] }
revolute.journal = { between = ["ground", "rotor"], axis = [0, 1, 0], bearing = { stiffness = [1e3, 3e3], axial_stiffness = 5e3, offset = [0.01, 0] } }`,
		1e-8, figures{"final(rotor.x)": 0.01 + swing(1e3), "final(rotor.z)": swing(3e3), "final(rotor.y)": swing(5e3)})
}

func TestStiffSupportsInALoopGiveTheRigidLoads(t *testing.T) {
	const sliderCrank = `run.duration = 0.02
ground.points.far = [0.2, 0]
body.crank = { mass = 2, com = [0.01, 0], inertia = [0.01, 0.01, 0.01], points.pin = [0.05, 0] }
body.rod = { mass = 1, com = [0.07, 0], inertia = [0.001, 0.002, 0.002], points.end = [0.15, 0] }
body.piston = { mass = 1, inertia = [0.001, 0.001, 0.001] }
drive.motor = { joint = "main", velocity = '50 rad/s' }
prismatic.bore = { between = ["ground.far", "piston"] }
revolute.main = { between = ["ground", "crank"], %s }
revolute.big = { between = ["crank.pin", "rod"], %s }
%s.small = { between = ["rod.end", "piston"] }
`
	const supports, stiff = "supports = { a = -0.05, b = 0.05 }", ", bearing = { stiffness = 1e9, damping = 3e4 }"
	rigid := start(t, written(t, fmt.Sprintf(sliderCrank, supports, supports, "revolute")))
	want := figures{}
	for _, name := range []string{"main.a.fx", "main.b.fy", "big.a.fx", "big.fy", "small.fx", "motor.effort"} {
		want["final("+name+")"] = rigid.read(name, 0.02)
	}
	quiet(t, meets(t, fmt.Sprintf(sliderCrank, supports+stiff, supports+stiff, "revolute"), 0.1, want))
	quiet(t, meets(t, fmt.Sprintf(sliderCrank, supports, supports+stiff, "cylindrical"), 0.1, want))
	// The rod holds the crank square, so the loop and the thrust bearing both hold it along its axis.
	mentions(t, meets(t, fmt.Sprintf(sliderCrank, supports+stiff, supports, "revolute"), 0.1, want), "give bearing.axial_stiffness")
}

func TestBearingWithoutARatingNamesTheKey(t *testing.T) {
	table, err := analysis.Loads(t.Context(), written(t, "run.duration = 0.01\n"+rigidShaft+pulled+strings.Replace(threeJournal, "velocity = 0", "velocity = '10 rad/s'", 1)+
		"bearing.stiffness = 1e6\nbearings.b.rating = 1e4\n"), analysis.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	unrated, rated := table.Bearings[0].Duty, table.Bearings[1].Duty
	if mentions(t, unrated.Notes, "bearing.rating"); !math.IsNaN(unrated.Life) || !(rated.Life > 0) {
		t.Errorf("the lives are %g and %g, want none and one", unrated.Life, rated.Life)
	}
}

func TestSlideOnSupportsWarnsOfRoll(t *testing.T) {
	mentions(t, meets(t, `run.duration = 0.01
body.drawer = { mass = 5, inertia = [0.05, 0.05, 0.05], points.side = [0, 0, 0.3] }
prismatic.slide = { between = ["ground", "drawer"], supports = { rear = -0.1, front = 0.1 }, friction.mu = 0.2 }
load.weight = { at = "drawer.side", force = [0, -100] }`, 1e-9, figures{"final(slide.mx)": -30}), "30 N*m", "about their own line")
}

func TestSupportsAndBushingsStepWithoutAllocating(t *testing.T) {
	sim := start(t, written(t, strings.Replace(randomRotor(1, bodies.Identity(), false), "duration = 0.02", "duration = 1", 1)))
	sim.reach(0.005)
	if count := testing.AllocsPerRun(20, func() { sim.Step() }); count > 0 || sim.Err() != nil {
		t.Errorf("a step allocates %g times, and ends with %v", count, sim.Err())
	}
}
