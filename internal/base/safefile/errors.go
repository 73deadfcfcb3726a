package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// Error is a failure to write an output file.
type Error struct {
	Path string
	Err  error
}

// Explain wraps a failure to write to path, and returns nil for nil.
func Explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if explained, ok := errors.AsType[*Error](err); ok {
		return explained
	}
	return &Error{Path: path, Err: err}
}

func (e *Error) Error() string { return fmt.Sprintf("%s: cannot write: %s", e.Path, e.cause()) }

func (e *Error) Unwrap() error { return e.Err }

func (e *Error) cause() string {
	switch {
	case errors.Is(e.Err, syscall.ENOSPC):
		return "the disk is full; free some space or write somewhere else"
	case errors.Is(e.Err, syscall.EPIPE):
		return "the pipe was closed before the end, so the output is incomplete"
	case errors.Is(e.Err, fs.ErrNotExist):
		return "its folder does not exist; make the folder first"
	case errors.Is(e.Err, fs.ErrPermission):
		return "permission denied; close any program that has it open, or write somewhere else"
	}
	// The paths inside these errors are those of the draft, which mean nothing to the user.
	if inner, ok := errors.AsType[*fs.PathError](e.Err); ok {
		return inner.Err.Error()
	}
	if inner, ok := errors.AsType[*os.LinkError](e.Err); ok {
		return inner.Err.Error()
	}
	return e.Err.Error()
}
