package stepping

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// Span returns the times that the last step covers.
func (r *Run) Span() (from, to float64) { return r.from, r.time }

// Show moves the state to a time within the Span.
func (r *Run) Show(time float64) {
	time = min(max(time, r.from), r.time)
	switch time {
	case r.showing:
		return
	case r.time:
		r.State.Set(time, r.step.End)
	case r.from:
		r.State.Set(time, r.step.Start)
	default:
		r.Interpolate(time)
	}
	if r.crossing && r.from < r.time {
		r.differentiate(time)
	}
	r.showing = time
}

// Interpolate moves the state to a time within the last attempt, by its dense output.
func (r *Run) Interpolate(time float64) {
	s, evaluations := r.State, r.Evaluations
	r.method().Interpolate(&r.step, (time-r.step.Time)/r.step.Size, s.Y)
	r.Evaluations = evaluations // so that the count does not depend on who is looking
	s.Time, r.showing = time, math.NaN()
	s.Motion.Invalidate()
}

// cutAt ends the present span early. The dense output still covers the whole step.
func (r *Run) cutAt(end float64) {
	r.Interpolate(end)
	copy(r.step.End, r.State.Y)
	r.time, r.showing = end, end
}

// differentiate gives the state its accelerations from the dense output. At a singular pose they are finite
// and smooth, but the dynamics cannot tell them.
func (r *Run) differentiate(time float64) {
	step := &r.step
	fraction := (time - step.Time) / step.Size
	for k, nudge := range [2]float64{differenceShare, -differenceShare} {
		r.nudged[k] = gram.Resize(r.nudged[k], r.model.Length)
		r.method().Interpolate(step, fraction+nudge, r.nudged[k])
	}
	accelerations := r.velocities(r.nudged[0])
	for i, before := range r.velocities(r.nudged[1]) {
		accelerations[i] = (accelerations[i] - before) / (2 * differenceShare * step.Size)
	}
	r.State.Dynamics.Forces.Prescribe(accelerations)
}
