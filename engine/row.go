package engine

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Moving is a world vector and its rate of change.
type Moving struct {
	Value, Rate r3.Vec
}

// Plus returns m + other.
func (m Moving) Plus(other Moving) Moving {
	return Moving{r3.Add(m.Value, other.Value), r3.Add(m.Rate, other.Rate)}
}

// Minus returns m - other.
func (m Moving) Minus(other Moving) Moving {
	return Moving{r3.Sub(m.Value, other.Value), r3.Sub(m.Rate, other.Rate)}
}

// Times returns m times a constant.
func (m Moving) Times(factor float64) Moving {
	return Moving{r3.Scale(factor, m.Value), r3.Scale(factor, m.Rate)}
}

// Cross returns m × other.
func (m Moving) Cross(other Moving) Moving {
	return Moving{r3.Cross(m.Value, other.Value), r3.Add(r3.Cross(m.Rate, other.Value), r3.Cross(m.Value, other.Rate))}
}

// Unit returns the direction and the length of m, which must not be zero.
func (m Moving) Unit() (direction Moving, length float64) {
	length = spatial.Norm(m.Value)
	unit := r3.Scale(1/length, m.Value)
	return Moving{unit, r3.Scale(1/length, spatial.AddScaled(m.Rate, -r3.Dot(m.Rate, unit), unit))}, length
}

// Row is one scalar relation at one instant. A constraint describes it by what one unit of the row's force
// applies. By virtual power the same terms give the row's rate,
//
//	rate = Σ force·(velocity of the body at the point) + Σ torque·ω + Σ factor·(coordinate's velocity) + drift,
//
// and their own rates give its acceleration, so the loads that are reported are the ones that act.
type Row struct {
	// Error is what a TwoSided row holds at 0, or the gap of a OneSided row. Its rate must be the row's.
	Error float64
	// Limit sizes the force of a Friction or Follower row. It must not be negative for Friction.
	Limit float64
	// Lookahead, if above 0, is how often the solver must look at a OneSided row so that it cannot close and
	// open again unseen, nor pass a feature of its surface. A step spans at most four.
	Lookahead float64

	terms  *constraint.Row
	motion *tree.Motion
}

// Force applies direction, per unit of the row's force, to a body at a world point. The point need not be
// fixed in the body: its Rate is the velocity with which it moves through the world.
func (r *Row) Force(body Body, at, direction Moving) {
	r.terms.Force(r.term(r.terms.Owner.Links, int(body), "body"), r.motion.Frame(int(body)), (*spatial.Moving)(&at), (*spatial.Moving)(&direction))
}

// Torque applies a couple, per unit of the row's force, to a body.
func (r *Row) Torque(body Body, axis Moving) {
	r.terms.Torque(r.term(r.terms.Owner.Links, int(body), "body"), r.motion.Frame(int(body)), (*spatial.Moving)(&axis))
}

// Effort applies factor, per unit of the row's force, along a joint's coordinate.
func (r *Row) Effort(c Coordinate, factor, factorRate float64) {
	r.terms.Effort(r.term(r.terms.Owner.Coordinates, int(c), "coordinate"), r.motion.V[r.motion.Tree.CoordinateNode[c]], factor, factorRate)
}

// Drift adds a rate that depends on time alone, and its derivative. The row's force does work through it.
func (r *Row) Drift(rate, acceleration float64) { r.terms.AddDrift(rate, acceleration) }

// term returns the place of a body or a coordinate among those that the constraint lists.
func (r *Row) term(listed []int, id int, what string) int {
	for k, other := range listed {
		if other == id {
			return k
		}
	}
	panic("engine: " + r.terms.Owner.Part + " acts on a " + what + " that its ConstraintDef does not list")
}
