package expr

import (
	"fmt"
	"math"

	"github.com/pinion-mbd/pinion/internal/base/units"
)

// machineFunctions came after format 1 was released, so they yield to a table of the same name.
var machineFunctions = map[string]builtin{
	"amplitude": {"amplitude(x, frequency)", 2, 2, harmonic(Amplitude)},
	"phase":     {"phase(x, frequency)", 2, 2, harmonic(Phase)},
	// The checker itself sees to these, whose argument is a name.
	"life":          {"life(bearing)", 1, 1, nil},
	"static_safety": {"static_safety(bearing)", 1, 1, nil},
}

var hertz = units.Must("Hz").Dimension

// harmonic checks amplitude() or phase(). The reduction gets its frequency in Hz.
func harmonic(kind Reducer) func(call) (*Value, error) {
	return func(c call) (*Value, error) {
		frequency := c.args[1]
		switch {
		case frequency.has(instant):
			return nil, fmt.Errorf("%q changes during the run, so it names no one frequency: write one such as 50 Hz, or mean(%s)", c.text(1), c.text(1))
		case frequency.window != nil:
			return nil, errMisplacedWindow
		case !frequency.dimension.Matches(hertz) || frequency.op == opConstant && frequency.number == 0:
			return nil, fmt.Errorf("%q is not a frequency: write one such as 50 Hz or 3000 rpm", c.text(1))
		case frequency.dimension.IsAngular():
			frequency = apply(opDivide, hertz, 0, nil, frequency, Number(2*math.Pi))
		}
		v := reduce(c, kind, c.args[0], frequency)
		if kind == Phase {
			v.dimension = units.Angle
		} else if c.args[0].has(temperature) {
			v.traits |= difference
		}
		return v, nil
	}
}
