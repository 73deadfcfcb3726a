package rig

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

// NoJoint is the mount of the ground, and of a body that no joints tie to it.
const NoJoint engine.Joint = -1

// Body is how a body is drawn.
type Body struct {
	Parts  []Part
	Colour draw.Colour
	Hidden bool
	// Size is that of its largest part.
	Size float64
	// Copies counts the bodies of the same repeat, and Later tells that this is not the first of them.
	Copies int
	Later  bool
	// Mount is the joint that leads towards the ground, by way of Parent.
	Mount  engine.Joint
	Parent engine.Body
	// Beam is the one that it is a station of, or nil.
	Beam *Beam

	// pivot is the point about which its deflection is magnified.
	pivot engine.Anchor
	// anchors holds the points of the body that something is fixed to.
	anchors []r3.Vec
}

// Part is a solid of a body. Copies and Later are as for a body, and count the body's copies too.
type Part struct {
	*solid.Solid
	Copies int
	Later  bool

	shape bodies.Shape // nil for what the model gives no shape for
}

var (
	bodyColours  = [...]draw.Colour{draw.Blue, draw.Orange, draw.Green, draw.Pink, draw.Sky, draw.RGB(0xb8a400), draw.RGB(0x7d8fa6)}
	groundColour = draw.RGB(0x9a9a94)
)

func colourNamed(name string, otherwise draw.Colour) draw.Colour {
	if hex, err := strconv.ParseUint(strings.TrimPrefix(name, "#"), 16, 24); err == nil && len(name) == len("#rrggbb") {
		return draw.RGB(uint32(hex))
	}
	switch strings.ToLower(name) {
	case "blue":
		return draw.Blue
	case "orange":
		return draw.Orange
	case "green":
		return draw.Green
	case "sky":
		return draw.Sky
	case "yellow":
		return draw.Yellow
	case "red":
		return draw.Red
	case "purple":
		return draw.Pink
	case "grey", "gray":
		return groundColour
	}
	return otherwise
}

// measure finds the size, and what is hidden.
func (r *Rig) measure(start *engine.State, hide []string) {
	var places []r3.Vec
	for i, def := range r.Model.Bodies() {
		r.Bodies[i].Hidden = slices.Contains(hide, def.Name)
		if r.Bodies[i].Hidden || i == 0 {
			continue
		}
		pose := start.Pose(engine.Body(i))
		places = append(places, pose.Point(def.Mass.Centre))
		for _, point := range def.Points {
			places = append(places, pose.Point(point.At))
		}
		for _, shape := range def.Shapes {
			r.Size = max(r.Size, solid.Of(shape, 0).Size()/math.Sqrt2)
			places = append(places, pose.Point(shape.Frame.Origin))
		}
	}
	for i, joint := range r.Joints {
		if r.Shown(&joint) {
			places = append(places, start.Pose(joint.Second.Body).Point(joint.Second.Point))
		}
		if r.Shown(&joint) && (len(joint.Play) > 0 || r.MountAt(engine.Joint(i)) != nil) { // deflections are magnified to suit the size, so none may be missed
			r.Size = max(r.Size, 2*discRadius(r.Model.Bodies()[joint.Second.Body].Mass))
			for _, support := range joint.Supports {
				places = append(places, start.Pose(joint.Second.Body).Point(r3.Add(joint.Second.Point, r3.Scale(support.Along, joint.Axis))))
			}
		}
	}
	for _, place := range places {
		r.Size = max(r.Size, 1.3*r3.Norm(r3.Sub(place, places[0])))
	}
	if r.Size < 1e-9 {
		r.Size = r.gyration()
	}
}

// gyration returns a size for a mechanism that is all in one place, such as a pair of inertias.
func (r *Rig) gyration() float64 {
	size := 0.0
	for _, def := range r.Model.Bodies() {
		size = max(size, 2*discRadius(def.Mass))
	}
	if size == 0 {
		return 0.1
	}
	return size
}

// discRadius returns the radius of the uniform disc that has a body's greatest moment of inertia.
func discRadius(m bodies.Mass) float64 {
	if m.Mass == 0 {
		return 0
	}
	return math.Sqrt(2 * max(m.Inertia[0].X, m.Inertia[1].Y, m.Inertia[2].Z) / m.Mass)
}

