// Package units knows physical dimensions: it reads units as people type them, and prints SI values in the units
// that engineers use.
package units

import (
	"math"
	"strconv"
	"strings"
)

// The first five bases are checked. The rest are dimensionless in arithmetic, and only record how a value was
// written: they tell rad/s from Hz, and a joule from a newton metre.
const (
	mass = iota
	length
	time
	temperature
	current
	angle
	cycle
	work
	bases

	checkedBases = angle
)

// steps is the number of steps in one whole exponent, which allows square and cube roots.
const steps = 12

// maxExponent keeps every exponent far from overflow.
const maxExponent = 1000 * steps

// Dimension holds the exponents of the base quantities. Its zero value is a plain number. Compare with Matches.
type Dimension [bases]int32

// Dimensions that other packages name.
var (
	Time        = Dimension{time: steps}
	Frequency   = Dimension{time: -steps, cycle: steps}
	Temperature = Dimension{temperature: steps}
	Angle       = Dimension{angle: steps}
)

// Matches reports whether values of the two dimensions may be added.
func (d Dimension) Matches(other Dimension) bool {
	return [checkedBases]int32(d[:]) == [checkedBases]int32(other[:])
}

// IsNumber reports whether d is dimensionless, as angles are.
func (d Dimension) IsNumber() bool { return d.Matches(Dimension{}) }

// IsAngular reports whether d was written as an angle or one of its time derivatives.
func (d Dimension) IsAngular() bool {
	return d[angle] == steps && d.ofTimeAlone()
}

func (d Dimension) ofTimeAlone() bool { return d.Matches(Dimension{time: d[time]}) }

// IsPerAngle reports whether d was written as so much for each unit of angle, as in mm/rev.
func (d Dimension) IsPerAngle() bool { return d[angle] == -steps && d[work] == 0 }

// CountsCycles reports whether d comes from a frequency, such as Hz or 1/min, with no factor of pi or of an angle.
// Taking it for radians would be wrong by 2π.
func (d Dimension) CountsCycles() bool {
	return d[cycle] > 0 && d[angle] <= 0 && d.ofTimeAlone()
}

// Times returns the dimension of a product.
func (d Dimension) Times(other Dimension) Dimension {
	for i := range d {
		d[i] = min(max(d[i]+other[i], -maxExponent), maxExponent)
	}
	// An angle times a radius is a plain length, and a ratio of such lengths is no angle.
	if d[mass] == 0 && d[length] > 0 && d[angle] > 0 {
		d[angle], d[cycle] = 0, 0
	}
	return d
}

// Over returns the dimension of a quotient.
func (d Dimension) Over(other Dimension) Dimension {
	for i := range other {
		other[i] = -other[i]
	}
	return d.Times(other)
}

// Power returns the dimension of a power. It fails where an exponent would not be a simple fraction.
func (d Dimension) Power(exponent float64) (Dimension, bool) {
	for i := range d {
		exact := float64(d[i]) * exponent
		rounded := math.Round(exact)
		switch {
		case d[i] == 0:
		case math.Abs(exact-rounded) < 1e-6 && math.Abs(rounded) <= maxExponent:
			d[i] = int32(rounded)
		case i < checkedBases:
			return Dimension{}, false
		default:
			d[i] = 0
		}
	}
	return d, true
}

// Merge returns the dimension of a sum of two matching values: that which says more about how to show it.
func (d Dimension) Merge(other Dimension) Dimension {
	if d[angle] == 0 && d[work] == 0 && d[cycle] <= 0 {
		return other
	}
	return d
}

// String returns the SI unit, such as "rad/s" or "N*m", or "" for a plain number. Parse reads it back.
func (d Dimension) String() string {
	if known := d.quantity(); known != nil {
		return known.si
	}
	var above, below []string
	for i, symbol := range [checkedBases]string{"kg", "m", "s", "K", "A"} {
		if size := max(d[i], -d[i]); size != steps {
			symbol += "^" + strconv.FormatFloat(float64(size)/steps, 'g', 9, 64)
		}
		if d[i] > 0 {
			above = append(above, symbol)
		} else if d[i] < 0 {
			below = append(below, symbol)
		}
	}
	if len(above) == 0 {
		above = []string{"1"}
	}
	return strings.Join(append([]string{strings.Join(above, "*")}, below...), "/")
}

// Describe names the dimension for a message: "a length", or "a quantity in kg/s^3".
func (d Dimension) Describe() string {
	if known := d.quantity(); known != nil {
		return known.name
	}
	return "a quantity in " + d.String()
}

// Examples lists units of this dimension for a message: "mm or m".
func (d Dimension) Examples() string {
	known := d.quantity()
	switch {
	case known == nil || len(known.shown) == 0:
		return d.String()
	case known.shown[0] != known.si:
		return known.shown[0] + " or " + known.si
	case len(known.shown) > 1:
		return known.si + " or " + known.shown[1]
	}
	return known.si
}
