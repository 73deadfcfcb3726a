// Package movie makes small animated GIFs of line drawings: one palette, no dithering, and in each
// frame only the pixels that changed.
package movie

import (
	"image"
	"image/color"
	"image/gif"
	"io"
	"math"
	"slices"
)

// transparent is the palette index that leaves the frame before showing.
const transparent = 0

// Movie collects frames of one size.
type Movie struct {
	gif.GIF
	palette *palette
	// These hold the index of each pixel: as wanted in the frame before and in the next, and as it is shown.
	before, next, shown []uint8
}

// New returns an empty movie whose colours are chosen from those counted.
func New(colours Census) *Movie { return &Movie{palette: colours.choose()} }

// Delay returns the hundredths of a second for which a frame, counted from 0, is shown at so many frames a second.
// It rounds the times at which frames start, not their lengths, so that the errors do not add up.
func Delay(frame int, rate float64) int {
	start := func(frame int) int { return int(math.Round(100 * float64(frame) / rate)) }
	return start(frame+1) - start(frame)
}

// Add appends a frame that is shown for some hundredths of a second.
func (m *Movie) Add(frame *image.RGBA, hundredths int) {
	if m.shown == nil {
		m.Config = image.Config{ColorModel: m.palette.colours, Width: frame.Rect.Dx(), Height: frame.Rect.Dy()}
		m.shown = make([]uint8, len(frame.Pix)/4)
		m.before, m.next = slices.Clone(m.shown), slices.Clone(m.shown)
	}
	changed := m.quantise(frame)
	if changed.Empty() {
		// A GIF holds a delay in 16 bits, so a longer one takes a further frame.
		if last := &m.Delay[len(m.Delay)-1]; *last+hundredths <= math.MaxUint16 {
			*last += hundredths
			return
		}
		changed = image.Rect(0, 0, 1, 1)
	}
	m.Image = append(m.Image, m.patch(changed))
	m.Delay = append(m.Delay, hundredths)
	m.Disposal = append(m.Disposal, gif.DisposalNone)
	m.before, m.next = m.next, m.before
}

// quantise fills next with the frame, and returns where it differs from what is shown.
func (m *Movie) quantise(frame *image.RGBA) image.Rectangle {
	width := m.Config.Width
	changed := image.Rectangle{Min: frame.Rect.Max}
	for i := range m.next {
		m.next[i] = m.palette.index(color.RGBA{R: frame.Pix[4*i], G: frame.Pix[4*i+1], B: frame.Pix[4*i+2], A: 0xff})
		if m.next[i] != m.shown[i] {
			x, y := i%width, i/width
			changed.Min = image.Pt(min(changed.Min.X, x), min(changed.Min.Y, y))
			changed.Max = image.Pt(max(changed.Max.X, x+1), y+1)
		}
	}
	return changed
}

// Write writes the movie, which loops for ever.
func (m *Movie) Write(w io.Writer) error { return gif.EncodeAll(w, &m.GIF) }
