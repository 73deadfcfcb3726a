package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/internal/base/leastsq"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
	"github.com/pinion-mbd/pinion/scenes"
)

// Solution is the setting that Solve or Optimise found.
type Solution struct {
	// Params are the varied parameters, with their values.
	Params []scenes.Param
	// Values holds the goal's value, or for each equation its left side less its right.
	Values []Measured
	// Result is that of the run with these values.
	Result   *Result
	Runs     int
	Warnings []string
}

// trial is one run of a search.
type trial struct {
	x      []float64
	result *Result
	values []Measured
	err    error // also if a value is missing
}

func (s *searcher) try(ctx context.Context, x []float64, extras []extraMeasure) trial {
	t := trial{x: slices.Clone(x)}
	if t.err = ctx.Err(); t.err != nil {
		return t
	}
	t.result, t.values, t.err = s.Study.runWith(ctx, s.settings(x), extras...)
	s.counted()
	for _, value := range t.values {
		if t.err == nil && math.IsNaN(value.Value) {
			t.err = fmt.Errorf("%w: %s has no value", ErrNoSolution, value.Name)
		}
	}
	if t.err != nil {
		t.err = fmt.Errorf("%w\n(with %s)", t.err, s.describe(x))
	}
	return t
}

// tryAll runs all the points, and returns an error only if all fail or the context ends.
func (s *searcher) tryAll(ctx context.Context, points [][]float64, extras []extraMeasure) ([]trial, error) {
	trials := make([]trial, len(points))
	err := inParallel(len(points), func(i int) error {
		trials[i] = s.try(ctx, points[i], extras)
		return trials[i].err
	})
	if ctx.Err() != nil || slices.ContainsFunc(trials, func(t trial) bool { return t.err == nil }) {
		err = ctx.Err()
	}
	return trials, err
}

func (s *searcher) solution(t trial, warnings ...string) *Solution {
	return &Solution{
		Params: s.params(t.x), Values: t.values, Result: t.result, Runs: int(s.runs.Load()),
		Warnings: append(warnings, t.result.Warnings...),
	}
}

// Solve finds where equations such as "min_speed_ratio = 0" hold, with as many ranges as equations.
// Of several roots of one equation it finds the lowest that it sees. The scene's checks do not bind it.
func Solve(ctx context.Context, search Search, equations ...string) (*Solution, error) {
	s, err := newSearcher(search)
	if err != nil {
		return nil, err
	}
	if len(equations) != len(s.Ranges) {
		return nil, fmt.Errorf("each varied parameter needs one equation, but there are %d and %d; match them, or look for an optimum",
			len(s.Ranges), len(equations))
	}
	var targets []extraMeasure
	for _, equation := range equations {
		targets = append(targets, func(scene *scenes.Scene) (scenes.Measure, error) { return scene.AddTarget(equation) })
	}
	if _, err := s.Study.buildWith(nil, targets...); err != nil {
		return nil, err
	}
	if len(targets) > 1 {
		return s.solveSeveral(ctx, targets)
	}
	// A second, finer scan finds pairs of roots, and roots beside runs that fail.
	for _, count := range []int{6, 41} {
		var solution *Solution
		if solution, err = s.scan(ctx, targets, count); !errors.Is(err, ErrNoSolution) {
			return solution, err
		}
	}
	return nil, err
}

// scan looks for a change of sign between evenly spaced values, and closes in on the first.
func (s *searcher) scan(ctx context.Context, target []extraMeasure, count int) (*Solution, error) {
	r := s.Ranges[0]
	var points [][]float64
	for _, x := range floats.Span(make([]float64, count), r.Low, r.High) {
		points = append(points, []float64{min(x, r.High)})
	}
	trials, err := s.tryAll(ctx, points, target)
	if err != nil {
		return nil, err
	}
	sound := slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return t.err != nil })
	var changes []int
	for i := range len(sound) - 1 {
		if (sound[i].miss() >= 0) != (sound[i+1].miss() >= 0) {
			changes = append(changes, i)
		}
	}
	if len(changes) == 0 {
		if i := slices.IndexFunc(sound, func(t trial) bool { return t.miss() == 0 }); i >= 0 {
			return s.solution(sound[i], "the two sides meet here without crossing, so other values may do as well"), nil
		}
		return nil, s.noCrossing(trials, sound)
	}
	root, err := s.closeIn(ctx, target, sound[changes[0]], sound[changes[0]+1])
	if err != nil {
		return nil, err
	}
	var warnings []string
	for _, i := range changes[1:] {
		warnings = append(warnings, fmt.Sprintf("there is another root between %s and %s", s.describe(sound[i].x), r.Param.Format(sound[i+1].x[0])))
	}
	return s.solution(root, warnings...), nil
}

