package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/safefile"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
	"github.com/pinion-mbd/pinion/scenes"
)

type runFlags struct {
	scene    sceneFlags
	output   outputFlags
	csv      string
	channels []string
	sample   string
}

func (a *app) runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run SCENE",
		Short: "Simulate, and print the measures, checks, peak loads and warnings",
		Example: `  pinion run dvdm
  pinion run dvdm --set "R3=0.49" --json
  pinion run dvdm --csv turn.csv --channels "shaft.position,shaking.*"`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.run(cmd.Context(), args[0], f) },
	}
	f.scene.register(cmd)
	f.output.register(cmd)
	cmd.Flags().StringVar(&f.csv, "csv", "", "write the channels against time to this `file`, in SI; - is standard output")
	cmd.Flags().StringArrayVar(&f.channels, "channels", nil, "the `columns` of the CSV: channels, part.* or expressions, with commas between (default all)")
	cmd.Flags().StringVar(&f.sample, "sample", "", "the `time` between rows of the CSV (default the scene's, or a thousandth of the run)")
	return cmd
}

func (a *app) run(ctx context.Context, name string, f runFlags) error {
	_, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	if err := f.output.claim(scene.Files, f.csv); err != nil {
		return err
	}
	options := analysis.Options{Peaks: !f.output.json}
	if options.Channels, err = f.columns(scene); err != nil {
		return err
	}
	result, runErr := a.runToCSV(ctx, scene, options, f.csv)
	if result == nil {
		return runErr
	}
	err = a.answer(f.output, newRunJSON(result, runErr), func(p *page) {
		describeRun(p, scene, result)
		if f.csv != "" && !result.Whole {
			p.line("\n%s holds the run up to where it stopped.", f.csv)
		}
	})
	if failed := result.Failed(); err == nil && runErr == nil && len(failed) > 0 {
		return &statusError{statusCheckFailed, fmt.Sprintf("%s: %s failed: %s", scene.Name, counted(len(failed), "check"), strings.Join(failed, ", "))}
	}
	return errors.Join(runErr, err)
}

// columns applies --sample, and returns the channels that the CSV is to hold.
func (f runFlags) columns(scene *scenes.Scene) (columns []engine.Channel, err error) {
	if f.sample != "" {
		if scene.Sample, err = flagQuantity(scene, "sample", f.sample, "s"); err != nil {
			return nil, err
		}
		if scene.Sample <= 0 {
			return nil, flagError("sample", f.sample, errors.New("give a time greater than 0"))
		}
	}
	if len(f.channels) == 0 && f.csv != "" {
		return scene.Model.Channels(), nil
	}
	for _, text := range slices.Concat(each(f.channels, splitList)...) {
		found, err := findChannels(scene, text)
		if err != nil {
			return nil, flagError("channels", text, err)
		}
		columns = append(columns, found...)
	}
	if f.csv == "" && len(columns) > 0 {
		return nil, errors.New("--channels chooses the columns of a CSV file; add --csv FILE, or --csv - to see them")
	}
	return columns, nil
}

func findChannels(scene *scenes.Scene, text string) ([]engine.Channel, error) {
	if prefix, wild := strings.CutSuffix(text, "*"); wild {
		found := slices.DeleteFunc(scene.Model.Channels(), func(c engine.Channel) bool { return !strings.HasPrefix(c.Name, prefix) })
		if len(found) == 0 {
			return nil, errors.New("no channel starts like that; \"pinion check\" lists them")
		}
		return found, nil
	}
	if text == "t" {
		return nil, nil // The time is always the first column.
	}
	channel, err := scene.Channel(text)
	channel.Name = cmp.Or(channel.Name, text)
	return []engine.Channel{channel}, err
}

// runToCSV runs the scene, and writes its samples to path unless that is empty. The rows of a run that stops are
// kept. If they cannot all be written there is no file, and no result.
func (a *app) runToCSV(ctx context.Context, scene *scenes.Scene, options analysis.Options, path string) (*analysis.Result, error) {
	if !safefile.IsStdout(path) {
		bar := a.startProgress("running")
		defer bar.clear()
		options.Progress = bar.fraction()
	}
	if path == "" {
		return analysis.Run(ctx, scene, options)
	}
	file, err := safefile.Create(path, a.stdout)
	if err != nil {
		return nil, err
	}
	defer file.Discard()
	table := csvfile.NewWriter(file)
	table.Heading("t", "s")
	for _, channel := range options.Channels {
		table.Heading(channel.Name, channel.Unit)
	}
	if err := table.EndRow(); err != nil {
		return nil, err
	}
	options.Sample = func(t float64, values []float64) error {
		table.Number(t)
		for _, value := range values {
			table.Number(value)
		}
		return table.EndRow()
	}
	result, runErr := analysis.Run(ctx, scene, options)
	if result == nil {
		return nil, runErr
	}
	if err := table.Flush(); err != nil {
		return nil, err
	}
	if err := file.Commit(); err != nil {
		return nil, err
	}
	return result, runErr
}
