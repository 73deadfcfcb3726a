package cli

import (
	"math"
	"testing"
)

// A mass m at a radius r pulls on its pivot with m r ω², along its own angle.
func TestOrdersOfAnUnbalance(t *testing.T) {
	t.Chdir(t.TempDir())
	putText(t, "s.toml", "[body.b]\nmass = 2\ncom = [0, 0.01]\ninertia = 1\n[revolute.j]\nbetween = [\"ground\", \"b\"]\n"+
		"[drive.m]\njoint = \"j\"\nvelocity = \"100 rad/s\"\n")
	args := []string{"orders", "s.toml", "--channels", "shaking.fx,shaking.fy"}
	out, _ := pinion(t, 0, append(args, "--csv", "o.csv")...)
	wantText(t, out, "12 turns of j", "1 15.915 Hz 200 N 90 deg", "1 15.915 Hz 200 N 0 deg", "2 31.831 Hz 0 -")
	wantNear(t, "amplitude in CSV", cellValue(parseCSV(t, readText(t, "o.csv"))[2][3]), 200, 1e-5)
	wantNear(t, "phase in JSON", float64(pinionJSON[orderTableJSON](t, 0, args...).Channels[0].Orders[0].Phase), math.Pi/2, 1e-6)
	for words, flags := range map[string][]string{
		"add --channels":      nil,
		"makes no whole turn": {"--channels", "j.fx", "--to", "10 ms"},
		"from 1 to 2000":      {"--channels", "j.fx", "--highest", "-1"},
	} {
		_, errs := pinion(t, 2, append([]string{"orders", "s.toml"}, flags...)...)
		wantText(t, errs, words)
	}
}
