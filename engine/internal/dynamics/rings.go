package dynamics

import (
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
)

// findRings picks those of the tree's rings that no two-sided row moves. The others may lack mass at any pose, and
// need the virtual inertia to keep their rows well conditioned.
func (d *Solver) findRings() {
	rings := d.tree.Rings()
	if len(rings) == 0 {
		return
	}
	tied := make([]bool, len(d.tree.Nodes))
	for id := range int32(len(d.set.Rows)) {
		if owner := d.set.Owner(id); d.set.Rows[id].Kind == constraint.TwoSided {
			for _, node := range owner.Path.Nodes {
				tied[node] = true
			}
		}
	}
	d.mass.Rings = slices.DeleteFunc(rings, func(node int32) bool { return tied[node] })
}

// Rings lists the nodes with no mass of their own that can be followed past their locks.
func (d *Solver) Rings() []int32 { return d.mass.Rings }

// Clearance returns how far a ring was from its lock in the last solution, roughly in radians.
func (d *Solver) Clearance(ring int32) float64 { return d.mass.Clearance(ring) }

// PassLock carries the motion across the lock that a ring is about to reach, and reports whether it could.
func (d *Solver) PassLock(ring int32) bool { return d.mass.PassLock(ring) }
