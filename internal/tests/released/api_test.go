package released

import (
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/exp/apidiff"
)

const apiRecord = records + "/api"

func changes(before, after []*types.Package) []apidiff.Change {
	return apidiff.ModuleChanges(&apidiff.Module{Path: module, Packages: before}, &apidiff.Module{Path: module, Packages: after}).Changes
}

func breakages(before, after []*types.Package) []string {
	var found []string
	for _, change := range changes(before, after) {
		if !change.Compatible {
			found = append(found, change.Message)
		}
	}
	return found
}

func recordAPI(t *testing.T) {
	packages, compiled := compile(t, *release)
	if err := os.RemoveAll(apiRecord); err != nil {
		t.Fatal(err)
	}
	for name, source := range stubs(t, packages) {
		write(t, filepath.Join(apiRecord, name), source)
	}
	if lost := changes(readStubs(t, os.DirFS(apiRecord), compiled), packages); len(lost) > 0 {
		t.Fatalf("the record differs from the release: %v", lost)
	}
}

func TestAPIKeepsAllThatWasReleased(t *testing.T) {
	if *release != "" {
		recordAPI(t)
	}
	packages, compiled := compile(t, checkout)
	for _, breakage := range breakages(readStubs(t, os.DirFS(apiRecord), compiled), packages) {
		t.Errorf("%s: programs written for the release may stop compiling, so keep the old form beside the new", breakage)
	}
}

const sampleAPI = `package gears

const Ratio = 1.0 / 3

type Gear struct {
	Teeth int
	mesh
	name string
}

type mesh struct{ Backlash float64 }

func (*Gear) Turn(angle float64) {}

func Cut(teeth int) Gear { return Gear{} }

type Part interface{ Attach() }
`

func TestAPICheckTellsBreakagesFromAdditions(t *testing.T) {
	check := func(source string) []*types.Package {
		return readStubs(t, fstest.MapFS{"gears" + stubSuffix: {Data: []byte(source)}}, nil)
	}
	record := fstest.MapFS{}
	for name, source := range stubs(t, check(sampleAPI)) {
		record[name] = &fstest.MapFile{Data: source}
	}
	for _, c := range []struct{ from, to, want string }{
		{"func Cut", "func cut", "Cut: removed"},
		{"Teeth int", "Teeth float64", "Gear.Teeth: changed from int to float64"},
		{"Backlash", "Play", "Backlash: removed"},
		{"angle float64", "angle, speed float64", "Turn: changed"},
		{"1.0 / 3", "0.3", "Ratio: value changed"},
		{"name string", "name []byte", "old is comparable, new is not"},
		{"Attach()", "Attach(); Detach()", "Part.Detach: added"},
		{"Teeth int", "Teeth, Starts int", ""},
		{"name string", "label int", ""},
	} {
		got := breakages(readStubs(t, record, nil), check(strings.Replace(sampleAPI, c.from, c.to, 1)))
		named := slices.ContainsFunc(got, func(message string) bool { return strings.Contains(message, c.want) })
		if named != (c.want != "") {
			t.Errorf("%q in place of %q gives %q, want %q", c.to, c.from, got, c.want)
		}
	}
}
