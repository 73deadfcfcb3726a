// Package solid draws three-dimensional parts as outlined flat areas. Every part is a prism or a cone,
// projected without perspective and painted from back to front.
package solid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// Solid is an outline in the xy plane of its own frame, carried along z.
type Solid struct {
	// Frame places the solid in its body.
	Frame  bodies.Pose
	Colour draw.Colour
	// Fixed marks a part of the ground, which is hatched.
	Fixed bool
	// Deep asks for a stronger tint of the colour.
	Deep bool
	// Index asks for a mark along x, without which a disc would not be seen to turn.
	Index bool
	// Wedge makes the section of a ring wider outside than inside, by this slope on each side.
	Wedge float64
	// Teeth counts the repeats round the outline of a wheel, and is 0 for anything else.
	Teeth int

	// loops holds the outline, anticlockwise, and then the holes, clockwise.
	loops [][]r2.Vec
	// height is the extent along z, half to each side.
	height float64
	// taper scales the outline, but not the holes, at the bottom and at the top.
	taper [2]float64
	// extent bounds the outline at its widest, with Top as the least y.
	extent draw.Rect
	// round tells that the solid looks the same however it is turned about z.
	round bool
	// surface counts the outline's first points where only those are a real edge, as along a floor.
	surface int
	// internal tells a wheel whose teeth are on the inside.
	internal bool
	// blurred stands in for a wheel whose teeth pass too fast to be seen.
	blurred [2]*Solid
}

// Prism returns the solid with the given outline and holes, which may run either way round.
func Prism(height float64, loops ...[]r2.Vec) *Solid {
	for i, loop := range loops {
		if (area(loop) > 0) != (i == 0) {
			slices.Reverse(loop)
		}
	}
	return &Solid{Frame: bodies.At(r3.Vec{}), Colour: draw.Faint, loops: loops, height: height, taper: [2]float64{1, 1}, extent: draw.Bounds(loops[0])}
}

// Ring returns a disc, with a bore if inner is positive.
func Ring(outer, inner, height float64) *Solid {
	loops := [][]r2.Vec{circle(outer)}
	if inner > 0 {
		loops = append(loops, circle(inner))
	}
	s := Prism(height, loops...)
	s.round = true
	return s
}

// Of returns the solid for a shape. A profile, which has no thickness, is given depth all round.
func Of(placed bodies.Placed, depth float64) *Solid {
	var s *Solid
	switch shape := placed.Shape.(type) {
	case bodies.Bar:
		s = Link([]r2.Vec{{X: -shape.Length / 2}, {X: shape.Length / 2}}, shape.Width/2, shape.Thickness)
	case bodies.Disc:
		s = Ring(shape.Radius, shape.InnerRadius, shape.Thickness)
	case bodies.Box:
		s = Block(shape.Size)
	case bodies.Cone:
		widest := max(shape.Radius, shape.TopRadius)
		s = Ring(widest, shape.InnerRadius, shape.Height)
		s.taper = [2]float64{max(shape.Radius/widest, 1e-6), max(shape.TopRadius/widest, 1e-6)}
	case bodies.Plate:
		loops := [][]r2.Vec{loopOf(shape.Outline)}
		for _, hole := range shape.Holes {
			loops = append(loops, loopOf(hole))
		}
		s = Prism(shape.Thickness, loops...)
	case bodies.Profile:
		s = backed(shape, depth)
	default: // a shape from outside the module: all that is known of it is its volume
		side := math.Cbrt(shape.Mass().Mass)
		s = Block(r3.Vec{X: side, Y: side, Z: side})
	}
	s.Frame = placed.Frame
	return s
}

// Block returns a box centred on its origin.
func Block(size r3.Vec) *Solid {
	corners := draw.Box(-size.X/2, -size.Y/2, size.X, size.Y).Corners()
	return Prism(size.Z, corners[:])
}

