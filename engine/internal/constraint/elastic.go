package constraint

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Yield is what an elastic row does at one instant, as in the engine's Yield.
type Yield struct {
	Elastic, Viscous, Energy float64
	Stiffness, Damping       float64
}

// Elastic reports whether the row's multiplier comes from a law, and holds nothing.
func (d *Def) Elastic() bool { return d.Law != nil }

// Yield returns what an elastic row does in a mode.
func (r *Rows) Yield(id int32, mode Mode) Yield {
	row := r.At(id)
	return r.Set.Rows[id].Law(row.Error, row.Rate, mode.Approach)
}

// Along returns J times a response: what the coordinates' accelerations add to a row's.
func (r *Rows) Along(id int32, response *tree.Response) (sum float64) {
	row, t := r.At(id), r.Set.Tree
	for k, link := range row.Owner.Links {
		w, frame := &row.Terms.Wrenches[k], &response.Frames[t.Links[link].Node]
		sum += r3.Dot(w.Force, frame.Linear) + r3.Dot(w.Torque, frame.Angular)
	}
	for k, c := range row.Owner.Coordinates {
		sum += row.Terms.Factors[k] * response.Coordinates[t.CoordinateNode[c]]
	}
	return sum
}

// SetGap changes an Integrated row's gap, which nothing else in its constraint depends on, within an epoch.
func (r *Rows) SetGap(id int32, gap float64) {
	r.At(id).Error, r.Gaps[r.Set.Rows[id].GapIndex] = gap, gap
}

// Seats reports whether a row ties down the play of its own joint.
func (s *Set) Seats(row int32) bool {
	joint := s.Tree.JointNamed(s.Part(row))
	return s.Rows[row].Kind == TwoSided && s.Owner(row).Loop == nil && joint != tree.NoJoint && len(s.Tree.Joints[joint].Play) > 0
}
