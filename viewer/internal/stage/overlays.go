package stage

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
)

// Overlays is a set of things drawn over the parts.
type Overlays uint

// The overlays.
const (
	Forces Overlays = 1 << iota
	Values
	Labels
	Shaking
	Centres
	Paths
	Contacts
	Stress

	// Usual is what is shown at first.
	Usual = Forces | Values | Centres | Paths | Contacts | Stress
)

// Overlay describes one overlay: its name as a flag, and its label.
type Overlay struct {
	Bit         Overlays
	Name, Label string
}

// AllOverlays lists the overlays.
var AllOverlays = [...]Overlay{
	{Forces, "forces", "Bearing forces"},
	{Values, "values", "Values"},
	{Labels, "names", "Names"},
	{Shaking, "shaking", "Shaking force"},
	{Centres, "centres", "Centres of mass"},
	{Paths, "paths", "Paths"},
	{Contacts, "contacts", "Contacts"},
	{Stress, "stress", "Stress"},
}

var (
	forceColour  = draw.Red
	centreColour = draw.Violet
	pathColour   = draw.RGB(0x005a8c)
	// Lightness differs as well as hue, and an open contact is hollow.
	gripColours = [...]draw.Colour{rig.Open: draw.Faint, rig.Slipping: draw.RGB(0xf08c00), rig.Locked: draw.RGB(0x00694c)}
	gripNames   = [...]string{rig.Open: "open", rig.Slipping: "slipping", rig.Locked: "locked"}
)

// markRadius returns the size of a sign, which shrinks a little with a small drawing.
func (v *View) markRadius() float64 {
	return min(max(max(v.fit.Width(), v.fit.Height())*v.camera.Scale/105, 3), 5)
}

func (v *View) drawOverlays(l *draw.List, shot Shot) {
	if shot.Overlays&Paths != 0 {
		for i, trace := range shot.Frame.Rig.Traces {
			v.drawPath(l, shot, shot.Record.Paths[i], pathColour)
			if at := shot.Frame.Point(trace.At); !v.turns() && v.steady(shot, trace.At.Body, at) {
				l.Circle(draw.Filled(pathColour), v.camera.Point(at), 3)
			}
		}
	}
	v.drawCushions(l, shot)
	v.drawJoints(l, shot)
	if shot.Overlays&Contacts != 0 {
		v.drawTouches(l, shot)
	}
	if shot.Overlays&Centres != 0 {
		v.drawCentres(l, shot)
	}
	v.drawScales(l, shot)
	if v.hasLegend {
		v.drawLegend(l, shot)
	}
	v.drawForces(l, shot)
	v.drawGaps(l, shot)
}

func (v *View) drawPath(l *draw.List, shot Shot, path []r3.Vec, colour draw.Colour) {
	if v.turns() {
		return
	}
	const longest = 1500
	from, to := shot.Record.Near(shot.Frame.Time, longest)
	pen := draw.Pen(colour.Faded(0.75), 1.2)
	v.points = v.points[:0]
	for i := from; i < to; i++ {
		if shot.Record.Coarse[i] {
			l.Line(pen, v.points...)
			v.points = v.points[:0]
		}
		if p := v.camera.Point(path[i]); len(v.points) == 0 || i == to-1 || draw.Distance(p, v.points[len(v.points)-1]) > 2.5 {
			v.points = append(v.points, p)
		}
	}
	l.Line(pen, v.points...)
}

func (v *View) drawCentres(l *draw.List, shot Shot) {
	f, r := shot.Frame, shot.Frame.Rig
	radius := v.markRadius()
	massive := 0
	for i := 1; i < len(r.Bodies); i++ {
		if def := &r.Model.Bodies()[i]; def.Mass.Mass == 0 || def.Inner || !v.bodies[i].shown {
			continue
		}
		massive++
		at := f.CentreOf(engine.Body(i))
		if v.steady(shot, engine.Body(i), at) && !v.onSectionAxis(f, at) {
			l.Quartered(draw.Ink.Faded(0.85), v.camera.Point(at), radius, 0)
		}
	}
	if massive > 1 && !v.turns() {
		v.drawPath(l, shot, shot.Record.Paths[len(r.Traces)], centreColour)
		l.Quartered(centreColour, v.camera.Point(f.Centre), 1.6*radius, 0)
	}
}

// onSectionAxis reports whether a point lies along the axis of a section, which marks would only crowd.
func (v *View) onSectionAxis(f *rig.Frame, at r3.Vec) bool {
	if !v.isSection() {
		return false
	}
	p := f.Rest().Axis(shaftOf(f.Rig, v.Name)).Local(at)
	return math.Hypot(p.X, p.Y)*v.camera.Scale < 2
}

