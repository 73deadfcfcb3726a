package bodies

import (
	"maps"
	"slices"
)

// Elasticity holds the constants of an isotropic material: Young's modulus in Pa, and Poisson's ratio.
// It is zero where they are not known.
type Elasticity struct{ Young, Poisson float64 }

type material struct {
	density float64
	Elasticity
}

// materials holds typical values. A given alloy may differ by a few percent, and a grade of plastic or cast iron by
// a third. The stiffness of plywood and of rubber varies too much to have one.
var materials = map[string]material{
	"abs":             {1050, Elasticity{2.3e9, 0.35}},
	"acetal":          {1410, Elasticity{3e9, 0.35}},
	"acrylic":         {1180, Elasticity{3.2e9, 0.37}},
	"aluminium":       {2700, Elasticity{69e9, 0.33}},
	"aluminum":        {2700, Elasticity{69e9, 0.33}},
	"brass":           {8500, Elasticity{100e9, 0.34}},
	"bronze":          {8800, Elasticity{110e9, 0.34}},
	"cast_iron":       {7200, Elasticity{110e9, 0.26}},
	"copper":          {8960, Elasticity{117e9, 0.34}},
	"lead":            {11340, Elasticity{16e9, 0.44}},
	"magnesium":       {1740, Elasticity{45e9, 0.35}},
	"nylon":           {1140, Elasticity{2.8e9, 0.39}},
	"pla":             {1240, Elasticity{3.5e9, 0.36}},
	"plywood":         {density: 600},
	"rubber":          {density: 1100},
	"stainless_steel": {8000, Elasticity{193e9, 0.3}},
	"steel":           {7850, Elasticity{210e9, 0.3}},
	"titanium":        {4500, Elasticity{110e9, 0.34}},
	"tungsten":        {19300, Elasticity{410e9, 0.28}},
}

// Density returns the typical density of a material named in [Materials], in kg/m³.
func Density(material string) (density float64, known bool) {
	found, known := materials[material]
	return found.density, known
}

// ElasticityOf returns the typical constants of a material named in [Materials], or zero if it has none.
func ElasticityOf(material string) Elasticity { return materials[material].Elasticity }

// Materials returns the names that [Density] knows, sorted.
func Materials() []string { return slices.Sorted(maps.Keys(materials)) }
