package tree

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// A node that has no mass of its own, as a gimbal's ring, has a lock: a pose at which the nodes beyond it can undo its
// motion, so that it moves no mass at all. Its mode is that motion, with those nodes free. Near the lock its D is the
// square of a small distance, which the recursion would find as a difference of large inertias, and so lose in rounding.

// Rings lists the nodes that have no mass of their own and carry others, apart from those of balls, which are kept
// clear of their locks.
func (t *Tree) Rings() (rings []int32) {
	carries := make([]bool, len(t.Nodes)+1)
	for _, n := range t.Nodes {
		carries[n.Parent] = true
	}
	for i := range t.Nodes {
		if n := &t.Nodes[i]; carries[i] && !n.InBall && !n.Play && t.bulk(n.Mass) < n.leastInertia*t.Metric[i] {
			rings = append(rings, int32(i))
		}
	}
	return rings
}

// ringInertia returns a ring's D as twice the kinetic energy of its mode, a sum of squares that keeps its digits. It
// leaves the mode in a.mode. The nodes beyond the ring must be factored.
func (a *Articulated) ringInertia(ring int) float64 {
	t, frames, mode := a.motion.Tree, a.motion.Frames, &a.mode
	if mode.Frames == nil {
		*mode = NewResponse(t)
	}
	clear(mode.Coordinates)
	clear(mode.Frames)
	sum := 0.0
	for i := ring; i < len(t.Nodes); i++ {
		f, gain, parent := &frames[i], &a.gains[i], &mode.Frames[t.Nodes[i].Parent]
		linear, own := r3.Add(parent.Linear, r3.Cross(parent.Angular, f.Reach)), 1.0
		if i > ring {
			own = -r3.Dot(gain.Force, linear) - r3.Dot(gain.Torque, parent.Angular)
		}
		moved := spatial.Acceleration{Linear: spatial.AddScaled(linear, own, f.Slide), Angular: spatial.AddScaled(parent.Angular, own, f.Turn)}
		mode.Coordinates[i], mode.Frames[i] = own, moved
		mass, omega := &t.Nodes[i].Mass, f.Rotation.Undo(moved.Angular)
		centre := r3.Add(moved.Linear, r3.Cross(moved.Angular, f.Rotation.Apply(mass.Centre)))
		sum += mass.Mass*r3.Norm2(centre) + r3.Dot(omega, mass.Inertia.Apply(omega))
	}
	for _, node := range a.Massless {
		sum += t.VirtualInertia(node) * mode.Coordinates[node] * mode.Coordinates[node]
	}
	return sum
}

// Clearance returns how far a ring was from its lock in the last Factor, roughly in radians.
func (a *Articulated) Clearance(ring int32) float64 {
	return math.Sqrt(masslessShare / (a.Compliance[ring] * a.motion.Tree.Nodes[ring].leastInertia))
}

// PassLock moves the joints beyond a ring that is heading into its lock to as far on the other side, and gives them
// the velocities with which the bodies move on as they were. It reports whether it did; if not, nothing has changed.
// It spoils the factors.
func (a *Articulated) PassLock(ring int32) bool {
	m, none := a.motion, NewLoads(a.motion.Tree)
	m.Update()
	positions, velocities, before := slices.Clone(m.Q), slices.Clone(m.V), slices.Clone(m.Frames)
	heading := make([]float64, len(m.Q))
	// approach fills heading with the velocities beyond the ring, less the ring's mode, and returns the time in which
	// they would reach the lock. It is negative if they lead away.
	approach := func() (time, speed float64) {
		m.Invalidate()
		a.Factor(&none)
		clearance, here := a.Clearance(ring), slices.Clone(m.Q)
		a.ringInertia(int(ring))
		beyond := make([]bool, len(m.Q)+1)
		for i, n := range m.Tree.Nodes {
			if beyond[i] = n.Parent == ring || beyond[n.Parent]; beyond[i] {
				heading[i] = m.V[i] - m.V[ring]*a.mode.Coordinates[i]
				speed = max(speed, math.Abs(heading[i])/n.Scale)
			}
		}
		lead := approachShare * clearance / speed
		a.moveBy(lead, heading, &none)
		copy(m.Q, here)
		return lead * clearance / (clearance - a.Clearance(ring)), speed
	}
	defer m.Invalidate()
	if time, speed := approach(); time > 0 && time*speed < farthestLock {
		a.moveBy(2*time, heading, &none)
		for range matchRounds {
			a.matchVelocities(before)
		}
		// Where the lock is the edge of the bodies' reach, they would still be heading into it.
		if time, _ := approach(); time < 0 {
			return true
		}
	}
	copy(m.Q, positions)
	copy(m.V, velocities)
	return false
}

func (a *Articulated) moveBy(time float64, velocities []float64, loads *Loads) {
	for i, v := range velocities {
		a.motion.Q[i] += time * v
	}
	a.motion.Invalidate()
	a.Factor(loads)
}

// matchVelocities applies the impulses that bring the bodies' velocities nearest to those of the given frames.
func (a *Articulated) matchVelocities(wanted []Frame) {
	m, t := a.motion, a.motion.Tree
	m.Update()
	nu := make([]float64, len(t.Nodes))
	clear(a.carried)
	for i := len(nu) - 1; i >= 0; i-- {
		f, mass, load := &m.Frames[i], &t.Nodes[i].Mass, &a.carried[i]
		centre, omega := f.Rotation.Apply(mass.Centre), r3.Sub(wanted[i].Omega, f.Omega)
		push := r3.Scale(mass.Mass, r3.Add(r3.Sub(wanted[i].Velocity, f.Velocity), r3.Cross(omega, centre)))
		load.Add(spatial.Wrench{Force: push, Torque: f.Rotation.Apply(mass.Inertia.Apply(f.Rotation.Undo(omega)))})
		load.Torque = r3.Add(load.Torque, r3.Cross(centre, push))
		u := f.along(load)
		nu[i] = u * a.Compliance[i]
		load.AddScaled(-u, &a.gains[i])
		a.carried[t.Nodes[i].Parent].Add(load.Shifted(f.Reach))
	}
	a.Expand(nu, &a.mode)
	t.Shift(m.V, a.mode.Coordinates)
	m.Invalidate()
}
