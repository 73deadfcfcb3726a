package track

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
)

const (
	// A mode is drawn so that no body moves by more than swingMove of the mechanism's size, or turns by more than swingTurn.
	swingMove, swingTurn = 0.025, 0.25
	// swingPoses are enough to fit a view to, and swingSeconds is the least time that a cycle takes to play.
	swingPoses, swingSeconds = 12, 1.5
)

// swing is one cycle of a mode, with no decay and with the rotors' own turning stopped.
type swing struct {
	about  *engine.State
	shape  []complex128
	period float64
	scale  float64
}

func (w *swing) change(time float64) []float64 {
	change, turn := make([]float64, len(w.shape)), cmplx.Rect(w.scale, 2*math.Pi*time/w.period)
	for c, entry := range w.shape {
		change[c] = real(entry * turn)
	}
	return change
}

func (w *swing) frame(r *rig.Rig, time float64) *rig.Frame {
	f := r.Pose(w.about.Displaced(w.change(time)))
	f.Time = time
	return f
}

// fit sets the scale at which the mode is plain to see in a mechanism of a size.
func (w *swing) fit(size float64) {
	most := 0.0
	for i := range swingPoses {
		d := w.about.Deflections(w.change(w.period * float64(i) / swingPoses))[0]
		for body := range d.Shifts {
			most = max(most, r3.Norm(d.Shifts[body])/(swingMove*size), r3.Norm(d.Turns[body])/swingTurn)
		}
	}
	if most > 0 {
		w.scale /= most
	}
}

// surveyMode returns the finished survey of the mode that a scene's view asks for.
func surveyMode(scene *scenes.Scene) (*Survey, error) {
	number := scene.View.Mode
	table, err := analysis.Modes(scene, analysis.ModeOptions{Count: number})
	if err != nil {
		return nil, err
	}
	if number > table.Total {
		return nil, fmt.Errorf("%s: there is no mode %d, as the mechanism has %d; \"pinion modes\" lists them", cmp.Or(scene.Name, "the scene"), number, table.Total)
	}
	mode, shown := table.Modes[number-1], *scene
	w := &swing{about: table.About, shape: mode.Shape, period: 1 / mode.Frequency, scale: 1}
	shown.Title, shown.Duration, shown.Measures, shown.Checks = modeTitle(mode)+": "+cmp.Or(scene.Title, scene.Name), w.period, nil, nil
	r := Record{
		Scene: &shown, Rig: rig.New(scene.Model, scene.View, table.About), Reached: w.period, Done: true, Warnings: slices.Clone(table.Warnings),
		Magnification: 1, Speed: draw.RoundDown(w.period / swingSeconds), Results: []Result{}, swing: w,
	}
	r.Forces, r.Doubts, r.Paths = make([][]r3.Vec, len(r.Rig.Bearings)), make([]engine.Doubt, len(r.Rig.Bearings)), make([][]r3.Vec, len(r.Rig.Traces)+1)
	w.fit(r.Rig.Size)
	var yielding rig.Yielding
	for i := range swingPoses {
		state := w.about.Displaced(w.change(w.period * float64(i) / swingPoses))
		if r.Poses = append(r.Poses, r.Rig.Pose(state)); r.Rig.Elastic() {
			yielding.Include(state, r.Poses[i])
		}
	}
	r.Travel = yielding.Travel
	return &Survey{record: r}, nil
}

func modeTitle(mode analysis.Mode) string {
	title := fmt.Sprintf("Mode %d, %s", mode.Number, units.Format(mode.Frequency, "Hz"))
	if mode.Whirl != analysis.NoWhirl {
		title += ", " + string(mode.Whirl) + " whirl"
	}
	if mode.Unstable() {
		title += ", unstable"
	}
	return title
}
