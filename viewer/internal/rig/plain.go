package rig

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

// addPlainLinks gives a form to each body that has no shape with any thickness.
func (r *Rig) addPlainLinks(start *engine.State) {
	for i, def := range r.Model.Bodies() {
		body := &r.Bodies[i]
		if i == 0 || slices.ContainsFunc(body.Parts, func(p Part) bool { return p.shape != nil }) {
			continue
		}
		if body.Beam != nil {
			r.addArms(engine.Body(i))
			continue
		}
		points := slices.Clone(body.anchors)
		for _, point := range def.Points {
			points = append(points, point.At)
		}
		if def.Mass.Mass > 0 && len(body.Parts) == 0 {
			points = append(points, def.Mass.Centre)
		}
		if r.MountAt(body.Mount) != nil && len(body.Parts) == 0 {
			body.addBlock(def.Mass, body.anchors, r.Size/40)
			continue
		}
		r.addPlainLink(engine.Body(i), start, append(points, r.supportPoints(engine.Body(i))...))
	}
}

// supportPoints returns where a body's shaft rests in its bearings.
func (r *Rig) supportPoints(body engine.Body) []r3.Vec {
	var points []r3.Vec
	if mount := r.Bodies[body].Mount; mount != NoJoint {
		joint := &r.Joints[mount]
		at := joint.Second.Point
		if joint.First.Body == body {
			at = joint.First.Point
		}
		for _, support := range joint.Supports {
			points = append(points, r3.Add(at, r3.Scale(support.Along, joint.Axis)))
		}
	}
	return points
}

// addPlainLink draws a plate through the points that share a plane, and a shaft between such planes.
// A body that is all in one place becomes a wheel, or a block if it slides.
func (r *Rig) addPlainLink(index engine.Body, start *engine.State, points []r3.Vec) {
	body, mass := &r.Bodies[index], r.Model.Bodies()[index].Mass
	frame := bodies.At(r3.Vec{})
	if len(points) > 0 {
		frame.Origin = points[0]
	}
	frame.Rotation = bodies.Facing(r.normal(index, start))
	radius := r.linkRadius(points)
	levels := map[float64][]r2.Vec{}
	for _, point := range points {
		p := frame.Local(point)
		level := math.Round(p.Z/radius) * radius
		levels[level] = append(levels[level], r2.Vec{X: p.X, Y: p.Y})
	}
	heights := slices.Sorted(maps.Keys(levels))
	for _, level := range heights {
		if flat := levels[level]; slices.ContainsFunc(flat, func(p r2.Vec) bool { return r2.Norm(p) > radius/2 }) {
			if len(heights) > 1 {
				flat = append(flat, r2.Vec{})
			}
			body.add(solid.Link(flat, radius, radius), frame.Place(bodies.At(r3.Vec{Z: level})))
		}
	}
	hasForm := len(body.Parts) > 0
	if len(heights) > 1 {
		low, high := heights[0], heights[len(heights)-1]
		body.add(solid.Ring(0.6*radius, 0, high-low+2*radius), frame.Place(bodies.At(r3.Vec{Z: (low + high) / 2})))
	}
	if !hasForm {
		frame.Origin = mass.Centre
		r.addLump(body, mass, frame)
	}
}

func (r *Rig) addLump(body *Body, mass bodies.Mass, frame bodies.Pose) {
	radius := min(max(discRadius(mass), r.Size/22), r.Size/2)
	if body.Mount != NoJoint {
		if joint := &r.Joints[body.Mount]; PairOf(joint) == Prismatic && (body.Parent == engine.Ground || radius < r.Size/8) {
			frame.Rotation = bodies.Facing(joint.Freedoms[0].Slide)
			body.add(solid.Block(r3.Vec{X: r.Size / 12, Y: r.Size / 12, Z: r.Size / 8}), frame)
			return
		}
	}
	body.add(solid.Ring(radius, 0, max(radius/6, r.Size/40)), frame)
}

// linkRadius keeps a short link of a large mechanism slender.
func (r *Rig) linkRadius(points []r3.Vec) float64 {
	length := 0.0
	for _, p := range points {
		length = max(length, r3.Norm(r3.Sub(p, points[0])))
	}
	if length < r.Size*1e-4 {
		return r.Size / 48
	}
	return min(r.Size/48, length/5)
}

// normal returns, in a body's frame, the axis of the nearest joint that turns it, or else z.
func (r *Rig) normal(body engine.Body, start *engine.State) r3.Vec {
	for at := body; r.Bodies[at].Mount != NoJoint; at = r.Bodies[at].Parent {
		if mount := r.Bodies[at].Mount; r.Spins(mount) {
			pose := start.Pose(body)
			return pose.Rotation.Undo(start.JointAxis(mount))
		}
	}
	return alongZ
}

// addCrosses gives each universal joint its two pins, each long enough to reach across its fork.
func (r *Rig) addCrosses() {
	for _, joint := range r.Joints {
		if PairOf(&joint) != Universal {
			continue
		}
		for i, end := range [2]engine.Anchor{joint.First, joint.Second} {
			body, axis, half := &r.Bodies[end.Body], joint.Freedoms[i].Turn, r.Size/40
			for _, part := range body.Parts {
				own, offset := part.Frame.Rotation.Undo(axis), r3.Dot(r3.Sub(part.Frame.Origin, end.Point), axis)
				half = max(half, min(offset+part.Reach(own), part.Reach(r3.Scale(-1, own))-offset, r.Size/8))
			}
			pin := solid.Ring(half/6, 0, 2.04*half)
			body.add(pin, bodies.Pose{Origin: end.Point, Rotation: bodies.Facing(axis)})
			pin.Colour = groundColour
		}
	}
}
