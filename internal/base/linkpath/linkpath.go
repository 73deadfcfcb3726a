// Package linkpath tidies paths without changing the file that they name.
//
// filepath's Clean, Join and Dir drop "folder/..", which leads somewhere else where folder is a symbolic link.
package linkpath

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Clean is [filepath.Clean], but goes up from where a link leads. It resolves no other link, so that messages
// show a path much as it was written.
func Clean(path string) string {
	volume := filepath.VolumeName(path)
	done, rest := volume, filepath.ToSlash(path[len(volume):])
	if strings.HasPrefix(rest, "/") {
		done += string(filepath.Separator)
	}
	for part := range strings.SplitSeq(rest, "/") {
		if part == ".." {
			done = resolved(done)
		}
		done = filepath.Join(done, part)
	}
	return filepath.Clean(done)
}

// Beside returns the path of name, taken from the folder of file unless it is absolute.
func Beside(file, name string) string {
	if filepath.IsAbs(name) {
		return Clean(name)
	}
	folder, _ := filepath.Split(file)
	return Clean(folder + "." + string(filepath.Separator) + name)
}

// resolved returns where a link leads, and any other path as it is.
func resolved(path string) string {
	if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSymlink != 0 {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			return target
		}
	}
	return path
}
