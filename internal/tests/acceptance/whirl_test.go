package acceptance

import (
	"math"
	"math/cmplx"
	"testing"
)

// sweptPeak returns the speed at which one mode of an unbalanced rotor swings widest, as that gains speed steadily:
//
//	z″ + 2ζω z′ + ω² z = (Ω² − iα) exp(iφ),   with Ω = αt and φ = αt² / 2
func sweptPeak(critical, ratio, pace float64) (speed float64) {
	const step = 1e-5
	var z, rate complex128
	widest := 0.0
	for t := 0.0; pace*t < 1.5*critical; t += step {
		pull := complex(pace*t*pace*t, -pace) * cmplx.Rect(1, pace*t*t/2)
		rate += step * (pull - complex(2*ratio*critical, 0)*rate - complex(critical*critical, 0)*z)
		if z += step * rate; cmplx.Abs(z) > widest {
			widest, speed = cmplx.Abs(z), pace*t
		}
	}
	return speed
}

// The figures are Friswell's: the first mode at rest is 86.658 rad/s, and with the bearings' damping 13.888 Hz at a
// ratio of 0.0506. Spin raises the first to 829.87 rpm, and so the second in proportion.
func TestWhirlPeaksWhereOneSweptModeDoes(t *testing.T) {
	const rpm, ratio = math.Pi / 30, 0.0506
	const pace = 400 * rpm
	critical := 2 * math.Pi * 13.888 / math.Sqrt(1-ratio*ratio) * 829.87 * rpm / 86.658
	scene := build(t, "whirl", "top_speed=1000 rpm")
	rotor, widest, got := start(t, scene), 0.0, 0.0
	for time := 0.0; time < scene.Duration; time += 1e-3 {
		if orbit := rotor.read("orbit", time); orbit > widest {
			widest, got = orbit, pace*time
		}
	}
	want := sweptPeak(critical, ratio, pace)
	t.Logf("the orbit peaks at %.1f rpm, and one mode at %.1f rpm", got/rpm, want/rpm)
	if math.Abs(got-want) > 0.003*want {
		t.Errorf("the orbit peaks at %.1f rpm, want %.1f", got/rpm, want/rpm)
	}
}

func TestWhirlHoldsItsChecksToTopSpeed(t *testing.T) {
	if testing.Short() {
		t.Skip("the whole run-up takes seconds")
	}
	run(t, build(t, "whirl"))
}

func BenchmarkWhirl(b *testing.B) { benchmarkRun(b, "whirl") }
