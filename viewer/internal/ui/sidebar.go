package ui

import (
	"slices"
	"strconv"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
	"github.com/pinion-mbd/pinion/viewer/internal/stage"
)

const headingHeight, resultHeight, sliderHeight = 24, 16, 33

// polarShape is the height of a polar diagram over its width.
const polarShape = 0.72

// sidebar adds the plots above, and below them a list that scrolls, of measures and parameters.
func (a *App) sidebar(area draw.Rect) {
	a.panel(area)
	a.picture.Still.Line(rulePen, draw.Pt(area.Left+0.5, area.Top), draw.Pt(area.Left+0.5, area.Bottom))
	if results := a.shot.Record.Results; results != nil {
		a.results = results
	}
	listed := float64(len(a.results))*resultHeight + float64(len(a.sliders))*sliderHeight
	for _, count := range [2]int{len(a.results), len(a.sliders)} {
		listed += headingHeight * float64(min(count, 1))
	}
	charts := draw.Rect{Left: area.Left + 10, Top: area.Top + 6, Right: area.Right - 10}
	wanted := headingHeight + 104*float64(len(a.shot.Record.Plots))
	if a.shot.Chosen != "" {
		wanted += polarShape * charts.Width()
	}
	charts.Bottom = area.Bottom - min(listed+6, max(area.Height()-wanted, 0.27*area.Height()))
	list := area
	list.Top = a.charts(charts)
	a.list(list, listed+6)
}

// charts adds the chosen bearing's diagram and as many plots as fit, and returns where they end.
func (a *App) charts(area draw.Rect) float64 {
	record, p := a.shot.Record, &a.picture
	if len(record.Times) == 0 {
		return area.Top
	}
	chosen := slices.IndexFunc(record.Rig.Bearings, func(b rig.Bearing) bool { return b.Name == a.shot.Chosen })
	if chosen >= 0 {
		polar := draw.Box(area.Left, area.Top, area.Width(), min(area.Height()-headingHeight, polarShape*area.Width()))
		stage.DrawPolar(p, polar, a.shot, chosen)
		if a.closeButton(draw.Pt(area.Right-6, area.Top+8)) {
			a.shot.Chosen = ""
		}
		area.Top = polar.Bottom
	}
	area.Top += headingHeight
	rooms := stage.StackPlots(area, record.Plots)
	heading := "Plots"
	if len(rooms) < len(record.Plots) {
		heading += " (room for " + strconv.Itoa(len(rooms)) + " of " + strconv.Itoa(len(record.Plots)) + ")"
	}
	if a.heading(draw.Box(area.Left, area.Top-headingHeight, area.Width(), headingHeight), heading, "Add a plot") {
		a.pickChannel()
	}
	for i, room := range rooms {
		a.scrub("plot "+strconv.Itoa(i), stage.DrawPlot(p, room, a.shot, i, 16))
		if a.closeButton(draw.Pt(room.Right-6, room.Top+7)) {
			a.job.Plots = slices.Delete(record.Plotted(), i, i+1)
			a.run()
		}
		area.Top = room.Bottom
	}
	return area.Top
}

// heading adds a heading with a link at its right, and reports whether that was clicked.
func (a *App) heading(row draw.Rect, title, link string) bool {
	l := &a.picture.Still
	l.Text(draw.Strong, draw.Ink, draw.Pt(row.Left, row.Centre().Y), draw.Left, title)
	return link != "" && a.clicked(l.Text(draw.Small, draw.Blue, draw.Pt(row.Right, row.Centre().Y), draw.Right, link).Inset(-4))
}

func (a *App) list(area draw.Rect, height float64) {
	l := &a.picture.Still
	if a.over(area) {
		a.scroll -= sliderHeight * a.in.Wheel
	}
	if hidden := height - area.Height(); hidden > 0.5 {
		track := draw.Box(area.Right-6, area.Top+2, 4, area.Height()-4)
		if a.dragged("scroll", track.Inset(-2)) {
			a.scroll = (a.in.Mouse.Y-area.Top)/area.Height()*height - area.Height()/2
		}
		a.scroll = min(max(a.scroll, 0), hidden)
		l.Rounded(draw.Filled(draw.Faint), draw.Box(track.Left, track.Top+a.scroll/height*track.Height(), 4, track.Height()*area.Height()/height), 2)
	} else {
		a.scroll = 0
	}
	a.picture.ClipTo(area)
	top := area.Top + 2 - a.scroll
	row := func(height float64) draw.Rect {
		top += height
		return draw.Box(area.Left+10, top-height, area.Width()-24, height)
	}
	if len(a.results) > 0 {
		a.heading(row(headingHeight), "Results", "")
	}
	for _, result := range a.results {
		at, colour := row(resultHeight), draw.Ink
		if a.shot.Record.Results == nil || a.busy { // of an earlier run
			colour = draw.Faint
		} else if result.Failed {
			colour = draw.Red
		}
		a.namedValue(at, result.Name, stage.Typeset(result.Value), colour)
	}
	link := ""
	if !slices.Equal(a.job.Settings, a.given) {
		link = "Reset"
	}
	if len(a.sliders) > 0 && a.heading(row(headingHeight), "Parameters", link) {
		a.reload()
	}
	for i := range a.sliders {
		a.slider(&a.sliders[i], row(sliderHeight))
	}
	a.picture.ClipTo(a.picture.Bounds())
}

func (a *App) namedValue(row draw.Rect, name, value string, colour draw.Colour) {
	l, y := &a.picture.Still, row.Top+8
	font := draw.Font{Size: 12}
	taken := l.Text(font, colour, draw.Pt(row.Right, y), draw.Right, font.Shorten(value, 0.6*row.Width()))
	l.Text(font, draw.Muted, draw.Pt(row.Left, y), draw.Left, font.Shorten(name, taken.Left-row.Left-8))
}
