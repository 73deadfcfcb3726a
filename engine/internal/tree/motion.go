package tree

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// Epoch counts the changes to a Motion. Whatever is worked out from one notes its epoch, and is current for as
// long as that stands. The zero Epoch is never current.
type Epoch uint64

// Motion is the positions and velocities of a tree at one instant, and the frames that follow from them.
type Motion struct {
	Tree *Tree
	// Q and V are the positions and velocities by node, and Bases holds by ball the rotation from which its
	// angles count. Whoever writes to them calls Invalidate.
	Q, V  []float64
	Bases []bodies.Matrix
	// Frames is by node, the ground last. It is current after Update.
	Frames []Frame

	epoch, framesAt Epoch
	path            []spatial.Wrench
	planarPath      []planarWrench
}

// Frame is the motion of a node, in world axes.
type Frame struct {
	Rotation      bodies.Matrix
	Origin, Reach r3.Vec // Reach leads from the parent's origin to this one
	// FromFoot is the origin as seen from where its branch of the tree meets the ground. A loop's gap is taken
	// from it, which loses no digits however far from the world's origin the loop lies.
	FromFoot        r3.Vec
	Turn, Slide     r3.Vec
	Omega, Velocity r3.Vec
	// Bias is the frame's acceleration when no coordinate accelerates.
	Bias spatial.Acceleration
}

// NewMotion returns a motion that keeps its positions and velocities in the given slices.
func NewMotion(t *Tree, q, v []float64) *Motion {
	n := len(t.Nodes)
	m := &Motion{Tree: t, Q: q, V: v, Frames: make([]Frame, n+1), epoch: 1}
	if t.Planar {
		m.planarPath = make([]planarWrench, n+1)
	} else {
		m.path = make([]spatial.Wrench, n+1)
	}
	for range t.Balls {
		m.Bases = append(m.Bases, bodies.Identity())
	}
	for i := range m.Frames {
		m.Frames[i].Rotation = bodies.Identity()
	}
	return m
}

// Invalidate begins a new epoch, after a change to anything that the parts may read.
func (m *Motion) Invalidate() { m.epoch++ }

// Epoch returns the present epoch.
func (m *Motion) Epoch() Epoch { return m.epoch }

// Update makes the frames current.
func (m *Motion) Update() {
	if m.framesAt != m.epoch {
		m.move()
	}
}

func (m *Motion) move() {
	m.framesAt = m.epoch
	if m.Tree.Planar {
		m.movePlanar()
		return
	}
	for i := range m.Q {
		m.MoveNode(i)
	}
}

// MoveNode fills one node's frame from its parent's.
func (m *Motion) MoveNode(i int) {
	n, f := &m.Tree.Nodes[i], &m.Frames[i]
	p := &m.Frames[n.Parent]
	q, v := m.Q[i], m.V[i]
	f.Rotation = p.Rotation
	if n.Ball >= 0 {
		f.Rotation = p.Rotation.Times(m.Bases[n.Ball])
	}
	f.Turn, f.Slide = f.Rotation.Apply(n.Turn), f.Rotation.Apply(n.Slide)
	if q == 0 && v == 0 && n.offset == (r3.Vec{}) { // as half the nodes of a free body that moves in a plane are
		f.Reach, f.FromFoot, f.Origin = r3.Vec{}, p.FromFoot, r3.Add(n.foot, p.FromFoot)
		f.Velocity, f.Omega, f.Bias = p.Velocity, p.Omega, p.Bias
		return
	}
	if n.Turn != (r3.Vec{}) {
		f.Rotation = f.Rotation.Times(bodies.Turn(n.Turn, q))
	}
	f.Reach = spatial.AddScaled(p.Rotation.Apply(n.offset), q, f.Slide)
	f.FromFoot = r3.Add(p.FromFoot, f.Reach)
	f.Origin = r3.Add(n.foot, f.FromFoot)
	swing := r3.Cross(p.Omega, f.Reach)
	f.Velocity = spatial.AddScaled(r3.Add(p.Velocity, swing), v, f.Slide)
	f.Omega = spatial.AddScaled(p.Omega, v, f.Turn)
	f.Bias.Linear = r3.Add(r3.Add(p.Bias.Linear, r3.Cross(p.Bias.Angular, f.Reach)),
		r3.Cross(p.Omega, spatial.AddScaled(swing, 2*v, f.Slide)))
	f.Bias.Angular = spatial.AddScaled(p.Bias.Angular, v, r3.Cross(p.Omega, f.Turn))
}

