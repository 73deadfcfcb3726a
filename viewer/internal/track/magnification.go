package track

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
)

const (
	// A magnified body moves by at most shownMove of the mechanism's size, and a mount or bearing by shownTravel of
	// it. Up to shownTurn, in radians, a turn still looks like the slope that goes with it.
	shownMove, shownTravel, shownTurn = 0.08, 0.03, 0.35
	// Deflections that would need more than mostMagnification to be seen are only the solver's error.
	mostMagnification = 1e7
)

// sampleDeflections notes how far an elastic mechanism has yielded, and how far that has moved its paths.
func (s *Survey) sampleDeflections(state *engine.State) {
	r := s.record.Rig
	f := r.Placed(state)
	s.yielding.Include(state, f)
	for i, trace := range r.Traces {
		s.deflections[i] = append(s.deflections[i], f.Deflection(trace.At))
	}
	s.deflections[len(r.Traces)] = append(s.deflections[len(r.Traces)], f.CentreDeflection())
}

// magnify sets the scales of an elastic mechanism's record, and redraws its poses and paths to suit.
func (s *Survey) magnify(r *Record) {
	if r.Magnification = r.Scene.View.Magnify; r.Magnification == 0 {
		r.Magnification = visibleFactor(s.yielding, r.Rig.Size)
	}
	r.Stress, r.Travel = roundUp(s.yielding.Stress), r.Magnification*s.yielding.Travel
	r.Poses = slices.Clone(r.Poses)
	for i, f := range r.Poses {
		r.Poses[i] = f.Magnified(r.Magnification)
	}
	for i := range r.Paths {
		r.Paths[i] = slices.Clone(r.Paths[i])
		for k, deflection := range s.deflections[i] {
			r.Paths[i][k] = r3.Add(r.Paths[i][k], r3.Scale(r.Magnification-1, deflection))
		}
	}
}

// visibleFactor returns the round magnification that shows the greatest deflections well.
func visibleFactor(y rig.Yielding, size float64) float64 {
	factor := min(shownMove*size/y.Move, shownTravel*size/y.Travel, shownTurn/y.Turn)
	if !(factor > 1 && factor < mostMagnification) {
		return 1
	}
	return draw.RoundDown(factor)
}

// roundUp returns the top of a scale that holds a value, and that divides into ten round steps.
func roundUp(value float64) float64 {
	if value == 0 || math.IsInf(value, 0) {
		return 0
	}
	decade := math.Pow(10, math.Floor(math.Log10(value)))
	for _, step := range [...]float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8} {
		if step*decade >= value {
			return step * decade
		}
	}
	return 10 * decade
}
