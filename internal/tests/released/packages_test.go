package released

import (
	"bytes"
	"flag"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module   = "github.com/pinion-mbd/pinion"
	checkout = "../../.."
	records  = checkout + "/testdata/released"
)

var release = flag.String("release", "", "make the records from the release whose source is in this `folder`")

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func write(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func goCommand(t *testing.T, folder string, args ...string) string {
	t.Helper()
	var complaint bytes.Buffer
	command := exec.CommandContext(t.Context(), "go", args...)
	command.Dir, command.Stderr, command.Env = folder, &complaint, append(os.Environ(), "GOWORK=off")
	output, err := command.Output()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", args[0], err, &complaint)
	}
	return strings.TrimSpace(string(output))
}

func isOwn(path string) bool { return strings.HasPrefix(path, module+"/") }

func isPublic(path string) bool { return isOwn(path) && !strings.Contains(path+"/", "/internal/") }

// compile returns the packages of a source tree that another module can import, and an importer for all that they use.
// The toolchain that writes the export data also reads it, so any version of Go will do.
func compile(t *testing.T, folder string) ([]*types.Package, types.Importer) {
	t.Helper()
	libraries := strings.Fields(goCommand(t, folder, "list", "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./..."))
	public := slices.DeleteFunc(libraries, func(path string) bool { return !isPublic(path) })
	exports := map[string]string{}
	list := append([]string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, public...)
	for line := range strings.SplitSeq(goCommand(t, folder, list...), "\n") {
		path, file, _ := strings.Cut(line, " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	var packages []*types.Package
	for _, path := range public {
		packages = append(packages, must(compiled.Import(path))(t))
	}
	return packages, compiled
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
