package csvfile

import (
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/internal/base/units"
)

var (
	bracketedUnit = pattern(`^(?s)(.*?)\s*(?:\[(.*)\]|\((.*)\))$`)
	trailingUnit  = pattern(`^(.+?)(?:\s+/\s*|\s*,\s*|\s+in\s+)(\S.*)$`)
)

// layOut tells the title, the header and the units from the data.
func (t *Table) layOut(rows []row) error {
	numeric := numericColumns(rows)
	first := slices.IndexFunc(rows, func(r row) bool { return r.isData(numeric) })
	if first < 0 {
		return t.Errorf(0, "the file has no rows of numbers; save it as CSV with one row for each point")
	}
	header, unitRow, start := findHeader(rows[:first], numeric)
	t.HeaderLine = header.line
	width := max(len(header.cells), len(unitRow.cells))
	for _, r := range rows[start:] {
		// Loggers repeat the header on each page, and so does joining two files.
		if r.comment || slices.Equal(r.cells, header.cells) || slices.Equal(r.cells, unitRow.cells) {
			continue
		}
		if header.line > 0 && len(r.cells) > len(header.cells) && isNumber(r.cell(len(header.cells))) {
			return t.Errorf(r.line, "the row has %d cells but the header on line %d has %d; "+
				"name every column, and if a comma here is a decimal comma, write a point or separate the cells with semicolons",
				len(r.cells), header.line, len(header.cells))
		}
		t.rows, width = append(t.rows, r), max(width, len(r.cells))
	}
	for i := range width {
		if err := t.addColumn(header.cell(i), unitRow, i); err != nil {
			return err
		}
	}
	return nil
}

// numericColumns returns the columns that mostly hold numbers, judged by the rows below any long preamble.
func numericColumns(rows []row) []int {
	var balance []int
	for _, r := range rows[max(0, len(rows)-sampleRows):] {
		if r.comment || r.numbers() == 0 {
			continue
		}
		for i, cell := range r.cells {
			if i == len(balance) {
				balance = append(balance, 0)
			}
			if isNumber(cell) {
				balance[i] += 3
			} else if !isMissing(cell) {
				balance[i]--
			}
		}
	}
	var numeric []int
	for i, votes := range balance {
		if votes > 0 {
			numeric = append(numeric, i)
		}
	}
	return numeric
}

// isData reports whether a row has numbers where the data does, unlike a preamble's "Sample rate, 100".
func (r row) isData(numeric []int) bool {
	count := 0
	for _, column := range numeric {
		if cell := r.cell(column); isNumber(cell) {
			count++
		} else if !isMissing(cell) {
			return false
		}
	}
	return !r.comment && count >= max(1, min(2, len(numeric)))
}

// findHeader picks the names and units from the rows above the first clean row of data, and returns where the data
// starts. A row between the header and that one is data too: a slip in it must be reported, not passed over.
func findHeader(above []row, numeric []int) (header, unitRow row, start int) {
	for _, comments := range []bool{false, true} {
		for i, r := range slices.Backward(above) {
			if r.comment != comments || !r.couldName(numeric) {
				continue
			}
			if i > 0 && r.holdsUnits() && above[i-1].couldName(numeric) && len(above[i-1].cells) >= len(r.cells) {
				return above[i-1], r, i + 1
			}
			if r.filled(numeric) >= min(2, len(numeric)) {
				return r, row{}, i + 1
			}
		}
	}
	start = len(above)
	for start > 0 && above[start-1].numbers() > 0 && !above[start-1].comment {
		start--
	}
	return row{}, row{}, start
}

// couldName reports whether a row has words, and no numbers, over the columns of numbers.
func (r row) couldName(numeric []int) bool {
	return r.filled(numeric) > 0 && !slices.ContainsFunc(numeric, func(i int) bool { return isNumber(r.cell(i)) && !isUnit(r.cell(i)) })
}

func (r row) filled(columns []int) int {
	count := 0
	for _, column := range columns {
		if r.cell(column) != "" {
			count++
		}
	}
	return count
}

// holdsUnits reports whether at least half of a row's cells are units.
func (r row) holdsUnits() bool {
	balance := 0
	for _, cell := range r.cells {
		if inner := unbracketed(cell); inner != cell || isUnit(inner) {
			balance++
		} else if !isMissing(cell) {
			balance--
		}
	}
	return balance >= 0
}

func isUnit(text string) bool {
	if text == "" || len(text) > 40 || strings.Trim(text, "+-.,0123456789eE") == "" {
		return false
	}
	_, err := units.Parse(text)
	return err == nil
}

func unbracketed(cell string) string {
	if match := bracketedUnit().FindStringSubmatch(cell); match != nil && match[1] == "" {
		return strings.TrimSpace(match[2] + match[3])
	}
	return cell
}

// splitHeading parts "speed [rpm]", "speed (rpm)", "speed / rpm", "speed, rpm" and "speed in rpm".
func splitHeading(heading string) (name, unit string) {
	if match := bracketedUnit().FindStringSubmatch(heading); match != nil {
		return match[1], strings.TrimSpace(match[2] + match[3])
	}
	if match := trailingUnit().FindStringSubmatch(heading); match != nil && isUnit(match[2]) {
		return match[1], match[2]
	}
	return heading, ""
}

// addColumn takes a column's unit from wherever the file gives it, and refuses two that differ.
func (t *Table) addColumn(heading string, unitRow row, index int) error {
	name, unit := splitHeading(heading)
	if isMissing(unit) {
		unit = ""
	}
	t.Columns = append(t.Columns, Column{Name: name, Unit: unit})
	if under := unbracketed(unitRow.cell(index)); !isMissing(under) {
		if isUnit(unit) && unit != under {
			return t.Errorf(unitRow.line, "%s is in %s by its name and in %s by this row; keep one", t.label(index), unit, under)
		}
		t.Columns[index].Unit = under
	}
	if unit = t.Columns[index].Unit; unit != "" {
		// A header in capitals turns s into S, and mm into MM.
		if lower := strings.ToLower(unit); unit == strings.ToUpper(unit) && !isUnit(unit) && isUnit(lower) {
			t.Columns[index].Unit = lower
		}
		return nil
	}
	for _, r := range t.rows[:min(len(t.rows), sampleRows)] {
		if digits, suffix := cutUnit(r.cell(index)); digits != "" {
			t.Columns[index].Unit = suffix
			break
		}
	}
	return nil
}
