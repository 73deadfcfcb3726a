package draw

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Arrow adds an arrow whose point is exactly at tip.
func (l *List) Arrow(c Colour, width float64, tail, tip Point) {
	length := Distance(tail, tip)
	if length < 1 {
		return
	}
	along := r2.Scale(1/length, r2.Sub(tip, tail))
	across := Across(along)
	head := min(4+3*width, 0.8*length)
	neck, barb := Along(tip, along, -head), max(0.38*head, width/2)
	l.Polygon(Filled(c), Along(tail, across, width/2), Along(neck, across, width/2), Along(neck, across, barb), tip,
		Along(neck, across, -barb), Along(neck, across, -width/2), Along(tail, across, -width/2))
}

// Quartered adds the sign for a centre of mass, turned by angle.
func (l *List) Quartered(c Colour, centre Point, radius, angle float64) {
	l.Circle(Style{Fill: White, Line: c, Width: 1}, centre, radius)
	for _, from := range [2]float64{angle, angle + math.Pi} {
		l.scratch = AppendArc(append(l.scratch[:0], centre), centre, radius, from, from+math.Pi/2)
		l.addPath(l.scratch, true)
	}
	l.finish(Filled(c), true)
}

// Dashed adds an open path broken into lengths that are in turn drawn and left out.
func (l *List) Dashed(pen Style, pattern []float64, points ...Point) {
	if near := l.Clip.Inset(-16); !near.Encloses(Bounds(points)) {
		points = trim(points, false, near)
	}
	piece, left := 0, pattern[0]
	for i := 1; i < len(points); i++ {
		from, to := points[i-1], points[i]
		for length := Distance(from, to); length > 0; {
			step := min(left, length)
			next := Along(from, r2.Sub(to, from), step/length)
			if piece%2 == 0 {
				l.addPath([]Point{from, next}, false)
			}
			from, length, left = next, length-step, left-step
			if left <= 0 {
				piece = (piece + 1) % len(pattern)
				left = pattern[piece]
			}
		}
	}
	l.finish(pen, false)
}

// CentreLine adds the chain line that marks an axis.
func (l *List) CentreLine(points ...Point) {
	l.Dashed(Pen(Faint, 0.8), []float64{14, 3, 2, 3}, points...)
}

// Hatch rules an area with lines at 45 degrees, rising to the right or falling. The lines are counted
// from anchor, so they move with the part that it belongs to.
func (l *List) Hatch(pen Style, anchor Point, rising bool, loops ...[]Point) {
	const spacing = 7
	normal := Pt(1, -1)
	if rising {
		normal.Y = 1
	}
	level := func(p Point) float64 { return r2.Dot(r2.Sub(p, anchor), normal) }
	low, high := math.Inf(1), math.Inf(-1)
	loops = slices.Clone(loops)
	for i := range loops {
		if near := l.Clip.Inset(-16); !near.Encloses(Bounds(loops[i])) {
			loops[i] = trim(loops[i], true, near)
		}
		for _, p := range loops[i] {
			low, high = min(low, level(p)), max(high, level(p))
		}
	}
	for line, first := 0.0, math.Ceil(low/spacing)*spacing; line < high-low; line += spacing {
		l.scratch = l.scratch[:0]
		for _, loop := range loops {
			for i, a := range loop {
				b := loop[(i+1)%len(loop)]
				if da, db := level(a)-first-line, level(b)-first-line; (da > 0) != (db > 0) {
					l.scratch = append(l.scratch, Along(a, r2.Sub(b, a), da/(da-db)))
				}
			}
		}
		slices.SortFunc(l.scratch, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
		for i := 0; i+1 < len(l.scratch); i += 2 {
			l.addPath(l.scratch[i:i+2], false)
		}
	}
	l.finish(pen, false)
}
