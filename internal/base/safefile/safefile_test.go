package safefile

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func wantOnly(t *testing.T, path, content string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != content {
		t.Errorf("file holds %q (%v), want %q", got, err, content)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("the folder holds %v, want one file", entries)
	}
}

func TestFailureKeepsTheEarlierFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.csv")
	if err := Write(path, nil, text("first")); err != nil {
		t.Fatal(err)
	}
	broken := errors.New("broken")
	err := Write(path, nil, func(w io.Writer) error {
		return errors.Join(text(strings.Repeat("x", 1<<20))(w), broken)
	})
	if !errors.Is(err, broken) {
		t.Errorf("got %v, want the writer's error", err)
	}
	wantOnly(t, path, "first")
	if err := Write(path, nil, text("second")); err != nil {
		t.Fatal(err)
	}
	wantOnly(t, path, "second")
}

func TestDashIsStandardOutput(t *testing.T) {
	var out bytes.Buffer
	if err := Write("-", &out, text("hello")); err != nil || out.String() != "hello" {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func TestLinkAndModeSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links and modes")
	}
	target, link := filepath.Join(t.TempDir(), "real"), filepath.Join(t.TempDir(), "link")
	if err := errors.Join(os.WriteFile(target, nil, 0o600), os.Symlink(target, link), Write(link, nil, text("new"))); err != nil {
		t.Fatal(err)
	}
	wantOnly(t, target, "new")
	if info, _ := os.Stat(target); info.Mode().Perm() != 0o600 {
		t.Errorf("mode is %v, want 0600", info.Mode())
	}
	if _, err := os.Readlink(link); err != nil {
		t.Errorf("the link was replaced: %v", err)
	}
}

func TestParentOfALinkedFolder(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links")
	}
	// Each path leads to far/out, and when cleaned to near/out.
	for _, path := range []string{"near/link", "near/absolute", "near/chain", "near/door/../out", "near/door/../sibling", "near/door/up"} {
		root := t.TempDir()
		t.Chdir(root)
		err := errors.Join(os.MkdirAll("far/room", 0o700), os.Mkdir("near", 0o700), os.WriteFile("near/out", []byte("unrelated"), 0o600))
		for link, target := range map[string]string{
			"near/door": "../far/room", "near/link": "door/../out", "near/absolute": root + "/near/door/../out",
			"near/chain": "door/../sibling", "far/sibling": "out", "far/room/up": "../out",
		} {
			err = errors.Join(err, os.Symlink(target, link))
		}
		err = errors.Join(err, Write(path, nil, func(w io.Writer) error {
			if parts, _ := filepath.Glob("far/.pinion-*"); len(parts) != 1 {
				t.Errorf("%s: the draft is not beside its destination", path)
			}
			return text("new")(w)
		}))
		far, _ := os.ReadFile("far/out")
		near, _ := os.ReadFile("near/out")
		if err != nil || string(far) != "new" || string(near) != "unrelated" {
			t.Errorf("%s: the destination holds %q and the other file %q (%v)", path, far, near, err)
		}
	}
}

func TestAbandonLeavesNoDraft(t *testing.T) {
	t.Cleanup(func() { drafts.abandoned = false })
	path := filepath.Join(t.TempDir(), "out.csv")
	if err := Write(path, nil, text("first")); err != nil {
		t.Fatal(err)
	}
	err := Write(path, nil, func(w io.Writer) error {
		Abandon()
		wantOnly(t, path, "first")
		return text("second")(w)
	})
	if later := Write(path, nil, text("third")); err == nil || later == nil {
		t.Errorf("got %v and %v, want two failures", err, later)
	}
	wantOnly(t, path, "first")
}

func TestFailuresAreExplained(t *testing.T) {
	folder := t.TempDir()
	cases := map[string]string{folder: "it is a folder", filepath.Join(folder, "no", "out"): "folder does not exist", "": "name is empty"}
	if runtime.GOOS == "linux" {
		cases["/dev/full"] = "the disk is full"
	}
	for path, want := range cases {
		if err := Write(path, nil, text("x")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", path, err, want)
		}
	}
}

func TestClosedPipeIsReported(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows words the error itself")
	}
	reader, writer, err := os.Pipe()
	if err = errors.Join(err, reader.Close()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = writer.Close() })
	if err := Write("-", writer, text("x")); err == nil || !strings.Contains(err.Error(), "pipe was closed") {
		t.Errorf("got %v", err)
	}
}
