package dxf

import (
	"math"
	"strconv"
	"strings"
)

// A DXF file is a list of pairs of lines: a group code, then its value.
type pair struct {
	code  int
	value string
	// line is that of the value.
	line int
}

// The group codes that are read.
const (
	codeKind       = 0
	codeName       = 2
	codeLineType   = 6
	codeLayer      = 8
	codeVariable   = 9
	codeX          = 10
	codeEndX       = 11
	codeY          = 20
	codeEndY       = 21
	codeZ          = 30
	codeEndZ       = 31
	codeElevation  = 38
	codeRadius     = 40
	codeBulge      = 42
	codeStartAngle = 50
	codeEndAngle   = 51
	codeInvisible  = 60
	codeColour     = 62
	codePaperSpace = 67
	codeFlags      = 70
	codeNormalX    = 210
	codeNormalY    = 220
	codeNormalZ    = 230
	codeComment    = 999
)

// scanner splits the text into records. It keeps its first error, and then reads nothing more.
type scanner struct {
	rest string
	line int
	// ahead is the pair that opens the next record.
	ahead pair
	pairs []pair
	err   error
}

// record is a pair of code 0, which gives its kind, and the pairs that follow. It is valid until the next is read.
type record struct {
	kind    string
	line    int
	pairs   []pair
	scanner *scanner
}

func newScanner(text string) *scanner {
	s := &scanner{rest: text}
	if s.ahead = s.nextPair(); s.err != nil || s.ahead.code != codeKind {
		s.err = errorAt(1, "this is not a DXF file: export the drawing as text (ASCII) DXF")
	}
	return s
}

func (s *scanner) fail(line int, format string, args ...any) {
	if s.err == nil {
		s.err = errorAt(line, format, args...)
	}
}

func (s *scanner) nextLine() string {
	if s.rest == "" {
		s.fail(s.line, "the file is cut short: export it again")
	}
	line, rest, _ := strings.Cut(s.rest, "\n")
	s.rest = rest
	s.line++
	return strings.TrimSpace(line)
}

func (s *scanner) nextPair() pair {
	for s.err == nil {
		text := s.nextLine()
		code, err := strconv.Atoi(text)
		if err != nil {
			s.fail(s.line, "expected a group code, but found %.40q: the file is damaged, so export it again", text)
		}
		if value := s.nextLine(); code != codeComment {
			return pair{code: code, value: value, line: s.line}
		}
	}
	return pair{}
}

// next returns the next record, or false at the end of the file or after an error.
func (s *scanner) next() (record, bool) {
	const maxPairs = 8 * MaxPoints
	head := s.ahead
	if s.err != nil || head.value == "EOF" || head.value == "ENDSEC" && strings.TrimSpace(s.rest) == "" {
		return record{}, false
	}
	s.pairs = s.pairs[:0]
	for s.ahead = s.nextPair(); s.ahead.code != codeKind; s.ahead = s.nextPair() {
		if s.pairs = append(s.pairs, s.ahead); len(s.pairs) > maxPairs {
			s.fail(head.line, "this entity is larger than the limit of %d points: simplify it", MaxPoints)
		}
	}
	return record{kind: head.value, line: head.line, pairs: s.pairs, scanner: s}, s.err == nil
}

func (s *scanner) number(p pair) float64 {
	value, err := strconv.ParseFloat(p.value, 64)
	switch {
	case err != nil && strings.Contains(p.value, ","):
		s.fail(p.line, "%.40q has a decimal comma: export the drawing with decimal points", p.value)
	case err != nil || !(math.Abs(value) < 1e30):
		s.fail(p.line, "expected a number, but found %.40q: the file is damaged, so export it again", p.value)
	default:
		return value
	}
	return 0
}

func (r record) find(code int) (pair, bool) {
	for _, p := range r.pairs {
		if p.code == code {
			return p, true
		}
	}
	return pair{}, false
}

func (r record) text(code int) string {
	p, _ := r.find(code)
	return p.value
}

func (r record) optional(code int, otherwise float64) float64 {
	if p, found := r.find(code); found {
		return r.scanner.number(p)
	}
	return otherwise
}

func (r record) required(code int) float64 {
	if _, found := r.find(code); !found {
		r.scanner.fail(r.line, "this %s lacks group code %d: the file is damaged, so export it again", r.kind, code)
	}
	return r.optional(code, 0)
}

func (r record) hasFlag(mask int) bool { return int(r.optional(codeFlags, 0))&mask != 0 }
