package scenes

// View says how a scene is first shown. The viewer chooses whatever is left out.
type View struct {
	// Views holds one or two of "front", "side", "top", "iso", "section:JOINT" and "end:JOINT". The last
	// two turn with a revolute joint's second body: one is cut through its axis, and one looks along it.
	Views []string
	// Plots holds the channels of each chart.
	Plots [][]string
	// Trace names the points whose paths are drawn, such as "planet.P2".
	Trace []string
	// Forces names the joints and bushings that have force arrows.
	Forces []string
	// Hide names the bodies that are not drawn.
	Hide []string
	// Speed is the simulated time that one second of playing shows.
	Speed float64
	// Magnify is how many times their true size elastic deflections are drawn.
	Magnify float64
	// Mode, if not 0, is the number of a mode of vibration to show in place of the run.
	Mode int
}
