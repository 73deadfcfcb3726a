// Package track runs a scene for the viewer. It keeps a record of bounded size for plots and paths,
// and gives the exact frame at any time by running on from the nearest checkpoint.
package track

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/polar"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
)

// Record is a run, or as much of one as has been solved. It never changes once it has been handed out.
type Record struct {
	Scene *scenes.Scene
	Rig   *rig.Rig
	// Reached is how far the run has come, and Done tells that it will go no further.
	Reached float64
	Done    bool
	// Err says why the mechanism did not assemble or stopped early.
	Err      error
	Warnings []string
	// Results holds the measures and checks, once they are known.
	Results []Result

	// Times holds the times of the samples. Coarse tells, for each, that the mechanism has turned too
	// far since the one before for a straight line to join them.
	Times  []float64
	Coarse []bool
	Plots  []Plot
	// Forces holds the samples for each bearing, in the frame that Load uses.
	Forces [][]r3.Vec
	// Doubts holds, for each bearing, all that there have been about its load.
	Doubts []engine.Doubt
	// Paths holds the samples for each trace, and last for the centre of mass.
	Paths [][]r3.Vec
	// Poses holds frames from all over the run, to fit the view to.
	Poses  []*rig.Frame
	Events []Event

	// Force is the load that sets the scale of the arrows.
	Force float64
	// Magnification multiplies the deflections in the frames and paths. Travel is the most, as drawn, within any
	// mount or bearing, and Stress is the top of the scale of the beams' colours, or 0.
	Magnification, Travel, Stress float64
	// TurnRate is about the greatest angular speed of any body.
	TurnRate float64
	// Speed is the simulated time per second at which the motion can be followed.
	Speed float64

	checkpoints []*engine.Checkpoint
	// swing is set in the record of a mode, which has no samples.
	swing *swing
}

// Plot is one chart.
type Plot struct{ Curves []Curve }

// Curve is a channel with its samples.
type Curve struct {
	engine.Channel
	Values    []float64
	Low, High float64
}

// Event is a change of state, such as a clutch locking.
type Event struct {
	Time float64
	Text string
}

// Result is a measure or a check, ready to read.
type Result struct {
	Name, Value string
	Failed      bool
}

// Title returns the scene's title, or else its name. A scene built in Go may have neither.
func (r *Record) Title() string { return cmp.Or(r.Scene.Title, r.Scene.Name) }

// Index returns the last sample at or before a time.
func (r *Record) Index(time float64) int {
	i, exact := slices.BinarySearch(r.Times, time)
	if !exact {
		i--
	}
	return max(i, 0)
}

// Near returns the span of samples, of at most the given length, that is best centred on a time.
func (r *Record) Near(time float64, length int) (from, to int) {
	to = min(max(r.Index(time)+length/2, length), len(r.Times))
	return max(to-length, 0), to
}

// Whirl returns how fast a bearing's force changes direction about a time, in radians per second.
func (r *Record) Whirl(bearing int, time float64) float64 {
	from, to := r.Near(time, 12)
	turned, forces := 0.0, r.Forces[bearing]
	for i := from + 1; i < to; i++ {
		turned += math.Atan2(r3.Norm(r3.Cross(forces[i-1], forces[i])), r3.Dot(forces[i-1], forces[i]))
	}
	if turned == 0 {
		return 0
	}
	return turned / (r.Times[to-1] - r.Times[from])
}

// Load returns a bearing's force in the axes of its housing, whose pose is given: x and y across the
// joint's axis, as in a report's polar diagram, and z along it.
func Load(r *rig.Rig, b rig.Bearing, housing bodies.Pose, force r3.Vec) r3.Vec {
	axis := r.Joints[b.Joint].Axis
	x, y := polar.Axes(axis)
	force = housing.Rotation.Undo(force)
	return r3.Vec{X: r3.Dot(force, x), Y: r3.Dot(force, y), Z: r3.Dot(force, axis)}
}
