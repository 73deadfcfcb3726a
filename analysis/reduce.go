package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
	"github.com/pinion-mbd/pinion/scenes"
)

// roundOff is the error that is not worth chasing in any quantity: a few times that of a difference of numbers near 1.
const roundOff = 4e-15

// reducer works out a scene's reductions, pass by pass.
type reducer struct {
	scene    *scenes.Scene
	passes   int
	accuracy sampling.Accuracy
	known    []float64
	all      []reduction
	modes    modeFinder
}

// reduction is the working state of one scenes.Reduction.
type reduction struct {
	// outcome is set while its pass runs. It reports false if the run has not gone far enough.
	outcome func() (float64, bool)
	settled bool
	status  *sampling.Status
	suspect *suspect
	trouble string
	// prominence, if not nil, says how tall a spike the result rests on, and unbounded that it was a singular pose's.
	prominence func() float64
	unbounded  bool
}

func newReducer(scene *scenes.Scene) *reducer {
	r := &reducer{scene: scene, passes: 1, all: make([]reduction, len(scene.Reductions))}
	r.accuracy = sampling.Accuracy{Relative: min(cmp.Or(scene.Tolerance, engine.DefaultTolerance), 1e-4), Absolute: roundOff}
	for _, def := range scene.Reductions {
		r.passes = max(r.passes, def.Pass+1)
		r.known = append(r.known, math.NaN())
	}
	return r
}

// begin returns the observers of one pass, given the window over the whole run. Reductions over the same window
// share their samples.
func (r *reducer) begin(pass int, whole *window) []observer {
	observers := []observer{whole}
	shared := map[[2]float64]*window{{whole.from, whole.to}: whole}
	for i, def := range r.scene.Reductions {
		if def.Pass != pass {
			continue
		}
		state := &r.all[i]
		state.suspect = suspectChannels(r.scene.Model, def.Channels)
		read := func(s *engine.State) float64 { return def.Of(s, r.known) }
		from, to, ok := r.span(def, state)
		switch {
		case !ok:
			state.settled = true
		case def.Kind == scenes.NaturalFrequency || def.Kind == scenes.DampingRatio:
			observers = append(observers, r.watchMode(i, read))
		case def.Kind == scenes.Amplitude || def.Kind == scenes.Phase:
			observers = append(observers, state.watchHarmonic(def.Kind, r.signal(def, read), Period{from, to}, def.Frequency(r.known))...)
		case def.Kind == scenes.Life || def.Kind == scenes.StaticSafety:
			observers = append(observers, state.watchBearing(r.scene, def, Period{from, to})...)
		case from == to:
			observers = append(observers, state.watchInstant(def.Kind, read, from))
		default:
			w := shared[[2]float64{from, to}]
			if w == nil {
				w = &window{from: from, to: to}
				shared[[2]float64{from, to}], observers = w, append(observers, w)
			}
			state.watchWindow(def.Kind, r.signal(def, read), w, r.accuracy)
		}
	}
	return observers
}

// signal returns a reduction's quantity with its switches, and as yet no probe.
func (r *reducer) signal(def scenes.Reduction, read engine.Func) signal {
	watched := signal{Read: read, SwitchAccuracy: r.accuracy}
	for _, margin := range def.Switches {
		watched.Switches = append(watched.Switches, func(s *engine.State) float64 { return margin(s, r.known) })
	}
	return watched
}

// span returns the times that a reduction looks between, or false if the run has none of them.
func (r *reducer) span(def scenes.Reduction, state *reduction) (from, to float64, ok bool) {
	end := r.scene.Duration
	from, to = 0, end
	if def.From != nil {
		from = def.From(r.known)
	}
	if def.To != nil {
		to = def.To(r.known)
	}
	if def.Kind == scenes.At {
		at := def.At(r.known)
		if def.From != nil && (at < from || at > to) {
			state.trouble = fmt.Sprintf("has no value, as %s is outside its window", seconds(at))
			return 0, 0, false
		}
		from, to = at, at
	}
	slack := 1e-12 * end
	switch {
	case math.IsNaN(from) || math.IsNaN(to):
		return 0, 0, false
	case from > end+slack || to < -slack || def.Kind == scenes.Final && to > end+slack:
		state.trouble = "has no value, as it looks outside the run, which lasts " + seconds(end)
		return 0, 0, false
	case from > to+slack:
		state.trouble = fmt.Sprintf("has no value, as its window ends at %s, before it starts at %s", seconds(to), seconds(from))
		return 0, 0, false
	case from < -slack || to > end+slack:
		state.trouble = "covers only the part of its window inside the run, which lasts " + seconds(end)
	}
	to = max(0, min(to, end))
	if from = max(0, min(from, to)); def.Kind == scenes.Final {
		from = to
	}
	return from, to, true
}

// watchInstant reduces a window of no length, which takes one sample.
func (state *reduction) watchInstant(kind scenes.ReductionKind, read engine.Func, t float64) observer {
	var value float64
	instant := evenly(t, t, 1, func(_ int, s *engine.State) {
		switch value = read(s); {
		case !isFinite(value):
			state.status = &sampling.Status{Undefined: true, UndefinedAt: t}
			value = math.NaN()
		case kind == scenes.RMS:
			value = math.Abs(value)
		case kind == scenes.Integral:
			value = 0
		case kind == scenes.When && value >= 0:
			value = t
		case kind == scenes.When:
			value = math.NaN()
		}
	})
	instant.suspect = state.suspect
	state.outcome = func() (float64, bool) { return value, instant.finished() }
	return instant
}

