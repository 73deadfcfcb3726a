package rig

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Pair is the kinematic pair that a joint's freedoms make, which decides its symbol.
type Pair int

// The pairs that have symbols of their own.
const (
	OtherPair Pair = iota
	// Spindle turns about the joint's axis, and slides along nothing else: a revolute, a screw or a cylindrical joint.
	Spindle
	Prismatic
	// Slot slides, and then turns about an axis across the slide.
	Slot
	Planar
	Universal
)

// askew is the sine of the angle within which two axes count as parallel, or as square.
const askew = 1e-6

// PairOf classifies a joint by its freedoms.
func PairOf(joint *engine.JointDef) Pair {
	freedoms, turns := joint.Freedoms, 0
	var pivot r3.Vec
	for _, f := range freedoms {
		if f.Turns() {
			turns, pivot = turns+1, f.Turn
		}
	}
	offAxis := func(f engine.Freedom) bool { return !parallel(f.Turn, joint.Axis) || !parallel(f.Slide, joint.Axis) }
	slidesAlongPivot := func(f engine.Freedom) bool { return math.Abs(r3.Dot(f.Slide, pivot)) > askew*r3.Norm(f.Slide) }
	switch {
	case joint.Ball:
	case turns == 0 && len(freedoms) == 1:
		return Prismatic
	case turns == 1 && !slices.ContainsFunc(freedoms, offAxis):
		return Spindle
	case slices.ContainsFunc(freedoms, slidesAlongPivot):
	case turns == 1 && len(freedoms) == 2 && !freedoms[0].Turns():
		return Slot
	case turns == 1 && len(freedoms) == 3:
		return Planar
	case turns == 2 && len(freedoms) == 2:
		return Universal
	}
	return OtherPair
}

// parallel reports whether a vector lies along a unit axis, as a zero one does.
func parallel(v, axis r3.Vec) bool { return r3.Norm2(r3.Cross(v, axis)) <= askew*askew*r3.Norm2(v) }

// Spins reports whether a joint turns about its one axis.
func (r *Rig) Spins(joint engine.Joint) bool { return PairOf(&r.Joints[joint]) == Spindle }
