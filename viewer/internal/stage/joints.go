package stage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
)

var (
	symbolStyle = draw.Style{Fill: draw.White, Line: draw.Ink, Width: 1.1}
	hatchPen    = draw.Pen(draw.Muted, 0.8)
)

// endOn is the cosine, to the line of sight, above which a joint is drawn as seen along its axis.
const endOn = 0.95

// groundEnd returns a joint's anchor in the ground, if it has one.
func groundEnd(joint *engine.JointDef) (engine.Anchor, bool) {
	if joint.First.Body == engine.Ground {
		return joint.First, true
	}
	return joint.Second, joint.Second.Body == engine.Ground
}

func slides(joint *engine.JointDef) bool {
	pair := rig.PairOf(joint)
	return pair == rig.Prismatic || pair == rig.Slot
}

// movingEnd returns a joint's second anchor, or its first if the second is in the ground.
func movingEnd(joint *engine.JointDef) engine.Anchor {
	if joint.Second.Body == engine.Ground {
		return joint.First
	}
	return joint.Second
}

// drawSupports adds, under the parts, what holds them to the ground.
func (v *View) drawSupports(l *draw.List, shot Shot) {
	r := shot.Frame.Rig
	v.points = v.points[:0]
	for i := range r.Joints {
		joint := &r.Joints[i]
		end, grounded := groundEnd(joint)
		if !grounded || !v.joins(joint) || rig.PairOf(joint) == rig.Planar || r.MountAt(engine.Joint(i)) != nil {
			continue
		}
		if beam := r.Clamped(joint); beam != nil {
			v.drawClamp(l, shot.Frame, beam, movingEnd(joint))
			continue
		}
		at := v.camera.Point(end.Point)
		along, towards := v.camera.Direction(shot.Frame.Axis(engine.Joint(i)).Direction(r3.Vec{Z: 1}))
		switch {
		case slides(joint):
			v.guide(l, shot, joint, r3.Unit(shot.Frame.Poses[joint.First.Body].Direction(joint.Freedoms[0].Slide)))
		case slices.Contains(v.points, at):
		case r.Spins(engine.Joint(i)) && math.Abs(towards) < 0.05:
			v.centreLine(l, shot.Frame, rotor(r, engine.Joint(i)), at, along)
		case !v.turns() && len(joint.Supports)+len(joint.Play) == 0 && !slices.ContainsFunc(r.Bodies[engine.Ground].Parts, func(p rig.Part) bool { return p.Covers(end.Point) }):
			pedestal(l, at, v.pedestalHeight(r, joint))
		}
		v.points = append(v.points, at)
	}
	for _, spring := range shot.Frame.Springs {
		for i, ends := range [2][2]r3.Vec{{spring.From, spring.To}, {spring.To, spring.From}} {
			if at, other := v.camera.Point(ends[0]), v.camera.Point(ends[1]); spring.Between[i] == engine.Ground && v.showsBoth(spring.Between) && at != other {
				wall(l, at, r2.Unit(r2.Sub(at, other)), 13)
			}
		}
	}
}

// centreLine marks an axis as far as a body reaches along it.
func (v *View) centreLine(l *draw.List, f *rig.Frame, body engine.Body, at, along draw.Point) {
	const beyond = 22
	before, after := 0.0, 0.0
	for _, part := range f.Rig.Bodies[body].Parts {
		piece := v.camera.See(part.Solid, f.Poses[body])
		before, after = max(before, v.camera.Beside(&piece, at, r2.Scale(-1, along))), max(after, v.camera.Beside(&piece, at, along))
	}
	if beam := f.Rig.Bodies[body].Beam; beam != nil {
		for _, tip := range f.Tips(beam) {
			reach := r2.Dot(r2.Sub(v.camera.Point(tip), at), along)
			before, after = max(before, -reach), max(after, reach)
		}
	}
	l.CentreLine(draw.Along(at, along, -before-beyond), draw.Along(at, along, after+beyond))
}

// wall adds a piece of the ground: a line through a point, hatched on the side that inwards points to.
func wall(l *draw.List, at, inwards draw.Point, half float64) {
	a, b := draw.Along(at, draw.Across(inwards), half), draw.Along(at, draw.Across(inwards), -half)
	l.Hatch(hatchPen, at, inwards.X*inwards.Y > -0.1, []draw.Point{a, b, draw.Along(b, inwards, 7), draw.Along(a, inwards, 7)})
	l.Line(draw.Pen(draw.Ink, 1.2), a, b)
}

// pedestalHeight lets a support show beyond the end of its link, though not beyond a large wheel.
func (v *View) pedestalHeight(r *rig.Rig, joint *engine.JointDef) float64 {
	const least, most, showing = 24, 56, 12
	end, margin := movingEnd(joint), 0.0
	for _, part := range r.Bodies[end.Body].Parts {
		margin = max(margin, part.Margin(end.Point)*v.camera.Scale)
	}
	if margin+showing > most {
		return least
	}
	return max(margin+showing, least)
}

func pedestal(l *draw.List, pin draw.Point, height float64) {
	half := 0.55 * height
	l.Polygon(draw.Style{Fill: draw.Panel, Line: draw.Ink, Width: 1.1}, pin, r2.Add(pin, draw.Pt(half, height)), r2.Add(pin, draw.Pt(-half, height)))
	wall(l, r2.Add(pin, draw.Pt(0, height)), draw.Pt(0, 1), half+8)
}

