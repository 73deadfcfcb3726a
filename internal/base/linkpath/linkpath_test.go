package linkpath

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

func TestWithoutLinksItIsTheStandardJoin(t *testing.T) {
	t.Chdir(t.TempDir())
	parts := rapid.SliceOfN(rapid.SampledFrom([]string{"no-a", "no-b", ".", ".."}), 1, 4)
	testtool.Property(t, func(t *rapid.T) {
		file, name := strings.Join(parts.Draw(t, "folder"), "//")+"/file", strings.Join(parts.Draw(t, "name"), "/")
		file = rapid.SampledFrom([]string{file, "/" + file, "file"}).Draw(t, "file")
		if got, want := Beside(file, name), filepath.Join(filepath.Dir(file), name); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestCleanPathNamesTheSameFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links")
	}
	root := t.TempDir()
	t.Chdir(root)
	if err := errors.Join(os.MkdirAll("a/b/c", 0o700), os.Symlink("a/b", "down"), os.Symlink("../..", "a/b/up"), os.Symlink(root+"/down/c", "a/far")); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{"down/..", "down/c/../..", "down/up/a/far/..", "a/far/../../b", "down/up/..", root + "/down/../far/..", "./down//../."} {
		want, err := os.Stat(path)
		got, cleanErr := os.Stat(Clean(path))
		if err != nil || cleanErr != nil || !os.SameFile(got, want) {
			t.Errorf("%s became %s (%v, %v)", path, Clean(path), err, cleanErr)
		}
	}
	if got := Clean("down/./c/../c"); got != "down/c" {
		t.Errorf("a link that need not be resolved became %s", got)
	}
}
