package expr

import (
	"fmt"
	"math"

	"github.com/pinion-mbd/pinion/internal/base/units"
)

// modeFunctions describe the nth mode about a run's starting state. The quantity of their reductions is n.
var modeFunctions = map[string]builtin{
	"natural_frequency": {"natural_frequency(n)", 1, 1, ofMode(NaturalFrequency, units.Frequency)},
	"damping_ratio":     {"damping_ratio(n)", 1, 1, ofMode(DampingRatio, units.Dimension{})},
}

func ofMode(kind Reducer, dimension units.Dimension) func(call) (*Value, error) {
	return func(c call) (*Value, error) {
		n := c.args[0]
		if n.op != opConstant || n.window != nil || !n.dimension.IsNumber() || !(n.number >= 1) || math.Mod(n.number, 1) != 0 {
			return nil, fmt.Errorf("%q is not the number of a mode: give a constant whole number, with 1 for the lowest", c.text(0))
		}
		v := reduce(c, kind, n)
		v.dimension = dimension
		return v, nil
	}
}
