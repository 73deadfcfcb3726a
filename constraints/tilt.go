package constraints

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Friction by mu acts on a joint's resultant load F across its axis. A tilting moment M presses the two ends of a
// bearing of length L as well, with about 2 M / L together, and that rubs too once it is more than F.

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
	// length stands in for that of a bearing which has no supports.
	length float64
}

func cautionTilt(b *engine.Builder, joint engine.Joint, def engine.JointDef, f freedom) {
	if f.travel.Friction == nil || f.travel.Friction.Mu == 0 || def.Kind != "revolute" && def.Kind != "prismatic" {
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
	arm := r3.Sub(s.Point(t.def.Second).Value, s.Point(t.carriage()).Value)
	return across, r3.Norm(r3.Add(load.Moment, r3.Cross(arm, load.Force))), math.Abs(r3.Dot(load.Force, axis))
}

func (t tilt) margin(s *engine.State) float64 {
	across, moment, along := t.loads(s)
	length := t.length
	pressing := 2 * moment / length
	if supports := t.def.Supports; len(supports) > 0 {
		axis := s.JointAxis(t.joint)
		length = math.Abs(supports[1].Along - supports[0].Along)
		pressing = r3.Norm(r3.Cross(s.SupportForce(t.joint, 0), axis)) + r3.Norm(r3.Cross(s.SupportForce(t.joint, 1), axis))
	}
	margin := (1+missedShare)*across + alongShare*along/t.friction.Mu - pressing
	if margin < 0 {
		margin += roundedShare * grossLoad(s, length)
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
	remedy := "a prismatic has no supports yet, so add 2 * mu * moment / (the guide's length) as a load, or use contacts at the guide's ends"
	switch {
	case len(t.def.Supports) > 0:
		remedy = "its supports split the load but do not rub yet, so give friction.torque from their loads"
	case t.turns:
		remedy = "give it supports to see the load at each bearing, and friction.torque from those loads"
	}
	return fmt.Sprintf("it carries a tilting moment of %.4g N*m, but its friction acts on the resultant load only, and so is too low; %s", moment, remedy)
}
