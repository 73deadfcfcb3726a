package scenes

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
)

const (
	// typedSlack is the share of the greatest principal moment by which a tensor may be impossible. Rods and flat
	// plates lie right on the limit, and three digits leave each of the entries up to 0.5% off.
	typedSlack = 0.02
	// negligible is the share of a moment, or the angle, that is only the rounding of a turned frame.
	negligible = 1e-9
)

// withoutNegativeRounding mends the tensor of a slanting rod, whose least moment of 0 may be rounded to just below that.
func withoutNegativeRounding(inertia bodies.Matrix) bodies.Matrix {
	moments, axes := bodies.Mass{Inertia: inertia}.Principal()
	lack, along := -moments[0], axes[0]
	if lack > negligible*(moments[1]+moments[2]) && lack <= typedSlack*moments[2] && min(inertia[0].X, inertia[1].Y, inertia[2].Z) >= 0 {
		for i, share := range [3]float64{along.X, along.Y, along.Z} {
			inertia[i] = r3.Add(inertia[i], r3.Scale(lack*share, along))
		}
	}
	return inertia
}

// warnOfImpossibleInertia points out a given tensor with one principal moment greater than the other two together.
// A rotor may give its polar moment alone, as long as its axis cannot tilt: the others then have no effect.
func (l *loader) warnOfImpossibleInertia(model *engine.Model) {
	var axis r3.Vec
	var steady []bool
	for _, b := range l.bodies {
		if !b.part.reader().has("inertia") {
			continue
		}
		given := b.part.reader().get("inertia")
		moments, axes := model.Bodies()[b.id].Mass.Principal()
		if moments[2]-moments[1]-moments[0] <= typedSlack*moments[2] {
			continue
		}
		if moments[1] > negligible*moments[2] {
			given.warn(fmt.Sprintf("no real body has the principal moments %s, %s and %s, as the last is more than the others together: "+
				"check each entry's digits and unit, and that all are about the centre of mass",
				units.Number(moments[0], 4), units.Number(moments[1], 4), units.Format(moments[2], "kg*m^2")))
			continue
		}
		if steady == nil || !parallel(axis, axes[2]) {
			axis, steady = axes[2], turningOnlyAbout(model, axes[2])
		}
		if !steady[b.id] {
			given.warn("no real body has inertia about one axis alone, and this one can turn about others: give those moments too, each at least half of this one for a round rotor")
		}
	}
}

func parallel(a, b r3.Vec) bool { return r3.Norm(r3.Cross(a, b)) <= negligible }

// turningOnlyAbout marks the bodies that are held to the ground by joints that turn about no other direction.
// Frames are parallel at position 0, so the direction is the same in all of theirs.
func turningOnlyAbout(model *engine.Model, axis r3.Vec) []bool {
	neighbours := make([][]engine.Body, len(model.Bodies()))
	for _, joint := range model.Joints() {
		if !joint.Ball && !slices.ContainsFunc(slices.Concat(joint.Freedoms, joint.Play), func(f engine.Freedom) bool { return !parallel(f.Turn, axis) }) {
			first, second := joint.First.Body, joint.Second.Body
			neighbours[first], neighbours[second] = append(neighbours[first], second), append(neighbours[second], first)
		}
	}
	held := make([]bool, len(neighbours))
	for queue := []engine.Body{engine.Ground}; len(queue) > 0; queue = queue[1:] {
		if body := queue[0]; !held[body] {
			held[body], queue = true, append(queue, neighbours[body]...)
		}
	}
	return held
}
