package scenes

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/pinion-mbd/pinion/internal/base/linkpath"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/input/expr"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

type node = tomltree.Node

// A file is a parsed scene, held against the description of the keys. It never changes afterwards.
type file struct {
	name, text      string
	builtin, onDisk bool
	root            *node
	faults          faults
	// info tells a file on disk under any of its names.
	info os.FileInfo
	// faulty holds the values that have been refused. Readers pass over them, and say no more about them.
	faulty map[*node]bool
	// guessed holds the values under a misspelt key, which are read as if it were spelt right.
	guessed map[*node]bool
	// doubtful holds the names under keys that made no sense, so that using one is not a second mistake.
	doubtful map[string]bool
}

func parseFile(name, text string, builtin bool) (*file, error) {
	f := &file{name: name, text: text, builtin: builtin, faulty: map[*node]bool{}, guessed: map[*node]bool{}, doubtful: map[string]bool{}}
	root, mistakes := tomltree.Parse(text)
	// A later format may differ in anything, so its other "mistakes" are not worth showing.
	if format := root.Get("format"); format != nil && (format.Kind != tomltree.Number || format.Number != newestFormat) {
		remedy := "write format = 1, without quotes"
		if format.Number > newestFormat {
			remedy = "the scene is for a newer Pinion, so install that"
		}
		return nil, faults{{name, format.Line, fmt.Sprintf("format %s is not known, as this Pinion reads format %d: %s", describe(format), newestFormat, remedy)}}
	}
	for _, mistake := range mistakes {
		f.faults = append(f.faults, fault{name, mistake.Line, mistake.Message})
	}
	if len(f.faults) > 0 {
		return nil, f.faults
	}
	f.root = root
	if !builtin {
		f.info, _ = os.Stat(name)
	}
	f.validate(root, sceneForm, "")
	return f, nil
}

