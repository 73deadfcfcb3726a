package system

import (
	"cmp"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// NoZone stands for all that lies outside every zone. It is always awake.
const NoZone = 0

// Ball is a sphere that is fixed in a body.
type Ball struct {
	Centre tree.Anchor
	Radius float64
}

// Zone holds bounded rows, selectors and requirements that only matter while two shapes are near each other.
type Zone struct {
	// Balls hold the shapes, in an outermost zone.
	Balls     [2]Ball
	Clearance Func
	Size      float64

	// Inner lists the zones within it, and the others what it holds apart from those.
	Inner                         []int32
	Rows, Selectors, Requirements []int32
}

// AddZone adds a zone within another, and returns it.
func (m *Model) AddZone(outer int32, zone Zone) int32 {
	index := int32(len(m.Zones))
	m.Zones = append(m.Zones, zone)
	m.Zones[outer].Inner = append(m.Zones[outer].Inner, index)
	return index
}

// fillOutside puts all that no zone holds in NoZone.
func (m *Model) fillOutside() {
	if len(m.Zones) == 0 {
		m.Zones = []Zone{{}}
	}
	outside := func(count int, held func(*Zone) []int32) (rest []int32) {
		inside := make([]bool, count)
		for k := range m.Zones[1:] {
			for _, index := range held(&m.Zones[1+k]) {
				inside[index] = true
			}
		}
		for index, in := range inside {
			if !in {
				rest = append(rest, int32(index))
			}
		}
		return rest
	}
	zone := &m.Zones[NoZone]
	zone.Rows = slices.DeleteFunc(outside(len(m.Set.Rows), func(z *Zone) []int32 { return z.Rows }), func(id int32) bool {
		return m.Set.Rows[id].Kind != constraint.OneSided && m.Set.Rows[id].Kind != constraint.Friction
	})
	zone.Selectors = outside(len(m.Selectors), func(z *Zone) []int32 { return z.Selectors })
	zone.Requirements = outside(len(m.Requirements), func(z *Zone) []int32 { return z.Requirements })
}

// Awake says which zones are, and lists what they hold. The rows are in the active set's Bounded.
type Awake struct {
	Zones                   []bool
	Selectors, Requirements []int32
}

// Wake wakes a zone whose outer one is awake. The zones within it sleep on. ListAwake must follow.
func (s *State) Wake(index int32) {
	zone := &s.Model.Zones[index]
	s.refresh(zone.Selectors)
	for _, id := range zone.Rows {
		if s.Active.Modes[id] = constraint.Opened; s.Model.Set.Rows[id].Kind == constraint.Friction {
			s.Active.Modes[id].Phase = constraint.Sliding
		}
	}
	s.Awake.Zones[index] = true
}

// Sleep puts a zone to sleep, with those within it. None of their rows may be closed. ListAwake must follow.
func (s *State) Sleep(index int32) {
	s.Awake.Zones[index] = false
	for _, inner := range s.Model.Zones[index].Inner {
		if s.Awake.Zones[inner] {
			s.Sleep(inner)
		}
	}
}

// Overlaps reports whether a row of a zone is Yielding, which it may do to any depth.
func (s *State) Overlaps(index int32) bool {
	zone := &s.Model.Zones[index]
	return slices.ContainsFunc(zone.Rows, func(id int32) bool { return s.Active.Modes[id].Phase == constraint.Yielding }) ||
		slices.ContainsFunc(zone.Inner, func(inner int32) bool { return s.Awake.Zones[inner] && s.Overlaps(inner) })
}

// WakeAll wakes every zone, for a motion that no step bounds.
func (s *State) WakeAll() {
	for index, awake := range s.Awake.Zones {
		if !awake {
			s.Wake(int32(index))
		}
	}
	s.ListAwake()
}

// ListAwake renews the lists of what the zones that are awake hold.
func (s *State) ListAwake() {
	a, bounded := &s.Awake, &s.Active.Bounded
	*bounded, a.Selectors, a.Requirements = (*bounded)[:0], a.Selectors[:0], a.Requirements[:0]
	s.listZone(NoZone)
	defs := s.Model.Set.Rows
	slices.SortFunc(*bounded, func(a, b int32) int { return cmp.Or(int(defs[a].Kind-defs[b].Kind), int(a-b)) })
	slices.Sort(a.Selectors)
	s.Motion.Invalidate()
}

func (s *State) listZone(index int32) {
	a, zone := &s.Awake, &s.Model.Zones[index]
	s.Active.Bounded = append(s.Active.Bounded, zone.Rows...)
	a.Selectors, a.Requirements = append(a.Selectors, zone.Selectors...), append(a.Requirements, zone.Requirements...)
	for _, inner := range zone.Inner {
		if a.Zones[inner] {
			s.listZone(inner)
		}
	}
}
