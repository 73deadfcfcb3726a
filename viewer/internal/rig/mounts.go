package rig

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

// Mount is a bushing. It is drawn, and carries bodies, as a ball joint that yields.
type Mount struct {
	force          [3]engine.Func
	resistsTurning bool
}

// Cushion is a mount or an elastic bearing.
type Cushion struct {
	Bearing
	// Held is the point of the second body that it holds.
	Held engine.Anchor
}

// MountAt returns the mount that one of the rig's joints stands for, or nil for a joint of the model.
func (r *Rig) MountAt(joint engine.Joint) *Mount {
	if i := int(joint) - len(r.Model.Joints()); i >= 0 {
		return &r.Mounts[i]
	}
	return nil
}

// findCushions adds the mounts to the joints, and lists them with the bearings that have a stiffness.
func (r *Rig) findCushions() {
	for _, part := range r.Model.Parts() {
		switch part := part.(type) {
		case constraints.Revolute:
			r.addElasticBearings(part.Name, part.Seating)
		case constraints.Cylindrical:
			r.addElasticBearings(part.Name, part.Seating)
		case constraints.Prismatic:
			r.addElasticBearings(part.Name, part.Seating)
		case constraints.Bushing:
			r.addMount(part)
		}
	}
}

func (r *Rig) addMount(bushing constraints.Bushing) {
	mount := Mount{resistsTurning: bushing.TurnStiffness != [3]float64{}}
	for k, name := range [3]string{".fx", ".fy", ".fz"} {
		mount.force[k] = r.channel(bushing.Name+name, 0)
	}
	r.Cushions = append(r.Cushions, Cushion{Bearing{Joint: engine.Joint(len(r.Joints)), Support: -1}, bushing.Second})
	r.Mounts = append(r.Mounts, mount)
	r.Joints = append(r.Joints, engine.JointDef{Name: bushing.Name, First: bushing.First, Second: bushing.Second, Axis: unitOr(bushing.Axis, alongZ), Ball: true})
}

func (r *Rig) addElasticBearings(name string, seating *constraints.Seating) {
	if seating == nil {
		return
	}
	joint := engine.Joint(slices.IndexFunc(r.Joints, func(j engine.JointDef) bool { return j.Name == name }))
	for k, support := range seating.Supports {
		if len(r.Joints[joint].Supports) == 0 { // it is the joint's own bearing
			k = -1
		}
		if support.Stiffness != [2]float64{} {
			r.Cushions = append(r.Cushions, Cushion{Bearing{Joint: joint, Support: k}, r.held(joint, k)})
		}
	}
}

// held returns the point of a joint's second body that one of its supports holds, or for -1 the joint itself.
func (r *Rig) held(index engine.Joint, support int) engine.Anchor {
	joint := &r.Joints[index]
	at := joint.Second
	if support < 0 {
		return at
	}
	at.Point = r3.Add(at.Point, r3.Scale(joint.Supports[support].Along, joint.Axis))
	return r.carrier(at)
}

// Housing returns where a bearing or a mount would be drawn if it did not yield.
func (f *Frame) Housing(b Bearing) r3.Vec {
	joint := &f.Rig.Joints[b.Joint]
	first, along := joint.First, 0.0
	switch {
	case f.Rig.MountAt(b.Joint) != nil:
		return f.Point(first)
	case len(joint.Play) == 0:
		return f.Seat(b)
	case b.Support >= 0:
		along = joint.Supports[b.Support].Along
	}
	// The supports of a joint that slides travel with its second body.
	along += r3.Dot(r3.Sub(f.Rest().Poses[first.Body].Local(f.Rest().Point(joint.Second)), first.Point), joint.Axis)
	first.Point = r3.Add(first.Point, r3.Scale(along, joint.Axis))
	return f.Point(f.Rig.carrier(first))
}

// addBlock draws a body that stands on mounts as the uniform box with its inertia, grown to reach its points.
func (b *Body) addBlock(mass bodies.Mass, points []r3.Vec, least float64) {
	moments := r3.Vec{X: mass.Inertia[0].X, Y: mass.Inertia[1].Y, Z: mass.Inertia[2].Z}
	half := func(moment float64) float64 {
		if square := 1.5 * (moments.X + moments.Y + moments.Z - 2*moment) / mass.Mass; square > least*least {
			return math.Sqrt(square)
		}
		return least
	}
	corner := r3.Vec{X: half(moments.X), Y: half(moments.Y), Z: half(moments.Z)}
	low, high := r3.Sub(mass.Centre, corner), r3.Add(mass.Centre, corner)
	for _, p := range points {
		low = r3.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y), Z: min(low.Z, p.Z)}
		high = r3.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y), Z: max(high.Z, p.Z)}
	}
	b.add(solid.Block(r3.Sub(high, low)), bodies.At(r3.Scale(0.5, r3.Add(low, high))))
}
