package scenes

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// A scope is one set of parts with names of their own: a scene, an included scene, or one copy of a repeat.
type scope struct {
	loader *loader
	file   *file
	node   *node
	// owner is the repeat or include that made it. A copy also sees the names around its owner.
	owner *part
	// index counts a copy from 1, and is 0 in any other scope.
	index int
	depth int
	// prefix starts the full name of each part, as in "weights[3].". suffix holds the indices within this file.
	prefix, suffix string
	// placement takes what is written here to the axes of the owner's scope, and frame to those of the whole scene.
	placement, frame bodies.Pose

	parts    map[string]*part
	params   map[string]*definition
	measures map[string]*definition
	// ground is that of this file.
	ground *body
}

// A part is a table [kind.name], in one scope.
type part struct {
	kind  *kind
	scope *scope
	node  *node
	// name is the full name, as the engine knows it.
	name string
	// absent marks a part that only_if or omit leaves out, and broken one with a mistake.
	absent, broken bool

	// These are set by kind.
	body   *body
	value  *definition
	table  lazy[*expr.Table]
	inner  lazy[[]*scope]
	copies int
}

// outer returns the scope whose names this one also sees, or nil.
func (s *scope) outer() *scope {
	if s.index == 0 {
		return nil
	}
	return s.owner.scope
}

// nested returns a scope for the contents of a repeat or an include.
func (s *scope) nested(owner *part, f *file, n *node, index int, placement bodies.Pose) *scope {
	inner := &scope{
		loader: s.loader, file: f, node: n, owner: owner, index: index, depth: s.depth + 1,
		prefix: owner.name + ".", placement: placement, frame: s.frame.Place(placement),
	}
	if index > 0 {
		number := "[" + strconv.Itoa(index) + "]"
		inner.prefix, inner.suffix, inner.ground = owner.name+number+".", s.suffix+number, s.ground
	}
	return inner
}

// A path is a dotted name, followed through the includes and repeats that it starts with.
type path struct {
	// in is the scope reached, and rest is what is left of the name.
	in   *scope
	rest string
	// inside tells that the name has entered a repeat or an include, and so cannot see out of it.
	inside bool
	// from is the scope that speaks: where a repeat adds a point for each copy, its copy's is meant.
	from *scope
}

// visible returns the first of the scopes that the path sees for which found is true.
func (p path) visible(found func(*scope) bool) *scope {
	for s := p.in; s != nil; s = s.outer() {
		if found(s) {
			return s
		}
		if p.inside {
			break
		}
	}
	return nil
}

func (p path) part(name string) *part {
	if s := p.visible(func(s *scope) bool { return s.parts[name] != nil }); s != nil {
		return s.parts[name]
	}
	return nil
}

// partNames lists the parts that the path sees and that keep accepts.
func (p path) partNames(keep func(*part) bool) []string {
	var names []string
	p.visible(func(s *scope) bool {
		if ground := s.parts["ground"]; ground != nil && keep(ground) {
			names = append(names, "ground")
		}
		for _, candidate := range s.ownParts() {
			if keep(candidate) && candidate.kind != groundKind {
				names = append(names, candidate.node.Key)
			}
		}
		return false
	})
	return names
}

// follow walks a name into the includes and copies that it starts with. isPlace tells that it names a point or a shape.
func (s *scope) follow(name string, isPlace bool) (path, error) {
	at := path{in: s, rest: name, from: s}
	for {
		head, tail, dotted := strings.Cut(at.rest, ".")
		if !dotted {
			return at, nil
		}
		var err error
		base, index, indexed := strings.Cut(head, "[")
		switch group := at.part(base); {
		case group == nil && head == "previous" && at.in.index > 0:
			at, err = at.in.previous(tail, isPlace)
		case group == nil || group.kind != repeatKind && group.kind != includeKind:
			return at, nil
		default:
			at = path{rest: tail, inside: true, from: at.from}
			at.in, err = group.enter(index, indexed, tail)
		}
		if err != nil {
			return at, err
		}
	}
}

