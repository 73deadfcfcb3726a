package forces

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// JointLoad is a torque or force along a joint. It acts on the second body and reacts on the first.
// Its channels are effort and power (put into the mechanism).
type JointLoad struct {
	Name string
	// Joint names a joint with one freedom, or one freedom as "joint.freedom".
	Joint  string
	Effort engine.Func
}

// Attach implements [engine.Part].
func (l JointLoad) Attach(b *engine.Builder) {
	c, freedom, _ := b.Coordinate(l.Name, "joint", l.Joint)
	if l.Effort == nil {
		b.Reject(l.Name, "torque", "give a torque or a force")
	}
	b.Watch(l.Effort)
	b.AddForce(engine.ForceDef{Part: l.Name, Apply: func(s *engine.State, loads *engine.Loads) {
		effort := l.Effort(s)
		loads.Effort(c, effort)
		loads.Work(effort * s.Velocity(c))
	}})
	b.AddChannels(l.Name, func() []engine.Channel {
		return []engine.Channel{
			{Name: "effort", Unit: freedom.EffortUnit(), Read: l.Effort},
			{Name: "power", Unit: "W", Read: func(s *engine.State) float64 { return l.Effort(s) * s.Velocity(c) }},
		}
	})
}

// Vector is a world vector by its components. One that is nil is 0.
type Vector [3]engine.Func

// Value returns the vector in a state.
func (v *Vector) Value(s *engine.State) r3.Vec {
	var parts [3]float64
	for k, component := range v {
		if component != nil {
			parts[k] = component(s)
		}
	}
	return r3.Vec{X: parts[0], Y: parts[1], Z: parts[2]}
}

func (v *Vector) given() bool { return v[0] != nil || v[1] != nil || v[2] != nil }

// BodyLoad is a force at a point of a body, a torque on it, or both, in world axes. Its channels are effort
// (the size of the force, or of the torque if there is no force) and power (put into the mechanism).
type BodyLoad struct {
	Name          string
	At            engine.Anchor
	Force, Torque Vector
}

// Attach implements [engine.Part].
func (l BodyLoad) Attach(b *engine.Builder) {
	if b.CheckAnchors(l.Name, "at", l.At) && l.At.Body == engine.Ground {
		b.Reject(l.Name, "at", "a load on the ground does nothing; name a point of a moving body")
	}
	effort, unit := &l.Force, "N"
	if !l.Force.given() {
		effort, unit = &l.Torque, "N*m"
	}
	if !effort.given() {
		b.Reject(l.Name, "force", "give a force or a torque")
	}
	for _, component := range append(l.Force[:], l.Torque[:]...) {
		if component != nil {
			b.Watch(component)
		}
	}
	power := func(s *engine.State, force, torque r3.Vec) float64 {
		return r3.Dot(force, s.Point(l.At).Rate) + r3.Dot(torque, s.Omega(l.At.Body))
	}
	b.AddForce(engine.ForceDef{Part: l.Name, Apply: func(s *engine.State, loads *engine.Loads) {
		force, torque := l.Force.Value(s), l.Torque.Value(s)
		loads.Force(l.At.Body, s.Point(l.At).Value, force)
		loads.Torque(l.At.Body, torque)
		loads.Work(power(s, force, torque))
	}})
	b.AddChannels(l.Name, func() []engine.Channel {
		return []engine.Channel{
			{Name: "effort", Unit: unit, Read: func(s *engine.State) float64 { return r3.Norm(effort.Value(s)) }},
			{Name: "power", Unit: "W", Read: func(s *engine.State) float64 { return power(s, l.Force.Value(s), l.Torque.Value(s)) }},
		}
	})
}
