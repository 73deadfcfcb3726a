package units

import (
	"math"
	"strconv"
	"strings"
)

// A quantity is a dimension with a name.
type quantity struct {
	name, si string
	// shown lists the units to print it in, smallest first. With none, it is printed in SI.
	shown []string
	// suits tells it from later quantities of the same dimension.
	suits     func(Dimension) bool
	dimension Dimension
}

// isEnergy holds for what came from joules or watts. A bare force times a length stays in N*m, which is never wrong.
func isEnergy(d Dimension) bool { return d[work] == steps && d[angle] == 0 }

var quantities = withDimensions([]quantity{
	{name: "an angle", si: "rad", shown: []string{"deg"}, suits: Dimension.IsAngular},
	{name: "a plain number"},
	{name: "an angular speed", si: "rad/s", shown: []string{"rpm"}, suits: Dimension.IsAngular},
	{name: "a frequency", si: "Hz", suits: Dimension.CountsCycles},
	{name: "a rate", si: "1/s"},
	{name: "an angular acceleration", si: "rad/s^2", suits: Dimension.IsAngular},
	{name: "a length", si: "m", shown: []string{"mm", "m"}},
	{name: "an area", si: "m^2", shown: []string{"mm^2", "m^2"}},
	{name: "a volume", si: "m^3", shown: []string{"cm^3", "m^3"}},
	{name: "a time", si: "s", shown: []string{"ms", "s"}},
	{name: "a mass", si: "kg", shown: []string{"g", "kg"}},
	{name: "a temperature", si: "K"},
	{name: "a speed", si: "m/s"},
	{name: "an acceleration", si: "m/s^2"},
	{name: "a force", si: "N", shown: []string{"N", "kN"}},
	{name: "an energy", si: "J", shown: []string{"J", "kJ"}, suits: isEnergy},
	{name: "a torsional stiffness", si: "N*m/rad", suits: Dimension.IsPerAngle},
	{name: "a torque", si: "N*m"},
	{name: "a power", si: "W", shown: []string{"W", "kW"}},
	{name: "a pressure", si: "Pa", shown: []string{"Pa", "kPa", "MPa"}},
	{name: "a stiffness", si: "N/m"},
	{name: "a damping", si: "N*s/m"},
	{name: "a torsional damping", si: "N*m*s/rad", suits: Dimension.IsPerAngle},
	{name: "an angular impulse", si: "N*m*s"},
	{name: "an impulse", si: "N*s"},
	{name: "a moment of inertia", si: "kg*m^2"},
	{name: "an unbalance", si: "kg*m", shown: []string{"g*mm", "kg*m"}},
	{name: "a density", si: "kg/m^3"},
	{name: "a current", si: "A"},
	{name: "a rate of current", si: "A/s"},
	{name: "a voltage", si: "V"},
	{name: "a resistance", si: "ohm"},
	{name: "an inductance", si: "H"},
	{name: "a motor constant", si: "N*m/A"},
	{name: "a heating rate", si: "K/s"},
	{name: "a heat capacity", si: "J/K"},
	{name: "a specific heat", si: "J/(kg*K)"},
	{name: "a thermal conductance", si: "W/K"},
})

func withDimensions(list []quantity) []quantity {
	for i := range list {
		list[i].dimension = Must(list[i].si).Dimension
	}
	return list
}

func (d Dimension) quantity() *quantity {
	for i := range quantities {
		if known := &quantities[i]; known.dimension.Matches(d) && (known.suits == nil || known.suits(d)) {
			return known
		}
	}
	return nil
}

// Engineering returns the unit in which to show values of about the given size, whose SI unit is si:
// rpm for "rad/s", mm or m for "m". A unit that is not SI, or not known, is kept as it is.
func Engineering(si string, size float64) Unit {
	unit, err := Parse(si)
	if err != nil {
		return Unit{Name: si, Scale: 1}
	}
	known := unit.Dimension.quantity()
	if known == nil || len(known.shown) == 0 || unit.Scale != 1 || unit.Offset != 0 {
		return unit
	}
	best := Must(known.shown[0])
	for _, name := range known.shown[1:] {
		if larger := Must(name); math.Abs(size) >= larger.Scale*(1-1e-9) {
			best = larger
		}
	}
	return best
}

// Format prints an SI value in its engineering unit, to five significant digits: Format(10*math.Pi, "rad/s") is "300 rpm".
func Format(value float64, si string) string { return Engineering(si, value).Format(value) }

// Format prints an SI value in this unit, to five significant digits. NaN is "none".
func (u Unit) Format(value float64) string {
	if math.IsNaN(value) {
		return "none"
	}
	return strings.TrimSpace(Number(u.FromSI(value), 5) + " " + u.Name)
}

// Number prints a value to so many significant digits, with no trailing zeros, and an exponent only where it is far from 1.
func Number(value float64, digits int) string {
	if value == 0 {
		return "0"
	}
	text := strconv.FormatFloat(value, 'g', digits, 64)
	if size := math.Abs(value); size >= 1 && size < 1e9 {
		rounded, _ := strconv.ParseFloat(text, 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(text)
}
