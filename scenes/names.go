package scenes

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// wholeParts report on the whole mechanism. Their names, like "ground", are reserved.
var wholeParts = []string{"energy", "shaking", "system"}

// names gives meaning to the names in an expression written in a scope.
type names struct {
	scope *scope
	// measuring tells that the expression is a measure or a check, which alone see measures.
	measuring bool
	// own is the measure being defined, which may share its name with what it measures.
	own *definition
	// infinity, if not nil, is what inf means where nothing else has that name.
	infinity *expr.Value
}

func (s *scope) names(measuring bool) names { return names{scope: s, measuring: measuring} }

// Lookup implements expr.Scope.
func (n names) Lookup(name string) (*expr.Value, error) {
	at, err := n.scope.follow(name, false)
	if err != nil {
		return nil, err
	}
	if strings.Contains(at.rest, ".") {
		return at.channel()
	}
	value, measure := at.definition(), at.measure()
	switch {
	case value != nil && (measure == nil || !n.measuring || measure == n.own):
		return value.get()
	case value != nil:
		return nil, fmt.Errorf("%q names both a measure and a parameter, signal or state: rename the measure", name)
	case measure != nil && n.measuring:
		return measure.get()
	case measure != nil:
		return nil, fmt.Errorf("%s is a measure, which is known only after the run: use a parameter or a signal here", name)
	case name == "inf" && n.infinity != nil:
		return n.infinity, nil
	}
	return nil, n.unknownValue(at)
}

// definition returns the parameter, signal or state that the path names, or nil.
func (p path) definition() *definition {
	var found *definition
	p.visible(func(s *scope) bool {
		if found = s.params[p.rest]; found == nil && s.parts[p.rest] != nil {
			found = s.parts[p.rest].value
		}
		return found != nil
	})
	return found
}

func (p path) measure() *definition {
	if s := p.visible(func(s *scope) bool { return s.measures[p.rest] != nil }); s != nil {
		return s.measures[p.rest]
	}
	return nil
}

func (n names) unknownValue(at path) error {
	name := at.rest
	known := at.partNames(func(p *part) bool { return p.value != nil })
	at.visible(func(s *scope) bool {
		known = append(known, keysOf(s.node.Get("params"))...)
		if n.measuring {
			known = append(known, keysOf(s.node.Get("measure"))...)
		}
		return false
	})
	hyphenated := at.partNames(func(p *part) bool { return strings.HasPrefix(p.node.Key, name+"-") })
	switch found := at.part(name); {
	case found != nil && found.kind == tableKind, expr.IsFunction(name) && spelling.Nearest(name, known) == "":
		return fmt.Errorf("%s needs an argument: write %s(x)", name, name)
	case found != nil || slices.Contains(wholeParts, name):
		return fmt.Errorf("%s is a part, not a quantity: name one of its channels, such as %s", name, at.in.loader.sampleChannel(found, name))
	case len(hyphenated) > 0:
		return fmt.Errorf("the hyphen in %s reads as a minus: rename the part with _", hyphenated[0])
	case name == "time":
		return errors.New(`there is no "time": write t`)
	case units.IsSymbol(name) && (len(name) < 3 || spelling.Nearest(name, known) == "") && !at.in.file.doubtful[name]:
		return fmt.Errorf(`there is no parameter %q: define it or, for the unit, put it after a number with no space around * or /, as in "2 N*m" or "x / 1 %s"`, name, name)
	}
	return at.unknown("name", name, known)
}

// channel returns the channel that the path names.
func (p path) channel() (*expr.Value, error) {
	l := p.in.loader
	head, quantity, _ := strings.Cut(p.rest, ".")
	owner, ownerName := p.part(head), head
	switch {
	case owner == nil && (p.inside || !slices.Contains(wholeParts, head)):
		known := append(p.partNames(func(*part) bool { return true }), wholeParts...)
		return nil, p.unknown("part", head, known)
	case owner != nil && owner.absent:
		return nil, owner.leftOut()
	case !l.attached:
		return nil, notConstant(p.rest)
	case owner != nil && owner.body != nil:
		ownerName, quantity = owner.body.channel(p.from, quantity)
	case owner != nil:
		ownerName = owner.name
	}
	channel, found := l.channels.Channel(ownerName + "." + quantity)
	if !found {
		return nil, l.unknownChannel(owner, ownerName, head, quantity)
	}
	return channelValue(channel)
}

