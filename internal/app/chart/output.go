package chart

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/pinion-mbd/pinion/internal/base/safefile"
)

// Page lays figures out in a grid. Its sizes are those of one figure, in points.
type Page struct {
	Width, Height float64
	Columns       int // 1 if zero
	Figures       []Figure
}

func (p Page) columns() int { return max(1, min(p.Columns, len(p.Figures))) }

func (p Page) rows() int { return max(1, (len(p.Figures)+p.columns()-1)/p.columns()) }

func (p Page) size() (width, height vg.Length) {
	return vg.Length(p.Width * float64(p.columns())), vg.Length(p.Height * float64(p.rows()))
}

func (p Page) draw(canvas vg.CanvasSizer) error {
	whole := draw.New(canvas)
	whole.SetColor(rgb(0xffffff))
	whole.Fill(whole.Path())
	tiles := draw.Tiles{Cols: p.columns(), Rows: p.rows()}
	for i, figure := range p.Figures {
		if err := figure.draw(tiles.At(whole, i%p.columns(), i/p.columns())); err != nil {
			return err
		}
	}
	return nil
}

// SVG writes the page as one svg element, which can stand in a file or inside an HTML page.
func (p Page) SVG(w io.Writer) error {
	canvas := vgsvg.New(p.size())
	if err := p.draw(canvas); err != nil {
		return err
	}
	var drawn bytes.Buffer
	if _, err := canvas.WriteTo(&drawn); err != nil {
		return err
	}
	_, element, _ := strings.Cut(drawn.String(), "<svg")
	// Arial and Helvetica have the same widths, for readers without the Liberation fonts.
	element = strings.ReplaceAll(element, `"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)
	_, err := io.WriteString(w, "<svg"+element)
	return err
}

// PNG writes the page at two pixels a point.
func (p Page) PNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(p.size()), vgimg.UseDPI(144))
	if err := p.draw(canvas); err != nil {
		return err
	}
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// CheckName refuses a path that Save has no format for, so that a command can say so before a long run.
func CheckName(path string) error {
	if ending := strings.ToLower(filepath.Ext(path)); ending != ".svg" && ending != ".png" && !safefile.IsStream(path) {
		return fmt.Errorf("%s: a chart is written as SVG or PNG; end the name in .svg or .png", path)
	}
	return nil
}

// Save writes the page as PNG if path ends in .png, and otherwise as SVG. The path "-" is stdout.
func (p Page) Save(path string, stdout io.Writer) error {
	if strings.EqualFold(filepath.Ext(path), ".png") {
		return safefile.Write(path, stdout, p.PNG)
	}
	return safefile.Write(path, stdout, p.SVG)
}
