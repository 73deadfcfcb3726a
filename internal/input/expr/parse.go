package expr

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/base/units"
)

// typography maps what word processors and data sheets print to what the grammar reads.
var typography = strings.NewReplacer(
	"−", "-", "–", "-", "×", "*", "÷", "/", "≤", "<=", "≥", ">=", "≠", "!=",
	"\u00a0", " ", "\u2009", " ", "\u202f", " ", "\u200b", "", "\t", " ", "\n", " ", "\r", " ",
)

// Parse reads an expression. From the loosest to the tightest, it binds: or, and, not, comparisons, + and -,
// * and /, a sign, ^, and a number with its unit.
func Parse(text string) (*Syntax, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf("the expression is longer than the limit of %d characters: split it into parameters or signals", MaxLength)
	}
	p := parser{text: strings.TrimSpace(typography.Replace(text))}
	if p.text == "" {
		return nil, errors.New("the expression is empty: write a value")
	}
	tree := p.disjunction()
	if p.skipSpace(); p.at < len(p.text) {
		p.unexpected("an operator")
	}
	return tree, p.err
}

// A parser keeps its first error and jumps to the end of the text, so that every rule returns at once.
type parser struct {
	text      string
	at, depth int
	err       error
}

func (p *parser) fail(format string, args ...any) *Syntax {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
	p.at = len(p.text)
	return &Syntax{}
}

func (p *parser) rest() string { return p.text[p.at:] }

func (p *parser) skipSpace() int {
	for p.at < len(p.text) && p.text[p.at] == ' ' {
		p.at++
	}
	return p.at
}

// take consumes the first of the tokens that comes next, and returns it, or "".
func (p *parser) take(tokens ...string) string {
	before := p.at
	p.skipSpace()
	for _, token := range tokens {
		if strings.HasPrefix(p.rest(), token) && (!isKeyword(token) || wordLength(p.rest()) == len(token)) {
			p.at += len(token)
			return token
		}
	}
	p.at = before
	return ""
}

var synonyms = map[string]string{"=": "==", "·": "*", "⋅": "*", "**": "^", "&&": "and", "||": "or"}

func (p *parser) operation(start int, operator string, args ...*Syntax) *Syntax {
	if usual, found := synonyms[operator]; found {
		operator = usual
	}
	return &Syntax{kind: operatorSyntax, text: p.text[start:p.at], operator: operator, args: args}
}

func (p *parser) chain(operand func(*parser) *Syntax, operators ...string) *Syntax {
	start := p.skipSpace()
	left := operand(p)
	for operator := p.take(operators...); operator != ""; operator = p.take(operators...) {
		left = p.operation(start, operator, left, operand(p))
	}
	return left
}

func (p *parser) nested(rule func(*parser) *Syntax) *Syntax {
	if p.depth == MaxDepth {
		return p.fail("the expression is nested deeper than the limit of %d: split it into parameters or signals", MaxDepth)
	}
	p.depth++
	tree := rule(p)
	p.depth--
	return tree
}

func (p *parser) disjunction() *Syntax { return p.chain((*parser).conjunction, "or", "||") }
func (p *parser) conjunction() *Syntax { return p.chain((*parser).negation, "and", "&&") }
func (p *parser) sum() *Syntax         { return p.chain((*parser).product, "+", "-") }
func (p *parser) product() *Syntax     { return p.chain((*parser).signed, "*", "/", "·", "⋅") }

func (p *parser) negation() *Syntax {
	start := p.skipSpace()
	if p.take("not") != "" {
		return p.operation(start, "not", p.nested((*parser).negation))
	}
	return p.comparison()
}

var comparators = []string{"<=", ">=", "==", "!=", "<", ">", "="}

func (p *parser) comparison() *Syntax {
	start := p.skipSpace()
	left := p.sum()
	operator := p.take(comparators...)
	if operator == "" {
		return left
	}
	tree := p.operation(start, operator, left, p.sum())
	if p.take(comparators...) != "" {
		return p.fail("comparisons cannot be chained: write a < b and b < c")
	}
	return tree
}

func (p *parser) signed() *Syntax {
	start := p.skipSpace()
	switch p.take("-", "+") {
	case "+":
		return p.nested((*parser).signed)
	case "-":
		operand := p.nested((*parser).signed)
		// -10 degC is ten below freezing, not minus 283 K.
		if operand.unit != nil && operand.unit.Offset != 0 {
			return &Syntax{text: p.text[start:p.at], number: -operand.number, unit: operand.unit}
		}
		return p.operation(start, "-", operand)
	}
	base := p.primary()
	switch p.take("^", "**", "²", "³") {
	case "":
		return base
	case "²":
		return p.operation(start, "^", base, &Syntax{text: "2", number: 2})
	case "³":
		return p.operation(start, "^", base, &Syntax{text: "3", number: 3})
	}
	return p.operation(start, "^", base, p.nested((*parser).signed))
}

