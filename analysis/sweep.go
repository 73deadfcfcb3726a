package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/pinion-mbd/pinion/scenes"
)

// MaxRuns is the most runs in a grid.
const MaxRuns = 100_000_000

// Axis is a parameter with the values that a sweep gives it.
type Axis struct {
	Param  scenes.Param
	Values []float64
}

// Grid is every combination of the values of some axes. Its runs count from 0, and the last axis changes fastest.
type Grid struct {
	Study Study
	Axes  []Axis
	// Goal, unless its measure is empty, is worked out for each row.
	Goal Goal
	// Shard picks, of every Shards runs, the one with that remainder. Shards of 0 picks all.
	Shard, Shards int
}

// Row is one run of a grid.
type Row struct {
	Run int
	// Values are those of the axes, and Measures those of the scene's measures.
	Values, Measures []float64
	Goal             float64
	// Failed names the checks that do not hold.
	Failed   []string
	Warnings []string
	// Failure says why the run could not start or finish, and is empty if it did.
	Failure string
}

// Validate refuses a grid that cannot be run, and returns the goal's measure, if it has one.
func (g Grid) Validate() (goal scenes.Measure, err error) {
	size := 1.0
	for i, axis := range g.Axes {
		if slices.ContainsFunc(g.Axes[:i], func(other Axis) bool { return other.Param.Name == axis.Param.Name }) {
			return goal, fmt.Errorf("%s is varied twice; list all its values at once", axis.Param.Name)
		}
		size *= float64(len(axis.Values))
	}
	switch {
	case len(g.Axes) == 0 || size == 0:
		return goal, errors.New("there is no parameter to vary, or one has no values")
	case size > MaxRuns:
		return goal, fmt.Errorf("the grid has %.3g runs, more than the limit of %d; take fewer values", size, MaxRuns)
	case g.Shard < 0 || g.Shard >= max(g.Shards, 1):
		return goal, fmt.Errorf("there is no shard %d of %d", g.Shard+1, g.Shards)
	}
	scene, err := g.Study.buildWith(nil, g.extras()...)
	if err != nil || g.Goal.Measure == "" {
		return goal, err
	}
	return scene.Measures[len(scene.Measures)-1], nil
}

func (g Grid) extras() []extraMeasure {
	if g.Goal.Measure == "" {
		return nil
	}
	return []extraMeasure{measureOf(g.Goal.Measure)}
}

// Len returns the number of runs in the grid's shard.
func (g Grid) Len() int {
	size, shards := 1, max(g.Shards, 1)
	for _, axis := range g.Axes {
		size *= len(axis.Values)
	}
	return (size - g.Shard + shards - 1) / shards
}

// Sweep runs a grid on the given number of cores, or on all if that is 0, and hands over the rows in order.
// It leaves out the first skip rows, which an earlier sweep has done. A run that fails is a row like any other;
// an error from emit ends the sweep. Its memory does not grow with the number of runs.
func Sweep(ctx context.Context, grid Grid, skip, cores int, emit func(Row) error) error {
	if _, err := grid.Validate(); err != nil {
		return err
	}
	if cores <= 0 {
		cores = runtime.GOMAXPROCS(0)
	}
	ctx, cancel := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()

	type job struct {
		run int
		row chan Row
	}
	// The workers stay at most this far ahead of the slowest run.
	ahead := 16 * cores
	jobs := make(chan job, ahead)
	defer close(jobs)
	for range cores {
		workers.Go(func() {
			for j := range jobs {
				j.row <- grid.row(ctx, j.run)
			}
		})
	}
	var pending []chan Row
	for next, count := skip, grid.Len(); next < count || len(pending) > 0; pending = pending[1:] {
		for ; next < count && len(pending) < ahead; next++ {
			pending = append(pending, make(chan Row, 1))
			jobs <- job{run: grid.Shard + next*max(grid.Shards, 1), row: pending[len(pending)-1]}
		}
		row := <-pending[0]
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := emit(row); err != nil {
			return err
		}
	}
	return nil
}

func (g Grid) row(ctx context.Context, run int) Row {
	row := Row{Run: run, Values: make([]float64, len(g.Axes)), Goal: math.NaN()}
	if ctx.Err() != nil {
		return row
	}
	settings := make([]scenes.Setting, len(g.Axes))
	for i, axis := range slices.Backward(g.Axes) {
		row.Values[i], run = axis.Values[run%len(axis.Values)], run/len(axis.Values)
		settings[i] = axis.Param.Setting(row.Values[i])
	}
	result, extras, err := g.Study.runWith(ctx, settings, g.extras()...)
	if err != nil {
		row.Failure = err.Error()
	}
	if result == nil {
		return row
	}
	for _, measure := range result.Measures {
		row.Measures = append(row.Measures, measure.Value)
	}
	for _, measure := range extras {
		row.Goal = measure.Value
	}
	row.Failed, row.Warnings = result.Failed(), result.Warnings
	return row
}

// Compare orders rows from best to worst: sound runs by the goal, then those that fail a check, then those with no
// value for the goal, then those that did not finish.
func (g Goal) Compare(a, b Row) int {
	class := func(row Row) int {
		switch {
		case g.Measure == "":
			return 0
		case row.Failure != "":
			return 3
		case math.IsNaN(row.Goal):
			return 2
		}
		return min(len(row.Failed), 1)
	}
	return cmp.Or(cmp.Compare(class(a), class(b)), cmp.Compare(g.cost(a.Goal), g.cost(b.Goal)), cmp.Compare(a.Run, b.Run))
}
