package events

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

// scan searches the step's dense output for the first guard that falls through. It returns how far the step
// holds, and whether an event ends it there.
//
// It samples panels at Chebyshev points. A panel is halved until every guard near its floor is smooth on it,
// so that the polynomial through the samples shows any dip between them.
func (w *Watch) scan() (end float64, found bool) {
	fractions, from, to := &panel().fractions, w.step.From, w.step.To
	widest := min(to-from, lookaheadGrace*LookaheadsPerStep*w.leastLookahead)
	start, width := from, widest
	copy(w.samples[0], w.start)
	for panels := 0; start < to && (panels < mostPanels || start == from); panels++ {
		stop := start + width
		if stop > to-lastSliver*width {
			stop, width = to, to-start
		}
		fallen := 0 // the first sample at which a guard is through, if any
		for k := 1; k < panelPoints; k++ {
			w.sample(stop-(1-fractions[k])*width, w.samples[k])
			if fallen == 0 && w.anyFallen(w.samples[k]) {
				fallen = k
			}
		}
		if width > widest*finestPanel && !w.panelSmooth(fallen) {
			if width /= 2; fallen > 0 && fallen < panelPoints-2 {
				width *= 2 * fractions[fallen]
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

func (w *Watch) panelSmooth(fallen int) bool {
	for _, i := range w.near {
		values, least, spread := w.column(i)
		margin := least - w.floor(i)
		if !(margin < safeRanges*spread) {
			continue
		}
		if rough := roughness(&values); rough <= smoothShare*spread || rough <= w.slack[i] || rough < margin/marginOverError {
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
	fractions, width := &panel().fractions, stop-start
	through := math.Inf(1)
	if fallen > 0 {
		through = fractions[fallen]
		copy(w.after, w.samples[fallen])
	}
	for _, i := range w.near {
		if dip, ok := w.findDip(i, start, width); ok && dip < through {
			through = dip
			copy(w.after, w.before)
		}
	}
	if through > 1 {
		return 0, 0, false
	}
	k := 0
	for fractions[k+1] < through {
		k++
	}
	copy(w.before, w.samples[k])
	return start + fractions[k]*width, stop - (1-through)*width, true
}

// findDip looks for a fall of one guard between its samples, and leaves the guards there in before.
func (w *Watch) findDip(guard int, start, width float64) (fraction float64, found bool) {
	values, least, spread := w.column(guard)
	floor := w.floor(guard)
	if !(least-floor < spread/2) {
		return 0, false
	}
	var curve [finePoints]float64
	for i := range curve {
		curve[i] = numeric.Dot(panel().fine[i][:], values[:])
	}
	for i := range curve {
		j := min(max(i, 1), finePoints-2)
		bend := curve[j-1] - 2*curve[j] + curve[j+1]
		offset := (curve[j-1] - curve[j+1]) / (2 * bend)
		at := float64(j) + offset
		if !(bend > 0 && math.Abs(at-float64(i)) <= dipReach && at > 0 && at < finePoints-1) {
			continue
		}
		if curve[j]-bend*offset*offset/2-floor < roughness(&values)+bend/dipDoubt {
			fraction = at / (finePoints - 1)
			if w.sample(start+fraction*width, w.before); w.before[guard] < floor {
				return fraction, true
			}
		}
	}
	return 0, false
}
