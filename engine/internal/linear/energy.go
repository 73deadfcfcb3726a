package linear

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Deflect tells what a small change of a chart's positions does: to moved, how far each body's centre of mass shifts and
// how far it turns, in world axes; and to strained, the energy k δ² / 2 of each spring and elastic row.
// The state's balls must be rebased.
func Deflect(s *system.State, chart *tree.Chart, change []float64, moved func(body int, shift, turn r3.Vec), strained func(part string, energy float64)) {
	t, m := s.Model.Tree, s.Motion
	response := tree.NewResponse(t)
	chart.ToNodes(m, change, response.Coordinates)
	m.Spread(&response)
	for body := range t.Bodies {
		own := &response.Frames[t.Links[body].Node]
		arm := r3.Sub(m.Point(tree.Anchor{Body: body, Point: t.Bodies[body].Mass.Centre}).Value, m.Frame(body).Origin)
		moved(body, r3.Add(own.Linear, r3.Cross(own.Angular, arm)), own.Angular)
	}
	for _, spring := range s.Model.Springs {
		node := t.CoordinateNode[spring.Coordinate]
		strained(t.NodeName(node), spring.Stiffness*numeric.Square(response.Coordinates[node])/2)
	}
	for _, id := range s.Active.Yielding {
		strained(s.Model.Set.Owner(id).Part, s.Rows.Yield(id, s.Active.Modes[id]).Stiffness*numeric.Square(s.Rows.Along(id, &response))/2)
	}
	strainForces(s, response.Coordinates, strained)
}

// strainForces does that for the forces that store energy. The root of a spring's energy is linear in its stretch, on the
// side that leads away from its free length, so its preload drops out.
func strainForces(s *system.State, byNode []float64, strained func(part string, energy float64)) {
	size := 0.0
	for i, by := range byNode {
		size = max(size, math.Abs(by)/s.Model.Tree.Nodes[i].Scale)
	}
	var sides []*system.State
	for _, force := range s.Model.Forces {
		if force.Potential == system.NoFunc || size == 0 {
			continue
		}
		for _, sign := range []float64{1, -1}[len(sides):] {
			side := s.Clone()
			Displace(side, floats.ScaleTo(make([]float64, len(byNode)), sign*nudge/size, byNode))
			sides = append(sides, side)
		}
		root := func(at *system.State) float64 { return math.Sqrt(max(0, at.Parts.Read(force.Potential))) }
		strained(force.Part, numeric.Square((max(root(sides[0]), root(sides[1]))-root(s))*size/nudge))
	}
}
