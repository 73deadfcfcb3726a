package bodies

import "gonum.org/v1/gonum/spatial/r3"

// Mass holds the mass properties of a rigid body in one frame.
type Mass struct {
	Mass   float64
	Centre r3.Vec
	// Inertia is the tensor about Centre: its xy entry is -∫xy dm.
	Inertia Matrix
}

// FlatInertia returns the tensor of a flat part in the xy plane with the given moment about z.
func FlatInertia(aboutZ float64) Matrix { return Diagonal(aboutZ/2, aboutZ/2, aboutZ) }

// Scaled returns the properties of the same form at factor times the density.
func (m Mass) Scaled(factor float64) Mass {
	m.Mass *= factor
	for i, row := range m.Inertia {
		m.Inertia[i] = r3.Scale(factor, row)
	}
	return m
}

// Moved takes the properties from the inner frame of a pose to the outer.
func (m Mass) Moved(p Pose) Mass {
	turned := p.Rotation.Times(m.Inertia)
	return Mass{Mass: m.Mass, Centre: p.Point(m.Centre), Inertia: turned.Times(p.Rotation.Transposed())}
}

// InertiaAbout returns the tensor about another point, by the parallel-axis theorem.
func (m Mass) InertiaAbout(point r3.Vec) Matrix {
	d := r3.Sub(m.Centre, point)
	about := Diagonal(r3.Norm2(d), r3.Norm2(d), r3.Norm2(d))
	for i, along := range [3]float64{d.X, d.Y, d.Z} {
		about[i] = r3.Add(m.Inertia[i], r3.Scale(m.Mass, r3.Sub(about[i], r3.Scale(along, d))))
	}
	return about
}

// Plus returns the properties of two parts fixed together. A negative part is a hole.
func (m Mass) Plus(other Mass) Mass {
	sum := Mass{Mass: m.Mass + other.Mass, Centre: m.Centre}
	if sum.Mass != 0 {
		sum.Centre = r3.Add(r3.Scale(m.Mass/sum.Mass, m.Centre), r3.Scale(other.Mass/sum.Mass, other.Centre))
	}
	first, second := m.InertiaAbout(sum.Centre), other.InertiaAbout(sum.Centre)
	for i := range sum.Inertia {
		sum.Inertia[i] = r3.Add(first[i], second[i])
	}
	return sum
}
