package rig

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

// leastSlices makes a beam look smooth, even when it is bent into a circle.
const leastSlices = 40

// Beam is how an elastic beam is drawn: as slices between cross-sections, which follow its stations.
type Beam struct {
	Slices []Slice

	cut *constraints.CutBeam
	// axes turns a cross-section's frame into the beam's.
	axes bodies.Matrix
}

// Slice is a length of a beam within one of its segments.
type Slice struct {
	Outline *solid.Solid
	// Capped tells, for each end, that the beam ends or steps there.
	Capped [2]bool
	// Segment indexes the beam's stresses in a frame, and Body is the nearest station.
	Segment int
	Body    engine.Body

	// shares are how far along the segment its ends lie.
	shares [2]float64
}

// Name returns that of the beam.
func (b *Beam) Name() string { return b.cut.Name }

// Body returns the beam's first end, which stands for the whole.
func (b *Beam) Body() engine.Body { return b.cut.Stations[0].Body }

// Axis returns the direction in which it runs, in the frame of any of its stations.
func (b *Beam) Axis() r3.Vec { return b.cut.Axis }

// station returns the middle of a station's cross-section.
func (b *Beam) station(i int) engine.Anchor {
	return engine.Anchor{Body: b.cut.Stations[i].Body, Point: r3.Scale(b.cut.Stations[i].Along, b.cut.Axis)}
}

// nearest returns the index of the station that carries a point of the beam.
func (b *Beam) nearest(point r3.Vec) int {
	along, stations := r3.Dot(point, b.cut.Axis), b.cut.Stations
	i, _ := slices.BinarySearchFunc(stations, along, func(s constraints.Station, along float64) int { return cmp.Compare(s.Along, along) })
	if i == len(stations) || i > 0 && along-stations[i-1].Along < stations[i].Along-along {
		return i - 1
	}
	return i
}

// Radius returns how far the outline reaches from the centre line, at a point of the beam.
func (b *Beam) Radius(point r3.Vec) float64 {
	i := b.nearest(point)
	radius := func(piece int) float64 {
		size := outlineSize(b.cut.Sections[b.cut.Pieces[piece].Section].CrossSection)
		return max(size.X, size.Y) / 2
	}
	return min(radius(max(i-1, 0)), radius(min(i, len(b.cut.Pieces)-1)))
}

// outlineSize gives a section that has only its moments the rectangle with the same radii of gyration.
func outlineSize(c bodies.CrossSection) r3.Vec {
	return r3.Vec{X: cmp.Or(c.Diameter, c.Width, math.Sqrt(12*c.Moments[1]/c.Area)), Y: cmp.Or(c.Diameter, c.Height, math.Sqrt(12*c.Moments[0]/c.Area))}
}

// findBeams tells the stations which beam they belong to.
func (r *Rig) findBeams() {
	for _, part := range r.Model.Parts() {
		if cut, ok := part.(*constraints.CutBeam); ok {
			axes := bodies.Matrix{cut.Across, r3.Cross(cut.Axis, cut.Across), cut.Axis}
			beam := &Beam{cut: cut, axes: axes.Transposed()}
			r.Beams = append(r.Beams, beam)
			for _, station := range cut.Stations {
				r.Bodies[station.Body].Beam = beam
			}
		}
	}
}

// carrier returns a point of a body, or of a beam on the station that carries it.
func (r *Rig) carrier(at engine.Anchor) engine.Anchor {
	if beam := r.Bodies[at.Body].Beam; beam != nil {
		at.Body = beam.cut.Stations[beam.nearest(at.Point)].Body
	}
	return at
}

// addArms joins a station that has no shapes to what is fixed to it outside the beam.
func (r *Rig) addArms(index engine.Body) {
	body := &r.Bodies[index]
	if len(body.Parts) > 0 {
		return
	}
	for _, point := range body.anchors {
		frame := bodies.Pose{Origin: r3.Scale(r3.Dot(point, body.Beam.cut.Axis), body.Beam.cut.Axis), Rotation: body.Beam.axes}
		if p, radius := frame.Local(point), body.Beam.Radius(point); math.Hypot(p.X, p.Y) > 1.5*radius {
			radius = min(radius, r.Size/48)
			body.add(solid.Link([]r2.Vec{{}, {X: p.X, Y: p.Y}}, radius, radius), frame)
		}
	}
}

