package acceptance

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
)

// armAngle is the closed form for the shaft angle theta, with R1 = 0.7 and lengths in R2.
func armAngle(theta, r3, r4 float64) float64 {
	const r1 = 0.7
	x, y := 1+r3*math.Cos(theta), r3*math.Sin(theta)
	e := math.Hypot(x, y)
	return theta + math.Atan2(y, x) + math.Acos((r1*r1+e*e-r4*r4)/(2*r1*e))
}

func TestDVDMMatchesItsTable(t *testing.T) {
	for _, c := range []struct{ r3, ratio, recoil float64 }{
		{0.40, 0.244119, 0}, {0.43, 0.152188, 0}, {0.45, 0.085358, 0}, {0.47, 0.013458, 0},
		{0.473581, 0, 0}, {0.49, -0.064157, 0.7836}, {0.50, -0.105336, 1.5912},
	} {
		t.Run(fmt.Sprint(c.r3), func(t *testing.T) {
			o := run(t, build(t, "dvdm", fmt.Sprint("R3=", c.r3)))
			o.expect("min_speed_ratio", c.ratio, 1e-5)
			o.expect("recoil", c.recoil*degree, 0.001*degree)
			singular := slices.ContainsFunc(o.Events, func(e engine.Event) bool { return e.Kind == engine.Singular })
			warned := slices.ContainsFunc(o.Warnings, func(w string) bool { return strings.Contains(w, "change point") })
			if want := c.r3 == 0.5; singular != want || warned != want {
				t.Errorf("a change point is reported: %t, want %t; the warnings are %q", singular, want, o.Warnings)
			}
		})
	}
}

func TestDVDMArmsFollowTheClosedFormAtAnySize(t *testing.T) {
	for _, c := range []struct {
		r3, r4      float64
		size, speed string
	}{{0.45, 0.8, "100 mm", "300 rpm"}, {0.5, 0.8999, "1 m", "10 rpm"}, {0.3, 1, "5 mm", "3000 rpm"}} {
		scene := build(t, "dvdm", fmt.Sprint("R3=", c.r3), fmt.Sprint("R4=", c.r4), "R2="+c.size, "speed="+c.speed)
		sim := start(t, scene)
		for k := range 40 {
			time := scene.Duration * float64(k) / 40
			for set := range 2 {
				want := armAngle(sim.read("shaft.position", time)+math.Pi*float64(set), c.r3, c.r4)
				got := sim.read(fmt.Sprintf("sets[%d].rotor.position", set+1), time)
				if !(math.Abs(math.Remainder(got-want, 2*math.Pi)) < 1e-6) {
					t.Fatalf("%+v: at %g s arm %d is at %g, want %g", c, time, set+1, got, want)
				}
			}
		}
	}
}

func TestDVDMJamsWhereLinkAndArmLineUp(t *testing.T) {
	_, err := analysis.Run(t.Context(), build(t, "dvdm", "R3=0.55", "speed=1 rad/s"), analysis.Options{})
	jam, ok := errors.AsType[*engine.Error](err)
	if !ok || jam.Kind != engine.Stopped || !strings.Contains(jam.Message, "locks up") || !strings.Contains(jam.Message, "motor") {
		t.Fatalf("got %v, want a lock-up of the motor", err)
	}
	if want := math.Pi/2 - math.Acos((1.5*1.5-1-0.55*0.55)/(2*0.55)); math.Abs(jam.Time-want) > 1e-4 {
		t.Errorf("it jams at %g s, want %g s", jam.Time, want)
	}
}

// chamberStroke returns the angle through which a chamber opens, from the closed form.
func chamberStroke(r3 float64) (widest float64) {
	const samples = 100_000
	for k := range samples {
		theta := 2 * math.Pi * float64(k) / samples
		widest = max(widest, armAngle(theta+math.Pi, r3, 0.8)-armAngle(theta, r3, 0.8)-math.Pi)
	}
	return widest
}

func TestKopelrotDoesTheWorkOfTheOttoCycle(t *testing.T) {
	for _, c := range []struct{ ratio, r3 float64 }{{8, 0.45}, {4, 0.3}, {12, 0.49}} {
		o := run(t, build(t, "kopelrot", fmt.Sprint("compression_ratio=", c.ratio), fmt.Sprint("R3=", c.r3)))
		swept := chamberStroke(c.r3) * 0.09 * 0.03 * 0.03
		air := 1e5 * swept * c.ratio / (c.ratio - 1) / (287 * 300)
		work := 4 * air * 1.8e6 * (1 - math.Pow(c.ratio, -0.4))
		o.expectWithin("work_per_cycle", work, 1e-3)
		o.expectWithin("torque", work/(4*math.Pi), 1e-3)
		o.expectWithin("power", work*1000/120, 1e-3)
		compressed := 300 * math.Pow(c.ratio, 0.4)
		o.expectWithin("peak_pressure", 1e5*math.Pow(c.ratio, 1.4)*(1+1.8e6/(287/0.4)/compressed), 1e-3)
	}
}

func BenchmarkDVDMTurn(b *testing.B) { benchmarkRun(b, "dvdm") }

func BenchmarkKopelrot(b *testing.B) { benchmarkRun(b, "kopelrot") }
