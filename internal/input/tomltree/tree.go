// Package tomltree reads TOML into a tree that keeps the order and the line of every value.
// It accepts accented letters in bare keys, and explains the commonest slips.
//
// github.com/BurntSushi/toml judges the syntax and decodes the values. This package adds what that lacks: lines,
// limits, a refusal of every table that is defined twice, and all of a file's mistakes at once.
package tomltree

// Limits on a document.
const (
	MaxValues = 300_000
	MaxDepth  = 40
	// MaxPathBytes bounds the library's work on dotted keys and braces, where it writes out the path of every key.
	MaxPathBytes = 128 << 20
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
	Kind   Kind
	origin origin
	Line   int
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
