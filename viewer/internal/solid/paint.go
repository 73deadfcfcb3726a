package solid

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// Painter adds pieces to a list. It keeps its working storage from one piece to the next.
type Painter struct {
	List   *draw.List
	Camera *Camera

	// ends holds the loops of the present piece in the picture: at its far end, and at its near end.
	ends   [2][][]draw.Point
	points []draw.Point
	strip  []draw.Point
	walls  []wall
}

// A wall is a run of sides of one loop that face the viewer, with no sharp corner between them.
type wall struct {
	loop, first, sides int
	depth              float64
}

// Paint adds a piece as seen from outside.
func (w *Painter) Paint(p Piece) {
	if !w.List.Clip.Overlaps(p.Bounds.Inset(-1)) {
		return
	}
	switch {
	case p.slice != nil:
		w.paintSlice(&p)
	case p.Smear && p.Teeth > 0:
		wheel, opacity := p.Solid, p.Opacity
		for i, ring := range p.blurred {
			plain := *ring
			plain.Colour, plain.Deep, plain.Index = wheel.Colour, wheel.Deep, wheel.Index && i == 1
			p.Solid, p.Opacity = &plain, opacity*(0.5+0.5*float64(i))
			w.Paint(p)
		}
	case p.facing():
		w.face(&p)
	case p.edgeOn():
		w.edge(&p)
	default:
		w.slant(&p)
	}
}

// style shades the piece's colour: 0 is a face, and more is darker.
func (p *Piece) style(shade float64) draw.Style {
	width := 1.2
	if p.Bounds.Width()+p.Bounds.Height() < 70 {
		width = 0.9
	}
	if p.Deep {
		shade += 0.2
	}
	fill := p.Colour.Mixed(draw.White, 0.58-shade)
	return draw.Style{Fill: fill.Faded(p.Opacity), Line: p.Colour.Mixed(draw.Ink, 0.68).Faded(p.Opacity * p.Opacity), Width: width}
}

// stride leaves out the points of a small outline that would fall within a pixel or two.
func (w *Painter) stride(p *Piece) int {
	stride := 1
	for radius := p.extent.Right * w.Camera.Scale; p.round && stride < 8 && radius*float64(stride*stride) < 130; {
		stride *= 2
	}
	return stride
}

// project fills ends.
func (w *Painter) project(p *Piece) {
	stride := w.stride(p)
	w.points = w.points[:0]
	for side := range w.ends {
		end := side
		if p.tilt() < 0 {
			end = 1 - side
		}
		w.ends[side] = w.ends[side][:0]
		for loop, corners := range p.loops {
			from := len(w.points)
			for i := 0; i < len(corners); i += stride {
				w.points = append(w.points, w.Camera.flat(p.pose.Point(p.vertex(loop, i, end))))
			}
			w.ends[side] = append(w.ends[side], w.points[from:])
		}
	}
}

func (w *Painter) face(p *Piece) {
	w.project(p)
	style := p.style(0)
	// A little of what lies behind shows through, as hidden lines do in a drawing.
	style.Fill = style.Fill.Faded(0.88)
	if p.surface > 0 && p.Fixed {
		w.floor(p)
		return
	}
	if p.taper[0] != p.taper[1] {
		w.List.Area(p.style(0.12), w.ends[0]...)
	}
	w.List.Area(style, w.ends[1]...)
	if p.Fixed && p.Teeth == 0 {
		w.List.Hatch(draw.Pen(draw.Faint, 0.6), w.Camera.Origin, true, w.ends[1]...)
	}
	w.index(p)
}

// floor adds an open profile of the ground as a line, hatched on its solid side.
func (w *Painter) floor(p *Piece) {
	line := w.ends[1][0][:p.surface]
	back := offset(line, math.Copysign(8, p.tilt()), false)
	slices.Reverse(back)
	w.List.Hatch(draw.Pen(draw.Muted, 0.8), w.Camera.flat(p.pose.Origin), true, append(back, line...))
	w.List.Line(draw.Pen(draw.Ink, 1.4), line...)
}

