package analysis_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
)

// spinning turns at 10 Hz in a few long steps, so that all the detail of a signal lies inside them.
const spinning = `
[params]
speed = "600 rpm"
[run]
duration = "1.03 s"
[body.disc]
inertia = 1
[revolute.shaft]
between = ["ground", "disc"]
start = { position = "0.4 rad" }
[drive.motor]
joint = "shaft"
velocity = "speed"
`

func measured(t *testing.T, scene, text string) (float64, []string) {
	t.Helper()
	result := must(analysis.Run(t.Context(), build(t, parse(t, fmt.Sprintf("%s\n[measure]\nm = %q\n", scene, text))), analysis.Options{}))(t)
	return result.Measures[0].Value, result.Warnings
}

func TestHarmonicsMatchFourierSeries(t *testing.T) {
	const square, mixed = "sign(sin(speed * t))", "1e4 + 3 * cos(speed * t - 1 rad) + 50 * cos(360 * speed * t)"
	for text, want := range map[string]float64{
		"amplitude(" + square + ", 10 Hz)":                         4 / math.Pi,
		"amplitude(during(" + square + ", 0.2 s, 0.5 s), 70 Hz)":   4 / (7 * math.Pi),
		"amplitude(during(" + square + ", 0.2 s, 0.5 s), 2*speed)": 0,
		"phase(" + square + ", speed)":                             -math.Pi / 2,
		"amplitude(" + mixed + ", mean(shaft.velocity))":           3,
		"phase(during(" + mixed + ", 0.513 s, 0.8 s), 10 Hz)":      -1,
		"phase(cos(shaft.position), speed)":                        0.4,
	} {
		got, warnings := measured(t, spinning, text)
		if near(t, text, got, want, 1e-6); len(warnings) > 0 {
			t.Errorf("%s warns: %q", text, warnings)
		}
	}
}

func TestHarmonicsSayWhatSpoilsThem(t *testing.T) {
	for text, words := range map[string]string{
		"amplitude(cos(speed * t), 0.5 Hz)":                           "no value, as its window holds 0.515 periods",
		"amplitude(cos(speed * t), 1e12 Hz)":                          "no value, as its window holds",
		"amplitude(cos(speed * t), 100 Hz)":                           "other frequencies may leak",
		"phase(cos(speed * t) + 7, 20 Hz)":                            "no value, as its quantity has nothing at that frequency",
		"amplitude(9 * cos(speed * t) + cos(3 * speed * t), 3*speed)": "",
		"amplitude(9 * cos(speed * t) + cos(4 * speed * t), 4*speed)": "the last 41 of its window's 41.2 periods",
	} {
		if got, warnings := measured(t, spinning, text); words == "" {
			near(t, text, got+float64(len(warnings)), 1, 1e-7)
		} else {
			mustSay(t, warnings, words)
		}
	}
	for text, words := range map[string]string{"amplitude(t, 50)": "not a frequency", "phase(t, shaft.velocity)": "no one frequency", "phase(t, 0 Hz)": "not a frequency"} {
		_, err := build(t, parse(t, spinning)).AddMeasure("m", text)
		mustSay(t, []string{fmt.Sprint(err)}, words)
	}
}

func TestATableMayKeepTheNameOfALaterFunction(t *testing.T) {
	got, _ := measured(t, spinning+"[table.phase]\npoints = [[0, 1], [2, 5]]\n", "phase(1)")
	near(t, "the table's value", got, 3, 1e-12)
}

func TestOrdersRecoverRandomWaves(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, speed := range []string{"1300 rpm", "-1300 rpm"} {
		text, want := "5", []analysis.Wave{}
		for _, order := range []float64{0.5, 1, 2, 7, 37} {
			wave := analysis.Wave{Order: order, Amplitude: 0.1 + random.Float64(), Phase: 6*random.Float64() - 3}
			text, want = text+fmt.Sprintf(" + %v * cos(%v * shaft.position + (%v rad))", wave.Amplitude, order, wave.Phase), append(want, wave)
		}
		scene := build(t, parse(t, strings.Replace(spinning, "600 rpm", speed, 1)))
		options := analysis.OrderOptions{Channels: []engine.Channel{must(scene.Channel(text))(t)}, Highest: 40}
		table := must(analysis.Orders(t.Context(), scene, options))(t)
		got := table.Channels[0]
		if near(t, "mean", got.Mean, 5, 1e-7); len(got.Waves) != len(want) || len(table.Warnings) > 0 {
			t.Fatalf("at %s got %v and %q, want %v", speed, got.Waves, table.Warnings, want)
		}
		for i, wave := range got.Waves {
			near(t, "order", wave.Order, want[i].Order, 0)
			near(t, "amplitude", wave.Amplitude, want[i].Amplitude, 1e-6)
			near(t, "phase", wave.Phase, want[i].Phase, 1e-6)
		}
		options.Highest, options.Channels = 0, append(options.Channels, must(scene.Channel("shaft.position"))(t))
		warnings := must(analysis.Orders(t.Context(), scene, options))(t).Warnings
		mustSay(t, warnings, "above order 24")
		mustSay(t, warnings, "shaft.position does not end these turns as it began")
	}
}
