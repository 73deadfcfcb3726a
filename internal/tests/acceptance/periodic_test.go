package acceptance

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

const unbalanceResponse = "../../../testdata/cases/elastic/unbalance-response.toml"

// lasting builds the scene of some parts, to be run for a duration.
func lasting(t *testing.T, duration, parts string) *scenes.Scene {
	t.Helper()
	return written(t, fmt.Sprintf("run = { duration = %q }\n%s", duration, parts))
}

func tryPeriodic(t *testing.T, scene *scenes.Scene) (stepper, error) {
	t.Helper()
	sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration, Tolerance: scene.Tolerance, Start: engine.PeriodicStart})
	return stepper{sim, t, scene.Model}, err
}

func startPeriodic(t *testing.T, scene *scenes.Scene) stepper {
	t.Helper()
	s, err := tryPeriodic(t, scene)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (s stepper) expect(name string, time, want, tolerance float64) {
	s.t.Helper()
	if got := s.read(name, time); !(math.Abs(got-want) <= tolerance) {
		s.t.Errorf("%s at %g s = %.9g, want %.9g ± %.2g", name, time, got, want, tolerance)
	}
}

func (s stepper) expectWarning(words string) {
	s.t.Helper()
	if all := strings.Join(s.Warnings(), "\n"); words == "" && all != "" || !strings.Contains(all, words) {
		s.t.Errorf("the warnings are %q, want %q", all, words)
	}
}

// shaken is a kilogram on a slide, under a force.
func shaken(joint, force string) string {
	return fmt.Sprintf("body.block = { mass = 1 }\nprismatic.slide = { between = ['ground', 'block'], %s }\nload.push = { joint = 'slide', force = '%s' }\n", joint, force)
}

// spun is a round flywheel under a torque.
func spun(torque string) string {
	return "body.wheel = { mass = 1, inertia = 2 }\nrevolute.axle = { between = ['ground', 'wheel'] }\nload.motor = { joint = 'axle', torque = '" + torque + "' }\n"
}

// linkage is a crank-rocker, with more keys for its main joint.
func linkage(main string) string {
	return `
gravity = [0, -9.81]
ground.points = { Q = [0.12, 0] }
body.crank = { mass = 1, inertia = 0.004, com = [0.01, 0], points = { A = [0.04, 0] } }
body.coupler = { mass = 0.3, inertia = 4e-4, com = [0.06, 0], points = { B = [0.12, 0] }, near = { B = [0.12, 0.08] } }
body.rocker = { mass = 0.3, inertia = 2e-4, com = [0.04, 0], points = { B = [0.08, 0] } }
revolute.main = { between = ['ground', 'crank'], ` + main + ` }
revolute.pin = { between = ['crank.A', 'coupler'] }
revolute.wrist = { between = ['coupler.B', 'rocker.B'] }
revolute.pivot = { between = ['ground.Q', 'rocker'] }
`
}

const sine = "1 N * sin(1 rev/s * t)"

func TestPeriodicChainsMatchTheirReceptances(t *testing.T) {
	for seed := range uint64(8) {
		random := rand.New(rand.NewPCG(seed, 12))
		count, damping := 1+int(seed)%4, []float64{0, 0.01}[seed/4]
		masses, springs, parts := make([]float64, count), make([]float64, count), ""
		for i := range count {
			masses[i], springs[i] = 0.5+random.Float64(), 20+200*random.Float64()
			parts += fmt.Sprintf("body.b%d = { mass = %v }\nprismatic.s%[1]d = { between = ['%[3]s', 'b%[1]d'], stiffness = %[4]v, damping = %v }\n",
				i, masses[i], strings.Replace(fmt.Sprint("b", i-1), "b-1", "ground", 1), springs[i], damping)
		}
		s := startPeriodic(t, lasting(t, "1 s", parts+fmt.Sprintf("load.push = { at = 'b%d', force = ['%s', 0] }", count-1, sine)))
		// Holzer's table: let the first spring carry 1 N, and find the force that this takes at the end.
		force, x := complex(1, 0), complex(0, 0)
		for i := range count {
			x += force / complex(springs[i], 2*math.Pi*damping)
			force -= complex(masses[i]*4*math.Pi*math.Pi, 0) * x
		}
		for _, time := range []float64{0, 0.3, 1} {
			s.expect(fmt.Sprintf("b%d.x", count-1), time, imag(x/force*cmplx.Rect(1, 2*math.Pi*time)), 1e-5*cmplx.Abs(x/force))
		}
		s.expect("energy.error", 1, 0, 1e-7)
		s.expectWarning("")
	}
}

func TestPeriodicStatesMatchClosedForms(t *testing.T) {
	const w = 2 * math.Pi
	// Den Hartog's mass with dry friction that never stops, at β times its natural frequency.
	const beta, friction = 0.8, 0.2
	hartog := math.Sqrt(1/((1-beta*beta)*(1-beta*beta)) - math.Pow(friction*math.Tan(math.Pi/(2*beta))/beta, 2))
	for _, c := range []struct {
		name, duration, parts, measure string
		want, tolerance                float64
	}{
		{"a slow flywheel", "1 s", spun("1 N*m + 1 N*m * sin(1 rev/s * t) - 0.01 N*m*s/rad * axle.velocity"),
			"at(axle.velocity, 0 s)", 100 + imag(1/complex(0.01, 2*w)), 1e-3},
		{"a fan from rest", "1 s", spun("4 N*m - 0.01 N*m * (axle.velocity / 1 rad/s)^2"), "mean(axle.velocity)", 20, 1e-4},
		{"a free mass", "1 s", shaken("damping = 0", sine), "max(slide.velocity) - min(slide.velocity)", 2 / w, 1e-6},
		{"dying away", "1 s", shaken("stiffness = 30, damping = 0.1, start = { position = 1 }", "3 N"), "min(slide.position)", 0.1, 1e-6},
		{"resonance with light damping", "1 s", shaken("stiffness = '1 N/m * (2 * pi)^2', damping = 0.006", sine), "max(slide.velocity)", 1 / 0.006, 0.01},
		{"dry friction", "1 s", shaken(fmt.Sprintf("stiffness = %v, friction = { force = %v }", w*w/beta/beta, friction), sine),
			"max(slide.position)", hartog * beta * beta / w / w, 1e-6},
		{"a filter and a counter", "1 s", shaken("stiffness = 10", "0 N") + `
state.lag = { start = 0, rate = '(2 + sin(1 rev/s * t) - lag) / 50 s' }
state.total = { start = 5, rate = 'lag / 1 s' }`, "final(total) + at(lag, 0 s)", 9 + imag(1/complex(1, 50*w)), 1e-4},
		{"a wound-up shaft", "1 s", `
body.hub = { mass = 1, inertia = 1 }
body.wheel = { mass = 1, inertia = 2 }
revolute.input = { between = ['ground', 'hub'] }
revolute.axle = { between = ['ground', 'wheel'] }
drive.motor = { joint = 'input', velocity = '17 rad/s' }
load.shaft = { joint = 'axle', torque = '10 N*m * (input.position - axle.position) - 50 N*m + 1 N*m * cos(1 rev/s * t)' }`,
			"at(input.position - axle.position, 0 s)", 5 - 1/(10-2*w*w), 1e-5},
		{"elastic teeth at an odd ratio", "10 ms", `
ground.points = { Q = [0.1, 0] }
body.pinion = { mass = 1, inertia = 0.001 }
body.wheel = { mass = 1, inertia = 0.01 }
revolute.input = { between = ['ground', 'pinion'] }
revolute.output = { between = ['ground.Q', 'wheel'] }
gear.mesh = { between = ['pinion', 'wheel'], teeth = [17, 33], pressure_angle = 0, stiffness = 1e7, backlash = 1e-4 }
drive.motor = { joint = 'input', velocity = '100 rad/s' }
load.work = { joint = 'output', torque = '20 N*m + 2 N*m * cos(100 rev/s * t)' }`,
			"at(output.position, 0 s)", 0.5e-4/0.066 + 20/(1e7*0.066*0.066) + 2/(1e7*0.066*0.066-0.01*1e4*w*w), 1e-8},
		{"a driven linkage", "0.2 s", linkage("damping = 0") + "drive.motor = { joint = 'main', velocity = '300 rpm' }", "mean(motor.effort)", 0, 1e-7},
		{"a linkage without losses", "0.2 s", linkage("start = { position = 0, velocity = '250 rpm' }"), "final(main.position)", w, 1e-5},
	} {
		t.Run(c.name, func(t *testing.T) {
			scene := lasting(t, c.duration, c.parts+"\nmeasure.it = '"+c.measure+"'")
			scene.Start = engine.PeriodicStart
			run(t, scene).expect("it", c.want, c.tolerance)
			startPeriodic(t, scene).expectWarning("")
		})
	}
}

func TestPeriodicStateIsWhereALongRunEnds(t *testing.T) {
	for _, c := range []struct {
		name, parts string
		periods     float64
		channels    []string
	}{
		{"stick and slip", shaken("stiffness = 10, damping = 0.3, friction = { force = 0.7, static = 1.2 }", sine+" + 0.2 N"), 80, []string{"slide.position", "slide.velocity"}},
		{"a stop", shaken("stiffness = 20, damping = 0.5, limits = [-0.01, 1], restitution = 0.5", sine), 60, []string{"slide.position", "slide.velocity"}},
		{"resting on a stop", shaken("stiffness = 20, limits = [0, 1]", sine+" - 0.5 N"), 5, []string{"slide.position", "slide.velocity"}},
		{"a hardening spring", shaken("stiffness = 60, damping = 0.4", "10 * "+sine+" - 300 N/m^3 * slide.position^3"), 90, []string{"slide.position", "slide.velocity"}},
		{"a square wave of speed", shaken("damping = 0", "0 N") + `
drive.shuttle = { joint = 'slide', velocity = 'if(mod(t, 1 s) < 0.5 s, 1 m/s, -1 m/s)' }
body.rider = { mass = 1 }
prismatic.seat = { between = ['block', 'rider'], stiffness = 20, damping = 0.5 }`, 70.25, []string{"seat.position", "seat.velocity"}},
		{"a rocking linkage", linkage("stiffness = 0.5, damping = 0.003") + "load.push = { joint = 'main', torque = '0.2 m * " + sine + "' }", 70, []string{"pivot.position", "pin.velocity"}},
		{"a body on a mount", `
gravity = [0, 0, -9.81]
body.box = { mass = 1, inertia = [0.1, 0.2, 0.25], com = [0.05, 0.02, 0.1], points = { lug = [0.2, 0.1, 0] } }
bushing.mount = { between = ['ground', 'box'], stiffness = 200, damping = 2, turn_stiffness = 10, turn_damping = 0.2 }
load.push = { at = 'box.lug', force = ['` + sine + `', 0, '3 N * cos(1 rev/s * t)'] }`, 50, []string{"box.lug.z", "box.wx"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			long, steady := start(t, lasting(t, fmt.Sprint(c.periods, " s"), c.parts)), startPeriodic(t, lasting(t, "1 s", c.parts))
			for _, channel := range c.channels {
				steady.expect(channel, math.Mod(c.periods, 1), long.read(channel, c.periods), 2e-6)
			}
			steady.expectWarning("")
		})
	}
}

// Nothing here depends on the time, so the machine has a period of its own.
func TestFreeCrankStartsOnItsOwnCycle(t *testing.T) {
	parts := linkage("start = { position = 0 }") + "load.motor = { joint = 'main', torque = '0.6 N*m - 0.01 N*m*s/rad * main.velocity' }\n"
	settled := run(t, lasting(t, "12 s", parts+`
measure.from = 'when(main.position > 100 rev)'
measure.period = 'when(main.position > 101 rev) - from'
measure.speed = 'at(main.velocity, from)'`))
	for duration, warning := range map[float64]string{0.3: "main runs freely, and its steady cycle takes 0.10", 2 * settled.measure("period"): ""} {
		s := startPeriodic(t, lasting(t, fmt.Sprint(duration, " s"), parts))
		s.expect("main.velocity", 0, settled.measure("speed"), 1e-4)
		s.expect("main.position", settled.measure("period"), 2*math.Pi, 1e-5)
		s.expectWarning(warning)
	}
}

func TestUnstablePeriodicStateIsWarnedOf(t *testing.T) {
	// With negative damping c a swing grows by exp(-c T / 2m).
	startPeriodic(t, lasting(t, "1 s", shaken("stiffness = 20", sine+" + 0.2 N*s/m * slide.velocity"))).expectWarning("slide grows 1.105 times")
	// Mathieu's first tongue: a stiffness that varies by the share h at twice the natural frequency gives exp(h ω T / 4).
	startPeriodic(t, lasting(t, "1 s", shaken("stiffness = '1 N/m * pi^2'", "0.1 * pi^2 * "+sine+" * slide.position / 1 m"))).expectWarning("slide grows 1.08")
}

func TestNoPeriodicStateIsExplained(t *testing.T) {
	for _, c := range []struct{ duration, parts, part, reason string }{
		{"1 s", shaken("stiffness = '1 N/m * (2 * pi)^2'", sine), "slide", "resonance"},
		{"1.3 s", shaken("stiffness = 20, damping = 1", sine), "push", "does not repeat"},
		{"1 s", shaken("damping = 1", "0 N") + "drive.ram = { joint = 'slide', velocity = '1 m/s^2 * t' }", "ram", "does not repeat"},
		{"0.15 s", linkage("damping = 0") + "drive.motor = { joint = 'main', velocity = '300 rpm' }", "main", "0.75 turns"},
		{"1 s", spun("1 N*m"), "axle", "ever faster"},
		{"0.2 s", linkage("damping = 0") + "load.motor = { joint = 'main', torque = 1 }", "main", "ever faster"},
		{"1 s", "gravity = [0, -9.81]\nbody.stone = { mass = 1, inertia = 1 }", "stone", "ever faster"},
		{"1 s", shaken("stiffness = 20", sine) + "drive.ram = { joint = 'slide', velocity = '1 m/s' }", "slide", "moves on by 1 m"},
		{"1 s", shaken("stiffness = 20, damping = 1", "1 N * wear") + "state.wear = { start = 0, rate = '1 / 1 s' }", "wear", "changes by 1 in every period"},
		{"1.3 s", `
beam.arm = { axis = [1, 0, 0], sections = [{ length = 1, diameter = 0.02 }], material = 'steel', segments = 6, damping = 0.2, points = { tip = [1, 0] } }
weld.root = { between = ['ground', 'arm'] }
load.push = { at = 'arm.tip', force = [0, '100 N + ` + sine + `'] }`, "push", "does not repeat"},
	} {
		t.Run(c.part+" "+c.reason, func(t *testing.T) {
			_, err := tryPeriodic(t, lasting(t, c.duration, c.parts))
			var failure *engine.Error
			if !errors.As(err, &failure) || !slices.Contains(failure.Parts, c.part) || !strings.Contains(failure.Message, c.reason) {
				t.Errorf("the error is %v, want one that names %s and says %q", err, c.part, c.reason)
			}
		})
	}
}

func TestIndexedWheelNeedsAWholeTurn(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a hundred turns to give up")
	}
	scene := build(t, "geneva")
	if _, err := tryPeriodic(t, scene); err == nil || !strings.Contains(err.Error(), "output makes 0.25 turns") {
		t.Errorf("the error is %v", err)
	}
	scene.Duration *= 4
	s := startPeriodic(t, scene)
	s.expect("output.position", scene.Duration, s.read("output.position", 0)-2*math.Pi, 1e-6)
}

