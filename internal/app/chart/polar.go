package chart

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Polar is a diagram of vectors about an origin, such as the load on a bearing, on rings of equal magnitude.
// Its series hold the vectors' x and y parts; 0° is to the right and 90° is up.
type Polar struct {
	Title, Unit string
	Series      []Series
}

func (p Polar) draw(c draw.Canvas) error {
	c = drawHeading(c, p.Title, p.Series)
	reach := 0.0
	for _, series := range p.Series {
		for _, piece := range series.pieces() {
			for _, point := range piece {
				reach = max(reach, math.Hypot(point.X, point.Y))
			}
		}
	}
	if reach == 0 {
		reach = 1
	}
	step := roundStep(reach, 4)
	rings := int(math.Ceil(reach / step))

	caption := lettering(9)
	caption.XAlign = draw.XCenter
	c.FillText(caption, vg.Point{X: c.Center().X, Y: c.Min.Y},
		fitted(fmt.Sprintf("rings every %s %s, to %s %[2]s", tickLabel(step), p.Unit, tickLabel(step*float64(rings))), caption, c.Size().X))
	c.Min.Y += 14
	centre, radius := c.Center(), min(c.Size().X/2-24, c.Size().Y/2-16)
	drawWeb(c, radius, rings)

	scale := float64(radius) / (step * float64(rings))
	for i, series := range p.Series {
		for _, piece := range series.pieces() {
			points, moves := make([]vg.Point, len(piece)), false
			for j, point := range piece {
				points[j] = centre.Add(vg.Point{X: vg.Length(point.X * scale), Y: vg.Length(point.Y * scale)})
				moves = moves || math.Hypot(point.X-piece[0].X, point.Y-piece[0].Y)*scale > 1
			}
			if series.Style != Dots {
				c.StrokeLines(lineStyle(i), points)
			}
			// A steady vector has no line to show.
			if !moves {
				points = points[:1]
			}
			if series.Style != Line || !moves {
				for _, point := range points {
					c.DrawGlyph(markerStyle(i, len(points)), point)
				}
			}
		}
	}
	return nil
}

// drawWeb draws the rings and the labelled spokes.
func drawWeb(c draw.Canvas, radius vg.Length, rings int) {
	centre, thread := c.Center(), draw.LineStyle{Color: faint, Width: 0.7}
	c.SetLineStyle(thread)
	for ring := range rings {
		r := radius * vg.Length(ring+1) / vg.Length(rings)
		var circle vg.Path
		circle.Move(centre.Add(vg.Point{X: r}))
		circle.Arc(centre, r, 0, 2*math.Pi)
		c.Stroke(circle)
	}
	label := lettering(8)
	label.XAlign, label.YAlign = draw.XCenter, draw.YCenter
	for degrees := 0; degrees < 360; degrees += 45 {
		sin, cos := math.Sincos(float64(degrees) * math.Pi / 180)
		along := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}
		c.StrokeLines(thread, []vg.Point{centre, centre.Add(along.Scale(radius))})
		c.FillText(label, centre.Add(vg.Point{X: along.X * (radius + 13), Y: along.Y * (radius + 9)}), fmt.Sprint(degrees, "°"))
	}
}
