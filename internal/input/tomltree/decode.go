package tomltree

import (
	"errors"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/BurntSushi/toml"
)

const notFinite = "%.40s is not a finite number: write one such as 1.5 or 2e-3"

var endsValue = regexp.MustCompile(`^[ \t]*([,\]}#\r\n]|$)`)

// A syntaxError is the library's complaint, at an offset in a statement.
type syntaxError struct {
	offset  int
	message string
}

// decodeTogether fills in the values of the statements that make up a text, and reports whether all are sound.
func decodeTogether(text string, batch []statement) bool {
	var document any
	if _, err := toml.Decode(text, &document); err != nil {
		return false
	}
	table := document
	for i := range batch {
		s := &batch[i]
		if s.value == nil {
			table = entryOf(document, s.key...)
		} else if s.fill(s.value, entryOf(table, s.key...)); s.mistakes != nil {
			return false
		}
	}
	return true
}

// decode has the library judge a statement, and fills in its values. Mistakes other than of syntax join its own.
func (s *statement) decode() *syntaxError {
	var decoded any
	text := s.widened()
	_, err := toml.Decode(text, &decoded)
	if err == nil && !s.broken {
		if s.value != nil {
			s.fill(s.value, entryOf(decoded, s.key...))
		}
		return nil
	}
	fault := toml.ParseError{Message: "the line is incomplete", Position: toml.Position{Start: len(text)}}
	errors.As(err, &fault)
	// The position spans what was read of the last token, so its end is where the reading stopped.
	offset := s.narrowed(fault.Position.Start + fault.Position.Len - 1)
	if strings.Contains(fault.Message, "control characters") {
		// The library stops short of such a character, which may be the first of its line.
		offset += max(strings.IndexFunc(s.text[offset:], func(r rune) bool { return r != '\n' }), 0)
	}
	number, _, overflows := strings.Cut(fault.Message, " is out of range for ")
	switch {
	case s.broken:
	case overflows && endsValue.MatchString(s.text[offset+1:]):
		s.mistakes.add(s.startLine+strings.Count(s.text[:offset], "\n"), notFinite, number)
		return nil
	case len(s.mistakes) > 0:
		// A key is given twice within braces, and the outline knows both lines.
		return nil
	}
	return &syntaxError{offset, fault.Message}
}

// widening makes a whole number a fraction, which the library takes however large it is.
const widening = ".0"

func (s *statement) widened() string {
	if s.longIntegers == nil {
		return s.text
	}
	var pieces []string
	from := 0
	for _, end := range s.longIntegers {
		pieces, from = append(pieces, s.text[from:end]), end
	}
	return strings.Join(append(pieces, s.text[from:]), widening)
}

// narrowed turns an offset in the widened text into one within the statement's own.
func (s *statement) narrowed(offset int) int {
	for _, end := range s.longIntegers {
		if offset >= end {
			offset -= len(widening)
		}
	}
	return min(max(offset, 0), len(s.text)-1)
}

func entryOf(decoded any, key ...string) any {
	for _, name := range key {
		table, _ := decoded.(map[string]any)
		decoded = table[name]
	}
	return decoded
}

// fill gives an outline its values.
func (s *statement) fill(node *Node, decoded any) {
	switch node.Kind {
	case Table:
		for _, entry := range node.Items {
			s.fill(entry, entryOf(decoded, entry.Key))
		}
	case Array:
		list, _ := decoded.([]any)
		if len(list) != len(node.Items) {
			s.dropped(node)
		}
		for i := range min(len(list), len(node.Items)) {
			s.fill(node.Items[i], list[i])
		}
	default:
		s.fillPlain(node, decoded)
	}
}

func (s *statement) fillPlain(node *Node, decoded any) {
	switch value := decoded.(type) {
	case string:
		node.Kind, node.Text = String, value
	case bool:
		node.Kind = Bool
	case int64:
		node.Kind, node.Number = Number, float64(value)
		if node.Text == "-0" {
			node.Number = math.Copysign(0, -1) // The sign picks a side of atan2's cut.
		}
	case float64:
		node.Kind, node.Number = Number, value
		if math.IsNaN(value) {
			s.mistakes.add(node.Line, notFinite, node.Text)
		}
	case time.Time:
		node.Kind = Date
	default:
		s.dropped(node)
	}
}

// dropped reports a value that the library lost. It loses one only to a key that is given twice, or to an empty key.
func (s *statement) dropped(node *Node) {
	if s.mistakes == nil {
		s.mistakes.add(node.Line, "this value holds an empty key: give the key a name")
	}
}

// unquote decodes a quoted part of a key. A faulty one is refused later, with its statement.
func unquote(quoted string) string {
	if len(quoted) >= 2 && !strings.Contains(quoted, `\`) {
		return quoted[1 : len(quoted)-1]
	}
	var decoded struct{ Name string }
	if _, err := toml.Decode("Name = "+quoted, &decoded); err != nil {
		return quoted
	}
	return decoded.Name
}
