package engine

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"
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
	length = norm(m.Value)
	unit := r3.Scale(1/length, m.Value)
	return Moving{unit, r3.Scale(1/length, addScaled(m.Rate, -r3.Dot(m.Rate, unit), unit))}, length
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

	rate  float64
	drift float64 // the part of rate that depends on time alone
	bias  float64 // the row's acceleration when no coordinate accelerates

	// Copied from the model, so that the hot loops touch less memory.
	index        int32 // of its constraint
	positional   bool
	inverseScale float64

	state      *State
	constraint *constraint
	wrenches   []wrench  // on each of the constraint's bodies, about its node
	factors    []float64 // on each of the constraint's coordinates
	plain      []float64 // the Jacobian, on the constraint's support
	reduced    []float64 // the Jacobian with the tree's inertia factored out
}

// Force applies direction, per unit of the row's force, to a body at a world point. The point need not be
// fixed in the body: its Rate is the velocity with which it moves through the world.
func (r *Row) Force(body Body, at, direction Moving) {
	w, f := r.term(body)
	arm := r3.Sub(at.Value, f.origin)
	moment := r3.Cross(arm, direction.Value)
	w.force = r3.Add(w.force, direction.Value)
	w.torque = r3.Add(w.torque, moment)
	velocity := r3.Add(f.velocity, r3.Cross(f.omega, arm))
	r.rate += r3.Dot(direction.Value, velocity)
	carried := r3.Add(f.coasting.linear, r3.Cross(f.omega, r3.Sub(at.Rate, f.velocity)))
	r.bias += r3.Dot(direction.Rate, velocity) + r3.Dot(direction.Value, carried) + r3.Dot(moment, f.coasting.angular)
}

// Torque applies a couple, per unit of the row's force, to a body.
func (r *Row) Torque(body Body, axis Moving) {
	w, f := r.term(body)
	w.torque = r3.Add(w.torque, axis.Value)
	r.rate += r3.Dot(axis.Value, f.omega)
	r.bias += r3.Dot(axis.Rate, f.omega) + r3.Dot(axis.Value, f.coasting.angular)
}

// Effort applies factor, per unit of the row's force, along a joint's coordinate.
func (r *Row) Effort(c Coordinate, factor, factorRate float64) {
	for i, listed := range r.constraint.Coordinates {
		if listed == c {
			velocity := r.state.Velocity(c)
			r.factors[i] += factor
			r.rate += factor * velocity
			r.bias += factorRate * velocity
			return
		}
	}
	panic(fmt.Sprintf("engine: %s acts on a coordinate that its ConstraintDef does not list", r.constraint.Part))
}

// Drift adds a rate that depends on time alone, and its derivative. The row's force does work through it.
func (r *Row) Drift(rate, acceleration float64) {
	r.rate += rate
	r.drift += rate
	r.bias += acceleration
}

func (r *Row) term(body Body) (*wrench, *frame) {
	for i, listed := range r.constraint.Bodies {
		if listed == body {
			return &r.wrenches[i], r.state.frameOf(body)
		}
	}
	panic(fmt.Sprintf("engine: %s acts on a body that its ConstraintDef does not list", r.constraint.Part))
}

func (r *Row) clear() {
	r.Error, r.Limit, r.Lookahead, r.rate, r.drift, r.bias = 0, 0, 0, 0, 0, 0
	clear(r.wrenches)
	clear(r.factors)
}
