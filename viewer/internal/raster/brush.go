package raster

import (
	"encoding/binary"
	"image"

	"github.com/golang/freetype/raster"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// brush lays one colour over an opaque image. Most of a frame's time goes here.
type brush struct {
	target *image.RGBA
	clip   image.Rectangle
	colour draw.Colour
}

// Paint implements raster.Painter.
func (b *brush) Paint(spans []raster.Span, _ bool) {
	for _, s := range spans {
		b.run(s.Y, s.X0, s.X1, s.Alpha>>8)
	}
}

// run paints the pixels from x0 up to x1 of row y, with a cover from 0 to 255.
func (b *brush) run(y, x0, x1 int, cover uint32) {
	x0, x1 = max(x0, b.clip.Min.X), min(x1, b.clip.Max.X)
	if y < b.clip.Min.Y || y >= b.clip.Max.Y || x0 >= x1 {
		return
	}
	row := b.target.Pix[y*b.target.Stride+4*x0 : y*b.target.Stride+4*x1]
	source := uint32(b.colour.R) | uint32(b.colour.G)<<8 | uint32(b.colour.B)<<16 | 0xff<<24
	weight := uint64(cover*uint32(b.colour.A)*257+0x8000) >> 16
	weight += weight >> 7 // from 0 to 256
	if weight == 256 {
		binary.LittleEndian.PutUint32(row, source)
		for done := 4; done < len(row); done *= 2 {
			copy(row[done:], row[:done])
		}
		return
	}
	// Every other byte of a word is blended by one multiplication, two pixels at a time.
	const even, half = 0x00ff00ff00ff00ff, 0x0080008000800080
	pair := uint64(source) | uint64(source)<<32
	low, high, keep := pair&even*weight+half, pair>>8&even*weight+half, 256-weight
	blend := func(under uint64) uint64 { return (under&even*keep+low)>>8&even | (under>>8&even*keep+high)&^even }
	for ; len(row) >= 8; row = row[8:] {
		binary.LittleEndian.PutUint64(row, blend(binary.LittleEndian.Uint64(row)))
	}
	if len(row) > 0 {
		binary.LittleEndian.PutUint32(row, uint32(blend(uint64(binary.LittleEndian.Uint32(row)))))
	}
}
