package scenes

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

// readMass takes what the body gives, and the rest from its shapes.
func readMass(r reader, b *body) bodies.Mass {
	mass := massOfShapes(r, b)
	warnOfMetres(r, mass.Mass)
	if given := r.get("mass").optional(); given != nil {
		if mass.Mass > 0 {
			mass = mass.Scaled(*given / mass.Mass)
		}
		mass.Mass = *given
	}
	if r.has("com") {
		mass.Centre = b.base.Point(addition{body: b, pose: b.base}.place(r.get("com")))
	}
	if r.has("inertia") {
		mass.Inertia = bodies.Mass{Inertia: readInertia(r.get("inertia"))}.Moved(b.base).Inertia
	}
	return mass
}

func readInertia(r reader) bodies.Matrix {
	if !r.is(tomltree.Array) {
		r.bound = notNegative
		return bodies.FlatInertia(r.number())
	}
	var i [6]float64
	if count := copy(i[:], r.numbers()); count != 3 && count != 6 {
		r.failf("%d numbers do not fit here: give Ixx, Iyy, Izz, and then all or none of Ixy, Ixz, Iyz", count)
	}
	return withoutNegativeRounding(bodies.Matrix{{X: i[0], Y: i[3], Z: i[4]}, {X: i[3], Y: i[1], Z: i[5]}, {X: i[4], Y: i[5], Z: i[2]}})
}

func massOfShapes(r reader, b *body) (sum bodies.Mass) {
	common := readDensity(r)
	var uniform bodies.Mass
	var with, without string
	for _, name := range b.shapeNames {
		made := b.shapes[name]
		if _, massless := made.Shape.(bodies.Profile); made.Shape == nil || massless {
			continue
		}
		if density := cmp.Or(made.density, common); density != nil {
			sum, with = sum.Plus(made.Mass(*density)), name
		} else {
			uniform, without = uniform.Plus(made.Mass(1)), name
		}
	}
	switch complete := r.has("mass") && r.has("com") && r.has("inertia"); {
	case b.part.broken, complete:
	case with != "" && without != "":
		r.failf("the shape %s has a density but %s has none: give that shape or the body a material, or density = 0 for no mass", with, without)
	case without != "" && r.has("mass"):
		return uniform
	case without != "" && !r.has("inertia"):
		r.warn("it has shapes but no material, density or mass, so it has no mass: add one, or mass = 0 if that is meant")
	case with == "" && common != nil && !r.has("mass"):
		r.warn("it has a density but no solid shape, so it has no mass: add a shape or a mass")
	}
	return sum
}

// readDensity returns nil where a table gives neither material nor density.
func readDensity(r reader) *float64 {
	if !r.has("material") && !r.has("density") {
		return nil
	}
	if r.oneOf("material", "density") == "density" {
		return r.get("density").optional()
	}
	material := r.get("material")
	density, known := bodies.Density(strings.ToLower(material.text()))
	if !known && material.node != nil {
		material.failf("there is no material %q: give a density, or else %s", clipped(material.text()), spelling.Advice(material.text(), bodies.Materials(), ""))
	}
	return &density
}

// readElasticity takes the constants that a table gives, and the rest from its material or else from its owner's.
func readElasticity(r reader, owners bodies.Elasticity) bodies.Elasticity {
	e := owners
	if r.has("material") {
		e = bodies.ElasticityOf(strings.ToLower(r.get("material").text()))
	}
	if e.Young == 0 && r.has("young") != r.has("poisson") {
		r.failf("young and poisson go together: give both, or a material that has them")
	}
	if young := r.get("young").optional(); young != nil {
		e.Young = *young
	}
	if poisson := r.get("poisson").optional(); poisson != nil {
		if e.Poisson = *poisson; e.Poisson <= -1 || e.Poisson > 0.5 {
			r.get("poisson").failf("%g is out of range: give a ratio above -1 and up to 0.5", e.Poisson)
		}
	}
	return e
}

// suspectMass is far above a machine part's, and far below what millimetres taken for metres give.
const suspectMass = 50e3

func warnOfMetres(r reader, mass float64) {
	inMetres := func(shape *node) bool {
		return slices.ContainsFunc(shape.Entries(), func(n *node) bool {
			bare := n.Kind == tomltree.Number || n.Kind == tomltree.Array && n.Key == "size" && len(n.Items) > 0 && n.Items[0].Kind == tomltree.Number
			return bare && slices.Contains([]string{"radius", "width", "thickness", "height", "size"}, n.Key)
		})
	}
	if mass > suspectMass && !r.has("mass") && slices.ContainsFunc(r.node.Get("shapes").Entries(), inMetres) {
		r.warn("its shapes weigh " + units.Format(mass, "kg") + `, as a bare number is in metres: write their sizes with units, as in "20 mm"`)
	}
}

// warnOfFlatInertia points out a body that turns about x or y with one number for its inertia, of which it then gets half.
func (l *loader) warnOfFlatInertia(model *engine.Model) {
	for _, joint := range model.Joints() {
		if len(joint.Freedoms) == 0 || !joint.Freedoms[0].Turns() || joint.Kind == universalKind.name {
			continue
		}
		turned := joint.Second.Body
		if turned == engine.Ground {
			turned = joint.First.Body
		}
		b := l.partNamed[model.Bodies()[turned].Name].body
		if b.part.kind == beamKind {
			continue
		}
		inertia := b.part.reader().get("inertia")
		if across := math.Abs(r3.Dot(joint.Axis, b.base.Direction(r3.Vec{Z: 1}))) < 0.1; across && inertia.node != nil && !inertia.is(tomltree.Array) && inertia.number() > 0 {
			inertia.warn("one number is the moment about z, so about the axis of " + joint.Name + " the body has half of it: give [Ixx, Iyy, Izz]")
		}
	}
}
