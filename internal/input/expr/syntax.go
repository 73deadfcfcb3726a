// Package expr holds the expressions of the scene language. Parse reads one, a Checker resolves its names, checks its
// dimensions and folds its constants into a Value, and a compiler turns a Value into closures that never allocate.
package expr

import (
	"strings"
	"unicode"

	"github.com/pinion-mbd/pinion/internal/base/units"
)

// Limits on one expression as it is written.
const (
	MaxLength = 20_000
	MaxDepth  = 100
)

type syntaxKind uint8

const (
	numberSyntax syntaxKind = iota
	nameSyntax
	callSyntax
	operatorSyntax
)

// Syntax is a parsed expression whose names are not yet resolved. It is never changed, so it can be shared.
type Syntax struct {
	kind syntaxKind
	// text is the stretch of the source that this node covers.
	text     string
	number   float64
	unit     *units.Unit
	path     []step
	operator string
	args     []*Syntax
}

// A step is one part of a dotted name, with the indices of a repeated copy.
type step struct {
	name    string
	indices []*Syntax
}

// String returns the expression as it was written.
func (s *Syntax) String() string { return s.text }

// IsBareNumber reports whether the expression is one number with no unit.
func (s *Syntax) IsBareNumber() bool {
	literal := s.literal()
	return literal != nil && literal.unit == nil
}

// WrittenUnit returns the unit of an expression that is one number with a unit, and otherwise "".
func (s *Syntax) WrittenUnit() string {
	if literal := s.literal(); literal != nil && literal.unit != nil {
		return literal.unit.Name
	}
	return ""
}

func (s *Syntax) literal() *Syntax {
	if s.operator == "-" && len(s.args) == 1 {
		s = s.args[0]
	}
	if s.kind != numberSyntax {
		return nil
	}
	return s
}

// HasNames reports whether the expression names anything but pi and functions.
func (s *Syntax) HasNames() bool {
	for _, arg := range s.args {
		if arg.HasNames() {
			return true
		}
	}
	return s.kind == nameSyntax && !isPi(s.text)
}

// Difference turns the equation "a = b" into a - b.
func (s *Syntax) Difference() (*Syntax, bool) {
	if s.operator != "==" {
		return nil, false
	}
	return &Syntax{kind: operatorSyntax, text: s.text, operator: "-", args: s.args}, true
}

// IsName reports whether text can be written as a name in an expression.
func IsName(text string) bool {
	return text != "" && wordLength(text) == len(text) && startsName([]rune(text)[0])
}

// IsReserved reports whether the language itself gives name a meaning.
func IsReserved(name string) bool { return name == "t" || isPi(name) || isKeyword(name) }

func isPi(name string) bool      { return name == "pi" || name == "π" }
func isKeyword(name string) bool { return name == "and" || name == "or" || name == "not" }
func startsName(r rune) bool     { return r == '_' || unicode.IsLetter(r) }

func wordLength(text string) int {
	return len(text) - len(strings.TrimLeftFunc(text, func(r rune) bool {
		return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r)
	}))
}
