package analysis_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

var rotorSites = []analysis.Site{{Body: "rotor", Radius: 0.05}}

// attacher is a part that is only its Attach.
type attacher func(*engine.Builder)

func (a attacher) Attach(b *engine.Builder) { a(b) }

// claimant is a part that adds nothing, and says whatever it is told to.
type claimant constraints.Description

func (claimant) Attach(*engine.Builder)              {}
func (c claimant) Describe() constraints.Description { return constraints.Description(c) }

func refused(t *testing.T, what string, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) || strings.HasPrefix(err.Error(), ":") {
		t.Errorf("%s gives %v, want an error that says %q", what, err, words)
	}
}

func TestUnsoundBuiltScenesAreRefused(t *testing.T) {
	spoilt := func(spoil func(*scenes.Scene), parts ...engine.Part) *scenes.Scene {
		scene := must(eccentricRotor(parts...))(t)
		spoil(scene)
		return scene
	}
	sound := func(*scenes.Scene) {}
	foreign := must(spoilt(sound).AddMeasure("peak", "max(shaft.radial)"))(t)
	for words, scene := range map[string]*scenes.Scene{
		"there is no scene":           nil,
		"the scene has no model":      {Duration: 1},
		"mine: the scene has no":      {Name: "mine", Model: &engine.Model{}, Duration: 1},
		"the duration is 0 s":         spoilt(func(s *scenes.Scene) { s.Duration = 0 }),
		"the duration is +Inf s":      spoilt(func(s *scenes.Scene) { s.Duration = math.Inf(1) }),
		"the output interval is NaN":  spoilt(func(s *scenes.Scene) { s.Sample = math.NaN() }),
		"the tolerance is -1":         spoilt(func(s *scenes.Scene) { s.Tolerance = -1 }),
		`the measure "peak"`:          spoilt(func(s *scenes.Scene) { s.Measures = []scenes.Measure{foreign} }),
		`the check "holds"`:           spoilt(func(s *scenes.Scene) { s.Checks = []scenes.Check{{Name: "holds"}} }),
		"reduction 0 lacks":           spoilt(func(s *scenes.Scene) { s.Reductions = make([]scenes.Reduction, 1) }),
		`did you mean "shaft"?`:       spoilt(func(s *scenes.Scene) { s.Bearings = []scenes.Bearing{{Joint: "shaf"}} }),
		"use rear or front":           spoilt(func(s *scenes.Scene) { s.Bearings = []scenes.Bearing{{Joint: "shaft"}} }),
		`did you mean "rotor"?`:       spoilt(func(s *scenes.Scene) { s.View.Hide = []string{"rotr"} }),
		`did you mean "motor.power"?`: spoilt(sound, claimant{Actuators: []constraints.Actuator{{Effort: "motor.effort", Power: "motor.powr"}}}),
		"body 7 does not exist":       spoilt(sound, claimant{Links: []constraints.Link{{Second: engine.Anchor{Body: 7}}}}),
	} {
		_, err := analysis.Run(t.Context(), scene, analysis.Options{Peaks: true})
		refused(t, "Run", err, words)
		_, err = analysis.Loads(t.Context(), scene, analysis.LoadOptions{})
		refused(t, "Loads", err, words)
		_, err = analysis.Shaking(t.Context(), scene, analysis.ShakeOptions{})
		refused(t, "Shaking", err, words)
		_, err = analysis.BalanceBuilt(t.Context(), func(...engine.Part) (*scenes.Scene, error) { return scene, nil }, rotorSites, analysis.ShakeOptions{})
		refused(t, "BalanceBuilt", err, words)
	}
	if bars := analysis.FourBars(nil); bars != nil {
		t.Errorf("no model has the linkages %v", bars)
	}
}

func TestABuiltSceneWithNoNameIsStillSpokenOf(t *testing.T) {
	scene := must(eccentricRotor())(t)
	_, err := analysis.Loads(t.Context(), scene, analysis.LoadOptions{Period: analysis.Period{From: 5}})
	refused(t, "Loads", err, "the scene: the period")
	_, err = analysis.Shaking(t.Context(), scene, analysis.ShakeOptions{Shaft: "spindle"})
	refused(t, "Shaking", err, "the scene: no joint")
	_, err = analysis.Run(t.Context(), scene, analysis.Options{Channels: make([]engine.Channel, 1), Sample: func(float64, []float64) error { return nil }})
	refused(t, "Run", err, "has no Read")
}