// Frame returns the current frame of the node on which a link rides.
func (m *Motion) Frame(link int) *Frame {
	m.Update()
	return &m.Frames[m.Tree.Links[link].Node]
}

// Pose returns where a link's frame is in the world.
func (m *Motion) Pose(link int) bodies.Pose {
	f := m.Frame(link)
	return bodies.Pose{Origin: r3.Add(f.Origin, f.Rotation.Apply(m.Tree.Links[link].Offset)), Rotation: f.Rotation}
}

// Point returns the place and velocity of a point of a link.
func (m *Motion) Point(at Anchor) spatial.Moving {
	f := m.Frame(at.Body)
	arm := f.Rotation.Apply(r3.Add(m.Tree.Links[at.Body].Offset, at.Point))
	return spatial.Moving{Value: r3.Add(f.Origin, arm), Rate: r3.Add(f.Velocity, r3.Cross(f.Omega, arm))}
}

// Direction returns a vector that is fixed in a link and given in its frame.
func (m *Motion) Direction(link int, local r3.Vec) spatial.Moving {
	f := m.Frame(link)
	world := f.Rotation.Apply(local)
	return spatial.Moving{Value: world, Rate: r3.Cross(f.Omega, world)}
}

// JointAxis returns a joint's axis in the world.
func (m *Motion) JointAxis(joint int) r3.Vec {
	def := &m.Tree.Joints[joint]
	return m.Frame(def.First.Body).Rotation.Apply(def.Axis)
}

// Speed returns the largest joint speed, in radians or model sizes a second.
func (m *Motion) Speed() float64 {
	most := 0.0
	for i, v := range m.V {
		if speed := math.Abs(v); speed > most*m.Tree.Nodes[i].Scale {
			most = speed / m.Tree.Nodes[i].Scale
		}
	}
	return most
}

// Rounding returns the miss that rounding alone gives a loop. A large coordinate has fewer digits left.
func (m *Motion) Rounding() float64 {
	far, metric := 0.0, m.Tree.Metric
	for i, q := range m.Q {
		if size := math.Abs(q); size*size > far*far*metric[i] {
			far = size / math.Sqrt(metric[i])
		}
	}
	return roundingPerUnit * (leastMagnitude + far)
}

// MassMoment returns the sum of the masses times their places.
func (m *Motion) MassMoment() r3.Vec {
	m.Update()
	var sum r3.Vec
	for i := range m.Tree.Nodes {
		mass, f := &m.Tree.Nodes[i].Mass, &m.Frames[i]
		sum = spatial.AddScaled(sum, mass.Mass, r3.Add(f.Origin, f.Rotation.Apply(mass.Centre)))
	}
	return sum
}

// KineticEnergy returns that of all bodies.
func (m *Motion) KineticEnergy() float64 {
	m.Update()
	sum := 0.0
	for i := range m.Tree.Nodes {
		mass, f := &m.Tree.Nodes[i].Mass, &m.Frames[i]
		velocity := r3.Add(f.Velocity, r3.Cross(f.Omega, f.Rotation.Apply(mass.Centre)))
		omega := f.Rotation.Undo(f.Omega)
		sum += mass.Mass*r3.Norm2(velocity) + r3.Dot(omega, mass.Inertia.Apply(omega))
	}
	return sum / 2
}

// RebaseBalls renews the base of each ball that has tilted by more than limit. A negative limit takes them all.
func (m *Motion) RebaseBalls(limit float64) {
	for ball, first := range m.Tree.Balls {
		if math.Abs(m.Q[first+1]) > limit {
			m.rebaseBall(ball)
		}
	}
}

// rebaseBall folds a ball's angles into its base. Their rates become the angular velocity in the new base.
func (m *Motion) rebaseBall(ball int) {
	first := m.Tree.Balls[ball]
	q, v := m.Q[first:first+3], m.V[first:first+3]
	base := &m.Bases[ball]
	var omega r3.Vec
	for k, axis := range bodies.Identity() {
		turn := bodies.Turn(axis, q[k])
		omega = spatial.AddScaled(turn.Undo(omega), v[k], axis)
		*base = base.Times(turn)
	}
	base[0] = r3.Unit(base[0])
	base[1] = r3.Unit(spatial.Across(base[1], base[0]))
	base[2] = r3.Cross(base[0], base[1])
	clear(q)
	spatial.Put(v, omega)
	m.Invalidate()
}
