package engine

import (
	"github.com/pinion-mbd/pinion/engine/internal/equilibrium"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// StartKind says in what state a run begins.
type StartKind int

// The kinds of start.
const (
	// AssemblyStart is the state as it is assembled, or as a Snapshot gives it. The others take that as a first guess.
	AssemblyStart StartKind = iota
	// EquilibriumStart is the stable balance of the forces, with the drives at their starting positions and speeds.
	EquilibriumStart
	// PeriodicStart is the state that the Duration brings back, but for the angles that advance, heat and work.
	PeriodicStart
)

// moveToStart takes an assembled state to the one in which the run begins. The energy counts from there.
func (m *Model) moveToStart(s *system.State, options Options) *fault.Error {
	switch options.Start {
	case AssemblyStart:
		return nil
	case EquilibriumStart:
		return equilibrium.Find(s, m.chart(), &m.starts, options.Duration, options.Tolerance)
	default:
		return &fault.Error{Unassembled: true, Message: "this kind of start is not known; use AssemblyStart, EquilibriumStart or PeriodicStart"}
	}
}
