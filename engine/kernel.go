package engine

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// kernel holds the passes over the tree, each linear in the number of nodes.
//
// They are Featherstone's articulated-body recursions, in world axes about each node's own origin. The pass
// to the root factors the mass matrix as M = L D Lᵀ and turns a load f into u = L⁻¹ f. With ν = D⁻¹ u, the
// pass to the leaves gives the accelerations L⁻ᵀ ν. A row's Jacobian J becomes G = J L⁻ᵀ by the same
// recursion as a load, along its own path only, so that J M⁻¹ Jᵀ = G D⁻¹ Gᵀ.
type kernel interface {
	// move fills the frames from the positions and velocities.
	move(s *State)
	// sweep fills the gains and D⁻¹, and u for gravity, the applied loads and the inertia of coasting.
	sweep(s *State)
	// carry takes a row's terms to the root, and writes the effort at each node on the way. Through yielding
	// joints that is G, and through locked ones J.
	carry(s *State, row *Row, efforts []float64, yielding bool)
	// expand turns ν into the accelerations of the coordinates and the frames.
	expand(s *State, nu []float64)
}

func (m *Model) chooseKernel() {
	if m.kernel != nil {
		return
	}
	m.kernel = planarKernel{}
	for _, n := range m.nodes {
		if n.turn.X != 0 || n.turn.Y != 0 || n.slide.Z != 0 {
			m.kernel = spatialKernel{}
		}
	}
}

// spatialKernel serves any tree.
type spatialKernel struct{}

// inertia maps a frame's acceleration to the wrench that causes it:
//
//	force = mass·linear + couplingᵀ·angular,   torque = coupling·linear + moment·angular.
type inertia struct{ mass, coupling, moment bodies.Matrix }

func (spatialKernel) move(s *State) {
	for i := range s.model.nodes {
		s.moveNode(i)
	}
}

func (s *State) moveNode(i int) {
	n, f := &s.model.nodes[i], &s.frames[i]
	p := &s.frames[n.parent]
	q, v := s.q[i], s.v[i]
	f.rotation = p.rotation
	if n.ball >= 0 {
		f.rotation = p.rotation.Times(s.bases[n.ball])
	}
	f.turn, f.slide = f.rotation.Apply(n.turn), f.rotation.Apply(n.slide)
	if n.turn != (r3.Vec{}) {
		f.rotation = f.rotation.Times(bodies.Turn(n.turn, q))
	}
	f.reach = addScaled(p.rotation.Apply(n.offset), q, f.slide)
	f.near = r3.Add(p.near, f.reach)
	f.origin = r3.Add(n.foot, f.near)
	swing := r3.Cross(p.omega, f.reach)
	f.velocity = addScaled(r3.Add(p.velocity, swing), v, f.slide)
	f.omega = addScaled(p.omega, v, f.turn)
	f.coasting.linear = r3.Add(r3.Add(p.coasting.linear, r3.Cross(p.coasting.angular, f.reach)),
		r3.Cross(p.omega, addScaled(swing, 2*v, f.slide)))
	f.coasting.angular = addScaled(p.coasting.angular, v, r3.Cross(p.omega, f.turn))
}

func (spatialKernel) sweep(s *State) {
	m := s.model
	for i := range m.nodes {
		s.weigh(i)
	}
	if len(m.forces) > 0 {
		for i := range m.links {
			s.carried[m.links[i].node].add(s.loads.wrenches[i])
		}
	}
	for i := len(m.nodes) - 1; i >= 0; i-- {
		f, body, load := &s.frames[i], &s.inertias[i], &s.carried[i]
		resisted := wrench{
			force:  r3.Add(body.mass.Apply(f.slide), body.coupling.Undo(f.turn)),
			torque: r3.Add(body.coupling.Apply(f.slide), body.moment.Apply(f.turn)),
		}
		inverse := s.invert(i, f.along(&resisted))
		gain := wrench{r3.Scale(inverse, resisted.force), r3.Scale(inverse, resisted.torque)}
		s.gains[i] = gain
		s.free[i] = s.loads.efforts[i] + f.along(load)
		if parent := m.nodes[i].parent; parent != m.ground() {
			load.addScaled(-s.free[i], &gain)
			s.carried[parent].add(load.shifted(f.reach))
			subtractOuter(&body.mass, resisted.force, gain.force)
			subtractOuter(&body.coupling, resisted.torque, gain.force)
			subtractOuter(&body.moment, resisted.torque, gain.torque)
			s.inertias[parent].addShifted(body, f.reach)
		}
	}
}

// along returns the effort that a wrench about the frame's origin makes along its coordinate.
func (f *frame) along(w *wrench) float64 { return r3.Dot(f.slide, w.force) + r3.Dot(f.turn, w.torque) }