// slice cuts a beam, also at the faces of the parts that it runs through, so that each slice is in them or out.
func (r *Rig) slice(beam *Beam, start *engine.State) {
	cut, faces := beam.cut, r.facesAlong(beam, start)
	outlines := make([]*solid.Solid, len(cut.Sections))
	for i, section := range cut.Sections {
		if outlines[i] = solid.Block(outlineSize(section.CrossSection)); section.Diameter > 0 {
			outlines[i] = solid.Ring(section.Diameter/2, section.Bore/2, 0)
		}
	}
	for i, piece := range cut.Pieces {
		from, length := cut.Stations[i].Along, cut.Stations[i+1].Along-cut.Stations[i].Along
		count := math.Ceil(leastSlices * length / cut.Length())
		shares := []float64{1}
		for k := range int(count) {
			shares = append(shares, float64(k)/count)
		}
		for _, face := range faces {
			if share := (face - from) / length; share > 0 && share < 1 {
				shares = append(shares, share)
			}
		}
		slices.Sort(shares)
		shares = slices.CompactFunc(shares, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 })
		steps := func(other int) bool {
			return other < 0 || other == len(cut.Pieces) || cut.Pieces[other].Section != piece.Section
		}
		for k := range len(shares) - 1 {
			beam.Slices = append(beam.Slices, Slice{
				Outline: outlines[piece.Section], Capped: [2]bool{k == 0 && steps(i-1), k == len(shares)-2 && steps(i+1)},
				Segment: i, Body: cut.Stations[i+int(math.Round(shares[k]))].Body, shares: [2]float64{shares[k], shares[k+1]},
			})
		}
	}
}

// facesAlong returns the places at which a beam enters and leaves the parts that are threaded on it.
func (r *Rig) facesAlong(beam *Beam, start *engine.State) (faces []float64) {
	const square = 0.99 // the cosine between a part's axis and the beam's
	for i, body := range r.Bodies {
		for _, part := range body.Parts {
			pose := start.Pose(engine.Body(i))
			placed := pose.Place(part.Frame)
			nearest := slices.MinFunc(beam.cut.Stations, func(a, b constraints.Station) int {
				away := func(s constraints.Station) float64 {
					return r3.Norm2(r3.Sub(start.Pose(s.Body).Point(r3.Scale(s.Along, beam.cut.Axis)), placed.Origin))
				}
				return cmp.Compare(away(a), away(b))
			})
			station := start.Pose(nearest.Body)
			along := r3.Dot(station.Local(placed.Origin), beam.cut.Axis)
			if math.Abs(r3.Dot(placed.Direction(alongZ), station.Direction(beam.cut.Axis))) > square &&
				part.Covers(pose.Local(station.Point(r3.Scale(along, beam.cut.Axis)))) {
				faces = append(faces, along-part.Height()/2, along+part.Height()/2)
			}
		}
	}
	return faces
}

// Ends returns the frames of the cross-sections at a slice's ends, on the curve between the stations as they are drawn.
func (f *Frame) Ends(beam *Beam, slice *Slice) (ends [2]bodies.Pose) {
	first, second := beam.station(slice.Segment), beam.station(slice.Segment+1)
	from, to := f.Poses[first.Body], f.Poses[second.Body]
	chord, turn := r3.Sub(f.Point(second), f.Point(first)), turnBetween(from.Rotation, to.Rotation)
	// Only the difference of the slopes bows it. Their mean leans from the chord by the shear, which bends nothing.
	bow := r3.Scale(r3.Norm(chord)/2, r3.Sub(from.Direction(beam.cut.Axis), to.Direction(beam.cut.Axis)))
	for i, x := range slice.shares {
		partly := rotation(r3.Scale(x, turn))
		ends[i] = bodies.Pose{
			Origin:   r3.Add(f.Point(first), r3.Scale(x, r3.Add(chord, r3.Scale(1-x, bow)))),
			Rotation: partly.Times(from.Rotation.Times(beam.axes)),
		}
	}
	return ends
}

// Tips returns the middles of a beam's two ends.
func (f *Frame) Tips(beam *Beam) [2]r3.Vec {
	return [2]r3.Vec{f.Point(beam.station(0)), f.Point(beam.station(len(beam.cut.Stations) - 1))}
}

// CentreOf returns the centre of mass of a body, or of the whole beam that it is part of.
func (f *Frame) CentreOf(body engine.Body) r3.Vec {
	defs, beam := f.Rig.Model.Bodies(), f.Rig.Bodies[body].Beam
	if beam == nil {
		return f.Poses[body].Point(defs[body].Mass.Centre)
	}
	var moment r3.Vec
	total := 0.0
	for _, station := range beam.cut.Stations {
		mass := &defs[station.Body].Mass
		moment, total = r3.Add(moment, r3.Scale(mass.Mass, f.Poses[station.Body].Point(mass.Centre))), total+mass.Mass
	}
	return r3.Scale(1/total, moment)
}

func (b *Beam) stresses(s *engine.State) []float64 {
	all := make([]float64, len(b.cut.Pieces))
	for i := range all {
		all[i] = b.cut.Stress(s, i)
	}
	return all
}
