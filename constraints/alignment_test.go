package constraints_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
)

// twoShafts has two steel shafts 120 mm apart, each on two bearings, with a wheel a third of the way between those.
// The motor starts gently and the shafts are well damped, so that it ends in a steady state.
const twoShafts = `
[params]
torque = "80 N*m"
young = "210 GPa"
[run]
duration = "40 ms"
[ground]
points = { B = ["120 mm", 0], line = [0, "-40 mm", "100 mm"], post = [0, "200 mm", "100 mm"], plate = [0, 0, "100 mm"] }
[beam.a]
density = 7850
young = "young"
poisson = 0.3
damping = 2
segments = 3
sections = [{ length = "300 mm", diameter = "25 mm" }]
points = { seat = [0, 0, "100 mm"], hub = [0, 0, "200 mm"] }
[beam.b]
density = 7850
young = "young"
poisson = 0.3
damping = 2
segments = 3
sections = [{ length = "300 mm", diameter = "30 mm" }]
points = { seat = [0, 0, "100 mm"] }
[revolute.input]
between = ["ground", "a"]
supports = { near = 0, far = "300 mm" }
[revolute.output]
between = ["ground.B", "b"]
supports = { near = 0, far = "300 mm" }
[drive.motor]
joint = "input"
velocity = "100 rpm * (1 - exp(-t / 2 ms))"
`

const (
	braked = `[load.machine];joint = "output";torque = "torque * (1 - exp(-t / 2 ms))";`
	stage  = braked + `[gear.mesh];between = ["a.seat", "b.seat"];teeth = [20, 40];`
	bent   = `[load.bend];at = "a.seat";force = [0, "-1 kN * (1 - exp(-t / 2 ms))"];`
)

