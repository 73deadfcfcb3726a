// Package fault holds the errors of assembly and of a run, and the wording that they share.
package fault

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// longestList is the most names that a message lists, so that a model of a thousand parts gives a line.
const longestList = 12

// Error is a mechanism that cannot be assembled, or a run that cannot go on.
type Error struct {
	// Unassembled tells the former from the latter.
	Unassembled bool
	// Parts names the parts at fault, the likeliest first.
	Parts   []string
	Time    float64
	Message string
	// Posed says that the state stands in the nearest pose that assembly found, and Gaps is where that is open.
	Posed bool
	Gaps  [][2]r3.Vec
}

func (e *Error) Error() string { return e.Message }

// Stopped returns the error of a run that cannot go on.
func Stopped(time float64, parts []string, format string, args ...any) *Error {
	return &Error{Time: time, Parts: parts, Message: fmt.Sprintf(format, args...)}
}

// Listed writes names for a message, leaving out the tail of a long list.
func Listed(names []string) string {
	switch {
	case len(names) > longestList:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:longestList-2], ", "), len(names)-longestList+2)
	case len(names) > 1:
		return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
	}
	return strings.Join(names, "")
}

// Distinct returns the names in their order, each once.
func Distinct(names []string) []string {
	var unique []string
	seen := map[string]bool{}
	for _, name := range names {
		if !seen[name] {
			seen[name] = true
			unique = append(unique, name)
		}
	}
	return unique
}
