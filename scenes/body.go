package scenes

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
)

// A body gathers the points and shapes that a body's own table and any [on] tables give it.
//
// A copy is turned by turning everything within its frame, not the frame itself. So at position 0 every frame
// is still parallel to every other, and the engine needs to know nothing of copies.
type body struct {
	part *part
	// base takes what is written for the body to its frame in the engine.
	base bodies.Pose
	// host is the body in the engine. It is this one, except for the ground of an included scene.
	host *body
	id   engine.Body

	points     map[string]r3.Vec
	pointNames []string
	shapes     map[string]*shape
	shapeNames []string
	// guests are the grounds of included scenes that stand on this body.
	guests []*body
	// seats are where a beam needs a station, beside its points and shapes.
	seats      []r3.Vec
	elasticity bodies.Elasticity
}

func newBody(p *part) *body {
	b := &body{part: p, base: bodies.Pose{Rotation: p.scope.frame.Rotation}, points: map[string]r3.Vec{}, shapes: map[string]*shape{}}
	b.host = b
	return b
}

func (s *scope) declareGround() {
	p := &part{kind: groundKind, scope: s, name: s.prefix + "ground", node: cmp.Or(s.node.Get("ground"), s.node)}
	p.body = newBody(p)
	p.body.base = s.frame
	s.ground, s.parts["ground"] = p.body, p
}

// label returns the name that the engine has for one of the body's points or shapes.
func (b *body) label(name string) string {
	if b.host == b {
		return name
	}
	return b.part.scope.prefix + name
}

// sharedScope returns the innermost scope that holds both s and the body.
func (b *body) sharedScope(s *scope) *scope {
	for other := b.part.scope; s != other; {
		if s.depth >= other.depth {
			s = s.owner.scope
		} else {
			other = other.owner.scope
		}
	}
	return s
}

// viewFrom says how what a scope adds to the body reaches the body's frame, and what it puts after the names.
func (b *body) viewFrom(s *scope) (pose bodies.Pose, suffix string) {
	shared := b.sharedScope(s)
	if shared == s {
		return b.base, ""
	}
	axes := shared.frame.Rotation
	undo := axes.Transposed()
	pose = bodies.Pose{Rotation: undo.Times(b.base.Rotation)}
	for inner := s; inner != shared; inner = inner.owner.scope {
		pose = inner.placement.Place(pose)
	}
	return bodies.Pose{Origin: b.base.Origin, Rotation: axes}.Place(pose), strings.TrimPrefix(s.suffix, shared.suffix)
}

// meant returns the name of the point or shape that a scope means: the one that its own copy added, if there is one.
func (b *body) meant(from *scope, name string, exists func(string) bool) string {
	shared := b.sharedScope(from)
	for s := from; s != shared && s != nil; s = s.outer() {
		if own := name + strings.TrimPrefix(s.suffix, shared.suffix); exists(own) {
			return own
		}
	}
	return name
}

func (b *body) hasPoint(name string) bool {
	_, found := b.points[name]
	return found
}

func (b *body) hasShape(name string) bool { return b.shapes[name] != nil }

// point returns a named point, or the origin for no name, in the body's frame in the engine.
func (b *body) point(from *scope, name string) (r3.Vec, error) {
	if name == "" {
		return b.base.Origin, nil
	}
	if at, found := b.points[b.meant(from, name, b.hasPoint)]; found {
		return at, nil
	}
	return zero, b.lacks("point", name, b.pointNames, "add it to its points, or leave the point out for the body's origin")
}

func (b *body) lacks(what, name string, known []string, fallback string) error {
	if f := b.part.scope.file; f.faulty[b.part.node.Get(what+"s")] || f.doubtful[name] {
		return errReported
	}
	if slices.Contains(known, name+"[1]") {
		return fmt.Errorf("%s has a %s %s for each copy of a repeat: name one, as in %s[1]", b.part.name, what, name, name)
	}
	return fmt.Errorf("%s has no %s %q: %s", b.part.name, what, clipped(name), spelling.Advice(name, known, fallback))
}

// channel returns the engine's names for the body and for one of its channels.
func (b *body) channel(from *scope, quantity string) (part, name string) {
	if point, rest, dotted := strings.Cut(quantity, "."); dotted {
		quantity = b.label(b.meant(from, point, b.hasPoint)) + "." + rest
	}
	return b.host.part.name, quantity
}

func isBody(p *part) bool { return p.body != nil }

// findBody returns the body that a name starts with, and the path with the rest of the name.
func (r reader) findBody() (*body, path) {
	if r.skips() {
		return nil, path{}
	}
	found, at, err := r.scope.find(r.text(), "body", isBody)
	if err != nil {
		r.fail(err)
		return nil, at
	}
	return found.body, at
}

// wholeBody returns the body that a name gives, with no point after it.
func (s *scope) wholeBody(name string) (*body, error) {
	found, at, err := s.find(name, "body", isBody)
	if err != nil {
		return nil, err
	}
	if at.rest != "" {
		return nil, fmt.Errorf("a whole body is needed here: leave out %q", "."+clipped(at.rest))
	}
	return found.body, nil
}

// bodyPoint reads a name such as "crank.A". The body is nil if there is none.
func (r reader) bodyPoint() (*body, r3.Vec) {
	b, at := r.findBody()
	if b == nil {
		return nil, zero
	}
	point, err := b.point(at.from, at.rest)
	if err != nil {
		r.fail(err)
	}
	return b, point
}

// anchor is bodyPoint, for the engine.
func (r reader) anchor() engine.Anchor {
	if b, point := r.bodyPoint(); b != nil {
		return b.carrying(point)
	}
	return engine.Anchor{}
}

// carrying returns a point of the body's frame on the body in the engine, which for a beam is one of its stations.
func (b *body) carrying(point r3.Vec) engine.Anchor {
	return b.part.scope.loader.builder.Carrying(engine.Anchor{Body: b.host.id, Point: point})
}

// anchors reads the key "between".
func (r reader) anchors() (first, second engine.Anchor) {
	if ends := r.get("between").items(); len(ends) == 2 {
		return ends[0].anchor(), ends[1].anchor()
	}
	return first, second
}

// shape reads a name such as "cam.lobe".
func (r reader) shape() (engine.Body, bodies.Placed) {
	b, at := r.findBody()
	if b == nil {
		return engine.Ground, bodies.Placed{}
	}
	switch found := b.shapes[b.meant(at.from, at.rest, b.hasShape)]; {
	case found == nil:
		r.fail(b.lacks("shape", at.rest, b.shapeNames, "add it to its shapes"))
	case found.Shape == nil:
		r.fail(errReported)
	default:
		return b.carrying(found.Frame.Origin).Body, found.Placed
	}
	return b.host.id, bodies.Placed{}
}
