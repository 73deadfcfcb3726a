package constraints

import (
	"math"

	"github.com/pinion-mbd/pinion/engine"
)

// With joint positions q1 and q2:
//
//	q2 - ratio q1 = offset

// Coupling is an ideal ratio between two joints, such as a gearbox whose insides do not matter.
// It loads no bearing. Its channels are the effort on the second joint, and the power passed to it.
type Coupling struct {
	Name string
	// First and Second name joints.
	First, Second string
	// Ratio is the second joint's velocity over the first's.
	Ratio float64
	// Offset, if given, is the second joint's position when the first is at 0.
	// Otherwise the joints are coupled wherever they assemble.
	Offset *float64
}

// Attach implements [engine.Part].
func (k Coupling) Attach(b *engine.Builder) {
	c := checker{builder: b, part: k.Name}
	first, _, foundFirst := b.Coordinate(k.Name, "between", k.First)
	second, freedom, foundSecond := b.Coordinate(k.Name, "between", k.Second)
	found, offset := foundFirst && foundSecond, 0.0
	if k.Offset != nil {
		offset = *k.Offset
	}
	c.require(!found || first != second, "between", "both ends are %s; name two different joints", k.First)
	c.require(k.Ratio != 0 && math.Abs(k.Ratio) < math.Inf(1), "ratio",
		"the ratio is %g; give the second joint's velocity over the first's", k.Ratio)
	c.require(math.Abs(offset) < math.Inf(1), "offset", "the offset must be finite")
	if !found || c.refused {
		b.AddChannels(k.Name, noChannels)
		return
	}
	row := b.AddConstraint(engine.ConstraintDef{
		Part: k.Name, Coordinates: []engine.Coordinate{first, second},
		Rows: []engine.RowDef{{Kind: engine.TwoSided, Angular: freedom.Turns(), Rolling: k.Offset == nil}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			rows[0].Effort(second, 1, 0)
			rows[0].Effort(first, -k.Ratio, 0)
			if k.Offset != nil {
				rows[0].Error = s.Position(second) - k.Ratio*s.Position(first) - offset
			}
		},
	})
	b.AddChannels(k.Name, func() []engine.Channel {
		unit := "N"
		if freedom.Turns() {
			unit = "N*m"
		}
		return []engine.Channel{
			forceChannel("effort", unit, row, 1),
			{Name: "power", Unit: "W", Solved: true, Read: func(s *engine.State) float64 { return s.RowForce(row) * s.Velocity(second) }},
		}
	})
}
