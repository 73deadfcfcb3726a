package analysis

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/pinion-mbd/pinion/scenes"
)

// Study is a scene that can be built again with other values of its parameters.
type Study struct {
	Source *scenes.Source
	// Settings hold in every build.
	Settings []scenes.Setting
	// Duration, if not empty, replaces the scene's. It is written as in a scene, and may use parameters.
	Duration string
	// Tolerance, if not 0, replaces the scene's.
	Tolerance float64
	// Mode, unless its number is 0, makes a viewer show that in place of the run.
	Mode ShownMode
}

// ShownMode chooses a mode by its number, from 1. Speed, if not empty, is that of Shaft, written as in a scene.
type ShownMode struct {
	Number       int
	Shaft, Speed string
}

// Build returns the scene, with further settings that override the study's own.
func (s Study) Build(settings ...scenes.Setting) (*scenes.Scene, error) {
	if s.Source == nil {
		return nil, errors.New("the study has no Source, and only a scene's text has parameters to set: " +
			"give it one from scenes.Open or scenes.Parse; for a model built in Go, use Run, Loads, Shaking or BalanceBuilt")
	}
	kept := slices.DeleteFunc(slices.Clone(s.Settings), func(own scenes.Setting) bool {
		return slices.ContainsFunc(settings, func(other scenes.Setting) bool { return other.Name == own.Name })
	})
	if s.Mode.Number != 0 {
		s.Settings = slices.Concat(kept, settings)
		return s.showingMode()
	}
	scene, err := s.Source.Build(append(kept, settings...)...)
	if err != nil {
		return nil, err
	}
	if s.Tolerance != 0 {
		scene.Tolerance = s.Tolerance
	}
	if s.Duration == "" {
		return scene, nil
	}
	if scene.Duration, err = scene.Quantity(s.Duration, "s"); err != nil {
		return nil, fmt.Errorf("the duration %q: %w", s.Duration, err)
	}
	if !(scene.Duration > 0) || !isFinite(scene.Duration) {
		return nil, fmt.Errorf("the duration %q must be greater than 0", s.Duration)
	}
	return scene, nil
}

// Range is a parameter that may vary between two values.
type Range struct {
	Param     scenes.Param
	Low, High float64
}

// Goal is a quantity to make least or greatest.
type Goal struct {
	// Measure is the name of a measure, or an expression such as a measure is written with.
	Measure  string
	Maximise bool
}

// cost returns a value of the goal's measure as a number to make least.
func (g Goal) cost(value float64) float64 {
	if g.Maximise {
		return -value
	}
	return value
}

// ErrNoSolution is wrapped by the errors of searches that ran, but found nothing that would do.
var ErrNoSolution = errors.New("no solution")

// Search holds what Solve, Optimise and Fit have in common.
type Search struct {
	Study  Study
	Ranges []Range
	// OnRun, if not nil, is called after each run, from any goroutine.
	OnRun func()
}

// searcher runs the scene of a Search at points in its ranges.
type searcher struct {
	Search
	runs atomic.Int64
}

func newSearcher(search Search) (*searcher, error) {
	if len(search.Ranges) == 0 {
		return nil, errors.New("there is no parameter to vary")
	}
	for i, r := range search.Ranges {
		if !(r.Low < r.High) || !isFinite(r.High-r.Low) {
			return nil, fmt.Errorf("the range of %s is from %s to %s; give the lower end first", r.Param.Name, r.Param.Format(r.Low), r.Param.Format(r.High))
		}
		if slices.ContainsFunc(search.Ranges[:i], func(other Range) bool { return other.Param.Name == r.Param.Name }) {
			return nil, fmt.Errorf("%s is varied twice; give it one range", r.Param.Name)
		}
	}
	return &searcher{Search: search}, nil
}

func (s *searcher) settings(x []float64) []scenes.Setting {
	settings := make([]scenes.Setting, len(x))
	for i, r := range s.Ranges {
		settings[i] = r.Param.Setting(x[i])
	}
	return settings
}

// params returns the varied parameters with the given values.
func (s *searcher) params(x []float64) []scenes.Param {
	params := make([]scenes.Param, len(x))
	for i, r := range s.Ranges {
		params[i] = r.Param
		params[i].Value = x[i]
	}
	return params
}

func (s *searcher) describe(x []float64) string {
	var parts []string
	for _, param := range s.params(x) {
		parts = append(parts, param.Name+" = "+param.Format(param.Value))
	}
	return strings.Join(parts, ", ")
}

func (s *searcher) counted() {
	s.runs.Add(1)
	if s.OnRun != nil {
		s.OnRun()
	}
}

func (s *searcher) bounds() (low, high []float64) {
	for _, r := range s.Ranges {
		low, high = append(low, r.Low), append(high, r.High)
	}
	return low, high
}

// scatter returns points spread through the ranges: the scene's own values, brought inside, and a Latin hypercube.
// They are the same every time.
func (s *searcher) scatter(count int) [][]float64 {
	random := rand.New(rand.NewPCG(1, 2))
	points := make([][]float64, count+1)
	for _, r := range s.Ranges {
		points[0] = append(points[0], max(r.Low, min(r.Param.Value, r.High)))
		for i, slice := range random.Perm(count) {
			points[i+1] = append(points[i+1], r.Low+(r.High-r.Low)*(float64(slice)+0.5)/float64(count))
		}
	}
	return points
}

// inParallel calls job for 0 to count-1 on all cores, and returns the error of the first that fails.
func inParallel(count int, job func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	failures := make([]error, count)
	for i := range count {
		group.Go(func() error {
			failures[i] = job(i)
			return nil
		})
	}
	_ = group.Wait()
	if i := slices.IndexFunc(failures, func(err error) bool { return err != nil }); i >= 0 {
		return failures[i]
	}
	return nil
}

// extraMeasure compiles a measure that the scene does not list.
type extraMeasure func(*scenes.Scene) (scenes.Measure, error)

func measureOf(text string) extraMeasure {
	return func(scene *scenes.Scene) (scenes.Measure, error) { return scene.AddMeasure(text, text) }
}

// buildWith builds the scene with extra measures after its own.
func (s Study) buildWith(settings []scenes.Setting, extras ...extraMeasure) (*scenes.Scene, error) {
	scene, err := s.Build(settings...)
	if err != nil {
		return nil, err
	}
	for _, extra := range extras {
		measure, err := extra(scene)
		if err != nil {
			return nil, err
		}
		scene.Measures = append(scene.Measures, measure)
	}
	return scene, nil
}

// runWith runs the scene, and returns the values of the extra measures apart from the result.
func (s Study) runWith(ctx context.Context, settings []scenes.Setting, extras ...extraMeasure) (*Result, []Measured, error) {
	scene, err := s.buildWith(settings, extras...)
	if err != nil {
		return nil, nil, err
	}
	result, err := Run(ctx, scene, Options{})
	if result == nil {
		return nil, nil, err
	}
	own := len(result.Measures) - len(extras)
	values := result.Measures[own:]
	result.Measures = result.Measures[:own:own]
	return result, values, err
}
