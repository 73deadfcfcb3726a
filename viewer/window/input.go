package window

import (
	"time"

	"github.com/hajimehoshi/ebiten/v2"
	"github.com/hajimehoshi/ebiten/v2/inpututil"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/ui"
)

var keyCodes = [...]ebiten.Key{
	ui.KeyLeft: ebiten.KeyArrowLeft, ui.KeyRight: ebiten.KeyArrowRight, ui.KeyUp: ebiten.KeyArrowUp, ui.KeyDown: ebiten.KeyArrowDown,
	ui.KeyHome: ebiten.KeyHome, ui.KeyEnd: ebiten.KeyEnd, ui.KeyEnter: ebiten.KeyEnter, ui.KeyEscape: ebiten.KeyEscape,
	ui.KeyBackspace: ebiten.KeyBackspace,
}

// keyboard holds, for each key that is down, when it is next to repeat.
type keyboard [len(keyCodes)]time.Time

func (k *keyboard) pressed() []ui.Key {
	const delay, interval = 400 * time.Millisecond, 50 * time.Millisecond
	var keys []ui.Key
	now := time.Now()
	for key, code := range keyCodes {
		switch {
		case inpututil.IsKeyJustPressed(code):
			keys, k[key] = append(keys, ui.Key(key)), now.Add(delay)
		case ebiten.IsKeyPressed(code) && now.After(k[key]):
			keys, k[key] = append(keys, ui.Key(key)), now.Add(interval)
		}
	}
	return keys
}

func (w *window) input() ui.Input {
	x, y := ebiten.CursorPosition()
	_, wheel := ebiten.Wheel()
	return ui.Input{
		Width: w.width, Height: w.height,
		Mouse:   draw.Pt(float64(x)/w.scale, float64(y)/w.scale),
		Pressed: inpututil.IsMouseButtonJustPressed(ebiten.MouseButtonLeft),
		Down:    ebiten.IsMouseButtonPressed(ebiten.MouseButtonLeft),
		Panning: ebiten.IsMouseButtonPressed(ebiten.MouseButtonRight) || ebiten.IsMouseButtonPressed(ebiten.MouseButtonMiddle),
		Wheel:   wheel / wheelNotch,
		Keys:    w.keys.pressed(),
		Typed:   ebiten.AppendInputChars(nil),
	}
}
