package events

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
)

// Pulses looks for what an integrator would step over. It sees a load only at its stages, so in a quiet stretch
// it can miss a short smooth pulse. The model's watched functions are therefore also read on a fine grid of
// times, from the dense output, and must follow a smooth curve through the step.
type Pulses struct {
	state   *system.State
	dense   Dense
	spacing float64
	// By watched function.
	probed [][panelPoints]float64
	curves []sampling.Panel
}

// NewPulses returns the search for a run of the given duration.
func NewPulses(s *system.State, dense Dense, duration float64) *Pulses {
	return &Pulses{state: s, dense: dense, spacing: duration / probesPerRun}
}

// Hidden reports whether a watched function does something within a step that its stages would not have seen.
func (p *Pulses) Hidden(from, size float64) bool {
	watched, parts := p.state.Model.Watched, p.state.Parts
	probes := int(size / p.spacing)
	if len(watched) == 0 || probes < panelPoints {
		return false
	}
	if p.probed == nil {
		p.probed, p.curves = make([][panelPoints]float64, len(watched)), make([]sampling.Panel, len(watched))
	}
	for k := range panelPoints {
		p.dense.Interpolate(sampling.PanelTime(from, from+size, k))
		for i, f := range watched {
			p.probed[i][k] = parts.Read(f)
		}
	}
	for i := range watched {
		p.curves[i].Fit(from, from+size, &p.probed[i])
	}
	for probe := range probes {
		time := from + (float64(probe)+0.5)/float64(probes)*size
		p.dense.Interpolate(time)
		for i, f := range watched {
			low, high := p.curves[i].Range()
			expected := low
			if low != high {
				expected = p.curves[i].At(time)
			}
			if math.Abs(parts.Read(f)-expected) > max(hiddenFloor, hiddenShare*max(high, -low)) {
				return true
			}
		}
	}
	return false
}
