//go:build js

// Command wasm is the viewer for the browser. The command in web/build compiles it.
package main

import (
	"log"

	"github.com/pinion-mbd/pinion/viewer/window"
)

func main() {
	if err := window.Run("dvdm", window.Options{}); err != nil {
		log.Fatal(err)
	}
}
