package solid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// Beyond adds, faintly, what is left of a piece behind the plane of a section.
func (w *Painter) Beyond(p Piece) {
	if p.Behind() && p.Wedge == 0 && p.slice == nil && (!p.Cut() || p.edgeOn()) {
		p.Opacity *= 0.4
		w.Paint(p)
	}
}

// Section adds the faces that the eye's xy plane cuts through a piece.
func (w *Painter) Section(p Piece) {
	if p.slice != nil && p.Cut() && math.Abs(p.tilt()) < 0.5 {
		w.cutSlice(&p)
		return
	}
	if !p.Cut() && p.slice == nil { // a beam that bends out of the plane is still shown whole
		return
	}
	// As in a drawing, a part that lies flat in the plane, such as a lever or a roller, is shown whole.
	if !p.edgeOn() {
		w.Paint(p)
		return
	}
	style := p.style(0.05)
	bottom, top := w.chords(&p, 0), w.chords(&p, 1)
	if len(top) != len(bottom) { // a cone cut through its very tip, or off its axis
		top = bottom
	}
	for i := 0; i+1 < len(bottom); i += 2 {
		radius := func(own r3.Vec) float64 { return math.Hypot(own.X, own.Y) }
		middle := (radius(bottom[i]) + radius(bottom[i+1])) / 2
		end := func(own r3.Vec, z float64) draw.Point {
			own.Z = z + math.Copysign(1, z)*p.Wedge*(radius(own)-middle)
			return w.Camera.flat(p.pose.Point(own))
		}
		half := p.height / 2
		face := []draw.Point{end(bottom[i], -half), end(bottom[i+1], -half), end(top[i+1], half), end(top[i], half)}
		w.List.Area(draw.Filled(style.Fill), face)
		w.List.Hatch(draw.Pen(style.Line.Faded(0.35), 0.7), w.Camera.flat(p.pose.Origin), p.Owner%2 == 0, face)
		w.List.Area(draw.Pen(style.Line, 1), face)
	}
}

// chords returns where the plane enters and leaves the material at one end of a piece seen edge-on.
func (w *Painter) chords(p *Piece, end int) []r3.Vec {
	if p.Teeth > 0 { // teeth are never cut, so that they do not flicker in and out of the plane
		plain := *p
		plain.Solid = Ring(max(p.blurred[0].extent.Right, p.blurred[1].extent.Right), p.bore(), p.height)
		p = &plain
	}
	sight := p.pose.Rotation[2]
	var crossings []r3.Vec
	for loop, corners := range p.loops {
		for i := range corners {
			a, b := p.vertex(loop, i, end), p.vertex(loop, (i+1)%len(corners), end)
			if da, db := p.pose.Origin.Z+r3.Dot(sight, a), p.pose.Origin.Z+r3.Dot(sight, b); (da > 0) != (db > 0) {
				crossings = append(crossings, r3.Add(a, r3.Scale(da/(da-db), r3.Sub(b, a))))
			}
		}
	}
	slices.SortFunc(crossings, func(a, b r3.Vec) int { return int(math.Copysign(1, r3.Cross(sight, r3.Sub(a, b)).Z)) })
	return crossings
}

// bore returns the least radius of a wheel's material.
func (s *Solid) bore() float64 {
	least := math.Inf(1)
	for _, ring := range s.blurred {
		if len(ring.loops) == 1 {
			return 0
		}
		least = min(least, draw.Bounds(ring.loops[1]).Right)
	}
	return least
}
