package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/app/chart"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

type loadsFlags struct {
	scene  sceneFlags
	output outputFlags
	period periodFlags
	chart  chartFlag
}

func (a *app) loadsCommand() *cobra.Command {
	var f loadsFlags
	cmd := &cobra.Command{
		Use:   "loads SCENE",
		Short: "Print the loads on the bearings, teeth and drives, and the bearings' lives",
		Long: `Print the peak, mean and RMS load on each bearing and support, its equivalent load and,
where the scene gives a rating, its L10 life by ISO 281 and its static safety; also the
tilting moments, the tooth forces, and each drive's torque and power. A figure in brackets
is in doubt, and its row says why.`,
		Example: `  pinion loads dvdm --set "speed=3000 rpm"
  pinion loads clutch --from "9 s" --chart polar.svg`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.loads(cmd.Context(), args[0], f) },
	}
	f.scene.register(cmd)
	f.output.register(cmd)
	f.period.register(cmd)
	f.chart.register(cmd, "the polar load diagrams")
	return cmd
}

func (a *app) loads(ctx context.Context, name string, f loadsFlags) error {
	_, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	period, err := f.period.period(scene)
	if err = errors.Join(err, f.chart.claim(&f.output, scene.Files)); err != nil {
		return err
	}
	bar := a.startProgress("running")
	table, runErr := analysis.Loads(ctx, scene, analysis.LoadOptions{Period: period, Polar: f.chart.path != "", Progress: bar.fraction()})
	bar.clear()
	if table == nil {
		return runErr
	}
	err = a.answer(f.output, newLoadsJSON(table, runErr), func(p *page) { describeLoads(p, scene, table) })
	return errors.Join(runErr, err, f.chart.save(a, func() chart.Page { return polarPage(table) }))
}

func worstBearings(all []analysis.BearingLoad) ([]analysis.BearingLoad, []string) {
	return worstCopies(all, func(b analysis.BearingLoad) string { return b.Name }, func(b analysis.BearingLoad) float64 { return b.Radial.Peak })
}

func largestBearingLoad(table *analysis.LoadTable) float64 {
	return largestLoad(each(table.Bearings, func(b analysis.BearingLoad) float64 { return max(b.Radial.Peak, b.Axial.Peak) }))
}

func polarPage(table *analysis.LoadTable) chart.Page {
	const most = 24
	page := chart.Page{Width: 260, Height: 260, Columns: 4}
	bearings, _ := worstBearings(table.Bearings)
	for _, b := range bearings[:min(len(bearings), most)] {
		series := chart.Series{X: b.Polar.X, Y: b.Polar.Y}
		if b.Polar.Sparse {
			series.Style = chart.Dots
		}
		if b.Doubt != (analysis.Doubt{}) {
			b.Name += " (" + b.Doubt.String() + ")"
		}
		if b.Radial.Peak > 1e-9*largestBearingLoad(table) && len(series.X) > 0 {
			page.Figures = append(page.Figures, chart.Polar{Title: b.Name, Unit: "N", Series: []chart.Series{series}})
		}
	}
	return page
}

func spreadCells(s analysis.Spread, size float64, unit string, doubt analysis.Doubt) []string {
	return []string{marked(s.Peak, size, unit, doubt), peakTime(s.Peak, size, s.Time), marked(s.Mean, size, unit, doubt), marked(s.RMS, size, unit, doubt)}
}

