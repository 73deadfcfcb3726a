package events

import (
	"math"

	"github.com/pinion-mbd/pinion/internal/base/sampling"
)

const panelPoints = sampling.PanelPoints

// scan searches the step's dense output for the first guard that falls through. It returns how far the step
// holds, and whether an event ends it there.
//
// It samples panels at Chebyshev points. A panel is halved until every guard near its floor is smooth on it,
// so that the polynomial through the samples shows any dip between them.
func (w *Watch) scan() (end float64, found bool) {
	from, to := w.step.From, w.step.To
	least := leastPanel * to
	widest := max(min(to-from, lookaheadGrace*LookaheadsPerStep*w.leastLookahead), least)
	start, width := from, widest
	copy(w.samples[0], w.start)
	for panels := 0; start < to && (panels < mostPanels || start == from); panels++ {
		stop := start + width
		if stop > to-lastSliver*width {
			stop, width = to, to-start
		}
		fallen := 0 // the first sample at which a guard is through, if any
		for k := 1; k < panelPoints; k++ {
			w.sample(sampling.PanelTime(start, stop, k), w.samples[k])
			if fallen == 0 && w.anyFallen(w.samples[k]) {
				fallen = k
			}
		}
		if width > max(widest*finestPanel, least) && !w.panelSmooth(start, stop, fallen) {
			if width /= 2; fallen > 0 && fallen < panelPoints-2 {
				width = sampling.PanelTime(start, stop, fallen) - start
			}
			continue
		}
		if low, high, ok := w.bracket(start, stop, fallen); ok {
			return w.locateFirst(low, high), true
		}
		copy(w.samples[0], w.samples[panelPoints-1])
		start, width = stop, min(2*width, widest)
	}
	return start, false
}

func (w *Watch) anyFallen(values []float64) bool {
	for _, i := range w.near {
		if values[i] < w.floor(i) {
			return true
		}
	}
	return false
}

// column returns one guard's samples, their least and their range.
func (w *Watch) column(guard int) (values [panelPoints]float64, least, spread float64) {
	least, most := math.Inf(1), math.Inf(-1)
	for k := range values {
		values[k] = w.samples[k][guard]
		least, most = min(least, values[k]), max(most, values[k])
	}
	return values, least, most - least
}

func (w *Watch) panelSmooth(start, stop float64, fallen int) bool {
	for _, i := range w.near {
		values, least, spread := w.column(i)
		margin := least - w.floor(i)
		if !(margin < safeRanges*spread) {
			continue
		}
		w.panel.Fit(start, stop, &values)
		if rough := w.panel.Roughness(); rough <= smoothShare*spread || rough <= w.slack[i] || rough < margin/marginOverError {
			continue
		}
		// A guard that jumps is never smooth. It will do if it has only gone one way up to the event.
		if fallen < panelPoints/2+1 || !monotonic(values[:fallen], w.slack[i]) {
			return false
		}
	}
	return true
}

func monotonic(values []float64, slack float64) bool {
	rises, falls := false, false
	for k := 1; k < len(values); k++ {
		rises, falls = rises || values[k] > values[k-1]+slack, falls || values[k] < values[k-1]-slack
	}
	return !rises || !falls
}

// bracket finds the earliest pair of times in the panel between which a guard falls through, and leaves
// the guards at those times in before and after.
func (w *Watch) bracket(start, stop float64, fallen int) (low, high float64, found bool) {
	high = math.Inf(1)
	if fallen > 0 {
		high = sampling.PanelTime(start, stop, fallen)
		copy(w.after, w.samples[fallen])
	}
	for _, i := range w.near {
		if dip, ok := w.findDip(i, start, stop, high); ok {
			high = dip
			copy(w.after, w.before)
		}
	}
	if high > stop {
		return 0, 0, false
	}
	k := 0
	for sampling.PanelTime(start, stop, k+1) < high {
		k++
	}
	copy(w.before, w.samples[k])
	return sampling.PanelTime(start, stop, k), high, true
}

// findDip looks for a fall of one guard between its samples and before a time, and leaves the guards there in before.
func (w *Watch) findDip(guard int, start, stop, until float64) (time float64, found bool) {
	values, least, spread := w.column(guard)
	floor := w.floor(guard)
	if !(least-floor < spread/2) {
		return 0, false
	}
	w.panel.Fit(start, stop, &values)
	for k := 0; k < panelPoints && sampling.PanelTime(start, stop, max(k-1, 0)) < until; k++ {
		time, lowest, isTrough := w.panel.Trough(k)
		if !isTrough || !(lowest < values[k]) || time >= until || lowest-floor > w.panel.Roughness() {
			continue
		}
		if w.sample(time, w.before); w.before[guard] < floor {
			return time, true
		}
	}
	return 0, false
}