// A light shaft under a disc is one spring, of 48 EI / L³.
func TestDiscOnALightShaftWhirlsAsJeffcottSays(t *testing.T) {
	const stiffness = 48 * 210e9 * math.Pi * 1e-8 / 64
	critical := math.Sqrt(stiffness / 5)
	for _, ratio := range []float64{0.5, 2} {
		s := startPeriodic(t, lasting(t, fmt.Sprint(2*math.Pi/(ratio*critical), " s"), fmt.Sprintf(`
beam.shaft = { sections = [{ length = 1, diameter = 0.01 }], density = 1, young = 210e9, poisson = 0.3, segments = 4, damping = 20, points = { seat = [0, 0, 0.5] } }
body.disc = { mass = 5, inertia = 0.01, com = [1e-4, 0] }
weld.hub = { between = ['shaft.seat', 'disc'] }
revolute.journal = { between = ['ground', 'shaft'], supports = { a = 0, b = 1 } }
drive.motor = { joint = 'journal', velocity = '%v rad/s' }`, ratio*critical)))
		s.expect("disc.x", 0, 1e-4/(1-ratio*ratio), 1e-7)
		// Above the critical speed the shaft's own damping feeds the whirl.
		s.expectWarning(map[bool]string{true: "unstable"}[ratio > 1])
	}
}

func TestPeriodicSearchCanBeInterrupted(t *testing.T) {
	scene, done := lasting(t, "1 s", shaken("stiffness = 20, damping = 1", sine)), make(chan struct{})
	close(done)
	options := scene.Options()
	options.Start, options.Done = engine.PeriodicStart, done
	if _, err := scene.Model.Start(options); err == nil || !strings.Contains(err.Error(), "interrupted") {
		t.Errorf("the error is %v", err)
	}
}

func BenchmarkUnbalanceResponse(b *testing.B) { benchmarkRun(b, unbalanceResponse) }
