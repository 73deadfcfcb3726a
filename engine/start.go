package engine

import (
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/equilibrium"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/periodic"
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
// It returns what the run must warn of.
func (m *Model) moveToStart(s *system.State, options Options) ([]string, *fault.Error) {
	switch options.Start {
	case AssemblyStart:
		return nil, nil
	case EquilibriumStart:
		return nil, equilibrium.Find(s, m.chart(), &m.starts, options.Duration, options.Tolerance)
	case PeriodicStart:
		// Stiff parts that start unloaded ring, which is slow to step through. Their balance is the better guess, if there is one.
		if m.system.Tree.HasPlay || slices.ContainsFunc(m.system.Set.Rows, func(row constraint.Def) bool { return row.Elastic() }) {
			if guess := s.Clone(); equilibrium.Find(guess, m.chart(), &m.starts, options.Duration, options.Tolerance) == nil {
				s.CopyFrom(guess)
			}
		}
		return periodic.Find(s, options.Duration, options.Tolerance)
	default:
		return nil, &fault.Error{Unassembled: true, Message: "this kind of start is not known; use AssemblyStart, EquilibriumStart or PeriodicStart"}
	}
}
