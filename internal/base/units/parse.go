package units

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Unit converts between SI and a way of writing a quantity.
type Unit struct {
	Name string
	// Scale is the unit's size in SI, and Offset its zero: only degC and degF have one.
	Scale, Offset float64
	Dimension     Dimension
}

// ToSI converts a value written in this unit.
func (u Unit) ToSI(value float64) float64 { return value*u.Scale + u.Offset }

// FromSI converts an SI value to this unit.
func (u Unit) FromSI(value float64) float64 { return (value - u.Offset) / u.Scale }

// Parse reads a whole unit, such as "N·m", "kg m²" or "J/(kg*K)". The empty text and "1" are a plain number.
func Parse(text string) (Unit, error) {
	text = strings.TrimSpace(text)
	if text == "" || text == "1" || text == "-" {
		return Unit{Scale: 1}, nil
	}
	tight := text
	if strings.Contains(text, " ") {
		tight = spacedOperator.ReplaceAllString(text, "$1")
	}
	unit, size, err := Scan(tight)
	if err == nil && size < len(tight) {
		err = fmt.Errorf("%q is not a known unit", text)
	}
	unit.Name = text
	return unit, err
}

// Must is Parse for a unit written in the program. It panics on a mistake.
func Must(text string) Unit {
	unit, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return unit
}

var (
	spacedOperator = regexp.MustCompile(` *([*/·⋅]) *`)
	leadingNumber  = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
)

// ParseQuantity reads a number with an optional unit, such as "50 mm", and returns its SI value and that unit.
func ParseQuantity(text string) (float64, Unit, error) {
	text = strings.TrimSpace(text)
	digits := leadingNumber.FindString(text)
	number, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return 0, Unit{}, fmt.Errorf("%q is not a number with a unit, such as \"50 mm\"", text)
	}
	unit, err := Parse(text[len(digits):])
	return unit.ToSI(number), unit, err
}

// Scan reads the longest unit at the start of text, and returns its length in bytes: 0 if there is none.
// An operator with a space beside it, or one followed by anything but a unit, ends the unit.
func Scan(text string) (Unit, int, error) {
	s := scanner{text: text}
	unit, found := s.product(0)
	if !found || s.err != nil {
		return Unit{Scale: 1}, 0, s.err
	}
	if unit.Scale == 0 || math.IsInf(unit.Scale, 0) || math.IsNaN(unit.Scale) {
		return Unit{Scale: 1}, 0, errors.New("the unit's exponents are too large")
	}
	// "1/min" is how much of the world writes rpm, so it must never pass for radians.
	if unit.Dimension == (Dimension{time: -steps}) {
		unit.Dimension[cycle] = steps
	}
	unit.Name = text[:s.at]
	return unit, s.at, nil
}

const maxBrackets = 4

type scanner struct {
	text string
	at   int
	err  error
}

func (s *scanner) take(options ...string) bool {
	for _, option := range options {
		if strings.HasPrefix(s.text[s.at:], option) {
			s.at += len(option)
			return true
		}
	}
	return false
}

func (s *scanner) product(depth int) (Unit, bool) {
	start := s.at
	unit := Unit{Scale: 1}
	var found, divided bool
	if strings.HasPrefix(s.text[s.at:], "1/") {
		s.at++
	} else if unit, found = s.factor(depth, depth > 0); !found {
		return unit, false
	}
	for {
		before := s.at
		divides := s.take("/")
		spaced := !divides && s.take(" ")
		var next Unit
		if found = divides || spaced || s.take("*", "·", "⋅", "•", "."); found {
			next, found = s.factor(depth, !spaced)
		}
		if !found {
			s.at = before
			break
		}
		if spaced && divided {
			s.err = fmt.Errorf("the unit %q is ambiguous: put what divides in brackets, as in J/(kg*K)", s.text[start:s.at])
		}
		if divides {
			unit, divided = Unit{Scale: unit.Scale / next.Scale, Dimension: unit.Dimension.Over(next.Dimension)}, true
		} else {
			unit = Unit{Scale: unit.Scale * next.Scale, Dimension: unit.Dimension.Times(next.Dimension)}
		}
	}
	if s.text[start:s.at] == "1" {
		s.at = start
	}
	return unit, s.at > start
}

// factor reads a symbol or a bracketed unit, with its exponent. It moves only if it finds one.
func (s *scanner) factor(depth int, mayBracket bool) (Unit, bool) {
	start := s.at
	var unit Unit
	var found bool
	if mayBracket && depth < maxBrackets && s.take("(") {
		unit, found = s.product(depth + 1)
		found = found && s.take(")")
	} else {
		unit, found = s.symbol()
	}
	if found {
		if exponent, given := s.exponent(); given {
			unit.Scale, unit.Offset = math.Pow(unit.Scale, exponent), 0
			unit.Dimension, found = unit.Dimension.Power(exponent)
		}
	}
	if !found {
		s.at = start
	}
	return unit, found
}

const longestSymbol = 8

// symbol reads the longest spelling that is a whole word, and neither a function's name nor the start of a channel's.
func (s *scanner) symbol() (Unit, bool) {
	rest := s.text[s.at:]
	for size := min(len(rest), longestSymbol); size > 0; size-- {
		if unit, known := symbols[rest[:size]]; known && endsSymbol(rest[size:]) {
			s.at += size
			return unit, true
		}
	}
	return Unit{}, false
}

func endsSymbol(after string) bool {
	if after != "" && (after[0] == '2' || after[0] == '3') {
		after = after[1:]
	}
	if dotted, found := strings.CutPrefix(after, "."); found {
		return IsSymbol(dotted[:len(dotted)-len(strings.TrimLeftFunc(dotted, unicode.IsLetter))])
	}
	next, _ := utf8.DecodeRuneInString(after)
	return !unicode.IsLetter(next) && !unicode.IsDigit(next) && !strings.ContainsRune("_([", next)
}

var (
	writtenExponent = regexp.MustCompile(`^(?:(?:\^|\*\*)(?:(-?\d+(?:\.\d+)?)|\((-?\d+(?:\.\d+)?)\))|([23]|⁻?[¹²³⁴]))`)
	superscripts    = strings.NewReplacer("⁻", "-", "¹", "1", "²", "2", "³", "3", "⁴", "4")
)

func (s *scanner) exponent() (float64, bool) {
	if s.at == len(s.text) {
		return 1, false
	}
	match := writtenExponent.FindStringSubmatch(s.text[s.at:])
	if match == nil {
		return 1, false
	}
	s.at += len(match[0])
	exponent, err := strconv.ParseFloat(match[1]+match[2]+superscripts.Replace(match[3]), 64)
	return exponent, err == nil
}
