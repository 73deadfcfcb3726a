package engine

import (
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/assembly"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Coordinates names the entries of a Snapshot's positions and velocities, and the rows of a mass matrix. There is
// one for each way in which a joint or a free body can move, whether or not loops, gears and drives allow it.
//
// The joints' freedoms come first, so that a Coordinate is its own index: "pivot", or "sleeve.slide" in a joint
// with several or with play. Then each ball joint has "hip.rx", ".ry" and ".rz", as in a BallStart. Last, each body that floats
// has "puck.x", ".y" and ".z" for its centre of mass, and ".rx", ".ry" and ".rz" as in a BodyStart.
func (m *Model) Coordinates() []string { return m.chart().Names }

func (m *Model) newChart() *tree.Chart {
	var names []string
	for _, joint := range m.joints {
		for _, freedom := range joint.Freedoms {
			if names = append(names, joint.Name); len(joint.Freedoms) > 1 {
				names[len(names)-1] += "." + freedom.Name
			}
		}
		for _, freedom := range joint.Play {
			names = append(names, joint.Name+"."+freedom.Name)
		}
	}
	return tree.NewChart(m.system.Tree, names)
}

// Snapshot is a state to start a run from. Take one from a State and change it, or write one out.
type Snapshot struct {
	Time float64
	// Positions and Velocities are in the order of Model.Coordinates. Nil velocities are 0.
	Positions, Velocities []float64
	// Variables is by Variable. If it is nil they are as the model starts them.
	Variables []float64
	// Guessed lists the coordinates, by index, whose position and velocity are only first guesses. They change as
	// little as they can to satisfy the loops, gears and drives, which keeps each loop on the nearest branch.
	Guessed []int

	// origin is the state that it was taken from, which knows the rest: each gear's place within its backlash, for one.
	origin *system.State
}

// Snapshot returns a copy of the state that a run can start from.
func (s *State) Snapshot() Snapshot {
	origin, chart, layout := s.at.Clone(), s.model.chart(), s.model.system.Layout
	origin.Motion.RebaseBalls(-1)
	snapshot := Snapshot{Time: origin.Time, Positions: chart.Positions(origin.Motion), Velocities: make([]float64, len(chart.Nodes)),
		Variables: slices.Clone(origin.Y[layout.VariablesAt:layout.WorkAt]), origin: origin}
	chart.FromNodes(origin.Motion, origin.Motion.V, snapshot.Velocities)
	return snapshot
}

// StartFrom returns a run that stands at a snapshot, and lasts for the options' Duration from its time. Work,
// heat and the energy's error count from there. A snapshot that breaks a loop, a gear or a drive by more than a
// step's error is refused, unless its Guessed coordinates can mend that. The error is an *Error.
func (m *Model) StartFrom(snapshot Snapshot, options Options) (*Simulation, error) {
	if snapshot.Velocities == nil {
		snapshot.Velocities = make([]float64, len(m.Coordinates()))
	}
	if err := m.checkSnapshot(&snapshot); err != nil {
		return nil, err
	}
	return m.start(options, func(s *system.State, tolerance float64) *fault.Error {
		if origin := snapshot.origin; origin != nil && origin.Model == s.Model {
			s.CopyFrom(origin)
		} else if err := assembly.Assemble(s, &m.starts); err != nil {
			return err
		}
		copy(s.Y[m.system.VariablesAt:], snapshot.Variables)
		return assembly.Place(s, m.chart(), assembly.Placement{Time: snapshot.Time, Positions: snapshot.Positions,
			Velocities: snapshot.Velocities, Guessed: snapshot.Guessed, Allowance: system.StepErrors * max(tolerance, DefaultTolerance)})
	})
}

func (m *Model) checkSnapshot(snapshot *Snapshot) error {
	coordinates, variables := len(m.Coordinates()), len(m.system.Variables)
	var message string
	switch {
	case len(snapshot.Positions) != coordinates || len(snapshot.Velocities) != coordinates:
		message = fmt.Sprintf("has %d positions and %d velocities; give one of each for the %d of Model.Coordinates",
			len(snapshot.Positions), len(snapshot.Velocities), coordinates)
	case snapshot.Variables != nil && len(snapshot.Variables) != variables:
		message = fmt.Sprintf("has %d variables; give the model's %d, or nil", len(snapshot.Variables), variables)
	case !numeric.Finite(numeric.Largest(slices.Concat(snapshot.Positions, snapshot.Velocities, snapshot.Variables))):
		message = "holds a value that is not finite; to leave a coordinate open, give a guess and list it in Guessed"
	case !numeric.Finite(snapshot.Time) || snapshot.Time < 0:
		message = fmt.Sprintf("is at t = %g s; give a finite time of 0 or more", snapshot.Time)
	case slices.ContainsFunc(snapshot.Guessed, func(k int) bool { return k < 0 || k >= coordinates }):
		message = "guesses a coordinate that does not exist; use indices into Model.Coordinates"
	default:
		return nil
	}
	return &Error{Key: "start", Message: "the snapshot " + message}
}
