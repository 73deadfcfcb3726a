package cli

import (
	"fmt"
	"strings"
	"testing"
)

func TestLoadsShowTiltingMoments(t *testing.T) {
	const (
		carriage = "[body.b]\nmass = 1\npoints = { fork = [%q, 0] }\n[prismatic.j]\nbetween = [\"ground\", \"b\"]\naxis = [0, 1]\n" +
			"[drive.lift]\njoint = \"j\"\nvelocity = 0.1\n[load.pallet]\nat = \"b.fork\"\nforce = [0, -1000]\n"
		shaft = "[body.b]\ninertia = 1\npoints = { tip = [0, 0, %q] }\n[load.belt]\nat = \"b.tip\"\nforce = [0, -1000]\n" +
			"[revolute.j]\nbetween = [\"ground\", \"b\"]\n"
	)
	t.Chdir(t.TempDir())
	for scene, want := range map[string]string{
		fmt.Sprintf(carriage, "300 mm"):                                       "j 300 N*m",
		fmt.Sprintf(carriage, "0 mm"):                                         "",
		fmt.Sprintf(shaft, "40 mm"):                                           "j 40 N*m",
		fmt.Sprintf(shaft, "0.01 mm"):                                         "",
		fmt.Sprintf(shaft, "40 mm") + "supports = { rear = 0, front = 0.02 }": "",
	} {
		putText(t, "s.toml", scene)
		out, _ := pinion(t, 0, "loads", "s.toml")
		if want != "" {
			wantText(t, out, "Tilting moments peak "+want)
		} else if strings.Contains(out, "Tilting") {
			t.Errorf("no moment matters in\n%s\nbut loads prints\n%s", scene, out)
		}
	}
}

// Statics gives the forces in the plane of a loop of pins, but not how the pins share a moment out of it.
// This moment lies along the line from its pin to the middle of all three, so it gives no axial load to cast doubt.
func TestTiltingMomentsOfALoopAreInDoubt(t *testing.T) {
	t.Chdir(t.TempDir())
	putText(t, "s.toml", `
[ground]
points = { B = [1, 0] }
[body.left]
mass = 1
points = { tip = [0.5, 0.5], stub = [0, 0, 0.1] }
[body.right]
mass = 1
points = { tip = [-0.5, 0.5] }
[revolute.a]
between = ["ground", "left"]
[revolute.b]
between = ["ground.B", "right"]
[revolute.c]
between = ["left.tip", "right.tip"]
[load.pull]
at = "left.stub"
force = [-100, 300]
`)
	out, _ := pinion(t, 0, "loads", "s.toml")
	radial, tilts, _ := strings.Cut(out, "Tilting moments")
	if wantText(t, tilts, "N*m) indeterminate", "indeterminate: redundant"); strings.Contains(radial, "indeterminate") {
		t.Errorf("the radial loads are in doubt:\n%s", radial)
	}
	type bearing struct {
		Doubts     []string
		TiltDoubts []string `json:"tilting_doubts"`
	}
	if b := pinionJSON[struct{ Bearings []bearing }](t, 0, "loads", "s.toml").Bearings[0]; len(b.Doubts) != 0 || len(b.TiltDoubts) != 1 {
		t.Errorf("got %+v", b)
	}
}
