package ui

import (
	"math"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/stage"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

// player moves the time cursor.
type player struct {
	record  *track.Record
	time    float64
	playing bool
	// chosen is the speed that the user set, or 0 to leave it to the run.
	chosen float64
	// interval is the smoothed real time between frames.
	interval float64
}

func (p *player) share() float64 {
	if p.record == nil {
		return 0
	}
	return p.time / p.record.Scene.Duration
}

// follow changes to another record, at the same share of the run.
func (p *player) follow(record *track.Record) {
	if p.record != nil && p.record.Scene.Duration != record.Scene.Duration {
		p.time = p.share() * record.Scene.Duration
	}
	p.record = record
	p.seek(p.time)
}

func (p *player) speed() float64 {
	if p.chosen > 0 {
		return p.chosen
	}
	return p.record.Speed
}

func (p *player) seek(time float64) { p.time = min(max(time, 0), p.record.Reached) }

// advance moves the cursor by a frame, and returns how far apart in simulated time the frames are.
func (p *player) advance(elapsed float64, held bool) float64 {
	const longestFrame, shortestFrame = 0.25, 1.0 / 60
	if !p.playing || held {
		return 0
	}
	elapsed = min(elapsed, longestFrame)
	p.interval += 0.03 * (elapsed - p.interval)
	if p.time >= p.record.Reached && p.record.Done {
		p.time = 0
	} else {
		p.seek(p.time + elapsed*p.speed())
	}
	// Rounded, so that a part on the edge of blurring does not flicker with the frame rate.
	return p.speed() * shortestFrame * max(math.Round(p.interval/shortestFrame), 1)
}

// step pauses, and moves by a thirtieth of a second of playing.
func (p *player) step(direction float64) {
	p.playing = false
	p.seek(p.time + direction*p.speed()/30)
}

// changeSpeed moves to the next faster or slower of 1, 2, 5, 10 and so on.
func (p *player) changeSpeed(faster bool) {
	next := draw.RoundDown(p.speed() / 1.01)
	if faster {
		next = 1 / draw.RoundDown(1/p.speed()/1.01)
	}
	p.chosen = min(max(next, 1e-7), 1e5)
}

// toEvent pauses at the next event, or the one before.
func (p *player) toEvent(forwards bool) {
	p.playing = false
	target := 0.0
	if forwards {
		target = p.record.Reached
	}
	for _, event := range p.record.Events {
		if forwards && event.Time > p.time {
			target = event.Time
			break
		}
		if !forwards && event.Time < p.time {
			target = event.Time
		}
	}
	p.seek(target)
}

const timelineControl = "timeline"

func (a *App) togglePlaying() {
	a.player.playing, a.hand = !a.player.playing, nil
}

func (a *App) step(direction float64) {
	a.hand = nil
	a.player.step(direction)
}

// scrub lets the mouse set the time along a rectangle whose width is the run.
func (a *App) scrub(name string, along draw.Rect) {
	if a.dragged(name, along.Inset(-3)) {
		a.hand, a.player.playing = nil, false
		a.player.seek((a.in.Mouse.X - along.Left) / along.Width() * a.record.Scene.Duration)
	}
}

func (a *App) transport(bar draw.Rect) {
	l, y := &a.picture.Still, bar.Centre().Y
	a.panel(bar)
	l.Line(rulePen, draw.Pt(0, bar.Top+0.5), draw.Pt(bar.Right, bar.Top+0.5))
	square := func(x float64) draw.Rect { return draw.Box(x, y-14, 28, 28) }
	if a.iconButton(l, square(10), stepBackIcon) {
		a.step(-1)
	}
	icon := playIcon
	if a.player.playing {
		icon = pauseIcon
	}
	if a.iconButton(l, square(42), icon) {
		a.togglePlaying()
	}
	if a.iconButton(l, square(74), stepOnIcon) {
		a.step(1)
	}
	if a.iconButton(l, square(bar.Right-166), minusIcon) {
		a.player.changeSpeed(false)
	}
	if a.iconButton(l, square(bar.Right-38), plusIcon) {
		a.player.changeSpeed(true)
	}
	l.Text(draw.Normal, draw.Ink, draw.Pt(bar.Right-88, y), draw.Middle, stage.Pace(a.player.speed()))
	clock := stage.Clock(a.player.time, a.record)
	a.picture.Moving.Text(draw.Normal, draw.Ink, draw.Pt(bar.Right-182, y), draw.Right, clock)
	a.timeline(draw.Rect{Left: 122, Top: y - 12, Right: bar.Right - 262, Bottom: y + 12})
}

func (a *App) timeline(area draw.Rect) {
	a.scrub(timelineControl, area)
	still, moving, record, y := &a.picture.Still, &a.picture.Moving, a.record, area.Centre().Y
	x := func(time float64) float64 { return area.Left + area.Width()*time/record.Scene.Duration }
	bar := func(to float64) draw.Rect { return draw.Rect{Left: area.Left, Top: y - 2, Right: x(to), Bottom: y + 2} }
	still.Rect(draw.Filled(draw.Rule), bar(record.Scene.Duration))
	still.Rect(draw.Filled(draw.Faint), bar(record.Reached))
	moving.Rect(draw.Filled(draw.Blue), bar(a.player.time))
	last, nearest, tip := math.Inf(-1), 5.0, ""
	for _, event := range record.Events {
		at := x(event.Time)
		if at-last >= 2 {
			still.Polygon(draw.Filled(draw.Orange), draw.Pt(at, y-3), draw.Pt(at-4, y-11), draw.Pt(at+4, y-11))
			last = at
		}
		if distance := math.Abs(at - a.in.Mouse.X); distance < nearest && area.Holds(a.in.Mouse) {
			nearest, tip = distance, stage.Clock(event.Time, record)+": "+event.Text
		}
	}
	if record.Err != nil {
		still.Rect(draw.Filled(draw.Red), draw.Box(x(record.Reached)-1.5, y-10, 3, 20))
	}
	moving.Circle(draw.Style{Fill: draw.Blue, Line: draw.White, Width: 1.5}, draw.Pt(x(a.player.time), y), 7)
	if tip != "" {
		a.toast = toast{text: tip, age: 3.8}
	}
}
