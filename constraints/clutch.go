package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// With axis n:
//
//	slip = (ω2 - ω1) · n,   |torque| ≤ capacity

// Clutch is a friction torque of a commanded size. With the ground as one body it is a brake.
// Its channels are torque (on the second body, about the axis), capacity, slip, heat and locked.
type Clutch struct {
	Name          string
	First, Second engine.Anchor
	// Axis is in the first body's frame. Zero means z.
	Axis r3.Vec
	// Capacity is the torque while slipping. A run stops if it turns negative.
	Capacity engine.Func
	// Static is the break-away torque over Capacity. Zero means 1.
	Static float64
}

// Attach implements [engine.Part].
func (k Clutch) Attach(b *engine.Builder) {
	c := checker{builder: b, part: k.Name}
	c.apart(k.First, k.Second)
	axis := c.direction("axis", k.Axis, r3.Vec{Z: 1})
	c.require(k.Capacity != nil, "capacity", "give the torque at which the clutch slips")
	if c.refused {
		b.AddChannels(k.Name, noChannels)
		return
	}
	row := b.AddConstraint(engine.ConstraintDef{
		Part: k.Name, Bodies: []engine.Body{k.First.Body, k.Second.Body},
		Rows: []engine.RowDef{{Kind: engine.Friction, Angular: true, Grip: engine.Commanded, Static: k.Static}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			twist(&rows[0], k.First.Body, k.Second.Body, s.Direction(k.First.Body, axis))
			rows[0].Limit = max(0, k.Capacity(s))
		},
	})
	b.Watch(k.Capacity)
	const rounding = 1e-9
	b.Require(k.Name, func(s *engine.State) float64 { return k.Capacity(s) + rounding },
		"the capacity is negative; it is a size, so write max(0, ...) for a clutch that opens")
	align(b, k.Name, k.First.Body, k.Second.Body, axis).requireTurning()
	heat := b.HeatOf(k.Name)
	b.AddChannels(k.Name, func() []engine.Channel {
		return append(frictionChannels(row, "rad/s", heat),
			forceChannel("torque", "N*m", row, 1), engine.Channel{Name: "capacity", Unit: "N*m", Read: k.Capacity})
	})
}

// Describe implements [Describer].
func (k Clutch) Describe() Description {
	return Description{Linings: []Lining{{First: k.First, Second: k.Second, Axis: k.Axis, Grip: frictionGrip(k.Name, "capacity")}}}
}
