package rig

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

var beltColour = draw.RGB(0x30363f)

// band is a belt between two centres, with its cross-section.
type band struct {
	first, second engine.Anchor
	axis          r3.Vec
	// inside and outside are the distances of its faces from the pitch line.
	inside, outside, width float64
	// wedge is the tangent of the lean of its sides.
	wedge float64
}

// at returns the belt on pulleys of the given radii, moved along their axis by shift.
func (b band) at(f *Frame, radii [2]float64, shift float64) Belt {
	axis := f.Poses[b.first.Body].Direction(b.axis)
	plane := bodies.Pose{Origin: f.Point(b.first), Rotation: bodies.Facing(axis)}
	other := plane.Local(f.Point(b.second))
	plane.Origin = plane.Point(r3.Vec{Z: other.Z/2 + shift})
	pulleys := [2]solid.Pulley{{Radius: radii[0]}, {Centre: r2.Vec{X: other.X, Y: other.Y}, Radius: radii[1]}}
	path := func(outside float64) []r2.Vec { return solid.Wrap(pulleys[0], pulleys[1], outside) }
	belt := Belt{Solid: solid.Prism(b.width, path(b.outside), path(-b.inside)), Between: between(b.first, b.second)}
	belt.Frame, belt.Colour, belt.Wedged = plane, beltColour, b.wedge > 0
	for i, pulley := range pulleys {
		belt.Wraps[i] = solid.Ring(pulley.Radius+b.outside, pulley.Radius-b.inside, b.width)
		belt.Wraps[i].Wedge = b.wedge
		belt.Wraps[i].Frame, belt.Wraps[i].Colour = plane.Place(bodies.At(r3.Vec{X: pulley.Centre.X, Y: pulley.Centre.Y})), beltColour
	}
	// The marks keep step with the second pulley: a whole number to its turn, so that they never jump.
	perTurn := max(math.Round(2*math.Pi*radii[1]/(f.Rig.Size/14)), 3)
	own := bodies.Facing(f.Poses[b.second.Body].Rotation.Undo(axis))
	spoke := plane.Rotation.Undo(f.Poses[b.second.Body].Direction(own.Apply(r3.Vec{X: 1})))
	belt.Pitch, belt.Speed = 2*math.Pi*radii[1]/perTurn, math.Abs(r3.Dot(f.Omegas[b.second.Body], axis))*radii[1]
	if belt.Pitch > f.Rig.Size/100 {
		for _, mark := range spaced(path((b.outside-b.inside)/2), belt.Pitch, math.Atan2(spoke.Y, spoke.X)*radii[1]) {
			belt.Marks = append(belt.Marks, plane.Point(r3.Vec{X: mark.X, Y: mark.Y}))
		}
	}
	return belt
}

// spaced returns points a pitch apart round a loop, one of which is travel from its start.
func spaced(loop []r2.Vec, pitch, travel float64) []r2.Vec {
	var marks []r2.Vec
	ahead := travel - pitch*math.Floor(travel/pitch)
	for i, from := range loop {
		side := r2.Sub(loop[(i+1)%len(loop)], from)
		length := r2.Norm(side)
		for ; ahead < length; ahead += pitch {
			marks = append(marks, draw.Along(from, side, ahead/length))
		}
		ahead -= length
	}
	return marks
}

func (r *Rig) addBand(belt constraints.Band, start *engine.State) {
	first, second := belt.Pulleys[0], belt.Pulleys[1]
	radii := [2]engine.Func{r.channel(belt.Radii[0], first.Radius), r.channel(belt.Radii[1], second.Radius)}
	b := band{first: first.Centre, second: second.Centre, axis: unitOr(belt.Axis, alongZ), outside: r.Size / 110, width: 0.9 * r.wheelHeight()}
	wedged := belt.SheaveAngle > 0
	if wedged {
		depth := min(first.Radius, second.Radius) / 5
		b.inside, b.outside, b.width, b.wedge = depth, depth, 4*depth, math.Tan(belt.SheaveAngle)
		for i, pulley := range belt.Pulleys {
			if r.anchor(pulley.Centre); len(r.Bodies[pulley.Centre.Body].Parts) == 0 {
				frame := bodies.Pose{Origin: pulley.Centre.Point, Rotation: bodies.Facing(b.axis)}
				r.Bodies[pulley.Centre.Body].add(solid.Ring(radii[i](start), 0, r.wheelHeight()), frame)
			}
		}
	}
	groove, index := r.groove(first), r.belts
	r.belts++
	r.readers = append(r.readers, func(s *engine.State, f *Frame) {
		now, section := [2]float64{radii[0](s), radii[1](s)}, b
		shift := 0.0
		if low, high := groove(f, b.axis, now[0]); wedged && high > low {
			plane := bodies.Pose{Origin: f.Point(b.first), Rotation: bodies.Facing(f.Poses[b.first.Body].Direction(b.axis))}
			section.width, shift = high-low, (low+high)/2-plane.Local(f.Point(b.second)).Z/2
		}
		f.Belts = append(f.Belts, section.at(f, now, shift))
	})
	if belt.Grip == (constraints.Grip{}) {
		return
	}
	grip := r.grip(belt.Grip)
	r.solved = append(r.solved, func(s *engine.State, f *Frame) {
		drawn := f.Belts[index]
		for i, wrap := range drawn.Wraps {
			f.Touches = append(f.Touches, Touch{
				Between: [2]engine.Body{drawn.Between[i], drawn.Between[i]}, At: wrap.Frame.Origin, Axis: wrap.Frame.Direction(alongZ),
				Inner: radii[i](s) - b.inside, Outer: radii[i](s) + b.outside, Grip: grip(s),
			})
		}
	})
}

// groove returns the reader of where, along the axis from a pulley's centre, its two cones have a given
// radius. The reader gives an empty span if the pulley is not drawn with cones.
func (r *Rig) groove(pulley constraints.Pulley) func(f *Frame, axis r3.Vec, radius float64) (low, high float64) {
	sheaves := []engine.Body{pulley.Centre.Body}
	for _, joint := range r.Joints {
		if joint.Name == pulley.Sheave {
			sheaves = append(sheaves, joint.Second.Body)
		}
	}
	return func(f *Frame, axis r3.Vec, radius float64) (low, high float64) {
		low, high = math.Inf(1), math.Inf(-1)
		axis = f.Poses[pulley.Centre.Body].Direction(axis)
		for _, body := range sheaves {
			for _, part := range r.Bodies[body].Parts {
				cone, isCone := part.shape.(bodies.Cone)
				if share := (radius - cone.Radius) / (cone.TopRadius - cone.Radius); isCone && share > -0.1 && share < 1.1 {
					at := f.Poses[body].Point(part.Frame.Point(r3.Vec{Z: (share - 0.5) * cone.Height}))
					along := r3.Dot(r3.Sub(at, f.Point(pulley.Centre)), axis)
					low, high = min(low, along), max(high, along)
					break
				}
			}
		}
		return low, high
	}
}
