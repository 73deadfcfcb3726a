package rig

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

// Frame is where everything is at one time, in the world. It shares nothing with the solver.
type Frame struct {
	Rig    *Rig
	Time   float64
	Poses  []bodies.Pose
	Omegas []r3.Vec
	// Centre is the centre of mass of all the moving bodies.
	Centre r3.Vec
	// Magnification is how many times their true size the deflections in it are.
	Magnification float64
	// Stresses holds that in each segment of each beam. It is nil in a pose that is not part of a run.
	Stresses [][]float64

	Belts   []Belt
	Springs []Spring
	Touches []Touch
	// Gaps are where a mechanism that does not assemble stays open.
	Gaps []engine.Gap

	// Forces holds the force of each of the rig's bearings on its joint's second body. It is nil,
	// and Shaking is zero, in a pose that is not part of a run.
	Forces  []r3.Vec
	Shaking r3.Vec
	// Doubtful tells, for each bearing, that its force is indeterminate or near a singular pose.
	Doubtful []bool
	// Values holds what the plotted channels read.
	Values []float64

	// An elastic mechanism has its true poses in actual, their deflections in shifts, and the poses without those in rest.
	actual []bodies.Pose
	shifts []shift
	rest   *Frame
}

// Grip is the state of a contact.
type Grip int

// The states of a contact.
const (
	Open Grip = iota
	Slipping
	Locked
)

// Belt is a belt or a rod: a solid between two bodies, whose Frame is in the world.
type Belt struct {
	*solid.Solid
	Between [2]engine.Body
	// Wedged tells a V-belt, which runs between sheaves.
	Wedged bool
	// Wraps holds a belt as it would be if it ran all round each pulley. A rod has none.
	Wraps [2]*solid.Solid
	// Marks are places along a belt that move with it, Pitch apart and at Speed.
	Marks        []r3.Vec
	Pitch, Speed float64
}

// Spring joins two points.
type Spring struct {
	Between  [2]engine.Body
	From, To r3.Vec
}

// Touch is a contact: a point, or where Outer is positive a ring about Axis.
type Touch struct {
	Between      [2]engine.Body
	At, Axis     r3.Vec
	Inner, Outer float64
	Grip         Grip
}

// Pose returns the frame of a state, without anything that needs its forces.
func (r *Rig) Pose(s *engine.State) *Frame { return r.pose(s, 1) }

func (r *Rig) pose(s *engine.State, magnification float64) *Frame {
	f := r.Placed(s).Magnified(magnification)
	f.Omegas, f.Centre = make([]r3.Vec, len(r.Bodies)), r.meanByMass(f.Point)
	for i := range r.Bodies {
		f.Omegas[i] = s.Omega(engine.Body(i))
	}
	for _, read := range r.readers {
		read(s, f)
	}
	return f
}

// Capture returns the frame of a state of a run, with its deflections magnified.
func (r *Rig) Capture(s *engine.State, magnification float64) *Frame {
	f := r.pose(s, magnification)
	for _, beam := range r.Beams {
		f.Stresses = append(f.Stresses, beam.stresses(s))
	}
	f.Time, f.Shaking, f.Forces = s.Time(), s.Shaking().Force, make([]r3.Vec, len(r.Bearings))
	for i, bearing := range r.Bearings {
		f.Forces[i] = r.Force(bearing, s)
	}
	for _, read := range r.solved {
		read(s, f)
	}
	return f
}

// Centre returns the centre of mass of the bodies that are drawn.
func (r *Rig) Centre(s *engine.State) r3.Vec {
	return r.meanByMass(func(at engine.Anchor) r3.Vec { return s.Pose(at.Body).Point(at.Point) })
}

// meanByMass averages a vector over the centres of mass of the bodies that are drawn.
func (r *Rig) meanByMass(of func(engine.Anchor) r3.Vec) r3.Vec {
	var moment r3.Vec
	total := 0.0
	for i := 1; i < len(r.Bodies); i++ {
		if mass := &r.Model.Bodies()[i].Mass; !r.Bodies[i].Hidden {
			moment = r3.Add(moment, r3.Scale(mass.Mass, of(engine.Anchor{Body: engine.Body(i), Point: mass.Centre})))
			total += mass.Mass
		}
	}
	return r3.Scale(1/total, moment) // undefined, and so not drawn, if nothing has mass
}

// Force returns a bearing's force on its joint's second body.
func (r *Rig) Force(b Bearing, s *engine.State) r3.Vec {
	if mount := r.MountAt(b.Joint); mount != nil {
		return r3.Vec{X: mount.force[0](s), Y: mount.force[1](s), Z: mount.force[2](s)}
	}
	if b.Support >= 0 {
		return s.SupportForce(b.Joint, b.Support)
	}
	return s.Reaction(b.Joint).Force
}

// Point returns where a point of a body is.
func (f *Frame) Point(at engine.Anchor) r3.Vec { return f.Poses[at.Body].Point(at.Point) }

// Axis returns the frame at a joint's point on its second body whose z is the joint's axis.
func (f *Frame) Axis(joint engine.Joint) bodies.Pose {
	def := &f.Rig.Joints[joint]
	return bodies.Pose{Origin: f.Point(def.Second), Rotation: bodies.Facing(f.Poses[def.First.Body].Direction(def.Axis))}
}

// Seat returns where a bearing is.
func (f *Frame) Seat(b Bearing) r3.Vec {
	if b.Support < 0 || len(f.Rig.Joints[b.Joint].Play) > 0 {
		return f.Point(f.Rig.held(b.Joint, b.Support))
	}
	axis := f.Axis(b.Joint)
	return axis.Point(r3.Vec{Z: f.Rig.Joints[b.Joint].Supports[b.Support].Along})
}
