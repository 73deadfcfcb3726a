// Package constraint holds a mechanism's scalar rows: what they are, their values at an instant, which of them
// are active and independent, and the projection of a motion onto those.
package constraint

import (
	"math/rand/v2"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Kind says what decides a row's multiplier.
type Kind int

// The kinds of row, in the order of the engine's.
const (
	TwoSided Kind = iota
	OneSided
	Friction
	Follower
)

// Grip says what bounds a Friction row.
type Grip int

// The kinds of Grip, in the order of the engine's.
const (
	Commanded Grip = iota
	Pressed
	Bearing
	Thrust
	Seated
)

// Def describes a row. The engine's RowDef gives the meaning of the fields that they share.
type Def struct {
	Kind                                 Kind
	Angular, Rolling, Drives, Integrated bool
	Gap, Restitution                     float64
	Grip                                 Grip
	// Of is the row that it is Pressed by or follows. Add takes it as counted within the constraint.
	Of           int32
	Joint        int
	Lean, Static float64
	Pairs        int32
	Law          func(err, rate, approach float64) Yield
	Preloaded    bool

	// The set fills in the rest.
	Constraint int32
	GapIndex   int     // of an Integrated row, among those
	Scale      float64 // 1 for an angle, a typical length for a length
	Empty      bool    // no motion of the tree changes it
}

// Positional reports whether the row has an error to hold, and not only a rate.
func (d *Def) Positional() bool { return d.Kind == OneSided || d.Kind == TwoSided && !d.Rolling }

// RubsInJoint reports whether the row is friction that a joint's load presses.
func (d *Def) RubsInJoint() bool {
	return d.Kind == Friction && (d.Grip == Bearing || d.Grip == Thrust || d.Grip == Seated)
}

// Constraint is a run of rows that share their links and coordinates.
type Constraint struct {
	Part        string
	Links       []int
	Coordinates []int
	// Heat is the account to which its losses go.
	Heat int

	// The set fills in the rest.
	First, Count int32
	Loop         *tree.Loop // set if it closes a loop of joints
	Path         tree.Path
}

// Set is all the rows of a mechanism. Add the parts' constraints, then call Close and Order. After that it
// never changes.
type Set struct {
	Tree        *tree.Tree
	Constraints []Constraint
	Rows        []Def

	TwoSided   []int32 // those not empty, in an order that keeps the row systems banded
	Working    []int32 // those of them that close no loop, and so may do work
	EmptyRows  []int32 // the empty rows of loops, in the same order
	Bounded    []int32 // the one-sided rows, then the friction rows
	Followers  []int32
	Elastic    []int32 // the two-sided rows that have a law, which the other lists leave out
	Integrated []int32
	// JointFriction says that some row RubsInJoint.
	JointFriction bool
}

// Add appends a constraint and returns its first row.
func (s *Set) Add(c Constraint, rows []Def) int32 {
	c.First, c.Count = int32(len(s.Rows)), int32(len(rows))
	for _, row := range rows {
		row.Static, row.Constraint, row.Of = max(row.Static, 1), int32(len(s.Constraints)), c.First+row.Of
		if row.Integrated {
			row.GapIndex, s.Integrated = len(s.Integrated), append(s.Integrated, int32(len(s.Rows)))
		}
		s.JointFriction = s.JointFriction || row.RubsInJoint()
		s.Rows = append(s.Rows, row)
	}
	s.Constraints = append(s.Constraints, c)
	return c.First
}

// Close puts the rows on a tree, and adds those that close its loops.
func (s *Set) Close(t *tree.Tree) {
	s.Tree = t
	for _, l := range t.Loops {
		s.addLoop(l)
	}
	for i := range s.Constraints {
		c := &s.Constraints[i]
		c.Path = t.PathOf(c.Links, c.Coordinates)
	}
	for i := range s.Rows {
		switch row, l := &s.Rows[i], s.Constraints[s.Rows[i].Constraint].Loop; {
		case row.Angular:
			row.Scale = 1
		case l != nil:
			row.Scale = l.Size
		default:
			row.Scale = t.Size
		}
	}
}

// Order finds the empty rows and makes the lists. It calls scratch if it needs rows to try poses on.
func (s *Set) Order(scratch func() *Rows) {
	s.findEmptyRows(scratch)
	supports := make([][]int32, len(s.Constraints))
	for i := range s.Constraints {
		c := &s.Constraints[i]
		if slices.ContainsFunc(s.Rows[c.First:c.First+c.Count], func(row Def) bool { return row.Kind == TwoSided }) {
			supports[i] = c.Path.Nodes
		}
	}
	for _, i := range gram.Banded(supports, len(s.Tree.Nodes)) {
		c := &s.Constraints[i]
		for row := c.First; row < c.First+c.Count; row++ {
			switch def := &s.Rows[row]; {
			case def.Kind == TwoSided && def.Elastic():
				s.Elastic = append(s.Elastic, row)
			case def.Kind == TwoSided && def.Empty:
				s.EmptyRows = append(s.EmptyRows, row)
			case def.Kind == TwoSided:
				if s.TwoSided = append(s.TwoSided, row); c.Loop == nil {
					s.Working = append(s.Working, row)
				}
			}
		}
	}
	s.Bounded = append(s.OfKind(OneSided), s.OfKind(Friction)...)
	s.Followers = s.OfKind(Follower)
}

// findEmptyRows marks the loop and follower rows that no motion of the tree changes, such as the three
// out-of-plane rows of a planar loop. A Jacobian is analytic, so one that vanishes at random poses always does.
func (s *Set) findEmptyRows(scratch func() *Rows) {
	var suspects []int32
	for i, row := range s.Rows {
		if row.Kind == Follower || s.Constraints[row.Constraint].Loop != nil {
			suspects = append(suspects, int32(i))
		}
	}
	if len(suspects) == 0 {
		return
	}
	rows := scratch()
	random := rand.New(rand.NewPCG(1, 2))
	for range emptyPoses {
		for i, node := range s.Tree.Nodes {
			rows.Motion.Q[i] = (leastRandomPose + random.Float64()) * node.Scale
		}
		rows.Motion.Invalidate()
		rows.FillEmptyRows()
		suspects = slices.DeleteFunc(suspects, func(row int32) bool {
			return !(rows.Jacobian(row).Norm2(s.Tree.Metric) < numeric.Square(emptyNorm*s.Rows[row].Scale))
		})
	}
	for _, row := range suspects {
		s.Rows[row].Empty = true
	}
}

// OfKind lists the rows of one kind.
func (s *Set) OfKind(kind Kind) []int32 {
	var rows []int32
	for i := range s.Rows {
		if s.Rows[i].Kind == kind {
			rows = append(rows, int32(i))
		}
	}
	return rows
}

// Owner returns the constraint that a row belongs to.
func (s *Set) Owner(row int32) *Constraint { return &s.Constraints[s.Rows[row].Constraint] }

// Part names the part that a row belongs to.
func (s *Set) Part(row int32) string { return s.Owner(row).Part }

// Parts names what a row belongs to: its part, or the joints of its loop.
func (s *Set) Parts(row int32) []string {
	if l := s.Owner(row).Loop; l != nil {
		return l.Names
	}
	return []string{s.Part(row)}
}
