package tomltree

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	tooManyValues = "the file holds more than the limit of %d values: use repeat for copies, and a CSV or DXF file for long lists of points"
	tooDeep       = "tables and lists are nested deeper than the limit of %d: flatten them"
	decimalComma  = "%s looks like a number with a decimal comma: write %s, or put a space after the comma if two numbers are meant"
)

// A preparer makes one pass over the text outside strings and comments. It quotes accented keys, turns typographic
// spaces into plain ones, enforces the limits before the parser spends memory, and finds decimal commas in lists.
type preparer struct {
	text       string
	at         int
	out        []byte
	line       int
	separators int
	open       []bracket
	mistakes   []Mistake
}

// A bracket records how the commas of a list are spaced. In [0,5, 0] the tight one is a decimal comma.
type bracket struct {
	spaced bool
	tight  string
	line   int
}

// prepare returns nil in place of a text that is past a limit.
func prepare(text string) ([]byte, []Mistake) {
	p := preparer{text: text, line: 1, out: make([]byte, 0, len(text)+1)}
	for p.at < len(text) {
		p.next()
		if len(p.open) > MaxDepth {
			return nil, []Mistake{{p.line, fmt.Sprintf(tooDeep, MaxDepth)}}
		}
		if p.separators > MaxValues {
			return nil, []Mistake{{p.line, fmt.Sprintf(tooManyValues, MaxValues)}}
		}
	}
	return p.out, p.mistakes
}

func (p *preparer) copy(size int) {
	piece := p.text[p.at : p.at+size]
	p.out = append(p.out, piece...)
	p.line += strings.Count(piece, "\n")
	p.at += size
}

func (p *preparer) next() {
	rest := p.text[p.at:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case r == '#':
		comment, _, _ := strings.Cut(rest, "\n")
		size = len(comment)
	case r == '"' || r == '\'':
		size = stringLength(rest)
	case r == '[' || r == '{':
		p.open = append(p.open, bracket{})
	case r == ']' || r == '}':
		p.close()
	case r == ',':
		p.comma()
	case r == '.' && !strings.ContainsAny(rest[1:min(2, len(rest))], digits):
		p.separators++
	case inKey(r):
		p.word(rest[:len(rest)-len(strings.TrimLeftFunc(rest, inKey))])
		return
	case r >= utf8.RuneSelf && (unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff'):
		p.out, p.at = append(p.out, ' '), p.at+size
		return
	}
	p.copy(size)
}

func inKey(r rune) bool {
	return r == '_' || r == '-' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// word quotes a key that is not ASCII. A word that no "=", "." or "]" follows is no key, and is left to be refused.
func (p *preparer) word(word string) {
	after := strings.TrimLeft(p.text[p.at+len(word):], " \t\u00a0")
	quote := utf8.RuneCountInString(word) < len(word) && after != "" && strings.ContainsRune("=.]", rune(after[0]))
	if quote {
		p.out = append(p.out, '"')
	}
	p.copy(len(word))
	if quote {
		p.out = append(p.out, '"')
	}
}

// stringLength measures the string that starts the text, or as much of it as its line holds.
func stringLength(text string) int {
	mark := text[:1]
	if triple := strings.Repeat(mark, 3); strings.HasPrefix(text, triple) {
		mark = triple
	}
	for i := len(mark); i < len(text); i++ {
		switch {
		case text[i] == '\\' && mark[0] == '"':
			i++
		case text[i] == '\n' && len(mark) == 1:
			return i
		case strings.HasPrefix(text[i:], mark) && (len(mark) == 1 || !strings.HasPrefix(text[i+1:], mark)):
			return i + len(mark)
		}
	}
	return len(text)
}

const digits = "0123456789"

func (p *preparer) comma() {
	p.separators++
	if len(p.open) == 0 {
		return
	}
	list := &p.open[len(p.open)-1]
	before, after := p.text[:p.at], p.text[p.at+1:]
	head, tail := strings.TrimRight(before, digits), strings.TrimLeft(after, digits)
	whole, fraction := before[len(head):], after[:len(after)-len(tail)]
	switch {
	case strings.HasPrefix(after, " ") && !strings.HasPrefix(after, " ]"):
		list.spaced = true
	case whole != "" && strings.Trim(fraction, "0") != "" && !strings.HasSuffix(head, ".") && !strings.HasPrefix(tail, "."):
		list.tight, list.line = whole+","+fraction, p.line
	}
}

func (p *preparer) close() {
	if len(p.open) == 0 {
		return
	}
	list := p.open[len(p.open)-1]
	p.open = p.open[:len(p.open)-1]
	if list.spaced && list.tight != "" && len(p.mistakes) < maxMistakes {
		p.mistakes = append(p.mistakes, Mistake{list.line, commaAdvice(list.tight)})
	}
}

func commaAdvice(number string) string {
	return fmt.Sprintf(decimalComma, number, strings.Replace(number, ",", ".", 1))
}
