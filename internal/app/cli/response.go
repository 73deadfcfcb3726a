package cli

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/app/chart"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
)

type responseFlags struct {
	scene   sceneFlags
	output  outputFlags
	speed   speedFlags
	chart   chartFlag
	options analysis.ResponseOptions
	csv     string
}

func (a *app) responseCommand() *cobra.Command {
	var f responseFlags
	cmd := &cobra.Command{
		Use:   "response SCENE --speed SPEEDS",
		Short: "Find the steady orbits, phases and bearing loads over a range of speed",
		Long: `Hold a shaft at each speed and find the motion that repeats, with no start-up to wait for.
Print the orbit and phase of points, and the peak radial load on each bearing.`,
		Example: `  pinion response whirl --speed "200 rpm:4000 rpm:77" --chart bode.svg
  pinion response whirl --speed "835 rpm" --points shaft.large`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.response(cmd.Context(), args[0], f) },
	}
	f.scene.register(cmd)
	f.output.register(cmd)
	f.speed.register(cmd)
	cmd.Flags().StringSliceVar(&f.options.Points, "points", nil, "the `list` of points, as body.point (default those on the axes of rotors and on parts that stand)")
	cmd.Flags().Float64Var(&f.options.Order, "order", 1, "take the orbits at this `multiple` of the shaft's speed")
	cmd.Flags().IntVar(&f.options.Turns, "turns", 1, "the `number` of the shaft's turns after which the motion repeats")
	cmd.Flags().StringVar(&f.csv, "csv", "", "write a row for each speed to this `file`, in SI; - is standard output")
	f.chart.register(cmd, "the orbits, phases and loads")
	return cmd
}

func (a *app) response(ctx context.Context, name string, f responseFlags) error {
	study, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	f.options.Speeds, err = f.speed.read(scene)
	switch err = errors.Join(err, f.output.claim(scene.Files, f.csv), f.chart.claim(&f.output, scene.Files)); {
	case err != nil:
		return err
	case len(f.options.Speeds) == 0:
		return errors.New(`response needs speeds; add some, such as --speed "500 rpm:4000 rpm"`)
	case f.options.Order == 0 || f.options.Turns == 0:
		return errors.New("--order and --turns must be above 0")
	}
	bar := a.startProgress("running")
	f.options.Shaft, f.options.Progress = f.speed.shaft, bar.fraction()
	table, err := analysis.Response(ctx, study, f.options)
	if bar.clear(); err != nil {
		return err
	}
	err = a.answer(f.output, newResponseJSON(table), func(p *page) {
		p.line("%s", scene.Title)
		describeResponse(p, table)
	})
	err = errors.Join(err, a.saveRows(f.csv, func(w *csvfile.Writer) error { return writeResponse(w, table) }),
		f.chart.save(a, func() chart.Page { return bodePage(table) }))
	if err == nil && !slices.ContainsFunc(table.Rows, func(row analysis.SteadyMotion) bool { return row.Failure == "" }) {
		return &statusError{statusCannotGoOn, scene.Name + ": no steady motion was found at any speed"}
	}
	return err
}

func describeResponse(p *page, table *analysis.ResponseTable) {
	p.line("Steady motion at %s of %s. An orbit is the greater half axis at order %s; a load is the radial peak.",
		counted(len(table.Rows), "speed"), table.Shaft, units.Number(table.Order, 5))
	heading := []string{"speed"}
	for _, point := range table.Points {
		heading = append(heading, point, "phase")
	}
	heading = append(heading, table.Bearings...)
	var rows [][]string
	var failures []string
	var doubts []analysis.Doubt
	for _, row := range table.Rows {
		cells := []string{speedText(row.Speed)}
		if row.Failure != "" {
			cells, failures = append(cells, slices.Repeat([]string{"none"}, len(heading)-1)...), append(failures, cells[0]+": "+row.Failure)
		}
		for _, orbit := range row.Orbits {
			if cells = append(cells, beside(orbit.Major, 0, "m"), "-"); !math.IsNaN(orbit.X.Phase) {
				cells[len(cells)-1] = units.Number(math.Round(1800*orbit.X.Phase/math.Pi)/10, 4) + " deg"
			}
		}
		largest := largestBearingLoad(&analysis.LoadTable{Bearings: row.Loads})
		for _, load := range row.Loads {
			cells, doubts = append(cells, marked(load.Radial.Peak, largest, "N", load.Doubt)), append(doubts, load.Doubt)
		}
		rows = append(rows, cells)
	}
	p.table("Response", heading, rows)
	p.list("No steady motion", failures)
	p.list("Notes", analysis.ExplainDoubts(doubts))
	p.list("Warnings", table.Warnings)
}

