package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// sceneFlags are the flags that change a scene for one command.
type sceneFlags struct {
	mode      analysis.ShownMode
	set       []string
	duration  string
	tolerance float64
}

// register makes a command take one SCENE, with --set, --duration and --tolerance.
func (f *sceneFlags) register(cmd *cobra.Command) {
	cmd.Args, cmd.ValidArgsFunction = oneScene, completeScene
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.set, "set", nil, "give a parameter another value, as `\"name=value\"` (repeatable)")
	flags.StringVar(&f.duration, "duration", "", "run for this `time`, such as \"2 s\", in place of the scene's")
	flags.Float64Var(&f.tolerance, "tolerance", 0, "solve to this relative `error`, such as 1e-10, in place of the scene's")
	_ = cmd.RegisterFlagCompletionFunc("set", completeParam) // It fails only for an unknown flag.
}

func oneScene(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) == 0:
		return fmt.Errorf("%s needs a scene: a file, or a name from \"pinion list\"", cmd.CommandPath())
	case len(args) > 1:
		return fmt.Errorf("%s takes one scene, but got %q; put quotes round a value with a space in it", cmd.CommandPath(), args)
	}
	return nil
}

// open reads a scene and builds it as the flags say.
func (f *sceneFlags) open(name string) (analysis.Study, *scenes.Scene, error) {
	study := analysis.Study{Mode: f.mode, Duration: f.duration, Tolerance: f.tolerance}
	if f.tolerance != 0 && !(f.tolerance >= engine.LeastTolerance && f.tolerance <= engine.MostTolerance) {
		return study, nil, fmt.Errorf("--tolerance %g is out of range; give one from %g to %g", f.tolerance, engine.LeastTolerance, engine.MostTolerance)
	}
	for _, text := range f.set {
		param, value, found := strings.Cut(text, "=")
		if !found || strings.TrimSpace(value) == "" {
			return study, nil, fmt.Errorf("--set %q gives no value; write it as \"name=value\"", text)
		}
		study.Settings = append(study.Settings, scenes.Setting{Name: strings.TrimSpace(param), Value: strings.TrimSpace(value)})
	}
	var err error
	if study.Source, err = scenes.Open(name); err != nil {
		return study, nil, err
	}
	scene, err := study.Build()
	return study, scene, err
}

// periodFlags narrow an analysis to a part of the run.
type periodFlags struct{ from, to string }

func (f *periodFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.from, "from", "", "leave out the start-up, before this `time`")
	cmd.Flags().StringVar(&f.to, "to", "", "leave out all after this `time`")
}

func (f *periodFlags) period(scene *scenes.Scene) (period analysis.Period, err error) {
	if f.from != "" {
		if period.From, err = flagQuantity(scene, "from", f.from, "s"); err != nil {
			return period, err
		}
	}
	if f.to != "" {
		if period.To, err = flagQuantity(scene, "to", f.to, "s"); err == nil && period.To == 0 {
			err = errors.New("--to 0 leaves nothing of the run; give a later time")
		}
	}
	return period, err
}

// flagQuantity evaluates a flag's value against a scene, in the given SI unit.
func flagQuantity(scene *scenes.Scene, flag, text, unit string) (float64, error) {
	value, err := scene.Quantity(text, unit)
	if err != nil {
		return 0, flagError(flag, text, err)
	}
	return value, nil
}

func flagError(flag, text string, err error) error { return fmt.Errorf("--%s %q: %w", flag, text, err) }

// protectInputs refuses an output path that is one of the files being read.
func protectInputs(inputs []string, outputs ...string) error {
	for _, output := range outputs {
		target, err := os.Stat(output)
		if err != nil {
			continue
		}
		for _, input := range inputs {
			if source, err := os.Stat(input); err == nil && source.Mode().IsRegular() && os.SameFile(source, target) {
				return fmt.Errorf("%s: this command reads that file, and would overwrite it; name another for the output", output)
			}
		}
	}
	return nil
}

// completeScene offers the built-in scenes that match, or else the scene files.
func completeScene(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	var offers []cobra.Completion
	for _, builtin := range scenes.Builtins() {
		if strings.HasPrefix(builtin.Name, typed) {
			offers = append(offers, cobra.CompletionWithDesc(builtin.Name, builtin.Title))
		}
	}
	if len(offers) == 0 {
		return []cobra.Completion{"toml"}, cobra.ShellCompDirectiveFilterFileExt
	}
	files, _ := os.ReadDir(".")
	for _, file := range files {
		if strings.HasPrefix(file.Name(), typed) && strings.HasSuffix(file.Name(), ".toml") {
			offers = append(offers, file.Name())
		}
	}
	return offers, cobra.ShellCompDirectiveNoFileComp
}

// completeParam offers "name=" for each parameter of the scene already on the line.
func completeParam(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var offers []cobra.Completion
	if len(args) > 0 {
		if _, scene, err := (&sceneFlags{}).open(args[0]); err == nil {
			for _, param := range scene.Params {
				offers = append(offers, cobra.CompletionWithDesc(param.Name+"=", param.About))
			}
		}
	}
	return offers, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}

// splitList cuts text at the commas that are outside brackets.
func splitList(text string) []string {
	var items []string
	depth, start := 0, 0
	for i, r := range text + "," {
		switch {
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case r == ',' && (depth <= 0 || i == len(text)):
			items, start = append(items, strings.TrimSpace(text[start:i])), i+1
		}
	}
	return items
}
