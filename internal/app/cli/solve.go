package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/scenes"
)

type solveFlags struct {
	scene  sceneFlags
	output outputFlags
	vary   varyFlags
	until  []string
	goal   goalFlags
}

type solveJSON struct {
	Params object[number] `json:"params"`
	// Goal holds the goal's value, or what each equation misses by.
	Goal object[number] `json:"goal"`
	Runs int            `json:"runs"`
	outcomeJSON
}

func (a *app) solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve SCENE --vary NAME=LOW:HIGH... (--until EQUATION | --minimize MEASURE | --maximize MEASURE)",
		Short: "Find the parameters that hit a target, or the best that meet the checks",
		Example: `  pinion solve dvdm --vary "R3=0.4:0.49" --until "min_speed_ratio = 0"
  pinion solve clutch --vary "weight_mass=4 g:8 g" --until "slip_speed = 2000 rpm"
  pinion solve cvt --vary "roller_mass=60 g:170 g" --minimize time_100m`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.solve(cmd.Context(), args[0], f) },
	}
	f.scene.register(cmd)
	f.output.register(cmd)
	f.vary.register(cmd, "search this parameter, as `\"name=low:high\"`, or by name alone over the scene's range (repeatable)")
	cmd.Flags().StringArrayVar(&f.until, "until", nil, "find where this `equation` of measures holds (one for each --vary)")
	f.goal.register(cmd, "find")
	return cmd
}

func (a *app) solve(ctx context.Context, name string, f solveFlags) error {
	study, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	ranges, rangeErr := readVaried(f.vary, scene, readRange)
	goal, err := f.goal.goal()
	if err = errors.Join(rangeErr, err); err != nil {
		return err
	}
	if (goal.Measure == "") == (len(f.until) == 0) {
		return errors.New(`say what to look for with one of --until "measure = value", --minimize and --maximize`)
	}
	bar := a.startProgress("runs")
	search := analysis.Search{Study: study, Ranges: ranges, OnRun: bar.countRun}
	var solution *analysis.Solution
	if goal.Measure == "" {
		solution, err = analysis.Solve(ctx, search, f.until...)
	} else {
		solution, err = analysis.Optimise(ctx, search, goal)
	}
	if bar.clear(); err != nil {
		return err
	}
	document := solveJSON{Params: paramsJSON(solution.Params), Runs: solution.Runs, outcomeJSON: newOutcomeJSON(solution.Result)}
	document.Warnings = orEmpty(solution.Warnings)
	for _, value := range solution.Values {
		document.Goal.add(value.Name, number(value.Value))
	}
	return a.answer(f.output, document, func(p *page) { describeSolution(p, scene, goal, solution) })
}

func describeSolution(p *page, scene *scenes.Scene, goal analysis.Goal, solution *analysis.Solution) {
	p.line("%s\nFound in %s", scene.Title, counted(solution.Runs, "run"))
	p.table("Solution", nil, each(solution.Params, func(param scenes.Param) []string {
		return []string{param.Name, setting(param, param.Value), param.About}
	}))
	title := "Missed by"
	if goal.Maximise {
		title = "Greatest value"
	} else if goal.Measure != "" {
		title = "Least value"
	}
	p.table(title, nil, each(solution.Values, func(value analysis.Measured) []string { return []string{value.Name, value.Text} }))
	describeOutcome(p, scene, solution.Result)
	p.list("Warnings", solution.Warnings)
}
