// Package ui is the viewer's window without the window: it turns input into a picture, frame by frame.
package ui

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/stage"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

// The least size of the window.
const (
	MinWidth  = 640
	MinHeight = 400
)

// Host is what the viewer needs of the place that it runs in. Either function may be nil.
type Host struct {
	// Screenshot saves the picture last shown, in a file named after the stem, and says where.
	Screenshot func(stem string) (string, error)
	// Picked is told the text of a built-in scene that the user has picked.
	Picked func(text string)
}

// App is the state of the viewer. Its methods are for one goroutine.
type App struct {
	host   Host
	studio *track.Studio
	job    track.Job
	// given holds the settings that the scene was opened with, and fresh tells what to reset when the job loads.
	given []scenes.Setting
	fresh freshness

	// record is the run being played, and shot the latest frame, which may still be of the one before.
	record  *track.Record
	shot    stage.Shot
	problem string
	busy    bool

	player  player
	views   []stage.View
	active  int
	sliders []slider
	results []track.Result // the latest that are known
	scroll  float64
	hand    *track.Pull // not nil once the mechanism has been moved with the mouse
	holds   int         // counts the times that the mechanism has been taken in hand
	press   *press
	menu    *menu
	help    bool
	toast   toast
	// warnings tells that the list of warnings is open.
	warnings bool

	in      Input
	moved   draw.Point
	held    string // names the control that the mouse button went down on
	picture draw.Picture
}

type freshness int

const (
	sameSource freshness = iota
	editedSource
	newScene
)

// New returns a viewer with no scene. Close it to stop its solvers.
func New(host Host) *App {
	return &App{host: host, studio: track.NewStudio(), shot: stage.Shot{Overlays: stage.Usual}}
}

// Close stops the work in the background.
func (a *App) Close() { a.studio.Close() }

// Open starts showing a scene file or a built-in scene, and shows it again whenever it is saved.
// The Source of changes is not used.
func (a *App) Open(nameOrPath string, changes analysis.Study) {
	a.given, a.job.Study, a.fresh = changes.Settings, changes, newScene
	a.job.Open = func() (*scenes.Source, error) { return scenes.Open(nameOrPath) }
	a.reload()
}

// Edit shows the scene in text, in place of the present one.
func (a *App) Edit(text string) {
	a.given = nil
	a.job.Open = func() (*scenes.Source, error) { return scenes.Parse("scene", []byte(text)) }
	a.reload()
}

// reload reads the scene again. The sliders go back to what it says, or an edit of a value would not show.
func (a *App) reload() {
	a.fresh, a.job.Settings, a.job.Plots = max(a.fresh, editedSource), a.given, nil
	a.job.Edition++
	a.run()
}

func (a *App) run() {
	a.job.Serial++
	a.busy = true
	a.studio.Load(a.job)
}

// Title returns the title of the scene that is shown.
func (a *App) Title() string {
	if a.shot.Record == nil {
		return "Pinion"
	}
	return strings.Join(strings.Fields(a.shot.Record.Scene.Title), " ") + " – Pinion"
}

// Problem returns why the scene could not be read, or else "".
func (a *App) Problem() string { return a.problem }

// Frame acts on the input and returns the picture, which is valid until the next call. It never waits for the solver.
func (a *App) Frame(in Input) *draw.Picture {
	a.moved = draw.Pt(in.Mouse.X-a.in.Mouse.X, in.Mouse.Y-a.in.Mouse.Y)
	a.in = in
	if !in.Down && !in.Pressed {
		a.held = ""
	}
	if a.studio.Saved() {
		a.reload()
	}
	a.takeRun()
	a.takeFrame()
	a.picture.Reset(max(in.Width, MinWidth), max(in.Height, MinHeight))
	popup := a.menu != nil || a.help
	if popup { // what lies under it gets no input
		a.in = Input{Mouse: draw.Pt(-1, -1), Elapsed: in.Elapsed}
	}
	a.keys()
	a.layOut()
	if popup {
		a.in = in
	}
	a.popups()
	a.in.Mouse = in.Mouse
	a.ask()
	return &a.picture
}

