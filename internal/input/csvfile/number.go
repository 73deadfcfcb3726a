package csvfile

import (
	"math"
	"strconv"
	"strings"
)

// marks is a set of the decimal marks under which a cell reads as a number.
type marks int

const (
	point marks = 1 << iota
	comma
)

var (
	// Thousands may be grouped by the other mark, by a space or by an apostrophe.
	withPoint = pattern(`^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, ']\d{3})+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$`)
	withComma = pattern(`^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d*)?|,\d+)(?:[eE][+-]?\d+)?$`)
	quantity  = pattern(`^([+-]?[\d., ']*\d(?:[eE][+-]?\d+)?) ?([^\d., '].*)$`)
	// typography holds the minus signs, spaces and apostrophes that word processors and locales put in numbers.
	typography = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")
	fromPoint  = strings.NewReplacer(",", "", " ", "", "'", "")
	fromComma  = strings.NewReplacer(".", "", " ", "", "'", "", ",", ".")
)

// readings returns the decimal marks under which text is a number.
func readings(text string) marks {
	var m marks
	if withPoint().MatchString(text) {
		m |= point
	}
	if withComma().MatchString(text) {
		m |= comma
	}
	return m
}

// cutUnit parts a cell such as "4.19 g" into its digits and its unit. The digits are empty if it is no number.
func cutUnit(cell string) (digits, unit string) {
	const longest = 100
	if cell == "" || len(cell) > longest {
		return "", ""
	}
	if cell = typography.Replace(cell); readings(cell) != 0 {
		return cell, ""
	}
	if match := quantity().FindStringSubmatch(cell); match != nil && readings(match[1]) != 0 && isUnit(match[2]) {
		return match[1], match[2]
	}
	return "", ""
}

func isNumber(cell string) bool {
	digits, _ := cutUnit(cell)
	return digits != ""
}

// isMissing reports whether a cell is one of the usual ways to say that there is no value.
func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none":
		return true
	}
	return false
}

// Numbers returns a column's values, in the column's own unit. A missing value is NaN.
func (t *Table) Numbers(column int) ([]float64, error) {
	digits, mark, err := t.digits(column)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(digits))
	for i, text := range digits {
		if text == "" {
			values[i] = math.NaN()
			continue
		}
		if mark == point|comma && strings.ContainsAny(text, ".,") {
			if mark = t.decimalMark(); mark == point|comma {
				return nil, t.Errorf(t.Line(i), "%q in %s may have a decimal mark or a thousands separator; "+
					"save the numbers without thousands separators, and with more or fewer than three decimals", text, t.label(column))
			}
		}
		plain := fromPoint
		if mark == comma {
			plain = fromComma
		}
		if values[i], err = strconv.ParseFloat(plain.Replace(text), 64); err != nil {
			return nil, t.Errorf(t.Line(i), "%q in %s is too large a number", text, t.label(column))
		}
	}
	return values, nil
}

// digits returns a column's cells without their unit, and the decimal marks under which all of them are numbers.
func (t *Table) digits(column int) ([]string, marks, error) {
	all, mark, settledOn := make([]string, len(t.rows)), point|comma, 0
	for i, r := range t.rows {
		cell := r.cell(column)
		digits, unit := cutUnit(cell)
		switch {
		case digits == "" && isMissing(cell):
			continue
		case digits == "":
			return nil, 0, t.Errorf(r.line, "%.40q in %s is not a number; %s", cell, t.label(column), remedyFor(cell))
		case unit != "" && unit != t.Columns[column].Unit:
			return nil, 0, t.Errorf(r.line, "%q in %s is not in the unit of the rest; give one unit, in the header", cell, t.label(column))
		}
		possible := mark & readings(digits)
		if possible == 0 {
			return nil, 0, t.Errorf(r.line, "%q in %s has another decimal mark than line %d; use points or commas throughout",
				cell, t.label(column), settledOn)
		}
		if possible != mark {
			mark, settledOn = possible, r.line
		}
		all[i] = digits
	}
	return all, mark, nil
}

func remedyFor(cell string) string {
	if strings.Contains(cell, ":") {
		return "give a time as the seconds since the start"
	}
	return "correct it, or remove the row"
}

// decimalMark settles cells such as "1,234" by the rest of the file. It returns both marks if that cannot tell.
func (t *Table) decimalMark() marks {
	var seen marks
	for _, r := range t.rows {
		for _, cell := range r.cells {
			digits, _ := cutUnit(cell)
			if m := readings(digits); m != point|comma {
				seen |= m
			} else if t.separator == ',' && strings.Contains(digits, ".") {
				seen |= point
			}
		}
	}
	if seen == 0 {
		return point | comma
	}
	return seen
}
