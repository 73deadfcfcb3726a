package constraints

import (
	"slices"

	"github.com/pinion-mbd/pinion/engine"
)

// What settles a part's load where that is indeterminate.
const (
	meshSettling    = "give the gears a stiffness"
	contactSettling = "give the contacts a stiffness"
)

// settling returns that of a joint on this seating, or nothing for one that has no elastic form.
func (s *Seating) settling(b *engine.Builder, def *engine.JointDef) string {
	switch rigid := slices.ContainsFunc(s.Supports, Support.rigid); {
	case def.Kind == "weld" || def.Kind == "spherical":
		return "put a [bushing] in place of a weld or a ball"
	case def.Kind != "revolute" && def.Kind != "cylindrical" && def.Kind != "prismatic":
		return ""
	case len(s.Supports) > 2 && rigid && !b.Deforms(def.First.Body) && !b.Deforms(def.Second.Body):
		return "make the shaft a [beam], or give bearing.stiffness"
	case len(s.Supports) > 1 && !rigid && holdsThrust(def) && s.Supports[s.Thrust].AxialStiffness == 0:
		return "give bearing.axial_stiffness"
	case len(s.Supports) > 1 && !rigid:
		return ""
	}
	return "put bearings that share an axis on one joint's supports, or let each joint yield with supports, bearing.stiffness and bearing.axial_stiffness"
}