// mountBodies spreads out from the ground along the joints.
func (r *Rig) mountBodies() {
	joints := make([][]engine.Joint, len(r.Bodies))
	for i, joint := range r.Joints {
		for _, end := range []engine.Anchor{joint.First, joint.Second} {
			joints[end.Body] = append(joints[end.Body], engine.Joint(i))
			r.anchor(end)
		}
	}
	for i := range r.Bodies {
		r.Bodies[i].Mount = NoJoint
	}
	for queue := []engine.Body{engine.Ground}; len(queue) > 0; queue = queue[1:] {
		for _, i := range joints[queue[0]] {
			joint := &r.Joints[i]
			if other := joint.First.Body + joint.Second.Body - queue[0]; other != engine.Ground && r.Bodies[other].Mount == NoJoint {
				r.Bodies[other].Mount, r.Bodies[other].Parent = i, queue[0]
				queue = append(queue, other)
			}
		}
	}
}

func (r *Rig) anchor(at engine.Anchor) {
	r.Bodies[at.Body].anchors = append(r.Bodies[at.Body].anchors, at.Point)
}

// colourBodies gives each family of bodies a colour, leaving until last those that the scene's shapes ask for.
func (r *Rig) colourBodies() {
	asked := map[draw.Colour]int{}
	for _, def := range r.Model.Bodies() {
		for _, shape := range def.Shapes {
			asked[colourNamed(shape.Colour, draw.Colour{})] = 1
		}
	}
	palette := bodyColours
	slices.SortStableFunc(palette[:], func(a, b draw.Colour) int { return asked[a] - asked[b] })
	copies, colours, used := map[string]int{}, map[string]draw.Colour{r.Model.Bodies()[0].Name: groundColour}, 0
	for i, def := range r.Model.Bodies() {
		if def.Inner { // it follows the body that stands for its part
			r.Bodies[i].Colour, r.Bodies[i].Later = r.Bodies[i-1].Colour, r.Bodies[i-1].Later
			continue
		}
		name := family(def.Name)
		if _, known := colours[name]; !known {
			colours[name] = palette[used%len(palette)]
			main := mainColour(def.Shapes)
			if beam := r.Bodies[i].Beam; beam != nil {
				main = beam.cut.Colour
			}
			if main != "" {
				colours[name] = colourNamed(main, colours[name])
			} else {
				used++
			}
		}
		r.Bodies[i].Colour, r.Bodies[i].Later = colours[name], copies[name] > 0
		copies[name]++
	}
	for i, def := range r.Model.Bodies() {
		r.Bodies[i].Copies = copies[family(def.Name)]
	}
}

// mainColour returns the colour of the largest shape, which those with none then share.
func mainColour(shapes []bodies.Placed) string {
	if len(shapes) == 0 {
		return ""
	}
	return slices.MaxFunc(shapes, func(a, b bodies.Placed) int { return cmp.Compare(a.Mass(1).Mass, b.Mass(1).Mass) }).Colour
}

func (r *Rig) addShapes() {
	for i, def := range r.Model.Bodies() {
		body := &r.Bodies[i]
		copies := map[string]int{}
		for _, shape := range def.Shapes {
			s := solid.Of(shape, r.Size/36)
			s.Colour, s.Fixed = colourNamed(shape.Colour, body.Colour), i == 0
			body.Parts = append(body.Parts, Part{Solid: s, Later: body.Later || copies[family(shape.Name)] > 0, shape: shape.Shape})
			copies[family(shape.Name)]++
		}
		for k, shape := range def.Shapes {
			body.Parts[k].Copies = max(body.Copies, copies[family(shape.Name)])
		}
	}
}

// add gives a body a solid that is not one of its shapes.
func (b *Body) add(s *solid.Solid, frame bodies.Pose) {
	s.Frame, s.Colour = frame, b.Colour
	b.Parts = append(b.Parts, Part{Solid: s, Copies: b.Copies, Later: b.Later})
}

// finishBodies notes each body's size, puts an index mark on one that is nothing but discs, and shades
// the second of a pair so that the two can be told apart.
func (r *Rig) finishBodies() {
	for i := 1; i < len(r.Bodies); i++ {
		body := &r.Bodies[i]
		if len(body.Parts) == 0 {
			continue
		}
		largest := slices.MaxFunc(body.Parts, func(a, b Part) int { return cmp.Compare(a.Size(), b.Size()) })
		largest.Index = !slices.ContainsFunc(body.Parts, func(p Part) bool { return !p.Round() && p.Teeth == 0 })
		body.Size = largest.Size()
		for _, part := range body.Parts {
			part.Deep = body.Copies == 2 && body.Later
		}
	}
}
