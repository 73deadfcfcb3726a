package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/leastsq"
	"github.com/pinion-mbd/pinion/scenes"
)

// Data are measurements: a log against time, or a table with one run a row.
type Data struct {
	// Times, in a log, holds the time of each row, in any order. It is nil in a table.
	Times []float64
	// Settings, in a table, give parameters a value for each row.
	Settings []Axis
	Observed []Series
}

// Series is a measured quantity, with one value a row. NaN is a gap.
type Series struct {
	// Name is a channel in a log and a measure in a table, or an expression of them.
	Name   string
	Values []float64
}

// Fitted is the outcome of a fit.
type Fitted struct {
	Estimates []Estimate
	// Curves are in the order of Data.Observed.
	Curves []Curve
	// Correlation holds that of each pair of estimates.
	Correlation [][]float64
	Runs        int
	Warnings    []string
}

// Estimate is a parameter with its fitted value.
type Estimate struct {
	scenes.Param
	// Uncertainty is one standard deviation, from the scatter of the residuals, taking the model to be right.
	// It is infinite where the data do not fix the value, and NaN where no points are left over to judge by.
	Uncertainty float64
}

// Curve is the model beside one measured series.
type Curve struct {
	// Model and Residuals, which are the measured values less the model's, have one value a row.
	Model, Residuals []float64
	RMS, Worst       float64
}

type fitter struct {
	*searcher
	data Data
	// order lists the rows of a log by time, and scales holds the size of each series' errors.
	order  []int
	scales []float64
}

// prediction holds the model's values by series and row, and the warnings of its runs.
type prediction struct {
	values   [][]float64
	warnings []string
}

// Fit finds the values within the ranges that bring a scene nearest to measured data, by least squares.
// Several series are weighted each by the scatter of its own residuals.
func Fit(ctx context.Context, search Search, data Data) (*Fitted, error) {
	s, err := newSearcher(search)
	if err != nil {
		return nil, err
	}
	f := &fitter{searcher: s, data: data}
	if err := f.prepare(); err != nil {
		return nil, err
	}
	problem := leastsq.Problem{Precision: 1e-6, Residuals: func(x []float64) ([]float64, error) {
		p, err := f.predict(ctx, x)
		if err != nil {
			return nil, err
		}
		return f.residuals(p), nil
	}}
	problem.Low, problem.High = s.bounds()
	found := leastsq.Solution{}
	if found.X, err = f.bestStart(problem); err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	for round := 0; ; round++ {
		if found, err = problem.Solve(found.X); err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		final, err := f.predict(ctx, found.X)
		if err != nil {
			return nil, err
		}
		if curves := f.curves(final); round == 2 || !f.reweigh(curves) {
			return f.conclude(found, curves, final.warnings), nil
		}
	}
}

