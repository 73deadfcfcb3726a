package sampling

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

var fine = Accuracy{Relative: 1e-10}

// feed samples f over [0, end] as one interval, and returns the number of samples.
func feed(t interface{ Helper() }, f func(float64) float64, end float64, probe Probe) int {
	t.Helper()
	count := 0
	var s Sampler[float64]
	s.Add(Signal[float64]{Read: f, Probe: probe})
	s.Sample(context.Background(), 0, end, func(time float64) float64 { count++; return time })
	return count
}

func TestWavesOfAnyFrequency(t *testing.T) {
	testtool.Property(t, func(t *rapid.T) {
		// Whole numbers of turns are what evenly spaced samples would miss.
		w := 2 * math.Pi * float64(rapid.IntRange(2, 300).Draw(t, "turns"))
		phase := rapid.Float64Range(0.01, 1.5).Draw(t, "phase")
		wave := func(time float64) float64 { return math.Sin(w*time + phase) }
		high, area := Peak{Accuracy: fine}, Integral{Accuracy: fine}
		touch := Crossings{Accuracy: fine, UntilHolds: true}
		feed(t, wave, 1, &high)
		feed(t, func(time float64) float64 { return math.Abs(wave(time)) }, 4*math.Pi/w, &area)
		feed(t, func(time float64) float64 { return -wave(time) - 0.999999 }, 1, &touch)
		for name, miss := range map[string]float64{
			"peak":      high.Value() - 1,
			"peak time": (high.Time*w + phase - math.Pi/2) * 1e-4,
			"mean":      area.Mean() - 2/math.Pi,
			"touch":     touch.Found[0].High*w + phase - math.Pi - math.Asin(0.999999),
		} {
			if !(math.Abs(miss) < 1e-9) {
				t.Errorf("the %s is out by %g", name, miss)
			}
		}
	})
}

// At these counts, all nine samples of a piece fall near one phase.
func TestWavesThatHideFromTheFirstSamples(t *testing.T) {
	for turns := 2.0; turns <= 600; turns++ {
		for _, phase := range []float64{0.3, 1.5} {
			wave := func(time float64) float64 { return -math.Sin(2*math.Pi*turns*time+phase) - 0.999 }
			touch := Crossings{Accuracy: fine, UntilHolds: true}
			feed(t, wave, 1, &touch)
			if miss := 2*math.Pi*turns*touch.First() + phase - math.Pi - math.Asin(0.999); !(math.Abs(miss) < 1e-9) {
				t.Errorf("the first touch of %g turns from phase %g is out by %g", turns, phase, miss)
			}
		}
	}
}

func TestKinksAndJumps(t *testing.T) {
	low := Peak{Accuracy: fine, Least: true}
	feed(t, func(time float64) float64 { return 1 + math.Abs(time-0.3) }, 1, &low)
	if math.Abs(low.Value()-1) > 1e-9 || math.Abs(low.Time-0.3) > 1e-8 {
		t.Errorf("the kink is %v at %v", low.Value(), low.Time)
	}
	saw := func(time float64) float64 { return math.Mod(time, 0.3) }
	high, area := Peak{Accuracy: fine}, Integral{Accuracy: fine}
	feed(t, saw, 1, &high)
	feed(t, saw, 1, &area)
	if math.Abs(high.Value()-0.3) > 1e-10 || math.Abs(area.Value()-0.14) > 1e-10 {
		t.Errorf("the saw has peak %v and area %v", high.Value(), area.Value())
	}
}

func TestPeakJustInsideAnEnd(t *testing.T) {
	for gap := 1e-6; gap < 0.5; gap *= 1.7 {
		for _, top := range []float64{gap, 1 - gap} {
			high := Peak{Accuracy: fine}
			if feed(t, func(time float64) float64 { return 1 / (1 + (time-top)*(time-top)) }, 1, &high); math.Abs(high.Value()-1) > 2e-10 {
				t.Errorf("the peak at %v is %v", top, high.Value())
			}
		}
	}
}

func TestAllCrossingsAreFound(t *testing.T) {
	roots := Crossings{Accuracy: fine}
	feed(t, func(time float64) float64 { return math.Cos(time) + 0.99999 }, 100*math.Pi, &roots)
	if len(roots.Found) != 100 {
		t.Fatalf("found %d crossings, want 100", len(roots.Found))
	}
	if got, want := roots.Found[99].Low, 100*math.Pi-math.Acos(-0.99999); math.Abs(got-want) > 1e-10 {
		t.Errorf("the last is at %v, want %v", got, want)
	}
}

func TestRoundOffIsNotChased(t *testing.T) {
	noise := func(time float64) float64 { sin, cos := math.Sincos(7 * time); return sin*sin + cos*cos - 1 }
	high := Peak{Accuracy: fine}
	if count := feed(t, noise, 1, &high); count > 5000 || high.Rough || high.Value() > 1e-15 {
		t.Errorf("%d samples gave %v (rough: %v)", count, high.Value(), high.Rough)
	}
}

func TestTroubleIsReported(t *testing.T) {
	area := Integral{Accuracy: fine}
	feed(t, func(time float64) float64 { return math.Sqrt(0.5 - time) }, 1, &area)
	if !area.Undefined || area.UndefinedAt <= 0.5 || !math.IsNaN(area.Value()) {
		t.Errorf("a root of a negative number gave %+v", area)
	}
	area = Integral{Accuracy: fine}
	feed(t, func(time float64) float64 { return math.Mod(1e5*time, 1) }, 1, &area)
	if !area.Rough {
		t.Error("a hundred thousand jumps passed as resolved")
	}
}

func TestRootIsQuickOnSmoothFunctions(t *testing.T) {
	count := 0
	root := Root(func(x float64) float64 { count++; return x*x*x - 2 }, Bracket{0, 4}, -2, 62, 1e-12)
	if math.Abs(root.High-math.Cbrt(2)) > 1e-12 || count > 12 {
		t.Errorf("got %v after %d calls", root, count)
	}
}
