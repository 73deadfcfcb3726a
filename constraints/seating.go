package constraints

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Seating is the bearings that carry a revolute, a cylindrical or a prismatic.
type Seating struct {
	// Supports has two or more. Or it has one with no name and no Along: the joint's own bearing, which also holds tilt.
	Supports []Support
	// Thrust indexes the support that holds the second body when that is pushed along the axis, and BackThrust the
	// one that does when it is pushed against it.
	Thrust, BackThrust int
	// Across is the direction of the first Stiffness and Damping, in the first body's frame. If zero, it is UsualAcross.
	Across r3.Vec
}

// Support is a bearing on a joint's axis. It travels with the second body, and does not resist tilt.
type Support struct {
	Name string
	// Along is its distance from the joint's point, along the axis.
	Along float64
	// Stiffness and Damping are radial: along Across, and at right angles to that. With no stiffness it is rigid.
	Stiffness, Damping [2]float64
	// AxialStiffness and AxialDamping count only in a support that takes the thrust of a revolute.
	AxialStiffness, AxialDamping float64
	// Offset is how far its seat is out of line, across the axis, in the first body's frame.
	Offset r3.Vec
}

const (
	// squareCosine is the cosine within which an offset counts as at right angles to the axis.
	squareCosine = 1e-9
	// inLineShare is the rounding, as a share of their span, within which rigid seats count as in line.
	inLineShare = 1e-12
)

func (s Support) rigid() bool { return s.Stiffness == [2]float64{} }

// seatingOf returns a joint's seating, from whichever of its two fields gives it.
func seatingOf(c *checker, plain []engine.Support, full *Seating) (seating Seating) {
	if full != nil {
		c.require(len(plain) == 0, "supports", "it has both Supports and a Seating; give one of them")
		return *full
	}
	for _, support := range plain {
		seating.Supports = append(seating.Supports, Support{Name: support.Name, Along: support.Along})
	}
	return seating
}

// single reports whether it is the joint's own bearing.
func (s *Seating) single() bool {
	return len(s.Supports) == 1 && s.Supports[0].Name == "" && s.Supports[0].Along == 0
}

func (s *Seating) takesThrust(support int) bool {
	return support == s.Thrust || support == s.BackThrust
}

func (s *Seating) validate(c *checker, axis r3.Vec) {
	s.Across = c.crosswise("bearing", s.Across, UsualAcross(axis), axis)
	c.require(len(s.Supports) >= 2 || s.single(), "supports", "one support cannot hold a shaft; give two or more, at different places")
	c.require(min(s.Thrust, s.BackThrust) >= 0 && max(s.Thrust, s.BackThrust) < len(s.Supports), "thrust",
		"the support that takes the thrust does not exist; name one of the joint's")
	for k, support := range s.Supports {
		c.require(math.Abs(support.Along) < math.Inf(1), "supports", "the supports' places must be finite")
		if i := slices.IndexFunc(s.Supports[:k], func(other Support) bool { return other.Along == support.Along }); i >= 0 {
			c.require(false, "supports", "%s and %s coincide; give them different places", s.Supports[i].Name, support.Name)
		}
		support.validate(c, axis)
	}
}

func (s Support) validate(c *checker, axis r3.Vec) {
	sizes := []float64{s.Stiffness[0], s.Stiffness[1], s.Damping[0], s.Damping[1], s.AxialStiffness, s.AxialDamping}
	c.require(slices.Min(sizes) >= 0 && slices.Max(sizes) < math.Inf(1), "bearing", "a bearing's stiffness and damping must be finite and not negative")
	c.require(s.rigid() || min(s.Stiffness[0], s.Stiffness[1]) != 0, "bearing", "a bearing has stiffness in one direction only; give it in both")
	c.require((!s.rigid() || s.Damping == [2]float64{}) && (s.AxialStiffness != 0 || s.AxialDamping == 0), "bearing",
		"a rigid bearing has nothing to damp; give it a stiffness too")
	size := r3.Norm(s.Offset)
	c.require(size < math.Inf(1) && math.Abs(r3.Dot(s.Offset, axis)) <= squareCosine*size, "bearing", "a bearing's offset must be finite, and at right angles to the axis")
}

