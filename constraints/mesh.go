package constraints

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Teeth push along the line of action: with a tangential force F at the pitch point, and a
// separating force |F| tan φ for a pressure angle φ. The separating force does no work, since the
// bearings hold the distance. With backlash each flank is a one-sided row along its own line of action.
//
// The rows' forces are tangential and their gaps lie along the pitch circle. So a stiffness k and an error e on the line
// of action become k cos² φ and e / cos φ.

// Flanks describes the teeth of a [Gear] or a [Rack].
type Flanks struct {
	// PressureAngle is usually 20 degrees. At 0 there is no separating force.
	PressureAngle float64
	// Backlash is the whole play along the pitch circle. The teeth start in the middle of it.
	Backlash float64
	// Restitution is that of the flanks' impacts across the backlash.
	Restitution float64
	// Stiffness and Damping act along the line of action. A Stiffness of 0 means rigid teeth.
	Stiffness, Damping float64
	// Error is a length on that line by which elastic teeth stand ahead of their place. If positive, it presses the
	// flanks that give a positive tangential force.
	Error float64
}

func (f Flanks) validate(c *checker) {
	c.require(f.PressureAngle >= 0 && f.PressureAngle <= math.Pi/3, "pressure_angle",
		"the pressure angle is %g deg; give one from 0 to 60 deg", f.PressureAngle*180/math.Pi)
	c.notNegative("backlash", f.Backlash)
	c.require(f.Restitution == 0 || f.Backlash != 0, "restitution", "teeth bounce only across backlash; give a backlash, or no restitution")
	c.notNegative("stiffness", f.Stiffness)
	c.notNegative("damping", f.Damping)
	c.require(math.Abs(f.Error) < math.Inf(1), "error", "the error must be finite")
	if f.Stiffness == 0 {
		c.require(f.Damping == 0, "damping", "rigid teeth have nothing to damp; give a stiffness, such as 14 N/um for each mm of face width, or no damping")
		c.require(f.Error == 0, "error", "rigid teeth cannot take up an error; give a stiffness, such as 14 N/um for each mm of face width, or no error")
	} else {
		c.require(f.Restitution == 0, "restitution", "elastic teeth bounce by their stiffness and damping; give a damping, and no restitution")
	}
}

// law returns that of the teeth along the pitch circle, or nil if they are rigid.
func (f Flanks) law() engine.Law {
	cos := math.Cos(f.PressureAngle)
	switch linear := (engine.LinearLaw{Stiffness: f.Stiffness * cos * cos, Damping: f.Damping * cos * cos}); {
	case f.Stiffness == 0:
		return nil
	case f.Backlash > 0:
		return pushingLaw{linear}
	default:
		return linear
	}
}

// lead is the error along the pitch circle.
func (f Flanks) lead() float64 { return f.Error / math.Cos(f.PressureAngle) }

// pushingLaw is a spring and damper that never pull: flanks that part faster than they can spring back carry nothing.
type pushingLaw struct{ linear engine.LinearLaw }

// Yield implements [engine.Law].
func (l pushingLaw) Yield(gap, rate, approach float64) engine.Yield {
	y := l.linear.Yield(min(gap, 0), rate, approach)
	if y.Viscous < -y.Elastic {
		y.Viscous, y.Stiffness, y.Damping = -y.Elastic, 0, 0
	}
	return y
}

// mesh is a pair of toothed bodies.
type mesh struct {
	Flanks
	part          string
	first, second engine.Body
	// locate gives the pitch point, and the directions of the two forces on the second body.
	locate func(s *engine.State) (at, tangential, separating engine.Moving)
	// trim, if not nil, adds to a row that applies a force at the pitch point.
	trim func(s *engine.State, row *engine.Row, at, force engine.Moving)
}

func (m *mesh) push(s *engine.State, row *engine.Row, at, force engine.Moving) {
	push(row, m.first, m.second, at, force)
	if m.trim != nil {
		m.trim(s, row, at, force)
	}
}

// attach adds the rows, and returns a maker of their channels.
func (m mesh) attach(b *engine.Builder) func() []engine.Channel {
	if m.Backlash > 0 {
		return m.attachLoose(b)
	}
	slope := math.Tan(m.PressureAngle)
	teeth := engine.RowDef{Kind: engine.TwoSided, Rolling: true}
	if m.Stiffness > 0 {
		teeth = engine.RowDef{Kind: engine.TwoSided, Integrated: true, Gap: -m.lead(), Law: m.law()}
	}
	row := b.AddConstraint(engine.ConstraintDef{
		Part: m.part, Bodies: []engine.Body{m.first, m.second},
		Rows: []engine.RowDef{teeth, {Kind: engine.Follower}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			at, tangential, separating := m.locate(s)
			m.push(s, &rows[0], at, tangential)
			m.push(s, &rows[1], at, separating)
			rows[1].Limit = slope
		},
	})
	forces := func() []engine.Channel {
		return []engine.Channel{forceChannel("tangential", "N", row, 1), forceChannel("separating", "N", row+1, 1)}
	}
	if m.Stiffness == 0 {
		return forces
	}
	heat := b.HeatOf(m.part)
	return func() []engine.Channel { return append(forces(), heatChannel(heat)) }
}

func (m mesh) attachLoose(b *engine.Builder) func() []engine.Channel {
	slope := math.Tan(m.PressureAngle)
	flank := func(gap float64) engine.RowDef {
		return engine.RowDef{Kind: engine.OneSided, Integrated: true, Gap: gap, Restitution: m.Restitution, Law: m.law()}
	}
	row := b.AddConstraint(engine.ConstraintDef{
		Part: m.part, Bodies: []engine.Body{m.first, m.second}, Rows: []engine.RowDef{flank(m.Backlash/2 - m.lead()), flank(m.Backlash/2 + m.lead())},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			at, tangential, separating := m.locate(s)
			m.push(s, &rows[0], at, separating.Times(slope).Plus(tangential))
			m.push(s, &rows[1], at, separating.Times(slope).Minus(tangential))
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
