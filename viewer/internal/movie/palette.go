package movie

import (
	"cmp"
	"image"
	"image/color"
	"maps"
	"math"
	"slices"
)

// paletteSize is enough for flat colours with smooth edges; more would only make the file larger.
const paletteSize = 64

// Census counts the pixels of each colour in some typical frames.
type Census map[color.RGBA]int

// Count adds the pixels of a frame.
func (c Census) Count(frame *image.RGBA) {
	var last color.RGBA
	run := 0
	for pix := frame.Pix; len(pix) > 0; pix = pix[4:] {
		if next := (color.RGBA{R: pix[0], G: pix[1], B: pix[2], A: 0xff}); next != last {
			if run > 0 {
				c[last] += run
			}
			last, run = next, 0
		}
		run++
	}
	c[last] += run
}

type palette struct {
	colours color.Palette
	opaque  []color.RGBA
	// near lists, for each index, the others that can pass for it on an edge, the nearest first.
	near   [paletteSize][]uint8
	known  map[color.RGBA]uint8
	last   color.RGBA
	lastAt uint8
}

// choose takes, again and again, the colour that is worst served so far, weighted by its use. Unlike
// averaging methods this keeps the flat colours exact.
func (c Census) choose() *palette {
	seen := slices.SortedFunc(maps.Keys(c), func(a, b color.RGBA) int {
		return cmp.Or(cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	weights, errs := make([]float64, len(seen)), make([]float64, len(seen))
	for i, colour := range seen {
		weights[i], errs[i] = float64(c[colour]), math.MaxInt32
	}
	p := &palette{colours: color.Palette{transparent: color.RGBA{}}, known: map[color.RGBA]uint8{}}
	for len(p.colours) < min(paletteSize, len(seen)+1) {
		worst := 0
		for i := range seen {
			if weights[i]*errs[i] > weights[worst]*errs[worst] {
				worst = i
			}
		}
		p.colours, p.opaque = append(p.colours, seen[worst]), append(p.opaque, seen[worst])
		for i, colour := range seen {
			errs[i] = min(errs[i], difference(colour, seen[worst]))
		}
	}
	p.findNear()
	return p
}

func (p *palette) findNear() {
	const unnoticed = 8 * 26 * 26 // as if each of red, green and blue were off by a tenth
	for i, colour := range p.opaque {
		distance := func(index uint8) float64 { return difference(colour, p.opaque[index-1]) }
		for other := range uint8(len(p.opaque)) {
			if int(other) != i && distance(other+1) < unnoticed {
				p.near[i+1] = append(p.near[i+1], other+1)
			}
		}
		slices.SortStableFunc(p.near[i+1], func(a, b uint8) int { return cmp.Compare(distance(a), distance(b)) })
	}
}

func difference(a, b color.RGBA) float64 {
	r, g, blue := float64(a.R)-float64(b.R), float64(a.G)-float64(b.G), float64(a.B)-float64(b.B)
	return 2*r*r + 4*g*g + 2*blue*blue
}

// index returns the nearest opaque colour of the palette.
func (p *palette) index(c color.RGBA) uint8 {
	if c == p.last {
		return p.lastAt
	}
	at, ok := p.known[c]
	if !ok {
		best := 0
		for i, candidate := range p.opaque {
			if difference(c, candidate) < difference(c, p.opaque[best]) {
				best = i
			}
		}
		at = uint8(best + 1)
		p.known[c] = at
	}
	p.last, p.lastAt = c, at
	return at
}
