package engine

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// ErrorKind says at which stage a mechanism failed.
type ErrorKind int

// The kinds of Error.
const (
	// Invalid is a definition that makes no sense.
	Invalid ErrorKind = iota
	// Unassembled is a mechanism with no pose or velocity that satisfies its constraints and starts.
	Unassembled
	// Stopped is a run that cannot go on.
	Stopped
)

// Error is a fault in a mechanism. Builder.Build joins several with errors.Join.
type Error struct {
	Kind ErrorKind
	// Parts names the parts at fault, the likeliest first. It may be empty.
	Parts []string
	// Key is the part's setting at fault, as a scene spells it. It may be empty.
	Key string
	// Time is when a Stopped run stopped.
	Time float64
	// Message says what is wrong, naming the parts, and what to do.
	Message string
	// Nearest is the best pose found for an Unassembled mechanism, and Gaps is where that pose is open.
	Nearest *State
	Gaps    []Gap
}

// Gap is a pair of points that should coincide.
type Gap struct{ From, To r3.Vec }

func (e *Error) Error() string { return e.Message }

func stopped(time float64, parts []string, format string, args ...any) *Error {
	return &Error{Kind: Stopped, Time: time, Parts: parts, Message: fmt.Sprintf(format, args...)}
}

// listed writes names for a message, leaving out the tail of a long list.
func listed(names []string) string {
	const most = 12
	switch {
	case len(names) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-2], ", "), len(names)-most+2)
	case len(names) > 1:
		return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
	}
	return strings.Join(names, "")
}

// distinct returns the names in their order, each once.
func distinct(names []string) []string {
	var kept []string
	seen := map[string]bool{}
	for _, name := range names {
		if !seen[name] {
			seen[name] = true
			kept = append(kept, name)
		}
	}
	return kept
}