func TestABuiltSceneThatStopsGivesItsResultsSoFar(t *testing.T) {
	scene := must(eccentricRotor(attacher(func(b *engine.Builder) {
		b.Require("shaft", func(s *engine.State) float64 { return 0.1 - s.Time() }, "it has seized")
	})))(t)
	result, err := analysis.Run(t.Context(), scene, analysis.Options{Peaks: true})
	if fault, ok := errors.AsType[*engine.Error](err); !ok || fault.Kind != engine.Stopped || result.Whole {
		t.Fatalf("the run gives %v", err)
	}
	near(t, "the rear load", result.Peaks[0].Radial, 60, 1e-6)
	scene.Name = "rig"
	loads, err := analysis.Loads(t.Context(), scene, analysis.LoadOptions{})
	refused(t, "Loads", err, "rig: ")
	near(t, "the front load", loads.Bearings[1].Radial.Peak, 20, 1e-6)
}

func TestMeasuresOfABuiltSceneBuildOnEachOther(t *testing.T) {
	scene := must(eccentricRotor())(t)
	scene.Reductions = []scenes.Reduction{{Kind: scenes.Final, Of: func(s *engine.State, _ []float64) float64 { return s.Time() }}}
	scene.Measures = []scenes.Measure{{Name: "end", Value: func(known []float64) float64 { return known[0] }, Uses: []int{0}}}
	for _, m := range [][2]string{
		{"peak", "max(abs(shaft.fx))"}, {"turn", "when(shaft.position > 360 deg)"},
		{"form", "mean(during(abs(shaft.fx), 0, turn)) / peak"}, {"half", "at(shaft.position, turn / 2)"},
	} {
		scene.Measures = append(scene.Measures, must(scene.AddMeasure(m[0], m[1]))(t))
	}
	scene.Measures = append(scene.Measures, must(scene.AddTarget("peak = 50 N"))(t))
	result := must(analysis.Run(t.Context(), scene, analysis.Options{}))(t)
	for i, want := range []float64{0.2, 80, 2 * math.Pi / 100, 2 / math.Pi, math.Pi, 30} {
		near(t, result.Measures[i].Name, result.Measures[i].Value, want, 1e-7*want)
	}
	if len(result.Warnings) > 0 {
		t.Errorf("the run warns: %q", result.Warnings)
	}
}

func TestSearchesNeedASource(t *testing.T) {
	const words = "the study has no Source"
	param := scenes.Param{Name: "speed"}
	search := analysis.Search{Ranges: []analysis.Range{{Param: param, High: 1}}}
	_, err := analysis.Balance(t.Context(), analysis.Study{}, rotorSites, analysis.ShakeOptions{})
	refused(t, "Balance", err, words)
	refused(t, "Sweep", analysis.Sweep(t.Context(), analysis.Grid{Axes: []analysis.Axis{{Param: param, Values: []float64{1}}}}, 0, 1, nil), words)
	_, err = analysis.Solve(t.Context(), search, "max(t) = 1 s")
	refused(t, "Solve", err, words)
	_, err = analysis.Optimise(t.Context(), search, analysis.Goal{Measure: "max(t)"})
	refused(t, "Optimise", err, words)
	_, err = analysis.Fit(t.Context(), search, analysis.Data{Times: []float64{0, 1}, Observed: []analysis.Series{{Name: "t", Values: []float64{0, 1}}}})
	refused(t, "Fit", err, words)
}

func TestBalanceBuiltProvesOnlyWhatWasAdded(t *testing.T) {
	_, err := analysis.BalanceBuilt(t.Context(), func(...engine.Part) (*scenes.Scene, error) { return eccentricRotor() }, rotorSites, analysis.ShakeOptions{})
	refused(t, "a build that drops the weights", err, "is not the first with the weights")
	_, err = analysis.BalanceBuilt(t.Context(), nil, rotorSites, analysis.ShakeOptions{})
	refused(t, "no build", err, "give a function")
	named := attacher(func(b *engine.Builder) {
		b.AddChannels("rotor_weight", func() []engine.Channel { return []engine.Channel{{Read: engine.Constant(0)}} })
	})
	build := func(weights ...engine.Part) (*scenes.Scene, error) { return eccentricRotor(append(weights, named)...) }
	balancing := must(analysis.BalanceBuilt(t.Context(), build, rotorSites, analysis.ShakeOptions{}))(t)
	near(t, "the shaking left, where the weight's first name is taken", balancing.After.Force.Peak, 0, 1e-6)
}
