//go:build !js

// Pinion-view is the window of Pinion. "pinion view" starts it, after checking that there is a display.
package main

import (
	"os"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/app/cli"
	"github.com/pinion-mbd/pinion/viewer/window"
)

func main() {
	os.Exit(cli.ViewMain(func(name string, study analysis.Study) error {
		return window.Run(name, window.Options{Settings: study.Settings, Duration: study.Duration, Tolerance: study.Tolerance, Mode: study.Mode})
	}))
}
