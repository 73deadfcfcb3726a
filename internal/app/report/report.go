// Package report writes the results of a run as one HTML page, which loads nothing and runs no script.
package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/pinion-mbd/pinion/internal/app/chart"
)

//go:embed report.html
var layout string

// Report is the content of a page. All its strings are plain text.
type Report struct {
	Title, Summary string
	// Stopped says why the run did not finish, and is empty if it did.
	Stopped string
	// Movie is a GIF for the screen, and Still an SVG for paper.
	Movie, Still []byte
	Sections     []Section
	// Scene is the scene's own text.
	Scene string
	// Footer says what made the page.
	Footer string
}

// Section is a part of the page. One with nothing in it is left out.
type Section struct {
	Title, Lead string
	Tables      []Table
	Charts      []Chart
}

// Chart is a figure under a caption, which may be empty. The caption wraps, as a title inside the figure cannot.
type Chart struct {
	Caption string
	// Width and Height are in points.
	Width, Height float64
	Figure        chart.Figure
}

// Table is rows of cells, or else a list of sentences. Title and Heading may be empty.
type Table struct {
	Title   string
	Heading []string
	Rows    [][]string
	Items   []string
}

// Write writes the page.
func (r *Report) Write(w io.Writer) error {
	page, err := template.New("report").Funcs(template.FuncMap{
		"data":  dataURL,
		"chart": chartURL,
		"lines": func(text string) []string { return strings.Split(strings.TrimRight(text, "\n"), "\n") },
	}).Parse(layout)
	if err != nil {
		return err
	}
	return page.Execute(w, r)
}

// dataURL holds a picture in its own address. An SVG shown that way is only an image, whatever text is in it.
func dataURL(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data)) //nolint:gosec // base 64 holds no markup
}

func chartURL(c Chart) (template.URL, error) {
	var svg bytes.Buffer
	err := chart.Page{Width: c.Width, Height: c.Height, Figures: []chart.Figure{c.Figure}}.SVG(&svg)
	return dataURL("image/svg+xml", svg.Bytes()), err
}
