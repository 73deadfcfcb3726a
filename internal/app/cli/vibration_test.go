package cli

import (
	"math"
	"strings"
	"testing"
)

// jeffcott bounces at √(k/m) = 100 rad/s with 5% damping, and 1 mm of eccentricity.
const jeffcott = `[run]
duration = "2 rev / (100 rad/s)"
start = "periodic"
[body.rotor]
mass = 10
com = [0.001, 0]
inertia = [0.003, 0.003, 0.005]
points = { centre = [0, 0] }
[revolute.journal]
between = ["ground", "rotor"]
supports = { left = -0.1, right = 0.1 }
bearing = { stiffness = 5e4, damping = 50 }
[drive.motor]
joint = "journal"
velocity = "100 rad/s"
`

func TestModesAndCampbell(t *testing.T) {
	t.Chdir(t.TempDir())
	putText(t, "s.toml", strings.Replace(jeffcott, "0.001, 0", "0, 0", 1))
	damped := 100 * math.Sqrt(1-0.05*0.05)
	out, _ := pinion(t, 0, "modes", "s.toml", "--csv", "m.csv")
	wantText(t, out, "4 of 4 modes", "15.896 Hz 5% forward rotor 100% journal 100%", "15.896 Hz 5% backward")
	wantNear(t, "frequency in CSV", cellValue(parseCSV(t, readText(t, "m.csv"))[1][2]), damped/(2*math.Pi), 1e-5)
	wantNear(t, "damping in JSON", float64(pinionJSON[modeTableJSON](t, 0, "modes", "s.toml", "--speed", "0").Modes[0].DampingRatio), 0.05, 1e-6)

	args := []string{"modes", "s.toml", "--speed", "0:80 rad/s:3", "--orders", "2"}
	wantNear(t, "critical speed", float64(pinionJSON[campbellJSON](t, 0, args...).Criticals[0].Speed), damped/2, 1e-3)
	out, _ = pinion(t, 0, append(args, "--csv", "c.csv", "--chart", "c.svg")...)
	wantText(t, out, "2 critical speeds", "476.87 rpm 2")
	wantText(t, readText(t, "c.svg"), "order 2", "critical speed", "damping ratio")
	wantNear(t, "rows of the CSV", float64(len(parseCSV(t, readText(t, "c.csv")))), 1+4*3, 0)
}

func TestResponseAtResonance(t *testing.T) {
	t.Chdir(t.TempDir())
	putText(t, "s.toml", jeffcott)
	args := []string{"response", "s.toml", "--speed", "100 rad/s,50 rad/s"}
	out, _ := pinion(t, 0, append(args, "--csv", "r.csv", "--chart", "r.svg")...)
	wantText(t, out, "954.93 rpm 10 mm -90 deg 502.49 N 502.49 N")
	wantText(t, readText(t, "r.svg"), "rotor.centre", "phase [deg]", "journal.left")
	wantNear(t, "orbit in CSV", cellValue(parseCSV(t, readText(t, "r.csv"))[2][1]), 0.01, 1e-6)
	out, _ = pinion(t, 0, append(args, "--json")...)
	wantText(t, out, `"point": "rotor.centre"`, `"x_phase": -1.5707`, `"peak": 502.49`)
}

func TestVibrationMistakes(t *testing.T) {
	t.Chdir(t.TempDir())
	putText(t, "s.toml", jeffcott)
	for words, line := range map[string]string{
		"500 has no unit":      `modes s.toml --speed "500:4000 rpm"`,
		"a count from 2":       `modes s.toml --speed "0:4000 rpm:1"`,
		"for a range of speed": `modes s.toml --orders 2`,
		"must be above 0":      `modes s.toml --speed "0:10 rpm" --orders -1`,
		"choose from: journal": `modes s.toml --shaft rotor`,
		"needs speeds":         `response s.toml`,
		"at rest":              `response s.toml --speed "0:10 rpm"`,
		"rotor.centre":         `response s.toml --speed "10 rpm" --points rotor.rim`,
		"a whole number":       `response s.toml --speed "10 rpm" --order 0.5`,
		"there is no mode 9":   `render s.toml --mode 9 --speed 0 -o m.png`,
		"give --mode a number": `render s.toml --speed "10 rpm" -o m.png`,
	} {
		_, errs := pinion(t, 2, shellWords(line)...)
		wantText(t, errs, words)
	}
}

func TestOnlyElasticMachinesReportTheirVibration(t *testing.T) {
	if testing.Short() {
		t.Skip("draws two movies")
	}
	t.Chdir(t.TempDir())
	putText(t, "s.toml", jeffcott)
	pinion(t, 0, "report", "s.toml", "-o", "r.html")
	wantText(t, readText(t, "r.html"), "<h2>Modes</h2>", "<h2>Critical speeds</h2>", "<h2>Orders</h2>", "15.896 Hz")
	putText(t, "s.toml", strings.Replace(jeffcott, "bearing =", "# bearing =", 1))
	if pinion(t, 0, "report", "s.toml", "-o", "r.html"); strings.Contains(readText(t, "r.html"), "<h2>Modes") {
		t.Error("the report of a rigid machine has modes")
	}
}
