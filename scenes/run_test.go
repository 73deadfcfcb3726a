package scenes

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/engine"
)

// Each switch must be stepped to. Then a piecewise polynomial rate is integrated exactly, and in few steps.
func TestSwitchesAreSteppedTo(t *testing.T) {
	const tables = `
[table.ramp]
points = [[0, 0], [1, 2], [1.5, 0]]
[table.saw]
points = [[0, 0], [0.25, 1], [0.5, 0]]
outside = "wrap"
[table.stairs]
points = [[0, 1], [0.7, 3]]
method = "step"
[signal]
x = "t / 1 s"
`
	for rate, want := range map[string]float64{
		"if(x > 0.3, 1, 0)": 1.7, "x >= 0.3 and not x > 1.1": 0.8, "near(x, 1, 0.25)": 0.5, "if(x < 1, if(x < 0.5, 4, 2), 0)": 3,
		"min(x, 1)": 1.5, "max(x, 1, 3 * x - 3)": 2.75, "clamp(x, 0.5, 1)": 1.625, "abs(x - 0.5)": 1.25, "sign(x - 0.5)": 1,
		"floor(2 * x)": 3, "ceil(x)": 3, "round(x)": 2, "mod(x, 0.8)": 0.72, "mod(-x, 0.5)": 0.5, "mod(floor(4 * x), 2) == 0": 1,
		"ramp(x)": 1.5, "ramp(2 - x)": 1.5, "saw(x)": 1, "saw(-x)": 1, "stairs(x)": 4.6, "max(0, if(x < 1, -1, x))": 1.5,
	} {
		scene := build(t, wheel+tables+fmt.Sprintf("[state.area]\nstart = \"0 s\"\nrate = %q", rate))
		end := runTo(t, scene, 2)
		if got := end.read("area"); math.Abs(got-want) > 1e-11 || end.steps > 40 {
			t.Errorf("%s integrates to %.14g in %d steps, want %v", rate, got, end.steps, want)
		}
	}
}

func TestBranchUndefinedPastItsSwitch(t *testing.T) {
	for _, force := range []string{"max(0, 1 - x)^1.5", "if(x < 1, sqrt(1 - x)^3, 0)", "if(x < 1, max(sqrt(1 - x)^3, -1), 0)"} {
		scene := build(t, slider+fmt.Sprintf("[signal]\nx = \"t / 1 s\"\n[load.push]\njoint = \"slide\"\nforce = \"1 N * %s\"", force))
		runTo(t, scene, 2).want("slide.velocity", 0.4)
	}
}

// A driven slide's acceleration comes from the expression's derivatives, so it is held to central differences of its value.
func TestDrivesHaveExactDerivatives(t *testing.T) {
	for _, law := range []string{
		"x^3 - 2 * x", "-x / (1 + x^2)", "sin(3 * x) * cos(x)", "tan(x)", "asin(x / 2) + acos(x / 3) + atan(x)", "sinh(x) + cosh(x) * tanh(x)",
		"exp(-x) + log(1 + x) + log10(2 + x)", "sqrt(1 + x)", "(1 + x)^x", "atan2(x^2, 1 - x)", "hypot(x, 1)", "abs(x - 0.2)^3", "max(x - 0.2, 0)^2",
		"if(x < 0.2, 0, (x - 0.2)^2)", "min(x^2, 5)", "sin(2 * pi * mod(x, 0.5) / 0.5)", "cam(x^2)",
	} {
		scene := build(t, slider+fmt.Sprintf(`[signal]
x = "t / 1 s"
law = %q
[table.cam]
points = [[0, 0], [0.3, 1], [0.9, 0.5], [1.2, 2]]
method = "spline"
[drive.motor]
joint = "slide"
position = "law * 1 m"`, law))
		const h = 1e-3
		var f [5]float64
		for i := range f {
			f[i] = runTo(t, scene, 0.7+float64(i-2)*h).read("law")
		}
		middle := runTo(t, scene, 0.7)
		middle.want("slide.position", f[2])
		middle.want("slide.velocity", (f[0]-8*f[1]+8*f[3]-f[4])/(12*h))
		middle.want("motor.effort", (-f[0]+16*f[1]-30*f[2]+16*f[3]-f[4])/(12*h*h))
	}
}

func TestStatesSignalsAndLateChannels(t *testing.T) {
	// The load comes before the spring that it reads, and the state's rate reads the state and a force.
	scene := build(t, slider+`start = { position = "2 m" }
[load.push]
joint = "slide"
force = "1 N/m * (initial(slide.position) + 1 m - tape.length)"
[spring.tape]
between = ["ground", "block"]
stiffness = 0
[state.temperature]
start = "80 degC"
rate = "-(temperature - 20 degC) / 2 s"
[state.impulse]
start = "0 N*s"
rate = "abs(slide.fx)"
`)
	end := runTo(t, scene, 1)
	end.want("slide.position", 3-math.Cos(1))
	end.want("temperature", 293.15+60*math.Exp(-0.5))
	end.want("impulse", math.Sin(1))
	if channel, found := scene.Model.Channel("impulse"); !found || channel.Unit != "N*s" {
		t.Errorf("the state's channel is %+v", channel)
	}
}

