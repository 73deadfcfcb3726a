// Package journal keeps what a run has to tell besides its motion: events, doubts about loads, and warnings.
package journal

import (
	"fmt"
	"slices"
)

// Kind is what happened at an event.
type Kind int

// The kinds of event.
const (
	Touch Kind = iota
	LiftOff
	Impact
	Stick
	Slip
	Switched
	Singular
)

// Event is something that happened to a part at one instant.
type Event struct {
	Time float64
	Kind Kind
	Part string
}

// Doubt is a set of reasons not to take a part's loads as ordinary numbers. The engine's Doubt has the same bits.
type Doubt uint8

// The reasons for doubt.
const (
	Indeterminate Doubt = 1 << iota
	OutOfPlane
	Struck
	NearSingular
)

// Journal is the record of one run.
type Journal struct {
	// Events are those of the present step, and Warnings those of the run so far.
	Events   []Event
	Warnings []string
	// Indeterminate marks the parts whose loads the present modes leave open.
	Indeterminate map[string]bool

	passing map[string]Doubt // those of the present step
	warned  map[string]Doubt
}

// New returns an empty journal.
func New() *Journal {
	return &Journal{Indeterminate: map[string]bool{}, passing: map[string]Doubt{}, warned: map[string]Doubt{}}
}

// BeginStep forgets what only concerned the last step.
func (j *Journal) BeginStep() {
	j.Events = j.Events[:0]
	clear(j.passing)
}

// Report notes an event, once.
func (j *Journal) Report(time float64, kind Kind, part string) {
	if event := (Event{time, kind, part}); !slices.Contains(j.Events, event) {
		j.Events = append(j.Events, event)
	}
}

// Doubt doubts some parts' loads in the present step.
func (j *Journal) Doubt(doubt Doubt, parts ...string) {
	for _, part := range parts {
		j.passing[part] |= doubt
	}
}

// Doubts returns those about a part in the present step.
func (j *Journal) Doubts(part string) Doubt {
	if j.Indeterminate[part] {
		return j.passing[part] | Indeterminate
	}
	return j.passing[part]
}

// IsNews reports whether any of the parts has yet to be warned of for a doubt, and notes that they now have.
func (j *Journal) IsNews(doubt Doubt, parts []string) bool {
	news := false
	for _, part := range parts {
		if j.warned[part]&doubt == 0 {
			news = true
			j.warned[part] |= doubt
		}
	}
	return news
}

// Warn adds a warning.
func (j *Journal) Warn(format string, args ...any) {
	j.Warnings = append(j.Warnings, fmt.Sprintf(format, args...))
}
