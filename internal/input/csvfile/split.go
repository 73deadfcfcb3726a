package csvfile

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// sampleRows is how many rows are looked at to find the separator and the header.
const sampleRows = 500

// row is a record that is not empty, without its trailing empty cells.
type row struct {
	line    int
	cells   []string
	comment bool // it began with #, which is cut off
}

func (r row) cell(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// declaredSeparator matches the first line by which Excel is told the separator.
var declaredSeparator = pattern(`^(?i)"?sep=([,;|\t])"?[,;|\t]*\n`)

// split cuts the text into rows of cells.
func (t *Table) split(text string) ([]row, error) {
	if strings.Count(text, "\n") > MaxRows {
		return nil, t.Errorf(0, "the file has more than %d rows; keep every tenth, or the part that matters", MaxRows)
	}
	if match := declaredSeparator().FindStringSubmatch(text); match != nil {
		t.separator, text = rune(match[1][0]), text[len(match[0])-1:]
	} else {
		t.separator = t.findSeparator(text)
	}
	return t.records(text, t.separator, MaxRows+1)
}

// findSeparator returns the separator under which most rows are several cells of which some are numbers.
// The comma comes late, as it loses a tie: "1,5;2,5" can be cut at its commas too.
func (t *Table) findSeparator(text string) rune {
	best, most := ',', 0
	for _, separator := range []rune{'\t', ';', '|', ',', ' '} {
		rows, _ := t.records(text, separator, sampleRows) // The real reading reports any error.
		score := 0
		for _, r := range rows {
			if count := r.numbers(); len(r.cells) > 1 && count > 0 && !r.comment {
				score += 2 * min(count, 2)
				if count == len(r.cells) {
					score++
				}
			}
		}
		// Under a comma, a separator's neighbours would lie in one cell, as in "5;2".
		if separator == ',' && most > 0 && cutsThrough(rows, best) {
			continue
		}
		if score > most && (separator != ' ' || most == 0) {
			best, most = separator, score
		}
	}
	return best
}

// cutsThrough reports whether most rows still hold the separator inside a cell.
func cutsThrough(rows []row, separator rune) bool {
	count := 0
	for _, r := range rows {
		if slices.ContainsFunc(r.cells, func(cell string) bool { return strings.ContainsRune(cell, separator) }) {
			count++
		}
	}
	return 2*count > len(rows)
}

// records returns at most limit rows of the text.
func (t *Table) records(text string, separator rune, limit int) ([]row, error) {
	if line := overlongLine(text, separator, limit); line > 0 {
		return nil, t.Errorf(line, "the row has more than %d columns; keep the ones that matter", MaxColumns)
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.ReuseRecord = separator, -1, true, true
	reader.TrimLeadingSpace = separator != '\t'
	var rows []row
	for cells := 0; len(rows) < limit; {
		record, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return rows, t.Errorf(0, "%v", err)
		}
		line, _ := reader.FieldPos(0)
		if cells += len(record); cells > MaxCells {
			return rows, t.Errorf(line, "the file has more than %d cells; keep the rows and columns that matter", MaxCells)
		}
		if slices.ContainsFunc(record, func(cell string) bool { return swallowsRows(cell, separator) }) {
			return rows, t.Errorf(line, `a quote (") opens here and takes in the rows below; close it or remove it`)
		}
		if r := newRow(line, record); len(r.cells) > 0 {
			rows = append(rows, r)
		}
	}
	return rows, nil
}

// overlongLine returns the first of the first limit lines that has too many cells, before they take up memory.
func overlongLine(text string, separator rune, limit int) int {
	number := 0
	for line := range strings.Lines(text) {
		if number++; number > limit {
			break
		}
		if len(line) > MaxColumns && strings.Count(line, string(separator)) >= MaxColumns {
			return number
		}
	}
	return 0
}

// swallowsRows reports whether a quoted cell runs over a line that looks like data.
func swallowsRows(cell string, separator rune) bool {
	_, below, found := strings.Cut(cell, "\n")
	if !found {
		return false
	}
	for line := range strings.Lines(below) {
		if first, _, several := strings.Cut(line, string(separator)); several && isNumber(strings.TrimSpace(first)) {
			return true
		}
	}
	return false
}

func newRow(line int, record []string) row {
	r := row{line: line, cells: make([]string, len(record))}
	for i, cell := range record {
		r.cells[i] = trim(cell)
	}
	// A lone # heads a column of row numbers, and #N/A is a spreadsheet's missing value.
	if first := r.cells[0]; len(first) > 1 && first[0] == '#' && !isSpreadsheetError(first) {
		r.comment, r.cells[0] = true, trim(strings.TrimLeft(first, "#"))
	}
	for len(r.cells) > 0 && r.cells[len(r.cells)-1] == "" {
		r.cells = r.cells[:len(r.cells)-1]
	}
	return r
}

// trim removes the spaces and invisible marks around a cell, and the guards that keep it text in a spreadsheet.
func trim(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
	})
	if len(cell) > 3 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	if rest, guarded := strings.CutPrefix(cell, "'"); guarded && (startsFormula(rest) || isNumber(rest)) {
		return rest
	}
	return cell
}

func isSpreadsheetError(cell string) bool {
	return cell == strings.ToUpper(cell) && !strings.Contains(cell, " ") &&
		(strings.HasPrefix(cell, "#N") || strings.HasSuffix(cell, "!") || strings.Trim(cell, "#") == "")
}

// numbers counts the cells that are numbers.
func (r row) numbers() int {
	count := 0
	for _, cell := range r.cells {
		if isNumber(cell) {
			count++
		}
	}
	return count
}

// pattern compiles an expression when it is first used, as most runs of the program read no CSV.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
