// Package stepping integrates a system through time. It sizes the steps, chooses the method, projects each step
// onto the rows, and ends it at the first event.
package stepping

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/events"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/journal"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/ode"
	"github.com/pinion-mbd/pinion/engine/internal/singular"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/transition"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Counts is what a run has cost so far.
type Counts struct{ Steps, ImplicitSteps, Evaluations int }

// Run is one integration of a state.
type Run struct {
	State   *system.State
	Journal *journal.Journal
	// Err is why the run cannot go on.
	Err *fault.Error

	model         *system.Model
	duration, end float64
	course

	scales     *system.Scales
	watch      *events.Watch
	pulses     *events.Pulses
	zones      *events.Zones
	singular   *singular.Watch
	resolver   *transition.Resolver
	methods    methods
	elasticity elasticity
	reviewer

	step ode.Step
	// from is the start of the present span, which runs to course.time.
	from float64
	// stop is the time that the present step must not pass.
	stop float64
	// showing is the time of the span for which the state was last set, or NaN.
	showing float64
	// crossing says that the span passes a singular pose.
	crossing bool
	// recording says that the evaluations are the stages of an attempt.
	recording bool
	nudged    [2][]float64
}

// course is what a run carries from one step to the next, apart from the state and its helpers' memories.
type course struct {
	Counts
	time, size float64 // size is that of the next step
	// restart says that the rates and guards at the start of the next step must be found afresh, and pending
	// that an event must be resolved first.
	restart, pending bool
	settings         []system.Setting // for that event to make
	// errorConstant is the logarithm of the last step's error over its size to the method's order, or 0.
	errorConstant float64
	peaks         peaks
	stiffness     stiffness
	lock          lockClearance
	findings
	crowding crowding
	progress progress
}

// Start chooses the modes of an assembled state, and returns a run that stands at its time. It also returns how many
// rows are redundant only because that pose is singular.
func Start(s *system.State, duration, tolerance float64) (r *Run, dropped int, err *fault.Error) {
	m := s.Model
	r = &Run{State: s, Journal: journal.New(), model: m, duration: duration, end: s.Time + duration, from: s.Time, showing: math.NaN()}
	r.time, r.restart, r.peaks.components = s.Time, true, make([]float64, m.Length)
	numbers := make([]float64, 5*m.Length)
	for _, vector := range []*[]float64{&r.step.Start, &r.step.StartRates, &r.step.End, &r.step.EndRates, &r.step.Scale} {
		*vector = numeric.Take(&numbers, m.Length)
	}
	r.methods.explicit = ode.NewExplicit(problem{r}, m.Length)
	r.scales = system.NewScales(m, tolerance)
	r.scales.Speed = r.leastSpeed() + s.Motion.Speed()
	r.watch, r.pulses = events.NewWatch(s, r.scales, r), events.NewPulses(s, r, duration)
	r.zones, r.elasticity = events.NewZones(s), elasticityOf(m)
	r.stiffness.implicit = r.elasticity.solvesItself && m.Tree.HasPlay // as a beam is sure to be stiff
	r.singular = singular.NewWatch(s, r.scales, r.Journal)
	r.reviewer = newReviewer(s, r.scales)
	r.resolver = transition.NewResolver(s, r.scales, r.Journal, r.singular, &r.watch.Triggers)
	if dropped, err = r.resolver.Start(); err != nil {
		return nil, 0, err
	}
	copy(r.step.End, s.Y)
	return r, dropped, nil
}

// Step advances by one step, which ends early at an event. It returns false at the end of the run, or when the
// run cannot go on.
func (r *Run) Step() bool {
	if r.Err != nil || r.time >= r.end {
		return false
	}
	r.beginJournal()
	return r.stepUntil(r.end)
}

// StepTo steps until a step ends at a time, and reports whether the run has got there. The journal covers all of
// those steps.
func (r *Run) StepTo(time float64) bool {
	stop := min(time, r.end)
	if r.Err == nil && r.time < stop {
		r.beginJournal()
	}
	for r.Err == nil && r.time < stop {
		r.stepUntil(stop)
	}
	return r.Err == nil && time >= r.from && time <= r.end+endRounding*r.duration
}

// beginJournal forgets the last step's entries. Those of the start count as the first step's.
func (r *Run) beginJournal() {
	if r.Steps > 0 {
		r.Journal.BeginStep()
	}
}

