package analysis_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/scenes"
)

func ExampleRun() {
	source, err := scenes.Open("dvdm")
	if err != nil {
		log.Fatal(err)
	}
	scene, err := source.Build(scenes.Setting{Name: "R3", Value: "0.43"})
	if err != nil {
		log.Fatal(err)
	}
	result, err := analysis.Run(context.Background(), scene, analysis.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s = %.6f\n", result.Measures[0].Name, result.Measures[0].Value)
	// Output: min_speed_ratio = 0.152188
}
