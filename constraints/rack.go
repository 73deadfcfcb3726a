package constraints

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// The pitch circle rolls on the pitch line at P, the foot of the perpendicular from the pinion's
// centre. With e along the line:
//
//	(v2(P) - v1(P)) · e = 0

// Rack is a pinion on a straight rack, or a wheel that cannot slip on a road. Either may be fixed
// in the ground. Its channels are those of a [Gear], with tangential on the rack along Direction.
type Rack struct {
	Name string
	// First is the pinion's centre, and Second any point on the rack's pitch line.
	First, Second engine.Anchor
	// Axis is the pinion's, in its own frame. Zero means z.
	Axis r3.Vec
	// Direction is that of the pitch line, in the rack's frame. Zero means x.
	Direction r3.Vec
	// Radius, if given, is checked against the distance from the centre to the pitch line, which is what counts.
	Radius float64
	// Teeth, if given, is the pinion's number, for drawing.
	Teeth int
	Flanks
}

// PitchPoint returns where the pinion meets the rack.
func (r Rack) PitchPoint(s *engine.State) r3.Vec {
	at, _, _, _ := r.withDefaults().locate(s)
	return at.Value
}

func (r Rack) withDefaults() Rack {
	r.Axis, r.Direction = directionOr(r.Axis, r3.Vec{Z: 1}), directionOr(r.Direction, r3.Vec{X: 1})
	return r
}

func (r Rack) validate(b *engine.Builder) bool {
	c := checker{builder: b, part: r.Name}
	c.apart(r.First, r.Second)
	c.direction("axis", r.Axis, r3.Vec{})
	c.direction("direction", r.Direction, r3.Vec{})
	c.notNegative("radius", r.Radius)
	c.notNegative("teeth", float64(r.Teeth))
	r.Flanks.validate(&c)
	return !c.refused
}

// locate works in the plane of the pinion.
func (r Rack) locate(s *engine.State) (at, along, outward engine.Moving, radius float64) {
	centre, axis := s.Point(r.First), s.Direction(r.First.Body, r.Axis)
	along = s.Direction(r.Second.Body, r.Direction)
	across := axis.Cross(along)
	offset := dot(s.Point(r.Second).Minus(centre), across)
	return centre.Plus(offset.times(across)), along, across.Times(math.Copysign(1, offset.value)), math.Abs(offset.value)
}

// Attach implements [engine.Part].
func (r Rack) Attach(b *engine.Builder) {
	if !r.validate(b) {
		b.AddChannels(r.Name, noChannels)
		return
	}
	b.SettledBy(r.Name, meshSettling)
	r = r.withDefaults()
	aligned := align(b, r.Name, r.First.Body, r.Second.Body, r.Axis)
	pitchRadius := r.requireMeshed(aligned)
	channels := mesh{
		Flanks: r.Flanks, part: r.Name, first: r.First.Body, second: r.Second.Body,
		locate: func(s *engine.State) (at, tangential, separating engine.Moving) {
			at, tangential, separating, _ = r.locate(s)
			if aligned.yields && s.Value(pitchRadius) > 0 {
				// Involute teeth move the rack as far in a turn, however far the pinion has backed off.
				outward, _ := separating.Unit()
				at = s.Point(r.First).Plus(outward.Times(s.Value(pitchRadius)))
			}
			return at, tangential, separating
		},
	}.attach(b)
	b.AddChannels(r.Name, channels)
}

// requireMeshed returns the pitch radius, as assembled.
func (r Rack) requireMeshed(aligned *alignment) engine.Variable {
	radius := func(s *engine.State) float64 {
		_, _, _, radius := r.locate(s)
		return radius
	}
	aligned.requireBuilt(func(s *engine.State) float64 {
		return fit - math.Abs(dot(s.Direction(r.First.Body, r.Axis), s.Direction(r.Second.Body, r.Direction)).value)
	}, "the rack is not at right angles to the pinion's axis; correct the direction or the axis")
	if r.Radius > 0 {
		aligned.requireBuilt(func(s *engine.State) float64 { return fit*r.Radius - math.Abs(radius(s)-r.Radius) },
			fmt.Sprintf("the pinion's centre is not %.6g mm from the pitch line; name a point on that line as the second end", r.Radius*1e3))
	}
	// The radius is about half of what a pair of gears has between its centres.
	assembled := aligned.requireKept(radius, 2*meshShift,
		"the pinion's centre lies on the pitch line or does not keep its distance from it; name a point on that line as the second end, and give the direction in which the rack slides")
	aligned.requireTurning()
	return assembled
}

// Describe implements [Describer].
func (r Rack) Describe() Description {
	m := r.describe(r.Name, r.First, r.Second, r.Axis)
	m.PitchPoint, m.Teeth[0] = r.PitchPoint, r.Teeth
	return Description{Meshes: []Mesh{m}}
}
