// Package transition takes a state across an event. It throws the switches, applies any impact, and chooses the
// modes and the independent rows with which the motion goes on.
package transition

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/complementarity"
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/diagnosis"
	"github.com/pinion-mbd/pinion/engine/internal/events"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/journal"
	"github.com/pinion-mbd/pinion/engine/internal/singular"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// Resolver resolves the events of one run.
type Resolver struct {
	state    *system.State
	set      *constraint.Set
	active   *constraint.ActiveSet
	scales   *system.Scales
	journal  *journal.Journal
	singular *singular.Watch
	triggers *events.Triggers
	memory   Memory

	solver           *complementarity.Solver
	chooser          *chooser
	forces, impulses problem

	before system.Discrete // the modes before the event that is being resolved
	// By row.
	touching []bool
	stopping []bool // its slip has just come to 0
	wanted   []constraint.Mode
	sliding  []constraint.Mode // by coupled row
	impact   impact

	// gapsLeft says that closeGaps has had to put off its work.
	gapsLeft bool

	warnedOfShock, warnedOfPlastic, warnedOfRough bool
}

// Memory is what a resolver carries from one event to the next.
type Memory struct {
	locked []bool // by row, as last reported
	// independence is that of the independent rows when they were chosen.
	independence float64
}

// NewResolver returns the resolver of a state, whose events the triggers will describe.
func NewResolver(s *system.State, scales *system.Scales, j *journal.Journal, w *singular.Watch, triggers *events.Triggers) *Resolver {
	m, n := s.Model, len(s.Model.Set.Rows)
	c := &chooser{rank: s.Rank, active: s.Active}
	return &Resolver{state: s, set: &m.Set, active: s.Active, scales: scales, journal: j, singular: w, triggers: triggers,
		memory: Memory{locked: make([]bool, n)}, solver: complementarity.NewSolver(s.Active),
		chooser: c, forces: forceProblem(s, scales, c), impulses: impulseProblem(s, scales, c),
		touching: make([]bool, n), stopping: make([]bool, n), impact: newImpact(m)}
}

// Memory returns a copy of it.
func (r *Resolver) Memory() Memory {
	return Memory{slices.Clone(r.memory.locked), r.memory.independence}
}

// Recall brings it back.
func (r *Resolver) Recall(m Memory) {
	copy(r.memory.locked, m.locked)
	r.memory.independence = m.independence
}

// Start chooses the modes of an assembled state. It returns how many rows are redundant only because the pose
// is singular.
func (r *Resolver) Start() (dropped int, err *fault.Error) {
	for _, id := range r.active.Bounded {
		if r.set.Rows[id].Kind == constraint.Friction {
			r.active.Modes[id] = constraint.Mode{Phase: constraint.Sliding, Sign: 1}
		}
	}
	if err := r.chooseModes(true); err != nil {
		return 0, err
	}
	r.memory.independence = r.state.Rank.Factor()
	for _, id := range r.active.Bounded {
		r.memory.locked[id] = r.isLocked(id)
	}
	onlyHere := r.singular.RedundantOnlyHere()
	r.noteIndeterminate(onlyHere)
	return len(onlyHere), nil
}

// Resolve takes the state across the event that the triggers describe, and that any settings are part of. If it
// cannot, the modes stay as they were.
func (r *Resolver) Resolve(settings ...system.Setting) *fault.Error {
	r.state.Save(&r.before)
	if err := r.cross(settings); err != nil {
		r.state.Restore(&r.before)
		return err
	}
	r.finish()
	return nil
}

// EndSlip takes the state across the instant at which sliding friction has grown without bound, and reports
// whether there is such friction. If not, or if that fails, the modes stay as they were.
func (r *Resolver) EndSlip() (bool, *fault.Error) {
	r.state.Save(&r.before)
	r.chooser.forget()
	r.findTouching()
	if !r.endSlip() && !r.endHardestSlip() {
		r.state.Restore(&r.before)
		return false, nil
	}
	if err := r.chooseModes(false); err != nil {
		r.state.Restore(&r.before)
		return false, err
	}
	r.finish()
	return true, nil
}

func (r *Resolver) finish() {
	r.memory.independence = r.state.Rank.Factor()
	r.reportModes()
	r.noteIndeterminate(nil)
}

