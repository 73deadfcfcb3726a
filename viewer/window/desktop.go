//go:build !js

package window

import (
	"fmt"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/pinion-mbd/pinion/internal/base/safefile"
	"github.com/pinion-mbd/pinion/viewer/internal/ui"
)

// wheelNotch is what ebiten reports for one notch of the wheel.
const wheelNotch = 1

// platform holds what only a browser needs.
type platform struct{}

func (w *window) host() ui.Host { return ui.Host{Screenshot: w.screenshot} }

func (platform) firstScene(nameOrPath string) string { return nameOrPath }

// betweenFrames keeps the window from spinning on a display that does not pace it.
func (w *window) betweenFrames() { time.Sleep(10*time.Millisecond - time.Since(w.last)) }

// screenshot writes a PNG file in the working directory, under the first name that is free.
func (w *window) screenshot(stem string) (string, error) {
	for number := 1; ; number++ {
		path := fmt.Sprintf("%s-%d.png", stem, number)
		if _, err := os.Lstat(path); err == nil {
			continue
		}
		if whole, err := filepath.Abs(path); err == nil {
			path = whole
		}
		return path, safefile.Write(path, nil, func(out io.Writer) error { return png.Encode(out, w.pixels) })
	}
}