// Link returns the least convex plate that reaches radius beyond each point.
func Link(points []r2.Vec, radius, height float64) *Solid {
	corners := hull(points)
	if len(corners) == 1 {
		return Prism(height, arc(nil, corners[0], radius, 0, 2*math.Pi)[1:])
	}
	var loop []r2.Vec
	for i, corner := range corners {
		in, out := r2.Sub(corner, corners[(i+len(corners)-1)%len(corners)]), r2.Sub(corners[(i+1)%len(corners)], corner)
		from := math.Atan2(in.Y, in.X) - math.Pi/2
		loop = arc(loop, corner, radius, from, from+math.Abs(math.Atan2(r2.Cross(in, out), r2.Dot(in, out))))
	}
	return Prism(height, loop)
}

func loopOf(p bodies.Profile) []r2.Vec {
	p.Closed = true
	return p.Polyline()[1:]
}

// backed returns a profile with some material on its solid side.
func backed(p bodies.Profile, depth float64) *Solid {
	line := p.Polyline()
	if p.Closed && p.Area() < 0 {
		return Prism(depth, line[1:])
	}
	if p.Closed {
		return Prism(depth, offset(line[1:], depth, true), line[1:])
	}
	bounds := draw.Bounds(line)
	depth = min(depth, (bounds.Width()+bounds.Height())/5)
	back := offset(line, depth, false)
	slices.Reverse(line)
	s := Prism(depth, append(line, back...))
	s.surface = len(line)
	return s
}

// Round reports whether the solid is a disc or a cone.
func (s *Solid) Round() bool { return s.round }

// Height returns the solid's extent along its own z.
func (s *Solid) Height() float64 { return s.height }

// Size returns the diagonal of the solid's outline.
func (s *Solid) Size() float64 { return math.Hypot(s.extent.Width(), s.extent.Height()) }

// Covers reports whether a point of the body lies within the outline, seen along the solid's z.
func (s *Solid) Covers(point r3.Vec) bool {
	p := s.Frame.Local(point)
	return draw.Inside(s.loops[0], r2.Vec{X: p.X, Y: p.Y})
}

// Margin returns how far a point of the body lies within the outline, or 0.
func (s *Solid) Margin(point r3.Vec) float64 {
	if !s.Covers(point) {
		return 0
	}
	p, least := s.Frame.Local(point), math.Inf(1)
	for _, corner := range s.loops[0] {
		least = min(least, draw.Distance(corner, draw.Pt(p.X, p.Y)))
	}
	return least
}

// Reach returns how far the solid extends along a direction of its own frame.
func (s *Solid) Reach(d r3.Vec) float64 {
	across := math.Inf(-1)
	if s.round || s.Teeth > 0 {
		across = s.extent.Right * math.Sqrt(d.X*d.X+d.Y*d.Y)
	} else {
		for _, p := range s.loops[0] {
			if along := p.X*d.X + p.Y*d.Y; along > across {
				across = along
			}
		}
	}
	return max(across*s.taper[0]-d.Z*s.height/2, across*s.taper[1]+d.Z*s.height/2)
}

// Swept returns the ring that the solid, in a body at pose, sweeps out about the z axis of frame.
func (s *Solid) Swept(pose, frame bodies.Pose) *Solid {
	pose = pose.Place(s.Frame)
	sweep := draw.Nowhere()
	for i := 0; i < len(s.loops[0]); i += 1 + len(s.loops[0])/48 {
		for end := range 2 {
			q := frame.Local(pose.Point(s.vertex(0, i, end)))
			sweep = sweep.With(draw.Pt(math.Hypot(q.X, q.Y), q.Z))
		}
	}
	axis := frame.Direction(r3.Vec{Z: 1})
	if centre := pose.Local(frame.Origin); len(s.loops) == 1 && math.Abs(pose.Rotation.Undo(axis).Z) > 0.99 &&
		draw.Inside(s.loops[0], r2.Vec{X: centre.X, Y: centre.Y}) {
		sweep.Left = 0
	}
	ring := Ring(sweep.Right, sweep.Left, sweep.Height())
	ring.Frame, ring.Colour = frame.Place(bodies.At(r3.Vec{Z: sweep.Centre().Y})), s.Colour
	return ring
}

// vertex returns a point of a loop at the bottom (end 0) or the top (end 1).
func (s *Solid) vertex(loop, i, end int) r3.Vec {
	p := s.loops[loop][i]
	if loop == 0 {
		p = r2.Scale(s.taper[end], p)
	}
	return r3.Vec{X: p.X, Y: p.Y, Z: (float64(end) - 0.5) * s.height}
}
