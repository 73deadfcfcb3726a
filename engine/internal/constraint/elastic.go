package constraint

import (
	"math"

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

// A row that closed gently may be loaded or struck later, so its approach is at least this share of the speed that its
// energy amounts to. That speed never exceeds a free impact's approach, and the margin leaves a loaded one alone too.
const approachShare = 0.8

// Yield returns what an elastic row does in a mode.
func (r *Rows) Yield(id int32, mode Mode) Yield {
	row, def := r.At(id), &r.Set.Rows[id]
	y := def.Law(row.Error, row.Rate, mode.Approach)
	if squared := approachShare * approachShare * (row.Rate*row.Rate + 2*y.Energy*mode.Mobility); def.Kind == OneSided && squared > mode.Approach*mode.Approach {
		return def.Law(row.Error, row.Rate, math.Sqrt(squared))
	}
	return y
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
