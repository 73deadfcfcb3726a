package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/app/chart"
	"github.com/pinion-mbd/pinion/internal/app/report"
	"github.com/pinion-mbd/pinion/internal/base/safefile"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer"
)

type reportFlags struct {
	scene   sceneFlags
	period  periodFlags
	output  string
	magnify magnifyFlag
}

func (a *app) reportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report SCENE -o FILE.html",
		Short: "Write one page with the animation, results, plots, bearing loads and balance",
		Long: `Write one HTML page that needs no other file and no network: the animation, parameters,
measures and checks, plots, bearing loads with polar diagrams, balance, warnings and the
scene's text. --from and --to narrow the bearing loads and the balance. A run that stops
or fails a check still has its report, and the exit status that "pinion run" would give.`,
		Example: `  pinion report dvdm -o dvdm.html
  pinion report clutch --from "9 s" -o clutch.html`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.report(cmd.Context(), args[0], f) },
	}
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "the HTML `file` to write; - is standard output")
	f.scene.register(cmd)
	f.period.register(cmd)
	f.magnify.register(cmd)
	return cmd
}

func (a *app) report(ctx context.Context, name string, f reportFlags) error {
	if f.output == "" {
		return errors.New("say where the report should go: -o FILE.html")
	}
	study, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	period, err := f.period.period(scene)
	if err = errors.Join(err, f.magnify.apply(scene), protectInputs(scene.Files, f.output)); err != nil {
		return err
	}
	file, err := safefile.Create(f.output, a.stdout)
	if err != nil {
		return err
	}
	defer file.Discard()
	bar := a.startProgress("reporting")
	r := reporter{study: study, scene: scene, period: period, progress: bar.fraction()}
	err = r.gather(ctx)
	if bar.clear(); err != nil {
		return err
	}
	if err := r.Write(file); err != nil {
		return err
	}
	if err := file.Commit(); err != nil {
		return err
	}
	a.announce(f.output)
	return r.outcome
}

// reporter gathers the content of a report.
type reporter struct {
	report.Report
	study    analysis.Study
	scene    *scenes.Scene
	period   analysis.Period
	progress analysis.Progress
	warnings []string
	// outcome is why the run stopped or which checks failed: what the command ends with once the page is written.
	outcome error
}

func (r *reporter) gather(ctx context.Context) error {
	r.Title, r.Scene, r.Footer = r.scene.Title, r.scene.Text, strings.TrimSpace("Made by Pinion "+programVersion())+" from "+r.scene.Name
	drawing, err := viewer.New(ctx, r.scene, viewer.Options{Width: 910, Height: 520, HidePlots: true, Progress: r.stage(3)})
	if err != nil {
		return err
	}
	if r.outcome = drawing.Err(); r.outcome != nil {
		r.Stopped = r.outcome.Error()
	}
	if drawing.End() > 0 {
		if err := r.analyse(ctx, drawing); err != nil {
			return err
		}
	}
	r.Sections = slices.Insert(r.Sections, min(len(r.Sections), 2), parameterSection(r.scene)) // after the results and the plots
	if len(r.warnings) > 0 {
		r.Sections = slices.Insert(r.Sections, 0, report.Section{Title: "Warnings", Tables: []report.Table{{Items: r.warnings}}})
	}
	return r.illustrate(ctx, drawing)
}

// stage returns the progress of one of the report's four stages.
func (r *reporter) stage(index float64) analysis.Progress {
	if r.progress == nil {
		return nil
	}
	return func(done float64) { r.progress((index + done) / 4) }
}

// fatal drops the error of a run that stopped, which the report already explains.
func fatal(err error) error {
	if _, stopped := errors.AsType[*engine.Error](err); stopped {
		return nil
	}
	return err
}

func (r *reporter) analyse(ctx context.Context, drawing *viewer.Drawing) error {
	result, err := analysis.Run(ctx, r.scene, analysis.Options{Progress: r.stage(0)})
	if fatal(err) != nil || result == nil {
		return err
	}
	r.warn(result.Warnings)
	r.Summary = fmt.Sprintf("%s of %s, in %s; %s", seconds(result.Reached), r.scene.Name, counted(result.Stats.Steps, "step"), freedoms(result.Stats))
	if failed := result.Failed(); r.outcome == nil && len(failed) > 0 {
		r.outcome = &statusError{statusCheckFailed, fmt.Sprintf("%s: %s failed: %s", r.scene.Name, counted(len(failed), "check"), strings.Join(failed, ", "))}
	}
	r.Sections = append(r.Sections,
		report.Section{Title: "Results", Tables: tablesOf(func(p *page) { describeOutcome(p, r.scene, result) })},
		report.Section{Title: "Plots", Charts: each(drawing.Plots(), plotChart)}, eventSection(result))
	loads, err := analysis.Loads(ctx, r.scene, analysis.LoadOptions{Period: r.period, Polar: true, Progress: r.stage(1)})
	if fatal(err) != nil {
		return err
	}
	if loads != nil {
		r.warn(loads.Warnings)
		r.Sections = append(r.Sections, loadSection(r.scene, loads))
	}
	if !result.Whole { // shaking is taken over the last whole turns, which a run that stops does not have
		return nil
	}
	shake, err := analysis.Shaking(ctx, r.scene, analysis.ShakeOptions{Period: r.period, Progress: r.stage(2)})
	if shake != nil {
		r.warn(shake.Warnings)
		r.Sections = append(r.Sections, balanceSection(shake))
	}
	if fatal(err) != nil || !r.scene.Model.IsElastic() {
		return fatal(err)
	}
	return r.vibration(ctx, drawing, shake)
}

