package rig

import (
	"fmt"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
)

// CheckShapes refuses a shape that cannot be drawn. The engine lets any pass, as the dynamics do not use them.
func CheckShapes(model *engine.Model) error {
	for _, body := range model.Bodies() {
		for i, placed := range body.Shapes {
			switch {
			case placed.Shape == nil:
				return fmt.Errorf("%s: Shapes[%d] has no Shape; give one, such as a bodies.Disc", body.Name, i)
			case placed.Frame.Rotation == bodies.Matrix{}:
				return fmt.Errorf("%s: Shapes[%d] has no Frame; give one, such as bodies.At(r3.Vec{})", body.Name, i)
			}
			if err := placed.Shape.Validate(); err != nil {
				return fmt.Errorf("%s: Shapes[%d] cannot be drawn: %w", body.Name, i, err)
			}
		}
	}
	return nil
}
