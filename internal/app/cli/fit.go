package cli

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/app/chart"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

type fitFlags struct {
	scene   sceneFlags
	output  outputFlags
	vary    varyFlags
	chart   chartFlag
	data    string
	columns []string
}

type fitJSON struct {
	Params      object[number] `json:"params"`
	Uncertainty object[number] `json:"uncertainty"`
	Correlation [][]number     `json:"correlation"`
	Series      []seriesJSON   `json:"series"`
	Runs        int            `json:"runs"`
	Warnings    []string       `json:"warnings"`
}

type seriesJSON struct {
	Name      string   `json:"name"`
	RMS       number   `json:"rms"`
	Worst     number   `json:"worst"`
	Model     []number `json:"model"`
	Residuals []number `json:"residuals"`
}

func (a *app) fitCommand() *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit SCENE --data FILE.csv --vary NAME=LOW:HIGH...",
		Short: "Find parameters from measurements",
		Long: `Find the parameters that bring the scene nearest to measured data, with their uncertainty.
A file with a column "t" or "time" is a log, whose other columns are channels. Any other is
a table with one run a row, whose columns are parameters to set and measures to match.
Units stand in the header, as "speed [rpm]", or in a row under it.`,
		Example: `  pinion fit clutch --data slip-speeds.csv --vary "mu=0.1:0.2"
  pinion fit rig.toml --data log.csv --column "Engine=shaft.velocity" --vary mu --chart fit.svg`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.fit(cmd.Context(), args[0], f) },
	}
	f.scene.register(cmd)
	f.output.register(cmd)
	cmd.Flags().StringVar(&f.data, "data", "", "the CSV `file` of measurements")
	f.vary.register(cmd, "fit this parameter, as `\"name=low:high\"`, or by name alone over the scene's range (repeatable)")
	cmd.Flags().StringArrayVar(&f.columns, "column", nil, "say what a column is, as `\"heading=expression\"`; \"heading=\" leaves it out (repeatable)")
	f.chart.register(cmd, "the model over the data, and the residuals,")
	return cmd
}

func (a *app) fit(ctx context.Context, name string, f fitFlags) error {
	study, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	if f.data == "" {
		return errors.New("give the measurements with --data FILE.csv")
	}
	ranges, rangeErr := readVaried(f.vary, scene, readRange)
	data, err := readMeasurements(f.data, f.columns, scene)
	if err = errors.Join(rangeErr, err, f.chart.claim(&f.output, append(slices.Clone(scene.Files), f.data))); err != nil {
		return err
	}
	bar := a.startProgress("runs")
	fitted, err := analysis.Fit(ctx, analysis.Search{Study: study, Ranges: ranges, OnRun: bar.countRun}, data.Data)
	if bar.clear(); err != nil {
		return err
	}
	fitted.Warnings = append(data.warnings, fitted.Warnings...)
	err = a.answer(f.output, newFitJSON(data, fitted), func(p *page) { describeFit(p, scene, data, fitted) })
	return errors.Join(err, f.chart.save(a, func() chart.Page { return fitPage(data, fitted) }))
}

func newFitJSON(data *measurements, fitted *analysis.Fitted) fitJSON {
	document := fitJSON{Runs: fitted.Runs, Warnings: orEmpty(fitted.Warnings),
		Correlation: each(fitted.Correlation, func(row []float64) []number { return numbers(row...) })}
	for _, estimate := range fitted.Estimates {
		document.Params.add(estimate.Name, number(estimate.Value))
		document.Uncertainty.add(estimate.Name, number(estimate.Uncertainty))
	}
	for i, c := range fitted.Curves {
		document.Series = append(document.Series, seriesJSON{data.Observed[i].Name, number(c.RMS), number(c.Worst), numbers(c.Model...), numbers(c.Residuals...)})
	}
	return document
}

// difference returns the unit for differences of a quantity, which has no offset.
func difference(unit units.Unit) units.Unit {
	unit.Offset = 0
	return unit
}

func describeFit(p *page, scene *scenes.Scene, data *measurements, fitted *analysis.Fitted) {
	p.line("%s\nFitted to %s of %s in %s", scene.Title, counted(len(data.lines), "row"), data.path, counted(fitted.Runs, "run"))
	p.table("Parameters", []string{"", "value", "standard uncertainty"}, each(fitted.Estimates, func(e analysis.Estimate) []string {
		unit := difference(displayUnit(e.Shown, e.Unit, []float64{e.Value}))
		spread := "± " + units.Number(unit.FromSI(e.Uncertainty), 2) + " " + unit.Name
		if math.IsInf(e.Uncertainty, 1) {
			spread = "not fixed by the data"
		} else if math.IsNaN(e.Uncertainty) {
			spread = "unknown"
		}
		return []string{e.Name, setting(e.Param, e.Value), spread}
	}))
	var totals, rows [][]string
	for i, curve := range fitted.Curves {
		series, unit := data.Observed[i], data.units[i]
		totals = append(totals, []string{series.Name, difference(unit).Format(curve.RMS), difference(unit).Format(curve.Worst)})
		for row, value := range series.Values {
			if len(series.Values) <= 2*shownRows && !math.IsNaN(value) {
				rows = append(rows, []string{units.Number(float64(data.lines[row]), 9), series.Name,
					unit.Format(value), unit.Format(curve.Model[row]), difference(unit).Format(curve.Residuals[row])})
			}
		}
	}
	p.table("Residuals", []string{"", "RMS", "worst"}, totals)
	p.table("Points", []string{"line", "", "measured", "model", "residual"}, rows)
	p.list("Warnings", fitted.Warnings)
}

// fitPage draws each series beside its residuals, against the time, or the first setting, or the line of the file.
func fitPage(data *measurements, fitted *analysis.Fitted) chart.Page {
	x, label, style := data.Times, "t [s]", chart.Line
	switch {
	case x != nil:
	case len(data.Settings) > 0:
		axis := data.Settings[0]
		unit := displayUnit(axis.Param.Shown, axis.Param.Unit, axis.Values)
		x, label, style = each(axis.Values, unit.FromSI), axisLabel(axis.Param.Name, unit), chart.LineAndDots
	default:
		x, label, style = each(data.lines, func(line int) float64 { return float64(line) }), "line", chart.LineAndDots
	}
	x, order := slices.Clone(x), make([]int, len(x))
	floats.Argsort(x, order)
	shown := func(values []float64, unit units.Unit) []float64 {
		return each(order, func(row int) float64 { return unit.FromSI(values[row]) })
	}
	page := chart.Page{Width: 420, Height: 280, Columns: 2}
	for i, curve := range fitted.Curves {
		series, unit := data.Observed[i], data.units[i]
		page.Figures = append(page.Figures,
			chart.Lines{Title: series.Name, XLabel: label, YLabel: unit.Name, Series: []chart.Series{
				{Name: "measured", X: x, Y: shown(series.Values, unit), Style: chart.Dots},
				{Name: "model", X: x, Y: shown(curve.Model, unit), Style: style},
			}},
			chart.Lines{Title: "Residuals", XLabel: label, YLabel: unit.Name, Series: []chart.Series{
				{Name: "measured less model", X: x, Y: shown(curve.Residuals, difference(unit)), Style: chart.Dots},
			}})
	}
	return page
}