// responseColumn returns a figure at each speed, which is NaN where there is no steady motion.
func responseColumn(table *analysis.ResponseTable, read func(analysis.SteadyMotion) float64) []float64 {
	return each(table.Rows, func(row analysis.SteadyMotion) float64 {
		if row.Failure != "" {
			return math.NaN()
		}
		return read(row)
	})
}

// unwrapped adds whole turns to phases so that each lies nearest to the one before.
func unwrapped(phases []float64) []float64 {
	last := 0.0
	for i, phase := range phases {
		if !math.IsNaN(phase) {
			last += math.Remainder(phase-last, 2*math.Pi)
			phases[i] = last
		}
	}
	return phases
}

func bodePage(table *analysis.ResponseTable) chart.Page {
	speeds := each(table.Rows, func(row analysis.SteadyMotion) float64 { return row.Speed })
	xUnit, page := displayUnit("", "rad/s", speeds), chart.Page{Width: 560, Height: 210, Columns: 1}
	add := func(label, shown, si string, names []string, column func(i int) []float64) {
		figure := chart.Lines{XLabel: axisLabel("speed of "+table.Shaft, xUnit)}
		var all []float64
		for i := range names {
			all = append(all, column(i)...)
		}
		unit := displayUnit(shown, si, all)
		for i, name := range names {
			figure.Series = append(figure.Series, chart.Series{Name: name, X: each(speeds, xUnit.FromSI), Y: each(column(i), unit.FromSI)})
		}
		if figure.YLabel = axisLabel(label, unit); len(names) > 0 {
			page.Figures = append(page.Figures, figure)
		}
	}
	add("orbit", "", "m", table.Points, func(i int) []float64 {
		return responseColumn(table, func(row analysis.SteadyMotion) float64 { return row.Orbits[i].Major })
	})
	add("phase", "deg", "rad", table.Points, func(i int) []float64 {
		return unwrapped(responseColumn(table, func(row analysis.SteadyMotion) float64 { return row.Orbits[i].X.Phase }))
	})
	add("peak radial load", "", "N", table.Bearings, func(i int) []float64 {
		return responseColumn(table, func(row analysis.SteadyMotion) float64 { return row.Loads[i].Radial.Peak })
	})
	return page
}

func writeResponse(w *csvfile.Writer, table *analysis.ResponseTable) error {
	headings := []string{"speed [rad/s]"}
	for _, point := range table.Points {
		for _, figure := range []string{"major [m]", "minor [m]", "x.amplitude [m]", "x.phase [rad]", "y.amplitude [m]", "y.phase [rad]"} {
			headings = append(headings, point+"."+figure)
		}
	}
	for _, bearing := range table.Bearings {
		headings = append(headings, bearing+".radial [N]", bearing+".axial [N]")
	}
	for _, heading := range append(headings, "failure") {
		w.Text(heading)
	}
	for _, row := range table.Rows {
		if err := w.EndRow(); err != nil {
			return err
		}
		values := []float64{row.Speed}
		for _, o := range row.Orbits {
			values = append(values, o.Major, o.Minor, o.X.Amplitude, o.X.Phase, o.Y.Amplitude, o.Y.Phase)
		}
		for _, load := range row.Loads {
			values = append(values, load.Radial.Peak, load.Axial.Peak)
		}
		for _, value := range append(values, slices.Repeat([]float64{math.NaN()}, len(headings)-len(values))...) {
			w.Number(value)
		}
		w.Text(row.Failure)
	}
	return w.EndRow()
}

type responseJSON struct {
	Shaft    string       `json:"shaft"`
	Order    number       `json:"order"`
	Rows     []steadyJSON `json:"rows"`
	Warnings []string     `json:"warnings"`
}

type steadyJSON struct {
	Speed    number        `json:"speed"`
	Orbits   []orbitJSON   `json:"orbits"`
	Bearings []bearingJSON `json:"bearings"`
	Failure  string        `json:"failure,omitempty"`
}

type orbitJSON struct {
	Point      string `json:"point"`
	Major      number `json:"major"`
	Minor      number `json:"minor"`
	XAmplitude number `json:"x_amplitude"`
	XPhase     number `json:"x_phase"`
	YAmplitude number `json:"y_amplitude"`
	YPhase     number `json:"y_phase"`
}

func newResponseJSON(table *analysis.ResponseTable) responseJSON {
	return responseJSON{table.Shaft, number(table.Order), each(table.Rows, func(row analysis.SteadyMotion) steadyJSON {
		orbits := make([]orbitJSON, len(row.Orbits))
		for i, o := range row.Orbits {
			orbits[i] = orbitJSON{table.Points[i], number(o.Major), number(o.Minor), number(o.X.Amplitude), number(o.X.Phase), number(o.Y.Amplitude), number(o.Y.Phase)}
		}
		return steadyJSON{number(row.Speed), orbits, each(row.Loads, newBearingJSON), row.Failure}
	}), orEmpty(table.Warnings)}
}
