package scenes

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/constraints"
)

func TestMistakesInSupports(t *testing.T) {
	const three = "supports = { a = 0, b = 0.1, c = 0.3 }\n"
	for text, words := range map[string][]string{
		"supports = { a = 0 }":                                                      {"test.toml:5", "two or more"},
		"supports = { a = 0, b = 1, c = 0 }":                                        {"test.toml:5", "a and c coincide"},
		"thrust = 'a'":                                                              {"test.toml:5", "only with supports"},
		three + "thrust = 'd'":                                                      {"test.toml:6", `no support "d"`},
		three + "thrust.forward = 'a'":                                              {"test.toml:6", "backward"},
		three + "bearing.damping = 1":                                               {"test.toml:6", "only with stiffness"},
		three + "bearing.stiffness = [1, 0]":                                        {"test.toml:6", "stiffness"},
		three + "bearing.axial_damping = 1":                                         {"test.toml:6", "only with axial_stiffness"},
		three + "bearings.b.axial_stiffness = 1":                                    {"test.toml:6", "that thrust names"},
		three + "bearings.b.offset = [0, 0, 1e-3]":                                  {"test.toml:", "right angles"},
		three + "bearings.c.offset = [0, 1e-4]":                                     {"test.toml:5", "0.1 mm out of line", "stiffness", "[beam]"},
		"[prismatic.p]\nbetween = ['ground', 'wheel']\nbearing.rating = 1":          {"test.toml:7", "joint that turns"},
		"[prismatic.p]\nbetween = ['ground', 'wheel']\nbearing.axial_stiffness = 1": {"test.toml:7", "slides along its axis"},
		"[bushing.m]\nbetween = ['ground', 'wheel']":                                {"test.toml:5", "stiffness"},
		"[bushing.m]\nbetween = ['ground', 'wheel']\nstiffness = [1, 2]":            {"test.toml:7", "three"},
		"[bushing.m]\nbetween = ['wheel', 'wheel']\nstiffness = 1":                  {"test.toml:6", "two different bodies"},
	} {
		_, err := try(wheel + text)
		wantOneError(t, err, words...)
	}
}

func TestCopiesTurnTheirBearingsAndBushings(t *testing.T) {
	parts := build(t, `
[repeat.arms]
count = 4
around = [0, 0, 1]
body.arm = { mass = 1, inertia = [1, 1, 1] }
revolute.pin = { between = ["ground", "arm"], bearing = { stiffness = [1, 2], offset = [0.001, 0] } }
bushing.pad = { between = ["ground", "arm"], stiffness = [1, 2, 3] }
`).Model.Parts()
	seating := parts[1].(constraints.Revolute).Seating
	wantVector(t, "its first stiffness", seating.Across, r3.Vec{Y: 1})
	wantVector(t, "its offset", seating.Supports[0].Offset, r3.Vec{Y: 0.001})
	wantVector(t, "the bushing's y", parts[5].(constraints.Bushing).Axes[1], r3.Vec{X: -1})
}

func TestSupportPastTheBeamWarns(t *testing.T) {
	const journal = plainBeam + "[revolute.journal]\nbetween = ['ground', 'shaft']\n"
	wantWarning(t, build(t, journal+"supports = { a = 0, b = 4 }"), "supports.b", "past the end")
	if scene := build(t, journal+"supports = { a = 0, b = 1 }"); len(scene.Warnings) > 0 {
		t.Errorf("it warns: %q", scene.Warnings)
	}
}
