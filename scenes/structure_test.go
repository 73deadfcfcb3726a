package scenes

import (
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

func TestRepeatAroundAnAxis(t *testing.T) {
	// Six weights on radial slides, held by their stops: each pulls with m ω² r, and together they cancel.
	scene := build(t, wheel+`[drive.motor]
joint = "axle"
velocity = "10 rad/s"
[repeat.weights]
count = 6
around = [0, 0, 1]
[repeat.weights.on.wheel]
points = { seat = [0.3, 0] }
[repeat.weights.body.weight]
mass = 2
com = [0.1, 0]
[repeat.weights.prismatic.slide]
between = ["wheel.seat", "weight"]
limits = [-1, 0]
[repeat.weights.signal]
reach = "hypot(wheel.seat.x, wheel.seat.y)"`)
	end := runTo(t, scene, 0.1)
	end.want("sum(weights, slide.axial)", -6*2*100*0.4)
	end.want("axle.radial", 0)
	end.want("weights[2].weight.x", 0.4*math.Cos(1+math.Pi/3))
	end.want("wheel.seat[3].y", 0.3*math.Sin(1+2*math.Pi/3))
	end.want("least(weights, reach * i) + greatest(weights, reach * i / count)", 0.6)
}

func TestRepeatChainsCopies(t *testing.T) {
	end := runTo(t, build(t, `gravity = [0, -10]
[ground]
points = { hook = [5, 0] }
[repeat.links]
count = 4
before = { link = "ground.hook" }
[repeat.links.body.link]
mass = "i * 1 kg"
com = [0, -0.5]
inertia = 0.1
points = { tip = [0, -1] }
[repeat.links.revolute.pin]
between = ["previous.link.tip", "link"]
[repeat.links.spring.brace]
only_if = "i > 2"
between = ["links[i - 2].link", "link"]
stiffness = 1
[repeat.links.signal]
drop = "previous.link.tip.y - link.tip.y"`), 0.1)
	end.want("links[1].pin.fy", 100)
	end.want("links[4].link.tip.x - links[4].link.tip.y", 9)
	end.want("links[3].brace.length", 2)
	end.want("sum(links, drop)", 4)
}

func TestNestedRepeatsAddMassToABody(t *testing.T) {
	scene := build(t, `[body.drum]
density = 1000
[repeat.rings]
count = 2
along = [0, 0, 1]
[repeat.rings.repeat.studs]
count = 3
index = "k"
around = [0, 0, 1]
through = [1, 0]
[repeat.rings.repeat.studs.on.drum]
points = { seat = [3, 0] }
shapes.stud = { type = "box", at = "seat", size = [0.1, 0.1, 0.1] }`)
	drum := bodyNamed(t, scene, "drum")
	wantVector(t, "the centre", drum.Mass.Centre, r3.Vec{X: 1, Z: 0.5})
	wantVector(t, "mass and Izz", r3.Vec{X: drum.Mass.Mass, Z: drum.Mass.Inertia[2].Z}, r3.Vec{X: 6, Z: 6 * (4 + 0.02/12)})
	if last := drum.Points[5]; last.Name != "seat[2][3]" {
		t.Error(last)
	}
}

const pendulum = `[params]
length = "1 m"
[ground]
points = { O = [0.2, 0.1, 0.3] }
[body.bob]
mass = 2
com = ["length", 0.1, 0.2]
inertia = [0.3, 0.4, 0.5, 0.01, 0.02, 0.03]
points = { tip = ["length", 0] }
shapes.rod = { type = "bar", to = "tip", width = 0.1, thickness = 0.1 }
[revolute.pivot]
between = ["ground.O", "bob"]
supports = { a = 0, b = 0.2 }
[load.wind]
at = "bob.tip"
force = ["1 N/s * t", 3, 1]
[drive.hold]
joint = "pivot"
velocity = 0
[measure]
reach = "max(bob.x)"
broken_elsewhere = "max(hold.effort)"
`

// Wherever an include is put, and however it is turned, nothing changes within it.
func TestPlacingAnIncludeChangesNothingPhysical(t *testing.T) {
	const include = "[params]\nsize = \"2 m\"\n[include.p]\nscene = \"parts/p.toml\"\nparams = { length = \"size\" }\nomit = [\"hold\"]\n"
	plain := runTo(t, buildFiles(t, "main.toml", include, "parts/p.toml", pendulum), 1)
	if plain.read("p.pivot.position") < 0.1 || plain.read("p.length") != 2 {
		t.Fatal("the include did not get its parameter, or kept its drive")
	}
	testtool.Property(t, func(r *rapid.T) {
		v := rapid.SliceOfN(rapid.Float64Range(-3, 3), 6, 6).Draw(r, "placing")
		placing := fmt.Sprintf("at = [%f, %f, %f]\naxis = [%f, %f, 1]\nangle = \"%f rad\"\n", v[0], v[1], v[2], v[3], v[4], v[5])
		placed := runTo(t, buildFiles(t, "main.toml", include+placing, "parts/p.toml", pendulum), 1)
		for _, text := range []string{
			"p.pivot.position", "p.pivot.a.radial", "p.pivot.b.radial", "p.pivot.axial", "energy.kinetic",
			"hypot(p.bob.x - p.ground.O.x, p.bob.y - p.ground.O.y, p.bob.z - p.ground.O.z)",
		} {
			placed.want(text, plain.read(text))
		}
	})
}

func TestIncludeStandsOnABodyAndLendsItsMeasures(t *testing.T) {
	scene := buildFiles(t, "main.toml", slider+`start.velocity = 3
[include.p]
scene = "p.toml"
ground = "block"
at = [10, 0]
angle = "90 deg"
omit = ["wind"]
[on."p.bob"]
points = { mark = [0.5, 0] }
[measure]
far = "p.reach"`, "p.toml", pendulum)
	end := runTo(t, scene, 1)
	end.want("p.bob.mark.x - block.x", 9.9)
	end.want("p.bob.mark.y", 0.7)
	if len(scene.Reductions) != 1 || len(scene.Files) != 2 || filepath.Base(scene.Files[1]) != "p.toml" {
		t.Errorf("%d reductions, and the files %q", len(scene.Reductions), scene.Files)
	}
}

func TestMistakesInAnIncludeNameTheirFile(t *testing.T) {
	const twice = "[include.a]\nscene = \"p.toml\"\n[include.b]\nscene = \"p.toml\"\n"
	for _, inner := range []string{"[body.x]\nmass = \"1 s\"", "[body.x]\nmas = 1", "[body.x]\nmass = 1 kg"} {
		_, err := tryFiles(t, "main.toml", twice, "p.toml", inner)
		wantOneError(t, err, "p.toml:2:")
	}
	for _, keys := range []string{"params = { lenght = 1 }", "params = { length = \"1 s\" }", "omit = [\"holt\"]", "ground = \"b.bob\""} {
		_, err := tryFiles(t, "main.toml", twice+keys, "p.toml", pendulum)
		wantOneError(t, err, "main.toml:5:")
	}
}

const tunable = wheel + `[params]
speed = { value = "300 rpm", range = ["10 rpm", "2 * 450 rpm"], about = "Crank speed" }
mass = "90 g"
ratio = 0.45
slope = { value = 0, range = [0, "30 deg"] }
omega = "2 * pi * 5 Hz"
rate = "1 m/s / 1 m"
room = "20 degC"
period = "2 * pi / speed"
`

func TestParamsAndSettings(t *testing.T) {
	scene := build(t, tunable, Setting{"speed", "2 * 30 rpm"})
	want := Param{Name: "speed", Value: 2 * math.Pi, Unit: "rad/s", Shown: "rpm", Low: math.Pi / 3, High: 30 * math.Pi, About: "Crank speed"}
	if got := scene.Params[0]; fmt.Sprintf("%.12v", got) != fmt.Sprintf("%.12v", want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if period := scene.Params[7]; math.Abs(period.Value-1) > 1e-15 || !period.Derived || scene.Params[4].Derived {
		t.Errorf("%+v", scene.Params)
	}
	for i, p := range scene.Params {
		for _, value := range []float64{0, 1.0 / 3} {
			if p.Name == "speed" && value == 0 {
				continue
			}
			if got := build(t, tunable, p.Setting(value)).Params[i]; got.Value != value || got.Unit != p.Unit {
				t.Errorf("%v gives %+v", p.Setting(value), got)
			}
		}
	}
	for setting, says := range map[Setting]string{
		{"sped", "1"}: `"speed"?`, {"speed", "300"}: "300 rpm", {"speed", "5 Hz"}: "cycles", {"omega", "5 Hz"}: "cycles", {"rate", "5 Hz"}: "cycles",
		{"mass", "1 m"}: "a mass", {"ratio", "0,4"}: "decimal comma", {"slope", "5"}: "5 deg", {"mass", "2 * mass"}: "itself", {"mass", ""}: "empty",
	} {
		_, err := try(tunable, setting)
		wantOneError(t, err, says)
	}
	if bare := build(t, tunable, Setting{"mass", "90"}); bare.Params[1].Value != 90 || len(bare.Warnings) != 1 || !strings.Contains(bare.Warnings[0], "90 kg") {
		t.Errorf("a bare number gives %v and %q", bare.Params[1].Value, bare.Warnings)
	}
}

func TestMeasuresAreShownInTheirOwnUnits(t *testing.T) {
	for text, want := range map[string]string{
		`"max(axle.velocity)"`: "19.099 rpm", `"final(axle.position)"`: "114.59 deg", `"final(axle.position) / (2 * pi)"`: "2",
		`"max(axle.velocity) / 60 rpm"`: "2", `"max(axle.mz)"`: "2 N*m", `"max(axle.fx) * 1 m"`: "2 N*m", `"final(energy.heat)"`: "2 J",
		`"integral(t * 1 W/s)"`: "2 J", `"mean(axle.mz * axle.velocity)"`: "2 W", `"when(t > 1 s)"`: "2 s",
		`"max(20 degC + t * 1 K/s)"`: "-271.15 degC", `"max(20 degC + t * 1 K/s) - 1 degC + 274.15 K"`: "2 K",
		`{ value = "max(axle.velocity)", unit = "rad/s" }`: "2 rad/s", `{ value = "max(axle.position)", unit = "" }`: "2",
	} {
		if got := build(t, wheel+"[measure]\nx = "+text).Measures[0].Format(2); got != want {
			t.Errorf("%s shows 2 as %q, want %q", text, got, want)
		}
	}
}

func TestExtraMeasuresAndQuantities(t *testing.T) {
	scene := build(t, tunable+"[measure]\npeak = \"max(axle.velocity)\"")
	target, err := scene.AddTarget("peak + min(axle.velocity) = speed")
	if err != nil || len(scene.Reductions) != 2 || scene.Reductions[1].Kind != Min || math.Abs(target.Value([]float64{40, 2})-(42-10*math.Pi)) > 1e-12 {
		t.Fatalf("%v, %+v", err, scene.Reductions)
	}
	if got, err := scene.Quantity("3 * period", "s"); err != nil || math.Abs(got-0.6) > 1e-15 {
		t.Error(got, err)
	}
	_, err = scene.AddTarget("peak")
	wantOneError(t, err, "not an equation")
	_, err = scene.AddMeasure("x", "paek")
	wantOneError(t, err, `"peak"?`)
	_, err = scene.Quantity("50 mm", "s")
	wantOneError(t, err, "a time")
	_, err = scene.ParamValue("speed", "50")
	wantOneError(t, err, "rpm")
	_, err = scene.Channel("axle.radail")
	wantOneError(t, err, `"axle.radial"?`)
}

func TestBearingsAndView(t *testing.T) {
	scene := build(t, wheel+`supports = { rear = 0, front = 1 }
bearing = { rating = "2 kN" }
bearings.front = { rating = "3 kN", type = "roller", x = 0.4, y = 1.5, e = 0.3 }
[view]
views = ["section:axle"]
plots = ["axle.fx", ["axle.fy", "2 * axle.fx"]]
forces = []`)
	if want := []Bearing{{Joint: "axle", Support: "rear", Rating: 2000}, {Joint: "axle", Support: "front", Rating: 3000, Roller: true, X: 0.4, Y: 1.5, E: 0.3}}; !reflect.DeepEqual(scene.Bearings, want) {
		t.Error(scene.Bearings)
	}
	if want := (View{Views: []string{"section:axle"}, Plots: [][]string{{"axle.fx"}, {"axle.fy", "2 * axle.fx"}}, Forces: []string{}}); !reflect.DeepEqual(scene.View, want) {
		t.Error(scene.View)
	}
}

func TestMassComesFromWhatIsGivenAndThenFromShapes(t *testing.T) {
	const block = "shapes.s = { type = \"box\", at = [1, 0], size = [1, 2, 3] }\n"
	for keys, want := range map[string]r3.Vec{ // mass, centre's x, Izz
		block + "density = 2":                      {X: 12, Y: 1, Z: 5},
		block + "mass = 24":                        {X: 24, Y: 1, Z: 10},
		block + "mass = 24\ndensity = 2":           {X: 24, Y: 1, Z: 10},
		block + "density = 2\ncom = [3, 0]":        {X: 12, Y: 3, Z: 5},
		block + "density = 2\ninertia = 7":         {X: 12, Y: 1, Z: 7},
		"mass = 1\ncom = \"A\"\npoints.A = [4, 0]": {X: 1, Y: 4},
		"density = 2\nshapes.s = { type = \"box\", plane = \"zx\", size = [1, 2, 3] }":                                                                                         {X: 12, Z: 13},
		"density = 2\nshapes.s = { type = \"box\", axis = [0, 1, 0], x_axis = [1, 0, 0], size = [1, 2, 3] }":                                                                   {X: 12, Z: 10},
		"density = 2\nshapes.s = { type = \"box\", axis = [0, 1, 0], angle = \"90 deg\", size = [1, 2, 3] }":                                                                   {X: 12, Z: 13},
		"density = 1\nshapes.s = { type = \"plate\", points = [[3, 0], [1, 0]], arcs = [\"180 deg\", \"180 deg\"], thickness = 1 }":                                            {X: math.Pi, Y: 2, Z: math.Pi / 2},
		"density = 1\nshapes.s = { type = \"plate\", points = [[-3, -3], [3, -3], [3, 3], [-3, 3]], holes = [{ radius = 1 }], thickness = 1 }":                                 {X: 36 - math.Pi, Z: 216 - math.Pi/2},
		"density = 1\npoints = { A = [3, 0], B = [0, 3] }\nshapes.s = { type = \"plate\", at = [0, 0, 1], angle = \"1 rad\", points = [[0, 0], \"A\", \"B\"], thickness = 2 }": {X: 9, Y: 1, Z: 9},
		"density = 1\nshapes.s = { type = \"cone\", axis = [1, 0], radius = 1, height = 4 }":                                                                                   {X: 4 * math.Pi / 3, Y: -1, Z: math.Pi},
	} {
		mass := bodyNamed(t, build(t, "[body.b]\n"+keys), "b").Mass
		wantVector(t, keys, r3.Vec{X: mass.Mass, Y: mass.Centre.X, Z: mass.Inertia[2].Z}, want)
	}
}
