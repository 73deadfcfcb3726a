package scenes

import (
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

// expand declares every name, opens every repeat and include, and lists the parts that are not left out.
func (l *loader) expand(*Scene) {
	l.root.declare()
	l.gather(l.root)
}

// declare enters the scope's own names. It evaluates nothing.
func (s *scope) declare() {
	l := s.loader
	if !l.seen[s.file] {
		l.seen[s.file] = true
		l.faults = append(l.faults, s.file.faults...)
	}
	s.parts = map[string]*part{}
	if s.index == 0 {
		s.declareGround()
	}
	if l.stopped = l.stopped || len(l.faults) > maxFaults || !s.admit(); l.stopped {
		return
	}
	s.declareParams()
	s.declareMeasures()
	for _, group := range s.node.Entries() {
		if k := kindNamed[group.Key]; k != nil {
			for _, n := range group.Entries() {
				s.declarePart(k, n)
			}
		}
	}
}

// admit counts the scope's names against the limits, before any is declared.
func (s *scope) admit() bool {
	l := s.loader
	for _, group := range s.node.Entries() {
		count := len(group.Entries())
		if group.Key == bodyKind.name || group.Key == beamKind.name {
			l.counted.bodies += count
		}
		var err error
		if l.counted.parts += count; l.counted.bodies > maxBodies {
			err = errTooManyBodies
		} else if l.counted.parts > maxParts {
			err = errTooManyParts
		}
		if err != nil {
			s.reader().at(group).fail(l.pastLimit(err))
			return false
		}
	}
	return true
}

func (s *scope) declarePart(k *kind, n *node) {
	l := s.loader
	p := &part{kind: k, scope: s, node: n, name: s.prefix + n.Key}
	p.broken = s.file.faulty[n] || slices.ContainsFunc(n.Entries(), func(entry *node) bool { return s.file.faulty[entry] })
	p.absent = s.file.faulty[n]
	switch first := s.parts[n.Key]; {
	case n.Key == "ground" || slices.Contains(wholeParts, n.Key) || n.Key == "previous" && s.index > 0:
		p.reader().failf("the name %q is reserved: choose another", n.Key)
		return
	case first != nil:
		p.reader().failf("the name %q is already that of the %s on line %d: give each part a name of its own", n.Key, first.kind.name, first.node.Line)
		// What uses the name may mean either part.
		first.absent, first.broken = true, true
		return
	}
	switch k {
	case bodyKind, beamKind:
		p.body = newBody(p)
	case signalKind, stateKind:
		p.declareValue()
	}
	s.parts[n.Key], l.partNamed[p.name] = p, p
}

var (
	errTooManyParts  = fmt.Errorf("the scene has more than the limit of %d parts, copies, parameters and measures: use fewer copies", maxParts)
	errTooManyBodies = fmt.Errorf("the scene has more than the limit of %d bodies: use fewer copies", maxBodies)
)

// ownParts lists the scope's parts in the order of their lines.
func (s *scope) ownParts() []*part {
	var own []*part
	for _, group := range s.node.Entries() {
		for _, n := range group.Entries() {
			if p := s.parts[n.Key]; p != nil && p.node == n {
				own = append(own, p)
			}
		}
	}
	slices.SortStableFunc(own, func(a, b *part) int { return a.node.Line - b.node.Line })
	return own
}

func (l *loader) gather(s *scope) {
	if l.stopped {
		return
	}
	l.scopes = append(l.scopes, s)
	own := s.ownParts()
	for _, p := range own {
		if !p.absent && p.node.Get("only_if") != nil {
			var kept bool
			p.broken = !l.succeeds(func() { kept = p.reader().get("only_if").condition() }) || p.broken
			p.absent = !kept
		}
	}
	for _, p := range own {
		switch {
		case l.stopped:
		case p.absent:
			s.useAllIn(p.node)
		case p.kind == repeatKind || p.kind == includeKind:
			inner, err := p.scopes()
			if err != nil {
				p.reader().fail(err)
			}
			if len(inner) == 0 {
				s.useAllIn(p.node)
			}
			for _, nested := range inner {
				l.gather(nested)
			}
		default:
			l.parts = append(l.parts, p)
		}
	}
}

// scopes returns the copies of a repeat, or the one scope of an include.
func (p *part) scopes() ([]*scope, error) {
	if p.absent {
		return nil, p.leftOut()
	}
	l := p.scope.loader
	return p.inner.get(l, p.name, func() (scopes []*scope, ok bool) {
		if p.scope.depth == maxNesting {
			p.reader().fail(l.pastLimit(fmt.Errorf("includes and repeats are nested deeper than the limit of %d: flatten them", maxNesting)))
			return nil, false
		}
		if p.kind == repeatKind {
			return openRepeat(p.reader())
		}
		return openInclude(p.reader())
	})
}

// sizeOf counts the values in a scope's table. Those of its repeats are counted when these are opened.
func sizeOf(n *node) int {
	size := 1
	for _, item := range n.Items {
		if item.Key != repeatKind.name || item.Kind != tomltree.Table {
			size += sizeOf(item)
		}
	}
	return size
}
