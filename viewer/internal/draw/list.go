// Package draw holds the list of things to draw. The window, the images and the reports are all made
// from such a list, whose only items are paths and lines of text.
package draw

import (
	"math"
	"slices"
)

// Style says how a path is painted. A zero colour paints nothing.
type Style struct {
	Fill, Line Colour
	Width      float64
}

// Filled returns the style of an area with no outline.
func Filled(c Colour) Style { return Style{Fill: c} }

// Pen returns the style of a line.
func Pen(c Colour, width float64) Style { return Style{Line: c, Width: width} }

// Item is one line of text if Text is set, otherwise some paths filled together by the even-odd rule.
type Item struct {
	Style
	Clip   Rect
	Closed bool

	Text string
	Font Font
	// At is the left end of the text's baseline.
	At Point

	firstPath, endPath int
}

// List is a picture, from back to front. Its storage is reused from one frame to the next.
type List struct {
	Items []Item
	// Clip bounds the items added from now on.
	Clip Rect

	points  []Point
	paths   []span
	pending int // the first path that no item owns yet
	scratch []Point
}

type span struct{ from, to int }

// Reset empties the list, to draw within clip.
func (l *List) Reset(clip Rect) {
	l.Items, l.points, l.paths, l.pending, l.Clip = l.Items[:0], l.points[:0], l.paths[:0], 0, clip
}

// Equal reports whether two lists draw the same.
func (l *List) Equal(m *List) bool {
	return slices.Equal(l.Items, m.Items) && slices.Equal(l.paths, m.paths) && slices.Equal(l.points, m.points)
}

// Set makes l draw the same as m.
func (l *List) Set(m *List) {
	l.Items = append(l.Items[:0], m.Items...)
	l.paths = append(l.paths[:0], m.paths...)
	l.points = append(l.points[:0], m.points...)
}

// Paths yields the paths of an item.
func (l *List) Paths(item *Item) func(yield func([]Point) bool) {
	return func(yield func([]Point) bool) {
		for _, s := range l.paths[item.firstPath:item.endPath] {
			if !yield(l.points[s.from:s.to]) {
				return
			}
		}
	}
}

// addPath keeps only what is near the clip, so that no back end meets huge or undefined coordinates.
func (l *List) addPath(path []Point, closed bool) {
	const margin = 16
	near, bounds := l.Clip.Inset(-margin), Bounds(path)
	if size := bounds.Width() + bounds.Height(); math.IsNaN(size) || math.IsInf(size, 0) || !near.Overlaps(bounds) {
		return
	}
	if !near.Encloses(bounds) {
		path = trim(path, closed, near)
	}
	if len(path) > 1 {
		l.paths = append(l.paths, span{len(l.points), len(l.points) + len(path)})
		l.points = append(l.points, path...)
	}
}

func (l *List) finish(style Style, closed bool) {
	if l.pending < len(l.paths) {
		l.Items = append(l.Items, Item{Style: style, Clip: l.Clip, Closed: closed, firstPath: l.pending, endPath: len(l.paths)})
		l.pending = len(l.paths)
	}
}

// Area adds closed loops; one inside another is a hole.
func (l *List) Area(style Style, loops ...[]Point) {
	for _, loop := range loops {
		l.addPath(loop, true)
	}
	l.finish(style, true)
}

// Polygon adds one closed loop.
func (l *List) Polygon(style Style, corners ...Point) { l.Area(style, corners) }

// Line adds an open path.
func (l *List) Line(pen Style, points ...Point) {
	l.addPath(points, false)
	l.finish(pen, false)
}

// Rect adds a rectangle.
func (l *List) Rect(style Style, r Rect) {
	corners := r.Corners()
	l.Area(style, corners[:])
}

// Rounded adds a rectangle with round corners.
func (l *List) Rounded(style Style, r Rect, radius float64) {
	l.scratch = l.scratch[:0]
	for i, centre := range r.Inset(radius).Corners() {
		from := float64(i+2) * math.Pi / 2
		l.scratch = AppendArc(l.scratch, centre, radius, from, from+math.Pi/2)
	}
	l.Area(style, l.scratch)
}

// Circle adds a circle.
func (l *List) Circle(style Style, centre Point, radius float64) {
	l.scratch = AppendArc(l.scratch[:0], centre, radius, 0, 2*math.Pi)
	l.Area(style, l.scratch[:len(l.scratch)-1])
}
