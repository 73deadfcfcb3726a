// Package scenetest holds the small scenes that the viewer's tests share.
package scenetest

import (
	"testing"

	"github.com/pinion-mbd/pinion/scenes"
)

// Rotor is 2 kg on a crank of 100 mm, at a steady speed: its bearing pulls it inwards with m r ω².
const Rotor = `
title = "Rotor"
[params]
speed = { value = "10 rad/s", range = ["5 rad/s", "25 rad/s"] }
time = "2 s"
[run]
duration = "time"
[body.crank]
points = { tip = ["100 mm", 0] }
mass = "2 kg"
com = ["100 mm", 0]
[revolute.main]
between = ["ground", "crank"]
[drive.motor]
joint = "main"
velocity = "speed"
[measure]
load = "max(main.radial)"
[view]
trace = ["crank.tip"]
`

// FourBar is a driven crank-rocker. A coupler of 280 mm jams it, and one of 20 mm cannot close it.
const FourBar = `
title = "Four-bar"
[params]
coupler = "400 mm"
[run]
duration = "1 s"
[ground]
points = { Q = ["400 mm", 0] }
[body.crank]
points = { A = ["100 mm", 0] }
mass = 1
[body.link]
points = { B = ["coupler", 0] }
mass = 1
com = ["coupler / 2", 0]
[body.rocker]
points = { B = ["200 mm", 0] }
mass = 1
near = { B = ["400 mm", "200 mm"] }
[revolute.main]
between = ["ground", "crank"]
[revolute.pin]
between = ["crank.A", "link"]
[revolute.wrist]
between = ["link.B", "rocker.B"]
[revolute.pivot]
between = ["ground.Q", "rocker"]
[drive.motor]
joint = "main"
velocity = "60 rpm"
`

// Skid is a disc thrown along a floor at 3 m/s. It stops slipping at v / (3 mu g) = 0.5 s.
const Skid = `
gravity = [0, -10]
[run]
duration = "1 s"
[ground]
shapes.floor = { type = "profile", points = [[-100, 0], [100, 0]] }
[body.ball]
mass = 2
shapes.rim = { type = "disc", radius = 0.1, thickness = 0.02 }
start = { at = [0, 0.1], velocity = [3, 0] }
[contact.touch]
between = ["ground.floor", "ball.rim"]
mu = 0.2
`

// Build builds a scene from its text, or from the name of a built-in one, with pairs of a parameter and its value.
func Build(tb testing.TB, text string, settings ...string) *scenes.Scene {
	tb.Helper()
	source, err := scenes.Parse("scene", []byte(text))
	if err != nil {
		source, err = scenes.Open(text)
	}
	if err != nil {
		tb.Fatal(err)
	}
	var all []scenes.Setting
	for i := 0; i < len(settings); i += 2 {
		all = append(all, scenes.Setting{Name: settings[i], Value: settings[i+1]})
	}
	scene, err := source.Build(all...)
	if err != nil {
		tb.Fatal(err)
	}
	return scene
}
