package stage

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

var curveColours = [...]draw.Colour{draw.Blue, draw.RGB(0xd98200), draw.Green, draw.Pink, draw.Muted}

const keyRow = 15

// axes maps time and value to a rectangle.
type axes struct {
	draw.Rect
	duration, low, high float64
	unit                units.Unit
}

func (a *axes) x(time float64) float64 { return a.Left + a.Width()*time/a.duration }

// y takes a value in the unit shown.
func (a *axes) y(value float64) float64 { return a.Bottom - a.Height()*(value-a.low)/(a.high-a.low) }

// plotAxes lays a chart out, with its key above it.
func plotAxes(area draw.Rect, plot track.Plot, duration float64) axes {
	low, high := math.Inf(1), math.Inf(-1)
	for _, curve := range plot.Curves {
		low, high = min(low, curve.Low), max(high, curve.High)
	}
	if low > high {
		low, high = 0, 0
	}
	unit := units.Engineering(plot.Curves[0].Unit, max(-low, high))
	low, high = unit.FromSI(low), unit.FromSI(high)
	// Zero is shown if it is near, so that a change of sign can be seen coming.
	if low > 0 && low < 0.3*high {
		low = 0
	}
	margin := 0.07 * (high - low)
	if size := max(-low, high); margin <= 1e-7*size { // a constant, or only rounding error about one
		margin = 0.1 * size
	}
	if margin == 0 {
		margin = 1
	}
	box := draw.Rect{Left: area.Left + 42, Top: area.Top + keyRow*float64(len(plot.Curves)) + 4, Right: area.Right - 4, Bottom: area.Bottom - 17}
	return axes{box, duration, low - margin, high + margin, unit}
}

// StackPlots shares a column among as many of the plots as can be read in it.
func StackPlots(column draw.Rect, plots []track.Plot) []draw.Rect {
	least := func(plot track.Plot) float64 { return 62 + keyRow*float64(len(plot.Curves)) }
	count, spare := 0, column.Height()
	for ; count < len(plots) && least(plots[count]) <= spare; count++ {
		spare -= least(plots[count])
	}
	rooms := make([]draw.Rect, count)
	for i := range rooms {
		height := math.Floor(least(plots[i]) + min(spare/float64(count), 1.1*column.Width()))
		rooms[i] = draw.Box(column.Left, column.Top, column.Width(), height-2)
		column.Top += height
	}
	return rooms
}

// DrawPlot adds one of the record's plots with a cursor at the shot's time, and returns the rectangle
// whose width is the run. The key leaves spare pixels free at its right.
func DrawPlot(p *draw.Picture, area draw.Rect, shot Shot, index int, spare float64) draw.Rect {
	record, first := shot.Record, 0
	for _, earlier := range record.Plots[:index] {
		first += len(earlier.Curves)
	}
	plot := record.Plots[index]
	a := plotAxes(area, plot, record.Scene.Duration)
	drawGrid(&p.Still, &a)
	x, inRun := a.x(shot.Frame.Time), shot.Frame.Values != nil
	if inRun {
		p.Moving.Line(draw.Pen(draw.Ink.Faded(0.6), 1), draw.Pt(x, a.Top), draw.Pt(x, a.Bottom))
	}
	for i, curve := range plot.Curves {
		colour, y := curveColours[i%len(curveColours)], area.Top+keyRow*(float64(i)+0.5)
		drawCurve(&p.Still, &a, draw.Pen(colour, 1.4), record.Times, curve.Values)
		p.Still.Line(draw.Pen(colour, 2), draw.Pt(area.Left+2, y), draw.Pt(area.Left+12, y))
		name := draw.Small.Shorten(curve.Name, area.Width()-spare-95)
		p.Still.Text(draw.Small, draw.Ink, draw.Pt(area.Left+18, y), draw.Left, name)
		reading := Typeset(a.unit.Name)
		if inRun {
			value := shot.Frame.Values[first+i]
			reading = inUnit(denoised(value, max(-curve.Low, curve.High)), a.unit, 4)
			if span := a.high - a.low; math.Abs(a.unit.FromSI(value)-a.low) > 20*span { // as at a jam
				reading = "off the scale"
			}
			dot := draw.Pt(x, min(max(a.y(a.unit.FromSI(value)), a.Top), a.Bottom))
			p.Moving.Circle(draw.Style{Fill: colour, Line: draw.White, Width: 1}, dot, 3.5)
		}
		p.Moving.Text(draw.Small, draw.Ink, draw.Pt(area.Right-4-spare, y), draw.Right, reading)
	}
	return a.Rect
}

func drawGrid(l *draw.List, a *axes) {
	l.Rect(draw.Filled(draw.White), a.Rect)
	for _, value := range ticks(a.low, a.high, min(int(a.Height()/16), 6)) {
		y, pen := math.Floor(a.y(value))+0.5, draw.Pen(draw.Panel, 1)
		if value == 0 {
			pen.Line = draw.Faint
		}
		l.Line(pen, draw.Pt(a.Left+0.5, y), draw.Pt(a.Right-0.5, y))
		l.Text(draw.Small, draw.Muted, draw.Pt(a.Left-4, y), draw.Right, draw.Small.Shorten(units.Number(value, 6), 46))
	}
	clock := units.Engineering("s", a.duration)
	times := ticks(0, clock.FromSI(a.duration), int(a.Width()/42)+1)
	free := math.Inf(1)
	for i, time := range slices.Backward(times) {
		x, text := math.Floor(a.x(clock.ToSI(time)))+0.5, units.Number(time, 6)
		if i == len(times)-1 {
			text += " " + clock.Name
		}
		l.Line(draw.Pen(draw.Panel, 1), draw.Pt(x, a.Top+0.5), draw.Pt(x, a.Bottom-0.5))
		if right := min(x+draw.Small.Width(text)/2, a.Right+3); right < free {
			free = l.Text(draw.Small, draw.Muted, draw.Pt(right, a.Bottom+9), draw.Right, text).Left - 6
		}
	}
	l.Rect(draw.Pen(draw.Rule, 1), a.Rect)
}

// drawCurve keeps the least and the greatest sample in each column of pixels, so that no peak is lost.
func drawCurve(l *draw.List, a *axes, pen draw.Style, times, values []float64) {
	points := make([]draw.Point, 0, min(len(times), 2*int(max(a.Width(), 0))+4))
	for from := 0; from < len(times); {
		end := (math.Floor(a.x(times[from])) + 1 - a.Left) / a.Width() * a.duration
		low, high, to := from, from, from+1
		for ; to < len(times) && times[to] < end; to++ {
			if values[to] < values[low] {
				low = to
			}
			if values[to] > values[high] {
				high = to
			}
		}
		for _, i := range [2]int{min(low, high), max(low, high)} {
			if y := a.y(a.unit.FromSI(values[i])); !math.IsNaN(y) {
				points = append(points, draw.Pt(a.x(times[i]), min(max(y, a.Top), a.Bottom)))
			}
		}
		from = to
	}
	l.Line(pen, points...)
}
