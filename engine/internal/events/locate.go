package events

import (
	"math"

	"github.com/pinion-mbd/pinion/internal/base/sampling"
)

// locateFirst locates an event in the bracket. It does so again if a guard that the samples missed has fallen
// by then, or if one that started at 0 turns out to have risen clear first, as in a short bounce.
func (w *Watch) locateFirst(low, high float64) float64 {
	for range mostRelocations {
		located := w.locate(low, high)
		missed, fromFloor := false, false
		for _, i := range w.near {
			guard := w.after[i]
			missed = missed || math.IsInf(w.levels[i], -1) && guard < w.floor(i)-w.slack[i]
			fromFloor = fromFloor || w.Triggers.fallen[i] && w.levels[i] < 0 && i < w.guards.selectorsAt
		}
		switch middle := (low + located) / 2; {
		case missed:
			w.sample(low, w.before)
		case fromFloor && w.roseClear(middle):
			low = middle
		default:
			return located
		}
		high = located
	}
	return high
}

// roseClear reports whether every fallen guard is clear of 0 at a time, and leaves the guards there in before.
func (w *Watch) roseClear(time float64) bool {
	w.sample(time, w.before)
	for _, i := range w.located {
		if w.Triggers.fallen[i] && w.before[i] <= w.slack[i]/2 {
			return false
		}
	}
	return true
}

// locate narrows the bracket to the first instant past the event, and marks the guards that make it.
// A guard that comes from above 0 is located at 0, and only one that starts within its slack at its floor.
func (w *Watch) locate(low, high float64) float64 {
	w.located = w.located[:0]
	for _, i := range w.near {
		switch {
		case !(w.after[i] < w.floor(i)):
			w.levels[i], w.Triggers.fallen[i] = math.Inf(-1), false
			continue
		case w.before[i] > w.slack[i]/2:
			w.levels[i] = 0
		default:
			w.levels[i] = w.floor(i)
		}
		w.located = append(w.located, i)
	}
	// The root is sought a little past the level, and the first time that is just past it will do.
	if start := w.clearance(w.before); w.clearance(w.after) < -2*locateAim {
		sampling.Root(func(time float64) float64 {
			w.sampleLocated(time)
			clearance := w.clearance(w.before)
			if clearance < 0 {
				if high = time; clearance >= -2*locateAim {
					return math.NaN()
				}
			}
			return clearance + locateAim
		}, sampling.Bracket{Low: low, High: high}, start+locateAim, w.clearance(w.after)+locateAim, timeRounding*high)
	}
	w.sample(high, w.after)
	for _, i := range w.located {
		w.Triggers.fallen[i] = w.after[i] <= w.levels[i]+w.slack[i]/2
	}
	return high
}

// sampleLocated writes to before only the guards that are being located.
func (w *Watch) sampleLocated(time float64) {
	w.dense.Interpolate(time)
	w.guards.readSome(w.before, w.located)
}

// clearance returns how far, in slacks, the lowest of the guards being located is above its level.
func (w *Watch) clearance(values []float64) float64 {
	least := math.Inf(1)
	for _, i := range w.located {
		if clearance := (values[i] - w.levels[i]) / w.slack[i]; clearance < least {
			least = clearance
		}
	}
	return least
}
