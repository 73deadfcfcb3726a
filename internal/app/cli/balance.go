package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/app/chart"
	"github.com/pinion-mbd/pinion/scenes"
)

type balanceFlags struct {
	scene                   sceneFlags
	output                  outputFlags
	period                  periodFlags
	chart                   chartFlag
	shaft, about, least, at string
	points                  []string
	// sites[0] holds what comes before the first --on, which serves for every body.
	sites []siteFlags
}

// siteFlags are one --on or --balance-shafts, with the --radius and --plane flags that follow it.
type siteFlags struct {
	body string
	// order is that of --balance-shafts, which has no body.
	order         float64
	radii, planes []string
}

func (a *app) balanceCommand() *cobra.Command {
	f := balanceFlags{sites: make([]siteFlags, 1)}
	cmd := &cobra.Command{
		Use:   "balance SCENE [--on BODY --radius R [--plane Z]...]...",
		Short: "Print the unbalance, and find the counterweights that cure it",
		Long: `Print the travel of the centre of mass, the shaking force and moment by harmonic order,
and the ISO 21940-11 grade of each rotor. With --on, find the counterweights that make the
shaking least, prove them by running again, and print them as TOML to paste into the scene.
Where weights change the motion, as on springs, on an elastic shaft or with a free crank, they
are found by trial runs. --balance-shafts sizes a pair of balance shafts for one order.`,
		Example: `  pinion balance dvdm --chart shaking.svg
  pinion balance rotor.toml --on rotor --radius "50 mm" --plane 0 --plane "200 mm"
  pinion balance linkage.toml --on crank --radius "40 mm" --on rocker --radius "60 mm"
  pinion balance whirl --on shaft --radius "100 mm" --plane "0.5 m,1 m" --least bearings
  pinion balance dvdm --balance-shafts 2 --radius "40 mm" --about com`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.balance(cmd.Context(), args[0], f) },
	}
	f.scene.register(cmd)
	f.output.register(cmd)
	last := func() *siteFlags { return &f.sites[len(f.sites)-1] }
	cmd.Flags().Func("on", "put weights on this `body` (repeatable)", func(body string) error {
		f.sites = append(f.sites, siteFlags{body: body})
		return nil
	})
	cmd.Flags().Func("balance-shafts", "add two balance shafts for this `order`, which turn opposite ways, and put weights on them (repeatable)", func(text string) error {
		order, err := strconv.ParseFloat(text, 64)
		if err != nil || !(order > 0) {
			return errors.New("give an order above 0, such as 2")
		}
		f.sites = append(f.sites, siteFlags{order: order})
		return nil
	})
	cmd.Flags().Func("radius", "the `length` from that body's pivot axis to its weights", func(text string) error {
		last().radii = append(last().radii, text)
		return nil
	})
	cmd.Flags().Func("plane", "a weight's `place` along that axis; twice for two planes, or more on a beam (default that of the body's centre of mass)", func(text string) error {
		last().planes = append(last().planes, splitList(text)...)
		return nil
	})
	cmd.Flags().StringVar(&f.shaft, "shaft", "", "the `joint` whose speed is order 1 (default the driven one, or the fastest on the ground)")
	cmd.Flags().StringVar(&f.least, "least", "", "`what` to make least: shaking (the default), bearings or vibration")
	cmd.Flags().StringArrayVar(&f.points, "point", nil, "make the vibration of this `point` least (repeatable)")
	cmd.Flags().StringVar(&f.at, "at", "", "find one set of weights for several speeds, given as `NAME=A,B,...` of a parameter")
	cmd.Flags().StringVar(&f.about, "about", "", "take moments about this `point`, or com for the centre of mass (default the origin)")
	f.period.register(cmd)
	f.chart.register(cmd, "the path of the centre of mass and the orders, or the effect of the weights through a run-up")
	return cmd
}

func (a *app) balance(ctx context.Context, name string, f balanceFlags) error {
	study, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	period, periodErr := f.period.period(scene)
	sites, shafts, sitesErr := f.readSites(scene)
	options, err := f.readAim(scene)
	if err = errors.Join(periodErr, sitesErr, err, f.chart.claim(&f.output, scene.Files)); err != nil {
		return err
	}
	bar := a.startProgress("balancing")
	options.Shafts, options.ShakeOptions = shafts, analysis.ShakeOptions{Period: period, Shaft: f.shaft, About: f.about, Progress: bar.fraction()}
	result := &analysis.Balancing{}
	if len(sites)+len(shafts) > 0 {
		result, err = analysis.BalanceFor(ctx, study, sites, options)
	} else if result.Before, err = analysis.Shaking(ctx, scene, options.ShakeOptions); err == nil {
		result.Warnings = result.Before.Warnings
	}
	if bar.clear(); err != nil {
		return err
	}
	err = a.answer(f.output, newBalanceJSON(result), func(p *page) { describeBalance(p, scene, result) })
	return errors.Join(err, f.chart.save(a, func() chart.Page { return balancePage(result) }))
}