// takeRun changes to a newer run, once that has caught up with the cursor.
func (a *App) takeRun() {
	outcome := a.studio.Outcome()
	if outcome == nil || outcome.Edition != a.job.Edition {
		return
	}
	record := outcome.Record
	a.busy = outcome.Serial != a.job.Serial || record != nil && !record.Done
	if outcome.Err != nil {
		a.problem = outcome.Err.Error()
		return
	}
	a.problem = ""
	if record == a.record || a.fresh != newScene && a.record != nil && !record.Done && record.Reached < a.player.share()*record.Scene.Duration {
		return
	}
	if a.record == nil || a.fresh == newScene {
		a.player, a.views, a.results, a.scroll, a.shot.Chosen = player{playing: true}, nil, nil, 0, ""
	}
	if a.fresh != sameSource {
		if a.record != nil && !slices.Equal(a.record.Scene.View.Views, record.Scene.View.Views) {
			a.views = nil
		}
		a.sliders = slidersFor(record.Scene)
	}
	if a.record == nil || a.record.Rig != record.Rig {
		a.hand = nil
	}
	a.record, a.fresh = record, sameSource
	a.player.follow(record)
}

func (a *App) takeFrame() {
	record, frame := a.studio.Answer()
	if record == nil || a.record == nil || record.Rig != a.record.Rig && a.views == nil {
		if a.views == nil {
			a.shot.Record = nil
		}
		return
	}
	a.shot.Record, a.shot.Frame = record, frame
	a.views = slices.DeleteFunc(a.views, func(v stage.View) bool { return !stage.Exists(record.Rig, v.Name) })
	if len(a.views) == 0 {
		for _, name := range stage.Defaults(record) {
			a.views = append(a.views, stage.View{Name: name})
		}
	}
	a.active = min(a.active, len(a.views)-1)
}

// ask moves time on, and asks for the frame to show next.
func (a *App) ask() {
	if a.record == nil {
		return
	}
	a.shot.Exposure = a.player.advance(a.in.Elapsed, a.held == timelineControl)
	a.studio.Ask(track.Request{Record: a.record, Time: a.player.time, Pull: a.hand})
}

const barHeight, keyHeight, transportHeight = 44, 30, 46

func (a *App) layOut() {
	whole := a.picture.Bounds()
	a.topBar(draw.Box(0, 0, whole.Right, barHeight))
	area := draw.Rect{Top: barHeight, Right: whole.Right, Bottom: whole.Bottom}
	if a.shot.Record == nil {
		a.picture.Still.Text(draw.Normal, draw.Muted, area.Centre(), draw.Middle, "Solving…")
		a.notices(area)
		return
	}
	area.Bottom -= transportHeight
	a.transport(draw.Box(0, area.Bottom, whole.Right, transportHeight))
	side := area
	area.Right -= min(max(0.25*whole.Right, 220), 400)
	side.Left = area.Right
	a.sidebar(side)
	area.Bottom -= keyHeight
	a.overlayKey(draw.Box(0, area.Bottom, area.Right, keyHeight))
	if err := a.shot.Record.Err; err != nil {
		area.Top = stage.Notice(&a.picture.Still, area, draw.Red, err.Error()).Bottom
	}
	stage.Arrange(a.views, area, a.shot.Record)
	pointed := ""
	for i := range a.views {
		if a.viewport(i); a.views[i].Area().Holds(a.in.Mouse) && a.held == "" {
			pointed = append(a.views[i].BearingsAt(a.in.Mouse), "")[0]
		}
	}
	a.shot.Pointed = pointed
	a.notices(area)
}

func (a *App) notices(area draw.Rect) {
	l, record := &a.picture.Moving, a.shot.Record
	area.Top += 32 // below the names of the views
	switch {
	case a.problem != "":
		stage.Notice(l, area, draw.Red, a.problem)
	case record == nil:
	case a.warnings && len(record.Warnings) > 0:
		stage.Notice(l, area, draw.Orange, strings.Join(record.Warnings, "\n"))
	}
	text := a.toast.show(a.in.Elapsed)
	if text == "" && a.hand != nil {
		text = "Moved by hand, with no forces. Space goes back to the run."
	}
	if text != "" {
		text = draw.Normal.Shorten(text, area.Width()-60)
		width := draw.Normal.Width(text) + 28
		box := draw.Box(area.Centre().X-width/2, area.Bottom-66, width, 28)
		l.Rounded(draw.Filled(draw.Ink.Faded(0.88)), box, 14)
		l.Text(draw.Normal, draw.White, box.Centre(), draw.Middle, text)
	}
}

// toast is a message that shows for a few seconds.
type toast struct {
	text string
	age  float64
}

func (t *toast) show(elapsed float64) string {
	const seconds = 4
	if t.age += elapsed; t.age > seconds {
		t.text = ""
	}
	return t.text
}

func (a *App) screenshot() {
	if a.host.Screenshot == nil || a.shot.Record == nil {
		return
	}
	name := filepath.Base(a.shot.Record.Scene.Name)
	where, err := a.host.Screenshot(strings.TrimSuffix(name, filepath.Ext(name)))
	a.toast = toast{text: "Saved " + where}
	if err != nil {
		a.toast.text = err.Error()
	}
}
