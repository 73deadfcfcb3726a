package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/pinion-mbd/pinion/engine"
)

// errReported stands for a mistake that has been reported where it was made, and must not be again where it is felt.
var errReported = errors.New("it uses something that has a mistake of its own")

// A fault is a remark about a line of a file, or about the whole file if the line is 0.
type fault struct {
	file    string
	line    int
	message string
}

func (f fault) String() string {
	// A scene's own text must not be able to start a new line or steer a terminal.
	message := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, f.message)
	if f.line == 0 {
		return f.file + ": " + message
	}
	return fmt.Sprintf("%s:%d: %s", f.file, f.line, message)
}

type faults []fault

func (list faults) Error() string { return strings.Join(list.lines(), "\n") }

// lines gives each fault once, in the order of the lines of each file.
func (list faults) lines() []string {
	rank := map[string]int{}
	for _, f := range list {
		if _, seen := rank[f.file]; !seen {
			rank[f.file] = len(rank)
		}
	}
	sorted := slices.Clone(list)
	slices.SortStableFunc(sorted, func(a, b fault) int { return cmp.Or(rank[a.file]-rank[b.file], a.line-b.line) })
	var lines []string
	for _, f := range slices.Compact(sorted) {
		if len(lines) == maxFaults {
			return append(lines, fault{file: f.file, message: "there are more: see to these first"}.String())
		}
		lines = append(lines, f.String())
	}
	return lines
}

func joined(path, key string) string {
	if path == "" {
		return clipped(key)
	}
	return path + "." + clipped(key)
}

func labelled(path, message string) string {
	if path == "" {
		return message
	}
	return path + ": " + message
}

func clipped(text string) string {
	const most = 120
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "..."
}

// Locate puts the file and line of the part at fault before each engine error in err. The result still wraps them.
// A scene built in Go has only its name to put there.
func (s *Scene) Locate(err error) error {
	if err == nil {
		return nil
	}
	var located []error
	for _, single := range flattened(err) {
		if refusal := (*engine.Error)(nil); errors.As(single, &refusal) && s.loader == nil {
			single = s.named(single)
		} else if refusal != nil {
			single = fmt.Errorf("%s%w", s.loader.place(refusal), single)
		}
		located = append(located, single)
	}
	return errors.Join(located...)
}

func flattened(err error) []error {
	several, isJoined := err.(interface{ Unwrap() []error })
	if !isJoined {
		return []error{err}
	}
	var all []error
	for _, inner := range several.Unwrap() {
		all = append(all, flattened(inner)...)
	}
	return all
}

// place returns where an engine error belongs, as a fault with no message yet.
func (l *loader) place(refusal *engine.Error) fault {
	at, n := l.culprit(refusal)
	if n == nil {
		return fault{file: l.source.root.name, line: 1}
	}
	return fault{file: at.file.name, line: n.Line}
}

func (l *loader) culprit(refusal *engine.Error) (*scope, *node) {
	for _, name := range refusal.Parts {
		if p := l.partNamed[name]; p != nil {
			return p.scope, deepest(p.node, refusal.Key)
		}
	}
	return l.root, cmp.Or(l.root.node.Get(refusal.Key), l.root.node.Get("run"))
}

// deepest follows a dotted key as far as the scene gives it.
func deepest(n *node, path string) *node {
	for key := range strings.SplitSeq(path, ".") {
		inner := n.Get(key)
		if inner == nil {
			break
		}
		n = inner
	}
	return n
}
