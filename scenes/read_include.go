package scenes

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/bodies"
)

var includeKind = &kind{
	name: "include", naming: expressionNames, about: "Another scene, as a sub-assembly with its own parameters",
	form: partOf([]key{
		{name: "scene", form: textForm, required: true, about: "A built-in scene, or a file's path from the folder of this one"},
		{name: "params", form: entriesOf(valueForm, referenceNames, "named values", `{ speed = "600 rpm" }`), unit: varies,
			about: "Values for its parameters, in terms of this scene's"},
		{name: "omit", form: namesForm, about: "Its parts to leave out, such as a drive"},
		{name: "at", form: vectorForm, unit: "m", fallback: "[0, 0, 0]", about: "Where its origin goes"},
		{name: "angle", form: valueForm, unit: "rad", fallback: "0", about: "Its turn about `axis`, before it is moved"},
		{name: "axis", form: vectorForm, fallback: "[0, 0, 1]", about: "The axis of that turn"},
		{name: "ground", form: nameForm, fallback: `"ground"`, about: "The body that stands for its ground"},
	}),
}

func openInclude(r reader) ([]*scope, bool) {
	l, name := r.scope.loader, r.get("scene")
	if name.skips() {
		return nil, false
	}
	f, err := l.source.included(r.scope.file, name.text())
	if inside := (faults)(nil); errors.As(err, &inside) {
		l.faults, l.blamed[name.node], err = append(l.faults, inside...), true, errReported
	}
	if err == nil {
		err = r.scope.refuseCycle(f)
	}
	if err == nil {
		err = l.spend(valuesPerInclude + sizeOf(f.root))
	}
	if err != nil {
		name.fail(err)
		return nil, false
	}
	r.only(r.has("angle"), "with angle", "axis")
	placement := bodies.Pose{Origin: r.get("at").vector(), Rotation: bodies.Turn(r.get("axis").direction(), r.get("angle").number())}
	inner := r.scope.nested(r.part, f, f.root, 0, placement)
	if inner.declare(); l.stopped {
		return nil, false
	}
	for _, given := range r.get("params").items() {
		if inner.params[given.blame.Key] == nil {
			given.fail(path{in: inner, inside: true}.unknown("parameter", given.blame.Key, keysOf(f.root.Get("params"))))
		}
	}
	for _, omitted := range r.get("omit").items() {
		inner.omit(omitted)
	}
	return []*scope{inner}, true
}

func keysOf(table *node) []string {
	var keys []string
	for _, entry := range table.Entries() {
		keys = append(keys, entry.Key)
	}
	return keys
}

func (s *scope) omit(r reader) {
	at := path{in: s, inside: true}
	if p := s.parts[r.text()]; p != nil && p.kind != groundKind {
		p.absent = true
	} else if strings.Contains(r.text(), ".") {
		r.failf("only the included scene's own parts can be left out: name %q, or give that part an only_if", strings.Split(r.text(), ".")[0])
	} else {
		r.fail(at.unknown("part", r.text(), at.partNames(func(p *part) bool { return p.kind != groundKind })))
	}
}

// refuseCycle names the files through which f would come to include itself.
func (s *scope) refuseCycle(f *file) error {
	chain := []string{f.name}
	for ; s != nil; s = s.owner.scope {
		if s.index == 0 {
			chain = append(chain, s.file.name)
			if sameFile(s.file, f) {
				slices.Reverse(chain)
				return fmt.Errorf("the includes form a cycle (%s): remove one of them", strings.Join(chain, " -> "))
			}
		}
		if s.owner == nil {
			break
		}
	}
	return nil
}

func sameFile(a, b *file) bool {
	if a.builtin || b.builtin || a.name == b.name {
		return a.builtin == b.builtin && a.name == b.name
	}
	return a.info != nil && b.info != nil && os.SameFile(a.info, b.info)
}
