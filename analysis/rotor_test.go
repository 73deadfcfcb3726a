package analysis_test

import (
	"fmt"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
)

// The rotor's bearings stand at 0 and 1 m. The plane of one holds an unbalance, so the quality is that over the
// plane's share of the mass, times the speed. The whole rotor's unbalance would hide a share over 1, so the other
// plane then opposes a part of it: enough to show the share, and too little to be the worse plane.
func TestBearingPlanesShareTheUnbalanceWithinLimits(t *testing.T) {
	const scene = `
[run]
duration = "1 rev / (100 rad/s)"
[body.rotor]
mass = %[1]v
com = [%[2]v, 0, %[3]v]
inertia = [1, 1, 1, 0, %[4]v, 0]
[revolute.shaft]
between = ["ground", "rotor"]
supports = { rear = 0, front = 1 }
[drive.motor]
joint = "shaft"
velocity = "100 rad/s"
`
	const mass, offset, speed = 10.0, 1e-4, 100.0
	for _, c := range []struct {
		name                          string
		centre, plane, opposed, share float64
	}{
		{"midway", 0.5, 1, 0, 0.5},
		{"just above the least", 0.31, 1, 0, 0.31},
		{"just below the least", 0.29, 1, 0, 0.3},
		{"just below the most", 0.69, 1, 0, 0.69},
		{"just above the most", 0.71, 1, 0, 0.7},
		{"the rear plane", 0.4, 0, 0, 0.6},
		{"in the near plane", 1, 1, 0, 0.7},
		{"in the far plane", 0, 1, 0, 0.3},
		{"barely overhung", 1.01, 1, 0.1, 1.01},
		{"overhung, just below the most", 1.29, 1, 0.23, 1.29},
		{"overhung, just above the most", 1.31, 1, 0.235, 1.3},
		{"overhung, the far plane just below the least", 1.29, 0, 0, 0.3},
		{"overhung, the far plane just above the least", 1.31, 0, 0, 0.31},
		{"overhung, the far plane past the most between bearings", 1.9, 0, 0, 0.9},
		{"overhung, the far plane at the most", 2.5, 0, 0.5, 1.3},
		{"overhung at the rear", -0.2, 0, 0.2, 1.2},
	} {
		product := -mass * offset * (c.plane - c.centre - c.opposed*(1-c.plane-c.centre))
		study := parse(t, fmt.Sprintf(scene, mass, offset*(1-c.opposed), c.centre, product))
		rotors := balance(t, study, analysis.Site{Body: "rotor", Radius: 0.1, Planes: []float64{0, 1}}).Before.Rotors
		near(t, c.name, rotors[0].Quality, offset*speed/c.share, 1e-12)
	}
}
