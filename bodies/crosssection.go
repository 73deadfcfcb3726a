package bodies

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// CrossSection is that of a beam, about its centroid. Its width lies along x and its height along y.
type CrossSection struct {
	// Give Diameter, with a Bore if it is hollow; or Width and Height; or Area, Moments and Torsion. With the last,
	// Width and Height may give the box that holds the section, which its stress needs.
	Diameter, Bore float64
	Width, Height  float64
	Area           float64
	// Moments are the second moments of area about x and about y, and Torsion is the torsion constant.
	Moments [2]float64
	Torsion float64
}

// Validate returns what is wrong with the section, or nil.
func (c CrossSection) Validate() error {
	sizes := []float64{c.Diameter, c.Bore, c.Width, c.Height, c.Area, c.Moments[0], c.Moments[1], c.Torsion}
	given := c.Area != 0 || c.Moments != [2]float64{} || c.Torsion != 0
	switch {
	case slices.ContainsFunc(sizes, func(x float64) bool { return !(x >= 0) || math.IsInf(x, 0) }):
		return errors.New("a size is negative or not finite; give sizes above 0")
	case c.Diameter > 0 && (given || c.Width+c.Height > 0):
		return errors.New("it is both round and not; give a diameter, or a width and a height, or an area and its moments")
	case c.Bore > 0 && c.Bore >= c.Diameter:
		return errors.New("the bore leaves no wall; give a diameter that is larger")
	case given && min(c.Area, c.Moments[0], c.Moments[1], c.Torsion) == 0:
		return errors.New("an area needs both second moments and the torsion constant; give all, above 0")
	case c.Diameter == 0 && !given && min(c.Width, c.Height) == 0:
		return errors.New("it has no size; give a diameter, or a width and a height, or an area and its moments")
	}
	return nil
}

// Complete returns a valid section with its Area, Moments and Torsion filled in.
func (c CrossSection) Complete() CrossSection {
	switch {
	case c.Diameter > 0:
		outer, inner := c.Diameter*c.Diameter, c.Bore*c.Bore
		c.Area, c.Torsion = math.Pi*(outer-inner)/4, math.Pi*(outer*outer-inner*inner)/32
		c.Moments = [2]float64{c.Torsion / 2, c.Torsion / 2}
	case c.Area == 0:
		c.Area = c.Width * c.Height
		c.Moments = [2]float64{c.Area * c.Height * c.Height / 12, c.Area * c.Width * c.Width / 12}
		// Saint-Venant's series, of which the terms left out are below 1e-6.
		long, short, sum := max(c.Width, c.Height), min(c.Width, c.Height), 0.0
		for n := 1.0; n < 20; n += 2 {
			sum += math.Tanh(n*math.Pi*long/(2*short)) / math.Pow(n, 5)
		}
		c.Torsion = c.Area * short * short * (1.0/3 - 64*short*sum/(math.Pow(math.Pi, 5)*long))
	}
	return c
}

// ShearFactor returns Cowper's, for Poisson's ratio. A section that is not round takes a rectangle's.
func (c CrossSection) ShearFactor(poisson float64) float64 {
	if c.Diameter == 0 {
		return 10 * (1 + poisson) / (12 + 11*poisson)
	}
	m := c.Bore * c.Bore / (c.Diameter * c.Diameter)
	return 6 * (1 + poisson) * (1 + m) * (1 + m) / ((7+6*poisson)*(1+m)*(1+m) + (20+12*poisson)*m)
}

// Stress returns the greatest von Mises stress in a complete section, under a force and a moment whose z is along
// the beam. It is NaN for one that has no outline. A section that is not round is given the greatest shear of its
// twist together with the greatest of its bending, which errs on the safe side.
func (c CrossSection) Stress(force, moment r3.Vec) float64 {
	direct, across := math.Abs(force.Z)/c.Area, math.Hypot(force.X, force.Y)/c.Area
	var bending, twist float64
	switch long, short := max(c.Width, c.Height), min(c.Width, c.Height); {
	case c.Diameter > 0:
		m := c.Bore / c.Diameter
		bending, twist = math.Hypot(moment.X, moment.Y)*c.Diameter/2/c.Moments[0], math.Abs(moment.Z)*c.Diameter/2/c.Torsion
		across *= 4.0 / 3 * (1 + m + m*m) / (1 + m*m)
	case short > 0:
		bending = math.Abs(moment.X)*c.Height/2/c.Moments[0] + math.Abs(moment.Y)*c.Width/2/c.Moments[1]
		twist = math.Abs(moment.Z) * short / c.Torsion * (1 - 8/(math.Pi*math.Pi*math.Cosh(math.Pi*long/(2*short))))
		across *= 1.5
	default:
		return math.NaN()
	}
	// At the surface, and where the bending stress is 0 and the shear across is greatest.
	return max(math.Hypot(direct+bending, math.Sqrt(3)*twist), math.Hypot(direct, math.Sqrt(3)*(twist+across)))
}
