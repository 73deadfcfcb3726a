package scenes

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/pinion-mbd/pinion/internal/base/linkpath"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
	"github.com/pinion-mbd/pinion/internal/input/expr"
	"github.com/pinion-mbd/pinion/internal/input/textfile"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

//go:embed all:builtin
var builtinFiles embed.FS

// Source is a scene's text, read once and built as often as needed. It keeps the other files that the scene
// reads as it first found them. It is safe for many goroutines.
type Source struct {
	root *file

	mutex  sync.Mutex
	paths  []string
	bytes  int
	scenes map[string]loaded[*file]
	sheets map[string]loaded[*csvfile.Table]
	texts  map[string]loaded[string]
	syntax map[string]loaded[*expr.Syntax]
}

type loaded[T any] struct {
	value T
	err   error
}

// Open reads a scene from a file or, where there is no such file, takes the built-in scene of that name.
func Open(nameOrPath string) (*Source, error) {
	info, err := os.Stat(nameOrPath)
	if text, found := builtinText(nameOrPath); found && (err != nil || info.IsDir()) {
		return newSource(nameOrPath, text, false)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: there is no such file or built-in scene: %s", nameOrPath, sceneAdvice(nameOrPath))
	}
	text, err := textfile.Read(nameOrPath, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return newSource(nameOrPath, text, true)
}

// Parse reads a scene from memory. The name stands in messages, and other files are looked for beside it.
// It reports only mistakes in the TOML itself: Build reports the rest.
func Parse(name string, text []byte) (*Source, error) {
	if len(text) > maxFileBytes {
		return nil, fmt.Errorf("%s: %w", name, textfile.TooLarge(maxFileBytes))
	}
	decoded, err := textfile.Decode(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return newSource(name, decoded, false)
}

func newSource(name, text string, onDisk bool) (*Source, error) {
	root, err := parseFile(name, text, isBuiltin(name) && !onDisk)
	if err != nil {
		return nil, err
	}
	source := &Source{root: root}
	if onDisk {
		root.onDisk, source.paths = true, []string{name}
	}
	return source, nil
}

// With returns the same scene with more TOML at its end.
func (s *Source) With(extra string) (*Source, error) {
	return newSource(s.root.name, s.root.text+"\n"+extra, s.root.onDisk)
}

// Text returns the scene's own text, decoded.
func (s *Source) Text() string { return s.root.text }

// Files lists the files on disk that the scene has asked for so far, even in a Build that failed.
func (s *Source) Files() []string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.paths)
}

// Builtins lists the scenes that come with the program, by name.
func Builtins() []Builtin {
	var all []Builtin
	for _, name := range builtinNames() {
		text, _ := builtinText(name)
		scene := Builtin{Name: name, Title: name, Text: text}
		root, _ := tomltree.Parse(text)
		if title := root.Get("title"); title != nil {
			scene.Title = title.Text
		}
		all = append(all, scene)
	}
	return all
}

// builtinNames leaves out the sub-assemblies, whose names start with "_".
func builtinNames() []string {
	entries, _ := builtinFiles.ReadDir("builtin")
	var names []string
	for _, entry := range entries {
		if name, isScene := strings.CutSuffix(entry.Name(), ".toml"); isScene && name[0] != '_' {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func isBuiltin(name string) bool {
	_, err := fs.Stat(builtinFiles, "builtin/"+name+".toml")
	return err == nil
}

func builtinText(name string) (string, bool) {
	data, err := builtinFiles.ReadFile("builtin/" + name + ".toml")
	if err != nil {
		return "", false
	}
	text, err := textfile.Decode(data)
	return text, err == nil
}

func sceneAdvice(path string) string {
	known := builtinNames()
	entries, _ := os.ReadDir(linkpath.Beside(path, "."))
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), ".toml") {
			known = append(known, entry.Name())
		}
	}
	name := filepath.Base(path)
	for _, exact := range []string{name + ".toml", strings.TrimSuffix(name, ".toml")} {
		if exact != name && slices.Contains(known, exact) {
			return fmt.Sprintf("did you mean %q?", exact)
		}
	}
	if nearest := spelling.Nearest(name, known); nearest != "" {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return `check the path, or see the built-in scenes with "pinion list"`
}

// cached returns what load gave for a key the first time.
func cached[T any](s *Source, cache *map[string]loaded[T], key string, load func() (T, error)) (T, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	result, found := (*cache)[key]
	if !found {
		if *cache == nil {
			*cache = map[string]loaded[T]{}
		}
		result.value, result.err = load()
		(*cache)[key] = result
	}
	return result.value, result.err
}

func (s *Source) parseExpression(text string) (*expr.Syntax, error) {
	return cached(s, &s.syntax, text, func() (*expr.Syntax, error) { return expr.Parse(text) })
}

// read reads a file that the scene names. The caller holds the mutex.
func (s *Source) read(path string, limit int64) (string, error) {
	if len(s.paths) >= maxFiles || s.bytes > maxTotalBytes {
		return "", fmt.Errorf("the scene reads more than the limit of %d files or %d MB: use fewer or smaller files", maxFiles, maxTotalBytes>>20)
	}
	if !slices.Contains(s.paths, path) {
		s.paths = append(s.paths, path)
	}
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("there is no file %s: give its path from the folder of this scene", path)
	}
	// A pipe or a device could keep the reader waiting for ever.
	if err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not an ordinary file: name one that is", path)
	}
	text, err := textfile.Read(path, limit)
	s.bytes += len(text)
	return text, err
}

// included returns the scene that a file names: a built-in one, or else a file beside it.
func (s *Source) included(from *file, name string) (*file, error) {
	if isBuiltin(name) {
		return cached(s, &s.scenes, "\x00"+name, func() (*file, error) {
			text, _ := builtinText(name)
			return parseFile(name, text, true)
		})
	}
	path := from.locate(name)
	return cached(s, &s.scenes, path, func() (*file, error) {
		text, err := s.read(path, maxFileBytes)
		if _, missing := os.Stat(path); missing != nil {
			return nil, fmt.Errorf("there is no file %s, and no built-in scene of that name: %s", path, sceneAdvice(path))
		}
		if err != nil {
			return nil, err
		}
		return parseFile(path, text, false)
	})
}

// data returns the text of a data file that a scene names, and its path.
func (s *Source) data(from *file, name string, limit int64) (text, path string, err error) {
	if data, err := builtinFiles.ReadFile("builtin/" + name); from.builtin && err == nil {
		text, err := textfile.Decode(data)
		return text, name, err
	}
	path = from.locate(name)
	text, err = cached(s, &s.texts, path, func() (string, error) { return s.read(path, limit) })
	return text, path, err
}

func (s *Source) sheet(from *file, name string) (*csvfile.Table, error) {
	text, path, err := s.data(from, name, csvfile.MaxBytes)
	if err != nil {
		return nil, err
	}
	return cached(s, &s.sheets, path, func() (*csvfile.Table, error) { return csvfile.Parse(path, text) })
}
