package scenes_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

var shownScene = regexp.MustCompile("(?s)```toml\r?\n(.*?)```")

func TestScenesInTheReferenceMeetTheirChecks(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join("..", "docs", "scenes*.md"))
	shown := 0
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for i, match := range shownScene.FindAllSubmatch(text, -1) {
			shown++
			t.Run(fmt.Sprint(filepath.Base(page), i), func(t *testing.T) { meetsItsChecks(t, match[1]) })
		}
	}
	if shown == 0 {
		t.Error("the reference shows no scene")
	}
}

func meetsItsChecks(t *testing.T, text []byte) {
	source, err := scenes.Parse("shown.toml", text)
	if err != nil {
		t.Fatal(err)
	}
	scene, err := source.Build()
	if err != nil {
		t.Fatal(err)
	}
	result, err := analysis.Run(t.Context(), scene, analysis.Options{})
	if err != nil || len(result.Checks) == 0 || len(result.Failed())+len(scene.Warnings)+len(scene.Notes) > 0 {
		t.Errorf("%v: %+v", err, result)
	}
}

func Example() {
	source, err := scenes.Parse("rotor.toml", []byte(`
		[params]
		speed = "300 rpm"

		[body.rotor]
		mass = "2 kg"
		com = ["1 mm", 0]

		[revolute.shaft]
		between = ["ground", "rotor"]

		[drive.motor]
		joint = "shaft"
		velocity = "speed"`))
	if err != nil {
		log.Fatal(err)
	}
	scene, err := source.Build(scenes.Setting{Name: "speed", Value: "100 rad/s"})
	if err != nil {
		log.Fatal(err)
	}
	load, err := scene.Channel("shaft.radial")
	if err != nil {
		log.Fatal(err)
	}
	sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration, Tolerance: scene.Tolerance})
	if err != nil || !sim.Step() {
		log.Fatal(scene.Locate(err))
	}
	fmt.Printf("%.1f %s\n", load.Read(sim.At(0)), load.Unit)
	// Output: 20.0 N
}