func (v *View) drawTouches(l *draw.List, shot Shot) {
	for _, touch := range shot.Frame.Touches {
		switch {
		case !v.showsBoth(touch.Between):
		case touch.Outer > 0:
			v.drawFace(l, touch)
		case v.crowded(shot.Frame.Rig, touch.Between[0], touch.At), v.crowded(shot.Frame.Rig, touch.Between[1], touch.At):
		case v.followable(shot, touch.Between[0], touch.At), v.followable(shot, touch.Between[1], touch.At):
			gripDot(l, v.camera.Point(touch.At), touch.Grip)
		}
	}
}

func gripDot(l *draw.List, at draw.Point, grip rig.Grip) {
	if grip == rig.Open {
		l.Circle(draw.Style{Fill: draw.White, Line: draw.Muted, Width: 1}, at, 2.8)
		return
	}
	l.Circle(draw.Style{Fill: gripColours[grip], Line: draw.White, Width: 1}, at, 4)
}

// drawFace marks a friction face: from the side as two strokes, and otherwise by its middle circle.
func (v *View) drawFace(l *draw.List, touch rig.Touch) {
	along, towards := v.camera.Direction(touch.Axis)
	pen, at := draw.Pen(gripColours[touch.Grip], 2.6), v.camera.Point(touch.At)
	if touch.Grip == rig.Open {
		pen.Width = 1
	}
	across := draw.Pt(1, 0)
	if r2.Norm(along) > 1e-6 {
		across = draw.Across(r2.Unit(along))
	}
	if math.Abs(towards) < 0.05 {
		for _, side := range [2]float64{-v.camera.Scale, v.camera.Scale} {
			l.Line(pen, draw.Along(at, across, side*touch.Inner), draw.Along(at, across, side*touch.Outer))
		}
		return
	}
	v.points = draw.AppendArc(v.points[:0], draw.Point{}, (touch.Inner+touch.Outer)/2*v.camera.Scale, 0, 2*math.Pi)
	for i, p := range v.points {
		v.points[i] = draw.Along(draw.Along(at, across, p.X), draw.Across(across), p.Y*towards)
	}
	l.Area(pen, v.points[1:])
}

func (v *View) drawGaps(l *draw.List, shot Shot) {
	for _, gap := range shot.Frame.Gaps {
		from, to := v.camera.Point(gap.From), v.camera.Point(gap.To)
		l.Dashed(draw.Pen(draw.Red, 2), []float64{4, 6}, from, to)
		l.Circle(draw.Pen(draw.Red, 2), from, 9)
		l.Circle(draw.Pen(draw.Red, 2), to, 9)
		v.labels = append(v.labels, draw.Bounds([]draw.Point{from}).Inset(-11), draw.Bounds([]draw.Point{to}).Inset(-11))
		v.label(l, draw.Red, r2.Scale(0.5, r2.Add(from, to)), draw.Pt(0, -1), "gap "+Quantity(r3.Norm(r3.Sub(gap.To, gap.From)), "m"))
	}
}

// Symbol adds the sign for an overlay, 16 pixels wide, for a key.
func Symbol(l *draw.List, overlay Overlays, at draw.Point) {
	left, right := r2.Add(at, draw.Pt(-8, 0)), r2.Add(at, draw.Pt(8, 0))
	switch overlay {
	case Forces:
		l.Arrow(forceColour, 2, left, right)
	case Values:
		l.Text(draw.Strong, forceColour, at, draw.Middle, "N")
	case Labels:
		l.Text(draw.Strong, forceColour, at, draw.Middle, "ab")
	case Shaking:
		l.Arrow(centreColour, 2, left, right)
	case Centres:
		l.Quartered(draw.Ink, r2.Add(at, draw.Pt(-5, 0)), 3.5, 0)
		l.Quartered(centreColour, r2.Add(at, draw.Pt(5, 0)), 5, 0)
	case Paths:
		l.Line(draw.Pen(pathColour, 1.3), draw.AppendArc(nil, r2.Add(at, draw.Pt(0, 5)), 9, -2.7, -0.4)...)
	case Contacts:
		gripDot(l, at, rig.Locked)
	case Stress:
		for i := range 4 {
			l.Rect(draw.Filled(stressColours[2+2*i]), draw.Box(left.X+4*float64(i), at.Y-4, 4, 8))
		}
	}
}

// GripKey adds the key to the colours of contacts, from a point to the right, and returns where it ends.
func GripKey(l *draw.List, at draw.Point) float64 {
	for grip, name := range gripNames {
		gripDot(l, r2.Add(at, draw.Pt(4, 0)), rig.Grip(grip))
		at.X = l.Text(draw.Small, draw.Muted, r2.Add(at, draw.Pt(12, 0)), draw.Left, name).Right + 10
	}
	return at.X
}