func TestTableThatStopsTheRun(t *testing.T) {
	scene := build(t, slider+"[table.f]\nunits = [\"s\", \"N\"]\npoints = [[0, 1], [0.5, 2]]\noutside = \"stop\"\n[load.push]\njoint = \"slide\"\nforce = \"f(t)\"")
	sim, err := scene.Model.Start(engine.Options{Duration: 1, Tolerance: 1e-8})
	if err != nil {
		t.Fatal(err)
	}
	reached := 0.0
	for sim.Step() {
		_, reached = sim.Span()
	}
	wantOneError(t, scene.Locate(sim.Err()), "test.toml:9:", "table f is read outside")
	if math.Abs(reached-0.5) > 1e-6 {
		t.Errorf("stopped at %v", reached)
	}
}

func TestCompiledExpressionsDoNotAllocate(t *testing.T) {
	scene := build(t, slider+"[table.f]\npoints = [[0, 1], [1, 2]]\n[signal]\ns = \"max(0, f(sin(t / 1 s))) * slide.velocity^2 * 1 kg/m\"\n[load.push]\njoint = \"slide\"\nforce = \"s\"")
	state := runTo(t, scene, 0.5).state
	for _, name := range []string{"s", "push.effort"} {
		channel, _ := scene.Model.Channel(name)
		if count := testing.AllocsPerRun(10, func() { channel.Read(state) }); count != 0 {
			t.Errorf("%s allocates %v times", name, count)
		}
	}
}

// Each kind's keys must reach the part with the right meaning.
func TestPartsAreReadAsWritten(t *testing.T) {
	const spin = "[drive.motor]\njoint = \"axle\"\nvelocity = \"2 rad/s\"\n"
	joint := func(kind, keys string) string {
		return "[body.b]\nmass = 2\ninertia = [4, 4, 4]\n[" + kind + ".j]\nbetween = [\"ground\", \"b\"]\n" + keys + "\n"
	}
	second := "[ground]\npoints = { B = [3, 0] }\n[body.b]\ninertia = 1\n[revolute.j]\nbetween = [\"ground.B\", \"b\"]\n"
	for _, c := range []struct {
		text, channel string
		want          float64
	}{
		{joint("screw", `pitch = "5 mm"`+"\nstart = { velocity = \"1 rev/s\" }"), "b.z", 0.005},
		{joint("screw", `pitch = "5 mm/rev"`+"\nstart = { velocity = \"1 rev/s\" }"), "b.z", 0.005},
		{joint("cylindrical", "axis = [0, 2, 0]\nslide = { stiffness = 2, rest = 1 }"), "b.y", 1 - math.Cos(1)},
		{joint("slot", "turn.start.velocity = \"3 rad/s\"\nturn.damping = 4"), "b.omega", 3 / math.E},
		{joint("planar", "axis = [1, 0, 0]\nalong = [0, 1, 0]\ny.start = { velocity = 3 }"), "b.z", 3},
		{joint("universal", "second.start = { velocity = \"1 rad/s\" }"), "b.wy", 1},
		{joint("spherical", "") + "[load.l]\nat = \"b\"\ntorque = [8, 0, 0]", "b.wx", 2},
		{joint("spherical", `start = { angle = "1 rad", omega = [0, 0, "2 rad/s"] }`), "b.angle", 3},
		{wheel + "[run]\nmax_step = 0.002\n[state.area]\nstart = 0\nrate = \"exp(-((t - 0.7 s) / 1 ms)^2) / 1 ms\"", "area", math.SqrtPi},
		{wheel + "[state.i]\nstart = \"0 A\"\nrate = \"(12 V - 4 ohm * i) / 4000 mH\"", "i", 3 - 3/math.E},
		{joint("weld", "") + "[load.l]\nat = \"b\"\ntorque = 3\nforce = [0, \"t * 1 N/s\"]", "j.mz / 1 m + j.fy", -4},
		{joint("prismatic", "limits = [-inf, 1]\nrestitution = 0.5\nstart.velocity = 2"), "b.x", 0.5},
		{joint("prismatic", "friction = { force = 2 }\nstart.velocity = 3"), "b.vx", 2},
		{"gravity = [0, -10]\n" + joint("revolute", "friction = { mu = 0.1, radius = 2 }\nstart.velocity = \"3 rad/s\""), "b.omega", 2},
		{"gravity = [0, -10]\n" + joint("revolute", "friction = { mu = 0.1 }\nradius = 2\nstart.velocity = \"3 rad/s\""), "b.omega", 2},
		{wheel + spin + slider + "[coupling.c]\nbetween = [\"axle\", \"slide\"]\nratio = \"10 mm/rad\"\noffset = 1", "slide.position", 1.02},
		{wheel + spin + second + "[belt.c]\nbetween = [\"wheel\", \"b\"]\nteeth = [30, 10]\npitch = \"5 mm\"", "j.velocity", 6},
		{wheel + spin + second + "[gear.c]\nbetween = [\"wheel\", \"b\"]\nradii = [1, 4]\ninternal = true", "j.velocity", 0.5},
		{wheel + spin + strings.Replace(slider, "mass = 1", "mass = 1\npoints = { line = [0, -3] }", 1) + "[rack.c]\nbetween = [\"wheel\", \"block.line\"]", "slide.velocity", 6},
		{"gravity = [0, -10]\n[body.b]\nmass = 2\ninertia = [1, 1, 1]\nstart = { at = [0, -3] }\n[rod.c]\nbetween = [\"ground\", \"b\"]\nlength = 3", "c.tension", 20},
		{"[body.b]\nmass = 1\ninertia = 1\nstart = { angle = \"1 rad\", omega = \"2 rad/s\", velocity = [0, 0, 1] }", "b.angle * b.z", 3},
	} {
		t.Run(c.channel, func(t *testing.T) { runTo(t, build(t, c.text), 1).want(c.channel, c.want) })
	}
}
