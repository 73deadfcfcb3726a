package constraints

import "github.com/pinion-mbd/pinion/engine"

// What settles a part's load where that is indeterminate.
const (
	meshSettling    = "give the gears a stiffness"
	contactSettling = "give the contacts a stiffness"
)

// jointSettling returns that of a joint, or nothing for one that has no elastic form.
func jointSettling(b *engine.Builder, def *engine.JointDef) string {
	switch {
	case len(def.Supports) > 0 && (b.Deforms(def.First.Body) || b.Deforms(def.Second.Body)):
		return "give bearing.stiffness, or bearing.axial_stiffness for the thrust"
	case len(def.Supports) > 0:
		return "make the shaft a [beam], or give bearing.stiffness, or bearing.axial_stiffness for the thrust"
	case def.Kind == "revolute" || def.Kind == "cylindrical" || def.Kind == "prismatic":
		return "give bearing.stiffness, with one joint on supports for bearings that share an axis"
	case def.Kind == "weld" || def.Kind == "spherical":
		return "put a [bushing] in place of a weld or a ball"
	}
	return ""
}