func present(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

// prepare checks the data, and sizes each series' errors at first by its spread.
func (f *fitter) prepare() error {
	if len(f.data.Observed) == 0 {
		return errors.New("the data hold nothing measured")
	}
	rows, points := len(f.data.Observed[0].Values), 0
	for _, series := range f.data.Observed {
		values := present(series.Values)
		if len(series.Values) != rows || len(values) == 0 {
			return fmt.Errorf("%s has no values, or not one for each row", series.Name)
		}
		points += len(values)
		mean, spread := stat.PopMeanStdDev(values, nil)
		f.scales = append(f.scales, cmp.Or(max(spread, 0.01*math.Abs(mean)), 1))
	}
	if points < len(f.Ranges) {
		return fmt.Errorf("%d measured values cannot fix %d parameters; vary fewer", points, len(f.Ranges))
	}
	for _, axis := range f.data.Settings {
		if slices.ContainsFunc(f.Ranges, func(r Range) bool { return r.Param.Name == axis.Param.Name }) {
			return fmt.Errorf("%s is both set by the data and varied; leave it out of one", axis.Param.Name)
		}
		if len(present(axis.Values)) != rows || f.data.Times != nil {
			return fmt.Errorf("the setting %s needs a value in each row of a table, and has no place in a log", axis.Param.Name)
		}
	}
	if f.data.Times == nil {
		return nil
	}
	if times := present(f.data.Times); len(times) != rows || slices.Min(times) < 0 || slices.Max(times) == 0 {
		return errors.New("a log needs a time in each row, counted from the start of the run, and some after the start")
	}
	f.order = make([]int, rows)
	floats.Argsort(slices.Clone(f.data.Times), f.order)
	return nil
}

// bestStart returns the best of some points scattered through the ranges.
func (f *fitter) bestStart(problem leastsq.Problem) ([]float64, error) {
	points := f.scatter(3 * len(f.Ranges))
	costs := slices.Repeat([]float64{math.Inf(1)}, len(points))
	err := inParallel(len(points), func(i int) error {
		residuals, err := problem.Residuals(points[i])
		if err == nil {
			costs[i] = floats.Norm(residuals, 2)
		}
		return err
	})
	if best := floats.MinIdx(costs); isFinite(costs[best]) || err == nil {
		return points[best], nil
	}
	return nil, err
}

func (f *fitter) predict(ctx context.Context, x []float64) (p prediction, err error) {
	for _, series := range f.data.Observed {
		p.values = append(p.values, make([]float64, len(series.Values)))
	}
	if f.data.Times != nil {
		err = f.predictLog(ctx, x, &p)
	} else {
		err = f.predictTable(ctx, x, &p)
	}
	for i, series := range f.data.Observed {
		for row, value := range p.values[i] {
			if err == nil && !isFinite(value) && !math.IsNaN(series.Values[row]) {
				err = fmt.Errorf("%w: the scene gives %s no value for row %d of the data", ErrNoSolution, series.Name, row+1)
			}
		}
	}
	if err != nil {
		err = fmt.Errorf("%w\n(with %s)", err, f.describe(x))
	}
	return p, err
}

// predictLog runs the scene until the log's last time, whatever its own duration.
func (f *fitter) predictLog(ctx context.Context, x []float64, p *prediction) error {
	defer f.counted()
	scene, err := f.Study.Build(f.settings(x)...)
	if err != nil {
		return err
	}
	channels := make([]engine.Channel, len(f.data.Observed))
	for i, series := range f.data.Observed {
		if channels[i], err = scene.Channel(series.Name); err != nil {
			return err
		}
	}
	scene.Duration = slices.Max(f.data.Times)
	sim, err := walk(ctx, scene, nil, &instants{
		count: len(f.order),
		time:  func(i int) float64 { return f.data.Times[f.order[i]] },
		visit: func(i int, s *engine.State) error {
			for k, channel := range channels {
				p.values[k][f.order[i]] = channel.Read(s)
			}
			return nil
		},
	})
	if err == nil {
		p.warnings = slices.Concat(scene.Warnings, sim.Warnings())
	}
	return err
}

func (f *fitter) predictTable(ctx context.Context, x []float64, p *prediction) error {
	var measures []extraMeasure
	for _, series := range f.data.Observed {
		measures = append(measures, measureOf(series.Name))
	}
	warnings := make([][]string, len(p.values[0]))
	err := inParallel(len(warnings), func(row int) error {
		defer f.counted()
		settings := f.settings(x)
		for _, axis := range f.data.Settings {
			settings = append(settings, axis.Param.Setting(axis.Values[row]))
		}
		result, values, err := f.Study.runWith(ctx, settings, measures...)
		if err != nil {
			return fmt.Errorf("%w\n(in row %d of the data)", err, row+1)
		}
		for i, value := range values {
			p.values[i][row] = value.Value
		}
		warnings[row] = result.Warnings
		return nil
	})
	p.warnings = slices.Compact(slices.Sorted(slices.Values(slices.Concat(warnings...))))
	return err
}

func (f *fitter) residuals(p prediction) []float64 {
	var all []float64
	for i, series := range f.data.Observed {
		for row, value := range series.Values {
			if !math.IsNaN(value) {
				all = append(all, (value-p.values[i][row])/f.scales[i])
			}
		}
	}
	return all
}

func (f *fitter) curves(p prediction) []Curve {
	curves := make([]Curve, len(p.values))
	for i, model := range p.values {
		residuals := floats.SubTo(make([]float64, len(model)), f.data.Observed[i].Values, model)
		known := present(residuals)
		curves[i] = Curve{Model: model, Residuals: residuals,
			RMS: floats.Norm(known, 2) / math.Sqrt(float64(len(known))), Worst: floats.Norm(known, math.Inf(1))}
	}
	return curves
}

// reweigh sizes each series' errors by its residuals, and reports whether that matters enough to fit again.
// It leaves short series alone, as a fit could then match one exactly and trust it without limit.
func (f *fitter) reweigh(curves []Curve) bool {
	var changes []float64
	for i, curve := range curves {
		if len(present(curve.Residuals)) < 5*len(f.Ranges) {
			return false
		}
		changes = append(changes, max(curve.RMS/f.scales[i], 1e-6))
	}
	if slices.Max(changes) < 1.05*slices.Min(changes) {
		return false
	}
	floats.Mul(f.scales, changes)
	return true
}
