package tree

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// Loads are what is applied to a tree besides gravity.
type Loads struct {
	Wrenches []spatial.Wrench // by link, about its node
	Efforts  []float64        // by node
	// None promises that all are zero, which saves a pass over them.
	None bool
}

// NewLoads returns loads of zero.
func NewLoads(t *Tree) Loads {
	return Loads{Wrenches: make([]spatial.Wrench, len(t.Links)), Efforts: make([]float64, len(t.Nodes))}
}

// Response is how a tree answers a load: with accelerations to forces, or with jumps in velocity to impulses.
type Response struct {
	Coordinates []float64              // by node
	Frames      []spatial.Acceleration // by node, the ground last: what the coordinates' response adds to each frame's
}

// NewResponse returns a response of zero.
func NewResponse(t *Tree) Response {
	return Response{make([]float64, len(t.Nodes)), make([]spatial.Acceleration, len(t.Nodes)+1)}
}

// Articulated is the mass matrix, factored in time linear in the number of nodes.
//
// It uses Featherstone's articulated-body recursions, in world axes about each node's own origin. The pass
// to the root factors the mass matrix as M = L D Lᵀ and turns a load f into u = L⁻¹ f. With ν = D⁻¹ u, the
// pass to the leaves gives the accelerations L⁻ᵀ ν. A row's Jacobian J becomes G = J L⁻ᵀ by the same
// recursion as a load, along its own path only, so that J M⁻¹ Jᵀ = G D⁻¹ Gᵀ.
type Articulated struct {
	// Compliance is D⁻¹, and Applied the u of gravity, the applied loads and the frames' bias.
	Compliance, Applied []float64
	// Massless lists the nodes whose D includes their Tree.VirtualInertia.
	Massless []int32
	// Rings lists, in order, those of Tree.Rings whose D is to be exact however small it gets.
	Rings []int32

	motion   *Motion
	inertias []inertia
	planar   []planarBody
	carried  []spatial.Wrench
	gains    []spatial.Wrench
	mode     Response // of a ring
}

// inertia maps a frame's acceleration to the wrench that causes it:
//
//	force = mass·linear + mixedᵀ·angular,   torque = mixed·linear + moment·angular.
type inertia struct{ mass, mixed, moment bodies.Matrix }

// NewArticulated returns the workspace for a motion.
func NewArticulated(m *Motion) *Articulated {
	n := len(m.Tree.Nodes)
	numbers := make([]float64, 2*n)
	a := &Articulated{motion: m, Compliance: numeric.Take(&numbers, n), Applied: numbers,
		carried: make([]spatial.Wrench, n+1), gains: make([]spatial.Wrench, n)}
	if m.Tree.Planar {
		a.planar = make([]planarBody, n+1)
	} else {
		a.inertias = make([]inertia, n)
	}
	return a
}

// Factor factors the mass matrix at the present motion, and reduces the loads.
func (a *Articulated) Factor(loads *Loads) {
	m, t := a.motion, a.motion.Tree
	m.Update()
	a.Massless = a.Massless[:0]
	if t.Planar {
		a.factorPlanar(loads)
		return
	}
	for i := range t.Nodes {
		a.weigh(i)
	}
	if !loads.None {
		for i := range t.Links {
			a.carried[t.Links[i].Node].Add(loads.Wrenches[i])
		}
	}
	for i := len(t.Nodes) - 1; i >= 0; i-- {
		f, body, load := &m.Frames[i], &a.inertias[i], &a.carried[i]
		resisted := spatial.Wrench{
			Force:  r3.Add(body.mass.Apply(f.Slide), body.mixed.Undo(f.Turn)),
			Torque: r3.Add(body.mixed.Apply(f.Slide), body.moment.Apply(f.Turn)),
		}
		inverse := a.invert(&t.Nodes[i], i, f.along(&resisted))
		gain := spatial.Wrench{Force: r3.Scale(inverse, resisted.Force), Torque: r3.Scale(inverse, resisted.Torque)}
		a.gains[i] = gain
		a.Applied[i] = loads.Efforts[i] + f.along(load)
		if parent := t.Nodes[i].Parent; parent != t.GroundNode() {
			load.AddScaled(-a.Applied[i], &gain)
			a.carried[parent].Add(load.Shifted(f.Reach))
			subtractOuter(&body.mass, resisted.Force, gain.Force)
			subtractOuter(&body.mixed, resisted.Torque, gain.Force)
			subtractOuter(&body.moment, resisted.Torque, gain.Torque)
			a.inertias[parent].addShifted(body, f.Reach)
		}
	}
}

// invert stores and returns a node's D⁻¹.
func (a *Articulated) invert(n *Node, i int, inertia float64) float64 {
	least := n.leastInertia
	if inertia < exactOverLeast*least {
		if _, isRing := slices.BinarySearch(a.Rings, int32(i)); isRing {
			inertia, least = a.ringInertia(i), lockedOverLeast*least
		}
	}
	if inertia < least {
		inertia += virtualOverLeast * n.leastInertia
		a.Massless = append(a.Massless, int32(i))
	}
	a.Compliance[i] = 1 / inertia
	return a.Compliance[i]
}

// along returns the effort that a wrench about the frame's origin makes along its coordinate.
func (f *Frame) along(w *spatial.Wrench) float64 {
	return r3.Dot(f.Slide, w.Force) + r3.Dot(f.Turn, w.Torque)
}

