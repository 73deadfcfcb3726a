// Package architecture_test holds the project to the import rules of docs/layout.md.
package architecture_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/pinion-mbd/pinion/"

// floors lists the folders from the ground up. A package may use its own floor and those below it.
var floors = []string{
	"internal/base", "bodies", "engine", "constraints", "forces", "internal/input", "scenes", "analysis",
	"viewer", "internal/app", "cmd", "bench", "internal/tests",
}

// gonumOnly lists the floors that a program can use without any other library.
var gonumOnly = []string{"bodies", "engine", "constraints", "forces"}

// graph maps a package's folder to its imports: folders for the module's own, and full paths for others.
type graph map[string][]string

// readGraph parses the sources itself, so that files for other systems count too. Tests may import anything.
func readGraph(t *testing.T) graph {
	t.Helper()
	root, g := os.DirFS("../../.."), graph{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && (entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")) {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		return g.add(root, name)
	})
	if err != nil || len(g["engine"]) == 0 {
		t.Fatalf("the sources cannot be read: %v", err)
	}
	return g
}

func (g graph) add(root fs.FS, name string) error {
	source, err := fs.ReadFile(root, name)
	if err != nil {
		return err
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
	if err != nil {
		return err
	}
	imports := g[path.Dir(name)]
	for _, spec := range file.Imports {
		imported, err := strconv.Unquote(spec.Path.Value)
		if err != nil {
			return err
		}
		imports = append(imports, strings.TrimPrefix(imported, module))
	}
	g[path.Dir(name)] = imports
	return nil
}

// reach returns a package and all that it imports, directly or through the module's other packages.
func (g graph) reach(from string) []string {
	found := []string{from}
	for next := 0; next < len(found); next++ {
		for _, imported := range g[found[next]] {
			if !slices.Contains(found, imported) {
				found = append(found, imported)
			}
		}
	}
	return found
}

func floorOf(folder string) int {
	return slices.IndexFunc(floors, func(floor string) bool { return strings.HasPrefix(folder+"/", floor+"/") })
}

func TestFoldersImportOnlyThoseBelowThem(t *testing.T) {
	g := readGraph(t)
	for folder := range g {
		floor := floorOf(folder)
		if floor < 0 {
			t.Errorf("%s is not part of the layout", folder)
			continue
		}
		for _, imported := range g.reach(folder) {
			_, own := g[imported]
			switch host, _, _ := strings.Cut(imported, "/"); {
			case own && (floorOf(imported) > floor || floors[floor] == "forces" && host == "constraints"):
				t.Errorf("%s must not use %s", folder, imported)
			case strings.Contains(host, ".") && slices.Contains(gonumOnly, floors[floor]) && !strings.HasPrefix(imported, "gonum.org/v1/gonum/"):
				t.Errorf("%s may use no library but gonum, and uses %s", folder, imported)
			}
		}
	}
}

// Importing ebiten needs cgo, and panics where there is no display.
func TestOnlyTheWindowUsesEbiten(t *testing.T) {
	g := readGraph(t)
	isEbiten := func(imported string) bool { return strings.Contains(imported, "hajimehoshi/ebiten") }
	for folder, imports := range g {
		if slices.ContainsFunc(imports, isEbiten) != (folder == "viewer/window") {
			t.Errorf("viewer/window alone must import ebiten, and %s breaks that", folder)
		}
		if folder != "viewer/window" && folder != "cmd/pinion-view" && slices.ContainsFunc(g.reach(folder), isEbiten) {
			t.Errorf("%s links ebiten", folder)
		}
	}
}
