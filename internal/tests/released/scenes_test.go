package released

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/internal/app/cli"
)

const sceneRecords = records + "/scenes"

// origins gives the files of a release that go into each folder of scenes.
var origins = map[string][]string{
	"builtin":  {"scenes/builtin/*.toml"},
	"cases":    {"testdata/cases/smooth/*.toml", "testdata/cases/friction/*.toml"},
	"parts":    {"constraints/testdata/parts/*.toml"},
	"language": {"scenes/testdata/*.toml", "testdata/fit/*"},
}

// studies holds the commands that a scene is put through besides run and check, so that each kind of JSON is covered.
var studies = map[string][][]string{
	"builtin/four-bar": {{"loads"}, {"balance", "--on", "crank", "--radius", "30 mm", "--on", "rocker", "--radius", "40 mm"}},
	"builtin/rotor":    {{"balance"}},
	"builtin/dvdm": {
		{"loads"}, {"sweep", "--vary", "R3=0.45,0.49"}, {"solve", "--vary", "R3=0.4:0.49", "--until", "min_speed_ratio = 0"},
	},
	"manual/gearbox": {{"loads"}},
	"language/dynamometer": {{
		"fit", "--data", sceneRecords + "/language/dynamometer-log.csv", "--column", "Speed=shaft.velocity",
		"--vary", "mu=0.05:0.5", "--vary", "inertia=0.01:0.2",
	}},
}

// commands returns the arguments of each command for a scene.
func commands(scene string) [][]string {
	var all [][]string
	for _, command := range append([][]string{{"run"}, {"check"}}, studies[scene]...) {
		all = append(all, append([]string{command[0], filepath.Join(sceneRecords, scene+".toml"), "--json"}, command[1:]...))
	}
	return all
}

func frozenScenes(t *testing.T) []string {
	t.Helper()
	scenes := must(fs.Glob(os.DirFS(sceneRecords), "*/*.toml"))(t)
	if len(scenes) == 0 {
		t.Fatal("there are no scenes in " + sceneRecords)
	}
	for i, file := range scenes {
		scenes[i] = strings.TrimSuffix(file, ".toml")
	}
	return scenes
}

func resultsFile(scene string) string { return filepath.Join(sceneRecords, scene+".json") }

func isMissing(path string) bool {
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// recordScenes only adds, since what an earlier release promised still holds.
func recordScenes(t *testing.T) {
	for folder, patterns := range origins {
		for _, pattern := range patterns {
			for _, file := range must(filepath.Glob(filepath.Join(*release, pattern)))(t) {
				if frozen := filepath.Join(sceneRecords, folder, filepath.Base(file)); isMissing(frozen) {
					write(t, frozen, must(os.ReadFile(file))(t))
				}
			}
		}
	}
	program := filepath.Join(t.TempDir(), "pinion.exe")
	goCommand(t, *release, "build", "-o", program, "./cmd/pinion")
	for _, scene := range frozenScenes(t) {
		if !isMissing(resultsFile(scene)) {
			continue
		}
		results := map[string]outcome{}
		for _, args := range commands(scene) {
			command := exec.CommandContext(t.Context(), program, args...)
			output, err := command.Output()
			if len(output) == 0 {
				t.Fatalf("the release prints nothing for %q: %v", args, err)
			}
			results[args[0]] = outcomeOf(t, command.ProcessState.ExitCode(), output)
		}
		write(t, resultsFile(scene), append(must(json.MarshalIndent(results, "", " "))(t), '\n'))
	}
}

func TestScenesGiveWhatTheyGaveWhenReleased(t *testing.T) {
	if *release != "" {
		recordScenes(t)
	}
	for _, scene := range frozenScenes(t) {
		t.Run(scene, func(t *testing.T) {
			var results map[string]outcome
			if err := json.Unmarshal(must(os.ReadFile(resultsFile(scene)))(t), &results); err != nil {
				t.Fatal(err)
			}
			for _, args := range commands(scene) {
				want, recorded := results[args[0]]
				if !recorded {
					t.Fatalf("%s has no record of %s", resultsFile(scene), args[0])
				}
				var output, complaint bytes.Buffer
				status := cli.Execute(t.Context(), args, &output, &complaint)
				if output.Len() == 0 {
					t.Fatalf("%s ends with status %d: %s", args[0], status, &complaint)
				}
				for _, departure := range departures(outcomeOf(t, status, output.Bytes()), want) {
					t.Errorf("%s: %s", args[0], departure)
				}
			}
		})
	}
}
