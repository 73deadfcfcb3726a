package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/app/chart"
	"github.com/pinion-mbd/pinion/scenes"
)

// mostChartRuns bounds the rows that a chart keeps in memory.
const mostChartRuns = 100_000

// sweepChart draws the results against the first axis, with a curve for each setting of the others.
type sweepChart struct {
	app   *app
	sweep *sweep
	path  string
	rows  []analysis.Row
}

func (c *sweepChart) add(row analysis.Row) error {
	c.rows = append(c.rows, analysis.Row{Values: row.Values, Measures: row.Measures, Goal: row.Goal})
	return nil
}

func (c *sweepChart) finish(bool) error {
	s := c.sweep
	slices.SortStableFunc(c.rows, func(a, b analysis.Row) int {
		return cmp.Or(slices.Compare(a.Values[1:], b.Values[1:]), cmp.Compare(a.Values[0], b.Values[0]))
	})
	page := chart.Page{Width: 480, Height: 300, Columns: 2}
	if len(s.Axes) > 2 {
		page.Height = 400
	}
	for column, measure := range s.measures() {
		if s.Goal.Measure == "" || measure.Name == s.Goal.Measure {
			page.Figures = append(page.Figures, c.figure(column, measure))
		}
	}
	return page.Save(c.path, c.app.stdout)
}

func (c *sweepChart) figure(column int, measure scenes.Measure) chart.Lines {
	s, first := c.sweep, c.sweep.Axes[0]
	values := each(c.rows, func(row analysis.Row) float64 { return s.result(row, column) })
	xUnit, yUnit := displayUnit(first.Param.Shown, first.Param.Unit, first.Values), displayUnit(measure.Shown, measure.Unit, values)
	figure := chart.Lines{Title: cmp.Or(measure.About, measure.Name), XLabel: axisLabel(first.Param.Name, xUnit), YLabel: axisLabel(measure.Name, yUnit)}
	for i, row := range c.rows {
		if i == 0 || !slices.Equal(row.Values[1:], c.rows[i-1].Values[1:]) {
			var name []string
			for k, axis := range s.Axes[1:] {
				name = append(name, axis.Param.Name+" = "+setting(axis.Param, row.Values[k+1]))
			}
			figure.Series = append(figure.Series, chart.Series{Name: strings.Join(name, ", "), Style: chart.LineAndDots})
		}
		series := &figure.Series[len(figure.Series)-1]
		series.X, series.Y = append(series.X, xUnit.FromSI(row.Values[0])), append(series.Y, yUnit.FromSI(values[i]))
	}
	return figure
}
