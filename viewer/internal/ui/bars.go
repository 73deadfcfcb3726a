package ui

import (
	"fmt"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/stage"
)

func (a *App) topBar(bar draw.Rect) {
	l, y, right := &a.picture.Still, bar.Centre().Y, bar.Right-10
	a.panel(bar)
	l.Line(rulePen, draw.Pt(0, bar.Bottom-0.5), draw.Pt(bar.Right, bar.Bottom-0.5))
	if a.button(&right, y, "Help", draw.Ink) {
		a.help = true
	}
	if a.button(&right, y, "Scenes", draw.Ink) {
		a.pickScene()
	}
	record := a.shot.Record
	if record == nil {
		return
	}
	if a.host.Screenshot != nil && a.button(&right, y, "Screenshot", draw.Ink) {
		a.screenshot()
	}
	if a.button(&right, y, [...]string{"Two views", "One view"}[len(a.views)-1], draw.Ink) {
		a.toggleSecondView()
	}
	if a.button(&right, y, "Fit", draw.Ink) {
		a.fit()
	}
	if count := len(record.Warnings); count > 0 {
		label := fmt.Sprintf("%d warnings", count)
		if count == 1 {
			label = "1 warning"
		}
		if a.button(&right, y, label, draw.Red) {
			a.warnings = !a.warnings
		}
	}
	if a.busy {
		right = a.picture.Moving.Text(draw.Small, draw.Muted, draw.Pt(right-4, y), draw.Right, "solving…").Left
	}
	l.Text(draw.Heading, draw.Ink, draw.Pt(14, y), draw.Left, draw.Heading.Shorten(record.Scene.Title, right-24))
}

// overlayKey adds the key to the overlays, each entry of which is also its switch.
func (a *App) overlayKey(bar draw.Rect) {
	l, y, x := &a.picture.Still, bar.Centre().Y, bar.Left+10
	a.panel(bar)
	narrow := bar.Width() < 680
	for _, overlay := range stage.AllOverlays {
		if !overlay.Applies(a.shot) {
			continue
		}
		label := overlay.Label
		if narrow {
			label = overlay.Name
		}
		area := draw.Box(x, y-9, draw.Small.Width(label)+35, 22)
		if a.clicked(area) {
			a.shot.Overlays ^= overlay.Bit
		}
		on := a.shot.Overlays&overlay.Bit != 0
		if on {
			a.buttonFace(l, area.Inset(0.5))
		}
		stage.Symbol(l, overlay.Bit, draw.Pt(x+15, y+2))
		l.Text(draw.Small, draw.Ink, draw.Pt(x+29, y+2), draw.Left, label)
		if !on {
			l.Rect(draw.Filled(draw.Panel.Faded(0.5)), area)
		}
		x = float64(int(area.Right)) + 4
		if on && overlay.Bit == stage.Contacts && x+185 < bar.Right {
			stage.GripKey(l, draw.Pt(x+8, y+2))
		}
	}
}

// keys acts on the keyboard.
func (a *App) keys() {
	for _, typed := range a.in.Typed {
		switch typed {
		case 'h', '?':
			a.help = true
		case 'o':
			a.pickScene()
		default:
			if a.shot.Record != nil {
				a.typed(typed)
			}
		}
	}
	a.in.Typed = nil // a menu that has just opened must not take its own key for a search
	if a.shot.Record == nil {
		return
	}
	for _, key := range a.in.Keys {
		switch key {
		case KeyLeft:
			a.step(-1)
		case KeyRight:
			a.step(1)
		case KeyUp, KeyDown:
			a.player.changeSpeed(key == KeyUp)
		case KeyHome:
			a.hand, a.player.time = nil, 0
		case KeyEnd:
			a.hand, a.player.time, a.player.playing = nil, a.record.Reached, false
		case KeyEscape:
			a.hand, a.shot.Chosen, a.warnings = nil, "", false
		}
	}
}

func (a *App) typed(key rune) {
	view := &a.views[a.active]
	switch key {
	case ' ':
		a.togglePlaying()
	case '[', ']':
		a.hand = nil
		a.player.toEvent(key == ']')
	case '+', '=':
		view.Zoom(1.25, view.Area().Centre())
	case '-':
		view.Zoom(0.8, view.Area().Centre())
	case 'f':
		a.fit()
	case 'v':
		a.toggleSecondView()
	case 'p':
		a.pickChannel()
	case 'r':
		a.reload()
	case 's':
		a.screenshot()
	}
	if names, i := stage.Names(a.shot.Frame.Rig), int(key-'1'); i >= 0 && i < min(len(names), 9) {
		*view = stage.View{Name: names[i]}
	}
}
