package engine

import (
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Body identifies a rigid body: it is an index into Model.Bodies.
type Body int

// Ground is the body that never moves. Its frame is the world's.
const Ground Body = 0

// Anchor is a point fixed in a body, in the body's frame.
type Anchor struct {
	Body  Body
	Point r3.Vec
}

func (a Anchor) onTree() tree.Anchor { return tree.Anchor{Body: int(a.Body), Point: a.Point} }

// Point is a named point in a body's frame. It has channels of its own.
type Point struct {
	Name string
	At   r3.Vec
}

// Hint asks assembly to put a point, given in its body's frame, near a place in the world.
type Hint struct {
	Point, Target r3.Vec
}

// BodyStart is the starting state of a body that no chain of joints ties to the ground.
// What is nil is left to assembly, except that a body with At and no Angle starts unturned.
type BodyStart struct {
	// At and Velocity are those of the body's origin.
	At, Velocity *r3.Vec
	// Angle is a rotation vector: the axis times the angle.
	Angle, Omega *r3.Vec
}

// BodyDef describes a rigid body in its own frame.
type BodyDef struct {
	Name string
	// Mass may be zero, as long as every motion moves some mass or is driven.
	Mass   bodies.Mass
	Points []Point
	// Shapes are kept for drawing. The dynamics use Mass alone.
	Shapes []bodies.Placed
	Near   []Hint
	Start  BodyStart
	// Inner marks a piece of a part, such as a slice of a beam. It has no channels, and no line in a report.
	Inner bool
}

// SetGround gives the ground its points and shapes.
func (b *Builder) SetGround(points []Point, shapes []bodies.Placed) {
	b.model.bodies[Ground].Points, b.model.bodies[Ground].Shapes = points, shapes
}

// AddBody adds a body and its channels.
func (b *Builder) AddBody(def BodyDef) Body {
	b.checkBody(def)
	body := Body(len(b.model.bodies))
	b.model.bodies = append(b.model.bodies, def)
	if !def.Inner {
		b.AddChannels(def.Name, func() []Channel { return bodyChannels(body, def) })
	}
	return body
}

// PointChannels returns the channels that a named point has, for a part whose points lie on its inner bodies.
func PointChannels(name string, at Anchor) []Channel { return pointChannels(name+".", at) }

// SharePoints says that some bodies are the pieces of one part. Their frames must coincide while it is undeformed,
// and carrier returns the piece that carries a point of that frame.
func (b *Builder) SharePoints(pieces []Body, carrier func(point r3.Vec) Body) {
	for _, piece := range pieces {
		b.carriers[piece] = carrier
	}
}

// Carrying returns an anchor on the piece that carries its point, if its body is a piece of a part such as a beam.
func (b *Builder) Carrying(at Anchor) Anchor {
	if carrier := b.carriers[at.Body]; carrier != nil {
		at.Body = carrier(at.Point)
	}
	return at
}

// Deforms reports whether a body is a piece of such a part.
func (b *Builder) Deforms(body Body) bool { return b.carriers[body] != nil }

// Body returns the definition of a body, or the zero BodyDef if it was never added.
func (b *Builder) Body(body Body) BodyDef {
	if body < 0 || int(body) >= len(b.model.bodies) {
		return BodyDef{}
	}
	return b.model.bodies[body]
}

func (b *Builder) checkBody(def BodyDef) {
	mass := def.Mass
	switch {
	case !numeric.Finite(mass.Mass) || mass.Mass < 0:
		b.Reject(def.Name, "mass", "the mass is %g kg; give one of 0 or more", mass.Mass)
	case !finite(mass.Centre):
		b.Reject(def.Name, "com", "the centre of mass must be finite")
	case !finite(mass.Inertia[:]...) || !semidefinite(mass.Inertia):
		b.Reject(def.Name, "inertia",
			"the inertia is negative about some axis; give moments of 0 or more, and check the products")
	}
	for _, hint := range def.Near {
		if !finite(hint.Point, hint.Target) {
			b.Reject(def.Name, "near", "a hint must be finite")
		}
	}
	b.checkStart(def.Name, def.Start.At, def.Start.Angle, def.Start.Velocity, def.Start.Omega)
}

func (b *Builder) checkStart(part string, vectors ...*r3.Vec) {
	for _, given := range vectors {
		if given != nil && !finite(*given) {
			b.Reject(part, "start", "the start must be finite")
		}
	}
}

func semidefinite(m bodies.Matrix) bool {
	// A moment may lie this share of the trace below 0: by the rounding of sums, or by that of products typed to nine digits.
	const sumRounding, eigenRounding = 1e-12, 1e-9
	if m[0].Y == 0 && m[0].Z == 0 && m[1].Z == 0 {
		return min(m[0].X, m[1].Y, m[2].Z) >= -sumRounding*spatial.Trace(m)
	}
	var eigen mat.EigenSym
	entries := []float64{m[0].X, m[0].Y, m[0].Z, m[1].X, m[1].Y, m[1].Z, m[2].X, m[2].Y, m[2].Z}
	return eigen.Factorize(mat.NewSymDense(3, entries), false) && eigen.Values(nil)[0] >= -eigenRounding*spatial.Trace(m)
}

// CheckAnchors reports whether the anchors are finite points of bodies that exist, and otherwise rejects
// the part's key.
func (b *Builder) CheckAnchors(part, key string, anchors ...Anchor) bool {
	for _, anchor := range anchors {
		switch {
		case anchor.Body < 0 || int(anchor.Body) >= len(b.model.bodies):
			b.Reject(part, key, "body %d does not exist; use one that AddBody returned", anchor.Body)
		case !finite(anchor.Point):
			b.Reject(part, key, "the points must be finite")
		default:
			continue
		}
		return false
	}
	return true
}
