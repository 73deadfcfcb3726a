// Package stage lays out what is known of a run as a drawing: views of the mechanism, plots and polar
// diagrams. The window and the images both use it.
package stage

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

// Shot is one moment of a run, and how to show it.
type Shot struct {
	Record *track.Record
	Frame  *rig.Frame
	// Exposure is the simulated time from one picture to the next: 0 for a still.
	Exposure float64
	Overlays Overlays
	// Chosen and Pointed name the bearings that have been clicked, and that the mouse is over.
	Chosen, Pointed string
}

// View is one way of looking at the mechanism. It remembers what it last drew, for picking.
type View struct {
	// Name is "front", "side", "top", "iso", "section:JOINT" or "end:JOINT".
	Name string

	zoom float64 // the logarithm of the magnification
	pan  r2.Vec  // in metres
	// fit is the room in metres that the run fitted needs, apart from its overhangs.
	fit       draw.Rect
	overhangs []overhang
	// centre is the place in the middle of the area, and scale the one at which all just fits.
	centre r2.Vec
	scale  float64
	fitted *track.Record

	area draw.Rect
	// legendRoom is the height kept for the legend of an elastic mechanism, which one view of a pair has.
	legendRoom float64
	hasLegend  bool
	// arrowLength is the length in pixels of the record's reference force.
	arrowLength float64

	camera  solid.Camera
	painter solid.Painter
	pieces  []solid.Piece
	seats   []seat
	labels  []draw.Rect
	points  []draw.Point
	bodies  []bodyLook
}

// The names of the views that turn with a shaft start with these.
const sectionPrefix, endPrefix = "section:", "end:"

func (v *View) isSection() bool { return strings.HasPrefix(v.Name, sectionPrefix) }

// turns reports whether the view turns with a shaft, so that paths and axes of the world have no place in it.
func (v *View) turns() bool { return v.isSection() || strings.HasPrefix(v.Name, endPrefix) }

// Names lists the views of a rig: the fixed ones, and two for each shaft in the ground.
func Names(r *rig.Rig) []string {
	names := []string{"front", "side", "top", "iso"}
	for i, body := range r.Bodies {
		if i > 0 && !body.Hidden && body.Mount != rig.NoJoint && body.Parent == engine.Ground && r.Spins(body.Mount) && !body.Later {
			joint := r.Joints[body.Mount].Name
			names = append(names, sectionPrefix+joint, endPrefix+joint)
		}
	}
	return names
}

// Exists reports whether a rig has the named view.
func Exists(r *rig.Rig, name string) bool {
	return shaftOf(r, name) != rig.NoJoint || slices.Contains(Names(r)[:4], name)
}

// Defaults returns the views that a scene asks for, or else those that suit it.
func Defaults(record *track.Record) []string {
	if asked := record.Scene.View.Views; len(asked) > 0 {
		return asked
	}
	for _, beam := range record.Rig.Beams {
		if axis := record.Poses[0].Poses[beam.Body()].Direction(beam.Axis()); math.Abs(axis.Z) > 0.5 {
			return []string{"side", "iso"} // the second shows what bends towards the first
		}
	}
	for i := range record.Rig.Joints {
		if axis := record.Poses[0].Axis(engine.Joint(i)); record.Rig.Spins(engine.Joint(i)) && math.Abs(axis.Rotation[2].Z) < 0.99 {
			return []string{"iso"}
		}
	}
	for _, joint := range record.Rig.Joints {
		if len(joint.Supports) > 0 || rig.PairOf(&joint) == rig.Prismatic && math.Abs(joint.Freedoms[0].Slide.Z) > 0.99 {
			return []string{"front", "side"}
		}
	}
	if seats := record.Rig.Cushions; slices.ContainsFunc(seats, func(c rig.Cushion) bool {
		return math.Abs(record.Poses[0].Housing(c.Bearing).Z-record.Poses[0].Housing(seats[0].Bearing).Z) > record.Rig.Size/100
	}) {
		return []string{"front", "side"}
	}
	return []string{"front"}
}

// Title returns a view's name for a reader.
func Title(name string) string {
	if joint, ok := strings.CutPrefix(name, sectionPrefix); ok {
		return "Section turning with " + joint
	}
	if joint, ok := strings.CutPrefix(name, endPrefix); ok {
		return "End view turning with " + joint
	}
	if name == "iso" {
		return "Three-quarter"
	}
	return strings.ToUpper(name[:1]) + name[1:]
}

func shaftOf(r *rig.Rig, view string) engine.Joint {
	_, name, _ := strings.Cut(view, ":")
	if view != sectionPrefix+name && view != endPrefix+name {
		return rig.NoJoint
	}
	return engine.Joint(slices.IndexFunc(r.Joints, func(j engine.JointDef) bool { return j.Name == name && !j.Inner }))
}

