package analysis_test

import (
	"math/cmplx"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
)

// A made-up linear machine has a known unbalance, which the correction must cancel whatever the trials were.
func TestTrialsFindTheUnbalanceOfRandomMachines(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	draw := func(count int) []complex128 {
		all := make([]complex128, count)
		for i := range all {
			all[i] = complex(random.NormFloat64(), random.NormFloat64())
		}
		return all
	}
	for range 50 {
		planes := 1 + random.IntN(5)
		probes := planes + random.IntN(4)
		unbalance, h, runOut, on := draw(planes), draw(planes*probes), draw(probes), make([]complex128, planes)
		read := func() []complex128 {
			readings := append([]complex128{}, runOut...)
			for i, entry := range h {
				readings[i/planes] += entry * (unbalance[i%planes] + on[i%planes])
			}
			return readings
		}
		trials := analysis.Trials{Found: read(), RunOut: runOut}
		for i, weight := range draw(planes + random.IntN(3)) {
			on[i%planes] += weight
			run := analysis.TrialRun{Plane: strconv.Itoa(i % planes), Weight: weight, LeftOn: random.IntN(2) == 0, Readings: read()}
			if trials.Runs = append(trials.Runs, run); !run.LeftOn {
				on[i%planes] -= weight
			}
		}
		result := must(analysis.BalanceTrials(trials))(t)
		for i, plane := range result.Planes {
			near(t, "unbalance left", cmplx.Abs(plane.Weight+unbalance[i]), 0, 1e-9)
			near(t, "error in the weights left on", cmplx.Abs(plane.LeftOn-on[i]), 0, 1e-12)
		}
		if says(result.Warnings, "disagree") {
			t.Errorf("a linear machine gets %q", result.Warnings)
		}
	}
}

func TestTrialsWarnOfWhatSpoilsThem(t *testing.T) {
	warnings := func(found, first, second []complex128, plane string) []string {
		return must(analysis.BalanceTrials(analysis.Trials{Found: found, Runs: []analysis.TrialRun{
			{Plane: "a", Weight: 1, Readings: first}, {Plane: plane, Weight: 1, Readings: second}}}))(t).Warnings
	}
	type z = []complex128
	mustSay(t, warnings(z{1, 2}, z{2, 3}, z{2, 3.05}, "b"), "planes a and b act nearly alike")
	mustSay(t, warnings(z{1, 2}, z{2, 2}, z{1, 2.05}, "b"), "changed the readings by only 2.2%")
	mustSay(t, warnings(z{1, 2}, z{2, 3}, z{1 + 1i, 2 + 1i}, "a"), "disagree")
	if got := warnings(z{1, 1.02}, z{2, 2.02}, z{2, 2.07}, "b"); len(got) > 0 {
		t.Errorf("alike planes that share a small weight get %q", got)
	}
}
