package track

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/viewer/internal/scenetest"
)

// A quarter of a cycle takes a whirling rotor a quarter of the way round, with its spin or against it.
func TestAModeWhirlsAsItsTitleSays(t *testing.T) {
	scene := scenetest.Build(t, `[body.rotor]
mass = 10
inertia = [0.003, 0.003, 0.005]
[revolute.journal]
between = ["ground", "rotor"]
supports = { left = -0.1, right = 0.1 }
bearing = { stiffness = 5e4 }
start = { velocity = "50 rad/s" }
`)
	total := 0.0
	for scene.View.Mode = 1; scene.View.Mode <= 2; scene.View.Mode++ {
		survey, err := NewSurvey(scene, nil)
		if err != nil {
			t.Fatal(err)
		}
		record, _ := survey.Finish(t.Context())
		var seeker Seeker
		first, later := seeker.Frame(record, 0).Poses[1].Origin, seeker.Frame(record, record.Reached/4).Poses[1].Origin
		want := -1.0
		if strings.Contains(record.Title(), "forward") {
			want = 1
		}
		radius := swingMove * record.Rig.Size
		if got := r3.Cross(first, later).Z / (radius * radius); math.Abs(got-want) > 1e-4 || math.Abs(record.Reached-2*math.Pi/100) > 1e-7 {
			t.Errorf("%s goes round by %g, in a cycle of %g s", record.Title(), got, record.Reached)
		}
		total += want
	}
	if total != 0 {
		t.Error("both modes whirl the same way")
	}
}
