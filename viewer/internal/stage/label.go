package stage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// label adds text beside a point and clear of other labels: beyond it in the direction given, or else to
// one side, or else further off with a leader. It returns the room taken. A label that fits nowhere near,
// or whose point is out of view, is left out.
func (v *View) label(l *draw.List, colour draw.Colour, at, outwards draw.Point, text string) draw.Rect {
	const height = 15
	if !v.area.Inset(-v.arrowLength).Holds(at) {
		return draw.Nowhere()
	}
	width, inside := draw.Small.Width(text)+8, v.area.Inset(3)
	for _, rows := range [...]float64{0, -1, 1, -2, 2, -3, 3, -4, 4} {
		for _, side := range [...]draw.Point{outwards, draw.Across(outwards), r2.Scale(-1, draw.Across(outwards))} {
			// The box's edge just clears the point, whichever the direction.
			middle := draw.Along(at, side, min((width/2+4)/math.Abs(side.X), (height/2+4)/math.Abs(side.Y)))
			middle.X = min(max(middle.X, inside.Left+width/2), inside.Right-width/2)
			room := draw.Box(middle.X-width/2, middle.Y-height/2+rows*(height+1), width, height)
			if !inside.Inset(-1).Encloses(room) || slices.ContainsFunc(v.labels, room.Overlaps) {
				continue
			}
			if edge := draw.Pt(min(max(at.X, room.Left), room.Right), min(max(at.Y, room.Top), room.Bottom)); draw.Distance(at, edge) > 9 {
				l.Line(draw.Pen(colour.Faded(0.6), 0.8), at, edge)
			}
			v.labels = append(v.labels, room)
			l.Rounded(draw.Filled(draw.Paper.Faded(0.88)), room, 3)
			l.Text(draw.Small, colour.Mixed(draw.Ink, 0.25), room.Centre(), draw.Middle, text)
			return room
		}
	}
	return draw.Nowhere()
}