// guide adds the track of a slider, as long as its travel.
func (v *View) guide(l *draw.List, shot Shot, joint *engine.JointDef, direction r3.Vec) {
	along, _ := v.camera.Direction(direction)
	if r2.Norm(along) < 0.1 {
		return
	}
	end, _ := groundEnd(joint)
	slider := movingEnd(joint)
	low, high := math.Inf(1), math.Inf(-1)
	for _, f := range shot.Record.Poses {
		travel := r3.Dot(r3.Sub(f.Point(slider), end.Point), direction)
		low, high = min(low, travel), max(high, travel)
	}
	size := shot.Frame.Rig.Size
	from := v.camera.Point(r3.Add(end.Point, r3.Scale(low-size/12, direction)))
	to := v.camera.Point(r3.Add(end.Point, r3.Scale(high+size/12, direction)))
	l.CentreLine(from, to)
	if len(shot.Frame.Rig.Bodies[engine.Ground].Parts) > 0 { // the scene draws its own frame
		return
	}
	// The walls touch the narrowest of the slider's parts that lie on its line.
	middle, across := r2.Scale(0.5, r2.Add(from, to)), draw.Across(r2.Unit(along))
	left, right := math.Inf(1), math.Inf(1)
	for _, part := range shot.Frame.Rig.Bodies[slider.Body].Parts {
		piece := v.camera.See(part.Solid, shot.Frame.Poses[slider.Body])
		if a, b := v.camera.Beside(&piece, middle, across), v.camera.Beside(&piece, middle, r2.Scale(-1, across)); a > 0 && b > 0 && a+b < left+right {
			left, right = a, b
		}
	}
	wall(l, draw.Along(middle, across, left+1), across, draw.Distance(from, to)/2)
	wall(l, draw.Along(middle, across, -right-1), r2.Scale(-1, across), draw.Distance(from, to)/2)
}

// drawJoints adds the pins, and the bearings of shafts seen from the side.
func (v *View) drawJoints(l *draw.List, shot Shot) {
	f, r := shot.Frame, shot.Frame.Rig
	radius := 0.8 * v.markRadius()
	for i := range r.Joints {
		joint := &r.Joints[i]
		axis := f.Axis(engine.Joint(i))
		if joint.Inner || !v.joins(joint) || !v.steady(shot, joint.First.Body, f.Housing(rig.Bearing{Joint: engine.Joint(i), Support: -1})) || !v.steady(shot, joint.Second.Body, axis.Origin) {
			continue
		}
		along, towards := v.camera.Direction(axis.Direction(r3.Vec{Z: 1}))
		switch at, spins := v.camera.Point(axis.Origin), r.Spins(engine.Joint(i)); {
		case len(joint.Supports) > 0 && math.Abs(towards) < endOn:
			for k := range joint.Supports {
				v.drawBearing(l, shot, rig.Bearing{Joint: engine.Joint(i), Support: k}, r2.Unit(along))
			}
		case spins && math.Abs(towards) > 0.05 && math.Abs(towards) < endOn: // a hinge at a slant shows its axis
			l.Line(draw.Pen(draw.Ink, 1.4), draw.Along(at, along, -4*radius), draw.Along(at, along, 4*radius))
			l.Circle(symbolStyle, at, 0.8*radius)
		case spins && math.Abs(towards) > 0.05, joint.Ball, rig.PairOf(joint) == rig.Slot:
			l.Circle(symbolStyle, at, radius)
		}
	}
}

// journal returns the radius of the thinnest shaft of a body that passes through a seat, or 0.
func journal(f *rig.Frame, body engine.Body, seat r3.Vec) float64 {
	radius, at := 0.0, f.Poses[body].Local(seat)
	if beam := f.Rig.Bodies[body].Beam; beam != nil {
		return beam.Radius(at)
	}
	for _, part := range f.Rig.Bodies[body].Parts {
		if own := part.Reach(r3.Vec{X: 1}); part.Round() && part.Covers(at) && math.Abs(part.Frame.Local(at).Z) <= 0.51*part.Height() &&
			(radius == 0 || own < radius) {
			radius = own
		}
	}
	return radius
}

// bearingSymbol adds the crossed boxes that stand for a rolling bearing on each side of a shaft, and returns their reach.
func bearingSymbol(l *draw.List, at, along draw.Point, radius float64, grounded bool) float64 {
	const half = 5
	inner := max(radius, 3)
	outer := inner + 2*half
	for _, side := range [2]float64{-1, 1} {
		out := r2.Scale(side, draw.Across(along))
		corner := func(a, o float64) draw.Point { return draw.Along(draw.Along(at, along, a), out, o) }
		l.Polygon(symbolStyle, corner(-half, inner), corner(half, inner), corner(half, outer), corner(-half, outer))
		l.Polygon(draw.Pen(draw.Ink, 0.7), corner(-half, inner), corner(half, outer), corner(half, inner), corner(-half, outer))
		if grounded {
			wall(l, corner(0, outer), out, 11)
		}
	}
	return outer
}
