package transition

import (
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/journal"
)

func (r *Resolver) isLocked(id int32) bool {
	return r.set.Rows[id].Kind == constraint.Friction && r.state.Dynamics.Forces.Locked(id)
}

// reportModes turns the changes of mode that the event has made into entries of the journal.
func (r *Resolver) reportModes() {
	report := func(kind journal.Kind, id int32) { r.journal.Report(r.state.Time, kind, r.set.Part(id)) }
	for _, id := range r.active.Bounded {
		if r.set.Rows[id].Kind == constraint.Friction {
			locked, was := r.isLocked(id), r.memory.locked[id]
			switch r.memory.locked[id] = locked; {
			case locked && !was:
				report(journal.Stick, id)
			case !locked && was && r.active.Acts(id):
				report(journal.Slip, id)
			}
			continue
		}
		switch open, was := r.active.Modes[id].Phase == constraint.Open, r.before.Modes[id].Phase == constraint.Open; {
		case open && !was:
			report(journal.LiftOff, id)
		case was && !open:
			report(journal.Touch, id)
		}
	}
}

// noteIndeterminate finds the parts that redundant rows leave a free choice of load in, and warns of them.
// The rows in singularStart are redundant only because the run starts in a singular pose.
func (r *Resolver) noteIndeterminate(singularStart []int32) {
	s, j := r.state, r.journal
	clear(j.Indeterminate)
	var parts []string
	for _, id := range r.set.EmptyRows {
		if !r.set.OutOfPlane(id) {
			parts = append(parts, r.set.Parts(id)...)
		}
	}
	for _, id := range r.active.Redundant {
		switch sharers := s.Dynamics.Forces.Sharers(id); {
		case slices.Contains(singularStart, id):
			r.singular.NoteStart(sharers)
		case r.singular.Deficient():
			r.singular.NotePassing(id, sharers)
		default:
			parts = append(parts, sharers...)
		}
	}
	for _, id := range r.active.Bounded {
		if r.active.IsRedundantActive[id] || r.active.Modes[id].Phase == constraint.AtBound && r.active.Acts(id) {
			parts = append(parts, s.Dynamics.Forces.Sharers(id)...)
		}
	}
	slices.Sort(parts)
	parts = slices.Compact(parts)
	for _, part := range parts {
		j.Indeterminate[part] = true
	}
	if !j.IsNews(journal.Indeterminate, parts) {
		return
	}
	when := ""
	if s.Time > 0 {
		when = fmt.Sprintf("from t = %.6g s ", s.Time)
	}
	j.Warn("%sthe loads in %s are statically indeterminate, as their constraints are redundant; they are shared by least norm, and real parts share by stiffness",
		when, fault.Listed(parts))
}

func (r *Resolver) listParts(rows []int32) string {
	var parts []string
	for _, id := range rows {
		parts = append(parts, r.set.Part(id))
	}
	return fault.Listed(fault.Distinct(parts))
}

// reportShock notes that an impulse has ended the slip of some friction rows, and warns of the first.
func (r *Resolver) reportShock(rows []int32) {
	for _, id := range rows {
		r.journal.Report(r.state.Time, journal.Impact, r.set.Part(id))
	}
	if !r.warnedOfShock {
		r.warnedOfShock = true
		r.journal.Warn("at t = %.6g s the sliding friction in %s locks itself, and no finite force can hold it (Painlevé's paradox): an impulse ends the slip, here and wherever that happens again, where real parts would judder; the loads there are unbounded",
			r.state.Time, r.listParts(rows))
	}
}

// warnOfPlasticImpact warns of the first impact that could not be given its friction and restitution.
func (r *Resolver) warnOfPlasticImpact(rows []int32) {
	if !r.warnedOfPlastic {
		r.warnedOfPlastic = true
		r.journal.Warn("at t = %.6g s no impulses were found that obey Coulomb's law in the impact at %s, as the contacts round it are all but redundant: it is taken to be plastic, here and wherever that happens again",
			r.state.Time, r.listParts(rows))
	}
}

// warnOfRoughForces warns of the first forces that may break the laws of contact.
func (r *Resolver) warnOfRoughForces() {
	if !r.warnedOfRough {
		r.warnedOfRough = true
		r.journal.Warn("at t = %.6g s no forces were found that obey Coulomb's law in all of %s, as those contacts are all but redundant: the nearest are taken, here and wherever that happens again, so check that none pulls or passes its friction",
			r.state.Time, r.listParts(r.solver.Undecided))
	}
}
