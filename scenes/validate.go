package scenes

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// Validate says what keeps a scene that was put together in Go from being run, if anything. Whatever runs or draws a
// scene calls it first.
func (s *Scene) Validate() error {
	if err := s.requireModel(); err != nil {
		return err
	}
	mistakes := s.measureMistakes()
	// Build has checked the rest, and said on which line.
	if s.loader == nil {
		mistakes = slices.Concat(s.runMistakes(), mistakes, s.bearingMistakes(), s.viewMistakes(), descriptionMistakes(s.Model))
	}
	for i, mistake := range mistakes {
		mistakes[i] = s.named(mistake)
	}
	return errors.Join(mistakes...)
}

func (s *Scene) requireModel() error {
	switch {
	case s == nil:
		return errors.New("there is no scene: build one from a Source, or give a Model and a Duration")
	case s.Model == nil || len(s.Model.Bodies()) == 0:
		return s.named(errors.New("the scene has no model: set Model to what engine.Builder.Build returns"))
	}
	return nil
}

// named puts the scene's name, if it has one, before an error.
func (s *Scene) named(err error) error {
	if s.Name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", s.Name, err)
}

func isSize(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }

func (s *Scene) runMistakes() (mistakes []error) {
	if !isSize(s.Duration) || s.Duration == 0 {
		mistakes = append(mistakes, fmt.Errorf("the duration is %g s: set Duration to a finite time above 0", s.Duration))
	}
	if !isSize(s.Sample) {
		mistakes = append(mistakes, fmt.Errorf("the output interval is %g s: set Sample to a finite time, or leave it 0", s.Sample))
	}
	if s.Tolerance != 0 && !(s.Tolerance >= leastTolerance && s.Tolerance <= mostTolerance) {
		mistakes = append(mistakes, fmt.Errorf("the tolerance is %g: set Tolerance from %g to %g, or leave it 0", s.Tolerance, leastTolerance, mostTolerance))
	}
	return mistakes
}

func (s *Scene) measureMistakes() (mistakes []error) {
	unlisted := func(i int) bool { return i < 0 || i >= len(s.Reductions) }
	for i, r := range s.Reductions {
		if r.Of == nil || r.Kind == At && r.At == nil || (r.Kind == Amplitude || r.Kind == Phase) && r.Frequency == nil || r.Pass < 0 || r.Pass >= expr.MaxPasses {
			mistakes = append(mistakes, fmt.Errorf("reduction %d lacks a function, or has no pass from 0 to %d: let AddMeasure make it", i, expr.MaxPasses-1))
		}
	}
	for _, m := range s.Measures {
		if m.Value == nil || slices.ContainsFunc(m.Uses, unlisted) {
			mistakes = append(mistakes, fmt.Errorf("the measure %q has no Value, or uses a reduction that the scene lacks: make it with this scene's AddMeasure", m.Name))
		}
	}
	for _, c := range s.Checks {
		if c.Holds == nil || c.Margin == nil || c.Explain == nil || slices.ContainsFunc(c.Uses, unlisted) {
			mistakes = append(mistakes, fmt.Errorf("the check %q lacks a function, or uses a reduction that the scene lacks: give Holds, Margin and Explain, and the Uses of this scene's measures", c.Name))
		}
	}
	return mistakes
}

func (s *Scene) bearingMistakes() (mistakes []error) {
	for _, b := range s.Bearings {
		i := slices.IndexFunc(s.Model.Joints(), func(def engine.JointDef) bool { return def.Name == b.Joint })
		if i < 0 {
			mistakes = append(mistakes, unknownNames("Bearings", "joint", []string{b.Joint}, jointNames(s.Model))...)
			continue
		}
		var supports []string
		for _, support := range s.Model.Joints()[i].Supports {
			supports = append(supports, support.Name)
		}
		if len(supports) > 0 || b.Support != "" {
			mistakes = append(mistakes, unknownNames("Bearings", "support of "+b.Joint+" named", []string{b.Support}, supports)...)
		}
		if slices.ContainsFunc([]float64{b.Rating, b.X, b.Y, b.E, b.Y1, b.StaticRating, b.F0, b.X0, b.Y0}, func(x float64) bool { return !isSize(x) }) {
			mistakes = append(mistakes, fmt.Errorf("the bearing of %s has a negative or infinite figure: give the catalogue's Rating, X, Y and E", b.Joint))
		}
	}
	return mistakes
}

// viewMistakes leaves the views and the plots to the viewer, whose options may replace them.
func (s *Scene) viewMistakes() []error {
	var bodies, points []string
	for _, body := range s.Model.Bodies() {
		bodies, points = append(bodies, body.Name), append(points, body.Name)
		for _, point := range body.Points {
			points = append(points, body.Name+"."+point.Name)
		}
	}
	mistakes := slices.Concat(unknownNames("View.Trace", "point", s.View.Trace, points),
		unknownNames("View.Forces", "joint", s.View.Forces, append(jointNames(s.Model), bushingNames(s.Model)...)), unknownNames("View.Hide", "body", s.View.Hide, bodies))
	if !isSize(s.View.Speed) {
		mistakes = append(mistakes, fmt.Errorf("the playing speed is %g: set View.Speed to a finite one above 0, or leave it 0", s.View.Speed))
	}
	if !isSize(s.View.Magnify) {
		mistakes = append(mistakes, fmt.Errorf("the magnification is %g: set View.Magnify to a finite one above 0, or leave it 0", s.View.Magnify))
	}
	return mistakes
}

func bushingNames(model *engine.Model) []string {
	var names []string
	for _, part := range model.Parts() {
		if bushing, ok := part.(constraints.Bushing); ok {
			names = append(names, bushing.Name)
		}
	}
	return names
}

func jointNames(model *engine.Model) []string {
	var names []string
	for _, def := range model.Joints() {
		if !def.Inner {
			names = append(names, def.Name)
		}
	}
	return names
}

func unknownNames(field, what string, given, known []string) (mistakes []error) {
	for _, name := range given {
		if !slices.Contains(known, name) {
			mistakes = append(mistakes, fmt.Errorf("in %s, there is no %s %q: %s", field, what, clipped(name),
				spelling.Advice(name, known, "check the spelling, or leave it out")))
		}
	}
	return mistakes
}
