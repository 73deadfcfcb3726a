package ui

import (
	"math"
	"slices"
	"strconv"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
	"github.com/pinion-mbd/pinion/viewer/internal/stage"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

// press is where the button went down in a view, until it is known for a click or a drag.
type press struct {
	at   draw.Point
	view int
	grab stage.Grab
	// rig is the one whose body was grabbed, if any was. A reload may replace it during the drag.
	rig      *rig.Rig
	bearings []string
	dragging bool
}

func (a *App) viewport(index int) {
	view, area, l := &a.views[index], a.views[index].Area(), &a.picture.Moving
	view.Draw(&a.picture, a.shot)
	if index > 0 {
		l.Line(rulePen, draw.Pt(area.Left, area.Top), draw.Pt(area.Left, area.Bottom))
	}
	title := draw.Strong.Shorten(stage.Title(view.Name), area.Width()-56)
	chip := draw.Box(math.Floor(area.Left)+8.5, area.Top+8.5, math.Floor(draw.Strong.Width(title))+34, 24)
	if a.buttonFace(l, chip) {
		a.pickView(index)
	}
	l.Text(draw.Strong, draw.Ink, draw.Pt(chip.Left+10, chip.Centre().Y), draw.Left, title)
	menuIcon.draw(l, draw.Pt(chip.Right-12, chip.Centre().Y), draw.Muted)
	if a.over(area) && a.held == "" {
		a.active = index
		view.Zoom(math.Pow(1.15, a.in.Wheel), a.in.Mouse)
		if a.in.Panning {
			view.Pan(a.moved)
		}
	}
	name := "view " + strconv.Itoa(index)
	if a.clicked(area) {
		a.held, a.press = name, &press{at: a.in.Mouse, view: index, bearings: view.BearingsAt(a.in.Mouse)}
		if grab, hit := view.BodyAt(a.shot.Frame, a.in.Mouse); hit {
			a.press.grab, a.press.rig = grab, a.shot.Frame.Rig
		}
	} else if a.press != nil && a.press.view == index {
		a.follow(view, a.held == name)
	}
}

// follow carries on with a press: a click chooses a bearing, and a drag moves a body or else the view.
func (a *App) follow(view *stage.View, held bool) {
	const slack = 4
	p := a.press
	if !held {
		if !p.dragging && len(p.bearings) > 0 {
			// Clicking again goes on to the next of the bearings that lie behind one another.
			a.shot.Chosen = p.bearings[(slices.Index(p.bearings, a.shot.Chosen)+1)%len(p.bearings)]
		}
		a.press = nil
		return
	}
	p.dragging = p.dragging || draw.Distance(p.at, a.in.Mouse) > slack
	switch {
	case !p.dragging:
	case p.rig == a.record.Rig && len(a.record.Times) > 0:
		if a.hand == nil {
			a.player.playing, a.player.time = false, a.shot.Frame.Time
			a.holds++
		}
		a.hand = &track.Pull{Hold: a.holds, At: p.grab.At, Towards: p.grab.Under(a.in.Mouse)}
		a.picture.Moving.Line(draw.Pen(draw.Blue, 1.5), view.Locate(a.shot.Frame.Point(p.grab.At)), a.in.Mouse)
	default:
		view.Pan(a.moved)
	}
}

func (a *App) fit() {
	for i := range a.views {
		a.views[i].Fit()
	}
}

func (a *App) toggleSecondView() {
	switch {
	case len(a.views) > 1:
		a.views, a.active = a.views[:1], 0
	case a.views[0].Name == "side":
		a.views = append(a.views, stage.View{Name: "front"})
	default:
		a.views = append(a.views, stage.View{Name: "side"})
	}
}
