package engine

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// phase is what a one-sided or friction row is doing.
type phase uint8

const (
	apart phase = iota // no force
	held               // closed or stuck, with whatever force that takes
	// brink is a row at its bound that does not move, because the held rows already prevent it. It is how
	// redundant rows come to carry unequal shares.
	brink
	sliding
)

type mode struct {
	phase phase
	// sign is that of a friction row's force at its bound. For a one-sided row at its bound of 0 it is -1.
	sign float64
}

// fault is why the dynamics had no solution.
type fault uint8

const (
	sound fault = iota
	masslessMotion
	frictionJam
)

// dynamics is the workspace in which accelerations and row forces are solved.
type dynamics struct {
	// By node: see kernel.
	inertias   []inertia
	flat       []planarBody
	carried    []wrench
	gains      []wrench
	compliance []float64 // D⁻¹
	free, nu   []float64
	a          []float64
	known      []float64      // if not empty, accelerations that stand in for the solved ones
	extra      []acceleration // what the coordinates' accelerations add to coasting
	path       []wrench
	flatPath   []planarWrench

	// By row.
	force   []float64
	isSpare []bool
	given   []float64 // impulses of restitution, which act on top of force

	system    gram.System // G D⁻¹ Gᵀ of the kept rows
	solution  []float64   // by kept row
	dependent []int32     // rows whose force follows from the others'
	pinned    []int32     // held rows that act on one coordinate alone
	// impulsive makes the unknowns jumps in velocity and impulses, in place of accelerations and forces.
	impulsive bool
	fault     fault

	lending
	coupling
	sharing
}

func (d *dynamics) allocate(m *Model) {
	n := len(m.nodes)
	if _, planar := m.kernel.(planarKernel); planar {
		d.flat, d.flatPath = make([]planarBody, n+1), make([]planarWrench, n+1)
	} else {
		d.inertias = make([]inertia, n)
	}
	d.carried, d.gains, d.path, d.extra = make([]wrench, n+1), make([]wrench, n), make([]wrench, n+1), make([]acceleration, n+1)
	d.isSpare = make([]bool, len(m.rows))
	numbers := make([]float64, 4*n+3*len(m.rows))
	d.compliance, d.free, d.nu, d.a = take(&numbers, n), take(&numbers, n), take(&numbers, n), take(&numbers, n)
	d.force, d.given, d.solution = take(&numbers, len(m.rows)), take(&numbers, len(m.rows)), take(&numbers, len(m.rows))
}

// acts reports whether a one-sided or friction row takes part: friction needs its normal row closed.
func (s *State) acts(row int32) bool {
	info := &s.model.rows[row]
	return s.modes[row].phase != apart && (info.Kind != Friction || info.Grip != Pressed || s.modes[info.of].phase != apart || s.given[info.of] != 0)
}

// arrange fixes the pattern of the row system, after a change of modes or of the kept rows.
func (s *State) arrange() {
	m := s.model
	s.system.Reset()
	s.pinned, s.dependent = s.pinned[:0], s.dependent[:0]
	for _, id := range s.kept {
		s.system.Add(s.reducedRow(id))
		if c := s.rows[id].constraint; len(c.Bodies) == 0 && len(c.Coordinates) == 1 {
			s.pinned = append(s.pinned, id)
		}
	}
	s.system.Arrange(len(m.nodes))
	for _, id := range m.bounded {
		if m.rows[id].Kind == Friction && s.acts(id) && s.modes[id].phase != held {
			s.dependent = append(s.dependent, id)
		}
	}
	for _, id := range m.followers {
		if !m.rows[id].empty || len(s.redundant) > 0 {
			s.dependent = append(s.dependent, id)
		}
	}
	clear(s.isSpare)
	for _, id := range s.spare {
		s.isSpare[id] = true
	}
	clear(s.force)
	s.geometryArranged, s.solved = false, false
}

func (s *State) reducedRow(id int32) gram.Row {
	row := &s.rows[id]
	return gram.Row{Columns: row.constraint.support, Values: row.reduced}
}

func (s *State) sweep() {
	if s.swept {
		return
	}
	s.swept = true
	s.move()
	s.loads.collect()
	s.lent = s.lent[:0]
	s.model.kernel.sweep(s)
}

// solve finds the row forces, and ν, from which expand finds the accelerations.
func (s *State) solve() {
	if s.solved {
		return
	}
	s.sweep()
	s.solved, s.expanded, s.reacted, s.fault = true, false, false, sound
	for _, rows := range [3][]int32{s.kept, s.spare, s.dependent} {
		for _, id := range rows {
			s.reduce(id)
		}
	}
	if len(s.kept) > 0 {
		s.system.Form(s.compliance)
		s.system.Factor()
	}
	if s.impulsive {
		for _, id := range s.model.bounded {
			if s.given[id] != 0 {
				s.reduce(id)
			}
		}
	}
	s.prepareSharing()
	s.couple()
}

// demand returns what a row's acceleration is when no coordinate accelerates; in an impact, its rate before.
func (s *State) demand(id int32) float64 {
	if s.impulsive {
		return s.rows[id].rate
	}
	return s.rows[id].bias
}

// respond solves for the kept rows' forces, taking those of the dependent rows as known.
func (s *State) respond() {
	s.expanded, s.reacted = false, false
	if s.impulsive {
		clear(s.nu)
		for _, id := range s.model.bounded {
			if s.given[id] != 0 {
				s.reducedRow(id).AddTo(s.nu, s.given[id])
			}
		}
	} else {
		copy(s.nu, s.free)
	}
	for _, id := range s.dependent {
		s.reducedRow(id).AddTo(s.nu, s.force[id])
	}
	if len(s.lent) > 0 {
		s.repayInertia()
	}
	s.constrain(s.nu, true)
	for k, id := range s.kept {
		s.force[id] = s.solution[k]
	}
	s.shareSpare()
	for _, id := range s.model.followers {
		if s.model.rows[id].empty && len(s.redundant) == 0 {
			s.force[id] = s.dependentForce(id)
		}
	}
}

