// Package spelling guesses which name someone meant.
package spelling

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	// longestName and mostCompared bound the work that one mistake can cause.
	longestName  = 100
	mostCompared = 2000
	mostListed   = 16
)

// Nearest returns the known name that name is most likely a slip for, or "" if none is near.
func Nearest(name string, known []string) string {
	if len(name) > longestName {
		return ""
	}
	lower := strings.ToLower(name)
	most := (len(name) + 1) / 3
	best, least := "", 2*most+2
	compared := 0
	for _, candidate := range known {
		if candidate == name || max(len(candidate)-len(name), len(name)-len(candidate)) > most {
			continue
		}
		// A letter in the wrong case counts for less than any other slip.
		edits := distance(lower, strings.ToLower(candidate))
		if score := 2 * edits; score < least {
			if score += min(distance(name, candidate)-edits, 1); score < least {
				best, least = candidate, score
			}
		}
		if compared++; compared == mostCompared {
			break
		}
	}
	if best == "" && len(name) > 2 {
		if i := slices.IndexFunc(known, func(c string) bool { return c != name && strings.HasPrefix(c, lower) }); i >= 0 {
			return known[i]
		}
	}
	return best
}

// distance counts edits, where swapping two neighbours is one.
func distance(a, b string) int {
	d := levenshtein.ComputeDistance(a, b)
	if d == 2 && len(a) == len(b) {
		for i := range len(a) - 1 {
			if a[i] != b[i] {
				if a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:] {
					return 1
				}
				break
			}
		}
	}
	return d
}

// Advice returns the remedy for an unknown name: the likely spelling, else the choices, else the fallback.
func Advice(name string, known []string, fallback string) string {
	if nearest := Nearest(name, known); nearest != "" {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	if len(known) == 0 || len(known) > mostListed && fallback != "" {
		return fallback
	}
	return "use " + List(known)
}

// List joins choices as "a, b or c".
func List(choices []string) string {
	if len(choices) < 2 {
		return strings.Join(choices, "")
	}
	last := len(choices) - 1
	return strings.Join(choices[:last], ", ") + " or " + choices[last]
}
