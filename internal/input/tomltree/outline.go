package tomltree

import (
	"fmt"
	"strings"
)

const (
	// partBytes is the room that the library takes for each part of a path, besides its name.
	partBytes = 25

	pathsTooLong = "the keys, each written out in full, pass the limit of %d MB: shorten the keys, or move their first parts into [headings]"
)

// A statement is a heading, or a key with its value, together with the comments above it.
type statement struct {
	text             string
	start, startLine int
	// key is nil if there are only comments, and value is nil for a heading.
	key   []string
	value *Node
	line  int
	// listed marks a heading in double brackets.
	listed bool
	// broken marks a statement that could not be followed to its end.
	broken bool
	// longIntegers holds the offset of the end of each whole number that may not fit in 64 bits.
	longIntegers []int
	mistakes     mistakes
}

// An outliner finds where statements, keys and values begin, since the library keeps no line for the elements of a list.
// It takes whatever stands between the punctuation on trust, and leaves the library to judge it.
type outliner struct {
	text     string
	at, line int
	found    statement

	values, pathBytes int
	exceeded          *Mistake
}

// statement outlines the next statement. Its values have lines and their text as written, but are not yet decoded.
func (o *outliner) statement() statement {
	s := &o.found
	*s = statement{start: o.at, startLine: o.line}
	o.skipBlanks()
	s.line = o.line
	switch {
	case o.at == len(o.text):
	case o.accept('['):
		s.listed = o.accept('[')
		s.key, _ = o.key(']', 0)
	default:
		s.key, s.value = o.entry(0)
	}
	o.skipLine()
	s.text = o.text[s.start:o.at]
	return *s
}

// entry reads a key and its value, in a table whose path is of the given size.
func (o *outliner) entry(path int) ([]string, *Node) {
	line := o.line
	key, path := o.key('=', path)
	if o.found.broken {
		return nil, nil
	}
	o.span(" \t")
	value := o.value(path)
	value.Line = line
	return key, value
}

// key reads a key and the mark that ends it, and adds its size to the path's.
func (o *outliner) key(end byte, path int) (parts []string, longer int) {
	for more := true; more && !o.found.broken; more = o.accept('.') {
		o.span(" \t")
		var name string
		if o.atString() {
			name = unquote(o.quoted())
		} else {
			name = o.until(" \t\r\n.=,#\"'[]{}")
		}
		o.span(" \t")
		parts, path = append(parts, name), path+len(name)+partBytes
		o.count(path)
		if len(parts) > MaxDepth+1 {
			o.exceed(fmt.Sprintf(tooDeep, MaxDepth))
		}
	}
	o.expect(end)
	return parts, path
}

func (o *outliner) value(path int) *Node {
	node := &Node{Line: o.line}
	switch {
	case o.accept('['):
		node.Kind = Array
		o.items(']', func() {
			o.count(0)
			node.Items = append(node.Items, o.value(path))
		})
		if len(node.Items) > 0 {
			node.Line = node.Items[0].Line
		}
	case o.accept('{'):
		node.Kind, node.origin = Table, braced
		o.items('}', func() {
			if key, value := o.entry(path); value != nil {
				node.assign(key, value, &o.found.mistakes)
			}
		})
	case o.atString():
		o.quoted()
		return node
	default:
		o.bare(node)
		return node
	}
	o.charge(path)
	return node
}

// bare reads a value without quotes: a number, a date, true or false.
func (o *outliner) bare(node *Node) {
	start := o.at
	node.Text = strings.TrimRight(o.until("\r\n,#\"'[]{}"), " \t")
	const safeDigits = 18
	if len(node.Text) > safeDigits && strings.Trim(strings.TrimLeft(node.Text, "+-"), digits+"_") == "" {
		o.found.longIntegers = append(o.found.longIntegers, start+len(node.Text)-o.found.start)
	}
}

// items reads what stands between commas, up to a closing bracket.
func (o *outliner) items(end byte, read func()) {
	for o.skipBlanks(); !o.accept(end); o.skipBlanks() {
		if read(); o.found.broken {
			return
		}
		if o.skipBlanks(); !o.accept(',') {
			o.expect(end)
			return
		}
	}
}

func (o *outliner) count(path int) {
	if o.values++; o.values > MaxValues {
		o.exceed(fmt.Sprintf(tooManyValues, MaxValues))
	}
	o.charge(path)
}

func (o *outliner) charge(path int) {
	if o.pathBytes += path; o.pathBytes > MaxPathBytes {
		o.exceed(fmt.Sprintf(pathsTooLong, MaxPathBytes>>20))
	}
}

func (o *outliner) exceed(message string) {
	if o.exceeded == nil {
		o.exceeded, o.found.broken = &Mistake{o.line, message}, true
	}
}

func (o *outliner) accept(mark byte) bool {
	found := o.at < len(o.text) && o.text[o.at] == mark
	if found {
		o.at++
	}
	return found
}

func (o *outliner) expect(mark byte) {
	if !o.accept(mark) {
		o.found.broken = true
	}
}

func (o *outliner) take(size int) string {
	piece := o.text[o.at : o.at+size]
	o.at, o.line = o.at+size, o.line+strings.Count(piece, "\n")
	return piece
}

func (o *outliner) span(marks string) {
	rest := o.text[o.at:]
	o.take(len(rest) - len(strings.TrimLeft(rest, marks)))
}

func (o *outliner) until(marks string) string {
	size := strings.IndexAny(o.text[o.at:], marks)
	if size < 0 {
		size = len(o.text) - o.at
	}
	return o.take(size)
}

func (o *outliner) atHeading() bool {
	ahead := outliner{text: o.text, at: o.at}
	ahead.skipBlanks()
	return ahead.accept('[')
}

func (o *outliner) atString() bool {
	return o.at < len(o.text) && (o.text[o.at] == '"' || o.text[o.at] == '\'')
}

func (o *outliner) quoted() string { return o.take(stringLength(o.text[o.at:])) }

// skipBlanks passes over spaces, line ends and comments.
func (o *outliner) skipBlanks() {
	for o.span(" \t\r\n"); o.accept('#'); o.span(" \t\r\n") {
		o.until("\n")
	}
}

func (o *outliner) restOfLine() string {
	text, _, _ := strings.Cut(o.text[o.at:], "\n")
	return text
}

func (o *outliner) skipLine() { o.take(min(len(o.restOfLine())+1, len(o.text)-o.at)) }
