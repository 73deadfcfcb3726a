package tree

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// Acceleration returns that of a node's frame, given the coordinates' accelerations.
func (m *Motion) Acceleration(node int32, accelerations *Response) spatial.Acceleration {
	own, bias := &accelerations.Frames[node], &m.Frames[node].Bias
	return spatial.Acceleration{Linear: r3.Add(own.Linear, bias.Linear), Angular: r3.Add(own.Angular, bias.Angular)}
}

// PointAcceleration returns that of a point of a link.
func (m *Motion) PointAcceleration(at Anchor, accelerations *Response) r3.Vec {
	l := &m.Tree.Links[at.Body]
	f, a := &m.Frames[l.Node], m.Acceleration(l.Node, accelerations)
	arm := f.Rotation.Apply(r3.Add(l.Offset, at.Point))
	return r3.Add(r3.Add(a.Linear, r3.Cross(a.Angular, arm)), r3.Cross(f.Omega, r3.Cross(f.Omega, arm)))
}

// MomentumRate returns that of all bodies, with its moment about the world's origin.
func (m *Motion) MomentumRate(accelerations *Response) spatial.Wrench {
	var sum spatial.Wrench
	for i := range m.Tree.Nodes {
		f := &m.Frames[i]
		sum.Add(f.momentumRate(&m.Tree.Nodes[i].Mass, m.Acceleration(int32(i), accelerations), f.Omega).Shifted(f.Origin))
	}
	return sum
}

// momentumRate returns the wrench, about the frame's origin, that gives a mass on it an acceleration. With an
// omega of zero it is the impulse that gives it a jump in velocity.
func (f *Frame) momentumRate(mass *bodies.Mass, a spatial.Acceleration, omega r3.Vec) spatial.Wrench {
	c := f.Rotation.Apply(mass.Centre)
	force := r3.Scale(mass.Mass, r3.Add(r3.Add(a.Linear, r3.Cross(a.Angular, c)), r3.Cross(omega, r3.Cross(omega, c))))
	ownOmega := f.Rotation.Undo(omega)
	spin := r3.Add(mass.Inertia.Apply(f.Rotation.Undo(a.Angular)), r3.Cross(ownOmega, mass.Inertia.Apply(ownOmega)))
	return spatial.Wrench{Force: force, Torque: r3.Add(f.Rotation.Apply(spin), r3.Cross(c, force))}
}

// NewtonEuler finds what each joint must pass, given the tree's response and all else that acts on its links.
// Start it, Relieve it of what the rows apply, call PassToRoot, and read each joint with At.
type NewtonEuler struct {
	motion   *Motion
	passed   []spatial.Wrench // by link: what its parent passes to it, about its node
	midpoint []r3.Vec         // by joint: between its anchors
}

// NewNewtonEuler returns the workspace for a motion.
func NewNewtonEuler(m *Motion) *NewtonEuler {
	return &NewtonEuler{motion: m, passed: make([]spatial.Wrench, len(m.Tree.Links)), midpoint: make([]r3.Vec, len(m.Tree.Joints))}
}

// PlaceJoints finds where the joints are, which At and AboutJoint need.
func (p *NewtonEuler) PlaceJoints() {
	m := p.motion
	for j := range m.Tree.Joints {
		joint := &m.Tree.Joints[j]
		p.midpoint[j] = r3.Scale(0.5, r3.Add(m.Point(joint.First).Value, m.Point(joint.Second).Value))
	}
}

// StartForces starts from accelerations, under gravity and the loads.
func (p *NewtonEuler) StartForces(accelerations *Response, loads *Loads) {
	m, t := p.motion, p.motion.Tree
	for _, i := range t.linkOrder {
		l := &t.Links[i]
		f := &m.Frames[l.Node]
		p.passed[i] = f.momentumRate(&l.mass, m.Acceleration(l.Node, accelerations), f.Omega)
		weight := spatial.Wrench{Force: r3.Scale(l.mass.Mass, t.Gravity)}.Shifted(f.Rotation.Apply(l.mass.Centre))
		weight.Add(loads.Wrenches[i])
		p.passed[i].AddScaled(-1, &weight)
	}
}

// StartImpulses starts from jumps in velocity.
func (p *NewtonEuler) StartImpulses(jumps *Response) {
	m := p.motion
	for _, i := range m.Tree.linkOrder {
		l := &m.Tree.Links[i]
		p.passed[i] = m.Frames[l.Node].momentumRate(&l.mass, jumps.Frames[l.Node], r3.Vec{})
	}
}

// StartUnloaded starts from a tree that neither moves nor bears a load.
func (p *NewtonEuler) StartUnloaded() { clear(p.passed) }

// Relieve takes what a row applies to its links off what their joints must pass.
func (p *NewtonEuler) Relieve(links []int, terms *Terms, multiplier float64) {
	for k, link := range links {
		p.passed[link].AddScaled(-multiplier, &terms.Wrenches[k])
	}
}

// PassToRoot adds what each link needs to what its parent does.
func (p *NewtonEuler) PassToRoot() {
	t, frames := p.motion.Tree, p.motion.Frames
	for k := len(t.linkOrder) - 1; k >= 0; k-- {
		i := t.linkOrder[k]
		if l := &t.Links[i]; l.parent != Ground {
			p.passed[l.parent].Add(p.passed[i].Shifted(r3.Sub(frames[l.Node].Origin, frames[t.Links[l.parent].Node].Origin)))
		}
	}
}

// At returns the wrench on the link that a joint carries, about the joint's midpoint.
func (p *NewtonEuler) At(joint int) spatial.Wrench {
	link := int(p.motion.Tree.JointLink[joint])
	return p.AboutJoint(joint, link, p.passed[link])
}

// AboutJoint moves a wrench from a link's node to a joint's midpoint.
func (p *NewtonEuler) AboutJoint(joint, link int, w spatial.Wrench) spatial.Wrench {
	return w.Shifted(r3.Sub(p.motion.Frames[p.motion.Tree.Links[link].Node].Origin, p.midpoint[joint]))
}

// OnSecond turns a wrench as At gives it into that on the joint's second body, about the joint's point there.
func (p *NewtonEuler) OnSecond(joint int, w spatial.Wrench) spatial.Wrench {
	m, t := p.motion, p.motion.Tree
	w = w.Shifted(r3.Sub(p.midpoint[joint], m.Point(t.Joints[joint].Second).Value))
	if t.Links[t.JointLink[joint]].Reversed {
		// Subtracting from zero keeps a load of nothing from reading as -0.
		return spatial.Wrench{Force: r3.Sub(r3.Vec{}, w.Force), Torque: r3.Sub(r3.Vec{}, w.Torque)}
	}
	return w
}

// Momenta writes M v, by node, for the velocities v in a response's coordinates.
func (m *Motion) Momenta(velocities *Response, momenta []float64) {
	m.Spread(velocities)
	carried := make([]spatial.Wrench, len(m.Frames))
	for i := len(momenta) - 1; i >= 0; i-- {
		node, f := &m.Tree.Nodes[i], &m.Frames[i]
		carried[i].Add(f.momentumRate(&node.Mass, velocities.Frames[i], r3.Vec{}))
		momenta[i] = f.along(&carried[i])
		carried[node.Parent].Add(carried[i].Shifted(f.Reach))
	}
}
