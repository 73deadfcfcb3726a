package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/base/safefile"
	"github.com/pinion-mbd/pinion/scenes"
)

type sweepFlags struct {
	scene     sceneFlags
	output    outputFlags
	vary      varyFlags
	goal      goalFlags
	chart     chartFlag
	csv       string
	shard     string
	top, jobs int
}

func (a *app) sweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep SCENE --vary NAME=VALUES...",
		Short: "Run a grid of settings on all cores, and rank them",
		Long: `Run every combination of the values given, on all cores. A run that fails is a row with its
reason. With --csv FILE, a sweep that is interrupted keeps its rows, and the same command
carries on where it stopped.`,
		Example: `  pinion sweep dvdm --vary "R3=0.40:0.49:10" --chart recoil.svg
  pinion sweep cvt --vary "roller_mass=90 g,140 g,170 g" --vary "k1=7000:8000:3" --vary "k2=20000:30000:3" --minimize time_100m
  pinion sweep dvdm --vary "R3=0.3:0.49:1000" --shard 2/8 --csv part2.csv`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.sweep(cmd.Context(), args[0], f) },
	}
	f.scene.register(cmd)
	f.output.register(cmd)
	f.vary.register(cmd, "the values of a parameter, as `\"name=a,b,c\"` or \"name=first:last:count\" (repeatable)")
	f.goal.register(cmd, "rank the runs by")
	cmd.Flags().IntVar(&f.top, "top", 30, "print this `many` rows at the most")
	cmd.Flags().StringVar(&f.csv, "csv", "", "write every row to this `file`, in SI; - is standard output")
	f.chart.register(cmd, "the ranked measure, or else all measures,")
	cmd.Flags().StringVar(&f.shard, "shard", "", "run only share i of n, given as `i/n` and counted from 1")
	cmd.Flags().IntVarP(&f.jobs, "jobs", "j", 0, "use this `many` cores (default all)")
	return cmd
}

// sweep is a grid with what is needed to show its rows.
type sweep struct {
	analysis.Grid
	scene *scenes.Scene
	goal  scenes.Measure
}

func (f sweepFlags) plan(name string) (*sweep, error) {
	study, scene, err := f.scene.open(name)
	if err != nil {
		return nil, err
	}
	s := &sweep{Grid: analysis.Grid{Study: study}, scene: scene}
	var failures [4]error
	s.Axes, failures[0] = readVaried(f.vary, scene, readAxis)
	s.Goal, failures[1] = f.goal.goal()
	s.Shard, s.Shards, failures[2] = readShard(f.shard)
	if f.top < 1 || f.jobs < 0 || f.jobs > 4096 {
		failures[3] = errors.New("--top must be 1 or more, and --jobs from 1 to 4096")
	}
	if err := errors.Join(failures[:]...); err != nil {
		return nil, err
	}
	if s.goal, err = s.Validate(); err != nil {
		return nil, err
	}
	if len(scene.Measures)+len(scene.Checks) == 0 && s.Goal.Measure == "" {
		return nil, fmt.Errorf("%s: the scene has no measures to compare; add a [measure], or give an expression to --minimize", scene.Name)
	}
	if f.chart.path != "" && s.Len() > mostChartRuns {
		return nil, fmt.Errorf("a chart holds %d runs at the most; leave out --chart, or take fewer values", mostChartRuns)
	}
	return s, nil
}

func readShard(text string) (shard, shards int, err error) {
	if text == "" {
		return 0, 1, nil
	}
	first, second, _ := strings.Cut(text, "/")
	i, firstErr := strconv.Atoi(first)
	n, secondErr := strconv.Atoi(second)
	if firstErr != nil || secondErr != nil || i < 1 || i > n || n > analysis.MaxRuns {
		return 0, 0, flagError("shard", text, errors.New("write it as i/n with i from 1 to n, such as 2/8"))
	}
	return i - 1, n, nil
}

// rowSink takes the rows of a sweep in order. finish is told whether they were all of them.
type rowSink interface {
	add(row analysis.Row) error
	finish(whole bool) error
}

func (a *app) sweep(ctx context.Context, name string, f sweepFlags) error {
	s, err := f.plan(name)
	if err != nil {
		return err
	}
	if err := errors.Join(f.output.claim(s.scene.Files, f.csv), f.chart.claim(&f.output, s.scene.Files)); err != nil {
		return err
	}
	// Each run leaves a model behind. Collecting them as often as a small heap asks for would keep a core busy.
	defer debug.SetGCPercent(debug.SetGCPercent(800))

	tally := &sweepTally{app: a, sweep: s, flags: f}
	sinks := []rowSink{tally}
	if f.chart.path != "" {
		sinks = append(sinks, &sweepChart{app: a, sweep: s, path: f.chart.path})
	}
	var journal *sweepJournal
	switch {
	case f.csv == "":
	case safefile.IsStream(f.csv):
		table, err := s.createCSV(f.csv, a.stdout)
		if err != nil {
			return err
		}
		defer table.file.Discard()
		sinks = append(sinks, table)
	default:
		if journal, err = openJournal(s, f.csv); err != nil {
			return err
		}
		defer journal.close()
	}
	return a.runSweep(ctx, tally, journal, sinks)
}

// runSweep passes the sinks first the rows that the journal already has, and then new ones.
func (a *app) runSweep(ctx context.Context, tally *sweepTally, journal *sweepJournal, sinks []rowSink) error {
	s := tally.sweep
	pass := func(row analysis.Row) error {
		return errors.Join(each(sinks, func(sink rowSink) error { return sink.add(row) })...)
	}
	if journal != nil {
		if err := journal.replay(pass); err != nil {
			return err
		}
		if tally.done > 0 {
			fmt.Fprintf(a.stderr, "carrying on after %s from %s\n", counted(tally.done, "run"), journal.file.Name())
		}
		sinks = append([]rowSink{journal}, sinks...)
	}
	bar := a.startProgress("sweeping")
	err := analysis.Sweep(ctx, s.Grid, tally.done, tally.flags.jobs, func(row analysis.Row) error {
		bar.show(tally.done, s.Len(), progressbar.OptionShowCount())
		return pass(row)
	})
	if bar.clear(); err != nil && ctx.Err() == nil {
		return err
	}
	if failure := errors.Join(each(sinks, func(sink rowSink) error { return sink.finish(err == nil) })...); failure != nil {
		return failure
	}
	if err == nil && tally.done > 0 && tally.failed == tally.done {
		return &statusError{statusCannotGoOn, s.scene.Name + ": every run of the sweep failed"}
	}
	return err
}
