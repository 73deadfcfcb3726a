package solid

import (
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// Camera projects the world onto the picture, without perspective.
type Camera struct {
	// Eye is the frame whose x points right, whose y points up and whose z points at the viewer.
	Eye bodies.Pose
	// Scale is in pixels per metre.
	Scale float64
	// Origin is where the eye's origin appears.
	Origin draw.Point
}

// Point returns where a point of the world appears.
func (c *Camera) Point(world r3.Vec) draw.Point { return c.flat(c.Eye.Local(world)) }

// Direction returns how a vector of the world appears, unscaled, and its part towards the viewer.
func (c *Camera) Direction(world r3.Vec) (across draw.Point, towards float64) {
	v := c.Eye.Rotation.Undo(world)
	return draw.Pt(v.X, -v.Y), v.Z
}

// World returns the point that appears at p and lies at a depth towards the viewer.
func (c *Camera) World(p draw.Point, depth float64) r3.Vec {
	return c.Eye.Point(r3.Vec{X: (p.X - c.Origin.X) / c.Scale, Y: (c.Origin.Y - p.Y) / c.Scale, Z: depth})
}

func (c *Camera) flat(seen r3.Vec) draw.Point {
	return draw.Pt(c.Origin.X+c.Scale*seen.X, c.Origin.Y-c.Scale*seen.Y)
}

// See places a solid, whose body is at pose, before the camera.
func (c *Camera) See(s *Solid, pose bodies.Pose) Piece {
	pose = pose.Place(s.Frame)
	toEye := c.Eye.Rotation.Transposed()
	p := Piece{Solid: s, Opacity: 1, pose: bodies.Pose{Origin: c.Eye.Local(pose.Origin), Rotation: toEye.Times(pose.Rotation)}}
	var low, high r3.Vec
	low.X, high.X = p.span(r3.Vec{X: 1})
	low.Y, high.Y = p.span(r3.Vec{Y: 1})
	low.Z, high.Z = p.span(r3.Vec{Z: 1})
	p.Bounds, p.far, p.near = draw.Nowhere().With(c.flat(low)).With(c.flat(high)), low.Z, high.Z
	return p
}

// Piece is a solid as a camera sees it.
type Piece struct {
	*Solid
	// Bounds is the room that it takes in the picture.
	Bounds draw.Rect
	// Owner is for the caller, to tell what has been picked.
	Owner int
	// Opacity below 1 shows a blur of motion.
	Opacity float64
	// Smear hides the teeth of a wheel.
	Smear bool
	// Plain hides the index mark.
	Plain bool

	pose      bodies.Pose // in the eye's frame
	far, near float64
	// openEnd tells that another piece continues this one away from the viewer.
	openEnd bool
	// rim is a piece whose outer wall is to be painted with this one.
	rim *Piece
	// slice is set for a length of a beam, with its ends in the eye's frame.
	slice *Slice
}

// span returns the extent of the piece along a direction of the eye's frame.
func (p *Piece) span(direction r3.Vec) (low, high float64) {
	middle, own := r3.Dot(p.pose.Origin, direction), p.pose.Rotation.Undo(direction)
	return middle - p.Reach(r3.Scale(-1, own)), middle + p.Reach(own)
}

// tilt returns the cosine of the angle between the solid's z and the line to the viewer.
func (p *Piece) tilt() float64 { return p.pose.Rotation[2].Z }

// facing reports whether the solid is seen along its z, to within a pixel or so.
func (p *Piece) facing() bool { return p.tilt()*p.tilt() > 1-1e-6 }

func (p *Piece) edgeOn() bool { return p.tilt()*p.tilt() < 1e-6 }

// Cut reports whether the eye's xy plane passes through the piece.
func (p *Piece) Cut() bool { return p.far <= 0 && p.near >= 0 }

// Behind reports whether any of the piece lies behind the eye's xy plane.
func (p *Piece) Behind() bool { return p.far <= 0 }

// Hit returns the nearest point of the piece that appears at a place in the picture, in the world.
func (c *Camera) Hit(p *Piece, at draw.Point) (r3.Vec, bool) {
	if !p.Bounds.Holds(at) {
		return r3.Vec{}, false
	}
	const samples = 200
	for i := range samples {
		if i > 0 && p.facing() { // it is the same all the way through
			break
		}
		world := c.World(at, p.near+(p.far-p.near)*(float64(i)+0.5)/samples)
		own := p.pose.Local(c.Eye.Local(world))
		inside := own.Z*own.Z <= p.height*p.height/4
		for hole, loop := range p.loops {
			inside = inside && draw.Inside(loop, draw.Pt(own.X, own.Y)) == (hole == 0)
		}
		if inside {
			return world, true
		}
	}
	return r3.Vec{}, false
}

// Beside returns how far a piece reaches from a place in the picture, along a unit direction.
func (c *Camera) Beside(p *Piece, from, direction draw.Point) float64 {
	_, high := p.span(r3.Vec{X: direction.X, Y: -direction.Y})
	return high*c.Scale + r2.Dot(r2.Sub(c.Origin, from), direction)
}