func (state *reduction) watchWindow(kind scenes.ReductionKind, watched signal, w *window, accuracy sampling.Accuracy) {
	w.suspect = append(w.suspect, state.suspect)
	var value func() float64
	switch kind {
	case scenes.Min, scenes.Max:
		peak := &sampling.Peak{Accuracy: accuracy, Least: kind == scenes.Min}
		watched.Probe = peak
		state.status, state.prominence, value = &peak.Status, peak.Prominence, peak.Value
	case scenes.When:
		first := &sampling.Crossings{Accuracy: accuracy, UntilHolds: true}
		watched.Probe = first
		state.status, value = &first.Status, first.First
	case scenes.RMS:
		accuracy.Absolute *= accuracy.Absolute
		squares := &sampling.Integral{Accuracy: accuracy}
		watched.Read, watched.Probe = squared(watched.Read), squares
		state.status, state.prominence, value = &squares.Status, squares.Prominence, func() float64 { return math.Sqrt(squares.Mean()) }
	default:
		sum := &sampling.Integral{Accuracy: accuracy}
		watched.Probe = sum
		if state.status, state.prominence, value = &sum.Status, sum.Prominence, sum.Value; kind == scenes.Mean {
			value = sum.Mean
		}
	}
	w.Add(watched)
	state.suspect.until = state.status
	state.outcome = func() (float64, bool) { return value(), w.passed || state.status.Done }
}

func squared(read engine.Func) engine.Func {
	return func(s *engine.State) float64 {
		value := read(s)
		return value * value
	}
}

// end takes the results of the pass that has just run.
func (r *reducer) end() {
	for i := range r.all {
		state := &r.all[i]
		if state.outcome == nil {
			continue
		}
		if value, settled := state.outcome(); settled {
			r.known[i], state.settled = value, true
		}
		state.outcome = nil
		switch {
		case state.settled && state.prominence != nil && state.suspect.doubt(0).Singular && state.prominence() > likelyPole:
			r.known[i], state.unbounded = math.Copysign(math.Inf(1), r.known[i]), true
		case state.status == nil:
		case state.status.Undefined:
			state.trouble = "has no value, as its quantity is not a finite number at " + seconds(state.status.UndefinedAt)
			if slices.ContainsFunc(r.scene.Reductions[i].Channels, func(name string) bool { return strings.HasSuffix(name, ".pressure") }) {
				state.trouble += "; Hertz gives no pressure at a sharp corner or for flat on flat, so round the corner with arcs, or divide normal by the area"
			}
		case state.prominence != nil && state.prominence() > surePole:
			state.trouble = "means little, as its quantity grows without bound at some instant; look for a division by 0"
		case state.status.Rough:
			state.trouble = "is only an estimate, as its quantity varies too fast to be followed"
		}
	}
}

func (r *reducer) settled(uses []int) bool {
	return !slices.ContainsFunc(uses, func(i int) bool { return !r.all[i].settled })
}

func (r *reducer) measures() []Measured {
	var all []Measured
	for _, def := range r.scene.Measures {
		m := Measured{Name: def.Name, Unit: def.Unit, Value: math.NaN(), Text: "not reached", Known: r.settled(def.Uses)}
		if m.Known {
			value := def.Value(r.known)
			if isFinite(value) {
				m.Value = value
			}
			m.Text = def.Format(m.Value)
			if !isFinite(value) && slices.ContainsFunc(def.Uses, func(i int) bool { return r.all[i].unbounded }) {
				m.Text = "unbounded"
			}
		}
		all = append(all, m)
	}
	return all
}

func (r *reducer) checks() []Verdict {
	var all []Verdict
	for _, def := range r.scene.Checks {
		v := Verdict{Name: def.Name, Condition: def.Text, Margin: math.NaN(), Known: r.settled(def.Uses)}
		if v.Known {
			v.Holds, v.Margin, v.Text = def.Holds(r.known), def.Margin(r.known), def.Explain(r.known)
		}
		all = append(all, v)
	}
	return all
}

// warnings says which reductions are not to be trusted, and which measures and checks rest on them.
func (r *reducer) warnings() []string {
	var warnings []string
	for i, state := range r.all {
		if !state.settled {
			continue
		}
		troubles := state.suspect.doubt(0).warnings()
		if state.trouble != "" {
			troubles = append(troubles, state.trouble)
		}
		for _, trouble := range troubles {
			warnings = append(warnings, fmt.Sprintf("%s%s %s", r.firstUser(i), r.scene.Reductions[i].Text, trouble))
		}
	}
	return warnings
}

func (r *reducer) firstUser(reduction int) string {
	for _, measure := range r.scene.Measures {
		if slices.Contains(measure.Uses, reduction) {
			return "measure " + measure.Name + ": "
		}
	}
	for _, check := range r.scene.Checks {
		if slices.Contains(check.Uses, reduction) {
			return "check " + check.Name + ": "
		}
	}
	return ""
}
