package units

import (
	"maps"
	"math"
	"slices"
	"strings"
)

// Exact definitions of the inch-pound units.
const (
	inch            = 0.0254
	foot            = 12 * inch
	mile            = 5280 * foot
	pound           = 0.45359237
	standardGravity = 9.80665
	poundForce      = pound * standardGravity
	icePoint        = 273.15
)

// symbols holds every unit by its spellings. The tonne is not "t", which is the time.
var symbols = makeSymbols()

func makeSymbols() map[string]Unit {
	table := map[string]Unit{}
	define := func(d Dimension, scales map[string]float64) {
		for spellings, scale := range scales {
			for _, name := range strings.Fields(spellings) {
				table[name] = Unit{Name: name, Scale: scale, Dimension: d}
			}
		}
	}
	of := func(kg, m, s int32) Dimension {
		return Dimension{mass: kg * steps, length: m * steps, time: s * steps}
	}
	joule := of(1, 2, -2).Times(Dimension{work: steps})
	type scales = map[string]float64

	define(Dimension{}, scales{"% percent": 0.01})
	define(of(0, 1, 0), scales{
		"m metre metres meter meters": 1, "km": 1e3, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "um µm μm micron": 1e-6, "nm": 1e-9,
		"in inch inches": inch, "thou": inch / 1000, "ft foot feet": foot, "yd": 3 * foot, "mi mile miles": mile,
	})
	define(of(0, 3, 0), scales{"L l litre liter": 1e-3, "mL ml cc": 1e-6})
	define(of(1, 0, 0), scales{
		"kg Kg KG": 1, "g gram grams": 1e-3, "mg": 1e-6, "tonne": 1e3,
		"lb lbs lbm": pound, "oz": pound / 16, "slug": poundForce / foot,
	})
	define(Time, scales{"s sec second seconds": 1, "ms": 1e-3, "us µs μs": 1e-6, "ns": 1e-9, "min minute minutes": 60, "h hr hour hours": 3600})
	define(Angle, scales{"rad radian radians": 1, "mrad": 1e-3, "deg Deg DEG degree degrees ° º ˚": math.Pi / 180, "rev": 2 * math.Pi})
	define(Angle.Over(Time), scales{"rpm RPM Rpm r/min": math.Pi / 30, "rps": 2 * math.Pi})
	define(Dimension{time: -steps, cycle: steps}, scales{"Hz hz": 1, "kHz": 1e3})
	define(of(0, 1, -1), scales{"kph kmh": 1 / 3.6, "mph": mile / 3600})
	define(of(1, 1, -2), scales{
		"N": 1, "mN": 1e-3, "daN": 10, "kN KN": 1e3, "MN": 1e6,
		"kgf": standardGravity, "gf": standardGravity / 1000, "lbf": poundForce, "ozf": poundForce / 16, "kip": 1000 * poundForce,
	})
	define(of(1, 2, -2), scales{
		"Nm N-m": 1, "Nmm N-mm mNm": 1e-3, "Ncm": 0.01, "kNm kN-m": 1e3,
		"lbf-ft ft-lbf lb-ft ft-lb ft-lbs": poundForce * foot, "lbf-in in-lbf lb-in in-lb in-lbs": poundForce * inch,
	})
	define(of(1, 1, -1), scales{"Ns": 1})
	define(of(1, 2, -1), scales{"Nms": 1})
	define(of(1, 2, 0), scales{"kgm2 kgm² kgm^2": 1})
	define(of(1, 1, 0), scales{"gmm": 1e-6})
	define(joule, scales{"J": 1, "mJ": 1e-3, "kJ KJ": 1e3, "MJ": 1e6, "Wh": 3600, "kWh": 3.6e6, "Btu BTU": 1055.05585262})
	define(joule.Over(Time), scales{"W": 1, "mW": 1e-3, "kW KW": 1e3, "MW": 1e6, "hp HP": 550 * foot * poundForce, "PS": 75 * standardGravity})
	define(of(1, -1, -2), scales{
		"Pa": 1, "hPa": 100, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "bar": 1e5, "mbar": 100, "atm": 101325,
		"psi PSI": poundForce / (inch * inch), "ksi": 1000 * poundForce / (inch * inch),
	})
	ampere := Dimension{current: steps}
	volt := joule.Over(Time).Over(ampere)
	define(ampere, scales{"A": 1, "mA": 1e-3})
	define(volt, scales{"V": 1, "mV": 1e-3, "kV": 1e3})
	define(volt.Over(ampere), scales{"ohm Ohm Ω": 1, "mohm mΩ": 1e-3, "kohm kΩ": 1e3})
	define(volt.Over(ampere).Times(Time), scales{"H": 1, "mH": 1e-3, "uH µH μH": 1e-6})
	define(Temperature, scales{"K": 1})
	for _, name := range strings.Fields("degC °C ºC ℃") {
		table[name] = Unit{Name: name, Scale: 1, Offset: icePoint, Dimension: Temperature}
	}
	for _, name := range strings.Fields("degF °F ºF ℉") {
		table[name] = Unit{Name: name, Scale: 5.0 / 9, Offset: icePoint - 32*5.0/9, Dimension: Temperature}
	}
	return table
}

// Symbols lists every spelling of every unit, sorted.
func Symbols() []string { return slices.Sorted(maps.Keys(symbols)) }

// IsSymbol reports whether name spells a unit.
func IsSymbol(name string) bool {
	_, known := symbols[name]
	return known
}
