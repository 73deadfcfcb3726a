package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/app/chart"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
)

func (a *app) campbell(ctx context.Context, study analysis.Study, title string, options analysis.CampbellOptions, f modesFlags) error {
	bar := a.startProgress("finding modes")
	options.Progress = bar.fraction()
	d, err := analysis.Campbell(ctx, study, options)
	if bar.clear(); err != nil {
		return err
	}
	err = a.answer(f.output, newCampbellJSON(d), func(p *page) {
		p.line("%s", title)
		p.line("%s", campbellLead(d))
		describeCampbell(p, d)
	})
	return errors.Join(err, a.saveRows(f.csv, func(w *csvfile.Writer) error { return writeCampbell(w, d) }),
		f.chart.save(a, func() chart.Page {
			return chart.Page{Width: 420, Height: 360, Columns: 2, Figures: campbellFigures(d)}
		}))
}

func campbellLead(d *analysis.CampbellDiagram) string {
	return fmt.Sprintf("%s of %s, from %s to %s: %s.", counted(len(d.Speeds), "speed"), d.Shaft,
		speedText(d.Speeds[0]), speedText(d.Speeds[len(d.Speeds)-1]), counted(len(d.Criticals), "critical speed"))
}

// branchWhirl returns the direction that a branch has wherever it has one.
func branchWhirl(branch analysis.Branch) analysis.Whirl {
	whirl := analysis.NoWhirl
	for _, mode := range branch {
		if mode == nil || mode.Whirl == analysis.NoWhirl {
			continue
		}
		if whirl != analysis.NoWhirl && whirl != mode.Whirl {
			return analysis.MixedWhirl
		}
		whirl = mode.Whirl
	}
	return whirl
}

func describeCampbell(p *page, d *analysis.CampbellDiagram) {
	p.table("Critical speeds", append([]string{"speed", "order", "branch"}, modeHeadings...), each(d.Criticals, func(c analysis.CriticalSpeed) []string {
		return append([]string{speedText(c.Speed), units.Number(c.Order, 5), strconv.Itoa(c.Branch)}, modeCells(c.Mode)...)
	}))
	const mostColumns = 5
	var shown []int
	heading := []string{"branch", "whirl"}
	for k, columns := 0, min(mostColumns, len(d.Speeds)); k < columns; k++ {
		shown = append(shown, k*(len(d.Speeds)-1)/(columns-1))
		heading = append(heading, speedText(d.Speeds[shown[k]]))
	}
	var rows [][]string
	for b, branch := range d.Branches {
		row := []string{strconv.Itoa(b + 1), whirlText(branchWhirl(branch))}
		for _, i := range shown {
			if row = append(row, "-"); branch[i] != nil {
				row[len(row)-1] = units.Format(branch[i].Frequency, "Hz")
			}
		}
		rows = append(rows, append(row, leastDampingText(d.Speeds, branch)))
	}
	p.table("Branches", append(heading, "least damping"), rows)
	p.list("Warnings", d.Warnings)
}

func leastDampingText(speeds []float64, branch analysis.Branch) string {
	var least *analysis.Mode
	for _, mode := range branch {
		if mode != nil && (least == nil || mode.DampingRatio < least.DampingRatio) {
			least = mode
		}
	}
	if first := slices.IndexFunc(branch, func(m *analysis.Mode) bool { return m != nil && m.Unstable() }); first >= 0 {
		return dampingText(*least) + ", first at " + speedText(speeds[first])
	}
	return dampingText(*least)
}

