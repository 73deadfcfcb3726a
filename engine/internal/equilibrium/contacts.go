package equilibrium

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/linear"
	"github.com/pinion-mbd/pinion/engine/internal/stepping"
)

// chooseModes gives the present pose the switches and the modes with which a run would start from it.
func (f *search) chooseModes() *fault.Error {
	s := f.state
	if len(s.Active.Redundant) > 0 {
		s.Rank.Choose(constraint.Dependent)
	}
	f.followRows()
	f.move()
	s.RefreshSelectors()
	if len(s.Active.Bounded) == 0 {
		return nil
	}
	f.move()
	if _, _, err := stepping.Start(s, f.duration, f.tolerance); err != nil {
		return f.stopped(err)
	}
	s.Motion.RebaseBalls(-1)
	f.followRows()
	return nil
}

// unloaded returns a balance with those of its contacts open that touch but bear nothing, and so hold nothing back.
func (f *search) unloaded(l *local) *local {
	s, set := f.state, &f.state.Model.Set
	f.unbalance()
	var idle []int32
	for _, id := range s.Active.Independent[s.Active.TwoSided:] {
		if def := &set.Rows[id]; def.Kind == constraint.OneSided && s.Dynamics.Forces.Multipliers[id]*def.Scale < nearlyBalanced*l.load {
			idle = append(idle, id)
		}
	}
	if len(idle) == 0 {
		return l
	}
	for _, id := range idle {
		s.Active.Modes[id] = constraint.Opened
	}
	s.Rank.ChooseActive()
	return f.look(f.leastLoad)
}

// allowedStep returns a step that goes into no contact, and with no friction, and the balance that it is a step of.
// The modes were chosen for the accelerations, so a row that they free may still be in the step's way. It is then held.
func (f *search) allowedStep(l *local, radius float64) (*local, []float64) {
	s, set := f.state, &f.state.Model.Set
	for {
		x := l.step(radius)
		change, share := f.toNodes(l.spread(x)), 1.0
		blocker, worst := int32(-1), grazing*l.stride(x)
		f.move()
		for _, id := range s.Active.Bounded {
			def, mode, row := &set.Rows[id], s.Active.Modes[id], s.Rows.At(id)
			moved, against := s.Rows.Jacobian(id).Dot(change)/def.Scale, 0.0
			switch gap := row.Error / def.Scale; {
			case def.Kind == constraint.Friction:
				if mode.Phase == constraint.Sliding && s.Active.Acts(id) && math.Abs(row.Rate) <= touching*def.Scale*f.speed() {
					against = mode.Sign * moved
				}
			case mode.Phase != constraint.Open || moved >= 0:
			case def.Elastic():
				share = min(share, (max(gap, 0)+firstOverlap)/-moved)
			case gap > touching:
				share = min(share, gap/-moved)
			default:
				against = -moved
			}
			if against > worst {
				blocker, worst = id, against
			}
		}
		if blocker < 0 {
			floats.Scale(share, x)
			return l, x
		}
		s.Active.Modes[blocker].Phase = constraint.Active
		s.Rank.ChooseActive()
		l = f.look(f.leastLoad)
	}
}

// advance takes a step, closes the loops again and the contacts that it has reached, and reports whether it could.
func (f *search) advance(l *local, x []float64) bool {
	s, set := f.state, &f.state.Model.Set
	change, stride := f.toNodes(l.spread(x)), l.stride(x)
	// An elastic row is stiff, so it is kept to the strain that the step meant it to have.
	meant := make([]float64, len(set.Rows))
	for _, id := range s.Active.Yielding {
		meant[id] = s.Rows.At(id).Error + s.Rows.Jacobian(id).Dot(change)
	}
	linear.Displace(s, change)
	s.RefreshSelectors()
	for range closingRounds {
		for _, id := range s.Active.Bounded {
			if def := &set.Rows[id]; def.Kind == constraint.OneSided && s.Active.Modes[id].Phase == constraint.Open {
				gap := s.Rows.At(id).Error / def.Scale
				if gap < -deepLanding*stride-2*firstOverlap {
					return false
				}
				if !def.Elastic() && gap < touching {
					s.Active.Modes[id].Phase = constraint.Active
				}
			}
		}
		s.Rank.ChooseActive()
		clear(change)
		f.correct(change, f.poseWeights, poseYield, func(id int32, row *constraint.Row) float64 {
			if !set.Rows[id].Positional() {
				return 0
			}
			return row.Error - meant[id]
		})
		if node := f.leader(change); !(math.Abs(change[node]) <= (stride+touching)*s.Model.Tree.Nodes[node].Scale) {
			return false
		}
		linear.Displace(s, change)
	}
	f.move()
	closed := s.Rank.Project(0, f.speed()).Converged
	s.Motion.RebaseBalls(-1)
	position, _ := s.Rows.Misses(s.Active.Redundant)
	_, sound := f.unbalance()
	return closed && sound && position < brokenRow
}
