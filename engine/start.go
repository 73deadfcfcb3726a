package engine

import (
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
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
		warnings, err := periodic.Find(s, options.Duration, options.Tolerance, options.Done)
		if err == nil && len(warnings) == 0 {
			warnings = m.growingWhirl(s)
		}
		return warnings, err
	default:
		return nil, &fault.Error{Unassembled: true, Message: "this kind of start is not known; use AssemblyStart, EquilibriumStart or PeriodicStart"}
	}
}

const (
	// mostWhirlCoordinates keeps the modes, which are dense, to about a second.
	mostWhirlCoordinates = 300
	// leastWhirlGrowth is the negative damping ratio that is well above the modes' rounding.
	leastWhirlGrowth = 1e-4
)

// growingWhirl warns of the whirl that damping in a turning shaft feeds. It grows too slowly, among too many other
// motions, for the periodic search to see. The modes of a linkage say nothing of it, as they hold for one instant.
func (m *Model) growingWhirl(s *system.State) []string {
	t := m.system.Tree
	damped := slices.ContainsFunc(m.system.Springs, func(spring dynamics.Spring) bool {
		return spring.Damping > 0 && t.Nodes[t.CoordinateNode[spring.Coordinate]].Play
	})
	if !damped || len(t.Loops) > 0 || len(t.Nodes) > mostWhirlCoordinates {
		return nil
	}
	modes, _ := viewOf(s).Modes() // where there are none, the search's own check must do
	for _, mode := range modes {
		if mode.DampingRatio < -leastWhirlGrowth {
			return []string{fmt.Sprintf(`the periodic state is unstable: a vibration at %.4g Hz grows, with a damping ratio of %.2g, so a real machine would not stay in it; give the bearings more damping, or use start = "assembly" and a long run to see what it does`,
				mode.Frequency, mode.DampingRatio)}
		}
	}
	return nil
}
