package cli

import (
	"strings"
	"testing"
)

func TestPureThrustIsNotUnloaded(t *testing.T) {
	out, _ := pinion(t, 0, "loads", caseFile("bearings/life-pure-thrust"))
	if wantText(t, out, "it has no life", "5 kN", "static_rating and f0"); strings.Contains(out, "unloaded") {
		t.Errorf("it is called unloaded:\n%s", out)
	}
}

func TestLifeAndStaticSafetyAreShown(t *testing.T) {
	scene := caseFile("bearings/deep-groove")
	out, _ := pinion(t, 0, "loads", scene)
	wantText(t, out, "11500 h", "Static safety (ISO 76)", "shaft 4 kN 24 kN 6")
	out, _ = pinion(t, 0, "run", scene)
	wantText(t, out, "hours 11494 h")
	out, _ = pinion(t, 0, "report", scene, "-o", "-")
	wantText(t, out, "11500 h", "Static safety (ISO 76)")
	type bearing struct {
		Static struct{ Safety float64 }
	}
	wantNear(t, "safety", pinionJSON[struct{ Bearings []bearing }](t, 0, "loads", scene).Bearings[0].Static.Safety, 6, 1e-9)
}
