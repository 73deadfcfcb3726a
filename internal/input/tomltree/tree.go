// Package tomltree reads TOML into a tree that keeps the order and the line of every value, in one pass.
// It accepts accented letters in bare keys, and explains the commonest slips.
package tomltree

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// Limits on a document.
const (
	MaxValues = 300_000
	MaxDepth  = 40

	maxMistakes = 20
)

// Kind is a set of kinds of value.
type Kind uint8

// The kinds of value.
const (
	Number Kind = 1 << iota
	String
	Bool
	Array
	Table
	Date
)

// Node is a value of any kind.
type Node struct {
	Kind Kind
	// headed and inline say how a table was written, as TOML lets neither sort be written twice.
	headed, inline bool
	Line           int
	// Key is the node's name in its table.
	Key string
	// Text is a string's content, or any other plain value as it was written.
	Text   string
	Number float64
	// Items holds the elements of an array or the entries of a table, in order.
	Items []*Node
	byKey map[string]*Node
}

// indexedFrom is the size from which a table is worth a map.
const indexedFrom = 12

// Get returns an entry of a table, or nil. The table itself may be nil.
func (n *Node) Get(key string) *Node {
	switch {
	case n == nil || n.Kind != Table:
		return nil
	case n.byKey != nil:
		return n.byKey[key]
	}
	for _, item := range n.Items {
		if item.Key == key {
			return item
		}
	}
	return nil
}

// Entries returns the entries of a table, and none for anything else.
func (n *Node) Entries() []*Node {
	if n == nil || n.Kind != Table {
		return nil
	}
	return n.Items
}

// Add appends an entry to a table, under its Key.
func (n *Node) Add(entry *Node) {
	n.Items = append(n.Items, entry)
	if n.byKey != nil {
		n.byKey[entry.Key] = entry
	} else if len(n.Items) >= indexedFrom {
		n.byKey = make(map[string]*Node, 2*indexedFrom)
		for _, item := range n.Items {
			n.byKey[item.Key] = item
		}
	}
}

// Rename gives an entry of a table another key, which must be free.
func (n *Node) Rename(entry *Node, key string) {
	if n.byKey != nil {
		delete(n.byKey, entry.Key)
		n.byKey[key] = entry
	}
	entry.Key = key
}

// Mistake is a fault in the text, with its remedy.
type Mistake struct {
	Line    int
	Message string
}

// Parse reads a document. It carries on after a mistake, from the next key or table.
func Parse(text string) (*Node, []Mistake) {
	data, mistakes := prepare(text)
	if data == nil {
		return nil, mistakes
	}
	root := &Node{Kind: Table, Line: 1}
	b := builder{data: data, root: root, current: root, mistakes: mistakes, lineStarts: []int{0}}
	for i, c := range data {
		if c == '\n' {
			b.lineStarts = append(b.lineStarts, i+1)
		}
	}
	for b.start < len(data) && len(b.mistakes) < maxMistakes {
		b.start = b.readOn()
	}
	slices.SortStableFunc(b.mistakes, func(a, b Mistake) int { return a.Line - b.Line })
	return root, slices.CompactFunc(b.mistakes, func(a, b Mistake) bool { return a.Line == b.Line })
}

type builder struct {
	data          []byte
	start         int // where the parser's input begins in data
	lineStarts    []int
	root, current *Node
	count         int
	mistakes      []Mistake
}

func (b *builder) fail(line int, format string, args ...any) {
	if len(b.mistakes) < maxMistakes {
		b.mistakes = append(b.mistakes, Mistake{line, fmt.Sprintf(format, args...)})
	}
}

func (b *builder) lineAt(offset int) int { return sort.SearchInts(b.lineStarts, b.start+offset+1) }

func (b *builder) lineText(line int) []byte {
	text, _, _ := bytes.Cut(b.data[b.lineStarts[line-1]:], []byte("\n"))
	return text
}

var startsEntry = regexp.MustCompile(`^\s*(\[+\s*[A-Za-z_][^,]*$|[\w."-]+\s*=)`)

