//go:build js

// In a browser, pinion-view starts with a built-in scene. "make web" compiles it so.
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