func (r *reporter) warn(warnings []string) {
	for _, warning := range warnings {
		if !slices.Contains(r.warnings, warning) {
			r.warnings = append(r.warnings, warning)
		}
	}
}

func (r *reporter) illustrate(ctx context.Context, drawing *viewer.Drawing) error {
	// Unless the scene has set a pace, a long run shows its first turns clearly rather than all of them in a blur.
	const longestShowing = 12
	var clip viewer.Clip
	stillAt := drawing.End()
	if r.scene.View.Speed == 0 && r.Stopped == "" {
		clip.To = longestShowing * drawing.Speed()
	}
	if r.Stopped == "" {
		stillAt *= 0.4
	}
	var movie, still bytes.Buffer
	err := errors.Join(drawing.GIF(ctx, &movie, clip), drawing.SVG(&still, stillAt))
	r.Movie, r.Still = movie.Bytes(), still.Bytes()
	return err
}

// tablesOf returns the tables that a command would print, but for the warnings, which a report gathers in one place.
func tablesOf(describe func(*page)) []report.Table {
	var p page
	describe(&p)
	return slices.DeleteFunc(p.tables, func(t report.Table) bool { return t.Title == "Warnings" })
}

func parameterSection(scene *scenes.Scene) report.Section {
	rows := each(scene.Params, func(p scenes.Param) []string { return []string{p.Name, p.Format(p.Value), p.About} })
	return report.Section{Title: "Parameters", Tables: tablesOf(func(p *page) { p.table("", nil, rows) })}
}

func eventSection(result *analysis.Result) report.Section {
	const most = 20
	section := report.Section{Title: "Events"}
	rows := each(result.Events[:min(len(result.Events), most)], func(e engine.Event) []string {
		return []string{seconds(e.Time), e.Part, string(e.Kind)}
	})
	if result.EventCount > most {
		section.Lead = fmt.Sprintf("The first %d of %d.", most, result.EventCount)
	}
	section.Tables = tablesOf(func(p *page) { p.table("", nil, rows) })
	return section
}

func loadSection(scene *scenes.Scene, loads *analysis.LoadTable) report.Section {
	section := report.Section{
		Title: "Bearing loads", Tables: tablesOf(func(p *page) { describeLoads(p, scene, loads) }),
		Lead: fmt.Sprintf("From %s to %s. A polar diagram shows the radial force on a joint's second body.", seconds(loads.From), seconds(loads.To)),
	}
	for _, figure := range polarPage(loads).Figures {
		if polar, ok := figure.(chart.Polar); ok {
			caption := polar.Title
			polar.Title = ""
			section.Charts = append(section.Charts, report.Chart{Caption: caption, Width: 224, Height: 205, Figure: polar})
		}
	}
	return section
}

func balanceSection(shake *analysis.Shake) report.Section {
	balance := &analysis.Balancing{Before: shake}
	section := report.Section{Title: "Balance", Lead: fmt.Sprintf("From %s to %s.", seconds(shake.From), seconds(shake.To))}
	if shake.Turns > 0 {
		section.Lead += fmt.Sprintf(" That is %s of %s, at %s.", counted(shake.Turns, "turn"), shake.Shaft, units.Format(shake.Speed, "rad/s"))
	}
	section.Tables = tablesOf(func(p *page) {
		describeShaking(p, balance)
		describeOrders(p, balance)
		describeRotors(p, balance)
		p.list("Notes", analysis.ExplainDoubts([]analysis.Doubt{shake.Doubt}))
	})
	const noTravel = 1e-9
	if travel := max(shake.Travel.X, shake.Travel.Y); travel > noTravel {
		unit := units.Engineering("m", travel)
		path := chart.Series{
			X: each(shake.Path, func(p r3.Vec) float64 { return unit.FromSI(p.X) }),
			Y: each(shake.Path, func(p r3.Vec) float64 { return unit.FromSI(p.Y) }),
		}
		section.Charts = []report.Chart{{Caption: "Path of the centre of mass", Width: 336, Height: 270, Figure: chart.Lines{
			XLabel: "x, " + unit.Name, YLabel: "y, " + unit.Name, EqualAxes: true, Series: []chart.Series{path},
		}}}
	}
	return section
}

func plotChart(curves []viewer.Curve) report.Chart {
	size := 0.0
	for _, curve := range curves {
		size = max(size, -curve.Low, curve.High)
	}
	times := curves[0].Times
	clock, unit := units.Engineering("s", times[len(times)-1]), units.Engineering(curves[0].Unit, size)
	plot, lines := report.Chart{Width: 338, Height: 210}, chart.Lines{XLabel: "time, " + clock.Name, YLabel: unit.Name}
	cut := ""
	for _, curve := range curves {
		values := each(curve.Values, func(value float64) float64 {
			if value < curve.Low || value > curve.High {
				cut = " (with values that go off the scale left out)"
				return math.NaN()
			}
			return unit.FromSI(value)
		})
		lines.Series = append(lines.Series, chart.Series{Name: curve.Name, X: each(curve.Times, clock.FromSI), Y: values})
	}
	if len(curves) == 1 {
		plot.Caption, lines.Series[0].Name = curves[0].Name, ""
	}
	plot.Caption, plot.Figure = plot.Caption+cut, lines
	return plot
}