func (r *Resolver) cross(settings []system.Setting) *fault.Error {
	s := r.state
	for _, id := range r.active.Bounded {
		r.memory.locked[id] = r.memory.locked[id] || r.isLocked(id)
	}
	if s.Dynamics.Forces.Solve(); !r.singular.Deficient() && r.singular.AtPose() {
		r.singular.DropRank()
	} else {
		s.Rank.Project(0, r.scales.Speed)
	}
	if err := r.rechooseRows(); err != nil {
		return err
	}
	s.Apply(settings)
	r.throwSelectors()
	return r.chooseModes(false)
}

// RowsAreStale reports whether the independent rows of the solved state should be chosen afresh: because they
// have grown weak, or because one that was left out no longer follows from them.
func (r *Resolver) RowsAreStale() bool {
	s := r.state
	if r.singular.Deficient() || r.singular.Careful && r.singular.AtPose() {
		return true
	}
	if len(r.active.Redundant) == 0 && len(r.active.RedundantActive) == 0 {
		return false
	}
	speed := max(r.scales.Speed, s.Motion.Speed())
	independence := s.Rank.Factor()
	position, rate := s.Rows.Misses(r.active.Redundant)
	return independence < weakChoice && independence < r.memory.independence/2 || max(position, rate/speed) > r.jump()
}

// jump is the miss, free of units, that no error of a step explains.
func (r *Resolver) jump() float64 { return max(leastJump, jumpErrors*r.scales.Tolerance) }

// rechooseRows renews the choice among redundant two-sided rows.
func (r *Resolver) rechooseRows() *fault.Error {
	s := r.state
	switch {
	case r.singular.Deficient():
		s.Rank.Choose(singular.Unresolved)
	case len(r.active.Redundant) > 0:
		s.Rank.Choose(constraint.Dependent)
	default:
		return nil
	}
	velocities := r.impact.saved[:len(s.Motion.V)]
	copy(velocities, s.Motion.V)
	if p := s.Rank.Project(0, r.scales.Speed); !p.Converged || p.Moved > min(rechooseConflicts*r.singular.Conflict(), mostRechooseMove) {
		return diagnosis.SingularPose(s)
	}
	// A row that has just become independent has missed an impulse. Unlike projection, that keeps the energy.
	copy(s.Motion.V, velocities)
	s.Motion.Invalidate()
	floats.Add(s.Motion.V, s.Dynamics.Impulses.Jumps())
	s.Motion.Invalidate()
	r.singular.NoteRank()
	return r.checkRedundantRows()
}

func (r *Resolver) checkRedundantRows() *fault.Error {
	s := r.state
	for k, id := range r.active.Redundant {
		if position, rate := s.Rows.Misses(r.active.Redundant[k : k+1]); max(position, rate/r.scales.Speed) > r.singular.Conflict() {
			if r.singular.Deficient() {
				return diagnosis.SingularPose(s)
			}
			return diagnosis.LockUp(s.Time, diagnosis.Opposing(s, id))
		}
	}
	return nil
}

// checkState stops at a broken requirement, and at a jump in position, which no impulse can make.
func (r *Resolver) checkState() *fault.Error {
	s, set := r.state, r.set
	for k, index := range s.Awake.Requirements {
		if need := &s.Model.Requirements[index]; r.triggers.Requirement(k) || s.Parts.Read(need.Margin) < 0 {
			return fault.Stopped(s.Time, []string{need.Part}, "%s at t = %.6g s: %s", need.Part, s.Time, need.Message)
		}
	}
	for k, id := range r.active.IndependentTwoSided() {
		if position, _ := s.Rows.Misses(r.active.Independent[k : k+1]); position > r.jump() {
			return fault.Stopped(s.Time, set.Parts(id), "the position of %s jumps at t = %.6g s, which would take an infinite speed; make it continuous",
				fault.Listed(set.Parts(id)), s.Time)
		}
	}
	for _, id := range r.active.Bounded {
		if def := &set.Rows[id]; def.Kind == constraint.OneSided && s.Rows.At(id).Error < -r.jump()*def.Scale {
			return fault.Stopped(s.Time, set.Parts(id),
				"%s overlaps at t = %.6g s without having touched, as when a part gets behind an open profile; close or extend the profile",
				set.Part(id), s.Time)
		}
	}
	return nil
}

// errorOf turns the outcome of a search for modes into an error, or nil.
func (r *Resolver) errorOf(outcome complementarity.Outcome) *fault.Error {
	switch s := r.state; outcome.Kind {
	case complementarity.Massless:
		return diagnosis.Massless(s)
	case complementarity.Jammed:
		return diagnosis.Jam(s, r.touching)
	case complementarity.Contradicted:
		return diagnosis.LockUp(s.Time, diagnosis.Opposing(s, outcome.Row))
	}
	return nil
}
