// Package constraints holds the parts that restrict motion: joints, drives, gears, belts, contacts and
// friction elements. Each is an [engine.Part], to be given to [engine.Builder.Add].
//
// A joint's two anchors coincide, and its bodies' frames are parallel, when its coordinates are 0. A
// coordinate is that of the second body against the first. Axes are in the first body's frame and need not
// be unit vectors.
package constraints

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Along a coordinate q:
//
//	effort = −stiffness (q − rest) − damping q′,   low ≤ q ≤ high,   |friction| ≤ its size

// Travel is what acts along one freedom of a joint. Its lengths and forces are angles and torques on a
// freedom that turns. Beside the joint's own channels it adds heat; with limits, stop (the effort of the
// stops on the second body); and with friction, friction and locked.
type Travel struct {
	Start                    engine.Start
	Stiffness, Rest, Damping float64
	Limits                   *Limits
	Friction                 *Friction
}

// Limits are rigid stops. Either may be infinite.
type Limits struct {
	Low, High   float64
	Restitution float64
}

// Friction is Coulomb friction in a joint. Give Effort or Mu.
type Friction struct {
	// Effort is a constant torque or force.
	Effort float64
	// Mu multiplies the load across the joint's axis, and on a freedom that turns also Radius. On a screw it
	// acts on the thrust instead, as on a square thread of mean radius Radius.
	Mu, Radius float64
	// Static is break-away over sliding friction. Zero means 1.
	Static float64
}

// freedom is an engine.Freedom with what acts along it.
type freedom struct {
	name        string
	turn, slide r3.Vec
	travel      Travel
	// bearing says that there is one load under which this freedom rubs.
	bearing bool
}

// addJoint adds a joint whose settings so far c has checked.
func addJoint(c *checker, def engine.JointDef, freedoms ...freedom) {
	addSeatedJoint(c, def, Seating{}, freedoms...)
}

// addSeatedJoint is addJoint for a joint that may have supports.
func addSeatedJoint(c *checker, def engine.JointDef, seating Seating, freedoms ...freedom) {
	b := c.builder
	for _, f := range freedoms {
		def.Freedoms = append(def.Freedoms, engine.Freedom{Name: f.name, Turn: f.turn, Slide: f.slide, Start: f.travel.Start})
		f.check(c)
	}
	holder := seating.carry(c, &def)
	joint := b.AddJoint(def)
	if c.refused {
		return
	}
	b.SettledBy(def.Name, seating.settling(b, &def))
	lossy := holder != nil && holder.damps()
	for k, f := range freedoms {
		prefix := ""
		if len(freedoms) > 1 {
			prefix = f.name + "."
		}
		along := travelling{builder: b, part: def.Name, prefix: prefix, joint: joint, coordinate: b.FirstCoordinate(joint) + engine.Coordinate(k), freedom: f}
		along.addSpring()
		along.addLimits()
		switch friction := along.rubbing(); {
		case friction == nil:
		case holder != nil && f.travel.Friction.Mu > 0: // the supports' rows press it, so it must be one of theirs
			along.addFrictionChannels(holder.attach(b, joint, friction))
			holder = nil
		default:
			along.addFrictionChannels(friction.add(b, def.Name))
		}
		cautionTilt(b, joint, def, f)
		lossy = lossy || f.travel.Damping > 0 || f.travel.Limits != nil || f.travel.Friction != nil
	}
	if holder != nil {
		holder.attach(b, joint, nil)
	}
	if lossy {
		heat := b.HeatOf(def.Name)
		b.ExtendChannels(def.Name, func() []engine.Channel { return []engine.Channel{heatChannel(heat)} })
	}
}

func (f freedom) turns() bool { return f.turn != r3.Vec{} }

func (f freedom) check(c *checker) {
	t := f.travel
	c.notNegative("stiffness", t.Stiffness)
	c.notNegative("damping", t.Damping)
	c.require(math.Abs(t.Rest) < math.Inf(1), "rest", "rest must be finite")
	if t.Limits != nil {
		c.require(t.Limits.Low < t.Limits.High, "limits", "the low limit is not below the high one; write limits = [low, high]")
		if start := t.Start.Position; start != nil && t.Limits.Low < t.Limits.High {
			rounding := 1e-12 * math.Abs(*start)
			c.require(*start >= t.Limits.Low-rounding && *start <= t.Limits.High+rounding, "start",
				"the start position lies outside the limits; start within them")
		}
	}
	friction := t.Friction
	if friction == nil {
		return
	}
	c.require(min(friction.Effort, friction.Mu, friction.Radius) >= 0 && friction.Effort+friction.Mu+friction.Radius < math.Inf(1),
		"friction", "friction has a negative or infinite size; give one of 0 or more")
	c.require(friction.Effort == 0 || friction.Mu == 0, "friction", "friction has both a constant size and mu; give one of them")
	c.require(friction.Mu == 0 || f.bearing, "friction", "mu has no single load to act on in this freedom; give a constant torque or force")
	c.require(friction.Mu == 0 || !f.bearing || !f.turns() || friction.Radius > 0, "friction",
		"mu on a joint that turns needs the radius at which it rubs; add radius")
}