// weigh starts a node's articulated inertia and load with those of its own mass.
func (a *Articulated) weigh(i int) {
	t := a.motion.Tree
	own, f, body := &t.Nodes[i].Mass, &a.motion.Frames[i], &a.inertias[i]
	if own.Mass == 0 && own.Inertia[0].X+own.Inertia[1].Y == 0 {
		*body, a.carried[i] = inertia{}, spatial.Wrench{}
		return
	}
	c := f.Rotation.Apply(own.Centre)
	for k := range body.moment {
		body.moment[k] = f.Rotation.Apply(own.Inertia.Apply(f.Rotation[k]))
	}
	alpha, omega := f.Bias.Angular, f.Omega
	centre := r3.Add(r3.Add(f.Bias.Linear, r3.Cross(alpha, c)), r3.Cross(omega, r3.Cross(omega, c)))
	force := r3.Scale(own.Mass, r3.Sub(t.Gravity, centre))
	spin := r3.Add(body.moment.Apply(alpha), r3.Cross(omega, body.moment.Apply(omega)))
	a.carried[i] = spatial.Wrench{Force: force, Torque: r3.Sub(r3.Cross(c, force), spin)}

	h := r3.Scale(own.Mass, c)
	subtractOuter(&body.moment, h, c)
	polar := r3.Dot(h, c)
	body.moment[0].X += polar
	body.moment[1].Y += polar
	body.moment[2].Z += polar
	body.mass[0], body.mass[1], body.mass[2] = r3.Vec{X: own.Mass}, r3.Vec{Y: own.Mass}, r3.Vec{Z: own.Mass}
	body.mixed[0], body.mixed[1], body.mixed[2] = r3.Vec{Y: -h.Z, Z: h.Y}, r3.Vec{X: h.Z, Z: -h.X}, r3.Vec{X: -h.Y, Y: h.X}
}

func subtractOuter(m *bodies.Matrix, a, b r3.Vec) {
	m[0], m[1], m[2] = spatial.AddScaled(m[0], -a.X, b), spatial.AddScaled(m[1], -a.Y, b), spatial.AddScaled(m[2], -a.Z, b)
}

// addShifted adds a child's inertia, whose origin is at reach r. With H for the mixed block and [r] for r×,
//
//	H′ = H + [r] mass,   moment′ = moment + [r] Hᵀ − H′ [r].
func (to *inertia) addShifted(child *inertia, r r3.Vec) {
	if r == (r3.Vec{}) {
		for k := range to.mass {
			to.mass[k], to.mixed[k] = r3.Add(to.mass[k], child.mass[k]), r3.Add(to.mixed[k], child.mixed[k])
			to.moment[k] = r3.Add(to.moment[k], child.moment[k])
		}
		return
	}
	mixed, moment := child.mixed, child.moment
	addColumns(&mixed, r3.Cross(r, child.mass[0]), r3.Cross(r, child.mass[1]), r3.Cross(r, child.mass[2]))
	addColumns(&moment, r3.Cross(r, child.mixed[0]), r3.Cross(r, child.mixed[1]), r3.Cross(r, child.mixed[2]))
	for k := range mixed {
		to.mass[k] = r3.Add(to.mass[k], child.mass[k])
		to.mixed[k] = r3.Add(to.mixed[k], mixed[k])
		to.moment[k] = r3.Add(to.moment[k], r3.Add(moment[k], r3.Cross(r, mixed[k])))
	}
}

func addColumns(m *bodies.Matrix, a, b, c r3.Vec) {
	m[0] = r3.Vec{X: m[0].X + a.X, Y: m[0].Y + b.X, Z: m[0].Z + c.X}
	m[1] = r3.Vec{X: m[1].X + a.Y, Y: m[1].Y + b.Y, Z: m[1].Z + c.Y}
	m[2] = r3.Vec{X: m[2].X + a.Z, Y: m[2].Y + b.Z, Z: m[2].Z + c.Z}
}

// Reduce writes the G of some terms, along their path.
func (a *Articulated) Reduce(p *Path, terms *Terms, reduced []float64) {
	a.motion.carry(p, terms, a.gains, reduced)
}

// ReduceEfforts replaces efforts along the coordinates with their u.
func (a *Articulated) ReduceEfforts(efforts []float64) {
	clear(a.carried)
	for i := len(efforts) - 1; i >= 0; i-- {
		f, load := &a.motion.Frames[i], &a.carried[i]
		efforts[i] += f.along(load)
		load.AddScaled(-efforts[i], &a.gains[i])
		a.carried[a.motion.Tree.Nodes[i].Parent].Add(load.Shifted(f.Reach))
	}
}

// Expand turns ν into the response of the coordinates and the frames.
func (a *Articulated) Expand(nu []float64, out *Response) {
	m := a.motion
	if m.Tree.Planar {
		a.expandPlanar(nu, out)
		return
	}
	for i := range m.Tree.Nodes {
		f, gain, parent := &m.Frames[i], &a.gains[i], &out.Frames[m.Tree.Nodes[i].Parent]
		linear := r3.Add(parent.Linear, r3.Cross(parent.Angular, f.Reach))
		own := nu[i] - r3.Dot(gain.Force, linear) - r3.Dot(gain.Torque, parent.Angular)
		out.Coordinates[i] = own
		out.Frames[i] = spatial.Acceleration{Linear: spatial.AddScaled(linear, own, f.Slide), Angular: spatial.AddScaled(parent.Angular, own, f.Turn)}
	}
}

// Spread fills a response's frames from its coordinates.
func (m *Motion) Spread(r *Response) {
	m.Update()
	for i, own := range r.Coordinates {
		f, parent := &m.Frames[i], &r.Frames[m.Tree.Nodes[i].Parent]
		linear := r3.Add(parent.Linear, r3.Cross(parent.Angular, f.Reach))
		r.Frames[i] = spatial.Acceleration{Linear: spatial.AddScaled(linear, own, f.Slide), Angular: spatial.AddScaled(parent.Angular, own, f.Turn)}
	}
}
