package scenes

import (
	"cmp"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

var geometryKeys = []key{
	{name: "points", form: entriesOf(vectorForm, plainNames, "named vectors", `{ A = ["100 mm", 0] }`), unit: "m", about: "Points, in the body's own frame"},
	{name: "shapes", form: entriesOf(shapeForm, plainNames, "named shapes", `{ rim = { type = "disc", radius = "50 mm", thickness = "8 mm" } }`),
		about: "Shapes, for drawing, mass and contact"},
}

var substanceKeys = []key{
	{name: "material", form: nameForm, about: "A material, which gives the density and the elastic constants"},
	{name: "density", form: valueForm, unit: "kg/m^3", bound: notNegative, about: "The density, in place of a material"},
	{name: "young", form: valueForm, unit: "Pa", bound: positive, about: "Young's modulus, in place of the material's"},
	{name: "poisson", form: valueForm, about: "Poisson's ratio, in place of the material's"},
	{name: "colour", form: textForm, about: "`\"#rrggbb\"`, or " + spelling.List(colourNames)},
}

var (
	geometryForm = tableOf(geometryKeys).named("geometry")
	groundKind   = &kind{name: "ground", form: geometryForm}
	turnForm     = vectorForm.or(scalarKinds, "a number, or a vector")

	startAngleKey = key{name: "angle", form: turnForm, unit: "rad", about: "Its turn about z, or the axis times the angle"}
	startOmegaKey = key{name: "omega", form: turnForm, unit: "rad/s", about: "Its angular velocity, about z or as a vector"}
)

var bodyKind = &kind{
	name: "body", about: "A rigid body",
	form: partOf(geometryKeys, []key{
		{name: "mass", form: valueForm, unit: "kg", bound: notNegative, about: "The mass. By default that of the shapes, or 0"},
		{name: "com", form: placeForm, unit: "m", about: "The centre of mass. By default that of the shapes, or the origin"},
		{name: "inertia", form: listOf(valueForm, 3, 6, "", `"2e-3 kg*m^2" or [Ixx, Iyy, Izz]`).or(scalarKinds, "one, three or six numbers"), unit: "kg*m^2",
			about: "About the centre of mass: Izz of a flat part; or Ixx, Iyy, Izz; or these and Ixy, Ixz, Iyz. By default that of the shapes, or 0"},
	}, substanceKeys, placeKeys),
}

var placeKeys = []key{
	{name: "near", form: entriesOf(vectorForm, referenceNames, "named vectors", `{ B = ["400 mm", "250 mm"] }`), unit: "m",
		about: "Where some of its points should lie, roughly, in the world. This picks one of several ways to assemble"},
	{name: "start", about: "The starting state of a body with no joint", form: tableOf([]key{
		{name: "at", form: vectorForm, unit: "m", about: "The place of its origin"},
		startAngleKey,
		{name: "velocity", form: vectorForm, unit: "m/s", about: "The velocity of its origin"},
		startOmegaKey,
	})},
}

// An addition is a table that gives points and shapes to a body.
type addition struct {
	reader
	body *body
	// pose takes what is written to the body's frame, and suffix follows each name.
	pose   bodies.Pose
	suffix string
}

func (l *loader) addBodies(*Scene) {
	var all []addition
	add := func(r reader, b *body) {
		pose, suffix := b.viewFrom(r.scope)
		all = append(all, addition{r, b, pose, suffix})
	}
	for _, p := range l.parts {
		if p.body != nil {
			l.bodies = append(l.bodies, p.body)
			add(p.reader(), p.body)
			p.broken = !l.succeeds(func() { p.body.elasticity = readElasticity(p.reader(), bodies.Elasticity{}) }) || p.broken
		}
	}
	for _, s := range l.scopes {
		s.standGround()
		add(s.reader().get("ground"), s.ground)
		for _, r := range s.reader().get("on").items() {
			if b, err := s.wholeBody(r.blame.Key); err != nil {
				r.fail(err)
			} else {
				add(r, b)
			}
		}
	}
	// Points come first, as a shape may name any of them.
	for _, add := range []func(addition){addition.addPoints, addition.addShapes} {
		for _, a := range all {
			if !l.succeeds(func() { add(a) }) {
				a.body.part.broken = true
			}
		}
	}
	l.builder.SetGround(l.root.ground.geometry())
	l.findSeats()
	for _, b := range l.bodies {
		if b.part.kind == beamKind {
			l.addBeam(b)
			continue
		}
		var def engine.BodyDef
		b.part.broken = !l.succeeds(func() { def = readBody(b.part.reader(), b) }) || b.part.broken
		b.id = l.builder.AddBody(def)
	}
}

// standGround puts the ground of an included scene on the body that stands for it.
func (s *scope) standGround() {
	if s.owner == nil || s.index > 0 {
		return
	}
	r := s.owner.reader().get("ground")
	host, err := r.scope.wholeBody(cmp.Or(r.text(), "ground"))
	if err == nil && (host.part.scope.depth > r.scope.depth && host.part.kind == groundKind || strings.HasPrefix(host.part.name, s.prefix)) {
		err = fmt.Errorf("%s cannot carry this scene: name a body outside it, or ground", host.part.name)
	}
	if err != nil {
		r.fail(err)
		host = s.loader.root.ground
	}
	// What is written for the host is placed by its base, and the include is placed within that.
	pose, _ := host.viewFrom(r.scope)
	s.ground.host, s.ground.base = host.host, bodies.Pose{Origin: pose.Point(s.placement.Origin), Rotation: s.frame.Rotation}
	host.host.guests = append(host.host.guests, s.ground)
}

func (a addition) addPoints() {
	b := a.body
	for _, r := range a.get("points").items() {
		name := r.blame.Key + a.suffix
		if b.hasPoint(name) {
			r.failf("%s already has a point %s: choose another name", b.part.name, name)
			continue
		}
		b.points[name], b.pointNames = a.pose.Point(r.vector()), append(b.pointNames, name)
	}
}

func (a addition) addShapes() {
	b := a.body
	for _, r := range a.get("shapes").items() {
		name := r.blame.Key + a.suffix
		if b.hasShape(name) {
			r.failf("%s already has a shape %s: choose another name", b.part.name, name)
			continue
		}
		made := a.readShape(r)
		made.Name = b.label(name)
		b.shapes[name], b.shapeNames = made, append(b.shapeNames, name)
	}
}

// place reads a vector or the name of one of the body's points, and gives it as if written in the addition.
func (a addition) place(r reader) r3.Vec {
	if !r.is(tomltree.String) {
		return r.vector()
	}
	point, err := a.body.point(r.scope, r.text())
	if err != nil {
		r.fail(err)
	}
	return a.pose.Local(point)
}

// geometry lists the points and shapes of the body and of its guests.
func (b *body) geometry() (points []engine.Point, shapes []bodies.Placed) {
	for _, holder := range append([]*body{b}, b.guests...) {
		for _, name := range holder.pointNames {
			points = append(points, engine.Point{Name: holder.label(name), At: holder.points[name]})
		}
		for _, name := range holder.shapeNames {
			if made := holder.shapes[name]; made.Shape != nil {
				shapes = append(shapes, made.Placed)
			}
		}
	}
	return points, shapes
}

func readBody(r reader, b *body) engine.BodyDef {
	mass := readMass(r, b)
	def := readBodyPlacing(r, b)
	def.Mass = mass
	return def
}

// readBodyPlacing reads what a body and a beam have in common.
func readBodyPlacing(r reader, b *body) engine.BodyDef {
	def := engine.BodyDef{Name: r.name(), Start: readBodyStart(r.get("start"))}
	def.Points, def.Shapes = b.geometry()
	colour := readColour(r.get("colour"))
	for i := range def.Shapes {
		def.Shapes[i].Colour = cmp.Or(def.Shapes[i].Colour, colour)
	}
	for _, hint := range r.get("near").items() {
		point, err := b.point(r.scope, hint.blame.Key)
		if err != nil {
			hint.fail(err)
		}
		def.Near = append(def.Near, engine.Hint{Point: point, Target: r.scope.frame.Point(hint.vector())})
	}
	return def
}

func readBodyStart(r reader) engine.BodyStart {
	frame := r.scope.frame
	return engine.BodyStart{
		At: r.get("at").placedVector(frame.Point), Velocity: r.get("velocity").placedVector(frame.Direction),
		Angle: r.get("angle").placedVector(frame.Direction), Omega: r.get("omega").placedVector(frame.Direction),
	}
}

// placedVector reads a vector, or one number along z, and places it. It gives nil if there is neither.
func (r reader) placedVector(place func(r3.Vec) r3.Vec) *r3.Vec {
	if r.node == nil {
		return nil
	}
	v := r.vector()
	if !r.is(tomltree.Array) {
		v.Z = r.number()
	}
	v = place(v)
	return &v
}
