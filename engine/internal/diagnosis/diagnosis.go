// Package diagnosis says why a state cannot go on, in the names of the parts at fault and with a remedy.
package diagnosis

import (
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// Opposing names a row that follows from the independent ones, and those that it follows from.
func Opposing(s *system.State, row int32) constraint.Culprits {
	if !s.Dynamics.Impulses.Current() {
		s.Dynamics.Forces.Solve()
	}
	return s.Active.Culprits(s.Dynamics.Blend(row), row)
}

// LockUp is the error for rows that contradict each other.
func LockUp(time float64, c constraint.Culprits) *fault.Error {
	others := c.Names[len(c.Drives):]
	switch {
	case len(c.Drives) == 0 && len(c.Names) == 1:
		return fault.Stopped(time, c.Names, "the mechanism locks up at t = %.6g s: %s is held at places that contradict each other; check its dimensions, or give it some clearance",
			time, c.Names[0])
	case len(c.Drives) == 0:
		return fault.Stopped(time, c.Names, "the mechanism locks up at t = %.6g s: %s contradict each other; check their dimensions",
			time, fault.Listed(c.Names))
	case len(others) == 0:
		return fault.Stopped(time, c.Names, "the mechanism locks up at t = %.6g s: the drives %s ask for motions that contradict each other; remove one",
			time, fault.Listed(c.Drives))
	case len(c.Drives) > 1:
		return fault.Stopped(time, c.Names,
			"the mechanism locks up at t = %.6g s: the drives %s ask for motions that contradict each other through %s; remove one, or make them agree",
			time, fault.Listed(c.Drives), fault.Listed(others))
	}
	return fault.Stopped(time, c.Names,
		"the mechanism locks up at t = %.6g s: the drive %s jams against %s, which cannot follow it any further; change the dimensions, or drive it through a shorter travel",
		time, fault.Listed(c.Drives), fault.Listed(others))
}

// SingularPose is the error for a pose from which the branch cannot be told.
func SingularPose(s *system.State) *fault.Error {
	s.Rank.Factor()
	c := s.Rank.Weakest(len(s.Active.Independent))
	return fault.Stopped(s.Time, c.Names,
		"at t = %.6g s %s are in a singular pose, from which the motion could go more than one way; start the mechanism away from it, or give a joint of the loop a start velocity that picks the branch",
		s.Time, fault.Listed(c.Names))
}

// Jam is the error for friction that has no solution. It names the friction that a load presses, if its row
// acts or is marked, by row, as touching.
func Jam(s *system.State, touching []bool) *fault.Error {
	set := &s.Model.Set
	var parts, drives []string
	for _, id := range s.Active.Bounded {
		def := &set.Rows[id]
		if def.RubsInJoint() || def.Kind == constraint.Friction && def.Grip == constraint.Pressed && (s.Active.Acts(id) || touching != nil && touching[def.Of]) {
			parts = append(parts, set.Part(id))
		}
	}
	for _, id := range set.Working {
		if set.Rows[id].Drives {
			drives = append(drives, set.Part(id))
		}
	}
	parts, drives = fault.Distinct(parts), fault.Distinct(drives)
	cause := "no rigid motion satisfies Coulomb's law there (Painlevé's paradox)"
	if len(drives) > 0 {
		cause = "it wedges against the drive " + fault.Listed(drives) + ", which no finite force can then move"
	}
	return fault.Stopped(s.Time, append(parts, drives...),
		"at t = %.6g s the friction in %s jams: %s; lower mu, change the geometry, or add some compliance", s.Time, fault.Listed(parts), cause)
}

// Massless is the error for the massless motion that the dynamics have just found.
func Massless(s *system.State) *fault.Error {
	t := s.Model.Tree
	var joints, moved []string
	for _, node := range s.Dynamics.MasslessNodes() {
		joints, moved = append(joints, t.NodeName(node)), append(moved, t.Bodies[t.NodeBody(node)].Name)
	}
	joints, moved = fault.Distinct(joints), fault.Distinct(moved)
	return fault.Stopped(s.Time, fault.Distinct(slices.Concat(moved, joints)),
		"at t = %.6g s the motion of %s moves no mass, so its acceleration is undefined; give %s a mass and an inertia, or drive that motion",
		s.Time, fault.Listed(joints), fault.Listed(moved))
}

// UndefinedPart names a part that gives no number, in a state whose own numbers are sound. It spoils the
// state's loads.
func UndefinedPart(s *system.State) string {
	m, loads := s.Model, &s.Dynamics.Loads
	if !numeric.Finite(numeric.Largest(s.Y)) {
		return ""
	}
	for id := range int32(len(m.Set.Rows)) {
		if row := s.Rows.At(id); !numeric.Finite(row.Error + row.Limit + row.Rate + row.Bias) {
			return m.Set.Part(id)
		}
	}
	for k, force := range m.Forces {
		loads.Clear()
		s.Parts.ApplyOne(k)
		sum := numeric.Largest(loads.Efforts)
		for _, w := range loads.Wrenches {
			sum += spatial.Norm(w.Force) + spatial.Norm(w.Torque)
		}
		if !numeric.Finite(sum) {
			return force.Part
		}
	}
	for _, variable := range m.Variables {
		if variable.Rate != system.NoFunc && !numeric.Finite(s.Parts.Read(variable.Rate)) {
			return variable.Part
		}
	}
	return ""
}
