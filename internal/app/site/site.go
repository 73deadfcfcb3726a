// Package site puts together the files of the viewer for the browser.
package site

import (
	"embed"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/pinion-mbd/pinion/internal/base/linkpath"
	"github.com/pinion-mbd/pinion/internal/base/safefile"
)

const program = "github.com/pinion-mbd/pinion/cmd/pinion-view"

//go:embed static
var static embed.FS

// Build writes the site to a folder. It runs the go command, and so must be called from inside the module.
func Build(folder string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	folder = linkpath.Clean(folder)
	compile := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-o", filepath.Join(folder, "pinion.wasm"), program)
	compile.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm", "CGO_ENABLED=0")
	if output, err := compile.CombinedOutput(); err != nil {
		return fmt.Errorf("cannot compile the viewer: %w\n%s", err, output)
	}
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return fmt.Errorf("cannot find Go's own files: %w", err)
	}
	// The loader must be that of the Go release which compiled the program.
	if err := copyFile(os.DirFS(strings.TrimSpace(string(root))), "lib/wasm/wasm_exec.js", folder); err != nil {
		return err
	}
	return fs.WalkDir(static, "static", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		return copyFile(static, path, folder)
	})
}

func copyFile(from fs.FS, path, folder string) error {
	data, err := fs.ReadFile(from, path)
	if err != nil {
		return err
	}
	return safefile.Write(filepath.Join(folder, filepath.Base(path)), nil, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
