package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/assembly"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

// Joint identifies a joint: it is an index into Model.Joints.
type Joint int

// Coordinate identifies one freedom of one joint.
type Coordinate int

// Start holds a freedom's position or velocity exactly at assembly. What is nil is left free.
type Start struct {
	Position, Velocity *float64
}

// BallStart holds a ball's turning exactly at assembly: that of the second body against the first, in the
// first body's frame. What is nil is left free.
type BallStart struct {
	// Angle is a rotation vector: the axis times the angle.
	Angle, Omega *r3.Vec
}

// Freedom is one motion that a joint allows. Its coordinate turns the second body about Turn and moves it
// along Slide, in the first body's frame as the joint's earlier freedoms have moved it.
type Freedom struct {
	// Name sets this freedom's channels apart in a joint with several, as in "sleeve.slide.position".
	Name string
	// Turn is a unit vector, or zero for a freedom that only slides.
	Turn r3.Vec
	// Slide is the travel per unit of the coordinate: a unit vector, or for a screw parallel to Turn.
	Slide r3.Vec
	Start Start
}

// Turns reports whether the freedom's coordinate is an angle.
func (f Freedom) Turns() bool { return f.Turn != r3.Vec{} }

// EffortUnit returns the unit of a load along the freedom, for a Channel.
func (f Freedom) EffortUnit() string {
	if f.Turns() {
		return "N*m"
	}
	return "N"
}

// Support is one of the bearings that carry a joint.
type Support struct {
	Name string
	// Along is its distance from the joint's point, along the joint's axis.
	Along float64
	// Seat gives its force in a joint with Play, and the joint's Reaction includes that. Without one, statics does.
	Seat Seat
}

// Seat is the rows through which a support holds a joint's second body.
type Seat interface {
	// Force returns what they apply to that body, and the point in the world at which they do.
	Force(s *State) (force, at r3.Vec)
}

// JointDef describes a joint. With every coordinate at 0 its anchors coincide and its bodies' frames are
// parallel.
type JointDef struct {
	Name string
	// Kind is a label for reports and drawings, such as "revolute".
	Kind          string
	First, Second Anchor
	// Axis is a unit vector in the first body's frame. It splits the load into radial and axial.
	Axis     r3.Vec
	Freedoms []Freedom
	// Ball lets the second body turn every way, after the freedoms. That turning has no coordinates.
	Ball      bool
	BallStart BallStart
	// Supports is empty, or bearings that each have a Seat, or two that split the load by statics. Of those the
	// one at the index Thrust holds the second body when that is pushed along the axis, and the one at BackThrust
	// when against it.
	Supports           []Support
	Thrust, BackThrust int
	// Play lists small motions that springs or rows of the part hold back. They come after the freedoms that slide and
	// before those that turn, and their coordinates follow all of those. They have no channels, and start at 0 unless
	// the mechanism cannot.
	Play []Freedom
	// Inner marks a joint within a part, as BodyDef.Inner does a body.
	Inner bool
}

// AddJoint adds a joint and its channels.
func (b *Builder) AddJoint(def JointDef) Joint {
	b.checkJoint(def)
	m := b.model
	joint := Joint(len(m.joints))
	m.joints = append(m.joints, def)
	b.jointByName[def.Name] = joint
	first := Coordinate(len(b.coordinateJoint))
	b.firstCoordinate = append(b.firstCoordinate, first)
	for _, freedom := range slices.Concat(def.Freedoms, def.Play) {
		b.coordinateJoint = append(b.coordinateJoint, joint)
		m.starts.Coordinates = append(m.starts.Coordinates, assembly.CoordinateStart{Position: freedom.Start.Position, Velocity: freedom.Start.Velocity})
	}
	if !def.Inner {
		b.AddChannels(def.Name, func() []Channel { return jointChannels(joint, def, first) })
	}
	return joint
}