func (p *parser) primary() *Syntax {
	if p.take("(") != "" {
		inner := p.nested((*parser).disjunction)
		p.expect(")")
		return inner
	}
	first, _ := utf8.DecodeRuneInString(p.rest())
	if digits := numberPattern.FindString(p.rest()); digits != "" {
		return p.quantity(digits)
	}
	if startsName(first) && !isKeyword(p.rest()[:wordLength(p.rest())]) {
		return p.nameOrCall()
	}
	return p.unexpected("a number or a name")
}

func (p *parser) expect(token string) {
	if p.take(token) == "" {
		p.unexpected(strconv.Quote(token))
	}
}

var (
	numberPattern = regexp.MustCompile(`^(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	commaPattern  = regexp.MustCompile(`[\d.]*\d,\d[\d,.]*`)
)

func (p *parser) quantity(digits string) *Syntax {
	start := p.at
	number, err := strconv.ParseFloat(strings.ReplaceAll(digits, "_", ""), 64)
	if err != nil {
		return p.fail("the number %s is too large: check its exponent", digits)
	}
	p.at += len(digits)
	end := p.at
	unit, size, err := units.Scan(p.text[p.skipSpace():])
	if err != nil {
		return p.fail("%w", err)
	}
	if size > 0 {
		p.at += size
		return &Syntax{text: p.text[start:p.at], number: number, unit: &unit}
	}
	if word := p.rest()[:wordLength(p.rest())]; IsName(word) && !isKeyword(word) {
		return p.unknownUnit(digits, word)
	}
	p.at = end
	return &Syntax{text: digits, number: number}
}

func (p *parser) unknownUnit(digits, word string) *Syntax {
	if word == "C" || word == "F" {
		return p.fail("%q is not a unit: write deg%s for a temperature", word, word)
	}
	if nearest := spelling.Nearest(word, units.Symbols()); nearest != "" && !IsReserved(word) && !strings.HasPrefix(p.rest()[len(word):], "(") {
		return p.fail("%q is not a unit: did you mean %q? To multiply, write %s * %s", word, nearest, digits, word)
	}
	return p.fail("%q is not a unit: to multiply, write %s * %s", word, digits, word)
}

func (p *parser) nameOrCall() *Syntax {
	start := p.at
	tree := &Syntax{kind: nameSyntax}
	for {
		size := wordLength(p.rest())
		next := step{name: p.rest()[:size]}
		for p.at += size; strings.HasPrefix(p.rest(), "["); p.expect("]") {
			p.at++
			next.indices = append(next.indices, p.nested((*parser).disjunction))
		}
		tree.path = append(tree.path, next)
		if !strings.HasPrefix(p.rest(), ".") || wordLength(p.rest()[1:]) == 0 {
			break
		}
		p.at++
	}
	if p.take("(") != "" {
		tree.kind = callSyntax
		for more := p.take(")") == ""; more; {
			tree.args = append(tree.args, p.nested((*parser).disjunction))
			if more = p.take(",") != ""; !more {
				p.expect(")")
			}
		}
	}
	tree.text = p.text[start:p.at]
	return tree
}

// unexpected explains the text that comes next, naming the usual slips.
func (p *parser) unexpected(wanted string) *Syntax {
	before := strings.TrimRight(p.text[:p.skipSpace()], " ")
	last, _ := utf8.DecodeLastRuneInString(before)
	next, _ := utf8.DecodeRuneInString(p.rest())
	found := p.rest()[:wordLength(p.rest())]
	if found == "" {
		found = string(next)
	}
	switch {
	case p.rest() == "":
		return p.fail("the expression ends too soon: add %s", wanted)
	case next == ',' && unicode.IsDigit(last) && commaPattern.MatchString(p.text[len(before)-1:]):
		number := commaPattern.FindString(p.text)
		return p.fail("%s has a decimal comma or a thousands separator: write a point for decimals, and nothing between thousands", number)
	case unicode.IsDigit(next) && unicode.IsDigit(last):
		return p.fail("there is a space inside a number, or no operator before %q: write numbers without spaces", found)
	case units.IsSymbol(found) && wanted != "a number or a name":
		return p.fail("the unit %q must follow a number: write * 1 %s, or give the unit with the number", found, found)
	}
	return p.fail("found %q where %s belongs: mend the expression there", found, wanted)
}
