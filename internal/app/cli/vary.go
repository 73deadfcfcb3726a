package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

// mostValues bounds one axis of a sweep.
const mostValues = 1_000_000

// varyFlags are the --vary flags of a command.
type varyFlags []string

func (f *varyFlags) register(cmd *cobra.Command, usage string) {
	cmd.Flags().StringArrayVar((*[]string)(f), "vary", nil, usage)
	_ = cmd.RegisterFlagCompletionFunc("vary", completeParam) // It fails only for an unknown flag.
}

// readVaried calls read with the parameter and the text after the = of each flag.
func readVaried[T any](flags varyFlags, scene *scenes.Scene, read func(*scenes.Scene, scenes.Param, string) (T, error)) ([]T, error) {
	if len(flags) == 0 {
		names := each(scene.Params, func(p scenes.Param) string { return p.Name })
		return nil, fmt.Errorf("say with --vary which parameter to vary; the scene has: %s", cmp.Or(strings.Join(names, ", "), "none; add [params]"))
	}
	all := make([]T, len(flags))
	for i, text := range flags {
		name, values, _ := strings.Cut(text, "=")
		param, err := scene.Param(strings.TrimSpace(name))
		if err == nil {
			all[i], err = read(scene, param, strings.TrimSpace(values))
		}
		if err != nil {
			return nil, flagError("vary", text, err)
		}
	}
	return all, nil
}

// readRange reads "low:high", or nothing for the range that the scene gives.
func readRange(scene *scenes.Scene, param scenes.Param, text string) (analysis.Range, error) {
	if text == "" && param.Low < param.High {
		return analysis.Range{Param: param, Low: param.Low, High: param.High}, nil
	}
	ends := strings.Split(text, ":")
	if len(ends) != 2 {
		return analysis.Range{}, fmt.Errorf("give a range, as \"%s=low:high\"", param.Name)
	}
	values, err := readValues(scene, param, ends)
	if err != nil {
		return analysis.Range{}, err
	}
	return analysis.Range{Param: param, Low: min(values[0], values[1]), High: max(values[0], values[1])}, nil
}

// readAxis reads "a,b,c" or "first:last:count".
func readAxis(scene *scenes.Scene, param scenes.Param, text string) (axis analysis.Axis, err error) {
	axis.Param = param
	parts := strings.Split(text, ":")
	if len(parts) == 1 && text != "" {
		axis.Values, err = readValues(scene, param, splitList(text))
		return axis, err
	}
	count, err := strconv.Atoi(strings.TrimSpace(parts[len(parts)-1]))
	if len(parts) != 3 || err != nil || count < 2 || count > mostValues {
		return axis, fmt.Errorf("give values as \"%s=a,b,c\", or as \"%[1]s=first:last:count\" with a count from 2 to %d", param.Name, mostValues)
	}
	ends, err := readValues(scene, param, parts[:2])
	if err != nil {
		return axis, err
	}
	for i := range count {
		share := float64(i) / float64(count-1)
		// Fifteen digits drop the round-off that would show 0.43 as 0.43000000000000005.
		value, _ := strconv.ParseFloat(strconv.FormatFloat(ends[0]*(1-share)+ends[1]*share, 'g', 15, 64), 64)
		axis.Values = append(axis.Values, value)
	}
	return axis, nil
}

func readValues(scene *scenes.Scene, param scenes.Param, texts []string) ([]float64, error) {
	// In "90,140,170 g" the first two would be kilograms.
	hasUnit := func(text string) bool {
		_, unit, err := units.ParseQuantity(strings.TrimSpace(text))
		return err == nil && unit.Name != ""
	}
	values := make([]float64, len(texts))
	for i, text := range texts {
		text = strings.TrimSpace(text)
		if bare, err := strconv.ParseFloat(text, 64); err == nil && bare != 0 && slices.ContainsFunc(texts, hasUnit) {
			return nil, fmt.Errorf("%s has no unit, though another value has; give each its own", text)
		}
		if text == "" {
			return nil, errors.New("a value is missing")
		}
		var err error
		if values[i], err = scene.ParamValue(param.Name, text); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// goalFlags name a measure to make least or greatest.
type goalFlags struct{ least, most string }

func (f *goalFlags) register(cmd *cobra.Command, verb string) {
	cmd.Flags().StringVar(&f.least, "minimize", "", verb+" the least value of this `measure`, or of an expression")
	cmd.Flags().StringVar(&f.most, "maximize", "", verb+" the greatest value of this `measure`, or of an expression")
}

func (f *goalFlags) goal() (analysis.Goal, error) {
	if f.least != "" && f.most != "" {
		return analysis.Goal{}, errors.New("give --minimize or --maximize, not both; to weigh two measures, write one expression of them")
	}
	return analysis.Goal{Measure: f.least + f.most, Maximise: f.most != ""}, nil
}

// setting prints a parameter's value to six digits, which is enough to use it again.
func setting(param scenes.Param, value float64) string {
	unit := displayUnit(param.Shown, param.Unit, []float64{param.Value})
	return strings.TrimSpace(units.Number(unit.FromSI(value), 6) + " " + unit.Name)
}
