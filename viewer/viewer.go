// Package viewer draws any scene from its model alone, as a still or a movie, with no display.
// Package window shows the same drawing on the screen.
package viewer

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"

	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/movie"
	"github.com/pinion-mbd/pinion/viewer/internal/raster"
	"github.com/pinion-mbd/pinion/viewer/internal/stage"
	"github.com/pinion-mbd/pinion/viewer/internal/svg"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

// Drawing is a scene that has been run, ready to be drawn at any time. It is for one goroutine.
type Drawing struct {
	options Options
	record  *track.Record
	sheet   stage.Sheet
	shown   stage.Overlays
	seeker  track.Seeker
	picture draw.Picture
	canvas  raster.Canvas
}

// New runs a scene. A mechanism that cannot be closed, or that stops early, still has a drawing, which
// shows why; see [Drawing.Err].
func New(ctx context.Context, scene *scenes.Scene, options Options) (*Drawing, error) {
	d := &Drawing{options: options.withDefaults(), sheet: stage.Sheet{Plots: !options.HidePlots}}
	var err error
	if d.shown, err = d.options.check(); err != nil {
		return nil, err
	}
	survey, err := track.NewSurvey(scene, options.Plots)
	if err != nil {
		return nil, err
	}
	if d.sheet.Views, err = views(survey.Record(), options.Views); err != nil {
		return nil, err
	}
	d.record, err = survey.Finish(ctx)
	return d, err
}

// Err returns why the mechanism did not assemble or stopped early, or nil.
func (d *Drawing) Err() error { return d.record.Err }

// End returns the time that the run reached.
func (d *Drawing) End() float64 { return d.record.Reached }

// Speed returns the simulated time that one second of playing shows: the scene's choice, or else one
// at which the motion can be followed.
func (d *Drawing) Speed() float64 { return d.record.Speed }

// Curve is a channel over a run, in SI. Its slices must not be modified.
type Curve struct {
	Name, Unit    string
	Times, Values []float64
	// Low and High are the range worth plotting. It leaves out the spike of a jam or a singular pose.
	Low, High float64
}

// Plots returns the curves of each chart. Those of one chart have the same unit.
func (d *Drawing) Plots() [][]Curve {
	plots := make([][]Curve, len(d.record.Plots))
	for i, plot := range d.record.Plots {
		for _, curve := range plot.Curves {
			plots[i] = append(plots[i], Curve{curve.Name, curve.Unit, d.record.Times, curve.Values, curve.Low, curve.High})
		}
	}
	return plots
}

func (d *Drawing) layOut(time, exposure float64) *draw.Picture {
	d.picture.Reset(float64(d.options.Width), float64(d.options.Height))
	d.sheet.Draw(&d.picture, stage.Shot{Record: d.record, Frame: d.seeker.Frame(d.record, time), Exposure: exposure, Overlays: d.shown})
	return &d.picture
}

// PNG writes the picture at a time, or at the end of the run if that comes sooner.
func (d *Drawing) PNG(w io.Writer, time float64) error {
	d.sheet.Pace = 0
	pixels, _ := d.canvas.Paint(d.layOut(time, 0), d.options.Scale)
	return png.Encode(w, pixels)
}

// SVG writes the picture at a time, or at the end of the run if that comes sooner.
func (d *Drawing) SVG(w io.Writer, time float64) error {
	d.sheet.Pace = 0
	return svg.Write(w, d.layOut(time, 0), d.record.Title())
}

// Clip is a part of a run, and how to play it. Its zero value is the whole run.
type Clip struct {
	// From and To are times. A To of 0 stands for the end of the run.
	From, To float64
	// Frames is their number. If it is 0 the clip plays at the scene's speed, or as much faster as keeps it to 150 frames.
	Frames int
	// Rate is in frames a second: 20 if it is 0. Each frame starts at the nearest hundredth of a second.
	Rate float64
}

// mostPixels bounds a movie, which is held in memory at up to a byte a pixel.
const mostPixels = 2e9

// GIF writes a movie that loops.
func (d *Drawing) GIF(ctx context.Context, w io.Writer, clip Clip) error {
	clip, err := d.complete(clip)
	if err != nil {
		return err
	}
	// The last frame stops one short of the end, so that a whole cycle loops smoothly.
	exposure := (clip.To - clip.From) / float64(clip.Frames)
	d.sheet.Pace = exposure * clip.Rate
	paint := func(time float64) *image.RGBA {
		pixels, _ := d.canvas.Paint(d.layOut(time, exposure), d.options.Scale)
		return pixels
	}
	colours := movie.Census{}
	for _, share := range [...]float64{0, 0.13, 0.37, 0.61, 0.83, 1} {
		colours.Count(paint(clip.From + share*(clip.To-clip.From)))
	}
	film := movie.New(colours)
	for frame := range clip.Frames {
		if err := ctx.Err(); err != nil {
			return err
		}
		film.Add(paint(clip.From+float64(frame)*exposure), movie.Delay(frame, clip.Rate))
		d.options.Progress(float64(frame+1) / float64(clip.Frames))
	}
	if d.Err() != nil && clip.To == d.End() {
		const timeToRead = 400
		film.Add(paint(clip.To), timeToRead)
	}
	return film.Write(w)
}

// complete fills in a clip's defaults.
func (d *Drawing) complete(clip Clip) (Clip, error) {
	if clip.Rate == 0 {
		clip.Rate = 20
	}
	if clip.To == 0 || clip.To > d.End() {
		clip.To = d.End()
	}
	if clip.Frames == 0 {
		clip.Frames = int(min(max(math.Round((clip.To-clip.From)/d.record.Speed*clip.Rate), 1), 150))
	}
	size := float64(d.options.Width) * float64(d.options.Height) * d.options.Scale * d.options.Scale
	switch {
	case !(clip.Rate >= 0.1 && clip.Rate <= 50):
		return clip, fmt.Errorf("a GIF cannot play %g frames a second; give from 0.1 to 50", clip.Rate)
	case !(clip.From >= 0 && clip.From < clip.To) && d.End() > 0:
		return clip, errors.Join(d.Err(), fmt.Errorf("there is nothing to show from %s to %s; give a start before the end",
			stage.Quantity(clip.From, "s"), stage.Quantity(clip.To, "s")))
	case clip.Frames < 0 || float64(clip.Frames)*size > mostPixels:
		return clip, fmt.Errorf("a movie of this size can have from 1 to %.0f frames, not %d; ask for fewer, or a smaller size",
			math.Floor(mostPixels/size), clip.Frames)
	}
	return clip, nil
}
