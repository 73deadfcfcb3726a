//go:build js

package window

import (
	"bytes"
	"image/png"
	"slices"
	"syscall/js"

	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/ui"
)

// wheelNotch is what a browser reports for one notch of the wheel.
const wheelNotch = 100

// platform talks to the page through the object window.pinion, which viewer.js sets up.
type platform struct {
	page   js.Value
	status string
}

func (w *window) host() ui.Host {
	w.page = js.Global().Get("pinion")
	return ui.Host{Screenshot: w.screenshot, Picked: func(text string) { w.page.Call("showText", text) }}
}

// firstScene takes the built-in scene that the page's address names, if there is one.
func (w *window) firstScene(otherwise string) string {
	builtins := scenes.Builtins()
	for _, name := range []string{w.page.Get("scene").String(), otherwise} {
		if i := slices.IndexFunc(builtins, func(b scenes.Builtin) bool { return b.Name == name }); i >= 0 {
			w.page.Call("showText", builtins[i].Text)
			return name
		}
	}
	return otherwise
}

// betweenFrames trades news with the page.
func (w *window) betweenFrames() {
	if text := w.page.Call("takeEdit"); text.Type() == js.TypeString {
		w.app.Edit(text.String())
	}
	if status := w.app.Title() + w.app.Problem(); status != w.status {
		w.status = status
		w.page.Call("showStatus", w.app.Title(), w.app.Problem())
	}
}

// screenshot hands the picture to the browser as a download.
func (w *window) screenshot(stem string) (string, error) {
	var file bytes.Buffer
	if err := png.Encode(&file, w.pixels); err != nil {
		return "", err
	}
	data := js.Global().Get("Uint8Array").New(file.Len())
	js.CopyBytesToJS(data, file.Bytes())
	w.page.Call("download", stem+".png", data)
	return stem + ".png", nil
}