func (w *Painter) index(p *Piece) {
	if !p.Index || p.Plain {
		return
	}
	outer, inner, near := p.extent.Right, 0.0, math.Copysign(p.height/2, p.tilt())
	if p.Teeth > 0 {
		outer = p.blurred[1].extent.Right
	}
	if len(p.loops) > 1 {
		inner = r2.Norm(p.loops[1][0])
	}
	at := func(share float64) draw.Point {
		return w.Camera.flat(p.pose.Point(r3.Vec{X: inner + share*(outer-inner), Z: near}))
	}
	w.List.Line(draw.Pen(p.style(0).Line.Faded(0.6), 1.5), at(0.72), at(0.94))
}

func (w *Painter) edge(p *Piece) {
	// Along this direction of the solid's own plane, its outline shows its whole width.
	sight := p.pose.Rotation[2]
	across := r3.Unit(r3.Vec{X: -sight.Y, Y: sight.X})
	widest := max(p.taper[0], p.taper[1])
	low, high := -p.Reach(r3.Scale(-1, across))/widest, p.Reach(across)/widest
	corner := func(reach float64, end int) draw.Point {
		own := r3.Scale(reach*p.taper[end], across)
		own.Z = (float64(end) - 0.5) * p.height
		return w.Camera.flat(p.pose.Point(own))
	}
	w.List.Polygon(p.style(0.1), corner(low, 0), corner(high, 0), corner(high, 1), corner(low, 1))
}

func (w *Painter) slant(p *Piece) {
	if p.rim != nil {
		w.paintWalls(p.rim, 1)
	}
	w.paintWalls(p, len(p.loops))
	w.List.Area(p.style(0), w.ends[1]...)
	w.index(p)
}

// paintWalls projects a piece, and adds the walls of its first loops.
func (w *Painter) paintWalls(p *Piece, loops int) {
	w.project(p)
	far, near := w.ends[0], w.ends[1]
	w.findWalls(p, loops)
	for _, wall := range w.walls {
		w.strip = w.strip[:0]
		count := len(far[wall.loop])
		for i := wall.sides; i >= 0; i-- {
			w.strip = append(w.strip, far[wall.loop][(wall.first+i)%count])
		}
		for i := 0; i <= wall.sides; i++ {
			w.strip = append(w.strip, near[wall.loop][(wall.first+i)%count])
		}
		style := p.style(0.22)
		if p.openEnd {
			w.List.Area(draw.Style{Fill: style.Fill, Line: style.Fill, Width: 2}, w.strip)
			w.List.Line(draw.Pen(style.Line, style.Width), append(w.strip, w.strip[0])[wall.sides:]...)
			continue
		}
		style.Width = min(style.Width, 0.5+0.1*draw.Distance(w.strip[0], w.strip[wall.sides/2+1]), 0.4+0.2*float64(wall.sides))
		w.List.Area(style, w.strip)
	}
}

// findWalls lists the walls from back to front, those inside holes first.
func (w *Painter) findWalls(p *Piece, loops int) {
	w.walls = w.walls[:0]
	for loop, far := range w.ends[0][:loops] {
		near, count := w.ends[1][loop], len(far)
		visible := func(i int) bool {
			a, b := i%count, (i+1)%count
			return r2.Cross(r2.Sub(near[b], far[a]), r2.Sub(near[a], far[b]))*p.tilt() < 0
		}
		corners := p.loops[loop]
		starts := func(i int) bool { return visible(i) && (!visible(i+count-1) || !p.round && sharp(corners, i%count)) }
		found := len(w.walls)
		for first := range count {
			if !starts(first) {
				continue
			}
			sides := 1
			for visible(first+sides) && !starts(first+sides) {
				sides++
			}
			middle := (first + sides/2) % count * len(corners) / count
			w.walls = append(w.walls, wall{loop, first, sides, p.pose.Point(p.vertex(loop, middle, 0)).Z})
		}
		if found == len(w.walls) && visible(0) { // a cone seen from above its tip
			w.walls = append(w.walls, wall{loop: loop, sides: count})
		}
	}
	slices.SortFunc(w.walls, func(a, b wall) int { return cmp.Or(b.loop-a.loop, cmp.Compare(a.depth, b.depth)) })
}

func sharp(loop []r2.Vec, i int) bool {
	in, out := r2.Sub(loop[i], loop[(i+len(loop)-1)%len(loop)]), r2.Sub(loop[(i+1)%len(loop)], loop[i])
	return r2.Dot(in, out) < 0.8*math.Sqrt(r2.Norm2(in)*r2.Norm2(out))
}
