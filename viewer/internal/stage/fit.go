package stage

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

// Arrange shares an area between one view or two, each as wide as its shape needs.
func Arrange(views []View, area draw.Rect, record *track.Record) {
	for i := range views {
		views[i].refit(record)
		views[i].area, views[i].arrowLength = area, 0.19*min(area.Width()/float64(len(views))*1.2, area.Height())
	}
	if len(views) == 2 {
		left, right := &views[0], &views[1]
		aspect := func(v *View) float64 { return v.fit.Width() / v.fit.Height() }
		share := min(max(aspect(left)/(aspect(left)+aspect(right)), 0.36), 0.64)
		left.area.Right = math.Round(area.Left + share*area.Width())
		right.area.Left = left.area.Right
	}
	widest := 0
	if len(views) == 2 && views[1].area.Width() > views[0].area.Width()+1 {
		widest = 1
	}
	for i := range views {
		views[i].hasLegend, views[i].legendRoom = record.Rig.Elastic() && i == widest, 0
		if record.Rig.Elastic() {
			views[i].legendRoom = legendRow * float64(1+min(len(record.Rig.Beams), 1))
		}
		views[i].fill()
	}
	// Front and side line up, as on a drawing, unless one would be lost in its half.
	if len(views) == 2 && (views[0].Name+views[1].Name == "frontside" || views[0].Name+views[1].Name == "sidefront") {
		if common := min(views[0].scale, views[1].scale); common > 0.5*max(views[0].scale, views[1].scale) {
			level := (views[0].centre.Y + views[1].centre.Y) / 2
			views[0].scale, views[1].scale, views[0].centre.Y, views[1].centre.Y = common, common, level, level
		}
	}
}

// An overhang is a mark whose size is in pixels: an arrow of so many reference forces, or a support that
// reaches beyond it. Its place is in metres.
type overhang struct {
	at, arrow, reach draw.Point
}

// fill sets the scale. The room that the overhangs need depends on it, and so is found by a few guesses.
func (v *View) fill() {
	const margin = 14 // pixels of the view's border that an arrow may use
	room, need := v.stageArea(), v.fit
	for range 3 {
		v.centre, v.scale = need.Centre(), max(min(room.Width()/need.Width(), room.Height()/need.Height()), 1e-12)
		for _, o := range v.overhangs {
			need = need.With(draw.Along(o.at, draw.Along(o.reach, o.arrow, v.arrowLength-margin), 1/v.scale))
		}
	}
}

func (v *View) findOverhangs(record *track.Record) []overhang {
	var all []overhang
	camera, joints := solid.Camera{Scale: 1}, record.Rig.Joints
	for _, f := range record.Poses {
		camera.Eye, _ = v.eye(f)
		for i, force := range f.Forces {
			span, _ := camera.Direction(r3.Scale(1/record.Force, force))
			if bearing := f.Rig.Bearings[i]; r2.Norm(span) < 1.1 && v.joins(&joints[bearing.Joint]) {
				all = append(all, overhang{at: camera.Point(f.Seat(bearing)), arrow: span})
			}
		}
	}
	for i := range joints {
		if end, grounded := groundEnd(&joints[i]); grounded && v.joins(&joints[i]) && !slides(&joints[i]) && !v.turns() {
			all = append(all, overhang{at: camera.Point(end.Point), reach: draw.Pt(0, 30)})
		}
	}
	last := record.Poses[len(record.Poses)-1]
	return append(all, v.cushionOverhangs(last, camera.Point, min(record.Travel, record.Rig.Size/10))...)
}

// refit finds the room that a run needs. The view holds still through small changes, such as a slider makes.
func (v *View) refit(record *track.Record) {
	if v.fitted != nil && v.fitted.Rig == record.Rig && len(v.fitted.Poses) == len(record.Poses) && v.fitted.Magnification == record.Magnification {
		return
	}
	need := v.extent(record)
	slack := 0.03 * max(need.Width(), need.Height())
	if v.fitted == nil || !v.fitted.Done || !v.fit.Inset(-slack).Encloses(need) || !need.Inset(-4*slack).Encloses(v.fit) {
		v.fit, v.overhangs = need, v.findOverhangs(record)
	}
	v.fitted = record
}

// stageArea leaves room for the view's name, its scales, and the marks round the mechanism.
func (v *View) stageArea() draw.Rect {
	area := v.area.Inset(0.03*min(v.area.Width(), v.area.Height()) + 8)
	area.Top += 16 + v.legendRoom
	area.Bottom -= 22
	return area
}

// aim sets the camera for a shot.
func (v *View) aim(shot Shot) {
	v.camera.Eye, _ = v.eye(shot.Frame)
	v.camera.Scale = v.scale * math.Exp(v.zoom)
	v.camera.Origin = draw.Along(v.stageArea().Centre(), r2.Sub(v.pan, v.centre), v.camera.Scale)
}

// extent returns the room, in metres, that the mechanism needs over the whole run.
func (v *View) extent(record *track.Record) draw.Rect {
	moving, r := draw.Nowhere(), record.Rig
	camera := solid.Camera{Scale: 1}
	for _, f := range record.Poses {
		camera.Eye, _ = v.eye(f)
		v.lookAtBodies(Shot{Record: record, Frame: f})
		moving = moving.Union(v.partsExtent(&camera, f)).Union(v.beamsExtent(&camera, f)).Union(v.marksExtent(&camera, f))
	}
	if size := moving.Width() + moving.Height(); moving.Empty() || math.IsInf(size, 0) {
		moving = draw.Rect{}.Inset(-r.Size / 2)
	}
	all := moving
	for _, part := range r.Bodies[engine.Ground].Parts {
		// A floor or a wall may be far longer than anything that happens on it.
		if bounds := camera.See(part.Solid, bodies.At(r3.Vec{})).Bounds; v.showsPart(record.Poses[0], engine.Ground, part) &&
			moving.Inset(-max(moving.Width(), moving.Height())).Encloses(bounds) {
			all = all.Union(bounds)
		}
	}
	return all.Inset(-r.Size / 100)
}

func (v *View) partsExtent(camera *solid.Camera, f *rig.Frame) draw.Rect {
	room := draw.Nowhere()
	for i := 1; i < len(f.Poses); i++ {
		for _, part := range f.Rig.Bodies[i].Parts {
			if v.bodies[i].shown {
				room = room.Union(camera.See(part.Solid, f.Poses[i]).Bounds)
			}
		}
	}
	for _, belt := range f.Belts {
		if v.showsBoth(belt.Between) {
			room = room.Union(camera.See(belt.Solid, bodies.At(r3.Vec{})).Bounds)
		}
	}
	return room
}

func (v *View) marksExtent(camera *solid.Camera, f *rig.Frame) draw.Rect {
	room, r := draw.Nowhere(), f.Rig
	for _, bearing := range r.Bearings {
		if v.joins(&r.Joints[bearing.Joint]) {
			room = room.With(camera.Point(f.Seat(bearing)))
		}
	}
	for _, spring := range f.Springs {
		if v.showsBoth(spring.Between) {
			room = room.With(camera.Point(spring.From)).With(camera.Point(spring.To))
		}
	}
	for _, gap := range f.Gaps {
		room = room.With(camera.Point(gap.From)).With(camera.Point(gap.To))
	}
	return room
}
