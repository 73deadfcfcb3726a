package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
)

// Rotor is the unbalance of a rigid rotor: a body, with all that is welded to it, whose only other joint is a
// revolute on the ground.
type Rotor struct {
	Body, Joint string
	// Speed is the greatest in the cycle.
	Mass, Speed float64
	// Unbalance is the mass times the distance of its centre from the axis, in kg·m.
	Unbalance float64
	// Couple is the moment of the unbalance about the centre of mass, in kg·m².
	Couple float64
	// Quality is the e·Ω of ISO 21940-11, in m/s. With two supports it is that of the worse bearing plane, each
	// being allowed its share of the rotor's mass. Without them it covers the static unbalance alone.
	Quality float64
	Static  bool
	// Grade is the finest balance grade met, in mm/s: 6.3 for G 6.3. It is NaN beyond G 4000.
	Grade float64
}

var balanceGrades = []float64{0.4, 1, 2.5, 6.3, 16, 40, 100, 250, 630, 1600, 4000}

// rotorWatch follows a possible rotor through a cycle.
type rotorWatch struct {
	model       *engine.Model
	joint       engine.JointDef
	hub         engine.Anchor
	members     []engine.Body
	speed       engine.Func
	least, most float64
	mass        *bodies.Mass // in the hub's frame, from the first look
}

func findRotors(model *engine.Model) []*rotorWatch {
	attached := make([][]engine.JointDef, len(model.Bodies()))
	for _, def := range model.Joints() {
		attached[def.First.Body] = append(attached[def.First.Body], def)
		attached[def.Second.Body] = append(attached[def.Second.Body], def)
	}
	var rotors []*rotorWatch
	for _, def := range attached[engine.Ground] {
		if !isRevolute(def) {
			continue
		}
		_, speed, _ := turning(model, def)
		r := &rotorWatch{model: model, joint: def, hub: farEnd(def, engine.Ground), speed: speed, least: math.Inf(1), most: math.Inf(-1)}
		if r.gather(r.hub.Body, attached) {
			rotors = append(rotors, r)
		}
	}
	return rotors
}

// farEnd returns the anchor of a joint that is not on the given body.
func farEnd(def engine.JointDef, near engine.Body) engine.Anchor {
	if def.First.Body == near {
		return def.Second
	}
	return def.First
}

// gather collects a body and all that is welded to it. It reports false if any is a beam, or has a joint besides the rotor's.
func (r *rotorWatch) gather(body engine.Body, attached [][]engine.JointDef) bool {
	if slices.Contains(r.members, body) {
		return true
	}
	r.members = append(r.members, body)
	for _, def := range attached[body] {
		other := farEnd(def, body).Body
		if def.Name != r.joint.Name && (!isWeld(def) || def.Inner || other == engine.Ground || !r.gather(other, attached)) {
			return false
		}
	}
	return true
}

func (r *rotorWatch) look(s *engine.State) {
	speed := r.speed(s)
	r.least, r.most = min(r.least, speed), max(r.most, speed)
	if r.mass != nil {
		return
	}
	r.mass = &bodies.Mass{}
	// Welds keep frames parallel, so only the origins differ.
	for _, body := range r.members {
		*r.mass = r.mass.Plus(r.model.Bodies()[body].Mass.Moved(bodies.At(s.Pose(r.hub.Body).Local(s.Pose(body).Origin))))
	}
}

// spins reports whether it has mass, and turns one way only.
func (r *rotorWatch) spins() bool {
	return r.mass.Mass > 0 && (r.least > -standstill) != (r.most < standstill)
}

func (r *rotorWatch) graded() Rotor {
	axis, mass := r.joint.Axis, r.mass.Mass
	acrossPart := func(v r3.Vec) r3.Vec { return r3.Sub(v, r3.Scale(r3.Dot(v, axis), axis)) }
	offset := r3.Sub(r.mass.Centre, r.hub.Point)
	// The couple is ∫ z r dm about the centre of mass, which is minus the products of inertia.
	static, couple := r3.Scale(mass, acrossPart(offset)), r3.Scale(-1, acrossPart(r.mass.Inertia.Apply(axis)))
	rotor := Rotor{
		Body: r.model.Bodies()[r.hub.Body].Name, Joint: r.joint.Name, Mass: mass, Speed: max(r.most, -r.least),
		Unbalance: r3.Norm(static), Couple: r3.Norm(couple), Static: len(r.joint.Supports) == 0, Grade: math.NaN(),
	}
	worst := rotor.Unbalance
	ends := outermost(r.joint.Supports)
	for i, support := range ends {
		other := ends[1-i].Along
		span := support.Along - other
		lever := (r3.Dot(offset, axis) - other) / span
		worst = max(worst, r3.Norm(r3.Add(r3.Scale(lever, static), r3.Scale(1/span, couple)))/bearingShare(lever))
	}
	rotor.Quality = worst / mass * rotor.Speed
	if i, _ := slices.BinarySearch(balanceGrades, 1000*rotor.Quality); i < len(balanceGrades) {
		rotor.Grade = balanceGrades[i]
	}
	return rotor
}

// outermost returns the first and the last support along the axis, or none.
func outermost(supports []engine.Support) []engine.Support {
	if len(supports) == 0 {
		return nil
	}
	byPlace := func(a, b engine.Support) int { return cmp.Compare(a.Along, b.Along) }
	return []engine.Support{slices.MinFunc(supports, byPlace), slices.MaxFunc(supports, byPlace)}
}

// bearingShare returns the part of the permissible unbalance that a bearing plane gets: its part of the rotor's
// weight, kept from 0.3 to 0.7 for a centre of mass between the bearings and from 0.3 to 1.3 for one overhung.
func bearingShare(lever float64) float64 {
	if lever >= 0 && lever <= 1 {
		return max(0.3, min(lever, 0.7))
	}
	return max(0.3, min(math.Abs(lever), 1.3))
}
