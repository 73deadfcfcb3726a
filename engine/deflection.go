package engine

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/linear"
)

// Deflection is what a small change of the positions does, such as the real or the imaginary part of a Mode's Shape.
type Deflection struct {
	// Shifts and Turns hold, by Body, how far its centre of mass moves and how far it turns, in world axes.
	Shifts, Turns []r3.Vec
	// Strain holds, by part, the energy that the change alone would store in its springs.
	Strain map[string]float64
}

// Deflections returns, to first order, what each of some changes does. A change has an entry for each of Model.Coordinates.
func (s *State) Deflections(changes ...[]float64) []Deflection {
	at, count := s.at.Clone(), len(s.model.bodies)
	at.Motion.RebaseBalls(-1)
	all := make([]Deflection, len(changes))
	for i, change := range changes {
		d := Deflection{Shifts: make([]r3.Vec, count), Turns: make([]r3.Vec, count), Strain: map[string]float64{}}
		linear.Deflect(at, s.model.chart(), change,
			func(body int, shift, turn r3.Vec) { d.Shifts[body], d.Turns[body] = shift, turn },
			func(part string, energy float64) { d.Strain[part] += energy })
		all[i] = d
	}
	return all
}

// Displaced returns the state at rest after a change of each of Model.Coordinates, with its loops closed again as well as
// they can be. Only its poses mean anything.
func (s *State) Displaced(change []float64) *State {
	at, byNode := s.at.Clone(), make([]float64, len(change))
	at.Motion.RebaseBalls(-1)
	s.model.chart().ToNodes(at.Motion, change, byNode)
	linear.Displace(at, byNode)
	at.Rank.Project(0, at.Motion.Speed()+1)
	clear(at.Motion.V)
	at.Motion.Invalidate()
	at.WakeAll()
	return viewOf(at)
}

// IsElastic reports whether the model has a beam, or an elastic bearing, mount or mesh that always holds.
func (m *Model) IsElastic() bool { return m.system.Tree.HasPlay || len(m.system.Set.Elastic) > 0 }
