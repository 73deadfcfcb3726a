package csvfile

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
)

// Writer writes CSV one cell at a time. Numbers keep every digit, and text can never be read as a formula.
type Writer struct {
	csv   *csv.Writer
	cells []string
}

// NewWriter returns a Writer to w. Call Flush at the end.
func NewWriter(w io.Writer) *Writer { return &Writer{csv: csv.NewWriter(w)} }

// Heading adds the name of a column, as "speed [rad/s]".
func (w *Writer) Heading(name, unit string) {
	if unit != "" {
		name += " [" + unit + "]"
	}
	w.Text(name)
}

// Text adds a cell of text, behind an apostrophe if a spreadsheet would run it.
func (w *Writer) Text(text string) {
	if startsFormula(text) {
		text = "'" + text
	}
	// A spreadsheet set to semicolons or tabs starts a new cell inside this one.
	for i := len(text) - 1; i >= 0; i-- {
		if (text[i] == ';' || text[i] == '\t') && startsFormula(text[i+1:]) {
			text = text[:i+1] + "'" + text[i+1:]
		}
	}
	w.cells = append(w.cells, text)
}

// Number adds a number, or an empty cell if it is not finite.
func (w *Writer) Number(value float64) {
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		w.cells = append(w.cells, "")
	case value == 0: // Not "-0".
		w.cells = append(w.cells, "0")
	default:
		w.cells = append(w.cells, strconv.FormatFloat(value, 'g', -1, 64))
	}
}

// EndRow finishes the row.
func (w *Writer) EndRow() error {
	defer func() { w.cells = w.cells[:0] }()
	return w.csv.Write(w.cells)
}

// Flush passes on the finished rows.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}

func startsFormula(text string) bool {
	for _, r := range strings.TrimLeft(text, " \"\u00a0") {
		return strings.ContainsRune("=+-@\t\r\n＝＋－＠", r)
	}
	return false
}
