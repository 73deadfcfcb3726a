package architecture_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer"
)

// The weight slides 4 m at 10 m/s² before its 5 m string is taut, which then holds 20 N at a slope of 4 in 5.
const tetherOutput = "impact at 0.8944 s\ntouch at 0.8944 s\ntension 25.0000 N\n"

// 3 N·m runs up 0.01 + 0.08/2² kg·m² at 100 rad/s², to 50 rad/s. The large roller takes 0.08 × 50 / 0.2 = 20 N,
// which with the pinch of 48 N puts 52 N on each bearing.
const tractionOutput = "input: 52.000 N\noutput: 52.000 N\nnip: 20.000 N along, 48.000 N apart\nmotor: 3.000 N*m, up to 150.000 W\n"

// gearedTwin is the traction drive with Pinion's own parts.
const gearedTwin = `
[run]
duration = "0.5 s"
[body.small]
mass = 2
inertia = 0.01
[body.large]
mass = 4
inertia = 0.08
[ground]
points.O = [0.3, 0]
[revolute.input]
between = ["ground", "small"]
[revolute.output]
between = ["ground.O", "large"]
[gear.nip]
between = ["small", "large"]
radii = [0.1, 0.2]
[load.motor]
joint = "input"
torque = 3
`

func TestAnotherModulesPartsAreRunAnalysedAndDrawn(t *testing.T) {
	folder := copyExtension(t)
	run := exec.CommandContext(t.Context(), "go", "run", ".")
	run.Dir, run.Env = folder, append(os.Environ(), "GOWORK=off", "GOPROXY=off")
	output, err := run.CombinedOutput()
	if want := tetherOutput + tractionOutput; err != nil || string(output) != want {
		t.Fatalf("got %v and\n%s\nwant\n%s", err, output, want)
	}
	got, err := os.ReadFile(filepath.Join(folder, "rollers.svg"))
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(got, drawGearedTwin(t)) {
		t.Error("the rollers are not drawn as the gears that they describe themselves as")
	}
}

// copyExtension makes a module of testdata/extension, and returns its folder.
func copyExtension(t *testing.T) string {
	t.Helper()
	root, err := filepath.Abs("../../..")
	if err != nil {
		t.Fatal(err)
	}
	folder, path := t.TempDir(), strings.TrimSuffix(module, "/")
	if err := os.CopyFS(folder, os.DirFS(filepath.Join(root, "testdata/extension"))); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"go.sum", "go.mod"} {
		content, err := os.ReadFile(filepath.Join(root, name))
		if err != nil {
			t.Fatal(err)
		}
		if name == "go.mod" { // the same requirements, so that nothing is fetched
			content = []byte(strings.Replace(string(content), path, "example.com/extension", 1) +
				"\nrequire " + path + " v0.0.0\nreplace " + path + " => " + strconv.Quote(root) + "\n")
		}
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func drawGearedTwin(t *testing.T) []byte {
	t.Helper()
	source, err := scenes.Parse("", []byte(gearedTwin))
	if err != nil {
		t.Fatal(err)
	}
	scene, err := source.Build()
	if err != nil {
		t.Fatal(err)
	}
	drawing, err := viewer.New(t.Context(), scene, viewer.Options{HidePlots: true, Overlays: []string{}})
	if err != nil {
		t.Fatal(err)
	}
	var picture bytes.Buffer
	if err := drawing.SVG(&picture, 0); err != nil {
		t.Fatal(err)
	}
	return picture.Bytes()
}
