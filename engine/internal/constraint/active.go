package constraint

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
)

// Phase is what a one-sided or friction row is doing.
type Phase uint8

// The phases.
const (
	// Open rows apply nothing.
	Open Phase = iota
	// Active rows are closed or stuck, with whatever multiplier that takes.
	Active
	// AtBound rows have the multiplier of their bound but do not move, because the active rows already prevent
	// it. It is how redundant rows come to carry unequal shares.
	AtBound
	// Sliding rows slip, against their sliding friction.
	Sliding
	// Yielding rows are one-sided and elastic, and overlap.
	Yielding
)

// Mode is a bounded row's phase, and the side of its bound.
type Mode struct {
	Phase Phase
	// Sign is that of a friction row's multiplier at its bound. For a one-sided row at its bound of 0 it is -1.
	Sign float64
	// Uneven says that a row stays AtBound although its share by least norm is less, as no other modes allow that.
	Uneven bool
	// Approach is the speed at which a Yielding row closed, and Mobility one over the mass that it then met.
	Approach, Mobility float64
}

// Opened is the mode of a one-sided row that does not touch.
var Opened = Mode{Phase: Open, Sign: -1}

// Unloaded is the mode of friction that gives nothing, and does not move because the active rows prevent it.
var Unloaded = Mode{Phase: AtBound, Uneven: true}

// Choice is the rows' modes, and which of the rows that hold are solved for. It stands through a step: off the
// constraints, as a stage of the integrator is, a redundant row would look barely independent.
type Choice struct {
	Modes []Mode // by row
	// Independent lists the rows that hold and are solved for, of which the first TwoSided are two-sided.
	Independent []int32
	TwoSided    int
	// Redundant lists the two-sided rows that follow from those, and RedundantActive the active ones that do.
	Redundant, RedundantActive []int32
}

// CopyFrom makes the choice an independent copy of another.
func (c *Choice) CopyFrom(other *Choice) {
	c.Modes = append(c.Modes[:0], other.Modes...)
	c.Independent, c.TwoSided = append(c.Independent[:0], other.Independent...), other.TwoSided
	c.Redundant = append(c.Redundant[:0], other.Redundant...)
	c.RedundantActive = append(c.RedundantActive[:0], other.RedundantActive...)
}

// IndependentTwoSided returns the two-sided rows that are solved for.
func (c *Choice) IndependentTwoSided() []int32 { return c.Independent[:c.TwoSided] }

// Revision counts the changes to an ActiveSet, as an epoch does those to a motion. Zero is never current.
type Revision uint64

// ActiveSet is a Choice with the lists that follow from it. Whoever changes the choice calls Commit.
type ActiveSet struct {
	Choice
	Set *Set
	// Bounded lists those of the set's that can take part. The others are open, and far from closing.
	Bounded []int32
	// Rebounding marks, by row, the one-sided rows that are giving back an impulse. They press their friction
	// even while open.
	Rebounding []bool

	// Coupled lists the rows whose multiplier follows from others': friction at its bound, and followers.
	Coupled []int32
	// Yielding lists the elastic rows that act.
	Yielding []int32
	// Pinned lists the independent rows that act on one coordinate alone.
	Pinned []int32
	// IsRedundantActive is by row.
	IsRedundantActive []bool

	revision Revision
}

// NewActiveSet returns one in which no row holds.
func NewActiveSet(set *Set) *ActiveSet {
	n := len(set.Rows)
	return &ActiveSet{Set: set, Bounded: slices.Clone(set.Bounded), Choice: Choice{Modes: make([]Mode, n)},
		Rebounding: make([]bool, n), IsRedundantActive: make([]bool, n), Yielding: slices.Clone(set.Elastic), revision: 1}
}

// Revision returns the present revision.
func (a *ActiveSet) Revision() Revision { return a.revision }

// Acts reports whether a bounded row takes part: friction needs its normal row closed.
func (a *ActiveSet) Acts(row int32) bool {
	def := &a.Set.Rows[row]
	return a.Modes[row].Phase != Open &&
		(def.Kind != Friction || def.Grip != Pressed || a.Modes[def.Of].Phase != Open || a.Rebounding[def.Of])
}

// Commit renews the lists, and begins a new revision.
func (a *ActiveSet) Commit() {
	set := a.Set
	a.revision++
	a.Pinned, a.Coupled = a.Pinned[:0], a.Coupled[:0]
	for _, id := range a.Independent {
		if c := set.Owner(id); len(c.Links) == 0 && len(c.Coordinates) == 1 {
			a.Pinned = append(a.Pinned, id)
		}
	}
	a.Yielding = append(a.Yielding[:0], set.Elastic...)
	for _, id := range a.Bounded {
		if a.Modes[id].Phase == Yielding {
			a.Yielding = append(a.Yielding, id)
		} else if set.Rows[id].Kind == Friction && a.Acts(id) && a.Modes[id].Phase != Active {
			a.Coupled = append(a.Coupled, id)
		}
	}
	for _, id := range set.Followers {
		if !set.Rows[id].Empty || len(a.Redundant) > 0 {
			a.Coupled = append(a.Coupled, id)
		}
	}
	clear(a.IsRedundantActive)
	for _, id := range a.RedundantActive {
		a.IsRedundantActive[id] = true
	}
}

// PinnedNode returns the node of a row that acts on one coordinate alone.
func (s *Set) PinnedNode(row int32) int32 { return s.Tree.CoordinateNode[s.Owner(row).Coordinates[0]] }

// Culprits are the parts behind a set of rows that depend on each other.
type Culprits struct {
	// Names holds the Drives too, first.
	Drives, Names []string
}

// Culprits names the independent rows that have a real share in a combination of them, after the extra rows.
func (a *ActiveSet) Culprits(shares []float64, extra ...int32) Culprits {
	set := a.Set
	most := 0.0
	for k, share := range shares {
		most = max(most, math.Abs(share)*set.Rows[a.Independent[k]].Scale)
	}
	rows := extra
	for k, share := range shares {
		if math.Abs(share)*set.Rows[a.Independent[k]].Scale > culpritShare*most {
			rows = append(rows, a.Independent[k])
		}
	}
	var c Culprits
	for _, id := range rows {
		if set.Rows[id].Drives {
			c.Drives = append(c.Drives, set.Part(id))
		}
		c.Names = append(c.Names, set.Parts(id)...)
	}
	c.Drives = fault.Distinct(c.Drives)
	c.Names = fault.Distinct(slices.Concat(c.Drives, c.Names))
	return c
}
