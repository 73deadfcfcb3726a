package analysis

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/pinion-mbd/pinion/internal/base/sampling"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

const (
	// periodSlack is the share of a period by which a window may be off whole ones, as when its times are rounded.
	periodSlack = 1e-4
	// mostPeriods bounds the work on one harmonic.
	mostPeriods = 1e6
	// tolerableLeak is the share of a harmonic that other frequencies may add to it without a warning.
	tolerableLeak = 0.003
)

// watchHarmonic finds an amplitude or a phase over the last whole periods of a window. Over whole periods the mean and
// every multiple of the frequency drop out exactly. It returns no observer where there can be no value.
func (state *reduction) watchHarmonic(kind scenes.ReductionKind, watched signal, period Period, frequency float64) []observer {
	held := math.Abs(frequency) * (period.To - period.From)
	whole := math.Floor(held + periodSlack)
	if !(whole >= 1 && whole <= mostPeriods) {
		if state.settled = true; !math.IsNaN(held) {
			state.trouble = fmt.Sprintf("has no value, as its window holds %s periods; give it from 1 to a million", units.Number(held, 4))
		}
		return nil
	}
	count := int(whole)
	w := &window{from: max(period.From, period.To-whole/math.Abs(frequency)), to: period.To, suspect: []*suspect{state.suspect}}
	step := 2 * math.Pi * frequency / whole
	series := sampling.NewFourier(watched.SwitchAccuracy, step, max(count-1, 1), count+1)
	watched.Probe = series
	w.Add(watched)
	state.status, state.prominence = &series.Status, series.Prominence
	state.outcome = func() (float64, bool) {
		if !w.passed && !series.Done {
			return math.NaN(), false
		}
		wave := series.Harmonic(count)
		// A quantity that repeats with the window leaks nothing, though a taper would mix its neighbouring harmonics in.
		repeats := held-whole <= periodSlack && math.Abs(series.Drift()) <= tolerableLeak*math.Sqrt(series.Variance())+series.Noise()
		if !repeats && (count == 1 || leak(series, count, step*w.from) > tolerableLeak*cmplx.Abs(wave)+series.Noise()) {
			state.trouble = fmt.Sprintf("covers the last %d of its window's %s periods, and other frequencies may leak into it; "+
				"choose whole periods of the steady motion with during()", count, units.Number(held, 6))
		}
		switch {
		case kind == scenes.Amplitude:
			return cmplx.Abs(wave), true
		case cmplx.Abs(wave) <= series.Noise():
			state.trouble = "has no value, as its quantity has nothing at that frequency"
			return math.NaN(), true
		}
		return cmplx.Phase(wave), true
	}
	return []observer{w}
}

// leak estimates what other frequencies add to a harmonic, as the change that a Hann taper would make to it. The
// taper starts at the given phase of the series' lowest frequency.
func leak(series *sampling.Fourier, multiple int, start float64) float64 {
	turn := cmplx.Rect(1, start)
	return cmplx.Abs(series.Harmonic(multiple-1)/turn+series.Harmonic(multiple+1)*turn) / 2
}
