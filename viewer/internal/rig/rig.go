// Package rig works out, from a model alone, what there is to draw, and reads from a state where it is.
package rig

import (
	"regexp"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// Rig is what does not change in the drawing of a mechanism.
type Rig struct {
	Model *engine.Model
	// Size is about the width of the mechanism. It sets the size of what the model gives none for.
	Size float64
	// Bodies are those of the model, in its order.
	Bodies []Body
	// Joints holds those of the model, and then one for each of the Mounts.
	Joints   []engine.JointDef
	Mounts   []Mount
	Cushions []Cushion
	Beams    []*Beam
	Bearings []Bearing
	Traces   []Trace
	// HasContacts tells whether anything can be open, slipping or locked.
	HasContacts bool

	// flexure is nil for a rigid mechanism.
	flexure *flexure
	// readers add to a frame the parts that change shape, such as springs and belts.
	readers []func(*engine.State, *Frame)
	// belts counts those that the readers add to Frame.Belts, one each.
	belts int
	// solved are the readers that need the forces, for the state of contacts.
	solved []func(*engine.State, *Frame)
}

// Bearing is a place where a joint's force is shown: the joint itself, or one of its supports.
type Bearing struct {
	Name  string
	Joint engine.Joint
	// Support indexes the joint's supports, and is -1 where it has none.
	Support int
}

// Trace is a point whose path is drawn.
type Trace struct {
	Name string
	At   engine.Anchor
}

// New returns the rig of a model. Teeth are made to mesh in the state start.
func New(model *engine.Model, view scenes.View, start *engine.State) *Rig {
	r := &Rig{Model: model, Bodies: make([]Body, len(model.Bodies())), Joints: slices.Clip(model.Joints())}
	r.findBeams()
	r.findCushions()
	r.measure(start, view.Hide)
	r.mountBodies()
	r.colourBodies()
	r.addShapes()
	r.addWheels(start)
	r.addParts(start)
	r.addPlainLinks(start)
	r.addCrosses()
	r.finishBodies()
	for _, beam := range r.Beams {
		r.slice(beam, start)
	}
	r.addFlexure()
	r.chooseBearings(view.Forces)
	for i, body := range model.Bodies() {
		for _, point := range body.Points {
			if name := body.Name + "." + point.Name; slices.Contains(view.Trace, name) {
				r.Traces = append(r.Traces, Trace{name, engine.Anchor{Body: engine.Body(i), Point: point.At}})
			}
		}
		if slices.Contains(view.Trace, body.Name) && !body.Inner {
			r.Traces = append(r.Traces, Trace{body.Name, engine.Anchor{Body: engine.Body(i)}})
		}
	}
	return r
}

// Crowded is the number of copies above which a repeated part is drawn without marks or arrows.
const Crowded = 4

// Shown reports whether a joint is marked in the drawing.
func (r *Rig) Shown(joint *engine.JointDef) bool {
	return !joint.Inner && !r.Bodies[joint.First.Body].Hidden && !r.Bodies[joint.Second.Body].Hidden
}

// chooseBearings takes the joints that are named, or else as many of those that turn as can be read.
func (r *Rig) chooseBearings(named []string) {
	const most = 10
	var grounded, others []Bearing
	for i := range r.Joints {
		joint := &r.Joints[i]
		copies := max(r.Bodies[joint.First.Body].Copies, r.Bodies[joint.Second.Body].Copies)
		turns := (joint.Ball || slices.ContainsFunc(joint.Freedoms, engine.Freedom.Turns)) && PairOf(joint) != Planar
		wanted := r.Shown(joint) && copies <= Crowded && (turns || len(joint.Play) > 0 || r.Clamped(joint) != nil)
		if named != nil {
			wanted = slices.Contains(named, joint.Name)
		}
		if !wanted {
			continue
		}
		list := &others
		if joint.First.Body == engine.Ground || joint.Second.Body == engine.Ground {
			list = &grounded
		}
		for k, support := range joint.Supports {
			*list = append(*list, Bearing{joint.Name + "." + support.Name, engine.Joint(i), k})
		}
		if len(joint.Supports) == 0 {
			*list = append(*list, Bearing{joint.Name, engine.Joint(i), -1})
		}
	}
	if named == nil && len(grounded)+len(others) > most {
		grounded, others = grounded[:min(len(grounded), most)], nil
	}
	r.Bearings = slices.Concat(grounded, others)
}

// Clamped returns the beam that a joint welds to the ground, or nil.
func (r *Rig) Clamped(joint *engine.JointDef) *Beam {
	if !welded(joint) || min(joint.First.Body, joint.Second.Body) != engine.Ground {
		return nil
	}
	return r.Bodies[joint.First.Body+joint.Second.Body].Beam
}

// family returns a name without the indices that repeat gives to copies.
func family(name string) string { return copyIndex().ReplaceAllString(name, "") }

var copyIndex = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\[\d+\]`) })

func unitOr(v, otherwise r3.Vec) r3.Vec {
	if r3.Norm2(v) == 0 {
		return otherwise
	}
	return r3.Unit(v)
}

var alongZ = r3.Vec{Z: 1}

// Housing returns the body in whose axes a bearing's load is plotted: the ground if it can be.
func (r *Rig) Housing(b Bearing) engine.Body {
	if joint := &r.Joints[b.Joint]; joint.Second.Body != engine.Ground {
		return joint.First.Body
	}
	return engine.Ground
}
