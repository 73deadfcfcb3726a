package constraints

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
)

// A beam is cut into segments. Its mass lies at the stations between them, each a rigid body, and the middle of each
// segment is a joint that yields in all six ways. At the middle of a segment of length h, Timoshenko's exact
// stiffness is diagonal:
//
//	stretch EA / h,   twist GJ / h,   bending EI / h,   shear 1 / (h³ / 12EI + h / κGA)
//
// So small deflections under loads at the stations are exact. The joints add up large ones, and the rigid bodies bring
// gyroscopic moments and centrifugal stiffening with them.

// Beam is a straight elastic body, which runs from its origin along its axis.
// Its channels are those of its points, and stress (the greatest von Mises) and deflection (from its chord).
type Beam struct {
	Name string
	// Axis is z if zero. Across is the direction of the sections' width: if zero, the first of x and y that can be.
	Axis, Across r3.Vec
	Sections     []BeamSection
	Density      float64
	Young        float64
	Poisson      float64
	// Damping is the ratio in its lowest free bending mode. It is in proportion to the stiffness.
	Damping float64
	// Segments is about how many to cut it into. Zero means enough for 0.3% in the first three bending frequencies.
	Segments int

	// Points and Shapes are in its frame, and each is carried by the cross-section at its place.
	Points []engine.Point
	Shapes []BeamShape
	// Seats lists the places of its supports, and any others at which something will act, as points in its frame.
	Seats []r3.Vec
	Near  []engine.Hint
	// Start is that of its first end.
	Start engine.BodyStart
	// Colour is for drawing; empty leaves the choice to the viewer.
	Colour string
}

// BeamSection is a stretch of a beam with one cross-section.
type BeamSection struct {
	Length float64
	bodies.CrossSection
}

// BeamShape is a rigid piece on a beam, with its mass in the beam's frame.
type BeamShape struct {
	bodies.Placed
	Mass bodies.Mass
}

// MaxBeamSegments is the most that a beam may be cut into.
const MaxBeamSegments = 2000

// UsualAcross returns the Across of a beam that gives none, for its unit axis.
func UsualAcross(axis r3.Vec) r3.Vec {
	across := r3.Vec{X: 1}
	if math.Abs(axis.X) > math.Sqrt2/2 {
		across = r3.Vec{Y: 1}
	}
	return r3.Unit(r3.Sub(across, r3.Scale(r3.Dot(across, axis), axis)))
}

func (beam *Beam) validate(c *checker) {
	beam.Axis = c.direction("axis", beam.Axis, r3.Vec{Z: 1})
	beam.Across = c.crosswise("across", beam.Across, UsualAcross(beam.Axis), beam.Axis)
	c.positive("density", beam.Density)
	c.positive("young", beam.Young)
	c.require(beam.Poisson > -1 && beam.Poisson <= 0.5, "poisson", "poisson is %g; give a ratio above -1 and up to 0.5", beam.Poisson)
	c.notNegative("damping", beam.Damping)
	c.require(beam.Segments >= 0 && beam.Segments <= MaxBeamSegments, "segments", "segments is %d; give from 1 to %d", beam.Segments, MaxBeamSegments)
	c.require(len(beam.Sections) > 0 && len(beam.Sections) <= MaxBeamSegments, "sections", "give from 1 to %d sections", MaxBeamSegments)
	beam.Sections = slices.Clone(beam.Sections)
	for i := range beam.Sections {
		section := &beam.Sections[i]
		err := section.Validate()
		c.require(err == nil, "sections", "section %d: %v", i+1, err)
		c.require(section.Length > 0 && !math.IsInf(section.Length, 0), "sections", "section %d has a length of %g m; give one above 0", i+1, section.Length)
		section.CrossSection = section.Complete()
	}
	for _, place := range beam.places() {
		c.require(!math.IsNaN(place) && !math.IsInf(place, 0), "points", "the points, shapes and seats must be finite")
	}
}

// AddTo adds the beam, and returns the body of its first end, whose frame is the beam's. For any other place on it,
// pass a point in that frame through Builder.Carrying.
func (beam Beam) AddTo(b *engine.Builder) engine.Body {
	c := checker{builder: b, part: beam.Name}
	if beam.validate(&c); c.refused {
		return b.AddBody(engine.BodyDef{Name: beam.Name, Points: beam.Points})
	}
	cut := &CutBeam{Beam: beam}
	b.Add(cut)
	return cut.Stations[0].Body
}

