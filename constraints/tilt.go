package constraints

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Friction by mu acts on a joint's resultant load F across its axis. A tilting moment M presses the two ends of a
// bearing of length L as well, with about 2 M / L together, and that rubs too once it is more than F. Supports turn M
// into forces, which rub, but for a moment about a slide's own axis.

const (
	// A warning is due once the load that is left out is missedShare of the one that rubs. Where hardly any does, the
	// friction left out must also be alongShare of the effort along the joint, and the load roundedShare of the
	// mechanism's weights and inertia forces.
	missedShare  = 0.05
	alongShare   = 1e-3
	roundedShare = 1e-9
	// guideShare is the length of a short guide, as a share of its carriage's reach.
	guideShare = 0.5
	// unsizedGuide, in metres, is that of a carriage which is a particle, and so has no reach.
	unsizedGuide = 1
)

// tilt judges the tilting moment on a revolute or a prismatic that has friction by mu.
type tilt struct {
	joint    engine.Joint
	def      engine.JointDef
	turns    bool
	friction Friction
	// length stands in for that of the bearing, or for the width of a slide that has supports.
	length float64
}

func cautionTilt(b *engine.Builder, joint engine.Joint, def engine.JointDef, f freedom) {
	if f.travel.Friction == nil || f.travel.Friction.Mu == 0 || def.Kind != "prismatic" && (def.Kind != "revolute" || len(def.Supports) > 0) {
		return
	}
	t := tilt{joint: joint, def: def, turns: f.turns(), friction: *f.travel.Friction, length: 2 * f.travel.Friction.Radius}
	if carriage := t.carriage(); !t.turns {
		t.length = cmp.Or(guideShare*reach(b.Body(carriage.Body), carriage.Point), unsizedGuide)
	}
	b.Caution(def.Name, t.margin, t.message)
}

// carriage returns the anchor at which the bearing is taken to lie.
func (t tilt) carriage() engine.Anchor {
	if t.def.Second.Body == engine.Ground {
		return t.def.First
	}
	return t.def.Second
}

// reach returns how far a body extends from a point, or 0 for a particle there.
func reach(body engine.BodyDef, from r3.Vec) float64 {
	mass := body.Mass
	most := r3.Norm(r3.Sub(mass.Centre, from))
	if mass.Mass > 0 {
		most += math.Sqrt(polarSum(body) / mass.Mass)
	}
	for _, point := range body.Points {
		most = max(most, r3.Norm(r3.Sub(point.At, from)))
	}
	return most
}

func polarSum(body engine.BodyDef) float64 {
	inertia := body.Mass.Inertia
	return inertia[0].X + inertia[1].Y + inertia[2].Z
}

// loads returns the force across the axis, the tilting moment, and the effort along the freedom as a force where it rubs.
func (t tilt) loads(s *engine.State) (across, moment, along float64) {
	load, axis := s.Reaction(t.joint), s.JointAxis(t.joint)
	across = r3.Norm(r3.Cross(load.Force, axis))
	if t.turns {
		return across, r3.Norm(r3.Cross(load.Moment, axis)), math.Abs(r3.Dot(load.Moment, axis)) / t.friction.Radius
	}
	if len(t.def.Supports) > 0 {
		across = 0
		for k := range t.def.Supports {
			across += r3.Norm(r3.Cross(s.SupportForce(t.joint, k), axis))
		}
		return across, math.Abs(r3.Dot(load.Moment, axis)), math.Abs(r3.Dot(load.Force, axis))
	}
	arm := r3.Sub(s.Point(t.def.Second).Value, s.Point(t.carriage()).Value)
	return across, r3.Norm(r3.Add(load.Moment, r3.Cross(arm, load.Force))), math.Abs(r3.Dot(load.Force, axis))
}

func (t tilt) margin(s *engine.State) float64 {
	across, moment, along := t.loads(s)
	margin := (1+missedShare)*across + alongShare*along/t.friction.Mu - 2*moment/t.length
	if margin < 0 {
		margin += roundedShare * grossLoad(s, t.length)
	}
	return margin
}

// grossLoad returns the sum of the bodies' weights and inertia forces, with moments taken over a length.
func grossLoad(s *engine.State, length float64) (sum float64) {
	model := s.Model()
	for k, def := range model.Bodies() {
		body := engine.Body(k)
		sum += def.Mass.Mass * (r3.Norm(model.Gravity()) + r3.Norm(s.PointAcceleration(engine.Anchor{Body: body, Point: def.Mass.Centre})))
		sum += polarSum(def) * (r3.Norm2(s.Omega(body)) + r3.Norm(s.AngularAcceleration(body))) / length
	}
	return sum
}

func (t tilt) message(s *engine.State) string {
	_, moment, _ := t.loads(s)
	remedy := "give it supports, at the ends of its bearing or guide"
	if len(t.def.Supports) > 0 {
		remedy = "supports take no moment about their own line, so add 2 * mu * moment / (the guide's width) as a load, or use contacts"
	}
	return fmt.Sprintf("it carries a tilting moment of %.4g N*m, but its friction acts on the resultant load only, and so is too low; %s", moment, remedy)
}
