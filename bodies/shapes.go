package bodies

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Shape is a form in its own frame: a [Bar], [Disc], [Box], [Cone], [Plate] or [Profile].
type Shape interface {
	// Validate says what is wrong with the dimensions, if anything.
	Validate() error
	// Mass returns the mass properties of a valid shape at a density of 1 kg/m³.
	Mass() Mass
}

// Placed is a named shape fixed in a body.
type Placed struct {
	Name  string
	Shape Shape
	// Frame places the shape's own frame in the body's.
	Frame Pose
	// Colour is for drawing; empty leaves the choice to the viewer.
	Colour string
	// Elasticity gives a contact its pressure.
	Elasticity Elasticity
}

// Mass returns the mass properties at a density, in the body's frame.
func (p Placed) Mass(density float64) Mass { return p.Shape.Mass().Scaled(density).Moved(p.Frame) }

// Bar is a flat link with round ends, centred on the origin. It lies along x and is thick along z.
type Bar struct {
	// Length is the distance between the centres of the ends.
	Length, Width, Thickness float64
}

// Validate implements [Shape].
func (b Bar) Validate() error {
	return errors.Join(notNegative("length", b.Length), positive("width", b.Width), positive("thickness", b.Thickness))
}

// Mass implements [Shape].
func (b Bar) Mass() Mass {
	radius, half := b.Width/2, b.Length/2
	middle, ends := b.Length*b.Width, math.Pi*radius*radius
	endsMoment := ends * radius * radius / 4
	endCentroid := 4 * radius / (3 * math.Pi)
	return section{
		area: middle + ends,
		xx:   middle*b.Length*b.Length/12 + endsMoment + ends*half*(half+2*endCentroid),
		yy:   middle*b.Width*b.Width/12 + endsMoment,
	}.extruded(b.Thickness)
}

// Disc is a cylinder or a ring about z, centred on the origin.
type Disc struct {
	Radius, InnerRadius, Thickness float64
}

// Validate implements [Shape].
func (d Disc) Validate() error {
	err := errors.Join(positive("radius", d.Radius), notNegative("inner radius", d.InnerRadius), positive("thickness", d.Thickness))
	if err == nil && d.InnerRadius >= d.Radius {
		return fmt.Errorf("the inner radius (%g m) must be less than the radius (%g m)", d.InnerRadius, d.Radius)
	}
	return err
}

// Mass implements [Shape].
func (d Disc) Mass() Mass {
	area := math.Pi * (d.Radius - d.InnerRadius) * (d.Radius + d.InnerRadius)
	moment := area * (d.Radius*d.Radius + d.InnerRadius*d.InnerRadius) / 4
	return section{area: area, xx: moment, yy: moment}.extruded(d.Thickness)
}

// Box is a block centred on the origin.
type Box struct {
	Size r3.Vec
}

// Validate implements [Shape].
func (b Box) Validate() error {
	return errors.Join(positive("size along x", b.Size.X), positive("size along y", b.Size.Y), positive("size along z", b.Size.Z))
}

// Mass implements [Shape].
func (b Box) Mass() Mass {
	x, y := b.Size.X, b.Size.Y
	return section{area: x * y, xx: x * x * x * y / 12, yy: x * y * y * y / 12}.extruded(b.Size.Z)
}

// Cone is a whole or cut-off cone about z, with the origin halfway up.
type Cone struct {
	// Radius is that of the base, at z = -Height/2, and TopRadius that at z = Height/2.
	Radius, TopRadius float64
	// InnerRadius is that of a straight bore.
	InnerRadius, Height float64
}

// Validate implements [Shape].
func (c Cone) Validate() error {
	err := errors.Join(notNegative("radius", c.Radius), notNegative("top radius", c.TopRadius),
		notNegative("inner radius", c.InnerRadius), positive("height", c.Height))
	switch {
	case err != nil:
		return err
	case c.InnerRadius > min(c.Radius, c.TopRadius):
		return fmt.Errorf("the inner radius (%g m) must not exceed the radius of the narrow end (%g m)", c.InnerRadius, min(c.Radius, c.TopRadius))
	case c.InnerRadius == max(c.Radius, c.TopRadius):
		return fmt.Errorf("the radius of the wide end must be more than %g m", c.InnerRadius)
	}
	return nil
}

// Mass implements [Shape].
func (c Cone) Mass() Mass {
	// Each moment of a slice is a polynomial in z, which Gauss's rule sums exactly.
	var volume, z1, z2, polar float64
	for _, node := range gaussRule {
		z := (node.at - 0.5) * c.Height
		r := c.Radius + node.at*(c.TopRadius-c.Radius)
		slice := math.Pi * (r - c.InnerRadius) * (r + c.InnerRadius) * node.weight * c.Height
		volume += slice
		z1 += slice * z
		z2 += slice * z * z
		polar += slice * (r*r + c.InnerRadius*c.InnerRadius) / 2
	}
	across := polar/2 + z2 - z1*z1/volume
	return Mass{Mass: volume, Centre: r3.Vec{Z: z1 / volume}, Inertia: Diagonal(across, across, polar)}
}

func positive(name string, size float64) error {
	if size > 0 && !math.IsInf(size, 0) {
		return nil
	}
	return fmt.Errorf("the %s is %g m: it must be positive and finite", name, size)
}

func notNegative(name string, size float64) error {
	if size >= 0 && !math.IsInf(size, 0) {
		return nil
	}
	return fmt.Errorf("the %s is %g m: it must be finite and not negative", name, size)
}
