package analysis_test

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/scenes"
)

const (
	cases  = "../testdata/cases/"
	degree = math.Pi / 180
	rpm    = math.Pi / 30
)

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// open returns the study of a file or a built-in scene, with settings given as "name=value".
func open(t testing.TB, name string, settings ...string) analysis.Study {
	t.Helper()
	study := analysis.Study{Source: must(scenes.Open(name))(t)}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		study.Settings = append(study.Settings, scenes.Setting{Name: name, Value: value})
	}
	return study
}

func parse(t testing.TB, text string) analysis.Study {
	t.Helper()
	return analysis.Study{Source: must(scenes.Parse("test.toml", []byte(text)))(t)}
}

// edited returns the study of a file in which pairs of texts are replaced.
func edited(t testing.TB, path string, pairs ...string) analysis.Study {
	t.Helper()
	return parse(t, strings.NewReplacer(pairs...).Replace(string(must(os.ReadFile(path))(t))))
}

func build(t testing.TB, study analysis.Study) *scenes.Scene {
	t.Helper()
	return must(study.Build())(t)
}

func vary(t testing.TB, study analysis.Study, name string, low, high float64) analysis.Range {
	t.Helper()
	return analysis.Range{Param: must(build(t, study).Param(name))(t), Low: low, High: high}
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

func says(texts []string, words string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, words) })
}

func mustSay(t testing.TB, texts []string, words string) {
	t.Helper()
	if !says(texts, words) {
		t.Errorf("nothing says %q in %q", words, texts)
	}
}
