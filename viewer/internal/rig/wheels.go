package rig

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

const (
	usualPressureAngle = 20 * math.Pi / 180
	// mostTeeth is more than can be seen; a wheel with more is drawn plain.
	mostTeeth = 600
)

// wheel is a gear or a pulley. One that meshes with several others is still one wheel.
type wheel struct {
	solid.Wheel
	body engine.Body
	// frame is at the centre in the world, with z along the axis. Turned by phase, its x runs through a tooth.
	frame  bodies.Pose
	phase  float64
	phased bool
}

// bearing returns the angle at which a point of the world lies from the wheel's centre.
func (w *wheel) bearing(point r3.Vec) float64 {
	p := w.frame.Local(point)
	return math.Atan2(p.Y, p.X)
}

// count returns how many teeth round the wheel an angle lies from the middle of a tooth.
func (w *wheel) count(angle float64) float64 {
	return (angle - w.phase) * float64(w.Teeth) / (2 * math.Pi)
}

// setCount turns the wheel so that count(angle) is as given.
func (w *wheel) setCount(angle, count float64) {
	w.phase, w.phased = angle-count*2*math.Pi/float64(max(w.Teeth, 1)), true
}

type gearbox struct {
	rig    *Rig
	start  *engine.State
	wheels []*wheel
	meshes [][2]*wheel
}

// addWheels gives teeth to the gears, racks and pulleys.
func (r *Rig) addWheels(start *engine.State) {
	g := gearbox{rig: r, start: start}
	descriptions := constraints.Descriptions(r.Model)
	var meshes []constraints.Mesh
	for _, description := range descriptions {
		meshes = append(meshes, description.Meshes...)
	}
	module := commonModule(meshes, start)
	for _, description := range descriptions {
		for _, mesh := range description.Meshes {
			if mesh.PitchRadii != nil {
				g.addGear(mesh, module)
			}
		}
		for _, band := range description.Bands {
			if band.SheaveAngle == 0 {
				g.addPulleys(band)
			}
		}
	}
	g.phaseMeshes()
	for _, mesh := range meshes {
		if mesh.PitchPoint != nil {
			g.addRack(mesh)
		}
	}
	for _, w := range g.wheels {
		g.fit(w)
	}
}

// commonModule returns a module that gives whole teeth to all the gears given by their radii, or 0.
func commonModule(meshes []constraints.Mesh, start *engine.State) float64 {
	var radii []float64
	for _, gear := range meshes {
		if gear.PitchRadii != nil && gear.Teeth[0] == 0 {
			first, second := gear.PitchRadii(start)
			radii = append(radii, first, second)
		}
	}
	for teeth := 16.0; teeth <= 120 && len(radii) > 0; teeth++ {
		module := 2 * slices.Min(radii) / teeth
		if !slices.ContainsFunc(radii, func(r float64) bool { return math.Abs(math.Remainder(2*r/module, 1)) > 1e-6 }) {
			return module
		}
	}
	return 0
}

func (g *gearbox) addPulleys(band constraints.Band) {
	axis := g.start.Pose(band.Pulleys[0].Centre.Body).Direction(unitOr(band.Axis, alongZ))
	for i, pulley := range band.Pulleys {
		g.wheel(pulley.Centre, axis, solid.Wheel{Teeth: band.Teeth[i], Radius: pulley.Radius})
	}
}

func (g *gearbox) addGear(gear constraints.Mesh, module float64) {
	first, second := gear.PitchRadii(g.start)
	if gear.Teeth[0] == 0 && module > 0 {
		gear.Teeth = [2]int{int(math.Round(2 * first / module)), int(math.Round(2 * second / module))}
	}
	axis := g.start.Pose(gear.First.Body).Direction(unitOr(gear.Axis, alongZ))
	mesh := [2]*wheel{
		g.wheel(gear.First, axis, solid.Wheel{Teeth: gear.Teeth[0], Radius: first, PressureAngle: gear.PressureAngle}),
		g.wheel(gear.Second, axis, solid.Wheel{Teeth: gear.Teeth[1], Radius: second, PressureAngle: gear.PressureAngle, Internal: gear.Internal}),
	}
	if mesh[0].body == engine.Ground {
		mesh[0].alignWith(mesh[1])
	} else if mesh[1].body == engine.Ground {
		mesh[1].alignWith(mesh[0])
	}
	g.meshes = append(g.meshes, mesh)
}

// alignWith moves a wheel along its axis into the plane of another.
func (w *wheel) alignWith(other *wheel) {
	w.frame.Origin = w.frame.Point(r3.Vec{Z: w.frame.Local(other.frame.Origin).Z})
}

// wheel finds a wheel, or adds it.
func (g *gearbox) wheel(centre engine.Anchor, axis r3.Vec, form solid.Wheel) *wheel {
	if axis.X+1.1*axis.Y+1.3*axis.Z < 0 { // all wheels on parallel axes must count their angles the same way
		axis = r3.Scale(-1, axis)
	}
	frame := bodies.Pose{Origin: g.start.Pose(centre.Body).Point(centre.Point), Rotation: bodies.Facing(axis)}
	for _, w := range g.wheels {
		if w.body == centre.Body && w.Teeth == form.Teeth && w.Internal == form.Internal && math.Abs(w.Radius-form.Radius) < 1e-3*form.Radius &&
			r3.Norm(r3.Sub(w.frame.Origin, frame.Origin)) < 1e-3*form.Radius {
			return w
		}
	}
	if form.PressureAngle == 0 {
		form.PressureAngle = usualPressureAngle
	}
	g.rig.anchor(centre)
	g.wheels = append(g.wheels, &wheel{Wheel: form, body: centre.Body, frame: frame})
	return g.wheels[len(g.wheels)-1]
}

