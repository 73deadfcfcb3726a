package stage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

// bodyLook is how a body appears in one shot.
type bodyLook struct {
	shown bool
	// turn is the angle through which it turns, as the view sees it, from one picture to the next.
	turn float64
}

// mostAdvance is the share of its period by which a pattern may move from one picture to the next. The eye
// pairs each copy with the nearest in the next picture, which is the wrong one from half a period on.
const mostAdvance = 0.45

// strobes reports whether something that repeats so many times a turn might seem to stand still or run backwards.
func strobes(turn float64, repeats int) bool {
	return turn > mostAdvance*2*math.Pi/float64(max(repeats, 3))
}

// Draw adds the view of a shot to the area that Arrange has given it.
func (v *View) Draw(p *draw.Picture, shot Shot) {
	v.labels, v.seats = v.labels[:0], v.seats[:0]
	p.ClipTo(v.area)
	v.aim(shot)
	if v.isSection() {
		shot.Frame = shot.Frame.Flattened(v.camera.Eye.Direction(r3.Vec{Z: 1}))
	}
	v.lookAtBodies(shot)
	l := &p.Moving
	v.painter.List, v.painter.Camera = l, &v.camera
	v.drawSupports(l, shot)
	v.drawSolids(shot)
	v.drawStrands(l, shot)
	v.drawSpins(l, shot)
	v.drawOverlays(l, shot)
	p.ClipTo(p.Bounds())
}

// lookAtBodies decides which bodies are shown. A view that turns has only those on its own line of shafts.
func (v *View) lookAtBodies(shot Shot) {
	f, r := shot.Frame, shot.Frame.Rig
	_, omega := v.eye(f)
	shaft := shaftOf(r, v.Name)
	v.bodies = v.bodies[:0]
	for i := range r.Bodies {
		shown := !r.Bodies[i].Hidden && (shaft == rig.NoJoint || onShaft(f.Rest(), engine.Body(i), shaft))
		v.bodies = append(v.bodies, bodyLook{shown, r3.Norm(r3.Sub(f.Omegas[i], omega)) * shot.Exposure})
	}
}

// onShaft reports whether a body is carried by a joint in line with a shaft.
func onShaft(f *rig.Frame, body engine.Body, shaft engine.Joint) bool {
	r, line := f.Rig, f.Axis(shaft)
	for ; r.Bodies[body].Mount != rig.NoJoint; body = r.Bodies[body].Parent {
		if mount := r.Bodies[body].Mount; r.Spins(mount) && coaxial(f.Axis(mount), line.Origin, line.Direction(r3.Vec{Z: 1}), r.Size) {
			return true
		}
	}
	return false
}

// coaxial reports whether the z axis of a frame is the line through a point along a direction.
func coaxial(frame bodies.Pose, point, direction r3.Vec, size float64) bool {
	p, d := frame.Local(point), frame.Rotation.Undo(direction)
	return math.Hypot(p.X, p.Y) < 1e-3*size && math.Hypot(d.X, d.Y) < 1e-3
}

func (v *View) showsBoth(between [2]engine.Body) bool {
	first, second := between[0], between[1]
	return (v.bodies[first].shown || first == engine.Ground) && (v.bodies[second].shown || second == engine.Ground) &&
		(v.bodies[first].shown || v.bodies[second].shown)
}

func (v *View) joins(joint *engine.JointDef) bool {
	return v.showsBoth([2]engine.Body{joint.First.Body, joint.Second.Body})
}

// steady reports whether a mark at a place on a body is worth drawing and can be followed by eye.
func (v *View) steady(shot Shot, body engine.Body, at r3.Vec) bool {
	return !v.crowded(shot.Frame.Rig, body, at) && v.followable(shot, body, at)
}

// crowded reports whether a mark on a repeated body would be off the plane of a section, or lost among its like.
func (v *View) crowded(r *rig.Rig, body engine.Body, at r3.Vec) bool {
	if v.isSection() {
		return r.Bodies[body].Copies > 1 && math.Abs(v.camera.Eye.Local(at).Z) > r.Size/500
	}
	return r.Bodies[body].Copies >= rig.Crowded && r.Bodies[body].Size*v.camera.Scale < 40
}

