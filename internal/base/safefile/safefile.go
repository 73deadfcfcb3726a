// Package safefile writes output files whole or not at all.
//
// A regular file is written beside its destination and renamed into place, so that a crash or a full disk
// leaves the earlier file untouched. Standard output, devices and pipes cannot be replaced, and are written directly.
package safefile

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Stdout is the path that stands for standard output.
const Stdout = "-"

// maxLinks bounds a chain of symbolic links, which may be a cycle.
const maxLinks = 40

// File is an output file in the making. Nothing is final until Commit.
type File struct {
	path      string // as the user gave it
	buffer    *bufio.Writer
	file      *os.File // nil for standard output
	target    string   // where Commit moves the file; empty when it is written directly
	completed bool
}

// Create opens path for writing, or stdout if path is "-". Defer Discard, and call Commit when all is written.
func Create(path string, stdout io.Writer) (*File, error) {
	f := &File{path: path}
	if path == Stdout {
		f.path, f.buffer = "standard output", bufio.NewWriterSize(stdout, 1<<16)
		return f, nil
	}
	if err := f.open(); err != nil {
		return nil, Explain(path, err)
	}
	f.buffer = bufio.NewWriterSize(f.file, 1<<16)
	return f, nil
}

// Write makes the file at path from what fill writes. If fill fails, an earlier file stays as it was.
func Write(path string, stdout io.Writer, fill func(io.Writer) error) error {
	f, err := Create(path, stdout)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := fill(f); err != nil {
		return err
	}
	return f.Commit()
}

// IsStream reports whether path is written directly: standard output, a device or a pipe.
func IsStream(path string) bool {
	if IsStdout(path) || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/") {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// IsStdout reports whether path names standard output.
func IsStdout(path string) bool { return path == Stdout || path == "/dev/stdout" }

func (f *File) open() (err error) {
	if f.path == "" {
		return errors.New("the file name is empty")
	}
	if IsStream(f.path) {
		// Appending respects a shell's >> behind /dev/stdout.
		f.file, err = os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0)
		return err
	}
	if f.target, err = followLinks(f.path); err != nil {
		return err
	}
	old, err := os.Stat(f.target)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	case err == nil && old.IsDir():
		return errors.New("it is a folder; name a file")
	case err == nil && old.Mode().Perm()&0o222 == 0:
		return errors.New("it is read-only; name another file")
	}
	folder, _ := filepath.Split(f.target)
	if f.file, err = drafts.create(folder); err != nil {
		return err
	}
	if old != nil {
		_ = f.file.Chmod(old.Mode().Perm()) // Some file systems have no modes.
	}
	return nil
}

// followLinks returns the file that path stands for, which need not exist yet.
// It never cleans a path, as "folder/.." is not "." where folder is a link.
func followLinks(path string) (string, error) {
	for range maxLinks {
		info, err := os.Lstat(path)
		if err != nil || info.Mode()&fs.ModeSymlink == 0 {
			return path, nil //nolint:nilerr // A missing file is about to be made.
		}
		next, err := os.Readlink(path)
		if err != nil {
			return "", err
		}
		if !filepath.IsAbs(next) {
			folder, _ := filepath.Split(path)
			if folder, err = filepath.EvalSymlinks(folder + "."); err != nil {
				return "", err
			}
			next = strings.TrimSuffix(folder, string(filepath.Separator)) + string(filepath.Separator) + next
		}
		path = next
	}
	return "", errors.New("its symbolic links form a cycle")
}

// Write adds to the file. After one failure every later write fails too, and so does Commit.
func (f *File) Write(data []byte) (int, error) {
	n, err := f.buffer.Write(data)
	return n, Explain(f.path, err)
}

// Flush passes on what is buffered, for a reader at the other end of a pipe.
func (f *File) Flush() error { return Explain(f.path, f.buffer.Flush()) }

// Commit finishes the file and puts it in place.
func (f *File) Commit() error {
	defer f.Discard()
	if err := f.Flush(); err != nil || f.file == nil {
		return err
	}
	if f.target != "" {
		if err := f.file.Sync(); err != nil {
			return Explain(f.path, err)
		}
	}
	// Windows cannot rename an open file.
	err := f.file.Close()
	if err == nil && f.target != "" {
		err = drafts.place(f.file, f.target)
	}
	f.completed = err == nil
	return Explain(f.path, err)
}

// Discard drops a file that was not committed. After Commit it does nothing.
func (f *File) Discard() {
	if f.completed || f.file == nil {
		return
	}
	f.completed = true
	_ = f.file.Close()
	if f.target != "" {
		drafts.remove(f.file)
	}
}