// locate returns the path of a file that this one names. Either kind of slash will do, so scenes move between systems.
func (f *file) locate(name string) string {
	return linkpath.Beside(f.name, filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")))
}

func (f *file) report(n *node, path, format string, args ...any) {
	if len(f.faults) <= maxFaults && !f.guessed[n] {
		f.faults = append(f.faults, fault{f.name, n.Line, labelled(path, fmt.Sprintf(format, args...))})
	}
}

func (f *file) refuse(n *node, path, format string, args ...any) {
	f.report(n, path, format, args...)
	f.faulty[n] = true
}

// validate checks the shape of a value: its keys, its types, and the lengths of its lists.
func (f *file) validate(n *node, want *form, path string) {
	switch {
	case len(f.faults) > maxFaults:
	case n.Kind&want.kinds == 0:
		f.refuse(n, path, "%s does not fit here: write %s", describe(n), want.advice())
		f.doubt(n)
	case n.Kind == tomltree.Array:
		f.validateList(n, want, path)
	case n.Kind == tomltree.Table && lacksName(n, want):
		f.refuse(n, path, "the part has no name: write [%s.NAME]", path)
		f.guess(n)
		for _, entry := range n.Items {
			f.faulty[entry] = true
		}
	case n.Kind == tomltree.Table && want.entry != nil:
		for _, entry := range n.Items {
			f.validateName(entry, want, path)
			f.validate(entry, want.entry, joined(path, entry.Key))
		}
	case n.Kind == tomltree.Table:
		f.validateKeys(n, want, path)
	case n.Kind == tomltree.String && want.choices != nil && !slices.Contains(want.choices, n.Text):
		f.refuse(n, path, "%q is not a choice here: %s", clipped(n.Text), spelling.Advice(n.Text, want.choices, ""))
	}
}

// lacksName reports whether a part's keys stand right under its kind, as in [drive] for [drive.motor].
func lacksName(n *node, want *form) bool {
	return want.entry != nil && want.entry.kinds == tomltree.Table && kindNamed[n.Key] != nil && kindNamed[n.Key].form == want.entry &&
		slices.ContainsFunc(n.Items, func(entry *node) bool { return entry.Kind != tomltree.Table && want.entry.find(entry.Key) != nil })
}

func (f *file) validateList(n *node, want *form, path string) {
	if count := len(n.Items); count < want.least || want.most > 0 && count > want.most {
		hint := ""
		if count > want.least && want.item.kinds&tomltree.Number != 0 {
			hint = ", with a point in place of any decimal comma"
		}
		f.refuse(n, path, "%s does not fit here: write %s%s", describe(n), want.advice(), hint)
		return
	}
	for _, item := range n.Items {
		if f.validate(item, want.item, path); f.faulty[item] {
			f.faulty[n] = true
			return
		}
	}
}

func (f *file) validateName(n *node, within *form, path string) {
	name := n.Key
	switch {
	case len(name) > maxNameBytes:
		f.report(n, path, "the name %q is longer than the limit of %d bytes: shorten it", clipped(name), maxNameBytes)
	case within.naming == referenceNames:
	case within.naming == expressionNames && expr.IsReserved(name):
		f.report(n, path, "%q already has a meaning in expressions (t is the time): choose another name", name)
	case within.naming == expressionNames && !expr.IsName(name):
		f.report(n, path, "%q cannot be used in an expression: start the name with a letter, and use only letters, digits and _", name)
	case name == "" || strings.ContainsAny(name, ".[]") || strings.ContainsFunc(name, unicode.IsControl):
		f.report(n, path, "%q cannot be a name: use letters, digits and _, and no dots or brackets", name)
	}
}

func (f *file) validateKeys(n *node, want *form, path string) {
	if want.variants != nil {
		if want = f.variant(n, want, path); want == nil {
			return
		}
	}
	for _, entry := range slices.Clone(n.Items) {
		if want.find(entry.Key) == nil {
			f.mendKey(n, entry, want, path)
		}
	}
	for _, k := range want.keys {
		if entry := n.Get(k.name); entry != nil {
			f.validate(entry, k.form, joined(path, k.name))
		} else if k.required {
			f.report(n, path, "%s is missing: add it as %s", k.name, k.describe())
		}
	}
}

// variant picks a table's keys by its key "type".
func (f *file) variant(n *node, want *form, path string) *form {
	var names []string
	chosen := n.Get("type")
	for _, variant := range want.variants {
		if chosen != nil && chosen.Text == variant.name {
			return variant
		}
		names = append(names, variant.name)
	}
	if chosen == nil {
		f.refuse(n, path, "type is missing: add it as one of %s", spelling.List(names))
	} else {
		f.refuse(n, path, "%q is not a type of shape: %s", clipped(chosen.Text), spelling.Advice(chosen.Text, names, ""))
	}
	return nil
}

// otherWords maps what other programs call a key to what scenes call it.
var otherWords = map[string]string{
	"parameters": "params", "bodies": "body", "hinge": "revolute", "pin": "revolute", "slider": "prismatic", "fixed": "weld",
	"motor": "drive", "speed": "velocity", "cg": "com", "cog": "com", "simulation": "run", "dt": "sample",
}

// mendKey reports an unknown key, and reads it as the likeliest one so that the rest can still be checked.
func (f *file) mendKey(table, entry *node, want *form, path string) {
	if len(f.faults) > maxFaults {
		return
	}
	known := want.names()
	meant := spelling.Nearest(entry.Key, known)
	if other := otherWords[entry.Key]; slices.Contains(known, other) {
		meant = other
	}
	remedy := "the keys here are " + spelling.List(known)
	if top := sceneForm.find(entry.Key); top != nil && entry.Kind != tomltree.Table && top.form.kinds&tomltree.Table == 0 {
		meant, remedy = "", "move it to the top of the file, above the first [table]"
	} else if meant != "" {
		remedy = fmt.Sprintf("did you mean %q?", meant)
	}
	f.refuse(entry, path, "unknown key %q: %s", clipped(entry.Key), remedy)
	if meant == "" || table.Get(meant) != nil {
		f.doubt(entry)
		return
	}
	delete(f.faulty, entry)
	table.Rename(entry, meant)
	f.guess(entry)
}

func (f *file) guess(n *node) {
	f.guessed[n] = true
	for _, item := range n.Items {
		f.guess(item)
	}
}

func (f *file) doubt(n *node) {
	for _, entry := range n.Entries() {
		f.doubtful[entry.Key] = true
	}
}

func describe(n *node) string {
	switch n.Kind {
	case tomltree.Array:
		return fmt.Sprintf("a list of %d", len(n.Items))
	case tomltree.Table:
		return "a table"
	case tomltree.String:
		return fmt.Sprintf("%q", clipped(n.Text))
	default:
		return clipped(n.Text)
	}
}
