package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/internal/app/chart"
	"github.com/pinion-mbd/pinion/internal/base/units"
)

// chartFlag is the --chart of a command.
type chartFlag struct{ path string }

func (f *chartFlag) register(cmd *cobra.Command, subject string) {
	cmd.Flags().StringVar(&f.path, "chart", "", "draw "+subject+" in this `file`: .svg or .png")
}

func (f *chartFlag) claim(output *outputFlags, inputs []string) error {
	if f.path == "" {
		return nil
	}
	return errors.Join(chart.CheckName(f.path), output.claim(inputs, f.path))
}

func (f *chartFlag) save(a *app, draw func() chart.Page) error {
	if f.path == "" {
		return nil
	}
	return draw().Save(f.path, a.stdout)
}

// displayUnit returns the unit that a scene asks for, or else the engineering unit for values of an SI unit.
func displayUnit(shown, si string, values []float64) units.Unit {
	if unit, err := units.Parse(shown); shown != "" && err == nil {
		return unit
	}
	size := 0.0
	for _, value := range values {
		if value = max(value, -value); value > size {
			size = value
		}
	}
	return units.Engineering(si, size)
}

func axisLabel(name string, unit units.Unit) string {
	if unit.Name == "" {
		return name
	}
	return name + " [" + unit.Name + "]"
}