// campbellFigures draws the frequencies, and the damping if there is any.
func campbellFigures(d *analysis.CampbellDiagram) []chart.Figure {
	unit := displayUnit("", "rad/s", d.Speeds)
	speeds, label := each(d.Speeds, unit.FromSI), axisLabel("speed of "+d.Shaft, unit)
	frequencies := chart.Lines{Title: "Campbell diagram", XLabel: label, YLabel: "frequency [Hz]"}
	damping := chart.Lines{Title: "Damping", XLabel: label, YLabel: "damping ratio [%]"}
	var unstable chart.Series
	top, damped := 0.0, false
	for b, branch := range d.Branches {
		name := strconv.Itoa(b + 1)
		if whirl := branchWhirl(branch); whirl != analysis.NoWhirl {
			name += " " + string(whirl)
		}
		hertz, percent := slices.Repeat([]float64{math.NaN()}, len(branch)), slices.Repeat([]float64{math.NaN()}, len(branch))
		for i, mode := range branch {
			if mode == nil {
				continue
			}
			hertz[i], percent[i] = mode.Frequency, 100*mode.DampingRatio
			if top, damped = max(top, mode.Frequency), damped || dampingText(*mode) != "0%"; mode.Unstable() {
				unstable.X, unstable.Y = append(unstable.X, speeds[i]), append(unstable.Y, hertz[i])
			}
		}
		frequencies.Series = append(frequencies.Series, chart.Series{Name: name, X: speeds, Y: hertz})
		damping.Series = append(damping.Series, chart.Series{Name: name, X: speeds, Y: percent})
	}
	for _, order := range d.Orders {
		frequencies.Series = append(frequencies.Series, orderLine(d.Speeds, order, top, unit))
	}
	criticals := chart.Series{Name: "critical speed", Style: chart.Dots,
		X: each(d.Criticals, func(c analysis.CriticalSpeed) float64 { return unit.FromSI(c.Speed) }),
		Y: each(d.Criticals, func(c analysis.CriticalSpeed) float64 { return c.Mode.Frequency })}
	unstable.Name, unstable.Style = "unstable", chart.Dots
	for _, marks := range []chart.Series{criticals, unstable} {
		if len(marks.X) > 0 {
			frequencies.Series = append(frequencies.Series, marks)
		}
	}
	if !damped {
		return []chart.Figure{frequencies}
	}
	return []chart.Figure{frequencies, damping}
}

// orderLine is the frequency of an order, as far as it stays below the top of the chart.
func orderLine(speeds []float64, order, top float64, unit units.Unit) chart.Series {
	line, reach := chart.Series{Name: "order " + units.Number(order, 5)}, 2*math.Pi*top/order
	low, high := max(speeds[0], -reach), min(speeds[len(speeds)-1], reach)
	if low <= high {
		for _, speed := range []float64{low, max(low, min(0, high)), high} {
			line.X, line.Y = append(line.X, unit.FromSI(speed)), append(line.Y, order*math.Abs(speed)/(2*math.Pi))
		}
	}
	return line
}

func writeCampbell(w *csvfile.Writer, d *analysis.CampbellDiagram) error {
	err := writeModeHeadings(w, "branch")
	for b, branch := range d.Branches {
		for i, mode := range branch {
			if mode != nil && err == nil {
				err = writeMode(w, d.Speeds[i], b+1, *mode)
			}
		}
	}
	return err
}

type campbellJSON struct {
	Shaft     string         `json:"shaft"`
	Speeds    []number       `json:"speeds"`
	Orders    []number       `json:"orders"`
	Criticals []criticalJSON `json:"critical_speeds"`
	Branches  [][]*modeJSON  `json:"branches"`
	Warnings  []string       `json:"warnings"`
}

type criticalJSON struct {
	Speed  number   `json:"speed"`
	Order  number   `json:"order"`
	Branch int      `json:"branch"`
	Mode   modeJSON `json:"mode"`
}

func newCampbellJSON(d *analysis.CampbellDiagram) campbellJSON {
	return campbellJSON{
		Shaft: d.Shaft, Speeds: numbers(d.Speeds...), Orders: numbers(d.Orders...), Warnings: orEmpty(d.Warnings),
		Criticals: each(d.Criticals, func(c analysis.CriticalSpeed) criticalJSON {
			return criticalJSON{number(c.Speed), number(c.Order), c.Branch, newModeJSON(c.Mode)}
		}),
		Branches: each(d.Branches, func(branch analysis.Branch) []*modeJSON {
			return each(branch, func(mode *analysis.Mode) *modeJSON {
				if mode == nil {
					return nil
				}
				return new(newModeJSON(*mode))
			})
		}),
	}
}
