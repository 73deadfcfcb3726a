package engine

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/assembly"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/stepping"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// DefaultTolerance is used when Options gives none.
const DefaultTolerance = 1e-8

// The tolerances that can be asked for. Below the least, rounding decides the error.
const (
	LeastTolerance = 1e-13
	MostTolerance  = 0.1
)

// Options are the settings of one run.
type Options struct {
	Duration float64
	// Tolerance is the error allowed in one step: in radians, in body sizes, and as a fraction of each speed.
	Tolerance float64
	Start     StartKind
	// Done, once it is closed, ends the search for a periodic start with an error. It may be nil.
	Done <-chan struct{}
}

// Stats counts what a mechanism is and what its run has cost so far.
type Stats struct {
	// Freedoms is how many ways the assembled mechanism can move with its drives taken off and its contacts
	// open, and Driven is how many of those the drives prescribe.
	Freedoms, Driven int
	// Redundant counts the constraints that repeat others, apart from the three in each planar loop.
	Redundant int
	// Steps counts the accepted steps, ImplicitSteps those among them that the stiff method took, and
	// Evaluations the solutions of the dynamics that stepping needed.
	Steps, ImplicitSteps, Evaluations int
}

// Simulation is one run of a model. It is not safe for concurrent use.
type Simulation struct {
	run    *stepping.Run
	state  *State
	counts Stats // those that describe the mechanism
	events []Event
	err    *Error
}

// Start assembles the model and returns a run that stands at time 0. The error is an *Error.
func (m *Model) Start(options Options) (*Simulation, error) {
	return m.start(options, func(s *system.State, _ float64) *fault.Error { return assembly.Assemble(s, &m.starts) })
}

func (m *Model) start(options Options, assemble func(s *system.State, tolerance float64) *fault.Error) (*Simulation, error) {
	if options.Tolerance == 0 {
		options.Tolerance = DefaultTolerance
	}
	if !(options.Duration > 0) || math.IsInf(options.Duration, 0) {
		return nil, &Error{Key: "duration", Message: fmt.Sprintf("the duration is %g s; give a finite one above 0", options.Duration)}
	}
	if !(options.Tolerance >= LeastTolerance && options.Tolerance <= MostTolerance) {
		return nil, &Error{Key: "tolerance", Message: fmt.Sprintf("the tolerance is %g; give one from %g to %g", options.Tolerance, LeastTolerance, MostTolerance)}
	}
	s := m.system.NewState()
	sim := &Simulation{state: viewOf(s)}
	if err := assemble(s, options.Tolerance); err != nil {
		return nil, errorOf(err, sim.state)
	}
	sim.counts = countFreedoms(s)
	warnings, err := m.moveToStart(s, options)
	if err != nil {
		return nil, errorOf(err, sim.state)
	}
	s.StartingEnergy = s.EnergyBalance()
	run, dropped, err := stepping.Start(s, options.Duration, options.Tolerance)
	if err != nil {
		return nil, errorOf(err, sim.state)
	}
	sim.run, run.Journal.Warnings = run, append(warnings, run.Journal.Warnings...)
	sim.counts.Freedoms -= dropped
	sim.counts.Redundant -= dropped
	return sim, nil
}

// countFreedoms returns the counts that describe an assembled mechanism.
func countFreedoms(s *system.State) Stats {
	set := &s.Model.Set
	stats := Stats{Freedoms: len(set.Tree.Nodes) - s.Active.TwoSided, Redundant: len(s.Active.Redundant)}
	for _, id := range set.EmptyRows {
		if !set.OutOfPlane(id) {
			stats.Redundant++
		}
	}
	stats.Driven = s.Rank.Driven()
	stats.Freedoms += stats.Driven
	return stats
}

// Step advances by one step of the solver's choosing, which ends early at an event. It returns false at the
// end of the run, or when the run cannot go on: see Err.
func (sim *Simulation) Step() bool { return sim.run.Step() }

// Span returns the times that the last step covers. Before the first step, and after a failure or a Rewind,
// they are one instant.
func (sim *Simulation) Span() (from, to float64) { return sim.run.Span() }

// At returns the state at a time within the Span, as accurately as the solver knows it. At an event, the end
// of one span is the instant before and the start of the next the instant after.
// The State is the run's own: the next call of At or Step overwrites it.
func (sim *Simulation) At(time float64) *State {
	sim.run.Show(time)
	return sim.state
}

// Err returns why the run stopped early, as an *Error, or nil.
func (sim *Simulation) Err() error {
	if sim.run.Err == nil {
		return nil
	}
	if sim.err == nil {
		sim.err = errorOf(sim.run.Err, sim.state)
	}
	return sim.err
}

// Stats returns the counts so far.
func (sim *Simulation) Stats() Stats {
	stats := sim.counts
	stats.Steps, stats.ImplicitSteps, stats.Evaluations = sim.run.Steps, sim.run.ImplicitSteps, sim.run.Evaluations
	return stats
}

// Checkpoint is a saved instant of a run. It takes a few numbers for each coordinate and row.
type Checkpoint struct{ saved stepping.Checkpoint }

// Time returns the instant that was saved.
func (c *Checkpoint) Time() float64 { return c.saved.Time() }

// Checkpoint saves the end of the present Span.
func (sim *Simulation) Checkpoint() *Checkpoint { return &Checkpoint{sim.run.Checkpoint()} }

// Rewind moves the run, back or forward, to a checkpoint taken from any run of the same model with the same
// options. From there it repeats that run, to within the tolerance.
func (sim *Simulation) Rewind(c *Checkpoint) {
	sim.run.Rewind(&c.saved)
	sim.err = nil
}

// Hand moves a mechanism as a person would, ignoring its drives and its dynamics.
type Hand struct{ state *State }

// Hand returns a hand on a copy of the mechanism, at rest where it is at a time within the Span.
func (sim *Simulation) Hand(time float64) *Hand {
	s := sim.At(time).at.Clone()
	clear(s.Motion.V)
	s.WakeAll()
	return &Hand{viewOf(s)}
}

// Drag pulls a point towards a place in the world, in strides short enough to keep every loop on its
// branch, and returns the pose reached. The State is the hand's own, and only its poses mean anything.
func (h *Hand) Drag(point Anchor, target r3.Vec) *State {
	assembly.Drag(h.state.at, assembly.Hint{Anchor: point.onTree(), Target: target})
	return h.state
}