const (
	// parallelSine is the sine of the angle within which a screw's turn and slide count as parallel.
	parallelSine = 1e-9
	// unitRounding is how far the square of a normalised vector may be from 1.
	unitRounding = 1e-12
)

func (b *Builder) checkJoint(def JointDef) {
	if b.CheckAnchors(def.Name, "between", def.First, def.Second) && def.First.Body == def.Second.Body {
		b.Reject(def.Name, "between", "both ends are on %s; name points of two different bodies",
			b.model.bodies[def.First.Body].Name)
	}
	b.checkStart(def.Name, def.BallStart.Angle, def.BallStart.Omega)
	sound := isUnit(def.Axis)
	for _, f := range slices.Concat(def.Freedoms, def.Play) {
		if f.Turns() {
			sound = sound && isUnit(f.Turn) && r3.Norm(r3.Cross(f.Turn, f.Slide)) <= parallelSine*r3.Norm(f.Slide)
		} else {
			sound = sound && isUnit(f.Slide)
		}
		for _, given := range []*float64{f.Start.Position, f.Start.Velocity} {
			if given != nil && !numeric.Finite(*given) {
				b.Reject(def.Name, "start", "the start must be finite")
			}
		}
	}
	if !sound {
		b.Reject(def.Name, "axis", "an axis has no direction or is not a unit vector; give one such as [0, 0, 1]")
	}
	if last := max(len(def.Supports)-1, 0); min(def.Thrust, def.BackThrust) < 0 || max(def.Thrust, def.BackThrust) > last {
		b.Reject(def.Name, "thrust", "the support that takes the thrust does not exist; name one of the joint's")
	}
	byStatics := slices.ContainsFunc(def.Supports, func(s Support) bool { return s.Seat == nil })
	if s := def.Supports; byStatics && (len(s) != 2 || s[0].Seat != nil || s[1].Seat != nil || s[0].Along == s[1].Along || !numeric.Finite(s[0].Along-s[1].Along)) {
		b.Reject(def.Name, "supports", "statics splits a load over two supports; give two, at different places")
	}
}

func isUnit(v r3.Vec) bool { return math.Abs(r3.Norm2(v)-1) < unitRounding }

// Coordinate returns the only coordinate of the named joint, and its freedom. In a joint with several,
// name one as "joint.freedom". If there is none, it rejects the key of the asking part and returns false.
func (b *Builder) Coordinate(part, key, joint string) (Coordinate, Freedom, bool) {
	m := b.model
	if j, found := b.jointByName[joint]; found {
		switch freedoms := m.joints[j].Freedoms; {
		case len(freedoms) == 0:
			b.Reject(part, key, "the joint %s has no coordinate; name a revolute, prismatic or screw", joint)
		case len(freedoms) > 1:
			b.Reject(part, key, "the joint %s has several freedoms; name one, such as %s.%s", joint, joint, freedoms[0].Name)
		default:
			return b.firstCoordinate[j], freedoms[0], true
		}
		return 0, Freedom{}, false
	}
	for j, def := range m.joints {
		for i, freedom := range def.Freedoms {
			if joint == def.Name+"."+freedom.Name {
				return b.firstCoordinate[j] + Coordinate(i), freedom, true
			}
		}
	}
	b.Reject(part, key, "there is no joint named %s; add the joint before the parts that use it", joint)
	return 0, Freedom{}, false
}

// Joint returns the joint that a coordinate belongs to.
func (b *Builder) Joint(c Coordinate) JointDef { return b.model.joints[b.coordinateJoint[c]] }

// FirstCoordinate returns the coordinate of a joint's first freedom. The others follow it in order.
func (b *Builder) FirstCoordinate(joint Joint) Coordinate { return b.firstCoordinate[joint] }

// DefaultStart holds a coordinate at the given position at assembly, unless its joint gives one or the other starts
// fix it elsewhere.
func (b *Builder) DefaultStart(c Coordinate, position float64) {
	if held := &b.model.starts.Coordinates[c]; held.Position == nil {
		held.Position, held.Defaulted = &position, true
	}
}
