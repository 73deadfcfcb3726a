package engine

import (
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// Zone identifies a part of a contact that the solver leaves out while its shapes are far apart.
type Zone int

// Ball is a sphere that is fixed in a body.
type Ball struct {
	Centre Anchor
	Radius float64
}

// ZoneDef describes a zone between points of two bodies.
type ZoneDef struct {
	// Balls hold all of those points, one on each body. They bound how soon the zone can close. A zone within
	// another takes that one's, and leaves them out.
	Balls [2]Ball
	// Clearance is at most the least distance between the points of the one body and of the other. It may use
	// positions alone.
	Clearance Func
	// Size is that of the smaller shape. The zone never wakes while its clearance is more than that.
	Size float64
}

// handoverLag delays the switches and stairs of a zone with elastic rows. When one row takes a touch over from another,
// both have then passed their thresholds by the first event, so the force is never doubled or dropped in between.
const handoverLag = 3e-5

// InZone adds a zone and calls add. The constraints, switches, stairs, requirements and zones that add adds lie
// within the zone, and cost nothing while it is asleep. The rows must be OneSided, or Friction that those press.
func (b *Builder) InZone(part string, def ZoneDef, add func(Zone)) {
	m := b.model
	if def.Clearance == nil || !(def.Size > 0) {
		b.Reject(part, "", "a zone needs a Clearance function and a Size above 0")
	}
	zone := system.Zone{Clearance: m.register(def.Clearance), Size: def.Size}
	if b.zone == system.NoZone && b.CheckAnchors(part, "between", def.Balls[0].Centre, def.Balls[1].Centre) {
		for k, ball := range def.Balls {
			zone.Balls[k] = system.Ball{Centre: ball.Centre.onTree(), Radius: ball.Radius}
		}
	}
	outer := b.zone
	b.zone = m.system.AddZone(outer, zone)
	add(Zone(b.zone))
	if filled := &m.system.Zones[b.zone]; slices.ContainsFunc(filled.Rows, func(id int32) bool { return m.system.Set.Rows[id].Elastic() }) {
		for _, index := range filled.Selectors {
			m.system.Selectors[index].Lag = handoverLag
		}
	}
	b.zone = outer
}

// Asleep reports whether a zone is being left out. Its switches and stairs then hold nothing, so a part must find
// their values afresh, as while Assembling, but knowing that its shapes are clear of each other. They take those
// values when the zone wakes.
func (s *State) Asleep(zone Zone) bool { return !s.at.Awake.Zones[zone] }
