package constraints

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// The pitch circles roll on each other at the pitch point, which divides the line of centres as the
// radii do. With centres A and B, a unit vector u from A to B, and axis n:
//
//	P = A + k (B - A),   k = r1 / (r1 + r2), or -r1 / (r2 - r1) in a ring
//	(v2(P) - v1(P)) · (u × n) = 0
//
// The row holds velocities and not angles, so it needs no carrier and counts no turns.

// Gear is a pair of spur gears. Their centres may move, and either may be fixed in the ground.
// Its channels are tangential, the force at the pitch point that turns the second gear positively
// about the axis, and separating. Backlash adds gap, the play left on that flank. Backlash or stiffness adds heat.
type Gear struct {
	Name string
	// First and Second are the centres.
	First, Second engine.Anchor
	// Axis is in the first body's frame. Zero means z.
	Axis r3.Vec
	// Give either Teeth or the pitch Radii.
	Teeth [2]int
	Radii [2]float64
	// Internal makes the second gear a ring round the first.
	Internal bool
	Flanks
}

// PitchRadii returns the radii that share the distance between the centres.
func (g Gear) PitchRadii(s *engine.State) (first, second float64) {
	distance, k := g.wheels().distance(s), g.share()
	return math.Abs(k) * distance, (1 - k) * distance
}

func (g Gear) wheels() wheels { return wheels{g.First, g.Second, directionOr(g.Axis, r3.Vec{Z: 1})} }

func (g Gear) hasTeeth() bool { return g.Teeth != [2]int{} }

func (g Gear) sizes() (first, second float64) {
	if g.hasTeeth() {
		return float64(g.Teeth[0]), float64(g.Teeth[1])
	}
	return g.Radii[0], g.Radii[1]
}

// share is k above.
func (g Gear) share() float64 {
	first, second := g.sizes()
	if g.Internal {
		first = -first
	}
	return first / (first + second)
}

func (g Gear) validate(b *engine.Builder) bool {
	c := checker{builder: b, part: g.Name}
	c.apart(g.First, g.Second)
	c.direction("axis", g.Axis, r3.Vec{})
	g.Flanks.validate(&c)
	key := "radii"
	if g.hasTeeth() || g.Radii == [2]float64{} {
		key = "teeth"
	}
	first, second := g.sizes()
	c.require(min(first, second) > 0 && max(first, second) < math.Inf(1), key, "give two numbers of teeth or two pitch radii, both above 0")
	c.require(!g.hasTeeth() || g.Radii == [2]float64{}, "radii", "give teeth or radii, not both: the centres fix the size of the teeth")
	c.require(!g.Internal || second > first, key, "the second gear is the ring, so it must be the larger; swap the two gears")
	return !c.refused
}

// Attach implements [engine.Part].
func (g Gear) Attach(b *engine.Builder) {
	if !g.validate(b) {
		b.AddChannels(g.Name, noChannels)
		return
	}
	b.SettledBy(g.Name, meshSettling)
	w, k, outward := g.wheels(), g.share(), 1-2*oneIf(g.Internal)
	aligned := w.align(b, g.Name)
	teeth := mesh{
		Flanks: g.Flanks, part: g.Name, first: g.First.Body, second: g.Second.Body,
		locate: func(s *engine.State) (at, tangential, separating engine.Moving) {
			l := w.layout(s)
			return l.first.Times(1 - k).Plus(l.second.Times(k)), l.along.Cross(l.axis), l.along.Times(outward)
		},
	}
	if aligned.yields {
		teeth.trim = func(s *engine.State, row *engine.Row, at, force engine.Moving) {
			aligned.keepLever(s, row, at.Minus(s.Point(g.Second)), force)
		}
	}
	channels := teeth.attach(b)
	if !g.hasTeeth() {
		want := g.Radii[1] + outward*g.Radii[0]
		aligned.requireBuilt(func(s *engine.State) float64 { return fit*want - math.Abs(w.distance(s)-want) },
			fmt.Sprintf("these radii mesh with the centres %.6g mm apart, and they are not; move a centre, or give teeth", want*1e3))
	}
	w.requireSteady(aligned, meshShift)
	b.AddChannels(g.Name, channels)
}

// Describe implements [Describer].
func (g Gear) Describe() Description {
	m := g.describe(g.Name, g.First, g.Second, g.Axis)
	m.PitchRadii, m.Teeth, m.Internal = g.PitchRadii, g.Teeth, g.Internal
	return Description{Meshes: []Mesh{m}}
}