// SetVariable changes a variable at the start of the next step.
func (r *Run) SetVariable(variable int, value float64) {
	r.settings = slices.DeleteFunc(r.settings, func(s system.Setting) bool { return s.Variable == variable })
	if value != r.step.End[r.model.VariablesAt+variable] {
		r.settings = append(r.settings, system.Setting{Variable: variable, Value: value})
	}
}

// stepUntil takes one step that ends at stop or before, and reports whether it could.
func (r *Run) stepUntil(stop float64) bool {
	step := &r.step
	r.stop = stop
	step.Start, step.End, step.StartRates, step.EndRates = step.End, step.Start, step.EndRates, step.StartRates
	r.from, r.showing, r.crossing = r.time, math.NaN(), false
	if r.Err = r.prepare(); r.Err == nil {
		r.Err = r.advance()
	}
	if r.Err != nil {
		r.time, r.showing = r.from, math.NaN()
		copy(step.End, step.Start)
		return false
	}
	r.Steps++
	return true
}

// prepare deals with what the last step left at its end: an event, or a tilted ball.
func (r *Run) prepare() *fault.Error {
	s, step := r.State, &r.step
	if len(r.settings) > 0 {
		r.restart, r.pending = true, true
	}
	if r.tie != nil {
		return r.tie
	}
	r.passLock()
	if !r.restart && !r.tilts(step.Start, tree.MostTilt) {
		return nil
	}
	s.Set(r.time, step.Start)
	if r.pending {
		if err := r.resolver.Resolve(r.settings...); err != nil {
			return err
		}
	}
	s.Motion.RebaseBalls(tree.MostTilt)
	copy(step.Start, s.Y)
	r.restart, r.pending, r.settings = false, false, r.settings[:0]
	r.methods.forget()
	r.Evaluations++
	if !s.Derive(step.StartRates) {
		return r.diagnose()
	}
	r.watch.Restart()
	r.singular.Restart()
	r.keepEnergyScale()
	if r.size == 0 {
		r.size = r.firstSize()
	}
	return nil
}

// advance takes one accepted step, and cuts it short at the first event.
func (r *Run) advance() *fault.Error {
	r.chooseMethod()
	for slipsEnded := 0; !r.takeStep(r.planZones()); slipsEnded++ {
		if err := r.getUnstuck(slipsEnded); err != nil {
			return err
		}
	}
	if r.stiffness.steps++; r.stiffness.implicit {
		r.ImplicitSteps++
	}
	r.showing = r.time
	if r.resolver.RowsAreStale() {
		r.restart, r.pending = true, true
	}
	r.keepEnergyScale()
	r.watchLocks()
	r.singular.Advance()
	r.endAtEvent()
	// The step may have been aimed across a singular pose at the stop, or have been faster than its zones expected.
	if end := min(r.stop, r.from+r.zones.SafeFor()); r.time > end {
		r.cutAt(end)
		r.watch.Forget()
		r.restart = true
	}
	if r.singular.FindPose(r) {
		r.crossing, r.showing = true, math.NaN()
	}
	r.keepPeaks()
	return r.review()
}

// planZones decides which zones sleep through the step, and returns the size to try it at.
func (r *Run) planZones() float64 {
	if !r.zones.Any() {
		return min(r.size, r.largestSize())
	}
	r.State.Set(r.time, r.step.Start)
	longest, changed := r.zones.Plan(min(r.size, r.largestSize()))
	if changed {
		r.State.Dynamics.Forces.Solve()
		r.watch.Restart()
	}
	return min(r.size, r.largestSize(), longest)
}

func (r *Run) endAtEvent() {
	end, found := r.watch.Find(events.Step{From: r.from, To: r.time, Sparse: r.stiffness.implicit})
	if r.crowding.note(found); !found && end == r.time {
		return
	}
	if end < r.time {
		r.cutAt(end)
		r.size = min(r.size, max(eventGrowth*(end-r.from), r.size/eventCut))
	}
	r.restart, r.pending = true, r.pending || found
}

// tilts reports whether a ball in a state vector has tilted by more than limit.
func (r *Run) tilts(y []float64, limit float64) bool {
	for _, first := range r.model.Tree.Balls {
		if math.Abs(y[first+1]) > limit {
			return true
		}
	}
	return false
}

// velocities returns those of a state vector, or their rates.
func (r *Run) velocities(y []float64) []float64 { return y[len(r.model.Tree.Nodes):r.model.HeadingsAt] }

// Prolong lets the run go on for a time beyond its duration, which still sets its scales.
func (r *Run) Prolong(by float64) { r.end += by }
