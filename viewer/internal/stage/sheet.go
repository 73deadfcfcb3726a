package stage

import (
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// Sheet is the layout of an image: a title, the views, the plots and a key.
type Sheet struct {
	Views []View
	Plots bool
	// Pace is the playing speed of a movie, and 0 for a still.
	Pace float64
}

// Draw fills a picture that has just been reset.
func (s *Sheet) Draw(p *draw.Picture, shot Shot) {
	const bar = 32
	area, l := p.Bounds(), &p.Still
	area.Top, area.Bottom = bar, area.Bottom-24
	clock := "t = " + Clock(shot.Frame.Time, shot.Record)
	if s.Pace > 0 {
		clock += ", " + Pace(s.Pace)
	}
	room := p.Moving.Text(draw.Normal, draw.Muted, draw.Pt(p.Width-12, bar/2), draw.Right, clock)
	l.Text(draw.Heading, draw.Ink, draw.Pt(12, bar/2), draw.Left, draw.Heading.Shorten(shot.Record.Title(), room.Left-40))
	l.Line(draw.Pen(draw.Rule, 1), draw.Pt(0, bar-0.5), draw.Pt(p.Width, bar-0.5))
	l.Rect(draw.Filled(draw.Panel), draw.Rect{Top: area.Bottom, Right: p.Width, Bottom: p.Height})
	drawKey(l, draw.Pt(12, p.Height-12), shot)
	if s.Plots && p.Width >= 560 && len(shot.Record.Plots) > 0 && len(shot.Record.Times) > 0 {
		column := area
		area.Right -= min(max(0.29*p.Width, 190), 420)
		column.Left = area.Right
		drawPlots(p, column, shot)
	}
	if err := shot.Record.Err; err != nil {
		area.Top = Notice(l, area, draw.Red, err.Error()).Bottom
	}
	Arrange(s.Views, area, shot.Record)
	for i := range s.Views {
		part := s.Views[i].area
		s.Views[i].Draw(p, shot)
		title := draw.Strong.Shorten(Title(s.Views[i].Name), part.Width()-20)
		p.Moving.Text(draw.Strong, draw.Muted, draw.Pt(part.Left+12, part.Top+16), draw.Left, title)
		if i > 0 {
			l.Line(draw.Pen(draw.Rule, 1), draw.Pt(part.Left, part.Top), draw.Pt(part.Left, part.Bottom))
		}
	}
}

func drawPlots(p *draw.Picture, column draw.Rect, shot Shot) {
	p.Still.Rect(draw.Filled(draw.Panel), column)
	for i, room := range StackPlots(column.Inset(8), shot.Record.Plots) {
		DrawPlot(p, room, shot, i, 0)
	}
}

// Applies reports whether an overlay has anything to show of a shot.
func (o Overlay) Applies(shot Shot) bool {
	r := shot.Frame.Rig
	switch o.Bit {
	case Forces, Values, Labels:
		return len(r.Bearings) > 0 && shot.Record.Scene.View.Mode == 0
	case Paths:
		return len(r.Traces) > 0
	case Contacts:
		return r.HasContacts
	case Stress:
		return len(r.Beams) > 0
	}
	return true
}

// drawKey explains as many of the overlays as there is room for.
func drawKey(l *draw.List, at draw.Point, shot Shot) {
	for _, overlay := range AllOverlays {
		label := strings.ToLower(overlay.Label)
		switch {
		case shot.Overlays&overlay.Bit == 0 || overlay.Bit&(Values|Labels|Stress) != 0 || !overlay.Applies(shot):
		case overlay.Bit == Contacts && at.X+180 < l.Clip.Right:
			at.X = GripKey(l, at)
		case overlay.Bit != Contacts && at.X+24+draw.Small.Width(label) < l.Clip.Right:
			Symbol(l, overlay.Bit, draw.Pt(at.X+9, at.Y))
			at.X = l.Text(draw.Small, draw.Muted, draw.Pt(at.X+24, at.Y), draw.Left, label).Right + 18
		}
	}
	const doubt = "(in brackets: indeterminate or singular)"
	if shot.Overlays&Values != 0 && slices.Contains(shot.Frame.Doubtful, true) && at.X+draw.Small.Width(doubt) < l.Clip.Right {
		l.Text(draw.Small, draw.Muted, at, draw.Left, doubt)
	}
}

// Notice adds a message in a box at the top of an area, and returns the room that it takes.
func Notice(l *draw.List, area draw.Rect, colour draw.Colour, message string) draw.Rect {
	const row = 18
	width := min(area.Width()-24, 760)
	lines := draw.Normal.Wrap(message, width-28)
	if most := max(int(area.Height()/2/row), 2); len(lines) > most {
		lines = append(lines[:most-1], "…")
	}
	box := draw.Box(area.Centre().X-width/2, area.Top+8, width, row*float64(len(lines))+16)
	l.Rounded(draw.Style{Fill: colour.Mixed(draw.White, 0.92).Faded(0.96), Line: colour, Width: 1.2}, box, 5)
	for i, line := range lines {
		l.Text(draw.Normal, draw.Ink, draw.Pt(box.Left+14, box.Top+8+row*(float64(i)+0.5)), draw.Left, line)
	}
	return box
}
