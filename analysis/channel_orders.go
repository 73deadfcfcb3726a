package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

const (
	// mostOrders is above the third harmonic of any likely mesh, and bounds the work.
	mostOrders = 2000
	// notableShare is the share of a channel's RMS about its mean from which a drift, or what lies above the highest
	// order, gets a warning.
	notableShare = 0.1
)

// OrderOptions says which channels to take apart, and over what.
type OrderOptions struct {
	ShakeOptions
	Channels []engine.Channel
	// Highest is the highest order to look for. 0 stands for 24.
	Highest int
}

// OrderTable holds the orders of some channels over the last whole turns of a shaft.
type OrderTable struct {
	Cycle
	Channels []ChannelOrders
	Warnings []string
}

// ChannelOrders is a channel as its mean and a sum of waves.
type ChannelOrders struct {
	Name, Unit string
	Mean       float64
	// Waves lists orders 1 and 2, and all others from 0.1% of the largest.
	Waves []Wave
}

// Wave is Amplitude cos(Order θ + Phase), where θ advances evenly to the shaft's position at the end of the cycle.
// Phase is NaN where Amplitude is 0.
type Wave struct{ Order, Amplitude, Phase float64 }

// Orders takes channels apart into the harmonics of a shaft's speed.
func Orders(ctx context.Context, scene *scenes.Scene, options OrderOptions) (*OrderTable, error) {
	cycle, err := findCycle(ctx, scene, options.ShakeOptions)
	highest := cmp.Or(options.Highest, highestOrder)
	switch {
	case err != nil:
		return nil, err
	case highest < 1 || highest > mostOrders:
		return nil, fmt.Errorf("%s: the highest order is %d; give one from 1 to %d", nameOf(scene), highest, mostOrders)
	case len(options.Channels) == 0 || slices.ContainsFunc(options.Channels, func(c engine.Channel) bool { return c.Read == nil }):
		return nil, fmt.Errorf("%s: there is no channel to take apart, or one has no Read; take each from Scene.Channel", nameOf(scene))
	case cycle.Shaft == "":
		return nil, fmt.Errorf("%s: no joint on the ground turns, so there are no orders; name a shaft, or measure amplitude(x, frequency)", nameOf(scene))
	case cycle.Turns == 0:
		return nil, fmt.Errorf("%s: %s makes no whole turn, so there are no orders; run for longer, or choose another shaft", nameOf(scene), cycle.Shaft)
	}
	m := newMeter(scene, cycle.Period)
	accuracy := sampling.Accuracy{Relative: cmp.Or(scene.Tolerance, engine.DefaultTolerance), Absolute: roundOff}
	var all []*sampling.Fourier
	for _, channel := range options.Channels {
		series := sampling.NewFourier(accuracy, cycle.Speed/float64(cycle.Turns), 1, highest*cycle.Turns)
		m.Add(signal{Read: channel.Read, Probe: series})
		all, m.suspect = append(all, series), append(m.suspect, suspectChannels(scene.Model, []string{channel.Name}))
	}
	sim, err := walk(ctx, scene, options.Progress.part(1, 2), &m.window)
	if err != nil {
		return nil, err
	}
	table := &OrderTable{Cycle: cycle, Warnings: slices.Concat(scene.Warnings, sim.Warnings(), cycle.warnings())}
	for i, channel := range options.Channels {
		waves, troubles := cycle.waves(all[i], highest)
		table.Channels = append(table.Channels, ChannelOrders{Name: channel.Name, Unit: channel.Unit, Mean: all[i].Mean(), Waves: waves})
		for _, trouble := range append(troubles, m.suspect[i].doubt(0).warnings()...) {
			table.Warnings = append(table.Warnings, channel.Name+" "+trouble)
		}
	}
	return table, nil
}

// waves lists the orders that matter, and says what they leave out in sentences that lack their subject.
func (c Cycle) waves(series *sampling.Fourier, highest int) (waves []Wave, troubles []string) {
	if series.Undefined {
		return nil, []string{"has no orders, as it is not a finite number at " + seconds(series.UndefinedAt)}
	}
	largest, unexplained := 0.0, series.Variance()
	for cycles := 1; cycles <= highest*c.Turns; cycles++ {
		size, phase := cmplx.Polar(series.Harmonic(cycles))
		order := float64(cycles) / float64(c.Turns)
		wave := Wave{order, size, math.Remainder(c.sense*(phase+order*c.Speed*c.To)-order*c.lastAngle, 2*math.Pi)}
		if size <= series.Noise() {
			wave.Amplitude, wave.Phase = 0, math.NaN()
		}
		waves, largest, unexplained = append(waves, wave), max(largest, size), unexplained-size*size/2
	}
	if spread := math.Sqrt(series.Variance()); spread > series.Noise() {
		if math.Abs(series.Drift()) > notableShare*spread {
			troubles = append(troubles, "does not end these turns as it began them, which blurs its orders; leave out the start-up, or run for longer")
		}
		if share := math.Sqrt(max(0, unexplained)) / spread; share > notableShare {
			troubles = append(troubles, fmt.Sprintf("has %s%% of its RMS about the mean above order %d; ask for higher orders", units.Number(100*share, 3), highest))
		}
	}
	if series.Rough {
		troubles = append(troubles, "varies too fast to be followed, so its orders are estimates")
	}
	return slices.DeleteFunc(waves, func(w Wave) bool { return w.Order != 1 && w.Order != 2 && w.Amplitude <= minorOrder*largest }), troubles
}
