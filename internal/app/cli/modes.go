package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
)

type modesFlags struct {
	scene  sceneFlags
	output outputFlags
	speed  speedFlags
	chart  chartFlag
	orders []float64
	csv    string
	count  int
}

func (a *app) modesCommand() *cobra.Command {
	var f modesFlags
	cmd := &cobra.Command{
		Use:   "modes SCENE",
		Short: "Find the natural frequencies; over a range of speed, the Campbell diagram and critical speeds",
		Long: `Print the modes about the equilibrium: frequency, damping, direction of whirl, and the parts
that hold each one's energy. With several speeds, follow each mode over them and locate the
critical speeds, where one meets an order of the shaft's speed.`,
		Example: `  pinion modes whirl --speed "4000 rpm"
  pinion modes whirl --speed "0:4000 rpm" --orders 1,2 --chart campbell.svg`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.modes(cmd.Context(), args[0], f) },
	}
	f.scene.register(cmd)
	f.output.register(cmd)
	f.speed.register(cmd)
	cmd.Flags().IntVar(&f.count, "count", 8, "list this `many` of the lowest modes, and any that is unstable")
	cmd.Flags().Float64SliceVar(&f.orders, "orders", nil, "the `multiples` of the shaft's speed whose critical speeds are wanted (default 1)")
	cmd.Flags().StringVar(&f.csv, "csv", "", "write the modes to this `file`, in SI; - is standard output")
	f.chart.register(cmd, "the Campbell diagram")
	return cmd
}

func (a *app) modes(ctx context.Context, name string, f modesFlags) error {
	study, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	speeds, err := f.speed.read(scene)
	if err = errors.Join(err, f.output.claim(scene.Files, f.csv), f.chart.claim(&f.output, scene.Files)); err != nil {
		return err
	}
	options := analysis.ModeOptions{Shaft: f.speed.shaft, Count: f.count}
	switch {
	case f.count < 1:
		return errors.New("--count must be 1 or more")
	case len(speeds) > 1:
		return a.campbell(ctx, study, scene.Title, analysis.CampbellOptions{ModeOptions: options, Speeds: speeds, Orders: f.orders}, f)
	case f.chart.path != "" || len(f.orders) > 0:
		return errors.New(`--chart and --orders are for a range of speed; add one, such as --speed "0:4000 rpm"`)
	case len(speeds) == 1:
		if scene, err = study.AtSpeed(f.speed.shaft, speeds[0]); err != nil {
			return err
		}
	}
	table, err := analysis.Modes(scene, options)
	if err != nil {
		return err
	}
	document := modeTableJSON{table.Shaft, number(table.Speed), table.Total, each(table.Modes, newModeJSON), orEmpty(table.Warnings)}
	err = a.answer(f.output, document, func(p *page) {
		p.line("%s", scene.Title)
		p.line("%s", modesLead(table))
		describeModes(p, table)
	})
	return errors.Join(err, a.saveRows(f.csv, func(w *csvfile.Writer) error {
		err := writeModeHeadings(w, "mode")
		for _, mode := range table.Modes {
			err = errors.Join(err, writeMode(w, table.Speed, mode.Number, mode))
		}
		return err
	}))
}

func modesLead(table *analysis.ModeTable) string {
	if table.Total == 0 {
		return "There is no mode: every motion is free, driven or overdamped, or grows without swinging."
	}
	lead := fmt.Sprintf("%d of %s", len(table.Modes), counted(table.Total, "mode"))
	if table.Shaft != "" {
		lead += fmt.Sprintf(", with %s at %s", table.Shaft, speedText(table.Speed))
	}
	return lead + "."
}

var modeHeadings = []string{"frequency", "damping", "whirl", "kinetic energy", "strain energy"}

func modeCells(mode analysis.Mode) []string {
	return []string{units.Format(mode.Frequency, "Hz"), dampingText(mode), whirlText(mode.Whirl), sharesText(mode.Kinetic), sharesText(mode.Strain)}
}

func dampingText(mode analysis.Mode) string {
	const steps = 1e5 // finer than this, a damping ratio is the error of the linear equations
	text := units.Number(100*math.Trunc(steps*mode.DampingRatio+math.Copysign(0.5, mode.DampingRatio))/steps, 3) + "%"
	if mode.Unstable() {
		return text + " UNSTABLE"
	}
	return strings.TrimPrefix(text, "-")
}

func whirlText(whirl analysis.Whirl) string {
	if whirl == analysis.NoWhirl {
		return "-"
	}
	return string(whirl)
}

func sharesText(shares []analysis.EnergyShare) string {
	const most = 3
	if len(shares) == 0 {
		return "-"
	}
	return strings.Join(each(shares[:min(len(shares), most)], func(s analysis.EnergyShare) string {
		return fmt.Sprintf("%s %.0f%%", s.Part, 100*s.Share)
	}), ", ")
}

func describeModes(p *page, table *analysis.ModeTable) {
	p.table("Modes", append([]string{"mode"}, modeHeadings...), each(table.Modes, func(mode analysis.Mode) []string {
		return append([]string{strconv.Itoa(mode.Number)}, modeCells(mode)...)
	}))
	p.list("Warnings", table.Warnings)
}

func writeModeHeadings(w *csvfile.Writer, counter string) error {
	for _, heading := range []string{"speed [rad/s]", counter, "frequency [Hz]", "damping_ratio", "whirl", "unstable", "kinetic", "strain"} {
		w.Text(heading)
	}
	return w.EndRow()
}

func writeMode(w *csvfile.Writer, speed float64, count int, mode analysis.Mode) error {
	for _, value := range []float64{speed, float64(count), mode.Frequency, mode.DampingRatio} {
		w.Number(value)
	}
	w.Text(string(mode.Whirl))
	w.Text(strconv.FormatBool(mode.Unstable()))
	for _, shares := range [][]analysis.EnergyShare{mode.Kinetic, mode.Strain} {
		w.Text(strings.Join(each(shares, func(s analysis.EnergyShare) string { return s.Part + "=" + units.Number(s.Share, 4) }), " "))
	}
	return w.EndRow()
}

type modeTableJSON struct {
	Shaft    string     `json:"shaft"`
	Speed    number     `json:"speed"`
	Total    int        `json:"total"`
	Modes    []modeJSON `json:"modes"`
	Warnings []string   `json:"warnings"`
}

type modeJSON struct {
	Number       int            `json:"number"`
	Frequency    number         `json:"frequency"`
	DampingRatio number         `json:"damping_ratio"`
	Whirl        analysis.Whirl `json:"whirl"`
	Unstable     bool           `json:"unstable"`
	Kinetic      []shareJSON    `json:"kinetic"`
	Strain       []shareJSON    `json:"strain"`
}

type shareJSON struct {
	Part  string `json:"part"`
	Share number `json:"share"`
}

func newModeJSON(m analysis.Mode) modeJSON {
	share := func(s analysis.EnergyShare) shareJSON { return shareJSON{s.Part, number(s.Share)} }
	return modeJSON{m.Number, number(m.Frequency), number(m.DampingRatio), m.Whirl, m.Unstable(), each(m.Kinetic, share), each(m.Strain, share)}
}
