package constraints

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Closing a pulley by x raises the belt by x / (2 tan α), where α is the lean of one sheave.
// The belt's path may not be longer than the belt:
//
//	gap = length - (2 d cos β + θ1 r1 + θ2 r2) ≥ 0,   for wrap angles θ1, θ2 = π ± 2β
//
// The force of that row is a tension T. The path grows by θ with each unit of radius, so by virtual
// work a pulley is clamped with T θ / (2 tan α). Its two cones then grip with 2 μ clamp / cos α,
// which is T μ θ / sin α, and the belt slips on the pulley with the lesser wrap.
// For the loads on the shafts the slack span carries T, and the tight one the passed force as well.

// VBelt is a V-belt of fixed length between two pulleys whose sheaves may slide. It is slack until
// they clamp it. Its channels are tension (T above), tangential (as of a [Belt]), gap (the spare
// length), slip (of the second pulley's rim past the first's), heat, locked, ratio (the second
// radius over the first), and first.radius, first.clamp, second.radius and second.clamp.
type VBelt struct {
	Name          string
	First, Second Pulley
	// Axis is in the frame of the first pulley's body. Zero means z.
	Axis   r3.Vec
	Length float64
	// SheaveAngle is the lean of each sheave: half the angle of the groove.
	SheaveAngle float64
	Mu          float64
	// Static is break-away friction over sliding friction. Zero means 1.
	Static float64
}

// Pulley is one end of a [VBelt].
type Pulley struct {
	// Centre is on the shaft that holds the fixed sheave.
	Centre engine.Anchor
	// Sheave names the prismatic or screw joint from that shaft to the moving sheave, which takes
	// half the torque. Travel along the joint's axis closes the pulley. Empty means a plain pulley.
	Sheave string
	// Radius is where the belt runs when that joint is at 0.
	Radius float64
}

// sheave is a pulley whose joint has been found.
type sheave struct {
	Pulley
	// body slides on shaft, which on a beam may be another cross-section than the centre's.
	body, shaft engine.Body
	coordinate  engine.Coordinate
	// closing is the direction that closes the pulley, in the shaft's frame.
	closing r3.Vec
	// rise is the belt's, for each unit of the coordinate.
	rise float64
}

func (v VBelt) findSheave(c *checker, p Pulley) sheave {
	c.positive("radii", p.Radius)
	found := sheave{Pulley: p, body: p.Centre.Body, shaft: p.Centre.Body}
	if p.Sheave == "" {
		return found
	}
	coordinate, freedom, exists := c.builder.Coordinate(v.Name, "sheaves", p.Sheave)
	if !exists {
		c.refused = true
		return found
	}
	joint := c.builder.Joint(coordinate)
	travel := r3.Dot(freedom.Slide, joint.Axis)
	c.require(travel != 0 && len(joint.Freedoms) == 1, "sheaves", "%s is a %s joint; name a prismatic or a screw", p.Sheave, joint.Kind)
	found.shaft = joint.First.Body
	c.require(c.builder.Body(found.shaft).Name == c.builder.Body(p.Centre.Body).Name && (found.shaft == p.Centre.Body || c.builder.Deforms(found.shaft)), "sheaves",
		"%s must lead from the pulley's shaft, %s, to its moving sheave; name the shaft first in that joint",
		p.Sheave, c.builder.Body(p.Centre.Body).Name)
	found.body, found.coordinate, found.closing = joint.Second.Body, coordinate, joint.Axis
	found.rise = travel / (2 * math.Tan(v.SheaveAngle))
	return found
}

func (p *sheave) radius(s *engine.State) scalar {
	if p.rise == 0 {
		return scalar{value: p.Radius}
	}
	return scalar{p.Radius + p.rise*s.Position(p.coordinate), p.rise * s.Velocity(p.coordinate)}
}

// variator is a VBelt that has been checked.
type variator struct {
	wheels
	VBelt
	sheaves [2]sheave
	// wedge is the clamp force for each unit of tension and of wrap, and grip likewise the friction.
	wedge, grip float64
}