// CutBeam is a beam as it stands among a model's parts, for drawing and analysis.
type CutBeam struct {
	// Beam has its defaults filled in and its sections complete.
	Beam
	Stations []Station
	// Pieces holds the segments, of which each lies between the stations of its own index and the next.
	Pieces []Segment
}

// Station is a cross-section that carries some of a beam's mass. The frame of its body is the beam's while that is straight.
type Station struct {
	Body  engine.Body
	Along float64
}

// Segment is the elastic stretch between two stations.
type Segment struct {
	// Section indexes the beam's.
	Section int

	length    float64
	first     engine.Coordinate
	stiffness [6]float64 // along the section's x, y and z, and then about them
}

// axes returns those of the sections, in the beam's frame.
func (beam *Beam) axes() bodies.Matrix {
	return bodies.Matrix{beam.Across, r3.Cross(beam.Axis, beam.Across), beam.Axis}
}

func (beam *Beam) segment(section int, length float64) Segment {
	c, shear := &beam.Sections[section], beam.Young/(2*(1+beam.Poisson))
	across := func(moment float64) float64 {
		return 1 / (length*length*length/(12*beam.Young*moment) + length/(c.ShearFactor(beam.Poisson)*shear*c.Area))
	}
	return Segment{Section: section, length: length, stiffness: [6]float64{
		across(c.Moments[1]), across(c.Moments[0]), beam.Young * c.Area / length,
		beam.Young * c.Moments[0] / length, beam.Young * c.Moments[1] / length, shear * c.Torsion / length}}
}

// Attach implements [engine.Part], for AddTo.
func (cut *CutBeam) Attach(b *engine.Builder) {
	mesh := cut.mesh(cut.Segments)
	cut.Pieces = mesh.segments
	cut.addStations(b, &mesh)
	lag := 0.0 // the damping over the stiffness
	if cut.Damping > 0 {
		usual := cut.mesh(0)
		lag = 2 * cut.Damping / usual.lowestFreeFrequency()
	}
	for i := range cut.Pieces {
		cut.addSegment(b, i, lag)
	}
	heat := b.HeatOf(cut.Name)
	b.ExtendChannels(cut.Name, func() []engine.Channel { return cut.channels(heat) })
}

func (cut *CutBeam) addStations(b *engine.Builder, mesh *beamMesh) {
	defs := make([]engine.BodyDef, len(mesh.places))
	for i := range defs {
		defs[i] = engine.BodyDef{Name: cut.Name, Mass: mesh.masses[i], Inner: i > 0}
	}
	defs[0].Start = cut.Start
	for _, shape := range cut.Shapes {
		def := &defs[mesh.nearest(shape.Frame.Origin)]
		def.Shapes = append(def.Shapes, shape.Placed)
	}
	for _, point := range cut.Points {
		def := &defs[mesh.nearest(point.At)]
		def.Points = append(def.Points, point)
	}
	for _, hint := range cut.Near {
		def := &defs[mesh.nearest(hint.Point)]
		def.Near = append(def.Near, hint)
	}
	all := make([]engine.Body, len(defs))
	for i, def := range defs {
		all[i] = b.AddBody(def)
		cut.Stations = append(cut.Stations, Station{all[i], mesh.places[i]})
	}
	b.SharePoints(all, func(point r3.Vec) engine.Body { return all[mesh.nearest(point)] })
	b.ExtendChannels(cut.Name, func() (channels []engine.Channel) {
		for i, def := range defs[1:] {
			for _, point := range def.Points {
				channels = append(channels, engine.PointChannels(point.Name, engine.Anchor{Body: all[1+i], Point: point.At})...)
			}
		}
		return channels
	})
}

