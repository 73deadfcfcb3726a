//go:build unix

package scenes

import (
	"errors"
	"os"
	"testing"
)

func TestPathsGoUpFromWhereALinkLeads(t *testing.T) {
	t.Chdir(t.TempDir())
	err := errors.Join(os.MkdirAll("far/room", 0o700), os.Symlink("far/room", "door"))
	user := func(folder string) string {
		return "[include.i]\nscene = \"" + folder + "part.toml\"\n[table.f]\nfile = \"" + folder + "f.csv\"\n"
	}
	for path, text := range map[string]string{
		"part.toml": "[params]\nx = 1\n" + slider, "far/part.toml": "[params]\nx = 2\n" + slider,
		"f.csv": "x,y\n0,10\n1,10\n", "far/f.csv": "x,y\n0,20\n1,20\n",
		"far/room/s.toml": user("../"), "s.toml": user("door/../"), "far/s.toml": user(""),
	} {
		err = errors.Join(err, os.WriteFile(path, []byte(text), 0o600))
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{"door/s.toml", "s.toml", "door/../s.toml"} {
		source, err := Open(path)
		if err != nil {
			t.Fatal(err)
		}
		scene, err := source.Build()
		if err != nil {
			t.Fatal(err)
		}
		runTo(t, scene, 0).want("f(0) + i.x", 22)
	}
}
