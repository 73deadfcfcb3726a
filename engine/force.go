package engine

import "gonum.org/v1/gonum/spatial/r3"

// ForceDef describes loads that follow from time, positions and velocities. For the energy balance to
// close, their power must be the fall in Potential, plus what Apply books as work, less what it books as heat.
type ForceDef struct {
	Part  string
	Apply func(s *State, loads *Loads)
	// Potential is the energy stored. It may be nil.
	Potential Func
}

// AddForce adds applied loads.
func (b *Builder) AddForce(def ForceDef) {
	if def.Apply == nil {
		b.Reject(def.Part, "", "the force has no Apply function")
	}
	b.model.forces = append(b.model.forces, def)
}

// Heat identifies the account of the energy that one part has dissipated.
type Heat int

// HeatOf returns a part's account. The engine books to it what the part's rows lose in slips and impacts.
func (b *Builder) HeatOf(part string) Heat { return b.model.heatOf(part) }

func (m *Model) heatOf(part string) Heat {
	heat, found := m.heatByPart[part]
	if !found {
		if m.heatByPart == nil {
			m.heatByPart = map[string]Heat{}
		}
		heat = Heat(len(m.heatByPart))
		m.heatByPart[part] = heat
	}
	return heat
}

// Loads collects what forces apply at one instant.
type Loads struct {
	state    *State
	wrenches []wrench  // by link, about its node
	efforts  []float64 // by node
	power    float64
	heat     []float64
}

// Force applies a force to a body at a world point.
func (l *Loads) Force(body Body, at, force r3.Vec) {
	l.wrenches[body].add(wrench{force: force}.shifted(r3.Sub(at, l.state.frameOf(body).origin)))
}

// Torque applies a couple to a body.
func (l *Loads) Torque(body Body, torque r3.Vec) { l.wrenches[body].add(wrench{torque: torque}) }

// Effort applies a torque or force along a coordinate: on the joint's second body, reacting on its first.
func (l *Loads) Effort(c Coordinate, effort float64) {
	l.efforts[l.state.model.coordinates[c].node] += effort
}

// Work books power that is put into the mechanism from outside.
func (l *Loads) Work(power float64) { l.power += power }

// Dissipate books power that is lost as heat.
func (l *Loads) Dissipate(account Heat, power float64) { l.heat[account] += power }

func (l *Loads) clear() {
	clear(l.wrenches)
	clear(l.efforts)
	clear(l.heat)
	l.power = 0
}

func (l *Loads) collect() {
	forces := l.state.model.forces
	if len(forces) == 0 {
		return
	}
	l.clear()
	for i := range forces {
		forces[i].Apply(l.state, l)
	}
}
