package engine

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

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
	m := b.model
	m.appliers = append(m.appliers, def.Apply)
	m.system.Forces = append(m.system.Forces, system.Force{Part: def.Part, Potential: m.register(def.Potential)})
}

// Heat identifies the account of the energy that one part has dissipated.
type Heat int

// HeatOf returns a part's account. The engine books to it what the part's rows lose in slips and impacts.
func (b *Builder) HeatOf(part string) Heat {
	heat, found := b.heatByPart[part]
	if !found {
		heat = Heat(len(b.heatByPart))
		b.heatByPart[part] = heat
	}
	return heat
}

// Loads collects what forces apply at one instant.
type Loads struct {
	motion *tree.Motion
	sums   *dynamics.Loads
}

// Force applies a force to a body at a world point.
func (l *Loads) Force(body Body, at, force r3.Vec) {
	l.sums.Wrenches[body].Add(spatial.Wrench{Force: force}.Shifted(r3.Sub(at, l.motion.Frame(int(body)).Origin)))
}

// Torque applies a couple to a body.
func (l *Loads) Torque(body Body, torque r3.Vec) {
	l.sums.Wrenches[body].Add(spatial.Wrench{Torque: torque})
}

// Effort applies a torque or force along a coordinate: on the joint's second body, reacting on its first.
func (l *Loads) Effort(c Coordinate, effort float64) {
	l.sums.Efforts[l.motion.Tree.CoordinateNode[c]] += effort
}

// Work books power that is put into the mechanism from outside.
func (l *Loads) Work(power float64) { l.sums.Power += power }

// Dissipate books power that is lost as heat.
func (l *Loads) Dissipate(account Heat, power float64) { l.sums.Heat[account] += power }
