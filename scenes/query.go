package scenes

import (
	"errors"
	"fmt"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// check checks an expression from outside the scene's files, with the scene's own names.
func (l *loader) check(syntax *expr.Syntax, measuring bool) (*expr.Value, error) {
	if l.handBuilt != nil {
		return l.checker.Check(syntax, modelNames{l.handBuilt, measuring})
	}
	if l.builder == nil {
		// Once the scene is built, each question has the whole allowance of terms.
		l.checker = expr.Checker{}
	}
	before := len(l.remarks)
	v, err := l.checker.Check(syntax, l.root.names(measuring))
	l.remarks = l.remarks[:before]
	// An included scene's measures are checked only when they are first used, which may be now.
	if l.builder == nil && errors.Is(err, errReported) && len(l.faults) > 0 {
		err = l.faults
	}
	return v, err
}

func (l *loader) checkText(text string, measuring bool) (*expr.Value, *expr.Syntax, error) {
	syntax, err := expr.Parse(text)
	if err != nil {
		return nil, nil, err
	}
	v, err := l.check(syntax, measuring)
	return v, syntax, err
}

func inText(text string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("in %q, %w", clipped(text), err)
}

// Quantity evaluates a constant expression, which may use the scene's parameters and must fit the given SI unit.
// As in a file, a bare number is in SI, but is refused for an angle or an angular speed.
func (s *Scene) Quantity(text, unit string) (float64, error) {
	want, err := units.Parse(unit)
	if err != nil {
		return 0, err
	}
	return s.constant(text, expr.Quantity(1, want))
}

func (s *Scene) constant(text string, model *expr.Value) (float64, error) {
	v, _, err := s.compiler().standInText(text, model, "")
	if err != nil {
		return 0, err
	}
	number, _ := v.Constant()
	return number, nil
}

func (s *Scene) param(name string) (*definition, error) {
	if s.loader == nil {
		return nil, s.named(errNoText(name))
	}
	return s.loader.param(name)
}

// Param finds a parameter by name. That of an included scene is named as in "drive.R3".
func (s *Scene) Param(name string) (Param, error) {
	d, err := s.param(name)
	if err != nil {
		return Param{}, err
	}
	return describeParam(d.paramReader(), d.value.value), nil
}

// ParamValue evaluates a text as a Setting of the named parameter would.
func (s *Scene) ParamValue(name, text string) (float64, error) {
	d, err := s.param(name)
	if err != nil {
		return 0, err
	}
	return s.constant(text, d.value.value)
}

// Channel returns a channel of the model, or one made from an expression of channels, signals, states and t.
func (s *Scene) Channel(text string) (engine.Channel, error) {
	if err := s.requireModel(); err != nil {
		return engine.Channel{}, err
	}
	if channel, found := s.Model.Channel(text); found {
		return channel, nil
	}
	l := s.compiler()
	v, _, err := l.checkText(text, false)
	if err == nil {
		err = v.Allowed(expr.InOutput)
	}
	if err != nil {
		return engine.Channel{}, inText(text, err)
	}
	return l.channelOf(text, v), nil
}
