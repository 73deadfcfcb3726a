package events

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// Pulses looks for what an integrator would step over. It sees a load only at its stages, so in a quiet stretch
// it can miss a short smooth pulse. The model's watched functions are therefore also read on a fine grid of
// times, from the dense output, and must follow a smooth curve through the step.
type Pulses struct {
	state   *system.State
	dense   Dense
	spacing float64
	probed  [][panelPoints]float64 // by watched function
}

// NewPulses returns the search for a run of the given duration.
func NewPulses(s *system.State, dense Dense, duration float64) *Pulses {
	return &Pulses{state: s, dense: dense, spacing: duration / probesPerRun, probed: make([][panelPoints]float64, len(s.Model.Watched))}
}

// Hidden reports whether a watched function does something within a step that its stages would not have seen.
func (p *Pulses) Hidden(from, size float64) bool {
	watched, parts := p.state.Model.Watched, p.state.Parts
	probes := int(size / p.spacing)
	if len(watched) == 0 || probes < panelPoints {
		return false
	}
	tables := panel()
	for k, fraction := range tables.fractions {
		p.dense.Interpolate(from + fraction*size)
		for i, f := range watched {
			p.probed[i][k] = parts.Read(f)
		}
	}
	for probe := range probes {
		fraction := (float64(probe) + 0.5) / float64(probes)
		weights := tables.weightsAt(fraction)
		p.dense.Interpolate(from + fraction*size)
		for i, f := range watched {
			miss := math.Abs(parts.Read(f) - numeric.Dot(weights[:], p.probed[i][:]))
			if miss > hiddenFloor && miss > hiddenShare*numeric.Largest(p.probed[i][:]) {
				return true
			}
		}
	}
	return false
}
