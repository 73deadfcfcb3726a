package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
)

// wheels are two gears or pulleys on parallel axes.
type wheels struct {
	first, second engine.Anchor
	// axis is a unit vector in the first body's frame.
	axis r3.Vec
}

// layout is where two wheels stand at one instant.
type layout struct {
	// first and second are the centres, brought into one plane.
	first, second engine.Moving
	// along leads from the first centre to the second.
	axis, along engine.Moving
	distance    float64
}

func (w wheels) bodies() []engine.Body { return []engine.Body{w.first.Body, w.second.Body} }

// layout puts the wheels in the plane of the one that moves, or midway between the planes of both.
func (w wheels) layout(s *engine.State) layout {
	first, second := s.Point(w.first), s.Point(w.second)
	l := layout{axis: s.Direction(w.first.Body, w.axis)}
	offset := dot(second.Minus(first), l.axis).times(l.axis)
	share := (1 + oneIf(w.first.Body == engine.Ground) - oneIf(w.second.Body == engine.Ground)) / 2
	l.first, l.second = first.Plus(offset.Times(share)), second.Minus(offset.Times(1-share))
	between := l.second.Minus(l.first)
	if r3.Norm2(between.Value) == 0 {
		// Assembly may start with the centres together; any direction in the plane will then do.
		l.along.Value = s.Direction(w.first.Body, bodies.Pose{Rotation: bodies.Facing(w.axis)}.Direction(r3.Vec{X: 1})).Value
		return l
	}
	l.along, l.distance = between.Unit()
	return l
}

func (w wheels) distance(s *engine.State) float64 { return w.layout(s).distance }

func (w wheels) align(b *engine.Builder, part string) *alignment {
	return align(b, part, w.first.Body, w.second.Body, w.axis)
}

// requireSteady stops a run in which the wheels do not keep their parallel axes, and their distance. Elastic shafts
// may change that by the share shift.
func (w wheels) requireSteady(a *alignment, shift float64) {
	a.requireKept(w.distance, shift,
		"the two centres coincide or do not keep their distance; name the centre of each wheel, and carry both on joints of one body")
	a.requireTurning()
}