// aimWords are the values of --least, in the order of the aims.
var aimWords = []string{"shaking", "bearings", "vibration"}

func (f balanceFlags) readAim(scene *scenes.Scene) (analysis.BalanceOptions, error) {
	options := analysis.BalanceOptions{Aim: analysis.Aim(slices.Index(aimWords, f.least)), Points: f.points}
	switch {
	case len(f.sites) == 1 && (f.least != "" || f.at != "" || len(f.points) > 0):
		return options, errors.New("--least, --point and --at need a body for the weights; add --on BODY")
	case f.least == "" && len(f.points) > 0:
		options.Aim = analysis.LeastVibration
	case f.least == "":
		options.Aim = analysis.LeastShaking
	case options.Aim < 0:
		return options, flagError("least", f.least, errors.New("choose shaking, bearings or vibration"))
	case options.Aim == analysis.LeastVibration && len(f.points) == 0:
		return options, errors.New("--least vibration needs the points to keep still; add --point BODY.POINT")
	}
	if f.at == "" {
		return options, nil
	}
	name, values, found := strings.Cut(f.at, "=")
	if !found {
		return options, flagError("at", f.at, errors.New(`give a parameter and its values, such as "speed=800 rpm,2700 rpm"`))
	}
	name = strings.TrimSpace(name)
	for _, value := range splitList(values) {
		if _, err := scene.ParamValue(name, value); err != nil {
			return options, flagError("at", f.at, err)
		}
		options.Speeds = append(options.Speeds, scenes.Setting{Name: name, Value: value})
	}
	return options, nil
}

func (f balanceFlags) readSites(scene *scenes.Scene) (sites []analysis.Site, shafts []analysis.ShaftPair, err error) {
	shared := f.sites[0]
	if len(f.sites) == 1 && len(shared.radii)+len(shared.planes) > 0 {
		return nil, nil, errors.New("--radius and --plane need a body for the weights; add --on BODY")
	}
	for _, flags := range f.sites[1:] {
		if len(flags.radii) == 0 {
			flags.radii = shared.radii
		}
		if len(flags.planes) == 0 {
			flags.planes = shared.planes
		}
		if len(flags.radii) != 1 && flags.order > 0 {
			return nil, nil, fmt.Errorf("--balance-shafts %g needs one --radius after it, such as --radius \"50 mm\"", flags.order)
		}
		if len(flags.radii) != 1 {
			return nil, nil, fmt.Errorf("--on %s needs one --radius after it, such as --radius \"50 mm\"; for two radii, give --on twice", flags.body)
		}
		site := analysis.Site{Body: flags.body, Planes: make([]float64, len(flags.planes))}
		failures := make([]error, len(flags.planes)+1)
		site.Radius, failures[0] = flagQuantity(scene, "radius", flags.radii[0], "m")
		for i, text := range flags.planes {
			site.Planes[i], failures[i+1] = flagQuantity(scene, "plane", text, "m")
		}
		if err := errors.Join(failures...); err != nil {
			return nil, nil, err
		}
		if flags.order > 0 {
			shafts = append(shafts, analysis.ShaftPair{Order: flags.order, Radius: site.Radius, Planes: site.Planes})
		} else {
			sites = append(sites, site)
		}
	}
	return sites, shafts, nil
}

// stages returns the shaking before and, if there are weights, after, with the name of each.
func stages(result *analysis.Balancing) ([]*analysis.Shake, []string) {
	if result.After == nil {
		return []*analysis.Shake{result.Before}, []string{""}
	}
	return []*analysis.Shake{result.Before, result.After}, []string{"before", "after"}
}

// runUpPage draws what was made least, through a run-up, whose orders are blurred.
func runUpPage(aim analysis.Aim, o analysis.Outcome) chart.Page {
	times := make([]float64, len(o.SizesBefore))
	for i := range times {
		times[i] = o.From + (o.To-o.From)*float64(i)/float64(len(times))
	}
	figure := chart.Lines{Title: "The " + aim.String() + " as the speed changes", XLabel: "time [s]", YLabel: aim.String() + " [" + aim.Unit() + "]",
		Series: []chart.Series{{Name: "before", X: times, Y: o.SizesBefore}, {Name: "after", X: times, Y: o.SizesAfter}}}
	return chart.Page{Width: 720, Height: 300, Columns: 1, Figures: []chart.Figure{figure}}
}

func balancePage(result *analysis.Balancing) chart.Page {
	if len(result.Outcomes) > 0 && result.Outcomes[0].Period != result.Before.Period {
		return runUpPage(result.Aim, result.Outcomes[0])
	}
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
