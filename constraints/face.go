package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// With centres A and B and axis n:
//
//	gap = (B - A) · n ≥ 0,   slip = (ω2 - ω1) · n,   |torque| ≤ μ r normal
//
// The friction radius r is (ri + ro) / 2 for faces that have worn in evenly, and
// 2 (ro³ - ri³) / 3 (ro² - ri²) under even pressure.

// Face is a pair of flat, annular friction faces on one axis. They only push. Its channels are
// normal, gap, torque (on the second body, about the axis), slip, heat and locked.
type Face struct {
	Name string
	// First and Second are the centres of the faces. The second lies on the side that Axis points to.
	First, Second engine.Anchor
	// Axis is in the first body's frame. Zero means z.
	Axis r3.Vec
	// Radii are the inner and the outer.
	Radii [2]float64
	Mu    float64
	// Static is break-away friction over sliding friction. Zero means 1.
	Static      float64
	Restitution float64
	// UniformPressure is for new faces; the default is uniform wear.
	UniformPressure bool
}

func (f Face) frictionRadius() float64 {
	inner, outer := f.Radii[0], f.Radii[1]
	if f.UniformPressure {
		return 2 * (outer*outer + outer*inner + inner*inner) / (3 * (outer + inner))
	}
	return (inner + outer) / 2
}

// Attach implements [engine.Part].
func (f Face) Attach(b *engine.Builder) {
	c := checker{builder: b, part: f.Name}
	c.apart(f.First, f.Second)
	axis := c.direction("axis", f.Axis, r3.Vec{Z: 1})
	c.notNegative("mu", f.Mu)
	c.positive("radii", f.Radii[1])
	c.require(f.Radii[0] >= 0 && f.Radii[0] <= f.Radii[1] || c.refused, "radii", "give the inner radius first, from 0 up to the outer")
	limit := f.Mu * f.frictionRadius()
	row := b.AddConstraint(engine.ConstraintDef{
		Part: f.Name, Bodies: []engine.Body{f.First.Body, f.Second.Body},
		Rows: []engine.RowDef{
			{Kind: engine.OneSided, Restitution: f.Restitution},
			{Kind: engine.Friction, Angular: true, Grip: engine.Pressed, Static: f.Static},
		},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			n, centre := s.Direction(f.First.Body, axis), s.Point(f.Second)
			push(&rows[0], f.First.Body, f.Second.Body, centre, n)
			rows[0].Error = r3.Dot(r3.Sub(centre.Value, s.Point(f.First).Value), n.Value)
			twist(&rows[1], f.First.Body, f.Second.Body, n)
			rows[1].Limit = limit
		},
	})
	b.Require(f.Name, func(s *engine.State) float64 {
		const offCentre = 0.05
		offset := r3.Cross(r3.Sub(s.Point(f.Second).Value, s.Point(f.First).Value), s.Direction(f.First.Body, axis).Value)
		return offCentre*offCentre - r3.Norm2(offset)/(f.Radii[1]*f.Radii[1])
	}, "the faces are not on one axis; name the centre of each, and give the axis of their shaft")
	align(b, f.Name, f.First.Body, f.Second.Body, axis).requireTurning()
	heat := b.HeatOf(f.Name)
	b.AddChannels(f.Name, func() []engine.Channel {
		return append(frictionChannels(row+1, "rad/s", heat),
			forceChannel("normal", "N", row, 1), forceChannel("torque", "N*m", row+1, 1), gapChannel(row))
	})
}

// Describe implements [Describer].
func (f Face) Describe() Description {
	return Description{Linings: []Lining{{First: f.First, Second: f.Second, Axis: f.Axis, Radii: f.Radii, Grip: frictionGrip(f.Name, "normal")}}}
}
