package constraints_test

import (
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
)

// bench has two wheels on parallel shafts 300 mm apart, a third on a shaft at right angles, and two sliders.
const bench = `
[run]
duration = "1 s"
[ground]
points = { B = [0.3, 0], line = [0, 0.1] }
shapes.floor = { type = "profile", points = [[-1, -0.05], [1, -0.05]] }
shapes.egg = { type = "profile", smooth = true, closed = true, points = [[5, 0], [4, -1], [3, 0], [4, 1]] }
shapes.bore = { type = "profile", closed = true, points = [[0.04, 0], [-0.04, 0]], arcs = ["180 deg", "180 deg"] }
shapes.spike = { type = "cone", radius = 0.1, height = 0.1 }
[body.a]
mass = 1
inertia = 0.01
shapes.rim = { type = "disc", radius = 0.05, thickness = 0.01 }
shapes.tilted = { type = "disc", radius = 0.01, thickness = 0.01, axis = [0, 1, 1] }
shapes.egg = { type = "profile", smooth = true, closed = true, points = [[1, 0], [0, -1], [-1, 0], [0, 1]] }
[body.b]
mass = 1
inertia = 0.01
[body.bevel]
mass = 1
inertia = 0.01
[body.slider]
mass = 1
inertia = 0.01
[body.sheave]
mass = 1
inertia = 0.01
[revolute.input]
between = ["ground", "a"]
start = { velocity = "10 rad/s" }
[revolute.output]
between = ["ground.B", "b"]
[revolute.cross]
between = ["ground.B", "bevel"]
axis = [1, 0, 0]
start = { velocity = "1 rad/s" }
[prismatic.track]
between = ["ground.line", "slider"]
axis = [0, 1]
start = { velocity = "1 m/s" }
[prismatic.slide]
between = ["a", "sheave"]
axis = [0, 0, 1]
start = { velocity = "-1 m/s" }
`

func TestMisusedPartsAreRefusedOrStopped(t *testing.T) {
	const (
		wheels = `between = ["a", "b"];`
		vbelt  = `[vbelt.x];radii = [0.05, 0.05];length = 1;sheave_angle = "15 deg";mu = 0.3;` + wheels
	)
	const floor = `[contact.x];between = ["ground.floor", "a.rim"];`
	for _, c := range []struct{ part, want string }{
		{`[gear.x];` + wheels + `radii = [0.1, 0.1]`, "centres 200 mm apart"},
		{`[gear.x];` + wheels + `teeth = [40, 20];internal = true`, "must be the larger"},
		{`[gear.x];` + wheels + `teeth = [20, 40];backlash = -1`, "backlash"},
		{`[gear.x];` + wheels + `teeth = [20, 40];restitution = 0.5`, "backlash"},
		{`[gear.x];` + wheels + `teeth = [20, 40];pressure_angle = "80 deg"`, "from 0 to 60"},
		{`[gear.x];between = ["b", "slider"];teeth = [20, 40]`, "do not keep their distance"},
		{`[gear.x];between = ["b", "ground.B"];teeth = [20, 40]`, "centres coincide"},
		{`[clutch.x];between = ["b", "bevel"];capacity = 1`, "do not turn about its axis"},
		{`[clutch.x];` + wheels + `capacity = "1 N*m * (0.5 - t / 1 s)"`, "capacity is negative"},
		{`[rack.x];between = ["b", "slider"];direction = [0, 1];radius = 0.1`, "not 100 mm from the pitch line"},
		{`[rack.x];between = ["b", "slider"]`, "does not keep its distance"},
		{`[belt.x];` + wheels + `radii = [0.2, 0.15]`, "overlap"},
		{`[belt.x];` + wheels + `teeth = [20, 40]`, "pitch"},
		{`[coupling.x];between = ["input", "input"];ratio = 2`, "two different joints"},
		{`[coupling.x];between = ["input", "output"];ratio = 0`, "ratio"},
		{`[rod.x];` + wheels + `length = 0`, "length"},
		{`[face.x];` + wheels + `radii = [0.01, 0.02];mu = 0.1`, "not on one axis"},
		{`[face.x];` + wheels + `radii = [0.02, 0.01];mu = 0.1`, "inner radius first"},
		{`[face.x];between = ["b", "bevel"];radii = [0.01, 0.02];mu = 0.1`, "do not turn about its axis"},
		{`[contact.x];between = ["ground.floor", "a.tilted"]`, "one plane"},
		{`[contact.x];between = ["ground.egg", "a.egg"]`, "two smooth profiles"},
		{`[contact.x];between = ["ground.bore", "a.rim"]`, "no room"},
		{`[contact.x];between = ["ground.spike", "a.rim"]`, "no flat outline"},
		{`[contact.x];between = ["ground.floor", "b"]`, "has no shapes"},
		{`[contact.x];between = ["ground.spike", "a"]`, "no flat shape"},
		{`[contact.x];between = ["ground.egg", "a"]`, "egg and egg: two smooth profiles"},
		{floor + `stiffness = 0`, "more than 0"},
		{floor + `stiffness = "1 N"`, "N/m"},
		{floor + `stiffness = { force = 1, depth = 1 }`, "exponent"},
		{floor + `stiffness = { force = 1, depth = 1, exponent = 0.5 }`, "give 1 or more"},
		{floor + `stiffness = 1e6;restitution = 0`, "from 0.01 to 1"},
		{floor + `[measure];p = "max(x.pressure)"`, "young and poisson"},
		{`[contact.x];between = ["ground.floor", "c"];stiffness = 1;[body.c];mass = 1;start = { velocity = [0, -1] };` +
			`shapes.rim = { type = "disc", radius = 0.01, thickness = 0.01 }`, "raise the stiffness"},
		{vbelt + `sheaves = ["", "slide"]`, "must lead from the pulley's shaft"},
		{vbelt + `sheaves = ["input", ""]`, "prismatic or a screw"},
		{vbelt + `sheaves = ["slide", ""]`, "sunk to a shaft"},
	} {
		scene, err := loadScene(bench + strings.ReplaceAll(c.part, ";", "\n"))
		if err == nil {
			_, err = analysis.Run(t.Context(), scene, analysis.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want an error with %q", c.part, err, c.want)
		}
	}
}