// measured runs a scene, in which a semicolon ends a line, and returns the values of some expressions.
func measured(t *testing.T, text string, expressions ...string) []float64 {
	t.Helper()
	scene := buildScene(t, strings.ReplaceAll(text, ";", "\n"))
	for _, expression := range expressions {
		measure, err := scene.AddMeasure(expression, expression)
		if err != nil {
			t.Fatal(err)
		}
		scene.Measures = append(scene.Measures, measure)
	}
	result, err := analysis.Run(t.Context(), scene, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	values := make([]float64, len(expressions))
	for i := range values {
		values[i] = result.Measures[i].Value
	}
	return values
}

// expectMeasures checks each expression to a share of its wanted value, and the balance of energy.
func expectMeasures(t *testing.T, text string, share float64, wanted map[string]float64) {
	t.Helper()
	expressions := []string{"final(energy.error) / max(1 J + energy.heat + energy.kinetic)"}
	for expression := range wanted {
		expressions = append(expressions, expression)
	}
	values := measured(t, text, expressions...)
	if !(math.Abs(values[0]) < 1e-5) {
		t.Errorf("the energy is off by %g", values[0])
	}
	for i, expression := range expressions[1:] {
		if got, want := values[1+i], wanted[expression]; !(math.Abs(got-want) <= share*math.Abs(want)) {
			t.Errorf("%s is %.9g, want %.9g", expression, got, want)
		}
	}
}

// seatCompliance is Timoshenko's deflection of one of the shafts, under a unit force at its seat.
func seatCompliance(diameter float64) float64 {
	const young, poisson, near, far = 210e9, 0.3, 0.1, 0.2
	area, cowper := math.Pi*diameter*diameter/4, 6*(1+poisson)/(7+6*poisson)
	return near*near*far*far/(3*young*area*diameter*diameter/16*(near+far)) + near*far/((near+far)*cowper*young/(2*(1+poisson))*area)
}

func TestGearStageOnShaftsMatchesBeamStatics(t *testing.T) {
	const tangential = 80 / 0.08
	normal, separating := tangential/math.Cos(math.Pi/9), tangential*math.Tan(math.Pi/9)
	for _, teeth := range []string{"", `stiffness = "280 N/um";damping = 3e4`, `stiffness = "280 N/um";damping = 3e4;backlash = "2 um"`, `backlash = "2 um"`} {
		t.Run(teeth, func(t *testing.T) {
			// The shafts part by 0.04% of their distance, and the line of centres turns by 0.1%.
			expectMeasures(t, twoShafts+stage+teeth, 1e-3, map[string]float64{
				"final(mesh.tangential)": -tangential, "final(mesh.separating)": separating, "final(motor.effort)": 40,
				"final(input.near.radial)": normal * 2 / 3, "final(input.far.radial)": normal / 3,
				"final(output.near.radial)": normal * 2 / 3, "final(output.far.radial)": normal / 3,
				"final(hypot(a.seat.x, a.seat.y))":          normal * seatCompliance(0.025),
				"final(hypot(b.seat.x - 120 mm, b.seat.y))": normal * seatCompliance(0.03),
			})
		})
	}
}

func TestStiffTeethOnSoftShaftsFindTheirEquilibrium(t *testing.T) {
	text := strings.NewReplacer(" * (1 - exp(-t / 2 ms))", "", `"40 ms"`, `"1 ms";start = "equilibrium"`).Replace(twoShafts + stage + `stiffness = "5000 N/um"`)
	expectMeasures(t, text, 1e-3, map[string]float64{"min(mesh.tangential)": -1000, "max(mesh.tangential)": -1000})
}

// With backlash the loaded flank stays in touch as the shafts part, so the wheel lags by all that yields along the line of action.
func TestStageWithBacklashWindsUpAlongTheLineOfAction(t *testing.T) {
	const torque, shear, base = 8, 210e9 / 2.6, 0.08 * 0.9396926207859084
	twist := func(diameter float64) float64 { return 0.1 / (shear * math.Pi * math.Pow(diameter, 4) / 32) }
	want := 1e-6/0.08 + torque*(twist(0.03)+twist(0.025)/4+(1/280e6+seatCompliance(0.025)+seatCompliance(0.03))/(base*base))
	text := strings.Replace(twoShafts, "80 N*m", "8 N*m", 1) + stage + `stiffness = "280 N/um";damping = 3e4;backlash = "2 um"`
	expectMeasures(t, text, 1e-3, map[string]float64{"final(output.position + input.position / 2)": want})
}

// A ratio that was off by the square of the tilt would be so by 1e-6 here, and a rack's by its share of the radius.
func TestRatiosHoldOnBentShafts(t *testing.T) {
	const rack = `[body.bar];mass = 1;[prismatic.guide];between = ["ground.line", "bar"];axis = [1, 0];[rack.mesh];between = ["a.seat", "bar"];`
	if testing.Short() {
		t.Skip("it takes whole turns")
	}
	// The last 40 ms are one turn of the wheel, and so leave out the ripple of the beams' joints.
	long := strings.NewReplacer(`"40 ms"`, `"80 ms";tolerance = 1e-9`, "100 rpm", "3000 rpm", "80 N*m", "300 N*m", "damping = 2", "damping = 0.5").Replace(twoShafts)
	expectMeasures(t, long+stage, 1e-7, map[string]float64{"mean(during(output.velocity, 40 ms, 80 ms)) / 3000 rpm": -0.5})
	expectMeasures(t, long+bent+rack, 1e-5, map[string]float64{"mean(during(guide.velocity, 40 ms, 80 ms)) / 3000 rpm": 0.04})
}

func TestPartsOnShaftsLoadTheirBearings(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs seven elastic models")
	}
	const (
		pulleys = `between = ["a.seat", "b.seat"];radii = [0.04, 0.04];`
		still   = `[drive.hold];joint = "output";velocity = 0;`
		collar  = `[body.collar];mass = 0.1;inertia = 1e-4;[prismatic.key];between = ["a.hub", "collar"];axis = [0, 0, 1];damping = 2e4;` +
			`[load.clamp];joint = "key";force = "3 kN * (1 - exp(-t / 2 ms))";`
	)
	tension := 3000 * 2 * math.Tan(math.Pi/12) / math.Pi
	for name, c := range map[string]struct {
		parts  string
		wanted map[string]float64
	}{
		"belt": {braked + `[belt.x];slack_tension = 100;` + pulleys,
			map[string]float64{"final(input.near.radial)": 2200 * 2.0 / 3, "final(output.far.radial)": 2200 / 3.0}},
		"vbelt": {collar + `[vbelt.x];sheaves = ["key", ""];sheave_angle = "15 deg";mu = 0.3;length = "240 mm + 80 mm * pi";` + pulleys,
			map[string]float64{"final(x.tension)": tension, "final(input.near.radial)": 2 * tension * 2 / 3}},
		"clutch": {bent + `[clutch.x];between = ["ground", "a.seat"];capacity = 20`,
			map[string]float64{"final(motor.effort)": 20, "final(input.far.radial)": 1000 / 3.0}},
		"face": {bent + `[body.pad];mass = 0.1;[prismatic.guide];between = ["ground.plate", "pad"];axis = [0, 0, 1];[load.press];joint = "guide";force = -500;` +
			`[face.x];between = ["a.seat", "pad"];radii = [0.03, 0.05];mu = 0.3`,
			map[string]float64{"final(motor.effort)": 6, "final(abs(input.axial))": 500}},
		"coupling": {bent + braked + `[coupling.x];between = ["input", "output"];ratio = -0.5`,
			map[string]float64{"final(motor.effort)": 40, "final(input.far.radial)": 1000 / 3.0}},
		"rod": {bent + still + `[rod.x];between = ["ground.post", "a.seat"];length = 0.2`, map[string]float64{"final(x.tension)": 1000}},
		"spring": {bent + still + `[spring.x];between = ["ground.post", "a.seat"];stiffness = 1e7`,
			map[string]float64{"final(x.tension)": 1000 / (1 + 1e-7/seatCompliance(0.025))}},
	} {
		t.Run(name, func(t *testing.T) { expectMeasures(t, twoShafts+c.parts, 5e-3, c.wanted) })
	}
}

