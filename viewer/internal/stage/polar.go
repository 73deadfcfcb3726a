package stage

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

// DrawPolar adds the diagram of a bearing's radial load over the run, seen along its axis.
func DrawPolar(p *draw.Picture, area draw.Rect, shot Shot, index int) {
	record, l := shot.Record, &p.Still
	bearing := record.Rig.Bearings[index]
	housing := record.Rig.Housing(bearing)
	peak, note := polarPeak(record, index)
	title := "Load on " + bearing.Name + ", in axes of " + record.Rig.Model.Bodies()[housing].Name
	l.Text(draw.Strong, draw.Ink, draw.Pt(area.Left, area.Top+8), draw.Left, draw.Strong.Shorten(title, area.Width()-20))
	l.Text(draw.Small, draw.Muted, draw.Pt(area.Left, area.Top+24), draw.Left, draw.Small.Shorten(note, area.Width()))
	area.Top += 36
	centre, radius := area.Centre(), min(area.Width(), area.Height())/2-3
	l.Circle(draw.Style{Fill: draw.White, Line: draw.Rule, Width: 1}, centre, radius)
	for spoke := range 6 {
		arm := draw.Polar(radius, float64(spoke)*math.Pi/6)
		l.Line(draw.Pen(draw.Panel, 1), r2.Sub(centre, arm), r2.Add(centre, arm))
	}
	l.Text(draw.Small, draw.Muted, draw.Pt(centre.X+radius+4, centre.Y), draw.Left, "0°")
	if peak == 0 {
		return
	}
	scale := 0.94 * radius / peak
	place := func(x, y float64) draw.Point {
		return draw.Along(centre, draw.Pt(x, -y), min(scale, radius/math.Hypot(x, y)))
	}
	rings := ticks(0, peak, min(int(radius/20), 4))[1:]
	for _, ring := range rings {
		l.Circle(draw.Pen(draw.Rule, 1), centre, ring*scale)
	}
	drawLoads(l, record, index, place)
	for _, ring := range rings {
		l.Text(draw.Small, draw.Muted, draw.Pt(centre.X+3, centre.Y-ring*scale+7), draw.Left, Quantity(ring, "N"))
	}
	if f := shot.Frame; f.Forces != nil {
		now := track.Load(f.Rig, bearing, f.Poses[housing], f.Forces[index])
		p.Moving.Arrow(forceColour, 2, centre, place(now.X, now.Y))
	}
}

// polarPeak returns the load at the rim of a diagram, and what there is to say of the peak.
func polarPeak(record *track.Record, index int) (rim float64, note string) {
	var radial, axial float64
	for _, load := range record.Forces[index] {
		if size := math.Hypot(load.X, load.Y); size > radial && !math.IsInf(size, 0) {
			radial = size
		}
		axial = max(axial, math.Abs(load.Z))
	}
	if record.Force == 0 {
		return 0, "no load"
	}
	radial, axial = denoised(radial, record.Force), denoised(axial, record.Force)
	note = "peak " + Quantity(radial, "N") + ", axial " + Quantity(axial, "N")
	switch doubt := record.Doubts[index]; {
	case doubt&engine.NearSingular != 0:
		return min(radial, 2*record.Force), "unbounded at a singular pose"
	case record.Err != nil:
		return min(radial, 2*record.Force), "until the run stops"
	case doubt&engine.Struck != 0:
		note = "(" + note + ") between impacts"
	case doubt != 0:
		note = "(" + note + ") indeterminate"
	}
	return radial, note
}

// drawLoads joins the samples of a load, or leaves them as dots where they lie too far apart for that.
func drawLoads(l *draw.List, record *track.Record, index int, place func(x, y float64) draw.Point) {
	const mostPoints = 1500
	loads := record.Forces[index]
	stride := 1 + len(loads)/mostPoints
	var points []draw.Point
	for i := 0; i < len(loads); i += stride {
		if at := place(loads[i].X, loads[i].Y); stride > 2 || record.Coarse[i] {
			l.Rect(draw.Filled(forceColour.Faded(0.5)), draw.Box(at.X-0.7, at.Y-0.7, 1.4, 1.4))
		} else {
			points = append(points, at)
		}
	}
	l.Line(draw.Pen(forceColour.Faded(0.8), 1.2), points...)
}
