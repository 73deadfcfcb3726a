package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// FourBar is a planar loop of four revolutes, two of them on the ground.
type FourBar struct {
	// Input is the driven link, or else the shorter of the two on the ground.
	Input, Coupler, Output string
	// Lengths are those of the ground, the input, the coupler and the output.
	Lengths [4]float64
	// Class is by Grashof's rule: "crank-rocker", "rocker-crank", "double-crank", "double-rocker",
	// "change-point" or "triple-rocker". Only the last fails the rule.
	Class string
	// Transmission is the least acute angle between the coupler and the output as the input goes as far as it can.
	// It is 0 where they can line up.
	Transmission float64
}

// pin is a revolute as seen from one of its bodies.
type pin struct {
	def       engine.JointDef
	near, far engine.Anchor
}

// FourBars finds the four-bar linkages in a model.
func FourBars(model *engine.Model) []FourBar {
	if model == nil || len(model.Bodies()) == 0 {
		return nil
	}
	pins := make([][]pin, len(model.Bodies()))
	for _, def := range model.Joints() {
		if isRevolute(def) {
			pins[def.First.Body] = append(pins[def.First.Body], pin{def, def.First, def.Second})
			pins[def.Second.Body] = append(pins[def.Second.Body], pin{def, def.Second, def.First})
		}
	}
	driven := map[string]bool{}
	for _, drive := range drivesOf(model) {
		driven[drive.Joint] = true
	}
	var found []FourBar
	var extend func(loop []pin, body engine.Body)
	extend = func(loop []pin, body engine.Body) {
		for _, next := range pins[body] {
			// Joined frames are parallel at position 0, so parallel joints have parallel axes in their own frames.
			if len(loop) > 0 && r3.Norm(r3.Cross(next.def.Axis, loop[0].def.Axis)) > 1e-9 {
				continue
			}
			visited := slices.ContainsFunc(loop, func(p pin) bool { return p.near.Body == next.far.Body })
			if len(loop) < 3 && !visited {
				extend(append(loop, next), next.far.Body)
			} else if len(loop) == 3 && next.far.Body == engine.Ground && loop[0].far.Body < body {
				if bar := newFourBar(model, append(loop, next), driven); slices.Min(bar.Lengths[:]) > 0 {
					found = append(found, bar)
				}
			}
		}
	}
	extend(nil, engine.Ground)
	return found
}

func newFourBar(model *engine.Model, loop []pin, driven map[string]bool) FourBar {
	var bar FourBar
	var names [4]string
	for i, p := range loop {
		names[i] = model.Bodies()[p.near.Body].Name
		bar.Lengths[i] = r3.Norm(r3.Cross(r3.Sub(p.near.Point, loop[(i+3)%4].far.Point), p.def.Axis))
	}
	bar.Input, bar.Coupler, bar.Output = names[1], names[2], names[3]
	if first, last := driven[loop[0].def.Name], driven[loop[3].def.Name]; last && !first || first == last && bar.Lengths[3] < bar.Lengths[1] {
		bar.Input, bar.Output, bar.Lengths[1], bar.Lengths[3] = bar.Output, bar.Input, bar.Lengths[3], bar.Lengths[1]
	}
	ground, input, coupler, output := bar.Lengths[0], bar.Lengths[1], bar.Lengths[2], bar.Lengths[3]
	shortest, longest, sum := slices.Min(bar.Lengths[:]), slices.Max(bar.Lengths[:]), ground+input+coupler+output
	switch excess := 2*(shortest+longest) - sum; {
	case math.Abs(excess) <= 1e-9*sum:
		bar.Class = "change-point"
	case excess > 0:
		bar.Class = "triple-rocker"
	default:
		bar.Class = [4]string{"double-crank", "crank-rocker", "double-rocker", "rocker-crank"}[slices.Index(bar.Lengths[:], shortest)]
	}
	// The angle is furthest from square where the input lies along the ground, one way or the other.
	cosine := func(diagonal float64) float64 {
		return math.Abs(coupler*coupler+output*output-diagonal*diagonal) / (2 * coupler * output)
	}
	if worst := max(cosine(ground-input), cosine(ground+input)); worst < 1-1e-12 {
		bar.Transmission = math.Acos(worst)
	}
	return bar
}