// channelValue returns a channel as a value. In the language, one named locked is a condition.
func channelValue(channel engine.Channel) (*expr.Value, error) {
	return expr.Channel(channel, strings.HasSuffix(channel.Name, ".locked"))
}

func notConstant(name string) error {
	return fmt.Errorf("it must be constant, but %s changes during the run: use only numbers and parameters here", name)
}

// channelFinder is the builder, and later the model.
type channelFinder interface {
	Channel(name string) (engine.Channel, bool)
	Channels() []engine.Channel
}

// quantities lists the channels of a part, without the part's name.
func (l *loader) quantities(part string) []string {
	var found []string
	if l.channelNames == nil && l.attached {
		l.channelNames = channelNames(l.channels)
	}
	for _, name := range l.channelNames {
		if len(name) > len(part) && name[len(part)] == '.' && strings.HasPrefix(name, part) {
			found = append(found, name[len(part)+1:])
		}
	}
	return found
}

func channelNames(finder channelFinder) []string {
	all := finder.Channels()
	names := make([]string, len(all))
	for i, channel := range all {
		names[i] = channel.Name
	}
	return names
}

func (l *loader) sampleChannel(p *part, name string) string {
	full := name
	if p != nil {
		full = p.name
	}
	if known := l.quantities(full); len(known) > 0 {
		return name + "." + known[0]
	}
	return name + ".x"
}

// otherQuantities maps the words that people try first to the channels that may be meant.
var otherQuantities = map[string][]string{
	"speed": {"velocity", "omega"}, "omega": {"velocity"}, "rpm": {"velocity", "omega"}, "velocity": {"omega"},
	"angle": {"position"}, "position": {"x"}, "torque": {"effort", "mz"}, "force": {"effort", "radial", "tension", "normal"},
}

// errNoChannels stands for a part that the engine has refused, and so left without channels.
type errNoChannels string

func (e errNoChannels) Error() string { return string(e) + " has no channels: name another part" }

func (l *loader) unknownChannel(owner *part, full, written, quantity string) error {
	known := l.quantities(full)
	meant := spelling.Nearest(quantity, known)
	if i := slices.IndexFunc(otherQuantities[quantity], func(q string) bool { return slices.Contains(known, q) }); i >= 0 {
		meant = otherQuantities[quantity][i]
	}
	first, _, _ := strings.Cut(quantity, ".")
	switch {
	case owner != nil && (owner.broken && (meant == "" || first != quantity) || owner.scope.file.doubtful[first]):
		return errReported
	case len(known) == 0:
		return errNoChannels(written)
	case quantity == "pressure" && owner != nil && owner.kind.name == "contact":
		return fmt.Errorf("%s has no pressure: give each of its shapes a material, or young and poisson, and let one of each pair have a thickness", written)
	case meant != "":
		return fmt.Errorf("%s has no channel %q: did you mean %q?", written, clipped(quantity), written+"."+meant)
	}
	direct := slices.DeleteFunc(known, func(name string) bool { return strings.Contains(name, ".") })
	return fmt.Errorf(`%s has no channel %q: %s`, written, clipped(quantity), spelling.Advice("", direct, `"pinion check" lists them`))
}

// Table implements expr.Scope.
func (n names) Table(name string) (*expr.Table, error) {
	at, err := n.scope.follow(name, false)
	if err != nil {
		return nil, err
	}
	found := at.part(at.rest)
	switch {
	case found != nil && found.kind == tableKind && found.absent:
		return nil, found.leftOut()
	case found != nil && found.kind == tableKind:
		return found.lookupTable()
	case at.definition() != nil:
		return nil, fmt.Errorf("%s is not a function: to multiply, write %s * (...)", name, name)
	}
	tables := at.partNames(func(p *part) bool { return p.kind == tableKind })
	return nil, at.unknown("function or table", at.rest, append(tables, expr.Functions()...))
}

// Copies implements expr.Scope.
func (n names) Copies(name string) ([]expr.Scope, error) {
	found, _, err := n.scope.find(name, "repeat", func(p *part) bool { return p.kind == repeatKind })
	if err != nil {
		return nil, err
	}
	scopes, err := found.scopes()
	copies := make([]expr.Scope, len(scopes))
	for i, s := range scopes {
		copies[i] = names{scope: s, measuring: n.measuring, own: n.own}
	}
	return copies, err
}

// Warn implements expr.Scope.
func (n names) Warn(message string) { n.scope.loader.remarks = append(n.scope.loader.remarks, message) }
