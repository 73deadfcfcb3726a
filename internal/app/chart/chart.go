// Package chart draws line charts and polar diagrams, as SVG or PNG. Titles and labels are always plain text.
package chart

import (
	"image/color"
	"math"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style says how a series is drawn.
type Style int

// The styles of a series.
const (
	Line Style = iota
	Dots
	LineAndDots
	// Stems are dots on lines that rise from 0, as in a spectrum.
	Stems
)

// Series is one curve, in the units that the chart's labels name. A point that is not finite leaves a gap.
type Series struct {
	Name  string // shown in the legend, unless empty
	X, Y  []float64
	Style Style
}

// Figure is a Lines chart or a Polar diagram.
type Figure interface{ draw(c draw.Canvas) error }

// Lines is a chart of curves over one pair of axes.
type Lines struct {
	Title, XLabel, YLabel string
	Series                []Series
	// EqualAxes gives both axes the same scale, as the path of a point needs.
	EqualAxes bool
}

var (
	// palette is that of Okabe and Ito, which colour-blind readers can tell apart, with grey for its faint yellow.
	palette = []color.Color{rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xcc79a7), rgb(0xe69f00), rgb(0x56b4e9), rgb(0x222222), rgb(0x999999)}
	dashes  = [][]vg.Length{nil, {5, 3}, {1.5, 2}, {7, 2, 1.5, 2}}
	markers = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}}
	ink     = rgb(0x333333)
	faint   = rgb(0xdddddd)
)

const gap vg.Length = 6

func rgb(hex uint32) color.Color {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

func lettering(size vg.Length) text.Style {
	return text.Style{Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// fitted returns s without the characters that XML forbids, and cut to a width.
func fitted(s string, style text.Style, width vg.Length) string {
	const longest = 300
	letters := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, s))
	if len(letters) <= longest && style.Width(string(letters)) <= width {
		return string(letters)
	}
	letters = letters[:min(len(letters), longest)]
	for len(letters) > 0 && style.Width(string(letters)+"…") > width {
		letters = letters[:len(letters)-1]
	}
	return string(letters) + "…"
}

func (l Lines) draw(c draw.Canvas) error {
	p := plot.New()
	p.Add(&plotter.Grid{Vertical: draw.LineStyle{Color: faint, Width: 0.5}, Horizontal: draw.LineStyle{Color: faint, Width: 0.5}})
	if err := addSeries(p, l.Series); err != nil {
		return err
	}
	c = drawHeading(c, l.Title, l.Series)
	size := c.Size()
	styleAxis(&p.X, l.XLabel, size.X)
	styleAxis(&p.Y, l.YLabel, size.Y)
	if l.EqualAxes {
		// The margins depend on the ticks, and so on the ranges: a second round settles them.
		for range 2 {
			area := p.DataCanvas(c)
			equalise(p, area.Size())
		}
	}
	p.Draw(c)
	return nil
}

func styleAxis(axis *plot.Axis, label string, length vg.Length) {
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = lettering(10).Font, lettering(9).Font
	axis.Label.TextStyle.Color, axis.Tick.Label.Color = ink, ink
	axis.Label.Text = fitted(label, axis.Label.TextStyle, length)
	axis.Label.Padding, axis.Padding = 4, 0
	axis.Color, axis.Tick.Color = ink, ink
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick { return ticks(low, high, int(length/65)) })
	if axis.Min > axis.Max {
		axis.Min, axis.Max = 0, 1
	}
	// Round-off on a constant is not a curve worth magnifying.
	size, margin := max(math.Abs(axis.Min), math.Abs(axis.Max)), 0.03*(axis.Max-axis.Min)
	if size == 0 {
		margin = 1
	} else if margin < 1e-8*size {
		margin = 0.05 * size
	}
	axis.Min, axis.Max = axis.Min-margin, axis.Max+margin
}

// equalise widens one axis until both have the same scale on an area of the given size.
func equalise(p *plot.Plot, area vg.Point) {
	scale := max((p.X.Max-p.X.Min)/float64(area.X), (p.Y.Max-p.Y.Min)/float64(area.Y))
	for axis, length := range map[*plot.Axis]vg.Length{&p.X: area.X, &p.Y: area.Y} {
		middle, half := (axis.Min+axis.Max)/2, scale*float64(length)/2
		axis.Min, axis.Max = middle-half, middle+half
	}
}

func lineStyle(i int) draw.LineStyle {
	return draw.LineStyle{Color: palette[i%len(palette)], Width: 1.3, Dashes: dashes[i/len(palette)%len(dashes)]}
}

func markerStyle(i, points int) draw.GlyphStyle {
	style := draw.GlyphStyle{Color: palette[i%len(palette)], Radius: 2.6, Shape: markers[i/len(palette)%len(markers)]}
	if points > 80 {
		style.Radius = 1.3
	}
	return style
}

func addSeries(p *plot.Plot, all []Series) error {
	for i, series := range all {
		for _, piece := range series.pieces() {
			line, dots, err := plotter.NewLinePoints(piece)
			if err != nil {
				return err
			}
			line.LineStyle, dots.GlyphStyle = lineStyle(i), markerStyle(i, len(series.X))
			switch series.Style {
			case Line, LineAndDots:
				p.Add(line)
			case Stems:
				for _, top := range piece {
					p.Add(&plotter.Line{XYs: plotter.XYs{{X: top.X}, top}, LineStyle: line.LineStyle})
				}
			case Dots:
			}
			if series.Style != Line || len(piece) == 1 {
				p.Add(dots)
			}
		}
	}
	return nil
}

// pieces splits the series at its gaps.
func (s Series) pieces() []plotter.XYs {
	var pieces []plotter.XYs
	open := false
	for i := range min(len(s.X), len(s.Y)) {
		if plotter.CheckFloats(s.X[i], s.Y[i]) != nil {
			open = false
			continue
		}
		if !open {
			pieces, open = append(pieces, nil), true
		}
		pieces[len(pieces)-1] = append(pieces[len(pieces)-1], plotter.XY{X: s.X[i], Y: s.Y[i]})
	}
	return pieces
}

// drawHeading puts the title and the legend above the data, where they hide nothing, and returns the room left.
func drawHeading(c draw.Canvas, title string, all []Series) draw.Canvas {
	const row, swatch vg.Length = 14, 20
	c = draw.Crop(c, gap, -2*gap, gap, -gap)
	if title != "" {
		style := lettering(12)
		style.YAlign = draw.YTop
		c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, fitted(title, style, c.Size().X))
		c.Max.Y -= row + gap
	}
	style := lettering(9)
	style.YAlign = draw.YCenter
	x, floor := c.Max.X, c.Center().Y
	for i, series := range all {
		if series.Name == "" {
			continue
		}
		name := fitted(series.Name, style, c.Size().X-swatch-gap)
		width := swatch + 1.2*style.Width(name) + gap // An SVG may be shown in a wider font.
		if x+width > c.Max.X+gap {
			x, c.Max.Y = c.Min.X, c.Max.Y-row
		}
		y := c.Max.Y + row/2
		if c.Max.Y < floor {
			c.FillText(style, vg.Point{X: x, Y: y}, "and more")
			break
		}
		if series.Style != Dots {
			c.StrokeLine2(lineStyle(i), x, y, x+swatch-4, y)
		}
		if series.Style != Line {
			c.DrawGlyphNoClip(markerStyle(i, 1), vg.Point{X: x + swatch/2 - 2, Y: y})
		}
		c.FillText(style, vg.Point{X: x + swatch, Y: y}, name)
		x += width
	}
	return draw.Crop(c, 0, 0, 0, -gap/2)
}