func (t trial) miss() float64 { return t.values[0].Value }

func nearer(a, b trial) int { return cmp.Compare(math.Abs(a.miss()), math.Abs(b.miss())) }

func (s *searcher) noCrossing(all, sound []trial) error {
	nearest := slices.MinFunc(sound, nearer)
	err := fmt.Errorf("%w: the two sides do not cross in this range; they come nearest, differing by %s, with %s; widen the range",
		ErrNoSolution, nearest.values[0].Text, s.describe(nearest.x))
	if i := slices.IndexFunc(all, func(t trial) bool { return t.err != nil }); i >= 0 {
		return fmt.Errorf("%w\n%d of %d runs failed, the first thus: %s", err, len(all)-len(sound), len(all), all[i].err.Error())
	}
	return err
}

func (s *searcher) closeIn(ctx context.Context, target []extraMeasure, low, high trial) (trial, error) {
	var failure error
	spread := math.Abs(high.miss() - low.miss())
	width := 1e-10 * max(math.Abs(low.x[0]), math.Abs(high.x[0]))
	sampling.Root(func(x float64) float64 {
		t := s.try(ctx, []float64{x}, target)
		switch {
		case t.err != nil:
			failure = t.err
			return math.NaN()
		case (t.miss() >= 0) == (low.miss() >= 0):
			low = t
		default:
			high = t
		}
		return t.miss()
	}, sampling.Bracket{Low: low.x[0], High: high.x[0]}, low.miss(), high.miss(), width)
	best := slices.MinFunc([]trial{low, high}, nearer)
	if failure == nil && math.Abs(best.miss()) > 1e-4*spread {
		failure = fmt.Errorf("%w: the two sides never meet; their difference jumps from %s to %s with %s",
			ErrNoSolution, low.values[0].Text, high.values[0].Text, s.describe(best.x))
	}
	return best, failure
}

// solveSeveral makes the equations' misses least, each taken relative to its size over the ranges.
func (s *searcher) solveSeveral(ctx context.Context, targets []extraMeasure) (*Solution, error) {
	trials, err := s.tryAll(ctx, s.scatter(6*len(targets)), targets)
	if err != nil {
		return nil, err
	}
	trials = slices.DeleteFunc(trials, func(t trial) bool { return t.err != nil })
	sizes := make([]float64, len(targets))
	for i := range sizes {
		sizes[i] = typicalSize(trials, func(t trial) float64 { return t.values[i].Value })
	}
	misses := func(t trial) []float64 {
		all := make([]float64, len(t.values))
		for i, value := range t.values {
			all[i] = value.Value / sizes[i]
		}
		return all
	}
	problem := leastsq.Problem{Precision: 1e-9, Residuals: func(x []float64) ([]float64, error) {
		t := s.try(ctx, x, targets)
		return misses(t), t.err
	}}
	problem.Low, problem.High = s.bounds()
	start := slices.MinFunc(trials, func(a, b trial) int { return cmp.Compare(floats.Norm(misses(a), 2), floats.Norm(misses(b), 2)) })
	found, err := problem.Solve(start.x)
	if err != nil {
		return nil, err
	}
	best := s.try(ctx, found.X, targets)
	if best.err != nil {
		return nil, best.err
	}
	if floats.Norm(found.Residuals, 2) > 1e-5 {
		return nil, fmt.Errorf("%w: the equations come nearest to holding with %s, but do not hold; change the ranges", ErrNoSolution, s.describe(found.X))
	}
	return s.solution(best), nil
}

// typicalSize returns the median of the sizes that are finite and not 0, or 1 if there are none.
func typicalSize(trials []trial, of func(trial) float64) float64 {
	var sizes []float64
	for _, t := range trials {
		if size := math.Abs(of(t)); size > 0 && isFinite(size) {
			sizes = append(sizes, size)
		}
	}
	if len(sizes) == 0 {
		return 1
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}
