//go:build linux

package main

import (
	"context"
	"math"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

func load(tb testing.TB, name string) (workload, *scenes.Scene) {
	tb.Helper()
	w, err := findWorkload(name)
	if err != nil {
		tb.Fatal(err)
	}
	source, err := scenes.Parse(name+".toml", []byte(w.scene))
	if err != nil {
		tb.Fatal(err)
	}
	scene, err := source.Build()
	if err != nil {
		tb.Fatal(err)
	}
	return w, scene
}

func TestScenesAreThePeersWorkloads(t *testing.T) {
	for _, name := range []string{"A2", "A20", "A100", "B"} {
		w, scene := load(t, name)
		scene.Tolerance = 1e-10
		result, err := analysis.Run(context.Background(), scene, analysis.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if angle := result.Measures[0].Value; !(math.Abs(angle-w.finalAngle) < 1e-6) {
			t.Errorf("%s ends at %.10g rad, want %.10g", name, angle, w.finalAngle)
		}
	}
}

func TestSearchFindsTheFastestSettingThatReachesEachError(t *testing.T) {
	c := &contender{methods: []method{{loosest: 1e-2, tightest: 1e-13, coarse: 10}}, run: func(s setting, _ float64) (trial, error) {
		return trial{setting: s, seconds: 1e-9 / s.number, miss: 30 * s.number}, nil
	}}
	if err := searchAll([]*contender{c}); err != nil {
		t.Fatal(err)
	}
	for target, want := range map[float64]float64{1e-3: 3.2e-5, 1e-6: 3.2e-8} {
		if best, _ := c.best(target); best.number != want {
			t.Errorf("the best setting for %g is %g, want %g", target, best.number, want)
		}
	}
}

// BenchmarkLoad times reading a scene and assembling it.
func BenchmarkLoad(b *testing.B) {
	for _, name := range []string{"A10", "A100", "A1000", "C100", "C1000"} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, scene := load(b, name)
				if _, err := scene.Model.Start(engine.Options{Duration: scene.Duration}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
