package ui

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

var rulePen = draw.Pen(draw.Rule, 1)

func (a *App) panel(area draw.Rect) { a.picture.Still.Rect(draw.Filled(draw.Panel), area) }

func (a *App) over(area draw.Rect) bool {
	return area.Holds(a.in.Mouse) && a.picture.Still.Clip.Holds(a.in.Mouse)
}

// clicked takes a press of the button in an area, so that nothing else gets it.
func (a *App) clicked(area draw.Rect) bool {
	if !a.in.Pressed || !a.over(area) {
		return false
	}
	a.in.Pressed = false
	return true
}

// dragged reports whether the button went down on the named control and is still held.
func (a *App) dragged(name string, area draw.Rect) bool {
	if a.clicked(area) {
		a.held = name
	}
	return a.held == name
}

func (a *App) buttonFace(l *draw.List, area draw.Rect) bool {
	style := draw.Style{Fill: draw.White, Line: draw.Rule, Width: 1}
	if a.over(area) && a.held == "" {
		style.Line = draw.Blue
	}
	l.Rounded(style, area, 5)
	return a.clicked(area)
}

// button adds a button whose right edge is at *right, and moves that to the left of it.
func (a *App) button(right *float64, y float64, label string, colour draw.Colour) bool {
	width := float64(int(draw.Normal.Width(label))) + 22
	area := draw.Box(*right-width+0.5, y-13.5, width, 27)
	*right -= width + 6
	pressed := a.buttonFace(&a.picture.Still, area)
	a.picture.Still.Text(draw.Normal, colour, area.Centre(), draw.Middle, label)
	return pressed
}

// An icon is some polygons about the middle of a button, each given as x, y, x, y and so on.
type icon [][]float64

var (
	playIcon     = icon{{-4, -6, 6, 0, -4, 6}}
	pauseIcon    = icon{{-5, -6, -1, -6, -1, 6, -5, 6}, {1, -6, 5, -6, 5, 6, 1, 6}}
	stepOnIcon   = icon{{-5, -5, 2, 0, -5, 5}, {3, -5, 5, -5, 5, 5, 3, 5}}
	stepBackIcon = icon{{5, -5, -2, 0, 5, 5}, {-3, -5, -5, -5, -5, 5, -3, 5}}
	minusIcon    = icon{{-5, -1, 5, -1, 5, 1, -5, 1}}
	plusIcon     = icon{{-5, -1, 5, -1, 5, 1, -5, 1}, {-1, -5, 1, -5, 1, 5, -1, 5}}
	closeIcon    = icon{{-4, -3, -3, -4, 4, 3, 3, 4}, {3, -4, 4, -3, -3, 4, -4, 3}}
	menuIcon     = icon{{-4, -2, 4, -2, 0, 3}}
)

func (shape icon) draw(l *draw.List, at draw.Point, colour draw.Colour) {
	for _, polygon := range shape {
		var corners []draw.Point
		for i := 0; i < len(polygon); i += 2 {
			corners = append(corners, r2.Add(at, draw.Pt(polygon[i], polygon[i+1])))
		}
		l.Area(draw.Filled(colour), corners)
	}
}

func (a *App) iconButton(l *draw.List, area draw.Rect, shape icon) bool {
	pressed := a.buttonFace(l, area.Inset(0.5))
	shape.draw(l, area.Centre(), draw.Ink)
	return pressed
}

// closeButton adds a bare cross with its middle at a point.
func (a *App) closeButton(at draw.Point) bool {
	area, colour := draw.Box(at.X-8, at.Y-8, 16, 16), draw.Faint
	if a.over(area) {
		colour = draw.Blue
	}
	closeIcon.draw(&a.picture.Still, at, colour)
	return a.clicked(area)
}
