package scenes

import (
	"path/filepath"
	"testing"
)

func TestEveryShippedSceneLoadsCleanly(t *testing.T) {
	names := builtinNames()
	for _, folder := range []string{"smooth", "friction"} {
		found, _ := filepath.Glob(filepath.Join("..", "testdata", "cases", folder, "*.toml"))
		if names = append(names, found...); len(found) == 0 {
			t.Fatalf("no scenes in %s", folder)
		}
	}
	for _, name := range names {
		source, err := Open(name)
		if err != nil {
			t.Error(err)
			continue
		}
		if scene, err := source.Build(); err != nil {
			t.Error(err)
		} else if len(scene.Warnings)+len(scene.Notes) > 0 {
			t.Errorf("%s: %q %q", name, scene.Warnings, scene.Notes)
		}
	}
}