// byStatics reports whether the joint can stay rigid, with statics to split its load.
func (s *Seating) byStatics(b *engine.Builder, def *engine.JointDef) bool {
	yields := func(k int) bool {
		support := s.Supports[k]
		return !support.rigid() || support.Offset != r3.Vec{} || s.takesThrust(k) && support.AxialStiffness > 0 && holdsThrust(def)
	}
	return len(s.Supports) == 2 && !yields(0) && !yields(1) && !b.Deforms(def.First.Body) && !b.Deforms(def.Second.Body)
}

// holdsThrust reports whether a joint has no freedom along its axis.
func holdsThrust(def *engine.JointDef) bool {
	return !slices.ContainsFunc(def.Freedoms, func(f engine.Freedom) bool { return f.Slide != r3.Vec{} })
}

// radialAxes returns the directions of a support's two stiffnesses.
func (s *Seating) radialAxes(axis r3.Vec) [2]r3.Vec {
	return [2]r3.Vec{s.Across, r3.Cross(axis, s.Across)}
}

// carry gives a joint its supports and the play that they need. It returns what holds that play, or nil for none.
func (s *Seating) carry(c *checker, def *engine.JointDef) holder {
	if len(s.Supports) == 0 {
		return nil
	}
	if s.validate(c, def.Axis); s.single() && !c.refused {
		return newOwnBearing(s, def)
	}
	def.Thrust, def.BackThrust = s.Thrust, s.BackThrust
	for _, support := range s.Supports {
		def.Supports = append(def.Supports, engine.Support{Name: support.Name, Along: support.Along})
	}
	if !c.refused && s.byStatics(c.builder, def) {
		return nil
	}
	return newSeats(c, s, def)
}

// A holder holds back the play of a joint.
type holder interface {
	// attach adds its springs or rows, and the joint's friction row, if that is not nil. It returns that row.
	attach(b *engine.Builder, joint engine.Joint, friction *rubbing) engine.RowID
	damps() bool
}

// ownBearing is the elastic bearing of a joint with no supports: a spring on each slide of its play.
type ownBearing struct {
	part     string
	freedoms int
	springs  []engine.Spring
}

func newOwnBearing(s *Seating, def *engine.JointDef) holder {
	support, own := s.Supports[0], &ownBearing{part: def.Name, freedoms: len(def.Freedoms)}
	def.First.Point = r3.Add(def.First.Point, support.Offset)
	yield := func(name string, along r3.Vec, stiffness, damping float64) {
		if stiffness > 0 {
			def.Play = append(def.Play, engine.Freedom{Name: name, Slide: along})
			own.springs = append(own.springs, engine.Spring{Stiffness: stiffness, Damping: damping})
		}
	}
	for k, along := range s.radialAxes(def.Axis) {
		yield("xy"[k:k+1], along, support.Stiffness[k], support.Damping[k])
	}
	if holdsThrust(def) {
		yield("z", def.Axis, support.AxialStiffness, support.AxialDamping)
	}
	return own
}

func (o *ownBearing) attach(b *engine.Builder, joint engine.Joint, friction *rubbing) engine.RowID {
	for k, spring := range o.springs {
		spring.Coordinate = b.FirstCoordinate(joint) + engine.Coordinate(o.freedoms+k)
		b.AddSpring(o.part, spring)
	}
	if friction == nil {
		return 0
	}
	return friction.add(b, o.part)
}

func (o *ownBearing) damps() bool {
	return slices.ContainsFunc(o.springs, func(s engine.Spring) bool { return s.Damping > 0 })
}
