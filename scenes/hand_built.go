package scenes

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// compiler returns what compiles the scene's expressions: its loader or, if it has no text, one that knows its model.
func (s *Scene) compiler() *loader {
	if s.loader != nil {
		return s.loader
	}
	return &loader{handBuilt: s}
}

// errNoText refuses a question about a parameter of a scene that was built in Go.
func errNoText(param string) error {
	return fmt.Errorf("there is no parameter %q, as a scene built in Go has none: build its model again with another value, or write it as a scene file", clipped(param))
}

// modelNames gives meaning to the names in an expression of a scene that has no text.
type modelNames struct {
	scene *Scene
	// measuring tells that the expression is a measure, which alone sees other measures.
	measuring bool
}

// Lookup implements expr.Scope.
func (n modelNames) Lookup(name string) (*expr.Value, error) {
	if err := n.scene.requireModel(); err != nil {
		return nil, err
	}
	if channel, found := n.scene.Model.Channel(name); found {
		return channelValue(channel)
	}
	switch i := slices.IndexFunc(n.scene.Measures, func(m Measure) bool { return m.Name == name }); {
	case i < 0:
		return nil, n.unknown(name)
	case !n.measuring:
		return nil, fmt.Errorf("%s is a measure, which is known only after the run: use a channel here", name)
	case n.scene.Measures[i].checked == nil:
		return nil, fmt.Errorf("the measure %s has no expression to build on: make it with AddMeasure", name)
	default:
		return n.scene.Measures[i].checked, nil
	}
}

func (n modelNames) unknown(name string) error {
	all := n.scene.Model.Channels()
	if i := slices.IndexFunc(all, func(c engine.Channel) bool { return c.Part == name }); i >= 0 {
		return fmt.Errorf("%s is a part, not a quantity: name one of its channels, such as %s", name, all[i].Name)
	}
	known := channelNames(n.scene.Model)
	if dot := strings.LastIndexByte(name, '.'); dot >= 0 {
		for _, quantity := range otherQuantities[name[dot+1:]] {
			if meant := name[:dot+1] + quantity; slices.Contains(known, meant) {
				return fmt.Errorf("there is no channel %q: did you mean %q?", clipped(name), meant)
			}
		}
	}
	for _, measure := range n.scene.Measures {
		known = append(known, measure.Name)
	}
	return fmt.Errorf("there is no channel %q: %s", clipped(name), spelling.Advice(name, known, "Model.Channels lists them"))
}

// Table implements expr.Scope.
func (modelNames) Table(name string) (*expr.Table, error) {
	return nil, fmt.Errorf("there is no function %q: %s", clipped(name),
		spelling.Advice(name, expr.Functions(), "check the spelling; only a scene file can define a table"))
}

// Copies implements expr.Scope.
func (modelNames) Copies(string) ([]expr.Scope, error) {
	return nil, errors.New("a scene built in Go has no repeat to go through: write out each term")
}

// Warn implements expr.Scope. A question put to a finished scene has nowhere to leave a remark.
func (modelNames) Warn(string) {}

// appendMeasure compiles a measure by itself, and puts its reductions after whatever the scene already lists.
func (s *Scene) appendMeasure(name string, v *expr.Value) (Measure, error) {
	var l loader
	var own Scene
	measure, err := l.measureOf(name, v)
	if err != nil {
		return Measure{}, err
	}
	l.listReductions(&own)
	first := len(s.Reductions)
	for _, r := range own.Reductions {
		r.Of, r.From, r.To, r.At = instantFrom(first, r.Of), runFrom(first, r.From), runFrom(first, r.To), runFrom(first, r.At)
		r.Frequency = runFrom(first, r.Frequency)
		switches := r.Switches
		r.Switches = nil
		for _, margin := range switches {
			r.Switches = append(r.Switches, instantFrom(first, margin))
		}
		s.Reductions = append(s.Reductions, r)
	}
	for i := range measure.Uses {
		measure.Uses[i] += first
	}
	measure.Value, measure.checked = runFrom(first, measure.Value), v
	return measure, nil
}

// runFrom and instantFrom adapt a function that counts its reductions from 0 to a list in which they begin at first.
func runFrom(first int, f func(known []float64) float64) func([]float64) float64 {
	if f == nil {
		return nil
	}
	return func(known []float64) float64 { return f(known[first:]) }
}

func instantFrom(first int, f func(s *engine.State, known []float64) float64) func(*engine.State, []float64) float64 {
	return func(s *engine.State, known []float64) float64 { return f(s, known[first:]) }
}
