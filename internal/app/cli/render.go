package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/internal/base/safefile"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer"
)

type renderFlags struct {
	scene                    sceneFlags
	output, format, size, at string
	views, overlays, plots   []string
	scale                    float64
	magnify                  magnifyFlag
	period                   periodFlags
	clip                     viewer.Clip
}

func (a *app) renderCommand() *cobra.Command {
	var f renderFlags
	cmd := &cobra.Command{
		Use:   "render SCENE -o FILE",
		Short: "Draw the mechanism as a GIF movie, or a PNG or SVG picture, with no display",
		Example: `  pinion render dvdm -o dvdm.gif
  pinion render dvdm --view front,iso --at "0.25 * 2 * pi / speed" --plot none -o dvdm.svg
  pinion render clutch --from "0 s" --to "2 s" --size 800x450 --overlays contacts -o clutch.gif`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.render(cmd.Context(), args[0], f) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "the `file` to write: .gif, .png or .svg; - is standard output")
	flags.StringVar(&f.format, "format", "", "`gif`, png or svg, where the file's name does not say")
	flags.StringVar(&f.size, "size", "960x540", "the size in pixels, as `WIDTHxHEIGHT`")
	flags.Float64Var(&f.scale, "scale", 1, "magnify a GIF or PNG by this `factor`, type and lines too")
	flags.StringSliceVar(&f.views, "view", nil, "one or two `views`: front, side, top, iso, section:JOINT, end:JOINT (default the scene's)")
	flags.StringSliceVar(&f.overlays, "overlays", nil, "`some` of forces, values, names, shaking, centres, paths, contacts, stress; or none (default all but names and shaking)")
	flags.StringArrayVar(&f.plots, "plot", nil, "the `channels` of one chart, with commas between (repeatable); or none (default the scene's)")
	f.magnify.register(cmd)
	flags.StringVar(&f.at, "at", "", "the `time` of a PNG or SVG (default the start, or where the run stops)")
	flags.StringVar(&f.period.from, "from", "", "the `time` at which a GIF starts")
	flags.StringVar(&f.period.to, "to", "", "the `time` at which a GIF ends")
	flags.IntVar(&f.clip.Frames, "frames", 0, "the `number` of frames in a GIF (default as the scene's speed needs, up to 150)")
	flags.Float64Var(&f.clip.Rate, "fps", 0, "a GIF's `frames` a second (default 20)")
	f.scene.register(cmd)
	f.scene.registerMode(cmd)
	return cmd
}

func (a *app) render(ctx context.Context, name string, f renderFlags) error {
	options, err := f.options()
	if err = errors.Join(err, f.chooseFormat()); err != nil {
		return err
	}
	_, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	at, err := f.times(scene)
	if err = errors.Join(err, f.magnify.apply(scene), protectInputs(scene.Files, f.output)); err != nil {
		return err
	}
	bar := a.startProgress("drawing")
	options.Progress = bar.fraction()
	var stopped error
	err = safefile.Write(f.output, a.stdout, func(w io.Writer) error {
		drawing, err := viewer.New(ctx, scene, options)
		if err != nil {
			return err
		}
		if stopped = drawing.Err(); stopped != nil && f.at == "" {
			at = drawing.End()
		}
		switch f.format {
		case "png":
			return drawing.PNG(w, at)
		case "svg":
			return drawing.SVG(w, at)
		}
		return drawing.GIF(ctx, w, f.clip)
	})
	if bar.clear(); err != nil {
		return err
	}
	a.announce(f.output)
	return stopped
}

// announce says where a file has been written.
func (a *app) announce(path string) {
	if !safefile.IsStream(path) {
		fmt.Fprintln(a.stdout, "Wrote", printable(path))
	}
}

// chooseFormat settles the format, and refuses the flags that it has no use for.
func (f *renderFlags) chooseFormat() error {
	f.format = strings.ToLower(cmp.Or(f.format, strings.TrimPrefix(filepath.Ext(f.output), ".")))
	switch {
	case f.output == "":
		return errors.New("say where the picture should go: -o FILE.gif, FILE.png or FILE.svg")
	case !slices.Contains([]string{"gif", "png", "svg"}, f.format):
		return fmt.Errorf("%s: end the name in .gif, .png or .svg, or give one of those with --format", f.output)
	case f.format == "gif" && f.at != "":
		return errors.New("--at is for a PNG or SVG; give a GIF --from and --to")
	case f.format != "gif" && (f.period != periodFlags{} || f.clip != viewer.Clip{}):
		return errors.New("--from, --to, --frames and --fps are for a GIF; give a PNG or SVG its time with --at")
	}
	return nil
}

func (f *renderFlags) options() (viewer.Options, error) {
	options := viewer.Options{Scale: f.scale, Views: f.views, Overlays: f.overlays, HidePlots: slices.Equal(f.plots, []string{"none"})}
	if slices.Equal(f.overlays, []string{"none"}) {
		options.Overlays = []string{}
	}
	if len(f.plots) > 0 && !options.HidePlots {
		options.Plots = each(f.plots, splitList)
	}
	width, height, _ := strings.Cut(strings.ToLower(f.size), "x")
	options.Width, _ = strconv.Atoi(width) // What is not a number is 0, which is refused below.
	options.Height, _ = strconv.Atoi(height)
	switch {
	case options.Width <= 0 || options.Height <= 0:
		return options, flagError("size", f.size, errors.New("give the width and the height in pixels, such as 960x540"))
	case f.scale == 0:
		return options, errors.New("--scale 0 leaves nothing to see; give one from 0.25 to 8")
	}
	return options, nil
}

// magnifyFlag stands in for a scene's view.magnify.
type magnifyFlag float64

func (m *magnifyFlag) register(cmd *cobra.Command) {
	cmd.Flags().Float64Var((*float64)(m), "magnify", 0, "draw elastic deflections at this `factor` times their size (default the scene's, or one that shows them)")
}

func (m *magnifyFlag) apply(scene *scenes.Scene) error {
	factor := float64(*m)
	if !(factor >= 0) || math.IsInf(factor, 0) {
		return fmt.Errorf("--magnify %g is no factor; give one above 0, such as 1 for the true size", factor)
	}
	if factor > 0 {
		scene.View.Magnify = factor
	}
	return nil
}

// times fills in the clip, and returns the time of a still.
func (f *renderFlags) times(scene *scenes.Scene) (at float64, err error) {
	period, err := f.period.period(scene)
	if f.clip.From, f.clip.To = period.From, period.To; err == nil && f.at != "" {
		at, err = flagQuantity(scene, "at", f.at, "s")
	}
	for _, time := range []float64{at, period.From, period.To} {
		if err == nil && !(time >= 0 && (time <= scene.Duration*(1+1e-12) || scene.View.Mode != 0)) {
			err = fmt.Errorf("%s is outside the run, which lasts %s; give a time within it, or a longer --duration", seconds(time), seconds(scene.Duration))
		}
	}
	return at, err
}
