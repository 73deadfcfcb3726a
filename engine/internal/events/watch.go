package events

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
)

// Dense is a step's dense output.
type Dense interface {
	// Interpolate moves the state to a time within the step.
	Interpolate(time float64)
}

// Step is an accepted step.
type Step struct {
	From, To float64
	// Sparse says that its stages are too few to show how the guards vary.
	Sparse bool
}

// Watch follows the guards through the steps of a run.
type Watch struct {
	Triggers Triggers

	guards guards
	dense  Dense
	step   Step

	start, latest   []float64 // the guards at the step's start, and at its last stage
	lowest, highest []float64 // over the step's stages
	// slack is how far a guard may dip before that counts: its rounding and integration error. A guard that an
	// event has left a little below 0 counts from there, which is its base.
	slack, bases []float64

	startLookahead, leastLookahead, latestLookahead float64

	// near lists the guards that the search of the step looks at, and located those of them that it is locating.
	near, located []int
	samples       [panelPoints][]float64
	panel         sampling.Panel
	before, after []float64 // the guards at the two ends of a bracket
	levels        []float64 // by guard: the value being located, or -Inf

	byGuard []*[]float64 // all of those slices
	numbers []float64    // and their memory
}

// NewWatch returns the watch of a state, which the dense output moves.
func NewWatch(s *system.State, scales *system.Scales, dense Dense) *Watch {
	w := &Watch{guards: guards{state: s, scales: scales}, dense: dense}
	w.byGuard = []*[]float64{&w.start, &w.latest, &w.lowest, &w.highest, &w.slack, &w.bases, &w.before, &w.after, &w.levels}
	for k := range w.samples {
		w.byGuard = append(w.byGuard, &w.samples[k])
	}
	w.layOut()
	return w
}

// layOut gives a guard to all that is awake.
func (w *Watch) layOut() {
	l := layoutOf(w.guards.state)
	w.guards.layout, w.Triggers.layout, w.Triggers.fallen = l, l, gram.Resize(w.Triggers.fallen, l.count)
	w.numbers = gram.Resize(w.numbers, len(w.byGuard)*l.count)
	numbers := w.numbers
	for _, values := range w.byGuard {
		*values = numeric.Take(&numbers, l.count)
	}
}

// Memory is what a watch carries over the end of a step: the event that is still to be resolved.
type Memory struct{ fallen []bool }

// Memory returns a copy of it.
func (w *Watch) Memory() Memory { return Memory{slices.Clone(w.Triggers.fallen)} }

// Recall brings it back, once the state has been. Restart must follow before the next step.
func (w *Watch) Recall(m Memory) {
	w.layOut()
	copy(w.Triggers.fallen, m.fallen)
}

// Restart reads the guards from which a step starts afresh. The state must be solved.
func (w *Watch) Restart() {
	w.layOut()
	w.startLookahead = w.guards.readAll(w.start)
	w.guards.sizeSlack(w.slack, w.start)
	for i, guard := range w.start {
		if w.bases[i] = 0; guard < 0 {
			w.bases[i] = guard
		}
	}
	clear(w.Triggers.fallen)
}

// Forget drops the event that Find gave, for a step that is cut short before it.
func (w *Watch) Forget() { clear(w.Triggers.fallen) }

// LongestStep returns the bound that the rows' Lookahead puts on the next step.
func (w *Watch) LongestStep() float64 { return LookaheadsPerStep * w.startLookahead }

// BeginAttempt forgets the stages of the last attempt.
func (w *Watch) BeginAttempt() {
	copy(w.lowest, w.start)
	copy(w.highest, w.start)
	w.leastLookahead = w.startLookahead
}

// RecordStage notes the range of the guards, from an evaluation that the step makes anyway.
func (w *Watch) RecordStage() {
	if len(w.latest) == 0 {
		return
	}
	w.latestLookahead = w.guards.readAll(w.latest)
	w.leastLookahead = min(w.leastLookahead, w.latestLookahead)
	for i, guard := range w.latest {
		if guard < w.lowest[i] || math.IsNaN(w.lowest[i]) {
			w.lowest[i] = guard
		}
		if guard > w.highest[i] {
			w.highest[i] = guard
		}
	}
}

// Find returns how far an accepted step holds, and whether an event ends it there. The state must stand solved
// at the step's end, which must be the last stage recorded. Unless the whole step holds, Restart must follow.
func (w *Watch) Find(step Step) (end float64, found bool) {
	if len(w.latest) == 0 {
		return step.To, false
	}
	w.step, end = step, step.To
	w.guards.sizeSlack(w.slack, w.latest)
	if w.listNear(); len(w.near) > 0 {
		end, found = w.scan()
	}
	if !found && end == step.To {
		copy(w.start, w.latest)
		w.startLookahead = w.latestLookahead
	}
	return end, found
}

// floor is the level below which a guard has fallen through.
func (w *Watch) floor(guard int) float64 { return w.bases[guard] - w.slack[guard] }

// listNear finds the guards that came near enough to their floors, for how much they varied over the step's
// stages, to be worth a closer look.
func (w *Watch) listNear() {
	unseen := w.step.Sparse || w.step.To-w.step.From > LookaheadsPerStep*w.leastLookahead*lookaheadGrace
	w.near = w.near[:0]
	for i, lowest := range w.lowest {
		if unseen && !math.IsInf(lowest, 1) || lowest-w.floor(i) < safeRanges*(w.highest[i]-lowest) || lowest < w.floor(i) {
			w.near = append(w.near, i)
		}
	}
}

// sample writes the near guards at a time within the step.
func (w *Watch) sample(time float64, values []float64) {
	if time >= w.step.To {
		copy(values, w.latest)
		return
	}
	w.dense.Interpolate(time)
	w.guards.readSome(values, w.near)
}
