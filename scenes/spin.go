package scenes

import (
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

// Spin is a speed for a revolute joint, in place of the one that the scene gives it.
type Spin struct {
	Joint string
	Speed float64
	// Held keeps that speed by the joint's drive, or by a new one if it has none. Otherwise a joint that has no
	// drive starts at the speed, and coasts.
	Held bool
}

// BuildSpinning is Build with a joint at another speed. The parameters, and all other drives, stay as they are.
func (s *Source) BuildSpinning(spin Spin, settings ...Setting) (*Scene, error) {
	l := newLoader(s, settings)
	l.spin = &spinner{Spin: spin}
	scene, err := s.build(l)
	if err == nil && !l.spin.found {
		return nil, fmt.Errorf("%s: the speed of %q cannot be set, as it is not a revolute joint; name one that is", scene.Name, spin.Joint)
	}
	return scene, err
}

// spinner applies a Spin to the parts as they are read. If it is nil it changes nothing.
type spinner struct {
	Spin
	found, driven bool
}

func (s *spinner) applyTo(made engine.Part) engine.Part {
	if s == nil {
		return made
	}
	switch part := made.(type) {
	case constraints.Revolute:
		if part.Name == s.Joint {
			if s.found, part.Start.Velocity = true, &s.Speed; s.Held {
				part.Start.Velocity = nil
			}
			return part
		}
	case constraints.Drive:
		if s.found && slices.Contains([]string{s.Joint, s.Joint + ".turn"}, part.Joint) {
			s.driven, part.Position, part.Velocity = true, nil, constraints.Steady(s.Speed)
			return part
		}
	}
	return made
}

func (s *spinner) addDrive(b *engine.Builder) {
	if s != nil && s.found && s.Held && !s.driven {
		b.Add(constraints.Drive{Name: s.Joint + "_held_speed", Joint: s.Joint, Velocity: constraints.Steady(s.Speed)})
	}
}
