package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Describer is a part that says what it is, so that its loads are tabled and it is drawn. A part from any module
// may be one. A joint need not: its nature follows from its freedoms.
type Describer interface {
	Describe() Description
}

// Description lists the machine elements that a part amounts to. It names channels in full, as in "mesh.tangential".
// Later releases may add fields to it and to its elements, so write them with their keys.
type Description struct {
	Meshes    []Mesh
	Actuators []Actuator
	Bands     []Band
	Links     []Link
	Touches   []Touch
	Linings   []Lining
	Mounts    []Mount
}

// Descriptions returns those of the model's parts that have one, in the order in which the parts were added.
func Descriptions(model *engine.Model) []Description {
	var all []Description
	for _, part := range model.Parts() {
		if describer, ok := part.(Describer); ok {
			all = append(all, describer.Describe())
		}
	}
	return all
}

// Mesh is a pair of toothed bodies. It has a row in the table of tooth loads.
type Mesh struct {
	// Name is the Part of its constraint, under which the engine keeps the doubts about its loads.
	Name string
	// Tangential and Separating are the channels of the tooth force.
	Tangential, Separating string

	// PitchRadii makes it drawn as two wheels, and PitchPoint as a pinion on a rack. With neither it is not drawn.
	PitchRadii func(*engine.State) (first, second float64)
	PitchPoint func(*engine.State) r3.Vec
	// First and Second are the centres of the wheels. A rack is the second body.
	First, Second engine.Anchor
	// Axis is in the first body's frame. Zero means z.
	Axis r3.Vec
	// Teeth and PressureAngle are left to the drawing where they are 0.
	Teeth         [2]int
	PressureAngle float64
	// Internal makes the second wheel a ring round the first.
	Internal bool
}

// Actuator is what drives a mechanism. It has a row in the table of drives.
type Actuator struct {
	// Name is the Part of its constraint or force.
	Name string
	// Joint names the joint that it moves, if there is one. That is then the input of a linkage, and order 1 of the shaking.
	Joint string
	// Effort and Power are channels.
	Effort, Power string
}

// Band is a belt or a chain round two pulleys.
type Band struct {
	Pulleys [2]Pulley
	// Axis is in the frame of the first pulley's body. Zero means z.
	Axis r3.Vec
	// Teeth is 0 for a smooth pulley.
	Teeth [2]int
	// SheaveAngle is above 0 for a V-belt, as in a [VBelt].
	SheaveAngle float64
	// Radii are the channels of the radii at which it runs. One that is empty stands for the pulley's own Radius.
	Radii [2]string
	// Grip is zero for a belt that cannot slip.
	Grip Grip
}

// Link is a straight member between two points, such as a rod or a cable.
type Link struct {
	First, Second engine.Anchor
}

// Mount is an elastic seat between two points, such as a bushing. It has a row in the tables of bearing loads.
type Mount struct {
	// Name is the Part of its constraint or force.
	Name          string
	First, Second engine.Anchor
	// Axis is a unit vector in the first body's frame. It splits the load into radial and axial.
	Axis r3.Vec
	// Force and Moment hold the channels of the load on the second body, along the world's x, y and z.
	Force, Moment [3]string
}

// Touch is a contact at a point that moves over two bodies.
type Touch struct {
	First, Second engine.Body
	// At holds the channels of the point's x, y and z in the world, and Gap is that of the distance left to close.
	At   [3]string
	Gap  string
	Grip Grip
}

// Lining is a pair of annular friction faces, as in a clutch or a brake.
type Lining struct {
	// First and Second are the centres of the faces.
	First, Second engine.Anchor
	// Axis is in the first body's frame. Zero means z.
	Axis r3.Vec
	// Radii are the inner and the outer. Zero leaves the size to the drawing.
	Radii [2]float64
	Grip  Grip
}

// Grip names the channels that tell whether two surfaces are open, slipping or locked.
type Grip struct {
	// Pressing is above 0 while they are pressed together.
	Pressing string
	// Locked is not 0 while they stick. It is empty if they never do.
	Locked string
}

// frictionGrip returns the grip of a part that has a locked channel, given its quantity that presses.
func frictionGrip(part, pressing string) Grip {
	return Grip{Pressing: part + "." + pressing, Locked: part + ".locked"}
}
