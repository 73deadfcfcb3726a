package cli

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/base/safefile"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
)

type ordersFlags struct {
	scene      sceneFlags
	output     outputFlags
	period     periodFlags
	channels   []string
	shaft, csv string
	highest    int
}

func (a *app) ordersCommand() *cobra.Command {
	var f ordersFlags
	cmd := &cobra.Command{
		Use:   "orders SCENE --channels LIST",
		Short: "Take channels apart into orders of a shaft's speed",
		Long: `Print the mean of each channel, and the amplitude and phase of each of its orders, over the
last whole turns of a shaft. An order is amplitude * cos(order * shaft angle + phase).`,
		Example: `  pinion orders slider-crank --channels shaking.fx
  pinion orders dvdm --channels "shaft.front.*" --highest 60 --csv orders.csv`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.orders(cmd.Context(), args[0], f) },
	}
	f.scene.register(cmd)
	f.output.register(cmd)
	cmd.Flags().StringArrayVar(&f.channels, "channels", nil, "the `list` to take apart: channels, part.* or expressions, with commas between")
	cmd.Flags().StringVar(&f.shaft, "shaft", "", "the `joint` whose speed is order 1 (default the driven one, or the fastest on the ground)")
	cmd.Flags().IntVar(&f.highest, "highest", 24, "the highest `order` to look for")
	f.period.register(cmd)
	cmd.Flags().StringVar(&f.csv, "csv", "", "write the orders to this `file`, in SI; - is standard output")
	return cmd
}

func (a *app) orders(ctx context.Context, name string, f ordersFlags) error {
	_, scene, err := f.scene.open(name)
	if err != nil {
		return err
	}
	options := analysis.OrderOptions{Highest: f.highest, ShakeOptions: analysis.ShakeOptions{Shaft: f.shaft}}
	options.Period, err = f.period.period(scene)
	if err = errors.Join(err, f.output.claim(scene.Files, f.csv)); err != nil {
		return err
	}
	for _, text := range slices.Concat(each(f.channels, splitList)...) {
		found, err := findChannels(scene, text)
		if err != nil {
			return flagError("channels", text, err)
		}
		options.Channels = append(options.Channels, found...)
	}
	if len(options.Channels) == 0 {
		return errors.New(`orders needs something to take apart; add --channels with one that "pinion check" lists`)
	}
	bar := a.startProgress("running")
	options.Progress = bar.fraction()
	table, err := analysis.Orders(ctx, scene, options)
	if bar.clear(); err != nil {
		return err
	}
	err = a.answer(f.output, newOrdersJSON(table), func(p *page) {
		p.line("%s", scene.Title)
		describeWaves(p, table)
	})
	return errors.Join(err, a.saveRows(f.csv, func(w *csvfile.Writer) error { return writeOrders(w, table) }))
}

// saveRows writes a CSV file, unless the path is empty.
func (a *app) saveRows(path string, write func(*csvfile.Writer) error) error {
	if path == "" {
		return nil
	}
	return safefile.Write(path, a.stdout, func(file io.Writer) error {
		w := csvfile.NewWriter(file)
		if err := write(w); err != nil {
			return err
		}
		return w.Flush()
	})
}

func waveFrequency(table *analysis.OrderTable, wave analysis.Wave) float64 {
	return wave.Order * table.Speed / (2 * math.Pi)
}

func describeWaves(p *page, table *analysis.OrderTable) {
	p.line("Orders over %s of %s at %s, from %s to %s",
		counted(table.Turns, "turn"), table.Shaft, units.Format(table.Speed, "rad/s"), seconds(table.From), seconds(table.To))
	for _, channel := range table.Channels {
		size := 0.0
		for _, wave := range channel.Waves {
			size = max(size, wave.Amplitude)
		}
		rows := [][]string{{"mean", "", beside(channel.Mean, size, channel.Unit), ""}}
		for _, wave := range channel.Waves {
			phase := "-"
			if !math.IsNaN(wave.Phase) {
				// Rounding must not show half a turn now as 180 and now as -180.
				phase = units.Number(180-math.Mod(math.Round(18000-wave.Phase*18000/math.Pi), 36000)/100, 5) + " deg"
			}
			rows = append(rows, []string{units.Number(wave.Order, 5), units.Format(waveFrequency(table, wave), "Hz"), beside(wave.Amplitude, size, channel.Unit), phase})
		}
		p.table(channel.Name, []string{"order", "frequency", "amplitude", "phase"}, rows)
	}
	p.list("Warnings", table.Warnings)
}

// writeOrders gives each channel's mean as its order 0.
func writeOrders(w *csvfile.Writer, table *analysis.OrderTable) error {
	for _, heading := range []string{"channel", "order", "frequency [Hz]", "amplitude", "unit", "phase [rad]"} {
		w.Text(heading)
	}
	for _, channel := range table.Channels {
		for _, wave := range slices.Concat([]analysis.Wave{{Amplitude: channel.Mean}}, channel.Waves) {
			if err := w.EndRow(); err != nil {
				return err
			}
			w.Text(channel.Name)
			w.Number(wave.Order)
			w.Number(waveFrequency(table, wave))
			w.Number(wave.Amplitude)
			w.Text(channel.Unit)
			w.Number(wave.Phase)
		}
	}
	return w.EndRow()
}

type orderTableJSON struct {
	Shaft    string              `json:"shaft"`
	Turns    int                 `json:"turns"`
	Speed    number              `json:"speed"`
	From     number              `json:"from"`
	To       number              `json:"to"`
	Channels []channelOrdersJSON `json:"channels"`
	Warnings []string            `json:"warnings"`
}

type channelOrdersJSON struct {
	Name   string     `json:"name"`
	Unit   string     `json:"unit"`
	Mean   number     `json:"mean"`
	Orders []waveJSON `json:"orders"`
}

type waveJSON struct {
	Order     number `json:"order"`
	Frequency number `json:"frequency"`
	Amplitude number `json:"amplitude"`
	Phase     number `json:"phase"`
}

func newOrdersJSON(table *analysis.OrderTable) orderTableJSON {
	return orderTableJSON{
		Shaft: table.Shaft, Turns: table.Turns, Speed: number(table.Speed), From: number(table.From), To: number(table.To), Warnings: orEmpty(table.Warnings),
		Channels: each(table.Channels, func(c analysis.ChannelOrders) channelOrdersJSON {
			return channelOrdersJSON{c.Name, c.Unit, number(c.Mean), each(c.Waves, func(w analysis.Wave) waveJSON {
				return waveJSON{number(w.Order), number(waveFrequency(table, w)), number(w.Amplitude), number(w.Phase)}
			})}
		}),
	}
}
