package constraints

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// The stations share a beam's mass by Simpson's rule, over each span between the places that must have one. With the
// segments' exact stiffness that makes the frequencies good to the fourth power of their length, and to the second
// where shear matters.

const (
	// slenderSegments gives 0.3% in the third bending frequency of a slender beam with any ends, and segmentsPerSeat
	// more do so where further supports shorten its waves.
	slenderSegments = 14
	segmentsPerSeat = 3
	// thirdWave is the wave number of that mode, times the length.
	thirdWave = 11
	// shearSegments, times the root of shear's share in that mode, does so for a stubby one, up to mostUsualSegments.
	shearSegments     = 56
	mostUsualSegments = 40
	// Places nearer to each other than sameStation of the length share a station.
	sameStation = 2e-3
	// A span shorter than singleSpan of a usual segment is not halved.
	singleSpan = 0.6
	// tieBreak keeps round sizes off these thresholds, where the rounding of a turned scene would decide the mesh.
	tieBreak = 1 + 1e-6
)

// beamMesh is where a beam's stations lie, and what they carry.
type beamMesh struct {
	beam     *Beam
	places   []float64
	masses   []bodies.Mass
	segments []Segment
}

// places returns how far along the beam its points, shapes and seats lie.
func (beam *Beam) places() (places []float64) {
	for _, seat := range beam.Seats {
		places = append(places, r3.Dot(seat, beam.Axis))
	}
	for _, point := range beam.Points {
		places = append(places, r3.Dot(point.At, beam.Axis))
	}
	for _, shape := range beam.Shapes {
		places = append(places, r3.Dot(shape.Frame.Origin, beam.Axis))
	}
	return places
}

// Length returns that of all the sections.
func (beam *Beam) Length() (length float64) {
	for _, section := range beam.Sections {
		length += section.Length
	}
	return length
}

func (beam *Beam) usualSegments() float64 {
	count, length := float64(slenderSegments+segmentsPerSeat*max(len(beam.Seats)-2, 0)), beam.Length()
	for _, c := range beam.Sections {
		shear := 2 * (1 + beam.Poisson) * max(c.Moments[0], c.Moments[1]) * thirdWave * thirdWave / (c.ShearFactor(beam.Poisson) * c.Area * length * length)
		count = max(count, min(shearSegments*math.Sqrt(shear/(1+shear)), mostUsualSegments))
	}
	return count
}

// mesh cuts the beam into about so many segments, or the usual number for 0.
func (beam *Beam) mesh(segments int) beamMesh {
	length, count := beam.Length(), float64(segments)
	if segments == 0 {
		count = beam.usualSegments()
	}
	m := beamMesh{beam: beam, places: []float64{0}, masses: make([]bodies.Mass, 1)}
	wanted := beam.places()
	slices.Sort(wanted)
	from := 0.0
	for section, c := range beam.Sections {
		end := from + c.Length
		for _, place := range wanted {
			if min(place-from, end-place)*tieBreak > sameStation*length {
				m.addSpan(section, place, (place-from)*count/length)
				from = place
			}
		}
		m.addSpan(section, end, (end-from)*count/length)
		from = end
	}
	for _, shape := range beam.Shapes {
		mass := &m.masses[m.nearest(shape.Frame.Origin)]
		*mass = mass.Plus(shape.Mass)
	}
	return m
}

// addSpan extends the mesh to a place, with about so many segments.
func (m *beamMesh) addSpan(section int, to, wanted float64) {
	count := 2 * max(1, int(math.Round(tieBreak*wanted/2)))
	if tieBreak*wanted < singleSpan {
		count = 1
	}
	from := m.places[len(m.places)-1]
	length := (to - from) / float64(count)
	for k := range count {
		// Each segment gives a third of its mass to the station at its pair's end, and the rest to that in the middle.
		share := 1.0 / 2
		if count > 1 {
			share = float64(1+k%2) / 3
		}
		m.addMass(section, share*length)
		m.places, m.masses = append(m.places, from+float64(k+1)*length), append(m.masses, bodies.Mass{})
		m.addMass(section, (1-share)*length)
		m.segments = append(m.segments, m.beam.segment(section, length))
	}
}

// addMass gives the last station that of a length of a section.
func (m *beamMesh) addMass(section int, length float64) {
	c, last, axes := &m.beam.Sections[section], len(m.places)-1, m.beam.axes()
	slice := bodies.Mass{Mass: c.Area, Inertia: bodies.Diagonal(c.Moments[0], c.Moments[1], c.Moments[0]+c.Moments[1])}.Scaled(m.beam.Density * length)
	m.masses[last] = m.masses[last].Plus(slice.Moved(bodies.Pose{Origin: r3.Scale(m.places[last], m.beam.Axis), Rotation: axes.Transposed()}))
}

// nearest returns the station that carries a point.
func (m *beamMesh) nearest(point r3.Vec) int {
	along := r3.Dot(point, m.beam.Axis)
	after, _ := slices.BinarySearch(m.places, along)
	if after == len(m.places) || after > 0 && along-m.places[after-1] < m.places[after]-along {
		return after - 1
	}
	return after
}

// lowestFreeFrequency returns that of bending, in rad/s, with no supports.
func (m *beamMesh) lowestFreeFrequency() float64 {
	const rigidModes = 2
	lowest, axes := math.Inf(1), m.beam.axes()
	for plane := range 2 {
		// Each station moves along the section's axis of this index, and tilts about the other.
		n := 2 * len(m.places)
		roots := make([]float64, n)
		for i, mass := range m.masses {
			roots[2*i], roots[2*i+1] = math.Sqrt(mass.Mass), math.Sqrt(r3.Dot(axes[1-plane], mass.Inertia.Apply(axes[1-plane])))
		}
		stiffness := mat.NewSymDense(n, nil)
		for i, segment := range m.segments {
			slide, turn := [4]float64{-1, -segment.length / 2, 1, -segment.length / 2}, [4]float64{0, -1, 0, 1}
			for a := range 4 {
				for b := range a + 1 {
					entry := segment.stiffness[plane]*slide[a]*slide[b] + segment.stiffness[4-plane]*turn[a]*turn[b]
					stiffness.SetSym(2*i+a, 2*i+b, stiffness.At(2*i+a, 2*i+b)+entry/(roots[2*i+a]*roots[2*i+b]))
				}
			}
		}
		var eigen mat.EigenSym
		if eigen.Factorize(stiffness, false) {
			lowest = min(lowest, math.Sqrt(eigen.Values(nil)[rigidModes]))
		}
	}
	return lowest
}
