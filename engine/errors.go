package engine

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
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

// errorOf returns the public form of a fault in a state.
func errorOf(f *fault.Error, s *State) *Error {
	err := &Error{Kind: Stopped, Parts: f.Parts, Time: f.Time, Message: f.Message}
	if f.Unassembled {
		err.Kind = Unassembled
	}
	if f.Posed {
		err.Nearest = s
	}
	for _, gap := range f.Gaps {
		err.Gaps = append(err.Gaps, Gap{gap[0], gap[1]})
	}
	return err
}
