package engine

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// State is a read-only view of a mechanism at one instant. Things are worked out when they are first asked for:
// positions and velocities are cheap, and the first acceleration or force costs one solution of the dynamics.
// A State is not safe for concurrent use.
type State struct {
	model  *Model
	at     *system.State
	motion *tree.Motion
	rows   []Row // as the parts fill them
}

// Load is a force, and a moment about a stated point.
type Load struct{ Force, Moment r3.Vec }

func (s *State) forces() *dynamics.Forces { return &s.at.Dynamics.Forces }

// Model returns the model that this is a state of.
func (s *State) Model() *Model { return s.model }

// Time returns the time.
func (s *State) Time() float64 { return s.at.Time }

// Assembling reports whether this is a pose that assembly is trying. It then has no past, so a part must not go
// by what its switches and stairs have held so far.
func (s *State) Assembling() bool { return s.at.Assembling }

// Position returns a joint's coordinate. Angles never wrap.
func (s *State) Position(c Coordinate) float64 { return s.motion.Q[s.motion.Tree.CoordinateNode[c]] }

// Velocity returns the rate of a joint's coordinate.
func (s *State) Velocity(c Coordinate) float64 { return s.motion.V[s.motion.Tree.CoordinateNode[c]] }

// Acceleration returns the second derivative of a joint's coordinate.
func (s *State) Acceleration(c Coordinate) float64 {
	return s.forces().Accelerations().Coordinates[s.motion.Tree.CoordinateNode[c]]
}

// Pose returns where a body's frame is in the world.
func (s *State) Pose(body Body) bodies.Pose { return s.motion.Pose(int(body)) }

// Omega returns a body's angular velocity.
func (s *State) Omega(body Body) r3.Vec { return s.motion.Frame(int(body)).Omega }

// Angle returns how far a body has turned about the world's z axis: the integral of Omega's z. It never wraps.
func (s *State) Angle(body Body) float64 { return s.at.Angle(int(body)) }

// Point returns the place and velocity of a point of a body.
func (s *State) Point(at Anchor) Moving { return Moving(s.motion.Point(at.onTree())) }

// Direction returns a vector that is fixed in a body and given in its frame.
func (s *State) Direction(body Body, local r3.Vec) Moving {
	return Moving(s.motion.Direction(int(body), local))
}

// PointAcceleration returns the acceleration of a point of a body.
func (s *State) PointAcceleration(at Anchor) r3.Vec {
	return s.motion.PointAcceleration(at.onTree(), s.forces().Accelerations())
}

// AngularAcceleration returns the rate of a body's Omega.
func (s *State) AngularAcceleration(body Body) r3.Vec {
	return s.motion.Acceleration(s.motion.Tree.Links[body].Node, s.forces().Accelerations()).Angular
}

// JointAxis returns a joint's axis.
func (s *State) JointAxis(joint Joint) r3.Vec { return s.motion.JointAxis(int(joint)) }

// RowError returns a row's error, or its gap.
func (s *State) RowError(id RowID) float64 {
	row := s.at.Rows.At(int32(id))
	if def := &s.model.system.Set.Rows[id]; def.Integrated || row.Owner.Loop != nil {
		return row.Error
	}
	return s.rows[id].Error // which a part may read while it is still filling its rows
}

// RowRate returns a row's rate: the speed of opening, or the slip.
func (s *State) RowRate(id RowID) float64 { return s.at.Rows.At(int32(id)).Rate }

// RowForce returns the force that a row applies, as a multiple of its terms. It is a solved quantity.
func (s *State) RowForce(id RowID) float64 { return s.forces().Force(int32(id)) }

// Closed reports whether a OneSided row is in contact.
func (s *State) Closed(id RowID) bool { return s.at.Active.Modes[id].Phase != constraint.Open }

// Locked reports whether a Friction row is stuck and has some grip. It is a solved quantity.
func (s *State) Locked(id RowID) bool { return s.forces().Locked(int32(id)) }

// Reaction returns all that a joint's first body passes to its second through the joint, its drive,
// spring, friction and stops included. The moment is about the joint's point on the second body.
func (s *State) Reaction(joint Joint) Load {
	w, def := s.forces().Reaction(int(joint)), &s.model.joints[joint]
	for k := range def.Supports {
		if seat := def.Supports[k].Seat; seat != nil {
			force, at := seat.Force(s)
			w.Add(spatial.Wrench{Force: force}.Shifted(r3.Sub(at, s.Point(def.Second).Value)))
		}
	}
	return Load{w.Force, w.Torque}
}

// SupportForce returns the part of a joint's Reaction that passes through one of its supports.
func (s *State) SupportForce(joint Joint, support int) r3.Vec {
	def := &s.model.joints[joint]
	load, axis := s.forces().Reaction(int(joint)), s.JointAxis(joint)
	thrust, holder := r3.Dot(load.Force, axis), def.Thrust
	if thrust > 0 { // the support pushes along the axis, so the body is pushed against it
		holder = def.BackThrust
	}
	if seat := def.Supports[support].Seat; seat != nil {
		force, _ := seat.Force(s)
		if holder == support { // what the play leaves to the joint itself
			force = spatial.AddScaled(force, thrust, axis)
		}
		return force
	}
	second := s.motion.Tree.Joints[joint].OnSecondSupport(load, axis)
	if holder == 1 {
		second = spatial.AddScaled(second, thrust, axis)
	}
	if support == 0 {
		return r3.Sub(load.Force, second)
	}
	return second
}

// CentreOfMass returns that of all bodies but the ground, or the origin if they have no mass.
func (s *State) CentreOfMass() r3.Vec {
	if mass := s.motion.Tree.Mass; mass > 0 {
		return r3.Scale(1/mass, r3.Add(s.motion.MassMoment(), s.motion.Tree.FixedMoment))
	}
	return r3.Vec{}
}

// Shaking returns minus the rate of momentum of all bodies, with its moment about the world's origin.
func (s *State) Shaking() Load {
	rate := s.motion.MomentumRate(s.forces().Accelerations())
	return Load{Force: r3.Scale(-1, rate.Force), Moment: r3.Scale(-1, rate.Torque)}
}

// Heat returns the energy that a part has dissipated so far.
func (s *State) Heat(account Heat) float64 { return s.at.Y[s.model.system.HeatAt+int(account)] }
