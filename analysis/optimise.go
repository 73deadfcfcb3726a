package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/optimize"
)

const (
	// mostRounds bounds the restarts, each of which frees a simplex that has flattened against a check.
	mostRounds = 8
	// runsPerRound bounds one simplex search, for each parameter.
	runsPerRound = 150
	// failedRun is the merit of a run that gives no value: worse than any that does.
	failedRun = 1e100
)

// Optimise finds the values within the ranges that best meet a goal while all the scene's checks hold.
//
// It tries points scattered through the ranges, and refines the best by the method of Nelder and Mead, with a penalty
// on failing checks. Like any such search it finds a local optimum, and a narrow better one may escape it.
func Optimise(ctx context.Context, search Search, goal Goal) (*Solution, error) {
	s, err := newSearcher(search)
	if err != nil {
		return nil, err
	}
	o := &optimiser{searcher: s, goal: goal, extras: []extraMeasure{measureOf(goal.Measure)}, penalty: 10}
	if _, err := s.Study.buildWith(nil, o.extras...); err != nil {
		return nil, err
	}
	trials, err := s.tryAll(ctx, s.scatter(10*len(s.Ranges)), o.extras)
	if err != nil {
		return nil, err
	}
	o.begin(slices.DeleteFunc(trials, func(t trial) bool { return t.err != nil }))
	settled := false
	for round := 0; round < mostRounds && !settled; round++ {
		before := o.merit(o.leader)
		if err := o.descend(ctx, 0.2/float64(1+3*round)); err != nil {
			return nil, err
		}
		if o.best.result == nil || o.merit(o.best) > o.merit(o.leader)+1e-5 {
			// The search ended outside the checks: the penalty was too light to hold it in.
			o.penalty *= 10
			o.note(o.best)
			continue
		}
		settled = before-o.merit(o.leader) < 1e-6 || len(s.Ranges) == 1
	}
	if o.best.result == nil {
		return nil, fmt.Errorf("%w: no setting tried meets all the checks; the nearest, %s, fails %s",
			ErrNoSolution, s.describe(o.leader.x), strings.Join(o.leader.result.Failed(), ", "))
	}
	o.snapToEnds(ctx)
	warnings := s.endWarnings(o.best.x)
	if !settled {
		warnings = append(warnings, "the search had not settled when it ended; narrow the ranges and search again")
	}
	return s.solution(o.best, warnings...), ctx.Err()
}

type optimiser struct {
	*searcher
	goal   Goal
	extras []extraMeasure
	// costScale and marginScales make the goal and the checks comparable.
	costScale    float64
	marginScales []float64
	penalty      float64
	// leader has the least merit, and best the least among the trials that meet every check.
	leader, best trial
}

func (o *optimiser) begin(trials []trial) {
	o.costScale = typicalSize(trials, func(t trial) float64 { return t.miss() - trials[0].miss() })
	for i := range trials[0].result.Checks {
		o.marginScales = append(o.marginScales, typicalSize(trials, func(t trial) float64 { return t.result.Checks[i].Margin }))
	}
	for _, t := range trials {
		o.note(t)
	}
}

// merit is the scaled goal plus a penalty in proportion to how badly the checks fail. A penalty of this kind, once
// heavy enough, has its least exactly at the constrained optimum.
func (o *optimiser) merit(t trial) float64 {
	if t.result == nil || t.err != nil {
		return failedRun
	}
	merit := o.goal.cost(t.miss()) / o.costScale
	for i, check := range t.result.Checks {
		switch {
		case check.Holds:
		case isFinite(check.Margin):
			merit += o.penalty * math.Abs(check.Margin) / o.marginScales[i]
		default:
			merit += o.penalty * 1000
		}
	}
	return merit
}

// note keeps a trial if it is the best so far, and returns its merit.
func (o *optimiser) note(t trial) float64 {
	merit := o.merit(t)
	if merit < o.merit(o.leader) {
		o.leader = t
	}
	if merit < o.merit(o.best) && len(t.result.Failed()) == 0 {
		o.best = t
	}
	return merit
}

// descend runs one simplex search from the leader. Its variables are angles whose sines span the ranges, which
// keeps it inside them and lets it settle on an end.
func (o *optimiser) descend(ctx context.Context, size float64) error {
	start := make([]float64, len(o.Ranges))
	for i, r := range o.Ranges {
		start[i] = math.Asin(max(-1, min(2*(o.leader.x[i]-r.Low)/(r.High-r.Low)-1, 1)))
	}
	var recent [][]float64
	status := optimize.NotTerminated
	problem := optimize.Problem{
		Func: func(angles []float64) float64 {
			x := make([]float64, len(angles))
			for i, r := range o.Ranges {
				x[i] = min(r.Low+(r.High-r.Low)*(1+math.Sin(angles[i]))/2, r.High)
			}
			// The search has settled once all its latest points coincide.
			if recent = append(recent, x); len(recent) > 2*len(x)+2 {
				if recent = recent[1:]; !slices.ContainsFunc(recent, func(other []float64) bool { return o.distance(x, other) > 1e-7 }) {
					status = optimize.StepConvergence
				}
			}
			return o.note(o.try(ctx, x, o.extras))
		},
		Status: func() (optimize.Status, error) { return status, ctx.Err() },
	}
	settings := &optimize.Settings{FuncEvaluations: runsPerRound * len(start), Converger: optimize.NeverTerminate{}}
	_, err := optimize.Minimize(problem, start, settings, &optimize.NelderMead{SimplexSize: size})
	return cmp.Or(ctx.Err(), err)
}

// distance is the greatest difference between two points, as a share of the range.
func (s *searcher) distance(a, b []float64) float64 {
	distance := 0.0
	for i, r := range s.Ranges {
		distance = max(distance, math.Abs(a[i]-b[i])/(r.High-r.Low))
	}
	return distance
}

// end returns the end of the range that a value has all but reached.
func (r Range) end(value float64) (float64, bool) {
	for _, end := range [2]float64{r.Low, r.High} {
		if math.Abs(value-end) <= 1e-6*(r.High-r.Low) {
			return end, true
		}
	}
	return value, false
}

// snapToEnds puts values that have all but reached an end of their range exactly on it, if the checks still hold.
func (o *optimiser) snapToEnds(ctx context.Context) {
	x := slices.Clone(o.best.x)
	for i, r := range o.Ranges {
		x[i], _ = r.end(x[i])
	}
	if slices.Equal(x, o.best.x) {
		return
	}
	if t := o.try(ctx, x, o.extras); o.merit(t) < o.merit(o.best)+1e-6 && len(t.result.Failed()) == 0 {
		o.best = t
	}
}

func (s *searcher) endWarnings(x []float64) []string {
	var warnings []string
	for i, r := range s.Ranges {
		if _, reached := r.end(x[i]); reached {
			warnings = append(warnings, fmt.Sprintf("%s is at an end of its range; a wider range may do better", r.Param.Name))
		}
	}
	return warnings
}
