package constraints

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Teeth push along the line of action: with a tangential force F at the pitch point, and a
// separating force |F| tan φ for a pressure angle φ. The separating force does no work, since the
// bearings hold the distance. With backlash each flank is a one-sided row along its own line of action.

// Flanks describes the teeth of a [Gear] or a [Rack].
type Flanks struct {
	// PressureAngle is usually 20 degrees. At 0 there is no separating force.
	PressureAngle float64
	// Backlash is the whole play along the pitch circle. The teeth start in the middle of it.
	Backlash float64
	// Restitution is that of the flanks' impacts across the backlash.
	Restitution float64
}

func (f Flanks) validate(c *checker) {
	c.require(f.PressureAngle >= 0 && f.PressureAngle <= math.Pi/3, "pressure_angle",
		"the pressure angle is %g deg; give one from 0 to 60 deg", f.PressureAngle*180/math.Pi)
	c.notNegative("backlash", f.Backlash)
	c.require(f.Restitution == 0 || f.Backlash != 0, "restitution", "teeth bounce only across backlash; give a backlash, or no restitution")
}

// mesh is a pair of toothed bodies.
type mesh struct {
	Flanks
	part          string
	first, second engine.Body
	// locate gives the pitch point, and the directions of the two forces on the second body.
	locate func(s *engine.State) (at, tangential, separating engine.Moving)
}

// attach adds the rows, and returns a maker of their channels.
func (m mesh) attach(b *engine.Builder) func() []engine.Channel {
	if m.Backlash > 0 {
		return m.attachLoose(b)
	}
	slope := math.Tan(m.PressureAngle)
	row := b.AddConstraint(engine.ConstraintDef{
		Part: m.part, Bodies: []engine.Body{m.first, m.second},
		Rows: []engine.RowDef{{Kind: engine.TwoSided, Rolling: true}, {Kind: engine.Follower}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			at, tangential, separating := m.locate(s)
			push(&rows[0], m.first, m.second, at, tangential)
			push(&rows[1], m.first, m.second, at, separating)
			rows[1].Limit = slope
		},
	})
	return func() []engine.Channel {
		return []engine.Channel{forceChannel("tangential", "N", row, 1), forceChannel("separating", "N", row+1, 1)}
	}
}

func (m mesh) attachLoose(b *engine.Builder) func() []engine.Channel {
	slope := math.Tan(m.PressureAngle)
	flank := engine.RowDef{Kind: engine.OneSided, Integrated: true, Gap: m.Backlash / 2, Restitution: m.Restitution}
	row := b.AddConstraint(engine.ConstraintDef{
		Part: m.part, Bodies: []engine.Body{m.first, m.second}, Rows: []engine.RowDef{flank, flank},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			at, tangential, separating := m.locate(s)
			push(&rows[0], m.first, m.second, at, separating.Times(slope).Plus(tangential))
			push(&rows[1], m.first, m.second, at, separating.Times(slope).Minus(tangential))
		},
	})
	heat := b.HeatOf(m.part)
	return func() []engine.Channel {
		return []engine.Channel{
			{Name: "tangential", Unit: "N", Solved: true, Read: func(s *engine.State) float64 { return s.RowForce(row) - s.RowForce(row+1) }},
			{Name: "separating", Unit: "N", Solved: true, Read: func(s *engine.State) float64 { return slope * (s.RowForce(row) + s.RowForce(row+1)) }},
			gapChannel(row), heatChannel(heat),
		}
	}
}

// describe returns what a gear pair and a rack have in common.
func (f Flanks) describe(part string, first, second engine.Anchor, axis r3.Vec) Mesh {
	return Mesh{
		Name: part, Tangential: part + ".tangential", Separating: part + ".separating",
		First: first, Second: second, Axis: axis, PressureAngle: f.PressureAngle,
	}
}
