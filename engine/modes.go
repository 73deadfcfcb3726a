package engine

import (
	"math"
	"math/cmplx"

	"github.com/pinion-mbd/pinion/engine/internal/linear"
)

// Mode is one way in which a mechanism vibrates about a state, as seen from the ground.
type Mode struct {
	// Frequency is the damped one, in Hz. DampingRatio is below 0 for a vibration that grows.
	Frequency, DampingRatio float64
	// Shape holds the amplitude and phase of each of Model.Coordinates, to any scale, along the axes that each has at
	// this instant.
	Shape []complex128
	// Passing says that the equations change as the motion goes on, as they do in a running linkage, a shaft that is
	// not round, or a mechanism about to topple. The figures then hold for this instant only.
	Passing bool
	// Swung names a part that leads the mode while it is swung round, as a blade or a governor's arm is. The
	// figures are then as seen from what carries that part.
	Swung string
}

// Modes returns the vibrations about the state, by rising frequency. Free and overdamped motions are left out. Closed
// contacts, stuck friction and conditions stay as they are, and drives hold their joints to their motion. The
// error is an *Error.
func (s *State) Modes() ([]Mode, error) {
	found, err := linear.Modes(s.at, s.model.chart())
	if err != nil {
		return nil, errorOf(err, s)
	}
	modes := make([]Mode, len(found))
	for i, m := range found {
		modes[i] = Mode{Frequency: imag(m.Root) / (2 * math.Pi), DampingRatio: -real(m.Root) / cmplx.Abs(m.Root),
			Shape: m.Shape, Passing: m.Passing, Swung: m.Swung}
	}
	return modes, nil
}
