package solid

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// Teeth have the standard full depth, in modules from the pitch line.
const addendum, dedendum = 1, 1.25

// Wheel is a toothed wheel. An external one has the middle of a tooth on its x axis, and an internal
// one the middle of a gap.
type Wheel struct {
	Teeth                 int
	Radius, PressureAngle float64
	Internal              bool
	// Rim is the radius of the plain edge: the bore of an external wheel, the outside of an internal one.
	Rim, Height float64
}

// Module returns the pitch diameter per tooth.
func (w Wheel) Module() float64 { return 2 * w.Radius / float64(w.Teeth) }

// Solid returns the wheel with involute teeth.
func (w Wheel) Solid() *Solid {
	m := w.Module()
	var s *Solid
	if w.Internal {
		rim := max(w.Rim, w.Radius+3*m)
		s = Prism(w.Height, circle(rim), w.outline(w.Radius-addendum*m, w.Radius+dedendum*m))
		s.blurred = [2]*Solid{Ring(w.Radius+dedendum*m, w.Radius-addendum*m, w.Height), Ring(rim, w.Radius+dedendum*m, w.Height)}
	} else {
		root, tip := max(w.Radius-dedendum*m, w.Radius/4), w.Radius+addendum*m
		loops, bore := [][]r2.Vec{w.outline(root, tip)}, min(w.Rim, root-m/2)
		if bore > 0 {
			loops = append(loops, circle(bore))
		}
		s = Prism(w.Height, loops...)
		s.blurred = [2]*Solid{Ring(tip, root, w.Height), Ring(root, bore, w.Height)}
	}
	s.Teeth, s.internal = w.Teeth, w.Internal
	return s
}

// outline returns involute flanks between two radii. Inside the base circle they are radial.
func (w Wheel) outline(inner, outer float64) []r2.Vec {
	const flankPoints = 5
	involute := func(angle float64) float64 { return math.Tan(angle) - angle }
	pitch, base := 2*math.Pi/float64(w.Teeth), w.Radius*math.Cos(w.PressureAngle)
	halfTooth := func(radius float64) float64 {
		half := pitch/4 + involute(w.PressureAngle) - involute(math.Acos(min(base/radius, 1)))
		return min(max(half, 0.01*pitch), 0.49*pitch)
	}
	var radii []float64
	if inner < base {
		radii = append(radii, inner)
	}
	for i, from := 0.0, max(inner, base); i < flankPoints; i++ {
		radii = append(radii, from+(outer-from)*math.Pow(i/(flankPoints-1), 1.5))
	}
	var loop []r2.Vec
	for tooth := range w.Teeth {
		middle := float64(tooth) * pitch
		for _, r := range radii {
			loop = append(loop, draw.Polar(r, middle-halfTooth(r)))
		}
		for i := range radii {
			r := radii[len(radii)-1-i]
			loop = append(loop, draw.Polar(r, middle+halfTooth(r)))
		}
	}
	return loop
}

// Rack returns a rack whose pitch line is the x axis. Its teeth point along y, and are centred on the
// whole multiples of the pitch from first to last.
func Rack(module, pressureAngle float64, first, last int, height float64) *Solid {
	pitch, lean := math.Pi*module, math.Tan(pressureAngle)*module
	root, tip, back := -dedendum*module, addendum*module, -4*module
	left, right := (float64(first)-0.5)*pitch, (float64(last)+0.5)*pitch
	loop := []r2.Vec{{X: right, Y: root}, {X: right, Y: back}, {X: left, Y: back}, {X: left, Y: root}}
	wide, narrow := min(pitch/4+dedendum*lean, pitch/2), max(pitch/4-addendum*lean, 0)
	for tooth := first; tooth <= last; tooth++ {
		x := float64(tooth) * pitch
		loop = append(loop, r2.Vec{X: x - wide, Y: root}, r2.Vec{X: x - narrow, Y: tip}, r2.Vec{X: x + narrow, Y: tip}, r2.Vec{X: x + wide, Y: root})
	}
	return Prism(height, loop)
}