// Attach implements [engine.Part].
func (v VBelt) Attach(b *engine.Builder) {
	c := checker{builder: b, part: v.Name}
	c.apart(v.First.Centre, v.Second.Centre)
	c.positive("length", v.Length)
	c.notNegative("mu", v.Mu)
	c.require(v.SheaveAngle > 0 && v.SheaveAngle < math.Pi/2, "sheave_angle",
		"the sheave angle is %g deg; give half the angle of the groove, such as 13 deg", v.SheaveAngle*180/math.Pi)
	c.require(v.First.Sheave != "" || v.Second.Sheave != "", "sheaves",
		"with no sliding sheave nothing tightens the belt; name a sheave's joint, or use a belt")
	drive := &variator{
		VBelt: v, wheels: wheels{v.First.Centre, v.Second.Centre, c.direction("axis", v.Axis, r3.Vec{Z: 1})},
		sheaves: [2]sheave{v.findSheave(&c, v.First), v.findSheave(&c, v.Second)},
		wedge:   1 / (2 * math.Tan(v.SheaveAngle)), grip: v.Mu / math.Sin(v.SheaveAngle),
	}
	if c.refused {
		b.AddChannels(v.Name, noChannels)
		return
	}
	touched := append(drive.bodies(), drive.sheaves[0].body, drive.sheaves[1].body, drive.sheaves[0].shaft, drive.sheaves[1].shaft)
	slices.Sort(touched)
	row := b.AddConstraint(engine.ConstraintDef{
		Part: v.Name, Bodies: slices.Compact(touched), Evaluate: drive.evaluate,
		Rows: []engine.RowDef{
			{Kind: engine.OneSided},
			{Kind: engine.Friction, Grip: engine.Pressed, Static: v.Static},
			{Kind: engine.Follower, Of: 1},
		},
	})
	drive.requireSound(b)
	heat := b.HeatOf(v.Name)
	b.AddChannels(v.Name, func() []engine.Channel { return drive.channels(row, heat) })
}

func (v *variator) path(s *engine.State) spans {
	return v.spans(s, v.sheaves[0].radius(s), v.sheaves[1].radius(s))
}

func (v *variator) evaluate(s *engine.State, rows []engine.Row) {
	p := v.path(s)
	wraps := p.wraps()
	rows[0].Error = v.Length - p.length(wraps)
	p.draw(&rows[0], 1)
	for i, centre := range [2]engine.Moving{p.first, p.second} {
		if pulley := &v.sheaves[i]; pulley.rise != 0 {
			opening := s.Direction(pulley.shaft, pulley.closing).Times(-v.wedge)
			push(&rows[0], pulley.shaft, pulley.body, centre, wraps[i].times(opening))
		}
	}
	p.carry(&rows[1], v.sheaves[0].body, v.sheaves[1].body)
	rows[1].Limit = v.grip * min(wraps[0].value, wraps[1].value)
	p.draw(&rows[2], 0.5)
	rows[2].Limit = 1
}

func (v *variator) requireSound(b *engine.Builder) {
	aligned := v.align(b, v.Name)
	v.requireSteady(aligned, beltShift)
	b.Require(v.Name, func(s *engine.State) float64 {
		first, second := v.sheaves[0].radius(s).value, v.sheaves[1].radius(s).value
		return min(first, second, v.distance(s)-first-second)
	}, "the belt has sunk to a shaft, or the pulleys overlap; give the sheaves' joints limits, and check the radii")
	aligned.requireBuilt(func(s *engine.State) float64 {
		axis, astray := s.Direction(v.first.Body, v.axis).Value, 0.0
		for i := range v.sheaves {
			astray += r3.Norm2(r3.Cross(axis, s.Direction(v.sheaves[i].Centre.Body, v.sheaves[i].closing).Value))
		}
		return fit*fit - astray
	}, "a sheave does not slide along its shaft; give its joint the axis of the shaft, or the opposite")
}

func (v *variator) channels(row engine.RowID, heat engine.Heat) []engine.Channel {
	all := append(frictionChannels(row+1, "m/s", heat),
		forceChannel("tension", "N", row, 1), forceChannel("tangential", "N", row+1, 1), gapChannel(row),
		engine.Channel{Name: "ratio", Read: func(s *engine.State) float64 {
			return v.sheaves[1].radius(s).value / v.sheaves[0].radius(s).value
		}})
	for i, end := range []string{"first", "second"} {
		all = append(all,
			engine.Channel{Name: end + ".radius", Unit: "m", Read: func(s *engine.State) float64 { return v.sheaves[i].radius(s).value }},
			engine.Channel{Name: end + ".clamp", Unit: "N", Solved: true, Read: func(s *engine.State) float64 {
				p := v.path(s)
				return s.RowForce(row) * v.wedge * p.wraps()[i].value
			}})
	}
	return all
}

// Describe implements [Describer].
func (v VBelt) Describe() Description {
	return Description{Bands: []Band{{
		Pulleys: [2]Pulley{v.First, v.Second}, Axis: v.Axis, SheaveAngle: v.SheaveAngle,
		Radii: [2]string{v.Name + ".first.radius", v.Name + ".second.radius"}, Grip: frictionGrip(v.Name, "tension"),
	}}}
}
