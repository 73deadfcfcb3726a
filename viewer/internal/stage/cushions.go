package stage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
)

// shortestSpring is the length in pixels of a cushion's spring when it is most squeezed.
const shortestSpring = 10

// springLength returns that of a slack cushion's springs, in pixels, which leaves room for all the travel of a run.
func (v *View) springLength(shot Shot) float64 {
	return shortestSpring + min(shot.Record.Travel, shot.Frame.Rig.Size/10)*v.camera.Scale
}

// drawCushions adds the mounts, and the elastic bearings that are seen from the end: each a pin on springs in a ring.
func (v *View) drawCushions(l *draw.List, shot Shot) {
	f, r := shot.Frame, shot.Frame.Rig
	var drawn []draw.Point
	for _, cushion := range r.Cushions {
		joint := &r.Joints[cushion.Joint]
		housing, held := f.Housing(cushion.Bearing), f.Point(cushion.Held)
		_, towards := v.camera.Direction(f.Axis(cushion.Joint).Direction(r3.Vec{Z: 1}))
		centre, pin := v.camera.Point(housing), v.camera.Point(held)
		if !v.joins(joint) || !v.steady(shot, joint.First.Body, housing) || cushion.Support >= 0 && math.Abs(towards) < endOn ||
			slices.ContainsFunc(drawn, func(p draw.Point) bool { return draw.Distance(p, centre) < 2 }) {
			continue
		}
		drawn = append(drawn, centre)
		inner := v.markRadius()
		if cushion.Support >= 0 {
			inner = max(inner, journal(f, cushion.Held.Body, held)*v.camera.Scale)
		}
		outer := inner + v.springLength(shot)
		ring := draw.AppendArc(nil, centre, outer, 0, 2*math.Pi)
		if joint.First.Body == engine.Ground {
			l.Hatch(hatchPen, centre, true, draw.AppendArc(nil, centre, outer+6, 0, 2*math.Pi), ring)
		}
		l.Area(draw.Style{Fill: draw.White.Faded(0.45), Line: draw.Ink, Width: 1.2}, ring[1:])
		for quarter := range 4 {
			out := draw.Polar(1, float64(quarter)*math.Pi/2)
			zigzag(l, draw.Along(pin, out, inner), draw.Along(centre, out, outer))
		}
		l.Circle(draw.Pen(draw.Ink, 1.1), pin, inner)
	}
}

// zigzag adds a small spring.
func zigzag(l *draw.List, from, to draw.Point) {
	const bends, half = 6, 3.2
	span := r2.Sub(to, from)
	across := draw.Across(r2.Unit(span))
	points := []draw.Point{from, draw.Along(from, span, 0.12)}
	for i := range bends {
		points = append(points, draw.Along(draw.Along(from, span, 0.12+0.76*(float64(i)+0.5)/bends), across, half*float64(i%2*2-1)))
	}
	l.Line(draw.Pen(draw.Ink, 1), append(points, draw.Along(from, span, 0.88), to)...)
}

// drawBearing adds a support that is seen from the side. An elastic one rides on its shaft, on springs from its housing.
func (v *View) drawBearing(l *draw.List, shot Shot, b rig.Bearing, along draw.Point) {
	f, r := shot.Frame, shot.Frame.Rig
	_, grounded := groundEnd(&r.Joints[b.Joint])
	seat, elastic := f.Seat(b), slices.ContainsFunc(r.Cushions, func(c rig.Cushion) bool { return c.Joint == b.Joint && c.Support == b.Support })
	at, radius := v.camera.Point(seat), journal(f, rotor(r, b.Joint), seat)*v.camera.Scale
	outer := bearingSymbol(l, at, along, radius, grounded && !elastic)
	if !elastic {
		return
	}
	for _, side := range [2]float64{-1, 1} {
		out := r2.Scale(side, draw.Across(along))
		foot := draw.Along(v.camera.Point(f.Housing(b)), out, outer+v.springLength(shot))
		zigzag(l, draw.Along(at, out, outer), foot)
		if grounded {
			wall(l, foot, out, 11)
		} else {
			l.Line(draw.Pen(draw.Ink, 1.2), draw.Along(foot, along, -7), draw.Along(foot, along, 7))
		}
	}
}

// cushionOverhangs makes room round each cushion for its symbol, apart from its travel.
func (v *View) cushionOverhangs(f *rig.Frame, at func(r3.Vec) draw.Point, travel float64) []overhang {
	const reach = shortestSpring + 16
	var all []overhang
	for _, cushion := range f.Rig.Cushions {
		radius := travel + journal(f, cushion.Held.Body, f.Point(cushion.Held))
		for _, side := range [2]float64{-1, 1} {
			if v.joins(&f.Rig.Joints[cushion.Joint]) {
				all = append(all, overhang{at: draw.Along(at(f.Housing(cushion.Bearing)), draw.Pt(1, 1), side*radius), reach: draw.Pt(side*shortestSpring, side*reach)})
			}
		}
	}
	return all
}

// drawClamp adds the wall that a beam is welded into.
func (v *View) drawClamp(l *draw.List, f *rig.Frame, beam *rig.Beam, end engine.Anchor) {
	at, tips := v.camera.Point(f.Point(end)), f.Tips(beam)
	inwards, _ := v.camera.Direction(f.Poses[end.Body].Direction(beam.Axis()))
	if r3.Norm(r3.Sub(f.Point(end), tips[0])) <= r3.Norm(r3.Sub(f.Point(end), tips[1])) {
		inwards = r2.Scale(-1, inwards)
	}
	if r2.Norm(inwards) > 0.1 {
		wall(l, at, r2.Unit(inwards), beam.Radius(end.Point)*v.camera.Scale+14)
	}
}
