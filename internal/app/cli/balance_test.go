package cli

import (
	"math"
	"testing"
)

// The stray bolts' bearing loads go with the square of the speed, and two planes cancel them at every speed.
func TestBalanceAtSeveralSpeeds(t *testing.T) {
	got := pinionJSON[struct {
		Least    string
		Before   struct{ About string }
		Outcomes []struct {
			At            string
			Before, After float64
		}
	}](t, 0, "balance", "rotor", "--on", "rotor", "--radius", "60 mm", "--plane", "100 mm,380 mm",
		"--least", "bearings", "--at", "speed=1000 rpm,2000 rpm", "--about", "com")
	if got.Least != "bearings" || got.Before.About != "com" || len(got.Outcomes) != 2 {
		t.Fatalf("got %+v", got)
	}
	slow, fast := got.Outcomes[0], got.Outcomes[1]
	if fast.At != "2000 rpm" || math.Abs(fast.Before/slow.Before-4) > 1e-6 || fast.After > 1e-4*fast.Before {
		t.Errorf("got %+v", got.Outcomes)
	}
}
