package draw

import (
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// Font is Liberation Sans at a size in pixels. It has the widths of Arial and Helvetica, so an SVG
// keeps its layout on a machine that has only those.
type Font struct {
	Size float64
	Bold bool
}

// The sizes of type in use.
var (
	Small   = Font{Size: 11}
	Normal  = Font{Size: 13}
	Strong  = Font{Size: 12, Bold: true}
	Heading = Font{Size: 16, Bold: true}
)

// Align says which part of a line of text stands at the given point.
type Align float64

// The alignments.
const (
	Left   Align = 0
	Middle Align = 0.5
	Right  Align = 1
)

type typeface struct {
	outlines *sfnt.Font
	advances sync.Map // rune to float64, in ems
}

var (
	regular = lazyTypeface(liberationsansregular.TTF)
	bold    = lazyTypeface(liberationsansbold.TTF)
)

func lazyTypeface(ttf []byte) func() *typeface {
	return sync.OnceValue(func() *typeface {
		outlines, err := sfnt.Parse(ttf)
		if err != nil {
			panic("draw: the built-in font is damaged: " + err.Error())
		}
		return &typeface{outlines: outlines}
	})
}

func (f Font) typeface() *typeface {
	if f.Bold {
		return bold()
	}
	return regular()
}

// Outlines returns the font's glyphs.
func (f Font) Outlines() *sfnt.Font { return f.typeface().outlines }

// Advance returns how far a character moves the pen.
func (f Font) Advance(r rune) float64 {
	face := f.typeface()
	if known, ok := face.advances.Load(r); ok {
		return known.(float64) * f.Size
	}
	const em = 1024
	// A character that the font lacks has index 0, the box that stands in for it.
	index, _ := face.outlines.GlyphIndex(nil, r)
	advance, _ := face.outlines.GlyphAdvance(nil, index, fixed.I(em), font.HintingNone)
	face.advances.Store(r, float64(advance)/64/em)
	return float64(advance) / 64 / em * f.Size
}

// Width returns the width of one line of text.
func (f Font) Width(text string) float64 {
	width := 0.0
	for _, r := range text {
		width += f.Advance(r)
	}
	return width
}

// fitting returns how many bytes of text fit in a width.
func (f Font) fitting(text string, width float64) int {
	for i, r := range text {
		if width -= f.Advance(r); width < 0 {
			return i
		}
	}
	return len(text)
}

// Shorten returns text, ended early with an ellipsis if it is wider than width.
func (f Font) Shorten(text string, width float64) string {
	if f.fitting(text, width) == len(text) {
		return text
	}
	return text[:f.fitting(text, width-f.Advance('…'))] + "…"
}

// Wrap breaks text into lines no wider than width, at spaces where it can.
func (f Font) Wrap(text string, width float64) []string {
	width = max(width, 3*f.Size)
	var lines []string
	for rest := range strings.SplitSeq(text, "\n") {
		for end := f.fitting(rest, width); end < len(rest); end = f.fitting(rest, width) {
			if space := strings.LastIndexByte(rest[:end+1], ' '); space > 0 {
				end = space
			}
			lines, rest = append(lines, rest[:end]), strings.TrimLeft(rest[end:], " ")
		}
		lines = append(lines, rest)
	}
	return lines
}

// Text adds one line of text, whose middle is level with at, and returns the room that it takes.
func (l *List) Text(f Font, c Colour, at Point, align Align, text string) Rect {
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
	width := f.Width(text)
	room := Box(at.X-float64(align)*width, at.Y-0.55*f.Size, width, 1.1*f.Size)
	if text != "" && l.Clip.Overlaps(room) {
		l.Items = append(l.Items, Item{Style: Filled(c), Clip: l.Clip, Text: text, Font: f, At: Pt(room.Left, at.Y+0.35*f.Size)})
	}
	return room
}

// Room returns the rectangle that a text item takes.
func (item *Item) Room() Rect {
	return Box(item.At.X, item.At.Y-0.9*item.Font.Size, item.Font.Width(item.Text), 1.1*item.Font.Size)
}
