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

// Jam is the error for friction that has no solution, among the coupled rows and some others.
func Jam(s *system.State, others []int32) *fault.Error {
	var parts []string
	for _, id := range slices.Concat(s.Active.Coupled, others) {
		if s.Model.Set.Rows[id].Kind != constraint.Follower {
			parts = append(parts, s.Model.Set.Part(id))
		}
	}
	parts = fault.Distinct(parts)
	return fault.Stopped(s.Time, parts,
		"at t = %.6g s the friction in %s jams: no rigid motion satisfies Coulomb's law there (Painlevé's paradox); lower mu, change the geometry, or add some compliance",
		s.Time, fault.Listed(parts))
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
