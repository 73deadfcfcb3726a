package scenes

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

var sectionForm = tableOf([]key{
	{name: "length", form: valueForm, unit: "m", bound: positive, required: true, about: "Along the beam"},
	{name: "diameter", form: valueForm, unit: "m", bound: positive, about: "Of a round section"},
	{name: "bore", form: valueForm, unit: "m", bound: notNegative, about: "The inner diameter of a hollow one"},
	{name: "width", form: valueForm, unit: "m", bound: positive, about: "Of a rectangle, along `across`. With `area`, of the box round the section, which `stress` needs"},
	{name: "height", form: valueForm, unit: "m", bound: positive, about: "Likewise, at right angles to that"},
	{name: "area", form: valueForm, unit: "m^2", bound: positive, about: "Of any other section"},
	{name: "moments", form: pairForm, unit: "m^4", bound: positive, about: "Its second moments of area, about the direction of the width and about that of the height"},
	{name: "torsion", form: valueForm, unit: "m^4", bound: positive, about: "Its torsion constant"},
}).named("section")

var beamKind = &kind{
	name: "beam", about: "A straight elastic body",
	form: partOf([]key{
		directionKey("axis", "[0, 0, 1]", "It runs from its origin in this direction"),
		{name: "across", form: vectorForm, about: "The direction of the sections' `width`. By default x, or y for a beam that lies nearer to x"},
		{name: "sections", form: listOf(sectionForm, 1, 0, "a list of sections", `[{ length = "800 mm", diameter = "40 mm" }]`), required: true, about: "Its stretches, end to end"},
	}, substanceKeys, geometryKeys, []key{
		{name: "damping", form: valueForm, bound: notNegative, fallback: "0.01", about: "The damping ratio in its lowest free bending mode. Damping is in proportion to stiffness"},
		{name: "segments", form: valueForm, bound: positive, about: "About how many pieces to cut it into. By default, enough for 0.3% in the first three bending frequencies"},
	}, placeKeys),
}

// addBeam adds the pieces of a beam, or a plain body in its stead if it cannot be read.
func (l *loader) addBeam(b *body) {
	var beam constraints.Beam
	r := b.part.reader()
	if b.part.broken = !l.succeeds(func() { beam = readBeam(r, b) }) || b.part.broken || l.stopped; b.part.broken {
		b.id = l.builder.AddBody(engine.BodyDef{Name: beam.Name, Points: beam.Points})
		return
	}
	b.id = beam.AddTo(l.builder)
	for piece := b.id + 1; l.builder.Body(piece).Inner; piece++ {
		l.counted.bodies++
	}
	if l.counted.bodies > maxBodies {
		r.fail(l.pastLimit(fmt.Errorf("with the segments of its beams, the scene has more than the limit of %d bodies: use fewer segments or copies", maxBodies)))
	}
}

func readBeam(r reader, b *body) constraints.Beam {
	def := readBodyPlacing(r, b)
	beam := constraints.Beam{
		Name: def.Name, Axis: r.get("axis").axis(), Damping: r.get("damping").number(), Segments: r.get("segments").whole(),
		Points: def.Points, Seats: b.seats, Near: def.Near, Start: def.Start, Colour: readColour(r.get("colour")),
	}
	if beam.Across = r.scope.frame.Direction(constraints.UsualAcross(r.get("axis").direction())); r.has("across") {
		beam.Across = r.get("across").axis()
	}
	for _, item := range r.get("sections").items() {
		beam.Sections = append(beam.Sections, readSection(item))
	}
	density := readDensity(r)
	switch {
	case r.node == nil || b.part.broken:
	case density == nil:
		r.failf("it has no material: give one, or a density, young and poisson")
	case b.elasticity.Young == 0:
		r.failf("its elastic constants are missing: give young and poisson")
	default:
		beam.Density, beam.Young, beam.Poisson = *density, b.elasticity.Young, b.elasticity.Poisson
	}
	for _, placed := range def.Shapes {
		carried := constraints.BeamShape{Placed: placed}
		own := b.shapes[placed.Name] // nil for the ground's shapes of an included scene, which weigh nothing
		if _, massless := placed.Shape.(bodies.Profile); own != nil && !massless {
			carried.Mass = placed.Mass(*cmp.Or(own.density, &beam.Density))
		}
		beam.Shapes = append(beam.Shapes, carried)
	}
	return beam
}

func readSection(r reader) constraints.BeamSection {
	var section constraints.BeamSection
	number := func(name string) float64 { return r.get(name).number() }
	if r.scope.loader.succeeds(func() {
		section = constraints.BeamSection{Length: number("length"), CrossSection: bodies.CrossSection{
			Diameter: number("diameter"), Bore: number("bore"), Width: number("width"), Height: number("height"),
			Area: number("area"), Moments: r.get("moments").pair(), Torsion: number("torsion")}}
	}) && r.node != nil {
		if err := section.Validate(); err != nil {
			r.fail(err)
		}
	}
	return section
}

// warnOfSlidesOnBeams points out a joint that travels along a beam, since it stays at one of its cross-sections.
func (l *loader) warnOfSlidesOnBeams(model *engine.Model) {
	for _, joint := range model.Joints() {
		guide := l.partNamed[model.Bodies()[joint.First.Body].Name]
		if guide == nil || guide.kind != beamKind || joint.Inner {
			continue
		}
		axis := guide.reader().get("axis").axis()
		if slices.ContainsFunc(joint.Freedoms, func(f engine.Freedom) bool { return math.Abs(r3.Dot(f.Slide, axis)) > negligible }) {
			l.partNamed[joint.Name].reader().warn("it slides along the beam " + guide.name + ", but bends that as if it stayed at its own point: " +
				"for the loads at another place, move the point there")
		}
	}
}

// findSeats tells each beam where supports and included scenes will stand on it, so that it has a station there.
func (l *loader) findSeats() {
	if !slices.ContainsFunc(l.bodies, func(b *body) bool { return b.part.kind == beamKind }) {
		return
	}
	for _, b := range l.bodies {
		for _, guest := range b.guests {
			b.seats = append(b.seats, guest.base.Origin)
		}
	}
	for _, p := range l.parts {
		r := p.reader()
		if !p.kind.isJoint || r.form.find("supports") == nil {
			continue
		}
		for _, end := range r.get("between").items() {
			b, point := end.bodyPoint()
			if b == nil {
				continue
			}
			for _, place := range r.get("supports").items() {
				b.host.seats = append(b.host.seats, r3.Add(point, r3.Scale(place.number(), r.get("axis").axis())))
			}
		}
	}
}