func (v *View) followable(shot Shot, body engine.Body, at r3.Vec) bool {
	copies := shot.Frame.Rig.Bodies[body].Copies
	if !strobes(v.bodies[body].turn, copies) {
		return true
	}
	p := v.whirlAxis(shot, body, copies).Local(at)
	return math.Hypot(p.X, p.Y)*v.camera.Scale < 2
}

// showsPart adds to the parts of the bodies shown the fixed wheels that a turning view is centred on.
func (v *View) showsPart(f *rig.Frame, body engine.Body, part rig.Part) bool {
	return v.bodies[body].shown || body == engine.Ground && v.turns() && centred(f, body, part, f.Rest().Axis(shaftOf(f.Rig, v.Name)))
}

// centred reports whether a part is a disc or a wheel on an axis.
func centred(f *rig.Frame, body engine.Body, part rig.Part, axis bodies.Pose) bool {
	placed := f.Poses[body].Place(part.Frame)
	return (part.Round() || part.Teeth > 0) && coaxial(axis, placed.Origin, placed.Direction(r3.Vec{Z: 1}), f.Rig.Size)
}

// whirlAxis returns the axis about which a fast body is blurred: that of the first fast shaft between
// the ground and it, or else that of a turning view, or else its own.
func (v *View) whirlAxis(shot Shot, body engine.Body, repeats int) bodies.Pose {
	f, r := shot.Frame, shot.Frame.Rig
	shaft := shaftOf(r, v.Name)
	for at := body; r.Bodies[at].Mount != rig.NoJoint; at = r.Bodies[at].Parent {
		if mount := r.Bodies[at].Mount; r.Spins(mount) && strobes(v.bodies[at].turn, repeats) {
			shaft = mount
		}
	}
	if shaft != rig.NoJoint {
		return f.Borne(body, f.Rest().Axis(shaft))
	}
	return bodies.Pose{Origin: f.Poses[body].Point(r.Model.Bodies()[body].Mass.Centre), Rotation: bodies.Facing(r3.Unit(f.Omegas[body]))}
}

func (v *View) drawSolids(shot Shot) {
	f := shot.Frame
	v.pieces = v.pieces[:0]
	for i := range f.Rig.Bodies {
		for _, part := range f.Rig.Bodies[i].Parts {
			if v.showsPart(f, engine.Body(i), part) {
				v.addPart(shot, engine.Body(i), part)
			}
		}
	}
	v.addBeams(shot)
	for _, belt := range f.Belts {
		if v.showsBelt(belt) {
			v.pieces = append(v.pieces, v.camera.See(v.beltSolid(belt), bodies.At(r3.Vec{})))
		}
	}
	v.pieces = v.camera.Order(v.pieces)
	if !v.isSection() {
		v.painter.PaintAll(v.pieces)
		return
	}
	for _, piece := range v.pieces {
		v.painter.Beyond(piece)
	}
	// Small parts go last, or a plain hub would bury the shafts and weights that the model lets it overlap.
	solid.LargestFirst(v.pieces)
	for _, piece := range v.pieces {
		v.painter.Section(piece)
	}
}

func (v *View) addPart(shot Shot, body engine.Body, part rig.Part) {
	pose, turn := shot.Frame.Poses[body], v.bodies[body].turn
	piece := v.camera.See(part.Solid, pose)
	piece.Smear = strobes(turn, part.Teeth)
	if strobes(turn, part.Copies) {
		switch axis := v.whirlAxis(shot, body, part.Copies); {
		case centred(shot.Frame, body, part, axis):
			piece.Plain = strobes(turn, 1)
		case part.Later:
			return
		default:
			piece = v.camera.See(part.Swept(pose, axis), bodies.At(r3.Vec{}))
			piece.Opacity = min(0.4+0.02*float64(part.Copies), 0.75)
		}
	}
	if v.isSection() && part.Copies > 1 && !piece.Cut() {
		return
	}
	piece.Owner = int(body)
	v.pieces = append(v.pieces, piece)
}

