package solid

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// Slice is a short length of a bent beam. Slices that share their ends are painted as one surface.
type Slice struct {
	// Ends are the frames of its two cross-sections, with z along the beam.
	Ends [2]bodies.Pose
	// Capped tells, for each, that the beam ends or steps there.
	Capped [2]bool
	// Fill is its colour as it appears, with no tint.
	Fill draw.Colour
}

// SeeSlice places a slice, which has the outline of section, before the camera.
func (c *Camera) SeeSlice(section *Solid, slice Slice) Piece {
	straight := *section
	straight.height = r3.Norm(r3.Sub(slice.Ends[1].Origin, slice.Ends[0].Origin))
	middle := bodies.Pose{Origin: r3.Scale(0.5, r3.Add(slice.Ends[0].Origin, slice.Ends[1].Origin)), Rotation: slice.Ends[0].Rotation}
	p, toEye := c.See(&straight, middle), c.Eye.Rotation.Transposed()
	for i, end := range slice.Ends {
		slice.Ends[i] = bodies.Pose{Origin: c.Eye.Local(end.Origin), Rotation: toEye.Times(end.Rotation)}
	}
	p.slice = &slice
	return p
}

// sliceHides orders two pieces of which at least one is a slice. A bent beam is square to nothing, so its slices
// go by their centres. It reports false for decided if that does not settle it.
func sliceHides(a, b *Piece, slack float64) (inFront, decided bool) {
	if a.slice != nil && b.slice != nil {
		return a.pose.Origin.Z > b.pose.Origin.Z+slack, true
	}
	slice, other := a, b
	if b.slice != nil {
		slice, other = b, a
	}
	centre := other.pose.Local(slice.pose.Origin)
	if !other.Covers(other.Frame.Point(centre)) {
		return false, false
	}
	comesOut := centre.Z*math.Copysign(1, other.tilt()) > other.height/2
	return comesOut == (slice == a), true
}

var slicePen = draw.Pen(draw.Ink.Mixed(draw.Muted, 0.3), 1.1)

// sliceLoop returns a loop of a slice's end in the picture, in the painter's storage.
func (w *Painter) sliceLoop(p *Piece, loop, end int) []draw.Point {
	stride, from := w.stride(p), len(w.points)
	for i := 0; i < len(p.loops[loop]); i += stride {
		corner := p.loops[loop][i]
		w.points = append(w.points, w.Camera.flat(p.slice.Ends[end].Point(r3.Vec{X: corner.X, Y: corner.Y})))
	}
	return w.points[from:]
}

// PaintAll adds pieces that are in order, as seen from outside.
func (w *Painter) PaintAll(pieces []Piece) {
	for i, piece := range pieces {
		if i == 0 || pieces[i-1].slice == nil {
			for k := i; k < len(pieces) && pieces[k].slice != nil; k++ {
				w.halo(&pieces[k])
			}
		}
		w.Paint(piece)
	}
}

// halo goes under a run of slices. It outlines a beam that is seen from its end, where no one slice has the edge of its bow.
func (w *Painter) halo(p *Piece) {
	if math.Abs(p.tilt()) > 0.9 {
		w.points = w.points[:0]
		w.List.Area(draw.Pen(slicePen.Line, 2*slicePen.Width+0.4), w.sliceLoop(p, 0, 0))
	}
}

// paintSlice adds the sides of a slice that face the viewer, and any cap that does.
func (w *Painter) paintSlice(p *Piece) {
	w.points = w.points[:0]
	rims := [2][]draw.Point{w.sliceLoop(p, 0, 0), w.sliceLoop(p, 0, 1)}
	count := len(rims[0])
	visible := func(i int) bool {
		const leastArea = 1e-6 // in square pixels, so that rounding does not show a side that is seen edge-on
		a, b := i%count, (i+1)%count
		return r2.Cross(r2.Sub(rims[1][b], rims[0][a]), r2.Sub(rims[1][a], rims[0][b])) < -leastArea
	}
	starts := func(i int) bool { return visible(i) && (!p.round || !visible(i+count-1)) }
	for first := range count {
		if !starts(first) {
			continue
		}
		sides := 1
		for visible(first+sides) && !starts(first+sides) {
			sides++
		}
		w.strip = w.strip[:0]
		for i := sides; i >= 0; i-- {
			w.strip = append(w.strip, rims[0][(first+i)%count])
		}
		for i := 0; i <= sides; i++ {
			w.strip = append(w.strip, rims[1][(first+i)%count])
		}
		w.sliceSide(p.slice, w.strip[:sides+1], w.strip[sides+1:])
	}
	for end, outwards := range [2]float64{-1, 1} {
		if p.slice.Capped[end] && outwards*p.slice.Ends[end].Rotation[2].Z > 1e-3 {
			w.List.Area(draw.Style{Fill: p.slice.Fill, Line: slicePen.Line, Width: slicePen.Width}, rims[end])
			if len(p.loops) > 1 {
				w.List.Area(draw.Style{Fill: draw.Muted, Line: slicePen.Line, Width: slicePen.Width}, w.sliceLoop(p, 1, end))
			}
		}
	}
}

// sliceSide adds the area that the painter's strip holds, which runs along one end and back along the other.
func (w *Painter) sliceSide(slice *Slice, first, second []draw.Point) {
	// Its own colour round it closes the seam with the next.
	w.List.Area(draw.Style{Fill: slice.Fill, Line: slice.Fill, Width: 0.8}, w.strip)
	for _, edge := range [2][2]draw.Point{{first[len(first)-1], second[0]}, {first[0], second[len(second)-1]}} {
		// That has also covered a little of the outline of its neighbours.
		const covered = 4
		along := r2.Sub(edge[1], edge[0])
		for end, sign := range [2]float64{-1, 1} {
			if !slice.Capped[end] {
				edge[end] = draw.Along(edge[end], along, sign*min(covered/r2.Norm(along), 0.6))
			}
		}
		w.List.Line(slicePen, edge[:]...)
	}
	for end, edge := range [2][]draw.Point{first, second} {
		if slice.Capped[end] {
			w.List.Line(slicePen, edge...)
		}
	}
}

// cutSlice adds the faces of a slice that lies along the plane of a section.
func (w *Painter) cutSlice(p *Piece) {
	sight := p.pose.Rotation[2]
	across := r3.Unit(r3.Vec{X: -sight.Y, Y: sight.X})
	at := func(end int, reach float64) draw.Point {
		return w.Camera.flat(p.slice.Ends[end].Point(r3.Scale(reach, across)))
	}
	band := func(fill draw.Colour, reach float64) {
		w.strip = append(w.strip[:0], at(0, reach), at(0, -reach), at(1, -reach), at(1, reach))
		w.sliceSide(&Slice{Capped: p.slice.Capped, Fill: fill}, w.strip[:2], w.strip[2:])
	}
	band(p.slice.Fill, p.Reach(across))
	if len(p.loops) > 1 {
		band(draw.Panel, r2.Norm(p.loops[1][0]))
	}
}