// readOn reads up to the next mistake in the syntax, and returns where to go on.
func (b *builder) readOn() int {
	var parser unstable.Parser
	parser.Reset(b.data[b.start:])
	for parser.NextExpression() {
		b.statement(parser.Expression())
		if b.count > MaxValues {
			b.fail(b.current.Line, tooManyValues, MaxValues)
			return len(b.data)
		}
	}
	var fault *unstable.ParserError
	if !errors.As(parser.Error(), &fault) {
		return len(b.data)
	}
	// The highlight is a slice of the input, so its spare capacity tells where it starts.
	offset := min(max(cap(b.data[b.start:])-cap(fault.Highlight), 0), len(b.data)-b.start-1)
	line := b.lineAt(offset)
	text := b.lineText(line)
	b.fail(line, "%s", explain(string(text), b.start+offset-b.lineStarts[line-1], fault.Message))
	// What follows may belong to a table whose heading was lost.
	b.current = &Node{Kind: Table}
	for line++; line <= len(b.lineStarts); line++ {
		if text := b.lineText(line); bytes.ContainsAny(text, "[=") && startsEntry.Match(text) {
			return b.lineStarts[line-1]
		}
	}
	return len(b.data)
}

func (b *builder) statement(n *unstable.Node) {
	if n.Kind == unstable.KeyValue {
		b.assign(b.current, n)
		return
	}
	parent, key, line := b.descend(b.root, n)
	b.current = &Node{Kind: Table, Key: key, Line: line, headed: true}
	switch existing := parent.Get(key); {
	case n.Kind == unstable.ArrayTable:
		b.fail(line, "[[double brackets]] are not used in scenes: give each table a name of its own, as in [body.crank]")
	case existing == nil:
		parent.Add(b.current)
	case existing.Kind == Table && !existing.headed && !existing.inline:
		existing.headed, existing.Line, b.current = true, line, existing
	default:
		b.twice(line, existing)
	}
}

func (b *builder) twice(line int, first *Node) {
	b.fail(line, "%q is already given on line %d: remove or rename one of the two", first.Key, first.Line)
}

// descend follows all but the last part of a dotted key, making tables as needed.
func (b *builder) descend(table *Node, n *unstable.Node) (parent *Node, last string, line int) {
	depth := 0
	for keys := n.Key(); keys.Next(); depth++ {
		key := keys.Node()
		last, line = string(key.Data), b.lineAt(int(key.Raw.Offset))
		b.count++
		if keys.IsLast() {
			break
		}
		inner := table.Get(last)
		switch {
		case depth == MaxDepth:
			b.fail(line, tooDeep, MaxDepth)
			return &Node{Kind: Table}, last, line
		case inner == nil:
			inner = &Node{Kind: Table, Key: last, Line: line}
			table.Add(inner)
		case inner.Kind != Table || inner.inline:
			b.twice(line, inner)
			inner = &Node{Kind: Table}
		}
		table = inner
	}
	return table, last, line
}

func (b *builder) assign(table *Node, n *unstable.Node) {
	parent, key, line := b.descend(table, n)
	value := b.value(n.Value(), line)
	value.Key, value.Line = key, line
	if existing := parent.Get(key); existing != nil {
		b.twice(line, existing)
		return
	}
	parent.Add(value)
}

func (b *builder) value(n *unstable.Node, line int) *Node {
	if n.Raw.Length > 0 {
		line = b.lineAt(int(n.Raw.Offset))
	}
	node := &Node{Kind: Date, Line: line, Text: string(n.Data)}
	switch n.Kind {
	case unstable.String:
		node.Kind = String
	case unstable.Bool:
		node.Kind = Bool
	case unstable.Integer, unstable.Float:
		node.Kind, node.Number = Number, b.number(node)
	case unstable.Array:
		node.Kind = Array
		for items := n.Children(); items.Next(); b.count++ {
			node.Items = append(node.Items, b.value(items.Node(), line))
		}
		if len(node.Items) > 0 {
			node.Line = node.Items[0].Line
		}
	case unstable.InlineTable:
		node.Kind, node.inline = Table, true
		for entries := n.Children(); entries.Next(); {
			b.assign(node, entries.Node())
		}
	default:
	}
	return node
}

func (b *builder) number(node *Node) float64 {
	digits := strings.ReplaceAll(node.Text, "_", "")
	if strings.ContainsAny(digits, "xob") {
		whole, err := strconv.ParseInt(digits, 0, 64)
		if err == nil {
			return float64(whole)
		}
	}
	number, err := strconv.ParseFloat(digits, 64)
	if err != nil || strings.Contains(digits, "nan") {
		b.fail(node.Line, "%.40s is not a finite number: write one such as 1.5 or 2e-3", node.Text)
	}
	return number
}
