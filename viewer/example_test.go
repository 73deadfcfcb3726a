package viewer_test

import (
	"bytes"
	"context"
	"fmt"
	"image/png"
	"log"

	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer"
)

func Example() {
	source, err := scenes.Open("dvdm")
	if err != nil {
		log.Fatal(err)
	}
	scene, err := source.Build()
	if err != nil {
		log.Fatal(err)
	}
	drawing, err := viewer.New(context.Background(), scene, viewer.Options{Width: 800, Height: 500, Views: []string{"iso"}})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := drawing.PNG(&file, drawing.End()/4); err != nil {
		log.Fatal(err)
	}
	size, err := png.DecodeConfig(&file)
	fmt.Println(size.Width, size.Height, err)
	// Output: 800 500 <nil>
}
