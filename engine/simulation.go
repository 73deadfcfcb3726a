package engine

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/ode"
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
	model   *Model
	options Options
	state   *State
	course

	step     ode.Step
	explicit *ode.Explicit
	gauge    *ode.Gauge
	implicit *ode.Implicit
	from     float64 // the present span runs from here to course.time
	showing  float64 // the time for which state was last set, or NaN
	err      *Error
	probed   [][panelPoints]float64 // by watched function
	backup   discrete               // the modes before the event that is being resolved

	watch
	singularWatch
	settling
	record
}

// course is what a run carries from one step to the next, apart from the state itself.
type course struct {
	time, size float64 // size is that of the next step
	// restart says that the rates and guards at the start of the next step must be found afresh, and pending
	// that an event must be resolved first.
	restart, pending bool
	lastError        float64
	speed            float64   // the recent peak of State.speedScale, never 0
	topSpeed         float64   // and its highest so far
	load             float64   // the last State.loadScale
	peaks            []float64 // the recent peak of each velocity and variable
	reviewed         float64   // the kept rows' independence when they were chosen
	peakRows         []int32   // the rows that peakPivots is for
	peakPivots       []float64
	coasting         int // how many two-sided rows were kept before some were dropped at a singular pose; else 0
	lastSingular     float64
	stiffness        stiffnessWatch
	progress         progressWatch
	stats            Stats

	bases     []float64 // by guard: how far below 0 it started, if it did
	triggered []bool    // by guard
	locked    []bool    // by row, as last reported
}

func (c course) clone() course {
	c.peaks, c.bases, c.triggered, c.locked = slices.Clone(c.peaks), slices.Clone(c.bases), slices.Clone(c.triggered), slices.Clone(c.locked)
	c.peakRows, c.peakPivots = slices.Clone(c.peakRows), slices.Clone(c.peakPivots)
	return c
}

// Start assembles the model and returns a run that stands at time 0. The error is an *Error.
func (m *Model) Start(options Options) (*Simulation, error) {
	if options.Tolerance == 0 {
		options.Tolerance = DefaultTolerance
	}
	if !(options.Duration > 0) || math.IsInf(options.Duration, 0) {
		return nil, &Error{Key: "duration", Message: fmt.Sprintf("the duration is %g s; give a finite one above 0", options.Duration)}
	}
	if !(options.Tolerance >= LeastTolerance && options.Tolerance <= MostTolerance) {
		return nil, &Error{Key: "tolerance", Message: fmt.Sprintf("the tolerance is %g; give one from %g to %g", options.Tolerance, LeastTolerance, MostTolerance)}
	}
	s := m.newState()
	if err := s.assemble(); err != nil {
		return nil, err
	}
	sim := &Simulation{model: m, options: options, state: s, showing: math.NaN()}
	sim.allocate()
	sim.stats = s.countFreedoms()
	s.startingEnergy = s.energyBalance()
	sim.speed = sim.leastSpeed() + s.speedScale()
	if err := sim.resolveStart(); err != nil {
		return nil, err
	}
	copy(sim.step.End, s.y)
	sim.restart = true
	return sim, nil
}

func (sim *Simulation) allocate() {
	n := sim.model.stateLength
	numbers := make([]float64, 6*n)
	sim.step = ode.Step{Start: take(&numbers, n), StartRates: take(&numbers, n), End: take(&numbers, n), EndRates: take(&numbers, n), Scale: take(&numbers, n)}
	sim.peaks = take(&numbers, n)
	sim.explicit = ode.NewExplicit(problem{sim}, n)
	sim.allocateGuards()
	sim.locked = make([]bool, len(sim.model.rows))
	sim.settling.allocate(sim.model)
	sim.record.allocate()
}

// Step advances by one step of the solver's choosing, which ends early at an event. It returns false at the
// end of the run, or when the run cannot go on: see Err.
func (sim *Simulation) Step() bool {
	if sim.err != nil || sim.time >= sim.options.Duration {
		return false
	}
	if sim.stats.Steps > 0 {
		sim.beginStep()
	}
	step := &sim.step
	step.Start, step.End, step.StartRates, step.EndRates = step.End, step.Start, step.EndRates, step.StartRates
	sim.from, sim.showing, sim.crossing = sim.time, math.NaN(), false
	if sim.err = sim.prepareStep(); sim.err == nil {
		sim.err = sim.advance()
	}
	if sim.err != nil {
		sim.time, sim.showing = sim.from, math.NaN()
		copy(step.End, step.Start)
		return false
	}
	sim.stats.Steps++
	return true
}

// Span returns the times that the last step covers. Before the first step, and after a failure or a Rewind,
// they are one instant.
func (sim *Simulation) Span() (from, to float64) { return sim.from, sim.time }

// At returns the state at a time within the Span, as accurately as the solver knows it. At an event, the end
// of one span is the instant before and the start of the next the instant after.
// The State is the run's own: the next call of At or Step overwrites it.
func (sim *Simulation) At(time float64) *State {
	time = min(max(time, sim.from), sim.time)
	switch s := sim.state; time {
	case sim.showing:
	case sim.time:
		s.set(time, sim.step.End)
	case sim.from:
		s.set(time, sim.step.Start)
	default:
		sim.interpolate(time)
	}
	if sim.crossing && time != sim.showing && sim.from < sim.time {
		sim.differentiate(time)
	}
	sim.showing = time
	return sim.state
}

func (sim *Simulation) interpolate(time float64) {
	s := sim.state
	evaluations := sim.stats.Evaluations
	sim.method().Interpolate(&sim.step, (time-sim.step.Time)/sim.step.Size, s.y)
	sim.stats.Evaluations = evaluations // so that the count does not depend on who is looking
	s.time, sim.showing = time, math.NaN()
	s.touch()
}

// Err returns why the run stopped early, as an *Error, or nil.
func (sim *Simulation) Err() error {
	if sim.err == nil {
		return nil
	}
	return sim.err
}

// Stats returns the counts so far.
func (sim *Simulation) Stats() Stats { return sim.stats }

// Checkpoint is a saved instant of a run. It takes a few numbers for each coordinate and row.
type Checkpoint struct {
	course        course
	discrete      discrete
	y             []float64
	indeterminate map[string]bool
}

// Time returns the instant that was saved.
func (c *Checkpoint) Time() float64 { return c.course.time }

// Checkpoint saves the end of the present Span.
func (sim *Simulation) Checkpoint() *Checkpoint {
	c := &Checkpoint{course: sim.clone(), y: slices.Clone(sim.step.End), indeterminate: maps.Clone(sim.indeterminate)}
	c.discrete.copyFrom(&sim.state.discrete)
	return c
}

// Rewind moves the run, back or forward, to a checkpoint taken from any run of the same model with the same
// options. From there it repeats that run, to within the tolerance.
func (sim *Simulation) Rewind(c *Checkpoint) {
	sim.course = c.course.clone()
	sim.state.copyFrom(&c.discrete)
	sim.state.arrange()
	copy(sim.step.End, c.y)
	sim.from, sim.showing, sim.restart, sim.err = sim.time, math.NaN(), true, nil
	sim.beginStep()
	sim.indeterminate = maps.Clone(c.indeterminate)
}
