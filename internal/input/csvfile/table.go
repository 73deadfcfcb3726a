// Package csvfile reads tables of numbers as spreadsheets and data loggers save them, and writes CSV that a
// spreadsheet cannot take for formulas.
//
// The reader finds the encoding, the separator, the decimal mark and the header, passes over titles, comments and
// empty rows, and takes units from the header, from a row under it or from the cells. Where a file can be read in
// two ways it gives an error that names the line and the remedy.
package csvfile

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/pinion-mbd/pinion/internal/input/textfile"
)

// The limits on a file.
const (
	MaxBytes   = 32 << 20
	MaxRows    = 1_000_000
	MaxCells   = 4_000_000
	MaxColumns = 10_000
)

// Table is the body of a CSV file. Cells become numbers only in the columns that are asked for, so the others may
// hold notes or dates.
type Table struct {
	Path    string
	Columns []Column
	// HeaderLine is the line of the column names, or 0 if the file has none.
	HeaderLine int

	rows      []row
	separator rune
}

// Column describes one column of a table.
type Column struct {
	Name string // without its unit; empty if the file has no header
	Unit string // as written, and not checked; empty if the file gives none
}

// Error is a mistake in a CSV file.
type Error struct {
	Path    string
	Line    int // 0 for the file as a whole
	Message string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Path + ": " + e.Message
	}
	return fmt.Sprintf("%s:%d: %s", e.Path, e.Line, e.Message)
}

// Read reads the table in a file.
func Read(path string) (*Table, error) {
	text, err := textfile.Read(path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Parse reads a table from decoded text. The path is for messages.
func Parse(path, text string) (*Table, error) {
	t := &Table{Path: path}
	rows, err := t.split(text)
	if err != nil {
		return nil, err
	}
	if err := t.layOut(rows); err != nil {
		return nil, err
	}
	return t, nil
}

// Len returns the number of rows of data.
func (t *Table) Len() int { return len(t.rows) }

// Line returns the line of the file on which a row of data stands.
func (t *Table) Line(row int) int { return t.rows[row].line }

// Text returns one cell as it is written, without the spaces around it.
func (t *Table) Text(row, column int) string { return t.rows[row].cell(column) }

// Find returns the index of the column with a name, compared by SameName unless one matches exactly.
func (t *Table) Find(name string) (int, error) {
	var exact, loose []int
	var names []string
	for i, column := range t.Columns {
		if column.Name == "" {
			continue
		}
		names = append(names, fmt.Sprintf("%q", column.Name))
		if column.Name == name {
			exact = append(exact, i)
		} else if SameName(column.Name, name) {
			loose = append(loose, i)
		}
	}
	if len(exact) == 0 {
		exact = loose
	}
	switch {
	case len(exact) == 1:
		return exact[0], nil
	case len(exact) > 1:
		return 0, t.Errorf(t.HeaderLine, "columns %d and %d are both called %q; rename one", exact[0]+1, exact[1]+1, name)
	case len(names) == 0:
		return 0, t.Errorf(0, "there is no column %q, as the file has no header; add a row of names above the numbers", name)
	}
	return 0, t.Errorf(t.HeaderLine, "there is no column %q; the columns are %s", name, strings.Join(names[:min(len(names), 20)], ", "))
}

// SameName reports whether two names differ only in letter case, or in spaces and hyphens for underscores.
func SameName(a, b string) bool {
	plain := func(name string) string {
		return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r == '_' || r == '-' || unicode.IsSpace(r) }), "_")
	}
	return strings.EqualFold(plain(a), plain(b))
}

// Errorf returns an Error at a line of the table's file.
func (t *Table) Errorf(line int, format string, args ...any) error {
	return &Error{Path: t.Path, Line: line, Message: fmt.Sprintf(format, args...)}
}

// label names a column in a message.
func (t *Table) label(column int) string {
	if name := t.Columns[column].Name; name != "" {
		return fmt.Sprintf("column %.40q", name)
	}
	return fmt.Sprintf("column %d", column+1)
}
