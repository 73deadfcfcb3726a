package rig

import (
	"cmp"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

// addParts finds how to draw each part that is not fixed in one body.
func (r *Rig) addParts(start *engine.State) {
	for _, part := range r.Model.Parts() {
		if coiled, ok := part.(forces.Coiled); ok {
			for _, coil := range coiled.Coils() {
				r.addSpring(coil.First, coil.Second)
			}
		}
		if describer, ok := part.(constraints.Describer); ok {
			r.addElements(describer.Describe(), start)
		}
	}
}

func (r *Rig) addElements(description constraints.Description, start *engine.State) {
	for _, link := range description.Links {
		r.addRod(link)
	}
	for _, band := range description.Bands {
		r.addBand(band, start)
	}
	for _, touch := range description.Touches {
		r.addTouch(touch)
	}
	for _, lining := range description.Linings {
		r.addLining(lining)
	}
}

// channel returns the reader of a channel that a description names, or of a constant where it names none.
func (r *Rig) channel(name string, otherwise float64) engine.Func {
	if channel, found := r.Model.Channel(name); found {
		return channel.Read
	}
	return engine.Constant(otherwise)
}

func (r *Rig) grip(channels constraints.Grip) func(*engine.State) Grip {
	r.HasContacts = true
	locked, pressed := r.channel(channels.Locked, 0), r.channel(channels.Pressing, 0)
	return func(s *engine.State) Grip {
		switch {
		case locked(s) != 0:
			return Locked
		case pressed(s) > 0:
			return Slipping
		}
		return Open
	}
}

func between(first, second engine.Anchor) [2]engine.Body {
	return [2]engine.Body{first.Body, second.Body}
}

func (r *Rig) addSpring(first, second engine.Anchor) {
	r.anchor(first)
	r.anchor(second)
	r.readers = append(r.readers, func(_ *engine.State, f *Frame) {
		f.Springs = append(f.Springs, Spring{between(first, second), f.Point(first), f.Point(second)})
	})
}

func (r *Rig) addRod(rod constraints.Link) {
	r.anchor(rod.First)
	r.anchor(rod.Second)
	radius := r.Size / 150
	r.belts++
	r.readers = append(r.readers, func(_ *engine.State, f *Frame) {
		from, to := f.Point(rod.First), f.Point(rod.Second)
		along := r3.Sub(to, from)
		s := solid.Link([]r2.Vec{{}, {X: r3.Norm(along)}}, radius, 2*radius)
		x := unitOr(along, r3.Vec{X: 1})
		y := unitOr(r3.Cross(alongZ, x), r3.Vec{Y: 1})
		axes := bodies.Matrix{x, y, r3.Cross(x, y)}
		s.Frame, s.Colour = bodies.Pose{Origin: from, Rotation: axes.Transposed()}, beltColour
		f.Belts = append(f.Belts, Belt{Solid: s, Between: between(rod.First, rod.Second)})
	})
}

func (r *Rig) addTouch(touch constraints.Touch) {
	x, y, z := r.channel(touch.At[0], 0), r.channel(touch.At[1], 0), r.channel(touch.At[2], 0)
	gap, grip := r.channel(touch.Gap, 0), r.grip(touch.Grip)
	r.solved = append(r.solved, func(s *engine.State, f *Frame) {
		if gap(s) > r.Size/25 { // there is no telling yet where they will touch
			return
		}
		f.Touches = append(f.Touches, Touch{
			Between: [2]engine.Body{touch.First, touch.Second},
			At:      f.drawnAt(max(touch.First, touch.Second), r3.Vec{X: x(s), Y: y(s), Z: z(s)}), Grip: grip(s),
		})
	})
}

func (r *Rig) addLining(lining constraints.Lining) {
	first, second, grip := lining.First, lining.Second, r.grip(lining.Grip)
	r.solved = append(r.solved, func(s *engine.State, f *Frame) {
		radii := lining.Radii
		if radii[1] == 0 { // a clutch has no size of its own, so it takes one from the smaller body
			one, other := r.Bodies[first.Body].Size, r.Bodies[second.Body].Size
			size := min(cmp.Or(one, other), cmp.Or(other, one))
			radii = [2]float64{size / 8, size / 4}
		}
		f.Touches = append(f.Touches, Touch{
			Between: between(first, second), At: r3.Scale(0.5, r3.Add(f.Point(first), f.Point(second))),
			Axis: f.Poses[first.Body].Direction(unitOr(lining.Axis, alongZ)), Inner: radii[0], Outer: radii[1], Grip: grip(s),
		})
	})
}