// rotor returns the body that a view turns with.
func rotor(r *rig.Rig, shaft engine.Joint) engine.Body {
	return movingEnd(&r.Joints[shaft]).Body
}

// eye returns the frame that the view looks from, and how fast that turns.
func (v *View) eye(f *rig.Frame) (eye bodies.Pose, omega r3.Vec) {
	right, up := r3.Vec{X: 1}, r3.Vec{Y: 1}
	switch shaft := shaftOf(f.Rig, v.Name); {
	case shaft != rig.NoJoint:
		body, axis := rotor(f.Rig, shaft), f.Rig.Joints[shaft].Axis
		own := bodies.Facing(axis)
		rest := f.Rest() // the view must not sway with a shaft that yields
		right, up = rest.Poses[body].Direction(axis), rest.Poses[body].Direction(own.Apply(right))
		if !v.isSection() {
			right, up = up, r3.Cross(right, up)
		} else if v.upright(f.Rig) {
			right, up = up, right
		}
		eye.Origin, omega = rest.Axis(shaft).Origin, f.Omegas[body]
	case v.Name == "side":
		right = r3.Vec{Z: 1}
	case v.Name == "top":
		up = r3.Vec{Z: -1}
	case v.Name == "iso":
		// Not truly isometric: looking down a cube's diagonal would hide half the edges of a boxy mechanism.
		const turned, raised = 36 * math.Pi / 180, 24 * math.Pi / 180
		sight := bodies.Turn(up, turned)
		sight = sight.Times(bodies.Turn(right, -raised))
		if standsOnZ(f.Rig.Model) {
			stand := bodies.Turn(right, math.Pi/2)
			sight = stand.Times(sight)
		}
		right, up = sight.Apply(right), sight.Apply(up)
	}
	axes := bodies.Matrix{right, up, r3.Cross(right, up)}
	eye.Rotation = axes.Transposed()
	return eye, omega
}

// upright reports whether a section's shaft stands up, as one along y or against gravity does.
func (v *View) upright(r *rig.Rig) bool {
	axis := r.Joints[shaftOf(r, v.Name)].Axis
	return math.Abs(axis.Y) > 0.9 && !standsOnZ(r.Model) || math.Abs(axis.Z) > 0.9 && standsOnZ(r.Model)
}

func standsOnZ(model *engine.Model) bool {
	g := model.Gravity()
	return -g.Z > math.Hypot(g.X, g.Y)
}

// Fit undoes all zooming and panning.
func (v *View) Fit() { v.zoom, v.pan, v.fitted = 0, r2.Vec{}, nil }

// Zoom magnifies the view by a factor, about a place in the picture.
func (v *View) Zoom(factor float64, about draw.Point) {
	zoom := min(max(v.zoom+math.Log(factor), -4), 8)
	v.Pan(r2.Scale(math.Exp(v.zoom-zoom)-1, r2.Sub(about, v.stageArea().Centre())))
	v.zoom = zoom
}

// Pan moves the drawing by a distance in the picture.
func (v *View) Pan(by draw.Point) {
	if v.camera.Scale > 0 {
		v.pan = draw.Along(v.pan, by, 1/v.camera.Scale)
	}
}

// Area returns where the view was last drawn.
func (v *View) Area() draw.Rect { return v.area }

// Grab is a point of a body that has been picked.
type Grab struct {
	At engine.Anchor
	// depth is the point's distance towards the viewer, and camera the one that it was picked through.
	depth  float64
	camera solid.Camera
}

// Under returns the place in the world, at the depth of the grab, that lies under a place in the picture.
func (g *Grab) Under(p draw.Point) r3.Vec { return g.camera.World(p, g.depth) }

// BodyAt returns the nearest moving body that was drawn at a place.
func (v *View) BodyAt(f *rig.Frame, p draw.Point) (Grab, bool) {
	for i := range slices.Backward(v.pieces) {
		piece := &v.pieces[i]
		if world, hit := v.camera.Hit(piece, p); hit && piece.Owner > 0 && piece.Owner < len(f.Poses) {
			at := engine.Anchor{Body: engine.Body(piece.Owner), Point: f.Poses[piece.Owner].Local(world)}
			return Grab{at, v.camera.Eye.Local(world).Z, v.camera}, true
		}
	}
	return Grab{}, false
}

// Locate returns where a point of the world was last drawn.
func (v *View) Locate(world r3.Vec) draw.Point { return v.camera.Point(world) }

// seat is where a bearing and its label were drawn.
type seat struct {
	name  string
	at    draw.Point
	label draw.Rect
}

// BearingsAt names the bearings that were drawn at a place.
func (v *View) BearingsAt(p draw.Point) []string {
	var names []string
	for _, s := range v.seats {
		if draw.Distance(s.at, p) < 9 || s.label.Holds(p) {
			names = append(names, s.name)
		}
	}
	return names
}
