package analysis

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

// ShaftPair is two balance shafts on the main shaft's axis, of which one turns with it and one against it. A force
// of one order runs round an ellipse, which is the sum of two that turn in opposite ways: each shaft cancels one.
type ShaftPair struct {
	// Order is their speed over the main shaft's.
	Order float64
	// Radius and Planes are as in a Site. With no planes, the weights lie in that of the main shaft's centre of mass.
	Radius float64
	Planes []float64
}

// addedShafts is the text of some massless balance shafts, with the sites on them and the joint that turns them.
type addedShafts struct {
	text, driver string
	sites        []Site
}

func addShafts(ctx context.Context, scene *scenes.Scene, options BalanceOptions) (addedShafts, error) {
	options.Progress = nil
	cycle, err := findCycle(ctx, scene, options.ShakeOptions)
	if err != nil {
		return addedShafts{}, err
	}
	joints := scene.Model.Joints()
	i := slices.IndexFunc(joints, func(def engine.JointDef) bool { return def.Name == cycle.Shaft && isRevolute(def) })
	if i < 0 || cycle.Turns == 0 {
		return addedShafts{}, fmt.Errorf("%s: balance shafts need a revolute that makes a whole turn to drive them; name one as the shaft, or run for longer", nameOf(scene))
	}
	main := joints[i]
	housing, hub, sense := main.First, main.Second, 1.0
	if hub.Body == engine.Ground {
		housing, hub, sense = hub, housing, -1
	}
	added, text := addedShafts{driver: main.Name}, newAddition(scene)
	mount := text.point(housing, "balance_axis")
	for k, pair := range options.Shafts {
		if !(pair.Order > 0 && pair.Order <= highestOrder) || slices.ContainsFunc(options.Shafts[:k], func(p ShaftPair) bool { return p.Order == pair.Order }) {
			return addedShafts{}, fmt.Errorf("%s: balance shafts of order %g cannot be added; give each order once, above 0 and up to %d", nameOf(scene), pair.Order, highestOrder)
		}
		if len(pair.Planes) == 0 {
			pair.Planes = []float64{centrePlane(scene.Model, hub, main.Axis)}
		}
		for way, stem := range [2]string{"_forward", "_backward"} {
			name := text.name("order" + strings.ReplaceAll(units.Number(pair.Order, 4), ".", "_") + stem)
			fmt.Fprintf(&text.parts, "\n[body.%s]\n\n[revolute.%[1]s_bearing]\nbetween = [%q, %[1]q]\n", name, mount)
			if main.Axis != (r3.Vec{Z: 1}) {
				fmt.Fprintf(&text.parts, "axis = %s\n", direction(main.Axis))
			}
			fmt.Fprintf(&text.parts, "\n[coupling.%s_gears]\nbetween = [%q, %q]\nratio = %s\noffset = 0\n",
				name, main.Name, name+"_bearing", digits(sense*float64(1-2*way)*pair.Order))
			added.sites = append(added.sites, Site{Body: name, Radius: pair.Radius, Planes: pair.Planes})
		}
	}
	added.text = text.String()
	return added, nil
}
