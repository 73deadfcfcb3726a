package scenes

import (
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
)

// descriptionMistakes holds what each part says of itself against the model, so that its readers may trust it.
func descriptionMistakes(model *engine.Model) []error {
	c := descriptionChecker{model: model}
	for _, c.part = range model.Parts() {
		if describer, ok := c.part.(constraints.Describer); ok {
			c.check(describer.Describe())
		}
		if coiled, ok := c.part.(forces.Coiled); ok {
			for _, coil := range coiled.Coils() {
				c.bodies(coil.First.Body, coil.Second.Body)
			}
		}
	}
	return c.mistakes
}

type descriptionChecker struct {
	model    *engine.Model
	part     engine.Part
	mistakes []error
}

func (c *descriptionChecker) check(d constraints.Description) {
	for _, mesh := range d.Meshes {
		c.channels(mesh.Tangential, mesh.Separating)
		c.bodies(mesh.First.Body, mesh.Second.Body)
		c.require(mesh.PitchRadii == nil || mesh.PitchPoint == nil, "a mesh is both two wheels and a rack: give PitchRadii or PitchPoint")
		c.require(slices.Min(mesh.Teeth[:]) >= 0, "a mesh has a negative number of teeth: give 0 or more")
	}
	for _, actuator := range d.Actuators {
		c.channels(actuator.Effort, actuator.Power)
	}
	for _, band := range d.Bands {
		for i, pulley := range band.Pulleys {
			c.bodies(pulley.Centre.Body)
			c.optionalChannels(band.Radii[i])
			c.require(isSize(pulley.Radius) && pulley.Radius > 0, "a pulley's radius is %g m: give one above 0", pulley.Radius)
		}
		if band.Grip != (constraints.Grip{}) {
			c.grip(band.Grip)
		}
	}
	for _, link := range d.Links {
		c.bodies(link.First.Body, link.Second.Body)
	}
	for _, mount := range d.Mounts {
		c.bodies(mount.First.Body, mount.Second.Body)
		c.channels(slices.Concat(mount.Force[:], mount.Moment[:])...)
	}
	for _, touch := range d.Touches {
		c.bodies(touch.First, touch.Second)
		c.channels(touch.At[0], touch.At[1], touch.At[2], touch.Gap)
		c.grip(touch.Grip)
	}
	for _, lining := range d.Linings {
		c.bodies(lining.First.Body, lining.Second.Body)
		c.grip(lining.Grip)
	}
}

func (c *descriptionChecker) require(sound bool, format string, args ...any) {
	if !sound {
		c.mistakes = append(c.mistakes, fmt.Errorf("in the description of a %T, %s", c.part, fmt.Sprintf(format, args...)))
	}
}

func (c *descriptionChecker) bodies(all ...engine.Body) {
	for _, body := range all {
		c.require(body >= 0 && int(body) < len(c.model.Bodies()), "body %d does not exist: use one that AddBody returned", body)
	}
}

func (c *descriptionChecker) channels(names ...string) {
	for _, name := range names {
		if _, found := c.model.Channel(name); !found {
			c.require(false, "there is no channel %q: %s", clipped(name),
				spelling.Advice(name, channelNames(c.model), `name one in full, as in "mesh.tangential"`))
		}
	}
}

func (c *descriptionChecker) optionalChannels(names ...string) {
	c.channels(slices.DeleteFunc(names, func(name string) bool { return name == "" })...)
}

func (c *descriptionChecker) grip(grip constraints.Grip) {
	c.channels(grip.Pressing)
	c.optionalChannels(grip.Locked)
}
