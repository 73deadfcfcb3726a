// Package raster paints a picture into pixels. The window shows these same pixels as one texture:
// without a graphics card that is several times faster than sending it anti-aliased triangles.
package raster

import (
	"image"
	"math"

	"github.com/golang/freetype/raster"
	"golang.org/x/image/math/fixed"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// Canvas paints one picture after another, and keeps what does not change. Its zero value is ready.
type Canvas struct {
	still, whole *image.RGBA
	last         draw.Picture
	scale        float64

	// This rasteriser's cost follows a path's length, not the area round it, which suits thin outlines.
	cells  raster.Rasterizer
	brush  brush
	stroke raster.Path
	glyphs map[glyphKey]*image.Alpha
}

// Paint returns the picture at scale device pixels to one of its own, and whether it differs from the
// one before. The image is valid until the next call.
func (c *Canvas) Paint(p *draw.Picture, scale float64) (img *image.RGBA, changed bool) {
	size := image.Rect(0, 0, int(math.Round(p.Width*scale)), int(math.Round(p.Height*scale)))
	if c.whole == nil || c.whole.Rect != size || c.scale != scale {
		c.still, c.whole, c.scale = image.NewRGBA(size), image.NewRGBA(size), scale
		c.cells.SetBounds(size.Dx(), size.Dy())
		c.glyphs = map[glyphKey]*image.Alpha{}
		changed = true
	}
	if changed = changed || !c.last.Still.Equal(&p.Still); changed {
		c.paintList(c.still, &p.Still)
		c.last.Still.Set(&p.Still)
	}
	if changed = changed || !c.last.Moving.Equal(&p.Moving); changed {
		copy(c.whole.Pix, c.still.Pix)
		c.paintList(c.whole, &p.Moving)
		c.last.Moving.Set(&p.Moving)
	}
	return c.whole, changed
}

func (c *Canvas) paintList(target *image.RGBA, list *draw.List) {
	pixel := func(v float64) int { return int(math.Round(v * c.scale)) }
	c.brush.target = target
	for i := range list.Items {
		item := &list.Items[i]
		c.brush.clip = image.Rect(pixel(item.Clip.Left), pixel(item.Clip.Top), pixel(item.Clip.Right), pixel(item.Clip.Bottom)).
			Intersect(target.Rect)
		if item.Text != "" {
			c.paintText(item)
			continue
		}
		if item.Fill.A > 0 {
			c.fill(list, item)
		}
		if item.Line.A > 0 {
			c.outline(list, item)
		}
	}
}

func (c *Canvas) place(p draw.Point) fixed.Point26_6 {
	return fixed.Point26_6{X: fixed.Int26_6(p.X*c.scale*64 + 0.5), Y: fixed.Int26_6(p.Y*c.scale*64 + 0.5)}
}

func (c *Canvas) fill(list *draw.List, item *draw.Item) {
	c.cells.Clear()
	for path := range list.Paths(item) {
		c.cells.Start(c.place(path[len(path)-1]))
		for _, p := range path {
			c.cells.Add1(c.place(p))
		}
	}
	c.cells.UseNonZeroWinding, c.brush.colour = false, item.Fill
	c.cells.Rasterize(&c.brush)
}

func (c *Canvas) outline(list *draw.List, item *draw.Item) {
	c.cells.Clear()
	for path := range list.Paths(item) {
		last := c.place(path[0])
		if item.Closed {
			last = c.place(path[len(path)-1])
		}
		c.stroke.Clear()
		c.stroke.Start(last)
		start := len(c.stroke)
		for i, p := range path {
			// The direction of a very short piece is mostly rounding error, which would fray the line.
			const shortest = 24
			next := c.place(p)
			if d := next.Sub(last); max(d.X, -d.X, d.Y, -d.Y) >= shortest || (i == len(path)-1 && next != last) {
				c.stroke.Add1(next)
				last = next
			}
		}
		if len(c.stroke) > start {
			c.cells.AddStroke(c.stroke, fixed.Int26_6(item.Width*c.scale*64), raster.SquareCapper, raster.BevelJoiner)
		}
	}
	c.cells.UseNonZeroWinding, c.brush.colour = true, item.Line
	c.cells.Rasterize(&c.brush)
}
