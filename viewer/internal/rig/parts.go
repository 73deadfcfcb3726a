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

// addParts finds how to draw each part that is not fixed in one body. A kind from outside the module is not drawn.
func (r *Rig) addParts(start *engine.State) {
	for _, part := range r.Model.Parts() {
		switch p := part.(type) {
		case forces.Spring:
			r.addSpring(p.First, p.Second)
		case constraints.Rod:
			r.addRod(p)
		case constraints.Belt:
			r.addBelt(p)
		case constraints.VBelt:
			r.addVBelt(p, start)
		case constraints.Contact:
			r.addContact(p)
		case constraints.Face:
			r.addFace(p.First, p.Second, p.Axis, p.Radii, r.grip(p.Name, "normal"))
		case constraints.Clutch:
			r.addFace(p.First, p.Second, p.Axis, [2]float64{}, r.grip(p.Name, "capacity"))
		}
	}
}

func (r *Rig) channel(part, quantity string) engine.Func {
	channel, _ := r.Model.Channel(part + "." + quantity)
	return channel.Read
}

// grip returns the reader of a part's state, given the channel that is positive while it is pressed.
func (r *Rig) grip(part, pressing string) func(*engine.State) Grip {
	r.HasContacts = true
	locked, pressed := r.channel(part, "locked"), r.channel(part, pressing)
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

func (r *Rig) addRod(rod constraints.Rod) {
	r.anchor(rod.First)
	r.anchor(rod.Second)
	radius := r.Size / 150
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

func (r *Rig) addContact(contact constraints.Contact) {
	x, y, z := r.channel(contact.Name, "x"), r.channel(contact.Name, "y"), r.channel(contact.Name, "z")
	gap, grip := r.channel(contact.Name, "gap"), r.grip(contact.Name, "normal")
	r.solved = append(r.solved, func(s *engine.State, f *Frame) {
		if gap(s) > r.Size/25 { // there is no telling yet where they will touch
			return
		}
		f.Touches = append(f.Touches, Touch{
			Between: [2]engine.Body{contact.First.Body, contact.Second.Body},
			At:      r3.Vec{X: x(s), Y: y(s), Z: z(s)}, Grip: grip(s),
		})
	})
}

func (r *Rig) addFace(first, second engine.Anchor, axis r3.Vec, radii [2]float64, grip func(*engine.State) Grip) {
	r.solved = append(r.solved, func(s *engine.State, f *Frame) {
		radii := radii
		if radii[1] == 0 { // a clutch has no size of its own, so it takes one from the smaller body
			one, other := r.Bodies[first.Body].Size, r.Bodies[second.Body].Size
			size := min(cmp.Or(one, other), cmp.Or(other, one))
			radii = [2]float64{size / 8, size / 4}
		}
		f.Touches = append(f.Touches, Touch{
			Between: between(first, second), At: r3.Scale(0.5, r3.Add(f.Point(first), f.Point(second))),
			Axis: f.Poses[first.Body].Direction(unitOr(axis, alongZ)), Inner: radii[0], Outer: radii[1], Grip: grip(s),
		})
	})
}