func describeLoads(p *page, scene *scenes.Scene, table *analysis.LoadTable) {
	p.line("%s\nLoads from %s to %s", scene.Title, seconds(table.From), seconds(table.To))
	var radial, axial, lives, statics, teeth, drives [][]string
	var notes []string
	var induced bool
	var doubts []analysis.Doubt
	largest := largestBearingLoad(table)
	row := func(name string, s analysis.Spread, unit string, doubt analysis.Doubt) []string {
		doubts = append(doubts, doubt)
		return slices.Concat([]string{name}, spreadCells(s, largest, unit, doubt), []string{doubt.String()})
	}
	bearings, labels := worstBearings(table.Bearings)
	for i, b := range bearings {
		radial = append(radial, row(labels[i], b.Radial, "N", b.Doubt))
		if b.Axial.Peak > 1e-9*largest {
			axial = append(axial, row(labels[i], b.Axial, "N", b.Doubt))
		}
		if b.Duty != nil {
			lives = append(lives, lifeCells(labels[i], b, largest))
			notes = append(notes, each(b.Duty.Notes, func(note string) string { return b.Name + ": " + note })...)
			if b.Duty.Thrust > 1.001*b.Axial.Peak+1e-9*largest {
				induced = true
				notes = append(notes, fmt.Sprintf("%s: with the thrust that tapered rollers induce, its axial load is up to %s", b.Name, marked(b.Duty.Thrust, largest, "N", b.Doubt)))
			}
		}
		if b.Static != nil {
			statics = append(statics, staticCells(labels[i], b, largest))
			notes = append(notes, each(b.Static.Notes, func(note string) string { return b.Name + ": " + note })...)
		}
	}
	for _, g := range table.Gears {
		teeth = append(teeth, row(g.Name+" tangential", g.Tangential, "N", g.Doubt), row(g.Name+" separating", g.Separating, "N", g.Doubt))
	}
	for _, d := range table.Drives {
		add := func(quantity string, s analysis.Spread, net float64, unit string) {
			// A net value is a difference of large ones, so its round-off is that of the solver.
			drives = append(drives, slices.Insert(row(d.Name+" "+quantity, s, unit, d.Doubt), 5, marked(net, 1e3*s.Peak, unit, d.Doubt)))
		}
		if d.Unit == "N" {
			add("force", d.Effort, d.NetEffort, d.Unit)
		} else {
			add("torque", d.Effort, d.NetEffort, d.Unit)
		}
		add("power", d.Power, d.NetPower, "W")
	}
	heading := []string{"", "peak", "at", "mean", "RMS", ""}
	p.table("Radial loads", heading, radial)
	if p.table("Axial loads", heading, axial); len(axial) == 0 && !induced {
		p.line("\nNo bearing has an axial load.")
	}
	tilts, tiltDoubts := tiltRows(table.Bearings, largest)
	doubts = append(doubts, tiltDoubts...)
	p.table("Tilting moments", []string{"", "peak", ""}, tilts)
	p.table("Bearing life (ISO 281)", []string{"", "mean speed", "equivalent load", "rating", "L10", "L10h", ""}, lives)
	p.table("Static safety (ISO 76)", []string{"", "equivalent load", "static rating", "safety"}, statics)
	p.table("Tooth forces", heading, teeth)
	p.table("Drives", []string{"", "peak", "at", "mean size", "RMS", "net mean", ""}, drives)
	p.list("Notes", append(notes, analysis.ExplainDoubts(doubts)...))
	p.list("Warnings", table.Warnings)
}

// shortestLever, in metres, is far less than the width of any bearing. A moment that is the bearing's force on a
// shorter one adds nothing to its load.
const shortestLever = 1e-4

// tiltRows lists the joints that carry a moment across their axis, which their radial loads do not show.
func tiltRows(all []analysis.BearingLoad, largest float64) (rows [][]string, doubts []analysis.Doubt) {
	tilt := func(b analysis.BearingLoad) float64 { return b.Tilt }
	largest = max(largest, largestLoad(each(all, tilt)))
	bearings, labels := worstCopies(all, func(b analysis.BearingLoad) string { return b.Name }, tilt)
	for i, b := range bearings {
		if aboveRoundOff(b.Tilt, largest) > 0 && b.Tilt >= shortestLever*max(b.Radial.Peak, b.Axial.Peak) {
			rows = append(rows, []string{labels[i], marked(b.Tilt, largest, "N*m", b.TiltDoubt), b.TiltDoubt.String()})
			doubts = append(doubts, b.TiltDoubt)
		}
	}
	return rows, doubts
}

func staticCells(label string, b analysis.BearingLoad, largest float64) []string {
	safety := "unloaded"
	if !math.IsInf(b.Static.Safety, 1) {
		safety = marked(b.Static.Safety, 0, "", b.Doubt)
	}
	return []string{label, marked(b.Static.Equivalent, largest, "N", b.Doubt), units.Format(b.Static.Rating, "N"), safety}
}

func lifeCells(label string, b analysis.BearingLoad, largest float64) []string {
	d := b.Duty
	cells := []string{label, units.Format(d.Speed, "rad/s"), marked(d.Equivalent, largest, "N", b.Doubt), "-", "-", "-", ""}
	if d.Rating > 0 {
		cells[3] = units.Format(d.Rating, "N")
	}
	switch {
	case math.IsInf(d.Life, 1):
		cells[4], cells[5] = "unloaded", "unloaded"
	case !math.IsNaN(d.Life):
		cells[4], cells[5] = units.Number(d.Life/1e6, 3)+" million rev", units.Number(d.LifeTime/3600, 3)+" h"
		if b.Doubt.Indeterminate {
			cells[4], cells[5] = "("+cells[4]+")", "("+cells[5]+")"
		}
	}
	switch {
	case d.Speed == 0:
		cells[2], cells[6] = "-", "stands still"
	case d.Oscillating:
		cells[6] = fmt.Sprintf("oscillates through %s deg", units.Number(d.Swing*180/math.Pi, 3))
	}
	return cells
}
