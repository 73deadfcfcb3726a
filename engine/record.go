package engine

import (
	"github.com/pinion-mbd/pinion/engine/internal/journal"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// EventKind names what happened at an event.
type EventKind string

// The kinds of event.
const (
	Touch    EventKind = "touch"      // a contact or stop closes and stays closed
	LiftOff  EventKind = "lift-off"   // it opens
	Impact   EventKind = "impact"     // it is struck, or a drive's velocity jumps
	Stick    EventKind = "stick"      // friction locks
	Slip     EventKind = "break-away" // it lets go
	Switched EventKind = "switch"     // a condition in an expression changes
	Singular EventKind = "singular"   // a loop passes a singular pose, such as a change point
)

// Event is something that happened to a part at one instant.
type Event struct {
	Time float64
	Kind EventKind
	Part string
}

// Doubt is a set of reasons not to take a part's loads as ordinary numbers.
type Doubt uint8

// The reasons for doubt.
const (
	// Indeterminate loads are shared by least norm among redundant constraints. The real shares depend on
	// stiffness and clearance.
	Indeterminate Doubt = 1 << iota
	// OutOfPlane marks a joint of a planar loop that carries loads out of the loop's plane. Those are shared
	// by least norm; the loads in the plane are exact.
	OutOfPlane
	// Struck parts took an impulse at the start of the step: in a rigid model, an unbounded load.
	Struck
	// NearSingular parts pass or near a singular pose within the step, where rigid loads grow without bound.
	NearSingular
)

var eventKinds = [...]EventKind{journal.Touch: Touch, journal.LiftOff: LiftOff, journal.Impact: Impact,
	journal.Stick: Stick, journal.Slip: Slip, journal.Switched: Switched, journal.Singular: Singular}

// Events returns the events at the start of the last step, and any singular pose within it. The next step
// overwrites them.
func (sim *Simulation) Events() []Event {
	sim.events = sim.events[:0]
	for _, e := range sim.run.Journal.Events {
		sim.events = append(sim.events, Event{e.Time, eventKinds[e.Kind], e.Part})
	}
	return sim.events
}

// Warnings returns what the user should know about the run so far.
func (sim *Simulation) Warnings() []string { return sim.run.Journal.Warnings }

// Doubts returns the doubts about a joint's or another part's loads in the last step. OutOfPlane is only
// known once loads have been read, and then stays.
func (sim *Simulation) Doubts(part string) Doubt {
	doubt := Doubt(sim.run.Journal.Doubts(part))
	if s := sim.run.State; len(s.Model.Tree.Loops) > 0 {
		if joint := s.Model.Tree.JointNamed(part); joint != tree.NoJoint && s.Dynamics.OutOfPlane[joint] {
			doubt |= OutOfPlane
		}
	}
	return doubt
}
