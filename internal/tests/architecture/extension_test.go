package architecture_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// The weight slides 4 m at 10 m/s² before its 5 m string is taut, which then holds 20 N at a slope of 4 in 5.
func TestAnotherModuleCanAddAConstraint(t *testing.T) {
	root, err := filepath.Abs("../../..")
	if err != nil {
		t.Fatal(err)
	}
	folder, path := t.TempDir(), strings.TrimSuffix(module, "/")
	for from, to := range map[string]string{"testdata/extension/main.go": "main.go", "go.sum": "go.sum", "go.mod": "go.mod"} {
		content, err := os.ReadFile(filepath.Join(root, from))
		if err != nil {
			t.Fatal(err)
		}
		if to == "go.mod" { // the same requirements, so that nothing is fetched
			content = []byte(strings.Replace(string(content), path, "example.com/extension", 1) +
				"\nrequire " + path + " v0.0.0\nreplace " + path + " => " + strconv.Quote(root) + "\n")
		}
		if err := os.WriteFile(filepath.Join(folder, to), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run := exec.CommandContext(t.Context(), "go", "run", ".")
	run.Dir, run.Env = folder, append(os.Environ(), "GOWORK=off", "GOPROXY=off")
	output, err := run.CombinedOutput()
	if want := "impact at 0.8944 s\ntouch at 0.8944 s\ntension 25.0000 N\n"; err != nil || string(output) != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, output, want)
	}
}
