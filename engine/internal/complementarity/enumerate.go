package complementarity

import "github.com/pinion-mbd/pinion/engine/internal/constraint"

// enumerate tries every set of modes, if there are few enough, until one is consistent and is accepted.
func (s *Solver) enumerate(accept func() bool) bool {
	count := 1.0
	for _, id := range s.Undecided {
		switch def := &s.defs[id]; {
		case def.Kind == constraint.OneSided || def.Grip == constraint.Pressed:
			count *= 2 // a contact with friction is open, stuck, or slides one of two ways
		default:
			count *= 3
		}
	}
	return count <= mostEnumerated && s.enumerateFrom(0, accept)
}

// enumerateFrom varies the undecided rows from the k-th on. The one-sided ones come first.
func (s *Solver) enumerateFrom(k int, accept func() bool) bool {
	if k == len(s.Undecided) {
		return s.consistent(1) && accept()
	}
	id := s.Undecided[k]
	modes := []constraint.Mode{activeMode, s.atBound(id, 1), s.atBound(id, -1)}
	if s.active.Modes[id] = activeMode; s.defs[id].Kind == constraint.OneSided {
		modes = modes[:2]
	} else if !s.active.Acts(id) {
		modes = modes[:1]
	}
	for _, mode := range modes {
		if s.active.Modes[id] = mode; s.enumerateFrom(k+1, accept) {
			return true
		}
	}
	return false
}
