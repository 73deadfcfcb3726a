package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

const usualSpeeds, mostSpeeds = 41, 10_000

// speedFlags choose a shaft and its speeds.
type speedFlags struct{ shaft, speeds string }

func (f *speedFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.speeds, "speed", "", "the shaft's `speeds`, as \"a,b,c\", \"first:last\" or \"first:last:count\"")
	cmd.Flags().StringVar(&f.shaft, "shaft", "", "the revolute `joint` whose speed that is (default the driven one, or the fastest on the ground)")
}

// read returns the speeds in rising order, or none if the flag is not given.
func (f *speedFlags) read(scene *scenes.Scene) ([]float64, error) {
	if f.speeds == "" {
		return nil, nil
	}
	texts, count := strings.Split(f.speeds, ":"), 0
	switch len(texts) {
	case 1:
		texts = splitList(f.speeds)
	case 2:
		count = usualSpeeds
	default:
		if count, _ = strconv.Atoi(strings.TrimSpace(texts[2])); len(texts) > 3 || count < 2 || count > mostSpeeds {
			return nil, flagError("speed", f.speeds, fmt.Errorf("write a range as \"first:last:count\", with a count from 2 to %d", mostSpeeds))
		}
		texts = texts[:2]
	}
	var speeds []float64
	for _, text := range texts {
		// In "500:4000 rpm" the first would be in rad/s.
		if bare, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && bare != 0 {
			return nil, flagError("speed", f.speeds, fmt.Errorf("%g has no unit; give each speed its own, such as rpm", bare))
		}
		speed, err := flagQuantity(scene, "speed", text, "rad/s")
		if err != nil {
			return nil, err
		}
		speeds = append(speeds, speed)
	}
	if len(speeds) == 0 {
		return nil, flagError("speed", f.speeds, errors.New("give a speed, such as \"3000 rpm\""))
	}
	if count > 0 {
		speeds = floats.Span(make([]float64, count), speeds[0], speeds[1])
	}
	slices.Sort(speeds)
	return slices.Compact(speeds), nil
}

// registerMode adds the flags with which a picture shows a mode.
func (f *sceneFlags) registerMode(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.mode.Number, "mode", 0, "show the mode of this `number`, as \"pinion modes\" lists them, in place of the run")
	cmd.Flags().StringVar(&f.mode.Speed, "speed", "", "with --mode, the shaft's `speed` (default that at the start)")
	cmd.Flags().StringVar(&f.mode.Shaft, "shaft", "", "with --speed, the revolute `joint` whose speed that is")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		switch {
		case f.mode.Number < 1 && (cmd.Flags().Changed("mode") || f.mode != analysis.ShownMode{}):
			return errors.New("give --mode a number from 1; --speed and --shaft go with it")
		case f.mode.Shaft != "" && f.mode.Speed == "":
			return errors.New("--shaft names the joint that --speed is for; add that")
		}
		return nil
	}
}

func speedText(speed float64) string { return units.Format(speed, "rad/s") }
