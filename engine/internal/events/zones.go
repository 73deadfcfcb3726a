package events

import (
	"math"
	"slices"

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
	state *system.State
	pairs []bodyPair
	// centres are those of the pairs' balls, of which many are the same.
	centres []centre
	memory  ZoneMemory
	changed bool
}

// ZoneMemory is what is carried from one step to the next.
type ZoneMemory struct {
	planned float64 // the time of the last plan
	// By pair: its highest speed over the last attempt, and how far it can have moved in the run.
	speeds, travelled []float64
	looks             []look // by zone
}

// look is a zone's clearance when it was last read, and how far its pair had travelled by then.
type look struct{ clearance, travelled float64 }

// centre is the motion of a ball.
type centre struct {
	anchor tree.Anchor
	spatial.Moving
	omega r3.Vec
}

// bodyPair gathers the outermost zones between two bodies, which share one bound on their speed.
type bodyPair struct {
	balls   [2]system.Ball
	centres [2]int
	zones   []int32
	// room is the least by which a sleeping zone may close.
	startSpeed, room float64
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
	z.listCentres()
	z.memory = ZoneMemory{speeds: make([]float64, len(z.pairs)), travelled: make([]float64, len(z.pairs)),
		looks: slices.Repeat([]look{unseen}, len(s.Model.Zones))}
	return z
}

// unseen is the look of a zone that has to be read.
var unseen = look{travelled: math.Inf(-1)}

func (z *Zones) listCentres() {
	index := map[tree.Anchor]int{}
	for k := range z.pairs {
		for i, ball := range z.pairs[k].balls {
			if _, known := index[ball.Centre]; !known {
				index[ball.Centre], z.centres = len(z.centres), append(z.centres, centre{anchor: ball.Centre})
			}
			z.pairs[k].centres[i] = index[ball.Centre]
		}
	}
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

// Memory returns a copy of it.
func (z *Zones) Memory() ZoneMemory { return z.memory.clone() }

// Recall brings it back.
func (z *Zones) Recall(m ZoneMemory) { z.memory = m.clone() }

func (m *ZoneMemory) clone() ZoneMemory {
	return ZoneMemory{m.planned, slices.Clone(m.speeds), slices.Clone(m.travelled), slices.Clone(m.looks)}
}

// RecordStage notes how fast the zones can close in the present state.
func (z *Zones) RecordStage() {
	z.moveCentres()
	for k := range z.pairs {
		z.memory.speeds[k] = max(z.memory.speeds[k], z.closingSpeed(&z.pairs[k]))
	}
}

func (z *Zones) moveCentres() {
	for k := range z.centres {
		c := &z.centres[k]
		c.Moving, c.omega = z.state.Motion.Point(c.anchor), z.state.Motion.Frame(c.anchor.Body).Omega
	}
}

// closingSpeed returns the lesser of two bounds: the speed of each ball's points against the other body.
func (z *Zones) closingSpeed(p *bodyPair) float64 {
	first, second := &z.centres[p.centres[0]], &z.centres[p.centres[1]]
	apart, parting, spin := r3.Sub(second.Value, first.Value), r3.Sub(second.Rate, first.Rate), spatial.Norm(r3.Sub(second.omega, first.omega))
	return min(spatial.Norm(r3.Sub(parting, r3.Cross(second.omega, apart)))+spin*p.balls[0].Radius,
		spatial.Norm(r3.Sub(parting, r3.Cross(first.omega, apart)))+spin*p.balls[1].Radius)
}

// Plan wakes zones and puts them to sleep, for a step of about the given size from the present state. It returns
// how long that step should be at most, and whether any zone has changed.
func (z *Zones) Plan(size float64) (longest float64, changed bool) {
	m := &z.memory
	elapsed := math.Abs(z.state.Time - m.planned)
	longest, z.changed, m.planned = math.Inf(1), false, z.state.Time
	z.moveCentres()
	for k := range z.pairs {
		pair := &z.pairs[k]
		m.travelled[k] += unseenSpeedup * m.speeds[k] * elapsed
		pair.startSpeed, pair.room = z.closingSpeed(pair), math.Inf(1)
		expected := plannedSpeedup * max(m.speeds[k], pair.startSpeed)
		for _, id := range pair.zones {
			z.visit(id, k, expected*size)
		}
		longest = min(longest, pair.room/expected)
	}
	if z.changed {
		z.state.ListAwake()
	}
	return longest, z.changed
}

// visit decides a zone of the k-th pair, and then those within it, given how far they may well close in the step.
func (z *Zones) visit(id int32, k int, travel float64) {
	s, pair := z.state, &z.pairs[k]
	zone, awake := &s.Model.Zones[id], s.Awake.Zones[id]
	least := alwaysAwake * zone.Size
	reach := min(least+travel, zone.Size/sleepOverWake)
	if awake {
		reach *= sleepOverWake
	}
	if clearance := z.clearance(id, k); clearance > reach {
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
		z.visit(inner, k, travel)
	}
}

// clearance returns at most that of a zone of the k-th pair. It is read again only once it may have changed by enough
// to matter, which between crowded events takes many steps.
func (z *Zones) clearance(id int32, k int) float64 {
	zone, last, travelled := &z.state.Model.Zones[id], &z.memory.looks[id], z.memory.travelled[k]
	if since := travelled - last.travelled; since < staleShare*max(last.clearance, alwaysAwake*zone.Size) {
		return last.clearance - since
	}
	*last = look{z.state.Parts.Read(zone.Clearance), travelled}
	return last.clearance
}

// SafeFor returns for how long from its start no sleeping zone can have closed in the step that has been recorded.
func (z *Zones) SafeFor() float64 {
	safe := math.Inf(1)
	for k := range z.pairs {
		safe = min(safe, z.pairs[k].room/(unseenSpeedup*z.memory.speeds[k]))
	}
	return safe
}

// BeginAttempt forgets the stages of the last attempt, which may have strayed.
func (z *Zones) BeginAttempt() {
	for k := range z.pairs {
		z.memory.speeds[k] = z.pairs[k].startSpeed
	}
}