func (cut *CutBeam) addSegment(b *engine.Builder, i int, lag float64) {
	segment, from, to := &cut.Pieces[i], cut.Stations[i], cut.Stations[i+1]
	middle := r3.Scale((from.Along+to.Along)/2, cut.Axis)
	def := engine.JointDef{Name: fmt.Sprintf("%s[%d]", cut.Name, i+1), Kind: "beam", Inner: true, Axis: cut.Axis,
		First: engine.Anchor{Body: from.Body, Point: middle}, Second: engine.Anchor{Body: to.Body, Point: middle}}
	for k, axis := range cut.axes() {
		def.Play = append(def.Play, engine.Freedom{Name: "xyz"[k : k+1], Slide: axis})
	}
	for k, axis := range cut.axes() {
		def.Play = append(def.Play, engine.Freedom{Name: "r" + "xyz"[k:k+1], Turn: axis})
	}
	segment.first = b.FirstCoordinate(b.AddJoint(def))
	for k, stiffness := range segment.stiffness {
		b.AddSpring(cut.Name, engine.Spring{Coordinate: segment.first + engine.Coordinate(k), Stiffness: stiffness, Damping: lag * stiffness})
	}
}

// Stress returns the greatest von Mises stress in a segment, which is at one of its ends. It is NaN for a section
// that has no outline.
func (cut *CutBeam) Stress(s *engine.State, piece int) float64 {
	segment := &cut.Pieces[piece]
	var load [6]float64
	for k, stiffness := range segment.stiffness {
		load[k] = stiffness * s.Position(segment.first+engine.Coordinate(k))
	}
	force, moment := r3.Vec{X: load[0], Y: load[1], Z: load[2]}, r3.Vec{X: load[3], Y: load[4], Z: load[5]}
	change, section := r3.Cross(r3.Vec{Z: segment.length / 2}, force), &cut.Sections[segment.Section]
	return max(section.Stress(force, r3.Add(moment, change)), section.Stress(force, r3.Sub(moment, change)))
}

// Centre returns the point of the centre line at a fraction of a segment, by the cubic between its stations.
func (cut *CutBeam) Centre(s *engine.State, piece int, fraction float64) r3.Vec {
	var ends, slopes [2]r3.Vec
	segment := &cut.Pieces[piece]
	// The line leans from the sections' normal by the shear strain: the slide that bending does not explain.
	axis, axes, section := cut.Axis, cut.axes(), &cut.Sections[segment.Section]
	for k := range 2 {
		bent := segment.stiffness[k] * segment.length * segment.length * segment.length / (12 * cut.Young * section.Moments[1-k])
		axis = r3.Add(axis, r3.Scale((1-bent)*s.Position(segment.first+engine.Coordinate(k))/segment.length, axes[k]))
	}
	for k, station := range cut.Stations[piece : piece+2] {
		ends[k] = s.Point(engine.Anchor{Body: station.Body, Point: r3.Scale(station.Along, cut.Axis)}).Value
		slopes[k] = r3.Scale(segment.length, s.Direction(station.Body, axis).Value)
	}
	x, rest := fraction, 1-fraction
	chord := r3.Sub(ends[1], ends[0])
	bow := r3.Sub(r3.Scale(rest, r3.Sub(slopes[0], chord)), r3.Scale(x, r3.Sub(slopes[1], chord)))
	return r3.Add(ends[0], r3.Scale(x, r3.Add(chord, r3.Scale(rest, bow))))
}

func (cut *CutBeam) deflection(s *engine.State) (most float64) {
	const samples = 4 // in each segment, which finds the peak of a bow to 0.1%
	first := cut.Centre(s, 0, 0)
	chord := r3.Unit(r3.Sub(cut.Centre(s, len(cut.Pieces)-1, 1), first))
	for piece := range cut.Pieces {
		for k := range samples {
			most = max(most, r3.Norm2(r3.Cross(chord, r3.Sub(cut.Centre(s, piece, float64(k)/samples), first))))
		}
	}
	return math.Sqrt(most)
}

func (cut *CutBeam) channels(heat engine.Heat) []engine.Channel {
	channels := []engine.Channel{{Name: "deflection", Unit: "m", Read: cut.deflection}, heatChannel(heat)}
	if slices.ContainsFunc(cut.Sections, func(c BeamSection) bool { return math.IsNaN(c.Stress(r3.Vec{}, r3.Vec{})) }) {
		return channels
	}
	return append(channels, engine.Channel{Name: "stress", Unit: "Pa", Read: func(s *engine.State) (most float64) {
		for piece := range cut.Pieces {
			most = max(most, cut.Stress(s, piece))
		}
		return most
	}})
}
