package tomltree

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const (
	maxMistakes = 20
	// batchSize is how many statements the library is given at once. Given a whole file it would copy a table's
	// heading for each key under it, in a time that grows as their product. Given each alone, it takes twice as long.
	batchSize = 32
)

// Mistake is a fault in the text, with its remedy.
type Mistake struct {
	Line    int
	Message string
}

type mistakes []Mistake

func (m *mistakes) add(line int, format string, args ...any) {
	if len(*m) < maxMistakes {
		*m = append(*m, Mistake{line, fmt.Sprintf(format, args...)})
	}
}

// Parse reads a document. It carries on after a mistake, from the next key or table.
func Parse(text string) (*Node, []Mistake) {
	data, found := prepare(text)
	if data == nil {
		return nil, found
	}
	root := &Node{Kind: Table, Line: 1}
	p := parser{outliner: outliner{text: string(data), line: 1}, root: root, current: root, mistakes: found}
	for p.more() {
		if !p.readBatch() {
			for i := 0; i < batchSize && p.more(); i++ {
				p.readOne()
			}
		}
	}
	slices.SortStableFunc(p.mistakes, func(a, b Mistake) int { return a.Line - b.Line })
	return root, slices.CompactFunc(p.mistakes, func(a, b Mistake) bool { return a.Line == b.Line })
}

type parser struct {
	outliner
	root, current *Node
	mistakes      mistakes
	batch         [batchSize]statement
}

func (p *parser) more() bool {
	return p.at < len(p.text) && len(p.mistakes) < maxMistakes && p.exceeded == nil
}

// readBatch reads the next few statements together. If any of them needs a closer look, it reads none.
func (p *parser) readBatch() bool {
	ahead, batch := p.outliner, p.batch[:0]
	for len(batch) < batchSize && ahead.at < len(ahead.text) {
		// Keys that are parted from their heading look like the document's own, and could clash with the next heading.
		if len(batch) > 0 && batch[0].value != nil && ahead.atHeading() {
			break
		}
		s := ahead.statement()
		if s.broken || s.listed || s.longIntegers != nil {
			return false
		}
		batch = append(batch, s)
	}
	if !decodeTogether(p.text[p.at:ahead.at], batch) {
		return false
	}
	p.outliner = ahead
	for i := range batch {
		p.place(&batch[i])
	}
	return true
}

// readOne reads the next statement alone, since the library stops at its first mistake.
func (p *parser) readOne() {
	s := p.statement()
	if p.exceeded != nil {
		p.mistakes = append(p.mistakes, *p.exceeded)
	} else if fault := s.decode(); fault != nil {
		p.refuse(&s, fault)
	} else {
		p.place(&s)
	}
}

// place puts a decoded statement in the tree.
func (p *parser) place(s *statement) {
	for _, mistake := range s.mistakes {
		p.mistakes.add(mistake.Line, "%s", mistake.Message)
	}
	switch {
	case s.key == nil:
	case s.value != nil:
		p.current.assign(s.key, s.value, &p.mistakes)
	case s.listed:
		p.mistakes.add(s.line, "[[double brackets]] are not used in scenes: give each table a name of its own, as in [body.crank]")
		p.current = &Node{Kind: Table}
	default:
		p.current = p.root.head(s.key, s.line, &p.mistakes)
	}
}

var startsEntry = regexp.MustCompile(`^\s*(\[+\s*[A-Za-z_][^,]*$|[\w."-]+\s*=)`)

// refuse reports a mistake in the syntax, and moves to the next line that looks like a key or a heading.
func (p *parser) refuse(s *statement, fault *syntaxError) {
	offset := s.start + fault.offset
	p.at = strings.LastIndexByte(p.text[:offset], '\n') + 1
	p.line = s.startLine + strings.Count(s.text[:fault.offset], "\n")
	p.mistakes.add(p.line, "%s", explain(p.restOfLine(), offset-p.at, fault.message))
	// What follows may belong to a table whose heading was lost.
	p.current = &Node{Kind: Table}
	for p.skipLine(); p.at < len(p.text); p.skipLine() {
		if text := p.restOfLine(); strings.ContainsAny(text, "[=") && startsEntry.MatchString(text) {
			return
		}
	}
}