// constrain turns u into ν with the kept rows holding, and leaves their forces in solution.
func (s *State) constrain(u []float64, demanding bool) {
	for i, c := range s.compliance {
		u[i] *= c
	}
	for k, id := range s.kept {
		s.solution[k] = -s.system.Rows[k].Dot(u)
		if demanding {
			s.solution[k] -= s.demand(id)
		}
	}
	s.system.Solve(s.solution)
	s.system.Spread(s.solution, s.compliance, u)
}

func (s *State) expand() {
	if s.expanded {
		return
	}
	s.expanded = true
	if len(s.known) > 0 {
		s.expandKnown()
		return
	}
	s.model.kernel.expand(s, s.nu)
	// Rounding would make a stuck joint creep over a long run.
	if len(s.kept) > s.keptLoops && !s.impulsive {
		gross := 0.0
		for i, u := range s.free {
			gross = max(gross, math.Abs(u)*s.compliance[i]/s.model.nodes[i].scale)
		}
		s.dropRounding(s.a, gross/10)
	}
	for _, id := range s.pinned {
		row := &s.rows[id]
		s.a[s.model.coordinates[row.constraint.Coordinates[0]].node] = -s.demand(id) / row.factors[0]
	}
}

func (s *State) expandKnown() {
	copy(s.a, s.known)
	for i, a := range s.a {
		f, parent := &s.frames[i], &s.extra[s.model.nodes[i].parent]
		linear := r3.Add(parent.linear, r3.Cross(parent.angular, f.reach))
		s.extra[i] = acceleration{addScaled(linear, a, f.slide), addScaled(parent.angular, a, f.turn)}
	}
}

func (s *State) accelerationOf(node int32) acceleration {
	s.expand()
	extra, coasting := s.extra[node], &s.frames[node].coasting
	if s.impulsive {
		return extra
	}
	return acceleration{r3.Add(extra.linear, coasting.linear), r3.Add(extra.angular, coasting.angular)}
}

// momentumRate returns the wrench, about a node, that accelerates a mass on it; in an impact, the impulse.
func (s *State) momentumRate(node int32, mass *bodies.Mass) wrench {
	f, a := &s.frames[node], s.accelerationOf(node)
	omega := f.omega
	if s.impulsive {
		omega = r3.Vec{}
	}
	c := f.rotation.Apply(mass.Centre)
	force := r3.Scale(mass.Mass, r3.Add(r3.Add(a.linear, r3.Cross(a.angular, c)), r3.Cross(omega, r3.Cross(omega, c))))
	ownOmega := f.rotation.Undo(omega)
	spin := r3.Add(mass.Inertia.Apply(f.rotation.Undo(a.angular)), r3.Cross(ownOmega, mass.Inertia.Apply(ownOmega)))
	return wrench{force, r3.Add(f.rotation.Apply(spin), r3.Cross(c, force))}
}

// derive writes the rate of the state vector, and reports whether there is one.
func (s *State) derive(rates []float64) bool {
	m, n := s.model, len(s.q)
	s.solve()
	s.expand()
	copy(rates, s.v)
	copy(rates[n:], s.a)
	clear(rates[2*n:])
	for k, node := range m.tumblers {
		rates[m.headingsAt+k] = s.frames[node].omega.Z
	}
	for k, variable := range m.variables {
		if variable.Rate != nil {
			rates[m.variablesAt+k] = variable.Rate(s)
		}
	}
	copy(rates[m.heatAt:], s.loads.heat)
	power := s.loads.power
	for _, id := range m.drifting {
		power -= s.force[id] * s.rows[id].drift
	}
	for _, id := range m.bounded {
		info, row := &m.rows[id], &s.rows[id]
		power -= s.force[id] * row.drift
		if info.Integrated {
			rates[info.gapAt] = s.row(id).rate
		}
		if s.modes[id].phase == sliding {
			rates[m.heatAt+int(row.constraint.heat)] -= s.force[id] * row.rate
		}
	}
	rates[m.workAt] = power
	sum := 0.0
	for _, rate := range rates[n:] {
		sum += rate
	}
	return s.fault == sound && finiteNumber(sum)
}

// loadScale returns the size of the largest load, as a torque. It tells a real force from rounding.
func (s *State) loadScale() float64 {
	m, scale := s.model, 0.0
	for i := range m.nodes {
		n := &m.nodes[i]
		scale = max(scale, math.Abs(s.nu[i]/s.compliance[i])*n.scale)
		if !s.impulsive {
			f := &s.frames[i]
			pull := norm(m.gravity) + norm(f.coasting.linear) + r3.Norm2(f.omega)*norm(n.mass.Centre)
			scale = max(scale, math.Abs(s.free[i])*n.scale, n.mass.Mass*pull*m.size)
		}
	}
	for _, id := range s.kept {
		scale = max(scale, math.Abs(s.force[id])*m.rows[id].scale)
	}
	return scale
}

// speedScale returns the largest joint speed, in radians or model sizes a second.
func (s *State) speedScale() float64 {
	scale := 0.0
	for i, v := range s.v {
		if speed := math.Abs(v); speed > scale*s.model.nodes[i].scale {
			scale = speed / s.model.nodes[i].scale
		}
	}
	return scale
}
