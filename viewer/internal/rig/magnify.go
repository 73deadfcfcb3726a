package rig

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
)

// Elastic reports whether the mechanism has beams, mounts or bearings that yield.
func (r *Rig) Elastic() bool { return r.flexure != nil }

// addFlexure prepares an elastic mechanism for magnifying. Each body is given a pivot amid what is fixed to it, and
// one that is welded on shares that of its carrier, so that the two move as one.
func (r *Rig) addFlexure() {
	if len(r.Mounts) == 0 && !slices.ContainsFunc(r.Joints, func(j engine.JointDef) bool { return len(j.Play) > 0 }) {
		return
	}
	r.flexure = r.newFlexure()
	for i := range r.Bodies {
		body := &r.Bodies[i]
		body.pivot.Body = engine.Body(i)
		points := slices.Concat(body.anchors, r.supportPoints(engine.Body(i)))
		for _, point := range points {
			body.pivot.Point = r3.Add(body.pivot.Point, r3.Scale(1/float64(len(points)), point))
		}
	}
	for _, beam := range r.Beams {
		for i, station := range beam.cut.Stations {
			r.Bodies[station.Body].pivot = beam.station(i)
		}
	}
	for _, step := range r.flexure.tree {
		if welded(r.flexure.links[step.link].JointDef) && r.Bodies[step.to].Beam == nil {
			r.Bodies[step.to].pivot = r.Bodies[step.from].pivot
		}
	}
}

func welded(joint *engine.JointDef) bool {
	return len(joint.Freedoms)+len(joint.Play) == 0 && !joint.Ball
}

// Placed returns a frame that has only the true poses of a state, and their deflections.
func (r *Rig) Placed(s *engine.State) *Frame {
	f := &Frame{Rig: r, Poses: make([]bodies.Pose, len(r.Bodies)), Magnification: 1}
	for i := range r.Bodies {
		f.Poses[i] = s.Pose(engine.Body(i))
	}
	if r.Elastic() {
		f.actual, f.shifts = f.Poses, r.flexure.deflections(s, f.Poses, r.Size)
		f.rest = &Frame{Rig: r, Poses: f.shifted(func(s shift, _ r3.Vec) shift { return shift{}.plus(-1, s) })}
	}
	return f
}

// shifted returns the true poses, each moved by what further makes of its deflection and its pivot.
func (f *Frame) shifted(further func(deflection shift, pivot r3.Vec) shift) []bodies.Pose {
	poses := make([]bodies.Pose, len(f.actual))
	for i, pose := range f.actual {
		at := f.Rig.Bodies[i].pivot
		pivot := f.actual[at.Body].Point(at.Point)
		poses[i] = further(f.shifts[i], pivot).applied(pose, pivot)
	}
	return poses
}

// Magnified returns the frame with its bodies so many times as far deflected as they truly are.
// Its belts, springs and contacts stay as they were.
func (f *Frame) Magnified(factor float64) *Frame {
	if f.shifts == nil || factor == f.Magnification {
		return f
	}
	g := *f
	g.Magnification, g.Poses = factor, f.shifted(func(s shift, _ r3.Vec) shift { return shift{}.plus(factor-1, s) })
	return &g
}

// Flattened returns a magnified frame without the deflections that would take its bodies out of a plane.
func (f *Frame) Flattened(normal r3.Vec) *Frame {
	if f.Magnification <= 1 {
		return f
	}
	g := *f
	g.Poses = f.shifted(func(s shift, pivot r3.Vec) shift {
		move := s.at(pivot)
		flat := shiftAbout(pivot, r3.Scale(r3.Dot(s.turn, normal), normal), r3.Sub(move, r3.Scale(r3.Dot(move, normal), normal)))
		return shift{}.plus(f.Magnification, flat).plus(-1, s)
	})
	return &g
}

// Rest returns a frame with only the poses that the bodies would have if nothing yielded.
func (f *Frame) Rest() *Frame {
	if f.rest == nil {
		return f
	}
	return f.rest
}

// Borne returns where a body takes a frame that is fixed in it, given where that would be at rest.
func (f *Frame) Borne(body engine.Body, frame bodies.Pose) bodies.Pose {
	if f.rest == nil {
		return frame
	}
	return f.Poses[body].Place(within(f.rest.Poses[body], frame))
}

// drawnAt returns where a point of a body is drawn, given where it truly is.
func (f *Frame) drawnAt(body engine.Body, point r3.Vec) r3.Vec {
	if f.Magnification == 1 {
		return point
	}
	return f.Poses[body].Point(f.actual[body].Local(point))
}

// Deflection returns how far a point of a body truly is from where it would be at rest.
func (f *Frame) Deflection(at engine.Anchor) r3.Vec {
	if f.shifts == nil {
		return r3.Vec{}
	}
	return f.shifts[at.Body].at(f.actual[at.Body].Point(at.Point))
}

// CentreDeflection does the same for the centre of mass of the bodies that are drawn.
func (f *Frame) CentreDeflection() r3.Vec { return f.Rig.meanByMass(f.Deflection) }

// Yielding is how far a mechanism has truly yielded.
type Yielding struct {
	// Move and Turn are the most of any body that is drawn, and Travel the most within any mount or bearing.
	Move, Turn, Travel float64
	// Stress is the greatest in any beam.
	Stress float64
}

// Include raises each figure to that of a state, whose frame is given.
func (y *Yielding) Include(s *engine.State, f *Frame) {
	r := f.Rig
	raise := func(most *float64, value float64) {
		if value > *most { // which an undefined value is not
			*most = value
		}
	}
	for i, body := range r.Bodies {
		if !body.Hidden {
			turn := r3.Norm(f.shifts[i].turn)
			raise(&y.Turn, turn)
			raise(&y.Move, r3.Norm(f.Deflection(body.pivot))+turn*body.Size/4)
		}
	}
	for _, seat := range r.Cushions {
		held := f.actual[seat.Held.Body].Point(seat.Held.Point)
		raise(&y.Travel, r3.Norm(r3.Sub(f.shifts[seat.Held.Body].at(held), f.shifts[r.Joints[seat.Joint].First.Body].at(held))))
	}
	for _, beam := range r.Beams {
		for piece := range beam.cut.Pieces {
			if stress := beam.cut.Stress(s, piece); stress > leastStrain*beam.cut.Young && !r.Bodies[beam.Body()].Hidden {
				raise(&y.Stress, stress)
			}
		}
	}
}

// leastStrain is that below which a beam's stress is only the solver's error.
const leastStrain = 1e-10
