package events

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Zones decides, before each step, which zones sleep through it, and afterwards how far that was safe.
//
// A clearance cannot change faster than the two bodies' points move against each other. A zone wakes if the step is
// likely to close it, and otherwise the step is kept too short to.
type Zones struct {
	state   *system.State
	pairs   []bodyPair
	changed bool
}

// bodyPair gathers the outermost zones between two bodies, which share one bound on their speed.
type bodyPair struct {
	balls [2]system.Ball
	zones []int32
	// speed is the highest over the last attempt, and room the least by which a sleeping zone may close.
	speed, room float64
	startSpeed  float64
}

// NewZones returns the keeper of a state's zones.
func NewZones(s *system.State) *Zones {
	z, index := &Zones{state: s}, map[[2]int]int{}
	for _, id := range s.Model.Zones[system.NoZone].Inner {
		balls := s.Model.Zones[id].Balls
		if balls[0].Centre.Body > balls[1].Centre.Body {
			balls[0], balls[1] = balls[1], balls[0]
		}
		between := [2]int{balls[0].Centre.Body, balls[1].Centre.Body}
		k, known := index[between]
		if !known {
			k, index[between], z.pairs = len(z.pairs), len(z.pairs), append(z.pairs, bodyPair{balls: balls})
		}
		pair := &z.pairs[k]
		pair.zones, pair.balls = append(pair.zones, id), [2]system.Ball{enclose(pair.balls[0], balls[0]), enclose(pair.balls[1], balls[1])}
	}
	return z
}

// enclose returns the least ball that holds two of one body.
func enclose(a, b system.Ball) system.Ball {
	if a.Radius < b.Radius {
		a, b = b, a
	}
	apart := r3.Sub(b.Centre.Point, a.Centre.Point)
	if distance := spatial.Norm(apart); distance+b.Radius > a.Radius {
		grown := (distance + b.Radius - a.Radius) / 2
		a.Centre.Point, a.Radius = spatial.AddScaled(a.Centre.Point, grown/distance, apart), a.Radius+grown
	}
	return a
}

// Any reports whether the model has zones.
func (z *Zones) Any() bool { return len(z.pairs) > 0 }

// Speeds returns a copy of what is carried from one step to the next.
func (z *Zones) Speeds() []float64 {
	var speeds []float64
	for k := range z.pairs {
		speeds = append(speeds, z.pairs[k].speed)
	}
	return speeds
}

// Recall brings that back.
func (z *Zones) Recall(speeds []float64) {
	for k, speed := range speeds {
		z.pairs[k].speed = speed
	}
}

// RecordStage notes how fast the zones can close in the present state.
func (z *Zones) RecordStage() {
	for k := range z.pairs {
		pair := &z.pairs[k]
		pair.speed = max(pair.speed, pair.closingSpeed(z.state.Motion))
	}
}

// closingSpeed returns the lesser of two bounds: the speed of each ball's points against the other body.
func (p *bodyPair) closingSpeed(m *tree.Motion) float64 {
	first, second := m.Point(p.balls[0].Centre), m.Point(p.balls[1].Centre)
	firstOmega, secondOmega := m.Frame(p.balls[0].Centre.Body).Omega, m.Frame(p.balls[1].Centre.Body).Omega
	apart, parting, spin := r3.Sub(second.Value, first.Value), r3.Sub(second.Rate, first.Rate), spatial.Norm(r3.Sub(secondOmega, firstOmega))
	return min(spatial.Norm(r3.Sub(parting, r3.Cross(secondOmega, apart)))+spin*p.balls[0].Radius,
		spatial.Norm(r3.Sub(parting, r3.Cross(firstOmega, apart)))+spin*p.balls[1].Radius)
}

// Plan wakes zones and puts them to sleep, for a step of about the given size from the present state. It returns
// how long that step should be at most, and whether any zone has changed.
func (z *Zones) Plan(size float64) (longest float64, changed bool) {
	longest, z.changed = math.Inf(1), false
	for k := range z.pairs {
		pair := &z.pairs[k]
		pair.startSpeed, pair.room = pair.closingSpeed(z.state.Motion), math.Inf(1)
		expected := plannedSpeedup * max(pair.speed, pair.startSpeed)
		for _, id := range pair.zones {
			z.visit(id, pair, expected*size)
		}
		longest = min(longest, pair.room/expected)
	}
	if z.changed {
		z.state.ListAwake()
	}
	return longest, z.changed
}

// visit decides a zone, and then those within it, given how far they may well close in the step.
func (z *Zones) visit(id int32, pair *bodyPair, travel float64) {
	s := z.state
	zone, awake := &s.Model.Zones[id], s.Awake.Zones[id]
	least := alwaysAwake * zone.Size
	reach := min(least+travel, zone.Size/sleepOverWake)
	if awake {
		reach *= sleepOverWake
	}
	if clearance := s.Parts.Read(zone.Clearance); clearance > reach && (!awake || !s.Overlaps(id)) {
		if pair.room = min(pair.room, clearance-least/2); awake {
			s.Sleep(id)
			z.changed = true
		}
		return
	}
	if !awake {
		s.Wake(id)
		z.changed = true
	}
	for _, inner := range zone.Inner {
		z.visit(inner, pair, travel)
	}
}

// SafeFor returns for how long from its start no sleeping zone can have closed in the step that has been recorded.
func (z *Zones) SafeFor() float64 {
	safe := math.Inf(1)
	for k := range z.pairs {
		safe = min(safe, z.pairs[k].room/(unseenSpeedup*z.pairs[k].speed))
	}
	return safe
}

// BeginAttempt forgets the stages of the last attempt, which may have strayed.
func (z *Zones) BeginAttempt() {
	for k := range z.pairs {
		z.pairs[k].speed = z.pairs[k].startSpeed
	}
}
