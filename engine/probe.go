package engine

import "math"

// An integrator sees a load only at its stages, so in a quiet stretch it can step clean over a short smooth
// pulse. Watched functions are therefore also read on a fine grid of times, from the dense output, and a step
// is taken again, shorter, unless they follow a smooth curve through it.
const (
	probesPerRun = 2000
	// hiddenShare is how far a probe may lie from that curve, as a share of the function's size in the step.
	hiddenShare = 1e-3
)

// Watch has the solver look for short pulses in a function that a user wrote, such as a load. The function
// may use what the value of a switch may.
func (b *Builder) Watch(f Func) { b.model.watched = append(b.model.watched, f) }

// LimitStep bounds the solver's steps, for a pulse too short for Watch to find.
func (b *Builder) LimitStep(seconds float64) {
	if !(seconds > 0) {
		b.Reject("", "max_step", "the longest step is %g s; give one above 0", seconds)
	}
	b.model.longestStep = seconds
}

// hidesPulse reports whether a watched function does something within the attempted step that the step's
// stages would not have seen.
func (sim *Simulation) hidesPulse() bool {
	watched, spacing := sim.model.watched, sim.options.Duration/probesPerRun
	probes := int(sim.step.Size / spacing)
	if len(watched) == 0 || probes < panelPoints {
		return false
	}
	if sim.probed == nil {
		sim.probed = make([][panelPoints]float64, len(watched))
	}
	tables := panel()
	for k, fraction := range tables.fractions {
		sim.interpolate(sim.from + fraction*sim.step.Size)
		for i, f := range watched {
			sim.probed[i][k] = f(sim.state)
		}
	}
	for probe := range probes {
		fraction := (float64(probe) + 0.5) / float64(probes)
		weights := tables.weightsAt(fraction)
		sim.interpolate(sim.from + fraction*sim.step.Size)
		for i, f := range watched {
			miss := math.Abs(f(sim.state) - dotProduct(weights[:], sim.probed[i][:]))
			if miss > 1e-12 && miss > hiddenShare*largest(sim.probed[i][:]) {
				return true
			}
		}
	}
	return false
}