// weigh starts a node's articulated inertia and load with those of its own mass.
func (s *State) weigh(i int) {
	own, f, body := &s.model.nodes[i].mass, &s.frames[i], &s.inertias[i]
	if own.Mass == 0 && own.Inertia[0].X+own.Inertia[1].Y == 0 {
		*body, s.carried[i] = inertia{}, wrench{}
		return
	}
	c := f.rotation.Apply(own.Centre)
	for k := range body.moment {
		body.moment[k] = f.rotation.Apply(own.Inertia.Apply(f.rotation[k]))
	}
	alpha, omega := f.coasting.angular, f.omega
	centre := r3.Add(r3.Add(f.coasting.linear, r3.Cross(alpha, c)), r3.Cross(omega, r3.Cross(omega, c)))
	force := r3.Scale(own.Mass, r3.Sub(s.model.gravity, centre))
	spin := r3.Add(body.moment.Apply(alpha), r3.Cross(omega, body.moment.Apply(omega)))
	s.carried[i] = wrench{force, r3.Sub(r3.Cross(c, force), spin)}

	h := r3.Scale(own.Mass, c)
	subtractOuter(&body.moment, h, c)
	polar := r3.Dot(h, c)
	body.moment[0].X += polar
	body.moment[1].Y += polar
	body.moment[2].Z += polar
	body.mass[0], body.mass[1], body.mass[2] = r3.Vec{X: own.Mass}, r3.Vec{Y: own.Mass}, r3.Vec{Z: own.Mass}
	body.coupling[0], body.coupling[1], body.coupling[2] = r3.Vec{Y: -h.Z, Z: h.Y}, r3.Vec{X: h.Z, Z: -h.X}, r3.Vec{X: -h.Y, Y: h.X}
}

func subtractOuter(m *bodies.Matrix, a, b r3.Vec) {
	m[0], m[1], m[2] = addScaled(m[0], -a.X, b), addScaled(m[1], -a.Y, b), addScaled(m[2], -a.Z, b)
}

// addShifted adds a child's inertia, whose origin is at reach r. With H for the coupling and [r] for r×,
//
//	H′ = H + [r] mass,   moment′ = moment + [r] Hᵀ − H′ [r].
func (to *inertia) addShifted(child *inertia, r r3.Vec) {
	coupling, moment := child.coupling, child.moment
	addColumns(&coupling, r3.Cross(r, child.mass[0]), r3.Cross(r, child.mass[1]), r3.Cross(r, child.mass[2]))
	addColumns(&moment, r3.Cross(r, child.coupling[0]), r3.Cross(r, child.coupling[1]), r3.Cross(r, child.coupling[2]))
	for k := range coupling {
		to.mass[k] = r3.Add(to.mass[k], child.mass[k])
		to.coupling[k] = r3.Add(to.coupling[k], coupling[k])
		to.moment[k] = r3.Add(to.moment[k], r3.Add(moment[k], r3.Cross(r, coupling[k])))
	}
}

func addColumns(m *bodies.Matrix, a, b, c r3.Vec) {
	m[0] = r3.Vec{X: m[0].X + a.X, Y: m[0].Y + b.X, Z: m[0].Z + c.X}
	m[1] = r3.Vec{X: m[1].X + a.Y, Y: m[1].Y + b.Y, Z: m[1].Z + c.Y}
	m[2] = r3.Vec{X: m[2].X + a.Z, Y: m[2].Y + b.Z, Z: m[2].Z + c.Z}
}

// reduce fills a row's G. The sweep must be current.
func (s *State) reduce(id int32) {
	row := s.row(id)
	s.model.kernel.carry(s, row, row.reduced, true)
}

// plainJacobian fills a row's J.
func (s *State) plainJacobian(id int32) {
	row := s.row(id)
	s.model.kernel.carry(s, row, row.plain, false)
}

func (spatialKernel) carry(s *State, row *Row, efforts []float64, yielding bool) {
	c := row.constraint
	path := s.path[:len(c.support)+1]
	for k := range efforts {
		path[k], efforts[k] = wrench{}, 0
	}
	for k, slot := range c.bodySlot {
		path[slot].add(row.wrenches[k])
	}
	for k, slot := range c.coordinateSlot {
		efforts[slot] += row.factors[k]
	}
	for k, node := range c.support {
		f, force, torque := &s.frames[node], path[k].force, path[k].torque
		effort := efforts[k] + r3.Dot(f.slide, force) + r3.Dot(f.turn, torque)
		efforts[k] = effort
		if slot := int(c.parentSlot[k]); slot < len(efforts) {
			if gain := &s.gains[node]; yielding {
				force, torque = addScaled(force, -effort, gain.force), addScaled(torque, -effort, gain.torque)
			}
			parent := &path[slot]
			parent.force, parent.torque = r3.Add(parent.force, force), r3.Add(parent.torque, r3.Add(torque, r3.Cross(f.reach, force)))
		}
	}
}

// reduceEfforts replaces efforts along the coordinates with their u.
func (s *State) reduceEfforts(efforts []float64) {
	clear(s.carried)
	for i := len(efforts) - 1; i >= 0; i-- {
		f, load := &s.frames[i], &s.carried[i]
		efforts[i] += f.along(load)
		load.addScaled(-efforts[i], &s.gains[i])
		s.carried[s.model.nodes[i].parent].add(load.shifted(f.reach))
	}
}

func (spatialKernel) expand(s *State, nu []float64) {
	for i := range s.model.nodes {
		f, gain, parent := &s.frames[i], &s.gains[i], &s.extra[s.model.nodes[i].parent]
		linear := r3.Add(parent.linear, r3.Cross(parent.angular, f.reach))
		a := nu[i] - r3.Dot(gain.force, linear) - r3.Dot(gain.torque, parent.angular)
		s.a[i] = a
		s.extra[i] = acceleration{addScaled(linear, a, f.slide), addScaled(parent.angular, a, f.turn)}
	}
}
