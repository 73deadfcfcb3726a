package stepping

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
)

// watchTies ends the step where a tied condition first decides the motion, and stops the run in the step after.
func (r *Run) watchTies() *fault.Error {
	if r.restart {
		defer r.ties.Restart()
	}
	if !r.ties.Possible() {
		return nil
	}
	defer func() { r.showing = math.NaN() }()
	at := func(fraction float64) float64 { return r.from + fraction*(r.time-r.from) }
	r.Interpolate(at(tieLook))
	if !r.ties.Jumps() {
		if r.Show(r.time); !r.ties.Possible() || !r.ties.Jumps() {
			return nil
		}
	}
	decides := func(time float64) *fault.Error {
		r.Interpolate(time)
		return r.ties.Decides()
	}
	if err := decides(r.from); err != nil {
		return err
	}
	for k := range tieSamples {
		low, high := at(float64(k)/tieSamples), at(float64(k+1)/tieSamples)
		if r.tie = decides(high); r.tie == nil {
			continue
		}
		for range tieBisections {
			middle := (low + high) / 2
			if err := decides(middle); err == nil {
				low = middle
			} else {
				high, r.tie = middle, err
			}
		}
		r.cutAt(high)
		break
	}
	return nil
}