func (v *View) showsBelt(belt rig.Belt) bool {
	if v.isSection() && belt.Wraps[0] != nil {
		return v.bodies[belt.Between[0]].shown || v.bodies[belt.Between[1]].shown
	}
	return v.showsBoth(belt.Between)
}

// beltSolid returns a belt as a section shows it: wrapped all round the pulley that the cut turns with.
func (v *View) beltSolid(belt rig.Belt) *solid.Solid {
	for i, wrap := range belt.Wraps {
		if wrap != nil && v.isSection() && v.bodies[belt.Between[i]].shown {
			return wrap
		}
	}
	return belt.Solid
}

// drawStrands adds the springs, and the marks that show a belt moving.
func (v *View) drawStrands(l *draw.List, shot Shot) {
	f := shot.Frame
	for _, spring := range f.Springs {
		if v.showsBoth(spring.Between) && v.steady(shot, spring.Between[0], spring.From) && v.steady(shot, spring.Between[1], spring.To) {
			v.coil(l, v.camera.Point(spring.From), v.camera.Point(spring.To), min(f.Rig.Size/45*v.camera.Scale, 12))
		}
	}
	for _, belt := range f.Belts {
		_, towards := v.camera.Direction(belt.Frame.Direction(r3.Vec{Z: 1}))
		if !v.showsBoth(belt.Between) || math.Abs(towards) < 0.99 {
			continue
		}
		if belt.Wedged { // a V-belt would be hidden by its sheaves just where its radius is to be seen
			ghost := v.camera.See(belt.Solid, bodies.At(r3.Vec{}))
			ghost.Opacity = 0.7
			v.painter.Paint(ghost)
		}
		if belt.Speed*shot.Exposure > mostAdvance*belt.Pitch {
			continue
		}
		for _, mark := range belt.Marks {
			l.Circle(draw.Filled(draw.Ink.Faded(0.7)), v.camera.Point(mark), 1.4)
		}
	}
}

func (v *View) coil(l *draw.List, from, to draw.Point, radius float64) {
	const zigzags = 14
	span := r2.Sub(to, from)
	if r2.Norm(span) < 2 {
		return
	}
	across := draw.Across(r2.Unit(span))
	v.points = append(v.points[:0], from, draw.Along(from, span, 0.1))
	for i := range zigzags {
		v.points = append(v.points, draw.Along(draw.Along(from, span, 0.1+0.8*(float64(i)+0.5)/zigzags), across, radius*float64(i%2*2-1)))
	}
	l.Line(draw.Pen(draw.Ink.Faded(0.85), 1.3), append(v.points, draw.Along(from, span, 0.9), to)...)
}

// drawSpins shows which way each blurred shaft turns, by an arrow that grows with its speed.
func (v *View) drawSpins(l *draw.List, shot Shot) {
	f, r := shot.Frame, shot.Frame.Rig
	v.points = v.points[:0]
	for i, body := range r.Bodies {
		if v.turns() || !v.bodies[i].shown || body.Mount == rig.NoJoint || body.Parent != engine.Ground || !strobes(v.bodies[i].turn, 1) {
			continue
		}
		_, rate := v.camera.Direction(f.Omegas[i])
		centre, radius := v.camera.Point(f.Axis(body.Mount).Origin), 0.22*body.Size*v.camera.Scale
		if math.Abs(rate) < 0.99*r3.Norm(f.Omegas[i]) || radius < 10 || slices.Contains(v.points, centre) {
			continue
		}
		v.points = append(v.points, centre)
		const top, shortest, longest = -math.Pi / 2, 0.5, 2.6
		half := math.Copysign(shortest+(longest-shortest)*min(math.Abs(rate)/shot.Record.TurnRate, 1), rate) / 2
		arc := draw.AppendArc(nil, centre, radius, top+half, top-half)
		end, colour := arc[len(arc)-1], draw.Muted.Faded(0.8)
		l.Line(draw.Pen(colour, 1.3), arc...)
		l.Arrow(colour, 1.3, end, draw.Along(end, draw.Across(r2.Unit(r2.Sub(end, centre))), math.Copysign(9, -rate)))
	}
}
