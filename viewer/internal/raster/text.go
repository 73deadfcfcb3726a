package raster

import (
	"image"
	imagedraw "image/draw"
	"math"

	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// phases is the number of places between two pixels at which a glyph may start.
const phases = 4

type glyphKey struct {
	font  draw.Font
	char  rune
	phase int
}

func (c *Canvas) paintText(item *draw.Item) {
	c.brush.colour = item.Fill
	x, baseline := item.At.X, int(math.Round(item.At.Y*c.scale))
	for _, char := range item.Text {
		pixel, fraction := math.Modf(x * c.scale)
		mask := c.glyph(glyphKey{item.Font, char, int(max(fraction, 0) * phases)})
		for row := range mask.Rect.Dy() {
			for column, cover := range mask.Pix[row*mask.Stride:][:mask.Rect.Dx()] {
				if at := int(pixel) + mask.Rect.Min.X + column; cover > 0 {
					c.brush.run(baseline+mask.Rect.Min.Y+row, at, at+1, uint32(cover))
				}
			}
		}
		x += item.Font.Advance(char)
	}
}

// glyph returns the cover of a character about its origin; that of one that cannot be drawn is empty.
func (c *Canvas) glyph(key glyphKey) *image.Alpha {
	if mask, ok := c.glyphs[key]; ok {
		return mask
	}
	mask := &image.Alpha{}
	if face, err := opentype.NewFace(key.font.Outlines(), &opentype.FaceOptions{Size: key.font.Size * c.scale, DPI: 72}); err == nil {
		if bounds, cover, from, _, _ := face.Glyph(fixed.Point26_6{X: fixed.Int26_6(key.phase * 64 / phases)}, key.char); cover != nil {
			mask = image.NewAlpha(bounds)
			imagedraw.Draw(mask, bounds, cover, from, imagedraw.Src)
		}
	}
	c.glyphs[key] = mask
	return mask
}
