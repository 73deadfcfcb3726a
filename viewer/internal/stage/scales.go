package stage

import (
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// drawScales adds the scales of length and force, and the directions of the axes, along the bottom.
func (v *View) drawScales(l *draw.List, shot Shot) {
	at := draw.Pt(v.area.Left+14, v.area.Bottom-14)
	length := draw.RoundDown(min(v.area.Width()/6, 90) / v.camera.Scale)
	end := draw.Pt(at.X+length*v.camera.Scale, at.Y)
	l.Line(draw.Pen(draw.Muted, 1), draw.Pt(at.X, at.Y-4), at, end, draw.Pt(end.X, at.Y-4))
	at.X = l.Text(draw.Small, draw.Muted, draw.Pt(end.X+6, at.Y-1), draw.Left, Quantity(length, "m")).Right + 16
	if (shot.Overlays&Forces != 0 && len(shot.Frame.Forces) > 0 || shot.Overlays&Shaking != 0) && shot.Record.Force > 0 && shot.Frame.Forces != nil {
		perPixel := shot.Record.Force / v.arrowLength
		force := draw.RoundDown(min(v.area.Width()/6, 90) * perPixel)
		end = draw.Pt(at.X+force/perPixel, at.Y-1)
		l.Arrow(forceColour, 2.2, draw.Pt(at.X, end.Y), end)
		at.X = l.Text(draw.Small, draw.Muted, draw.Pt(end.X+6, end.Y), draw.Left, Quantity(force, "N")).Right
	}
	corner := draw.Pt(v.area.Right-44, v.area.Bottom-24)
	v.labels = append(v.labels, draw.Rect{Left: v.area.Left, Top: at.Y - 10, Right: at.X + 4, Bottom: v.area.Bottom},
		draw.Box(v.area.Left, v.area.Top, draw.Strong.Width(Title(v.Name))+48, 34), draw.Bounds([]draw.Point{corner}).Inset(-32))
	if v.turns() || at.X > corner.X-32 {
		return
	}
	if v.Name == "top" {
		corner.Y -= 14
	}
	for i, axis := range [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		if along, _ := v.camera.Direction(axis); r2.Norm(along) > 0.1 {
			l.Arrow(draw.Faint, 0.9, corner, draw.Along(corner, along, 21))
			l.Text(draw.Small, draw.Muted, draw.Along(corner, along, 28), draw.Middle, "xyz"[i:i+1])
		}
	}
}
