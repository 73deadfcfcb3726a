package engine

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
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

// record is what a run has to tell besides its motion.
type record struct {
	events        []Event
	passing       map[string]Doubt // those of the present step
	indeterminate map[string]bool
	warnings      []string
	warned        map[string]Doubt
	singularParts map[int32][]string // by row: the parts that it has been found singular with
}

func (r *record) allocate() {
	r.passing, r.indeterminate, r.warned = map[string]Doubt{}, map[string]bool{}, map[string]Doubt{}
	r.singularParts = map[int32][]string{}
}

func (r *record) beginStep() {
	r.events = r.events[:0]
	clear(r.passing)
}

// Events returns the events at the start of the last step, and any singular pose within it. The next step
// overwrites them.
func (sim *Simulation) Events() []Event { return sim.events }

// Warnings returns what the user should know about the run so far.
func (sim *Simulation) Warnings() []string { return sim.warnings }

// Doubts returns the doubts about a joint's or another part's loads in the last step. OutOfPlane is only
// known once loads have been read, and then stays.
func (sim *Simulation) Doubts(part string) Doubt {
	doubt := sim.passing[part]
	if sim.indeterminate[part] {
		doubt |= Indeterminate
	}
	if joint, found := sim.model.jointByName[part]; found && sim.state.outOfPlane != nil && sim.state.outOfPlane[joint] {
		doubt |= OutOfPlane
	}
	return doubt
}

func (sim *Simulation) markNearSingular(parts []string) {
	for _, part := range parts {
		sim.passing[part] |= NearSingular
	}
}

func (sim *Simulation) report(kind EventKind, part string) {
	if event := (Event{sim.state.time, kind, part}); !slices.Contains(sim.events, event) {
		sim.events = append(sim.events, event)
	}
}

// news reports whether any of the parts has yet to be warned of for a doubt, and notes that they now have.
func (sim *Simulation) news(doubt Doubt, parts []string) bool {
	news := false
	for _, part := range parts {
		if sim.warned[part]&doubt == 0 {
			news = true
			sim.warned[part] |= doubt
		}
	}
	return news
}

// reportModes turns the changes of mode since the backup into events. At the start it only notes them.
func (sim *Simulation) reportModes(announce bool) {
	s, m := sim.state, sim.model
	for _, id := range m.bounded {
		var kind EventKind
		if m.rows[id].Kind == Friction {
			locked := s.Locked(RowID(id))
			switch {
			case locked && !sim.locked[id]:
				kind = Stick
			case !locked && sim.locked[id] && s.acts(id):
				kind = Slip
			}
			sim.locked[id] = locked
		} else if announce && s.Closed(RowID(id)) != (sim.backup.modes[id].phase != apart) {
			if kind = LiftOff; s.Closed(RowID(id)) {
				kind = Touch
			}
		}
		if announce && kind != "" {
			sim.report(kind, m.partOf(id))
		}
	}
}

// noteImpulses marks the joints and rows through which the solved impulses pass.
func (sim *Simulation) noteImpulses() {
	s, m := sim.state, sim.model
	s.react()
	least := 1e-7 * s.loadScale()
	for j := range m.joints {
		if w := s.jointShare(Joint(j)); r3.Norm(w.force)*m.size > least || r3.Norm(w.torque) > least {
			sim.passing[m.joints[j].Name] |= Struck
		}
	}
	for id := range int32(len(m.rows)) {
		if impulse := s.sharedForce(id); impulse*impulse*s.weights[s.rowColumn(id)] > least*least {
			sim.passing[m.partOf(id)] |= Struck
		}
	}
}

// noteIndeterminate finds the parts that redundant rows leave a free choice of load in, and warns of them.
func (sim *Simulation) noteIndeterminate(starting bool) {
	s, m := sim.state, sim.model
	clear(sim.indeterminate)
	var parts []string
	for _, id := range m.emptyRows {
		if l := s.rows[id].constraint.loop; !l.outOfPlane(id) {
			parts = append(parts, l.names...)
		}
	}
	for _, id := range s.redundant {
		switch sharers := s.sharersOf(id); {
		case starting && s.redundantOnlyHere(id):
			sim.noteSingularStart(sharers)
		case sim.coasting > 0:
			sim.notePassing(id, sharers)
		default:
			parts = append(parts, sharers...)
		}
	}
	for _, id := range m.bounded {
		if s.isSpare[id] || s.modes[id].phase == brink && s.acts(id) {
			parts = append(parts, s.sharersOf(id)...)
		}
	}
	if len(parts) == 0 {
		return
	}
	slices.Sort(parts)
	parts = slices.Compact(parts)
	for _, part := range parts {
		sim.indeterminate[part] = true
	}
	if !sim.news(Indeterminate, parts) {
		return
	}
	when := ""
	if s.time > 0 {
		when = fmt.Sprintf("from t = %.6g s ", s.time)
	}
	sim.warnings = append(sim.warnings, fmt.Sprintf(
		"%sthe loads in %s are statically indeterminate, as their constraints are redundant; they are shared by least norm, and real parts share by stiffness",
		when, listed(parts)))
}

// sharersOf names the parts that share a load with a row that follows from the kept ones.
func (s *State) sharersOf(id int32) []string {
	s.solve()
	s.prepareReactions()
	s.reduce(id)
	s.stress.Clear()
	s.putRowStress(id, s.blendOf(id))
	s.stress.Prepare(s.weights)
	s.reacted = false
	stress, pressing := s.stress.Rows[0], 0.0
	for k, column := range stress.Columns {
		if row := column - s.rowColumn(0); row >= 0 && s.model.rows[row].Kind == OneSided {
			pressing += stress.Values[k]
		}
	}
	// One part reports only its sums, and for the corners of a box on a floor those are determinate.
	if parts := s.partsInStress(stress); len(parts) > 1 || math.Abs(pressing) > 1e-6 {
		return parts
	}
	return nil
}

// countFreedoms fills in the counts that describe the assembled mechanism.
func (s *State) countFreedoms() Stats {
	m := s.model
	stats := Stats{Freedoms: len(m.nodes) - s.keptLoops, Redundant: len(s.redundant)}
	for _, id := range m.emptyRows {
		if !s.rows[id].constraint.loop.outOfPlane(id) {
			stats.Redundant++
		}
	}
	s.trial = slices.DeleteFunc(append(s.trial[:0], m.twoSided...), func(id int32) bool { return m.rows[id].Drives })
	if len(s.trial) < len(m.twoSided) {
		s.kept = s.kept[:0]
		s.admit(nil, dependent)
		stats.Driven = s.keptLoops - len(s.kept)
		stats.Freedoms += stats.Driven
		s.chooseRows(dependent)
	}
	return stats
}