// phaseMeshes turns the wheels so that a tooth meets a gap at each pitch point, working outwards along each train.
func (g *gearbox) phaseMeshes() {
	for len(g.meshes) > 0 {
		next := max(slices.IndexFunc(g.meshes, func(m [2]*wheel) bool { return m[0].phased || m[1].phased }), 0)
		known, other := g.meshes[next][0], g.meshes[next][1]
		g.meshes = slices.Delete(g.meshes, next, next+1)
		if other.phased {
			known, other = other, known
		}
		if known.phased = true; other.phased {
			continue
		}
		switch towards := known.bearing(other.frame.Origin); {
		case known.Internal:
			other.setCount(towards, known.count(towards))
		case other.Internal:
			other.setCount(towards+math.Pi, known.count(towards+math.Pi))
		default:
			other.setCount(towards+math.Pi, 0.5-known.count(towards))
		}
	}
}

func (g *gearbox) addRack(rack constraints.Mesh) {
	pitchPoint, pose := rack.PitchPoint(g.start), g.start.Pose(rack.Second.Body)
	inwards := r3.Sub(g.start.Pose(rack.First.Body).Point(rack.First.Point), pitchPoint)
	radius := r3.Norm(inwards)
	if radius == 0 {
		return
	}
	pinion := g.wheel(rack.First, g.start.Pose(rack.First.Body).Direction(unitOr(rack.Axis, alongZ)),
		solid.Wheel{Teeth: cmp.Or(rack.Teeth[0], 20), Radius: radius, PressureAngle: rack.PressureAngle})
	y, z := r3.Unit(inwards), pinion.frame.Direction(alongZ)
	axes := bodies.Matrix{r3.Cross(y, z), y, z}
	frame := bodies.Pose{Origin: pitchPoint, Rotation: axes.Transposed()}
	pitch := math.Pi * pinion.Module()
	frame.Origin = frame.Point(r3.Vec{X: pitch * math.Remainder(0.5-pinion.count(pinion.bearing(pitchPoint)), 1)})
	// The rack is as long as its body's shapes and points say, and else reaches a turn of the pinion each way.
	low, high := 0.0, 0.0
	for _, point := range g.rig.Model.Bodies()[rack.Second.Body].Points {
		x := frame.Local(pose.Point(point.At)).X
		low, high = min(low, x), max(high, x)
	}
	for _, part := range g.rig.Bodies[rack.Second.Body].Parts {
		placed := pose.Place(part.Frame)
		x, along := frame.Local(placed.Origin).X, placed.Rotation.Undo(axes[0])
		low, high = min(low, x-part.Reach(r3.Scale(-1, along))), max(high, x+part.Reach(along))
	}
	if high-low < 2*radius {
		low, high = -2*math.Pi*radius, 2*math.Pi*radius
	}
	teeth := solid.Rack(pinion.Module(), pinion.PressureAngle,
		int(max(low/pitch+0.5, -mostTeeth)), int(min(high/pitch-0.5, mostTeeth)), g.rig.wheelHeight())
	g.rig.Bodies[rack.Second.Body].add(teeth, within(pose, frame))
}

func (r *Rig) wheelHeight() float64 { return r.Size / 30 }

// within returns a frame of the world as a body at pose sees it.
func within(pose, frame bodies.Pose) bodies.Pose {
	back := pose.Rotation.Transposed()
	return bodies.Pose{Origin: pose.Local(frame.Origin), Rotation: back.Times(frame.Rotation)}
}

// fit gives a wheel to its body, in place of the disc that stands for it, if there is one.
func (g *gearbox) fit(w *wheel) {
	if !(w.Radius > 0) { // in a pose that does not assemble
		return
	}
	body := &g.rig.Bodies[w.body]
	frame := within(g.start.Pose(w.body), w.frame.Place(bodies.Pose{Rotation: bodies.Turn(alongZ, w.phase)}))
	plain := w.Teeth < 3 || w.Teeth > mostTeeth
	blank := w.blank(body, frame)
	switch {
	case blank != nil && plain:
	case blank != nil:
		disc := blank.shape.(bodies.Disc)
		if w.Height, w.Rim = disc.Thickness, disc.InnerRadius; w.Internal {
			w.Rim = disc.Radius
		}
		frame.Origin = blank.Frame.Origin
		toothed := w.Solid()
		toothed.Frame, toothed.Colour = frame, blank.Colour
		blank.Solid = toothed
	case plain && w.Internal:
		body.add(solid.Ring(1.1*w.Radius, w.Radius, g.rig.wheelHeight()), frame)
	case plain:
		body.add(solid.Ring(w.Radius, 0, g.rig.wheelHeight()), frame)
	default:
		w.Height = g.rig.wheelHeight()
		body.add(w.Solid(), frame)
	}
}

// blank returns the disc of a body that has about the wheel's size and is nearest to its plane, or nil.
func (w *wheel) blank(body *Body, frame bodies.Pose) *Part {
	var best *Part
	slack := 0.05 * w.Radius
	if w.Teeth > 0 {
		slack = max(slack, 1.5*w.Module())
	}
	for i := range body.Parts {
		part := &body.Parts[i]
		disc, isDisc := part.shape.(bodies.Disc)
		if w.Internal {
			disc.Radius = disc.InnerRadius
		}
		at := within(frame, part.Frame)
		if isDisc && part.Teeth == 0 && math.Abs(disc.Radius-w.Radius) < slack && math.Hypot(at.Origin.X, at.Origin.Y) < slack/5 &&
			math.Abs(at.Rotation[2].Z) > 0.999 && (best == nil || math.Abs(at.Origin.Z) < math.Abs(frame.Local(best.Frame.Origin).Z)) {
			best = part
		}
	}
	return best
}
