// Pinion simulates mechanisms described in TOML scenes. Run "pinion help" for its commands.
package main

import (
	"os"

	"github.com/pinion-mbd/pinion/internal/app/cli"
)

func main() { os.Exit(cli.Main()) }
