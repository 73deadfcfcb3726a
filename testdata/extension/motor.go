package main

import (
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

// Motor puts a constant torque on a joint.
type Motor struct {
	Name, Joint string
	Torque      float64
}

// Attach implements engine.Part.
func (m Motor) Attach(b *engine.Builder) {
	shaft, _, _ := b.Coordinate(m.Name, "joint", m.Joint)
	output := func(s *engine.State) float64 { return m.Torque * s.Velocity(shaft) }
	b.AddForce(engine.ForceDef{Part: m.Name, Apply: func(s *engine.State, loads *engine.Loads) {
		loads.Effort(shaft, m.Torque)
		loads.Work(output(s))
	}})
	b.AddChannels(m.Name, func() []engine.Channel {
		return []engine.Channel{{Name: "torque", Unit: "N*m", Read: engine.Constant(m.Torque)}, {Name: "output", Unit: "W", Read: output}}
	})
}

// Describe implements constraints.Describer: the motor is tabled as a drive.
func (m Motor) Describe() constraints.Description {
	return constraints.Description{Actuators: []constraints.Actuator{{Name: m.Name, Joint: m.Joint, Effort: m.Name + ".torque", Power: m.Name + ".output"}}}
}