// travelling attaches one freedom's Travel.
type travelling struct {
	freedom
	builder      *engine.Builder
	part, prefix string
	joint        engine.Joint
	coordinate   engine.Coordinate
}

func (t travelling) effortUnit() string { return engine.Freedom{Turn: t.turn}.EffortUnit() }

func (t travelling) addSpring() {
	if travel := t.travel; travel.Stiffness > 0 || travel.Damping > 0 {
		t.builder.AddSpring(t.part, engine.Spring{Coordinate: t.coordinate, Stiffness: travel.Stiffness, Rest: travel.Rest, Damping: travel.Damping})
	}
}

func (t travelling) addLimits() {
	limits, c := t.travel.Limits, t.coordinate
	if limits == nil {
		return
	}
	type stop struct{ at, sign float64 }
	var stops []stop
	var defs []engine.RowDef
	for _, side := range []stop{{limits.Low, 1}, {limits.High, -1}} {
		if !math.IsInf(side.at, 0) {
			stops = append(stops, side)
			defs = append(defs, engine.RowDef{Kind: engine.OneSided, Angular: t.turns(), Restitution: limits.Restitution})
		}
	}
	first := t.builder.AddConstraint(engine.ConstraintDef{
		Part: t.part, Coordinates: []engine.Coordinate{c}, Rows: defs,
		Evaluate: func(s *engine.State, rows []engine.Row) {
			for k, side := range stops {
				rows[k].Error = side.sign * (s.Position(c) - side.at)
				rows[k].Effort(c, side.sign, 0)
			}
		},
	})
	t.builder.ExtendChannels(t.part, func() []engine.Channel {
		return []engine.Channel{{Name: t.prefix + "stop", Unit: t.effortUnit(), Solved: true, Read: func(s *engine.State) float64 {
			effort := 0.0
			for k, side := range stops {
				effort += side.sign * s.RowForce(first+engine.RowID(k))
			}
			return effort
		}}}
	})
}

// rubbing is the row of a freedom's friction.
type rubbing struct {
	def        engine.RowDef
	coordinate engine.Coordinate
	limit      float64
}

func (r *rubbing) fill(row *engine.Row) {
	row.Effort(r.coordinate, 1, 0)
	row.Limit = r.limit
}

func (r *rubbing) add(b *engine.Builder, part string) engine.RowID {
	return b.AddConstraint(engine.ConstraintDef{
		Part: part, Coordinates: []engine.Coordinate{r.coordinate}, Rows: []engine.RowDef{r.def},
		Evaluate: func(_ *engine.State, rows []engine.Row) { r.fill(&rows[0]) },
	})
}

// rubbing returns nil for a freedom with no friction.
func (t travelling) rubbing() *rubbing {
	friction := t.travel.Friction
	if friction == nil {
		return nil
	}
	def, limit := engine.RowDef{Kind: engine.Friction, Angular: t.turns(), Static: friction.Static}, friction.Effort
	if friction.Mu > 0 {
		def.Grip, def.Joint, limit = engine.Bearing, t.joint, friction.Mu
		if t.turns() {
			limit *= friction.Radius
		}
		if lead := r3.Dot(t.turn, t.slide); lead != 0 {
			// A square thread at the lead angle λ presses with N = (thrust − rubbing sin λ) / cos λ, and
			// rubbing along it makes the torque rubbing · radius / cos λ.
			sin, cos := math.Sincos(math.Atan(lead / friction.Radius))
			def.Grip, def.Lean, limit = engine.Thrust, sin*cos/friction.Radius, limit/(cos*cos)
		}
	}
	return &rubbing{def, t.coordinate, limit}
}

func (t travelling) addFrictionChannels(row engine.RowID) {
	t.builder.ExtendChannels(t.part, func() []engine.Channel {
		return []engine.Channel{
			forceChannel(t.prefix+"friction", t.effortUnit(), row, 1),
			{Name: t.prefix + "locked", Solved: true, Read: func(s *engine.State) float64 { return oneIf(s.Locked(row)) }},
		}
	})
}

// crosswise returns a second axis of a joint, which must stand at right angles to the first.
func (c *checker) crosswise(key string, given, otherwise, first r3.Vec) r3.Vec {
	second := c.direction(key, given, otherwise)
	c.require(math.Abs(r3.Dot(first, second)) < 1e-9, key, "%s must be at right angles to axis; give one that is", key)
	return second
}
