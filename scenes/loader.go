package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// A loader builds one Scene from a Source. It carries on after a mistake, so as to report them all.
type loader struct {
	// handBuilt is set, and nothing else is, in a loader that only compiles the expressions of a scene with no text.
	handBuilt *Scene

	source   *Source
	settings map[string]*setting
	spin     *spinner
	root     *scope
	scopes   []*scope
	// parts holds those that are not left out, in the order in which they were written.
	parts     []*part
	partNamed map[string]*part
	bodies    []*body

	builder  *engine.Builder
	channels channelFinder
	// channelNames is listed at the first misspelt channel, as it takes time in a large model.
	channelNames []string
	checker      expr.Checker
	inputs       *expr.Inputs
	outputs      expr.Outputs
	// attached tells that every part has its channels. late holds what waits for that.
	attached bool
	late     []func()
	// waiting lists the lazy values being worked out, the outermost first.
	waiting []string

	counted struct{ bodies, parts, values int }
	used    map[*node]bool

	faults, doubts, warnings faults
	// remarks holds the warnings of the expression being checked, which have no line yet.
	remarks []string
	// blamed and warned keep a mistake in a repeat from being reported for every copy.
	blamed, warned map[*node]bool
	seen           map[*file]bool
	// failures counts the values that could not be read, whether or not each was reported.
	failures int
	// closing tells that the next fault is the last, and stopped that it has come.
	closing, stopped bool
}

// Build checks the scene and makes its model, with the given parameters set. Its error holds every mistake
// found, one to a line, as "file:line: what is wrong: what to do".
func (s *Source) Build(settings ...Setting) (*Scene, error) { return s.build(newLoader(s, settings)) }

func (s *Source) build(l *loader) (*Scene, error) {
	scene := &Scene{Name: s.root.name, Text: s.root.text, loader: l}
	for _, stage := range []func(*Scene){
		l.expand, l.readParams, l.readRun, l.addBodies, l.attachParts, l.bindExpressions, l.readMeasures, l.readView,
	} {
		if !l.stopped {
			stage(scene)
		}
	}
	if scene.Model = l.finish(); scene.Model == nil {
		return nil, l.faults
	}
	l.warnOfFlatInertia(scene.Model)
	l.warnOfImpossibleInertia(scene.Model)
	l.warnOfSlidesOnBeams(scene.Model)
	scene.Files, scene.Warnings, scene.Notes = s.Files(), l.warnings.lines(), l.unused().lines()
	return scene, nil
}

func newLoader(s *Source, settings []Setting) *loader {
	l := &loader{
		source: s, builder: engine.NewBuilder(), settings: map[string]*setting{}, partNamed: map[string]*part{},
		used: map[*node]bool{}, blamed: map[*node]bool{}, warned: map[*node]bool{}, seen: map[*file]bool{},
	}
	l.channels, l.inputs = l.builder, expr.NewInputs(l.builder)
	l.checker.Remember = l.remember
	for i, given := range settings {
		l.settings[given.Name] = &setting{Setting: given, order: i}
	}
	origin := bodies.At(zero)
	l.root = &scope{loader: l, file: s.root, node: s.root.root, placement: origin, frame: origin}
	return l
}

// fail notes a mistake at a node of a scope's file.
func (l *loader) fail(f *file, n *node, path string, err error) {
	l.failures++
	var unsure errNoChannels
	switch {
	case l.stopped, errors.Is(err, errReported):
	case !l.closing && (l.blamed[n] || f.guessed[n]):
	case errors.As(err, &unsure):
		l.doubts = append(l.doubts, fault{f.name, n.Line, labelled(path, err.Error())})
	default:
		l.faults = append(l.faults, fault{f.name, n.Line, labelled(path, err.Error())})
		l.stopped = l.closing || errors.Is(err, expr.ErrTooManyTerms) || len(l.faults) > maxFaults
	}
	if n.Line > 0 && !errors.Is(err, errReported) {
		l.blamed[n] = true
	}
}

// pastLimit marks an error as the one that ends the loading.
func (l *loader) pastLimit(err error) error {
	l.closing = true
	return err
}

// spend counts values against the limit on the whole scene.
func (l *loader) spend(values int) error {
	if l.counted.values += values; l.counted.values > maxValues {
		return l.pastLimit(fmt.Errorf("with every copy counted, the scene holds more than the limit of %d values: use fewer copies, or define large tables and outlines once", maxValues))
	}
	return nil
}

// succeeds reports whether work read all that it tried to.
func (l *loader) succeeds(work func()) bool {
	before := l.failures
	work()
	return l.failures == before
}

// attachParts takes the joints first, which other parts name, and then the mounts, so that the rest know what yields.
func (l *loader) attachParts(scene *Scene) {
	for _, pass := range []struct{ joints, mounts bool }{{joints: true}, {mounts: true}, {}} {
		for _, p := range l.parts {
			if p.kind.read == nil || p.kind.isJoint != pass.joints || p.kind.isMount != pass.mounts || l.stopped {
				continue
			}
			var made engine.Part
			p.broken = !l.succeeds(func() { made = p.kind.read(p.reader()) }) || p.broken
			// Even a broken part is attached, so that the names of its channels can be checked.
			l.builder.Add(l.spin.applyTo(made))
			if pass.joints {
				scene.Bearings = append(scene.Bearings, readBearings(p.reader())...)
			}
		}
	}
	l.spin.addDrive(l.builder)
	l.attached = true
}

// bindExpressions compiles what changes during a run, now that every channel can be found.
func (l *loader) bindExpressions(*Scene) {
	for _, p := range l.parts {
		switch {
		case l.stopped:
		case p.value != nil:
			if _, err := p.value.evaluate(); err != nil {
				p.reader().fail(err)
			}
		case p.kind == tableKind:
			if _, err := p.lookupTable(); err != nil {
				p.reader().fail(err)
			}
		}
	}
	for _, p := range l.parts {
		if p.value != nil && p.value.value.value != nil {
			l.publish(p.name, p.value.value.value)
		}
	}
	for i := 0; i < len(l.late) && !l.stopped; i++ {
		l.late[i]()
	}
	l.late = nil
}

// finish builds the model, or returns nil with at least one fault noted.
func (l *loader) finish() *engine.Model {
	failed := l.failures > 0 || len(l.faults) > 0
	if l.stopped {
		return nil
	}
	if failed {
		// This keeps the engine from compiling a model that has holes in it, and is itself passed over below.
		l.builder.Reject("", "", "%v", errReported)
	}
	model, err := l.builder.Build()
	if err == nil {
		l.channels, l.checker, l.builder, l.inputs = model, expr.Checker{}, nil, nil
		return model
	}
	for _, single := range flattened(err) {
		refusal := &engine.Error{Message: single.Error()}
		errors.As(single, &refusal)
		broken := slices.ContainsFunc(refusal.Parts, func(name string) bool { return l.partNamed[name] != nil && l.partNamed[name].broken })
		if at, n := l.culprit(refusal); !broken && refusal.Message != errReported.Error() {
			l.fail(at.file, cmp.Or(n, at.node), "", refusal)
		}
	}
	if len(l.faults) == 0 {
		l.faults = l.doubts
	}
	if len(l.faults) == 0 {
		l.faults = faults{{file: l.source.root.name, line: 1, message: err.Error()}}
	}
	return nil
}
