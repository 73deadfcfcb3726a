package tomltree

import (
	"fmt"
	"regexp"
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

var (
	commaNumber = regexp.MustCompile(`=\s*([-+]?\d+,\d+)`)
	bareDot     = regexp.MustCompile(`[=\[,]\s*[-+]?(\.\d|\d+\.([^\d]|$))`)
	// unquoted finds a value that is more than a number: one with a unit, a name or an operator.
	unquoted = regexp.MustCompile(`[=\[,]\s*([-+(]*[\pL\d][^"'=\[\]{},#]*?)\s*([,\]}#]|$)`)
	keyless  = regexp.MustCompile(`^\s*(//|;|%)`)
)

var quotedOrComment = regexp.MustCompile(`"[^"]*"|#.*`)

func unquotedPart(line string) string { return quotedOrComment.ReplaceAllString(line, "") }

// explain words a syntax error at a column of a line, naming its likely cause.
func explain(line string, column int, message string) string {
	// Only the neighbourhood of the mistake matters, however long the line.
	const reach = 500
	if len(line) > 2*reach {
		from := max(column-reach, 0)
		line, column = "="+line[from:min(column+reach, len(line))], column-from+1
	}
	if match := commaNumber.FindStringSubmatch(line); match != nil {
		return fmt.Sprintf("%s has a decimal comma: write %s", match[1], strings.Replace(match[1], ",", ".", 1))
	}
	switch {
	case strings.HasPrefix(strings.TrimSpace(line), "```"):
		return "this is a Markdown fence, left from copying: remove the line"
	case strings.ContainsAny(unquotedPart(line), "“”‘’„«»"):
		return `the line has typographic quotes, as a word processor makes: write straight ones, as in "100 mm"`
	case strings.Contains(unquotedPart(line), "−"):
		return "the line has a typographic minus sign: write a plain -"
	case keyless.MatchString(line):
		return "a comment starts with #: write that in place of " + strings.TrimSpace(keyless.FindString(line))
	case strings.Contains(line, `\`) && strings.Contains(message, "escape"):
		return `a backslash in double quotes is an escape: write a path with / in place of \, or in single quotes`
	case bareDot.MatchString(line):
		return "a TOML number needs a digit on each side of its point: write 0.5 for .5, and 1.0 for 1."
	}
	if equals := strings.IndexByte(line, '='); equals >= 0 && column > equals {
		for from := equals; from <= column && from < len(line); {
			match := unquoted.FindStringSubmatchIndex(line[from:])
			if match == nil {
				break
			}
			if value := line[from+match[2] : from+match[3]]; from+match[2] <= column+1 && column <= from+match[3] {
				return fmt.Sprintf("a value with a unit, a name or a calculation goes in quotes: write %.60q", value)
			}
			from += match[3]
		}
	}
	return "this is not valid TOML (" + message + "): check the quotes, brackets and commas here and just above"
}
