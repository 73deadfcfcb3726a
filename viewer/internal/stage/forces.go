package stage

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// An arrow is a force as it appears.
type arrow struct {
	name, text string
	colour     draw.Colour
	at, span   draw.Point
	// towards is the part, in pixels, that points at the viewer.
	towards float64
	// whirl is the length of a force that turns too fast to be drawn as an arrow.
	whirl float64
	// share is the size of the force over that of the reference force.
	share float64
}

func (v *View) drawForces(l *draw.List, shot Shot) {
	f, r := shot.Frame, shot.Frame.Rig
	var arrows []arrow
	for i, bearing := range r.Bearings {
		joint, at := &r.Joints[bearing.Joint], f.Seat(bearing)
		if !v.joins(joint) || !v.steady(shot, joint.First.Body, f.Housing(bearing)) {
			continue
		}
		v.seats = append(v.seats, seat{bearing.Name, v.camera.Point(at), draw.Nowhere()})
		if bearing.Name == shot.Chosen {
			l.Circle(draw.Pen(draw.Blue, 2), v.camera.Point(at), 11)
		}
		if f.Forces != nil && shot.Overlays&Forces != 0 && shot.Record.Force > 0 {
			arrows = append(arrows, v.bearingArrow(shot, i))
		}
	}
	if f.Forces != nil && shot.Overlays&Shaking != 0 && shot.Record.Force > 0 && !v.turns() {
		a := v.arrowFor(shot, f.Centre, f.Shaking)
		a.colour, a.text = centreColour, "shaking "+Quantity(denoised(r3.Norm(f.Shaking), shot.Record.Force), "N")
		arrows = append(arrows, a)
	}
	for i := range arrows {
		v.drawArrow(l, &arrows[i])
	}
	for _, a := range arrows {
		v.labelArrow(l, shot, a, len(arrows) > 4)
	}
}

// labelArrow gives a force its value and name, as asked. In a crowd, one too small to see goes without.
func (v *View) labelArrow(l *draw.List, shot Shot, a arrow, crowd bool) {
	text := ""
	switch picked := a.name != "" && (a.name == shot.Chosen || a.name == shot.Pointed); {
	case picked, shot.Overlays&(Values|Labels) == Values|Labels:
		text = strings.TrimSpace(a.name + " " + a.text)
	case shot.Overlays&Labels != 0:
		text = a.name
	case shot.Overlays&Values != 0 && (!crowd || a.share > 0.12):
		text = a.text
	}
	if text == "" {
		return
	}
	outwards, tip := draw.Pt(0.6, -0.8), r2.Add(a.at, a.span)
	if r2.Norm(a.span) > 2 {
		outwards = r2.Unit(a.span)
	} else {
		tip = draw.Along(tip, outwards, max(min(a.whirl, 2*v.arrowLength), 4))
	}
	room := v.label(l, a.colour, tip, outwards, text)
	if i := slices.IndexFunc(v.seats, func(s seat) bool { return s.name == a.name }); i >= 0 {
		v.seats[i].label = room
	}
}

// denoised returns 0 for what is only rounding error beside a typical value.
func denoised(value, typical float64) float64 {
	if math.Abs(value) < 1e-6*typical {
		return 0
	}
	return value
}

func (v *View) arrowFor(shot Shot, at, force r3.Vec) arrow {
	span, towards := v.camera.Direction(r3.Scale(v.arrowLength/shot.Record.Force, force))
	return arrow{colour: forceColour, at: v.camera.Point(at), span: span, towards: towards, share: r3.Norm(force) / shot.Record.Force}
}

func (v *View) bearingArrow(shot Shot, i int) arrow {
	f, typical := shot.Frame, shot.Record.Force
	bearing, force := f.Rig.Bearings[i], f.Forces[i]
	axis := f.Axis(bearing.Joint).Direction(r3.Vec{Z: 1})
	axial := r3.Dot(force, axis)
	radial := r3.Norm(r3.Sub(force, r3.Scale(axial, axis)))
	text := Quantity(denoised(radial, typical), "N")
	if !f.Rig.Spins(bearing.Joint) {
		text = Quantity(denoised(r3.Norm(force), typical), "N")
	} else if math.Abs(axial) > 0.005*typical {
		text = strings.TrimPrefix(text+", axial "+Quantity(math.Abs(axial), "N"), "0 N, ")
	}
	if f.Doubtful[i] && !(r3.Norm(force) < 1000*typical) {
		text = "unbounded"
	} else if f.Doubtful[i] {
		text = "(" + text + ")"
	}
	whirl := 0.0
	if v.whirls(shot, i) {
		force, whirl = r3.Scale(axial, axis), radial*v.arrowLength/typical
	}
	a := v.arrowFor(shot, f.Seat(bearing), force)
	a.name, a.text, a.share = bearing.Name, text, r3.Norm(f.Forces[i])/typical
	if _, towards := v.camera.Direction(axis); math.Abs(towards) > 0.95 {
		a.whirl = whirl
	} else { // the label has the rest, and a mark would cover the bearing's own
		a.towards = 0
	}
	return a
}

// whirls reports whether a bearing's force turns too fast, as the view sees it, to be drawn as an arrow.
func (v *View) whirls(shot Shot, bearing int) bool {
	housing := shot.Frame.Rig.Housing(shot.Frame.Rig.Bearings[bearing])
	own, seen := shot.Record.Whirl(bearing, shot.Frame.Time)*shot.Exposure, v.bodies[housing].turn
	if shot.Frame.Rig.Elastic() && v.turns() && housing == engine.Ground { // the load of a whirl keeps step with the view
		return strobes(math.Abs(own-seen), 1)
	}
	return strobes(own+seen, 1)
}

// drawArrow adds a force. One too long for the view is cut short, and then has a broken shaft.
func (v *View) drawArrow(l *draw.List, a *arrow) {
	const width = 2.2
	length, longest := r2.Norm(a.span), 2*v.arrowLength
	if length > longest {
		a.span = r2.Scale(longest/length, a.span)
		l.Dashed(draw.Pen(a.colour, width), []float64{6, 6}, a.at, draw.Along(a.at, a.span, 0.8))
		l.Arrow(a.colour, width, draw.Along(a.at, a.span, 0.8), r2.Add(a.at, a.span))
	} else {
		l.Arrow(a.colour, width, a.at, r2.Add(a.at, a.span))
	}
	for _, share := range [...]float64{0, 0.25, 0.5, 0.75, 0.9} { // labels keep off the arrow
		v.labels = append(v.labels, draw.Nowhere().With(draw.Along(a.at, a.span, share)).Inset(-3))
	}
	if a.whirl > 2 {
		l.Circle(draw.Pen(a.colour.Faded(0.7), 1.5), a.at, min(a.whirl, longest))
	}
	// A force along the line of sight is the point of an arrow, or its feathers.
	if math.Abs(a.towards) > max(3, 0.2*length) {
		l.Circle(draw.Style{Fill: draw.White, Line: a.colour, Width: 1.4}, a.at, 5)
		if a.towards > 0 {
			l.Circle(draw.Filled(a.colour), a.at, 1.8)
			return
		}
		for _, arm := range [2]draw.Point{{X: 2.7, Y: 2.7}, {X: 2.7, Y: -2.7}} {
			l.Line(draw.Pen(a.colour, 1.2), r2.Sub(a.at, arm), r2.Add(a.at, arm))
		}
	}
}