func TestMistakesOnShaftsAreStillRefused(t *testing.T) {
	const wheels = `[gear.x];between = ["a.seat", "b.seat"];`
	offCentre := strings.Replace(twoShafts, `seat = [0, 0, "100 mm"], hub`, `seat = [0, "10 mm", "100 mm"], hub`, 1)
	for _, c := range []struct{ text, want string }{
		{twoShafts + wheels + `radii = [0.04, 0.0803]`, "centres 120.3 mm apart"},
		{twoShafts + wheels + `teeth = [20, 40];axis = [0, 1, 0]`, "do not turn about its axis"},
		{twoShafts + `[clutch.x];between = ["ground", "a.seat"];capacity = 1;axis = [1, 0, 0]`, "do not turn about its axis"},
		{offCentre + wheels + `teeth = [20, 40]`, "do not keep their distance"},
		{strings.Replace(twoShafts, "210 GPa", "5 GPa", 1) + stage, "make them stiffer"},
		{twoShafts + wheels + `teeth = [20, 40];error = "2 um"`, "give a stiffness"},
		{twoShafts + wheels + `teeth = [20, 40];error = "2 um";stiffness = inf`, "give a stiffness"},
		{twoShafts + wheels + `teeth = [20, 40];damping = 10`, "give a stiffness"},
		{twoShafts + wheels + `teeth = [20, 40];stiffness = 0`, "more than 0"},
		{twoShafts + wheels + `teeth = [20, 40];stiffness = 1e8;backlash = 1e-4;restitution = 0.5`, "give a damping"},
	} {
		scene, err := loadScene(strings.ReplaceAll(c.text, ";", "\n"))
		if err == nil {
			_, err = analysis.Run(t.Context(), scene, analysis.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// mountedPair has a wheel that a torque loads, whose pinion is driven. Each case adds the wheel's joint.
const mountedPair = `[run];duration = "20 ms";start = "equilibrium";[ground];points = { B = ["120 mm", 0] };` +
	`[body];pinion = { mass = 1, inertia = 1e-3 };wheel = { mass = 3, inertia = 9e-3 };` +
	`[revolute.input];between = ["ground", "pinion"];[drive.motor];joint = "input";velocity = "600 rpm";` +
	`[load.machine];joint = "output";torque = 160;[gear.mesh];between = ["pinion", "wheel"];teeth = [20, 40];`

func TestGearsLoadElasticBearingsAndMounts(t *testing.T) {
	const (
		bearing = `;[revolute.output];between = ["ground.B", "wheel"];bearing = { stiffness = "5 N/um", damping = 500 }`
		mount   = `;[body.case];mass = 5;inertia = 0.05;[revolute.output];between = ["case", "wheel"];` +
			`[bushing.foot];between = ["ground.B", "case"];stiffness = "5 N/um";damping = 500;turn_stiffness = 1e5;turn_damping = 10`
	)
	for _, teeth := range []string{"", `stiffness = "280 N/um";damping = 500`, `stiffness = "280 N/um";damping = 500;backlash = "0.1 mm"`} {
		for name, holder := range map[string]string{"bearing": bearing, "mount": mount} {
			t.Run(name+" "+teeth, func(t *testing.T) {
				// The centres part by 0.12%, more than rigid ones may, and the pitch circles grow with them.
				normal := 160 / (0.08 * (1 + 727.0/5e6/0.12)) / math.Cos(math.Pi/9)
				expectMeasures(t, mountedPair+teeth+holder, 1e-4, map[string]float64{
					"max(output.radial)": normal, "min(input.radial)": normal, "final(motor.effort)": 80, "final(hypot(wheel.x - 120 mm, wheel.y))": normal / 5e6,
				})
			})
		}
	}
}

func TestStiffSpringOnAShaftTakesLongSteps(t *testing.T) {
	steps := func(stiffness string) int {
		scene := buildScene(t, strings.ReplaceAll(twoShafts+bent+`[spring.x];between = ["ground.post", "a.seat"];stiffness = `+stiffness, ";", "\n"))
		result, err := analysis.Run(t.Context(), scene, analysis.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return result.Stats.Steps
	}
	if soft, stiff := steps("1e6"), steps("1e11"); stiff > 5*soft {
		t.Errorf("a soft spring takes %d steps and a stiff one %d", soft, stiff)
	}
}

func TestShaftAtRestTakesALoadThatRisesFromNothing(t *testing.T) {
	text := strings.Replace(twoShafts, "100 rpm", "0 rpm", 1) + bent
	expectMeasures(t, text, 1e-4, map[string]float64{"final(a.seat.y)": -1000 * seatCompliance(0.025)})
}
