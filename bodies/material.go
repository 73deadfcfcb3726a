package bodies

import (
	"maps"
	"slices"
)

// densities are typical values in kg/m³; a given alloy or grade may differ by a few percent.
var densities = map[string]float64{
	"abs":             1050,
	"acetal":          1410,
	"acrylic":         1180,
	"aluminium":       2700,
	"aluminum":        2700,
	"brass":           8500,
	"bronze":          8800,
	"cast_iron":       7200,
	"copper":          8960,
	"lead":            11340,
	"magnesium":       1740,
	"nylon":           1140,
	"pla":             1240,
	"plywood":         600,
	"rubber":          1100,
	"stainless_steel": 8000,
	"steel":           7850,
	"titanium":        4500,
	"tungsten":        19300,
}

// Density returns the typical density of a material named in [Materials], in kg/m³.
func Density(material string) (density float64, known bool) {
	density, known = densities[material]
	return density, known
}

// Materials returns the names that [Density] knows, sorted.
func Materials() []string { return slices.Sorted(maps.Keys(densities)) }
