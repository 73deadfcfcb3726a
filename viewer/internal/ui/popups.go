package ui

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/stage"
)

// menu is a list to choose from, narrowed by typing.
type menu struct {
	title   string
	choices []choice
	choose  func(name string)

	search  string
	matches []choice
	cursor  int
	top     float64 // the first row in sight
}

type choice struct{ name, note string }

func (a *App) openMenu(title string, choices []choice, choose func(name string)) {
	a.menu = &menu{title: title, choices: choices, matches: choices, choose: choose}
}

func (a *App) pickScene() {
	var choices []choice
	builtins := scenes.Builtins()
	for _, builtin := range builtins {
		choices = append(choices, choice{builtin.Name, builtin.Title})
	}
	a.openMenu("Built-in scenes", choices, func(name string) {
		a.Open(name, analysis.Study{})
		if a.host.Picked != nil {
			a.host.Picked(builtins[slices.IndexFunc(builtins, func(b scenes.Builtin) bool { return b.Name == name })].Text)
		}
	})
}

func (a *App) pickView(index int) {
	var choices []choice
	for _, name := range stage.Names(a.shot.Frame.Rig) {
		choices = append(choices, choice{name, stage.Title(name)})
	}
	a.openMenu("Views", choices, func(name string) { a.views[min(index, len(a.views)-1)] = stage.View{Name: name} })
}

func (a *App) pickChannel() {
	var choices []choice
	for _, channel := range a.shot.Frame.Rig.Model.Channels() {
		choices = append(choices, choice{channel.Name, stage.Typeset(channel.Unit)})
	}
	plots := a.shot.Record.Plotted()
	a.openMenu("Channels", choices, func(name string) {
		a.job.Plots = slices.Insert(plots, 0, []string{name})
		a.run()
	})
}

func (m *menu) narrow(search string) {
	if search == m.search {
		return
	}
	m.search, m.matches, m.cursor, m.top = search, nil, 0, 0
	words := strings.Fields(strings.ToLower(search))
	for _, c := range m.choices {
		text := strings.ToLower(c.name + " " + c.note)
		switch {
		case c.name == search:
			m.matches = slices.Insert(m.matches, 0, c)
		case !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) }):
			m.matches = append(m.matches, c)
		}
	}
}

// take acts on the keys and the wheel, for a menu that shows so many rows.
func (m *menu) take(in *Input, rows int) {
	m.narrow(m.search + string(in.Typed))
	m.top -= 3 * in.Wheel
	for _, key := range in.Keys {
		switch key {
		case KeyBackspace:
			_, size := utf8.DecodeLastRuneInString(m.search)
			m.narrow(m.search[:len(m.search)-size])
		case KeyUp:
			m.cursor = max(m.cursor-1, 0)
		case KeyDown:
			m.cursor = max(min(m.cursor+1, len(m.matches)-1), 0)
		}
		m.top = min(max(m.top, float64(m.cursor-rows+1)), float64(m.cursor))
	}
	m.top = max(min(m.top, float64(len(m.matches)-rows)), 0)
}

func (a *App) popups() {
	switch {
	case a.menu != nil:
		a.drawMenu(a.menu)
	case a.help:
		a.drawHelp()
	}
}

// card dims the window and adds a sheet in the middle of it, with a heading.
func (a *App) card(width, height float64, title string) draw.Rect {
	l, whole := &a.picture.Moving, a.picture.Bounds()
	width = min(width, whole.Width()-20)
	box := draw.Box(float64(int(whole.Width()-width)/2), float64(int(whole.Height()-height)/2), width, height)
	l.Rect(draw.Filled(draw.Ink.Faded(0.18)), whole)
	l.Rounded(draw.Filled(draw.White), box, 8)
	l.Text(draw.Heading, draw.Ink, draw.Pt(box.Left+20, box.Top+26), draw.Left, title)
	return box
}

func (a *App) drawMenu(m *menu) {
	const row, head = 24, 50
	l := &a.picture.Moving
	rows := min(len(m.choices), 20, int((a.picture.Height-head-50)/row))
	m.take(&a.in, rows)
	box := a.card(600, head+row*float64(rows)+14, m.title)
	search, colour := m.search+"|", draw.Ink
	if m.search == "" {
		search, colour = "type to search", draw.Faint
	}
	l.Text(draw.Normal, colour, draw.Pt(box.Right-20, box.Top+26), draw.Right, draw.Normal.Shorten(search, box.Width()/2))
	chosen := a.in.has(KeyEnter) && len(m.matches) > 0
	first := int(m.top)
	for i, c := range m.matches[first:min(first+rows, len(m.matches))] {
		area := draw.Box(box.Left+10, box.Top+head+row*float64(i), box.Width()-24, row)
		if a.over(area) && (a.moved != draw.Point{} || a.in.Pressed) {
			m.cursor, chosen = first+i, chosen || a.clicked(area)
		}
		if m.cursor == first+i {
			l.Rounded(draw.Filled(draw.Sky.Faded(0.25)), area, 4)
		}
		name := l.Text(draw.Normal, draw.Ink, draw.Pt(area.Left+10, area.Centre().Y), draw.Left, draw.Normal.Shorten(c.name, area.Width()-90))
		l.Text(draw.Normal, draw.Muted, draw.Pt(area.Right-10, area.Centre().Y), draw.Right, draw.Normal.Shorten(c.note, area.Right-name.Right-30))
	}
	if all := float64(len(m.matches)); len(m.matches) > rows {
		length := row * float64(rows)
		l.Rect(draw.Filled(draw.Faint), draw.Box(box.Right-9, box.Top+head+length*m.top/all, 3, max(length*float64(rows)/all, 6)))
	}
	if chosen || a.in.has(KeyEscape) || a.in.Pressed && !box.Holds(a.in.Mouse) {
		a.menu = nil
	}
	if chosen {
		m.choose(m.matches[m.cursor].name)
	}
}

var helpRows = [...][2]string{
	{"Space", "Play or pause"},
	{"← →   [ ]   Home End", "Step; go to an event; go to either end"},
	{"↑ ↓", "Play faster or slower"},
	{"Drag the timeline or a plot", "Scrub"},
	{"Wheel   + −   F", "Zoom; fit"},
	{"Drag the background", "Pan (so does the right button, anywhere)"},
	{"Drag a body", "Move the mechanism by hand"},
	{"Click a bearing or its label", "Show its polar load diagram"},
	{"1 2 3 4 5 6", "Front, side, top, three-quarter, section, end"},
	{"V", "One view or two"},
	{"P", "Plot a channel"},
	{"O", "Open a built-in scene"},
	{"R", "Reload, and reset the sliders (saving does too)"},
	{"S", "Save a screenshot"},
	{"H   Esc", "Show this help; close what is open"},
}

func (a *App) drawHelp() {
	const row = 21
	l, box := &a.picture.Moving, a.card(540, 62+row*float64(len(helpRows)), "Keys and mouse")
	for i, help := range helpRows {
		y := box.Top + 58 + row*float64(i)
		l.Text(draw.Strong, draw.Ink, draw.Pt(box.Left+20, y), draw.Left, help[0])
		l.Text(draw.Normal, draw.Muted, draw.Pt(box.Left+220, y), draw.Left, help[1])
	}
	if a.in.Pressed || len(a.in.Keys)+len(a.in.Typed) > 0 {
		a.help = false
	}
}
