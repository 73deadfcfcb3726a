// Package assembly finds the pose and the velocities with which a run starts: it closes the loops, holds the
// starts, and follows the hints.
package assembly

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/diagnosis"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Starts is what a model says of its first instant. What is nil is left to assembly.
type Starts struct {
	Coordinates []CoordinateStart // by coordinate
	Balls       []TurnStart       // by joint: its second body against its first, in the first's frame
	Bodies      []BodyStart       // by body
	Hints       []Hint
}

// CoordinateStart holds a joint's coordinate.
type CoordinateStart struct {
	Position, Velocity *float64
	// Defaulted says that the position was not asked for, but comes with a drive.
	Defaulted bool
	// rest is where it goes if it has no position and nothing else decides it.
	rest float64
}

// TurnStart holds a free rotation. Angle is a rotation vector.
type TurnStart struct{ Angle, Omega *r3.Vec }

// BodyStart holds a floating body. At and Velocity are those of its origin.
type BodyStart struct {
	At, Velocity *r3.Vec
	TurnStart
}

// Assemble gives a new state its starting positions, velocities and variables, and chooses its two-sided rows.
func Assemble(s *system.State, starts *Starts) *fault.Error {
	s.Assembling = true
	for k, id := range s.Model.Set.Integrated {
		s.Rows.Gaps[k] = s.Model.Set.Rows[id].Gap
	}
	startVariables(s)
	if err := findPose(s, starts); err != nil {
		return err
	}
	s.Motion.RebaseBalls(-1)
	startAngles(s, starts)
	s.RefreshSelectors()
	s.Rank.Choose(constraint.Dependent)
	if err := assembleVelocities(s, holdVelocities(s, starts)); err != nil {
		return err
	}
	startVariables(s)
	s.RefreshSelectors()
	s.Assembling = false
	return checkMass(s)
}

func checkMass(s *system.State) *fault.Error {
	if !s.Dynamics.HasMasslessMotion() {
		return nil
	}
	err := diagnosis.Massless(s)
	err.Unassembled = true
	return err
}

func startVariables(s *system.State) {
	for k, variable := range s.Model.Variables {
		if variable.Start != system.NoFunc {
			s.Y[s.Model.VariablesAt+k] = s.Parts.Read(variable.Start)
			s.Motion.Invalidate()
		}
	}
}

// startAngles makes each body's angle start within half a turn of 0, whichever way the tree reaches it,
// unless starts that were given say how many turns it has made.
func startAngles(s *system.State, starts *Starts) {
	t := s.Model.Tree
	for k, node := range t.Tumblers {
		heading := heading(s.Motion, node)
		if given := starts.Bodies[t.NodeBody(node)].Angle; given != nil {
			heading = given.Z
		}
		s.Y[s.Model.HeadingsAt+k] = heading
	}
	free := make([]bool, len(t.Nodes)+1)
	sums := make([]float64, len(t.Nodes)+1)
	for c, node := range t.CoordinateNode {
		free[node] = starts.Coordinates[c].Position == nil && t.Nodes[node].Turn.Z != 0
	}
	for i, node := range t.Nodes {
		free[i], sums[i] = free[i] || free[node.Parent], sums[node.Parent]+s.Motion.Q[i]*node.Turn.Z
	}
	for body := range t.Bodies {
		if node := t.Links[body].Node; free[node] && math.Abs(sums[node]) > halfTurn {
			s.AngleOffsets[body] = math.Remainder(sums[node], 2*math.Pi) - sums[node]
		}
	}
}

// heading returns the turn about z that is nearest to a node's attitude.
func heading(m *tree.Motion, node int32) float64 {
	m.Update()
	rotation := &m.Frames[node].Rotation
	return math.Atan2(rotation[1].X-rotation[0].Y, rotation[0].X+rotation[1].Y)
}
