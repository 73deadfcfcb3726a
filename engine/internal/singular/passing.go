package singular

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/journal"
)

// Span is an accepted step.
type Span interface {
	// Span returns the times that it covers.
	Span() (from, to float64)
	// Show moves the state to one of them.
	Show(time float64)
}

// FindPose looks for a singular pose within an accepted step, tells of it, and reports whether there is one.
func (w *Watch) FindPose(step Span) bool {
	rank := w.state.Rank
	if w.Careful && w.least(w.low) < deadPivot {
		_, end := step.Span()
		if w.independenceAt(step, end); !rank.HasStandIn() {
			w.doubtAround(deadPivot)
		}
	}
	dip, near := w.deepestDip()
	if dip > shallowDip {
		return false
	}
	reach := w.reach()
	time, independence := w.leastIndependent(step, near, reach*reach)
	if independence > reach*reach {
		return false
	}
	if w.independenceAt(step, time); !rank.HasStandIn() {
		w.NotePassing(w.doubtAround(together * reach * reach))
	}
	return true
}

// reach is how near, in radians, counts as at a singular pose. The dense output misses one by its own error.
func (w *Watch) reach() float64 {
	return max(leastReach, min(reachErrors*w.scales.Tolerance, mostReach))
}

// NotePassing tells of the singular pose that a row is passing in the present state.
func (w *Watch) NotePassing(row int32, parts []string) {
	time := w.state.Time
	w.journal.Doubt(journal.NearSingular, parts...)
	if again := (time-w.memory.lastPose)*w.scales.Speed < samePose*w.reach(); !again {
		w.journal.Report(time, journal.Singular, w.state.Model.Set.Part(row))
	}
	if w.memory.lastPose = time; w.journal.IsNews(journal.NearSingular, parts) {
		w.journal.Warn("at t = %.6g s the loop of %s passes a singular pose (a change point): it keeps to the branch that it was following, where a real one could go either way, and its loads there are unbounded",
			time, fault.Listed(parts))
	}
}

// doubtAround doubts the loads around the weakest row, and around any other as weak as limit. It returns
// the weakest, and the parts concerned. The rank must be factored.
func (w *Watch) doubtAround(limit float64) (weakest int32, parts []string) {
	s := w.state
	_, k := s.Rank.Least(s.Active.TwoSided)
	weakest = s.Active.Independent[k]
	known := w.parts[weakest] != nil
	var others []int32
	for k, id := range s.Active.IndependentTwoSided() {
		if l := s.Model.Set.Owner(id).Loop; l != nil && s.Rank.Independence(k) < limit {
			if w.journal.Doubt(journal.NearSingular, l.Names...); !known {
				others, parts = append(others, id), append(parts, l.Names...)
			}
		}
	}
	if !known {
		parts = fault.Distinct(append(s.Rank.Weakest(s.Active.TwoSided).Names, parts...))
		for _, id := range append(others, weakest) {
			w.parts[id] = parts
		}
	}
	w.journal.Doubt(journal.NearSingular, w.parts[weakest]...)
	return weakest, w.parts[weakest]
}

// independence factors the rank, and returns the least independence among the two-sided rows.
func (w *Watch) independence() float64 {
	w.state.Rank.Factor()
	least, _ := w.state.Rank.Least(w.state.Active.TwoSided)
	return least
}

func (w *Watch) independenceAt(step Span, time float64) float64 {
	step.Show(time)
	return w.independence()
}

// leastIndependent follows parabolas down from near a time, until the independence is below enough or has
// clearly stopped falling.
func (w *Watch) leastIndependent(step Span, near, enough float64) (time, least float64) {
	type sample struct{ time, value float64 }
	from, to := step.Span()
	width := (to - from) / firstWidths
	near = min(max(near, from+width), to-width)
	var best [3]sample
	for k := range best {
		at := near + float64(k-1)*width
		best[k] = sample{at, w.independenceAt(step, at)}
	}
	for range parabolaRounds {
		slices.SortFunc(best[:], func(a, b sample) int { return int(math.Copysign(1, a.value-b.value)) })
		a, b, c := best[0], best[1], best[2]
		slope := (b.value - a.value) / (b.time - a.time)
		bend := ((c.value-a.value)/(c.time-a.time) - slope) / (c.time - b.time)
		at := min(max((a.time+b.time-slope/bend)/2, from), to)
		promised := a.value + (at-a.time)*(slope+bend*(at-b.time))
		level := promised > levelShare*a.value && a.value > constraint.ClearlyIndependent || math.Abs(promised-a.value) < settledShare*a.value
		if a.value <= enough/deepEnough || !(bend > 0) || level {
			break
		}
		best[2] = sample{at, w.independenceAt(step, at)}
	}
	if best[2].value < best[0].value {
		return best[2].time, best[2].value
	}
	return best[0].time, best[0].value
}
