package acceptance

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/scenes"
)

func faultPath(name string) string {
	return filepath.Join("..", "..", "..", "testdata", "cases", "faults", name+".toml")
}

// excuseOf returns the words of the warning or error that a scene's first line accepts in place of its checks.
func excuseOf(t *testing.T, scene *scenes.Scene) (words []string) {
	t.Helper()
	first, _, _ := strings.Cut(scene.Text, "\n")
	if list, found := strings.CutPrefix(first, "# or says:"); found {
		if err := json.Unmarshal([]byte(list), &words); err != nil || len(words) == 0 {
			t.Fatalf("the first line of %s lists no words: %v", scene.Name, err)
		}
	}
	return words
}

func TestHardScenesAreRightOrSayWhyNot(t *testing.T) {
	for _, path := range scenesOf(t, "faults") {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".toml"), func(t *testing.T) {
			scene := build(t, path)
			words := excuseOf(t, scene)
			result, err := analysis.Run(t.Context(), scene, analysis.Options{})
			if result == nil {
				t.Fatal(err)
			}
			if err == nil && len(result.Checks) > 0 && len(result.Failed()) == 0 {
				return
			}
			messages := result.Warnings
			if err != nil {
				messages = append(messages, err.Error())
			}
			excuses := func(message string) bool {
				message = strings.ReplaceAll(message, path, "") // the file's name may hold the words too
				return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(message, word) })
			}
			if len(words) == 0 || !slices.ContainsFunc(messages, excuses) {
				t.Errorf("want checks that hold, or a message with %q; got %+v and %q", words, result.Checks, messages)
			}
		})
	}
}

// The explicit method alone takes about 136,000 steps.
func TestStiffMountTakesImplicitSteps(t *testing.T) {
	if stats := run(t, build(t, faultPath("stiff-never-switches"))).Stats; stats.Steps > 13_600 || 2*stats.ImplicitSteps < stats.Steps {
		t.Errorf("%d of %d steps are implicit", stats.ImplicitSteps, stats.Steps)
	}
}

func TestPainleveDropWarnsOnce(t *testing.T) {
	warnings := strings.Join(run(t, build(t, faultPath("painleve-drop"))).Warnings, "\n")
	if strings.Count(warnings, "Painlevé") != 1 {
		t.Errorf("want one warning of Painlevé's paradox, got %q", warnings)
	}
}

// BenchmarkBoxes shows what 66 contacts cost that never close.
func BenchmarkBoxes(b *testing.B) {
	for _, setting := range []string{"pairs=1", "pairs=0"} {
		b.Run(setting, func(b *testing.B) { benchmarkRun(b, faultPath("slow-boxes"), setting) })
	}
}

func BenchmarkEscapement(b *testing.B) { benchmarkRun(b, faultPath("slow-escapement")) }
