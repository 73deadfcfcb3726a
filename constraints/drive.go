package constraints

import "github.com/pinion-mbd/pinion/engine"

// With the joint's coordinate q:
//
//	q = position(t),   or   q′ = velocity(t)

// Drive prescribes a joint's motion. Give Velocity or Position. A jump in velocity is an impact.
// Its channels are effort (on the joint's second body) and power (put into the mechanism).
type Drive struct {
	Name string
	// Joint names a joint with one freedom, or one freedom as "joint.freedom".
	Joint string
	// With Velocity, the joint starts at 0 unless it has a start position, or the other starts fix it elsewhere.
	Velocity, Position engine.Motion
}

// Steady returns the motion that always has the given value, such as a constant velocity.
func Steady(value float64) engine.Motion {
	return func(*engine.State) (float64, float64, float64) { return value, 0, 0 }
}

// Attach implements [engine.Part].
func (d Drive) Attach(b *engine.Builder) {
	c := checker{builder: b, part: d.Name}
	c.require((d.Velocity == nil) != (d.Position == nil), "velocity", "give either a velocity or a position")
	coordinate, freedom, found := b.Coordinate(d.Name, "joint", d.Joint)
	if c.refused || !found {
		b.AddChannels(d.Name, noChannels)
		return
	}
	motion := d.Position
	if d.Velocity != nil {
		motion = d.Velocity
		b.DefaultStart(coordinate, 0)
	}
	b.Watch(func(s *engine.State) float64 {
		_, rate, _ := motion(s)
		return rate
	})
	row := b.AddConstraint(engine.ConstraintDef{
		Part: d.Name, Coordinates: []engine.Coordinate{coordinate},
		Rows: []engine.RowDef{{Kind: engine.TwoSided, Angular: freedom.Turns(), Rolling: d.Velocity != nil, Drives: true}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			var position, velocity, acceleration float64
			if d.Velocity != nil {
				velocity, acceleration, _ = d.Velocity(s)
			} else {
				position, velocity, acceleration = d.Position(s)
				rows[0].Error = s.Position(coordinate) - position
			}
			rows[0].Effort(coordinate, 1, 0)
			rows[0].Drift(-velocity, -acceleration)
		},
	})
	b.AddChannels(d.Name, func() []engine.Channel {
		return []engine.Channel{
			forceChannel("effort", freedom.EffortUnit(), row, 1),
			{Name: "power", Unit: "W", Solved: true, Read: func(s *engine.State) float64 { return s.RowForce(row) * s.Velocity(coordinate) }},
		}
	})
}

// Describe implements [Describer].
func (d Drive) Describe() Description {
	return Description{Actuators: []Actuator{{Name: d.Name, Joint: d.Joint, Effort: d.Name + ".effort", Power: d.Name + ".power"}}}
}
