// Package movie makes small animated GIFs of line drawings: one palette, no dithering, and in each
// frame only the pixels that changed.
package movie

import (
	"image"
	"image/color"
	"image/gif"
	"io"
	"slices"
)

// transparent is the palette index that leaves the frame before showing.
const transparent = 0

// Movie collects frames of one size.
type Movie struct {
	gif.GIF
	palette *palette
	shown   []uint8
	next    []uint8
}

// New returns an empty movie whose colours are chosen from those counted.
func New(colours Census) *Movie { return &Movie{palette: colours.choose()} }

// Add appends a frame that is shown for some hundredths of a second.
func (m *Movie) Add(frame *image.RGBA, hundredths int) {
	if m.shown == nil {
		m.Config = image.Config{ColorModel: m.palette.colours, Width: frame.Rect.Dx(), Height: frame.Rect.Dy()}
		m.shown = make([]uint8, len(frame.Pix)/4)
		m.next = slices.Clone(m.shown)
	}
	changed := m.quantise(frame)
	if changed.Empty() {
		m.Delay[len(m.Delay)-1] += hundredths
		return
	}
	m.Image = append(m.Image, m.patch(changed))
	m.Delay = append(m.Delay, hundredths)
	m.Disposal = append(m.Disposal, gif.DisposalNone)
	m.shown, m.next = m.next, m.shown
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

// patch returns part of the next frame. An unchanged pixel may be given as itself or as transparent:
// whichever continues the run before it compresses better.
func (m *Movie) patch(area image.Rectangle) *image.Paletted {
	patch := image.NewPaletted(area, m.palette.colours)
	last, at := uint8(transparent), 0
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := y * m.Config.Width
		for i := row + area.Min.X; i < row+area.Max.X; i++ {
			if m.next[i] != m.shown[i] {
				last = m.next[i]
			} else if m.next[i] != last {
				last = transparent
			}
			patch.Pix[at] = last
			at++
		}
	}
	return patch
}

// Write writes the movie, which loops for ever.
func (m *Movie) Write(w io.Writer) error { return gif.EncodeAll(w, &m.GIF) }
