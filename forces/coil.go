package forces

import "github.com/pinion-mbd/pinion/engine"

// Coiled is a part that is drawn as one or more springs. A part from any module may be one.
type Coiled interface {
	Coils() []Coil
}

// Coil is a spring between two points. Later releases may add fields to it, so write it with its keys.
type Coil struct {
	First, Second engine.Anchor
}
