// Package window shows the viewer in a desktop window or a browser. It is the only package that imports
// ebiten, which on Linux needs cgo and panics at start-up when there is no display.
package window

import (
	"fmt"
	"image"
	"math"
	"time"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/raster"
	"github.com/pinion-mbd/pinion/viewer/internal/ui"
)

// Options change a scene from what its text says. The zero value changes nothing.
type Options struct {
	Settings []scenes.Setting
	// Duration is written as in a scene: "2 s".
	Duration  string
	Tolerance float64
	// Mode is as in an [analysis.Study].
	Mode analysis.ShownMode
}

// Run shows a scene file or a built-in scene until the window is closed. It must be called from the main goroutine.
func Run(nameOrPath string, options Options) error {
	w := &window{}
	w.app = ui.New(w.host())
	defer w.app.Close()
	w.app.Open(w.firstScene(nameOrPath), analysis.Study{Settings: options.Settings, Duration: options.Duration, Tolerance: options.Tolerance, Mode: options.Mode})
	ebiten.SetWindowTitle(w.app.Title())
	ebiten.SetWindowSize(1280, 720)
	ebiten.SetWindowSizeLimits(ui.MinWidth, ui.MinHeight, -1, -1)
	ebiten.SetWindowResizingMode(ebiten.WindowResizingModeEnabled)
	ebiten.SetTPS(ebiten.SyncWithFPS)
	ebiten.SetScreenClearedEveryFrame(false)
	if err := ebiten.RunGameWithOptions(w, &ebiten.RunGameOptions{X11ClassName: "Pinion", X11InstanceName: "pinion"}); err != nil {
		return fmt.Errorf("cannot show the window: %w", err)
	}
	return nil
}

// window implements ebiten.Game.
type window struct {
	platform
	app    *ui.App
	canvas raster.Canvas
	keys   keyboard

	// width and height are in the viewer's own units, each of which is scale pixels.
	width, height, scale float64
	pixels               *image.RGBA
	unshown              bool
	title                string
	last                 time.Time
}

func (w *window) Update() error {
	w.betweenFrames()
	in := w.input()
	if !w.last.IsZero() {
		in.Elapsed = time.Since(w.last).Seconds()
	}
	w.last = time.Now()
	var changed bool
	w.pixels, changed = w.canvas.Paint(w.app.Frame(in), w.scale)
	w.unshown = w.unshown || changed
	if title := w.app.Title(); title != w.title {
		w.title = title
		ebiten.SetWindowTitle(title)
	}
	return nil
}

func (w *window) Draw(screen *ebiten.Image) {
	if w.unshown && screen.Bounds() == w.pixels.Rect {
		screen.WritePixels(w.pixels.Pix)
		w.unshown = false
	}
}

// DrawFinalScreen copies the pixels as they are. Ebiten's own smoothing is slow without a graphics card.
func (*window) DrawFinalScreen(screen ebiten.FinalScreen, offscreen *ebiten.Image, place ebiten.GeoM) {
	screen.DrawImage(offscreen, &ebiten.DrawImageOptions{GeoM: place, Blend: ebiten.BlendCopy})
}

// Layout asks for one pixel to each of the screen's, and shrinks the drawing in a window that is too small for it.
func (w *window) Layout(width, height int) (int, int) {
	shrink := min(float64(max(width, 1))/ui.MinWidth, float64(max(height, 1))/ui.MinHeight, 1)
	w.width, w.height = max(float64(width)/shrink, ui.MinWidth), max(float64(height)/shrink, ui.MinHeight)
	w.scale = ebiten.Monitor().DeviceScaleFactor() * shrink
	return int(math.Round(w.width * w.scale)), int(math.Round(w.height * w.scale))
}
