package tomltree

import "strings"

// An origin says how a table was defined. TOML lets each be defined once, but the library lets a heading or a dotted
// key reopen one, and drops the second value of "a.b = 1" and "a = 2" without a word.
type origin uint8

const (
	// implied is a table that is only mentioned, as body is by [body.crank], and may still be defined.
	implied origin = iota
	headed
	dotted
	braced
)

const (
	givenTwice  = "%q is already given on line %d: remove or rename one of the two"
	headedTwice = "the table %q is already defined by the dotted key on line %d: move that key and its like under this heading, or write these keys beside it as %s.KEY"
	dottedTwice = "the table %q is already defined by the heading on line %d: move this key under that heading, without the %s. before it"
)

// head returns the table that a heading defines. After a mistake, that table is outside the tree.
func (n *Node) head(key []string, line int, found *mistakes) *Node {
	parent, name := n.descend(key, line, implied, found)
	table := &Node{Kind: Table, Key: name, Line: line, origin: headed}
	switch existing := parent.Get(name); {
	case existing == nil:
		parent.Add(table)
	case existing.Kind == Table && existing.origin == implied:
		existing.origin, existing.Line = headed, line
		return existing
	case existing.origin == dotted:
		found.add(line, headedTwice, name, existing.Line, name)
	default:
		found.add(line, givenTwice, name, existing.Line)
	}
	return table
}

// assign puts a value in a table, under a key that may be dotted.
func (n *Node) assign(key []string, value *Node, found *mistakes) {
	parent, name := n.descend(key, value.Line, dotted, found)
	if existing := parent.Get(name); existing != nil {
		found.add(value.Line, givenTwice, name, existing.Line)
		return
	}
	value.Key = name
	parent.Add(value)
}

// descend follows all but the last part of a key, making tables of the given origin as needed.
func (n *Node) descend(key []string, line int, made origin, found *mistakes) (parent *Node, last string) {
	parent, last = n, key[len(key)-1]
	for depth, name := range key[:len(key)-1] {
		inner := parent.Get(name)
		switch {
		case inner == nil:
			inner = &Node{Kind: Table, Key: name, Line: line, origin: made}
			parent.Add(inner)
		case inner.Kind != Table || inner.origin == braced:
			found.add(line, givenTwice, name, inner.Line)
			return &Node{Kind: Table}, last
		case inner.origin == headed && made == dotted:
			found.add(line, dottedTwice, name, inner.Line, strings.Join(key[:depth+1], "."))
			return &Node{Kind: Table}, last
		}
		parent = inner
	}
	return parent, last
}
