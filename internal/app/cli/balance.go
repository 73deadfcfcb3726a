package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/app/chart"
	"github.com/pinion-mbd/pinion/scenes"
)

type balanceFlags struct {
	scene  sceneFlags
	output outputFlags
	period periodFlags
	chart  chartFlag
	shaft  string
	// sites[0] holds what comes before the first --on, which serves for every body.
	sites []siteFlags
}

// siteFlags are one --on, with the --radius and --plane flags that follow it.
type siteFlags struct {
	body          string
	radii, planes []string
}

func (a *app) balanceCommand() *cobra.Command {
	f := balanceFlags{sites: make([]siteFlags, 1)}
	cmd := &cobra.Command{
		Use:   "balance SCENE [--on BODY --radius R [--plane Z]...]...",
		Short: "Print the unbalance, and find the counterweights that cure it",
		Long: `Print the travel of the centre of mass, the shaking force and moment by harmonic order,
and the ISO 21940-11 grade of each rotor. With --on, find the counterweights that make the
shaking least, prove them by running again, and print them as TOML to paste into the scene.`,
		Example: `  pinion balance dvdm --chart shaking.svg
  pinion balance rotor.toml --on rotor --radius "50 mm" --plane 0 --plane "200 mm"
  pinion balance linkage.toml --on crank --radius "40 mm" --on rocker --radius "60 mm"`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.balance(cmd.Context(), args[0], f) },
	}
	f.scene.register(cmd)
	f.output.register(cmd)
	last := func() *siteFlags { return &f.sites[len(f.sites)-1] }
	cmd.Flags().Func("on", "put weights on this `body` (repeatable)", func(body string) error {
		f.sites = append(f.sites, siteFlags{body: body})
		return nil
	})
	cmd.Flags().Func("radius", "the `length` from that body's pivot axis to its weights", func(text string) error {
		last().radii = append(last().radii, text)
		return nil
	})
	cmd.Flags().Func("plane", "a weight's `place` along that axis; twice for two planes (default that of the body's centre of mass)", func(text string) error {
		last().planes = append(last().planes, splitList(text)...)
		return nil
	})
	cmd.Flags().StringVar(&f.shaft, "shaft", "", "the `joint` whose speed is order 1 (default the driven one, or the fastest on the ground)")
	f.period.register(cmd)
	f.chart.register(cmd, "the path of the centre of mass and the orders")
	return cmd
}

func (a *app) balance(ctx context.Context, name string, f balanceFlags) error {
	study, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	period, periodErr := f.period.period(scene)
	sites, err := f.readSites(scene)
	if err = errors.Join(periodErr, err, f.chart.claim(&f.output, scene.Files)); err != nil {
		return err
	}
	bar := a.startProgress("balancing")
	options := analysis.ShakeOptions{Period: period, Shaft: f.shaft, Progress: bar.fraction()}
	result := &analysis.Balancing{}
	if len(sites) > 0 {
		result, err = analysis.Balance(ctx, study, sites, options)
	} else if result.Before, err = analysis.Shaking(ctx, scene, options); err == nil {
		result.Warnings = result.Before.Warnings
	}
	if bar.clear(); err != nil {
		return err
	}
	err = a.answer(f.output, newBalanceJSON(result), func(p *page) { describeBalance(p, scene, result) })
	return errors.Join(err, f.chart.save(a, func() chart.Page { return balancePage(result) }))
}

func (f balanceFlags) readSites(scene *scenes.Scene) ([]analysis.Site, error) {
	shared := f.sites[0]
	if len(f.sites) == 1 && len(shared.radii)+len(shared.planes) > 0 {
		return nil, errors.New("--radius and --plane need a body for the weights; add --on BODY")
	}
	var sites []analysis.Site
	for _, flags := range f.sites[1:] {
		if len(flags.radii) == 0 {
			flags.radii = shared.radii
		}
		if len(flags.planes) == 0 {
			flags.planes = shared.planes
		}
		if len(flags.radii) != 1 {
			return nil, fmt.Errorf("--on %s needs one --radius after it, such as --radius \"50 mm\"; for two radii, give --on twice", flags.body)
		}
		site := analysis.Site{Body: flags.body, Planes: make([]float64, len(flags.planes))}
		failures := make([]error, len(flags.planes)+1)
		site.Radius, failures[0] = flagQuantity(scene, "radius", flags.radii[0], "m")
		for i, text := range flags.planes {
			site.Planes[i], failures[i+1] = flagQuantity(scene, "plane", text, "m")
		}
		if err := errors.Join(failures...); err != nil {
			return nil, err
		}
		sites = append(sites, site)
	}
	return sites, nil
}

// stages returns the shaking before and, if there are weights, after, with the name of each.
func stages(result *analysis.Balancing) ([]*analysis.Shake, []string) {
	if result.After == nil {
		return []*analysis.Shake{result.Before}, []string{""}
	}
	return []*analysis.Shake{result.Before, result.After}, []string{"before", "after"}
}

func balancePage(result *analysis.Balancing) chart.Page {
	shakes, names := stages(result)
	// The path is drawn in the plane in which it moves most.
	travel := result.Before.Travel
	across := [][2]int{{1, 2}, {2, 0}, {0, 1}}[slices.Index([]bool{travel.X < min(travel.Y, travel.Z), travel.Y < travel.Z, true}, true)]
	path := chart.Lines{Title: "Path of the centre of mass", EqualAxes: true,
		XLabel: "xyz"[across[0]:across[0]+1] + " [mm]", YLabel: "xyz"[across[1]:across[1]+1] + " [mm]"}
	force := chart.Lines{Title: "Shaking force", XLabel: "order", YLabel: "peak [N]"}
	moment := chart.Lines{Title: "Shaking moment", XLabel: "order", YLabel: "peak [N*m]"}
	for i, shake := range shakes {
		trace := chart.Series{Name: names[i]}
		for _, point := range shake.Path {
			parts := [3]float64{point.X, point.Y, point.Z}
			trace.X, trace.Y = append(trace.X, 1000*parts[across[0]]), append(trace.Y, 1000*parts[across[1]])
		}
		if max(shake.Travel.X, shake.Travel.Y, shake.Travel.Z) <= 1e-3*max(travel.X, travel.Y, travel.Z) {
			trace.X, trace.Y = trace.X[:1], trace.Y[:1]
		}
		// Before and after stand side by side.
		aside := 0.12 * (float64(i) - float64(len(shakes)-1)/2)
		orders := each(shake.Orders, func(o analysis.Order) float64 { return o.Order + aside })
		path.Series = append(path.Series, trace)
		force.Series = append(force.Series, chart.Series{Name: names[i], Style: chart.Stems, X: orders,
			Y: each(shake.Orders, func(o analysis.Order) float64 {
				return aboveRoundOff(o.Force.Peak, weightRounding*forceSize(result.Before))
			})})
		moment.Series = append(moment.Series, chart.Series{Name: names[i], Style: chart.Stems, X: orders,
			Y: each(shake.Orders, func(o analysis.Order) float64 {
				return aboveRoundOff(o.Moment.Peak, weightRounding*momentSize(result.Before))
			})})
	}
	return chart.Page{Width: 300, Height: 280, Columns: 3, Figures: []chart.Figure{path, force, moment}}
}
