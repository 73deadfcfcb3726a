package cli

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/app/chart"
	"github.com/pinion-mbd/pinion/internal/app/report"
	"github.com/pinion-mbd/pinion/viewer"
)

const (
	// The Campbell diagram of a report runs from rest to speedMargin times the speed that the run ends at.
	reportedSpeeds, speedMargin = 21, 1.25
	// mostCampbellCoordinates keeps that diagram to a few seconds.
	mostCampbellCoordinates = 150
)

// vibration adds the sections of an elastic machine. One that cannot be made says why, and does not stop the report.
func (r *reporter) vibration(ctx context.Context, drawing *viewer.Drawing, shake *analysis.Shake) error {
	table, err := analysis.Modes(r.scene, analysis.ModeOptions{})
	if err != nil {
		r.Sections = append(r.Sections, missingSection("Modes", err.Error()))
		return nil
	}
	r.Sections = append(r.Sections, report.Section{Title: "Modes", Lead: modesLead(table), Tables: notedTables(table.Warnings, func(p *page) { describeModes(p, table) })})
	if shake == nil || shake.Shaft == "" {
		return nil
	}
	// A joint that only rocks has no critical speeds.
	if table.Total > 0 && (shake.Turns > 0 || shake.Shaft == table.Shaft && math.Abs(table.Speed) > 1) {
		r.Sections = append(r.Sections, r.campbellSection(ctx, shake.Shaft, math.Copysign(speedMargin*max(shake.Speed, math.Abs(table.Speed)), table.Speed)))
	}
	if shake.Turns > 0 {
		r.Sections = append(r.Sections, r.orderSection(ctx, drawing))
	}
	return ctx.Err()
}

func missingSection(title, reason string) report.Section {
	return report.Section{Title: title, Tables: []report.Table{{Items: []string{reason}}}}
}

// notedTables keeps the warnings of a section in it, as they are about its figures alone.
func notedTables(warnings []string, describe func(*page)) []report.Table {
	return tablesOf(func(p *page) {
		describe(p)
		p.list("Notes", warnings)
	})
}

func (r *reporter) campbellSection(ctx context.Context, shaft string, top float64) report.Section {
	const title = "Critical speeds"
	if len(r.scene.Model.Coordinates()) > mostCampbellCoordinates {
		return missingSection(title, `The Campbell diagram of so large a model is slow; draw it with "pinion modes --speed".`)
	}
	speeds := floats.Span(make([]float64, reportedSpeeds), min(0, top), max(0, top))
	d, err := analysis.Campbell(ctx, r.study, analysis.CampbellOptions{ModeOptions: analysis.ModeOptions{Shaft: shaft}, Speeds: speeds})
	if err != nil {
		return missingSection(title, err.Error())
	}
	return report.Section{
		Title: title, Lead: campbellLead(d), Tables: notedTables(d.Warnings, func(p *page) { describeCampbell(p, d) }),
		Charts: each(campbellFigures(d), func(figure chart.Figure) report.Chart { return report.Chart{Width: 338, Height: 330, Figure: figure} }),
	}
}

// orderSection takes the plotted channels apart.
func (r *reporter) orderSection(ctx context.Context, drawing *viewer.Drawing) report.Section {
	const title, mostWaves = "Orders", 6
	options := analysis.OrderOptions{ShakeOptions: analysis.ShakeOptions{Period: r.period}}
	for _, curve := range slices.Concat(drawing.Plots()...) {
		if channel, err := r.scene.Channel(curve.Name); err == nil {
			options.Channels = append(options.Channels, channel)
		}
	}
	if len(options.Channels) == 0 {
		return report.Section{}
	}
	table, err := analysis.Orders(ctx, r.scene, options)
	if err != nil {
		return missingSection(title, err.Error())
	}
	for i := range table.Channels {
		waves := table.Channels[i].Waves
		sizes := slices.Sorted(slices.Values(each(waves, func(w analysis.Wave) float64 { return w.Amplitude })))
		table.Channels[i].Waves = slices.DeleteFunc(waves, func(w analysis.Wave) bool { return w.Amplitude < sizes[max(0, len(sizes)-mostWaves)] })
	}
	return report.Section{
		Title: title, Tables: notedTables(table.Warnings, func(p *page) { describeWaves(p, table) }),
		Lead: fmt.Sprintf("The largest orders of the plotted channels, over %s of %s at %s.", counted(table.Turns, "turn"), table.Shaft, speedText(table.Speed)),
	}
}