// enter returns the scope of an include, or that of the copy of a repeat whose index ends with "]".
func (p *part) enter(index string, indexed bool, rest string) (*scope, error) {
	scopes, err := p.scopes()
	name := p.node.Key
	switch {
	case err != nil:
		return nil, err
	case p.kind == includeKind && indexed:
		return nil, fmt.Errorf("%s is an include, which has no copies: write %s.%s", name, name, rest)
	case p.kind == includeKind:
		return scopes[0], nil
	case !indexed:
		return nil, fmt.Errorf("%s is a repeat: name one copy, as in %s[1].%s, or add them up with sum(%s, %s)", name, name, rest, name, rest)
	}
	number, err := strconv.Atoi(strings.TrimSuffix(index, "]"))
	if err != nil || number < 1 || number > len(scopes) {
		return nil, fmt.Errorf("there is no copy %s[%s: the copies count from 1 to %d", name, index, len(scopes))
	}
	return scopes[number-1], nil
}

// previous continues a name in the copy before this one or, from the first copy, in what its repeat puts before it.
func (s *scope) previous(name string, isPlace bool) (path, error) {
	if s.index > 1 {
		copies, err := s.owner.scopes()
		if err != nil {
			return path{}, err
		}
		return path{in: copies[s.index-2], rest: name, from: copies[s.index-2]}, nil
	}
	head, rest, _ := strings.Cut(name, ".")
	before := s.node.Get("before").Get(head)
	if before == nil {
		return path{}, fmt.Errorf(`the first copy has no previous.%s: give the repeat before = { %s = "..." }, or give this part only_if = "%s > 1"`, head, head, s.owner.indexName())
	}
	target, err := s.outer().spell(before.Text)
	if err != nil {
		return path{}, err
	}
	at, err := s.outer().follow(target, isPlace)
	// A point stands for every point of the body before.
	if _, quantity, hasPoint := strings.Cut(rest, "."); strings.Contains(at.rest, ".") && (isPlace || hasPoint) {
		rest = quantity
	}
	if rest != "" {
		at.rest += "." + rest
	}
	return at, err
}

// spell works out the indices in a name.
func (s *scope) spell(text string) (string, error) {
	text = strings.TrimSpace(text)
	if !strings.Contains(text, "[") {
		return text, nil
	}
	syntax, err := s.loader.source.parseExpression(text)
	if err != nil {
		return "", err
	}
	return s.loader.checker.Name(syntax, s.names(false))
}

// find returns the part that a name starts with, and the path to it with the rest of the name.
// what says what is looked for, and wanted accepts such a part.
func (s *scope) find(text, what string, wanted func(*part) bool) (*part, path, error) {
	name, err := s.spell(text)
	if err != nil {
		return nil, path{}, err
	}
	at, err := s.follow(name, true)
	if err != nil {
		return nil, at, err
	}
	head, rest, _ := strings.Cut(at.rest, ".")
	found := at.part(head)
	switch {
	case found == nil:
		return nil, at, at.unknown(what, head, at.partNames(wanted))
	case found.absent:
		return nil, at, found.leftOut()
	case !wanted(found):
		return nil, at, fmt.Errorf("%s is a %s, not a %s: %s", head, found.kind.name, what, spelling.Advice("", at.partNames(wanted), "name a "+what))
	}
	at.rest = rest
	return found, at, nil
}

func (p *part) leftOut() error {
	if p.broken {
		return errReported
	}
	return fmt.Errorf("%s is left out by only_if or omit: leave out what uses it too", p.name)
}

// unknown words the failure to find a name, unless a mistake already reported may be the cause.
func (p path) unknown(what, name string, known []string) error {
	if p.in.file.doubtful[name] {
		return errReported
	}
	where := ""
	if p.inside {
		where = " in " + strings.TrimSuffix(p.in.prefix, ".")
	}
	advice := cmp.Or(p.in.nestedAdvice(name), spelling.Advice(name, known, "check the spelling, or define it"))
	return fmt.Errorf("there is no %s %q%s: %s", what, clipped(name), where, advice)
}

// nestedAdvice points at a name that lies inside one of the scope's repeats or includes.
func (s *scope) nestedAdvice(name string) string {
	found := ""
	for _, p := range s.parts {
		if inner := p.inner.value; len(inner) > 0 && (inner[0].parts[name] != nil || inner[0].params[name] != nil) {
			if full := strings.TrimPrefix(inner[0].prefix, s.prefix) + name; found == "" || full < found {
				found = full
			}
		}
	}
	if found == "" {
		return ""
	}
	return fmt.Sprintf("did you mean %q?", found)
}
