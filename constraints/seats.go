package constraints

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// Where statics cannot split a joint's load, the joint is loosened: it may slide across its axis and tilt. Each support
// then holds a point B of the second body's axis to its seat A in the first, along two directions e of the first:
//
//	e · (B − A) = 0,   or   force = −stiffness e · (B − A) − damping (e · (B − A))′
//
// The force acts on both bodies at B, so it has no moment of its own. A third row, along the axis, takes the thrust,
// unless the joint can do that itself.

// seats is the rows of a joint's supports: two radial ones for each, in their order, and then the axial ones.
type seats struct {
	part  string
	rows  []seatRow
	defs  []engine.RowDef
	first engine.RowID
	// radial is the number of radial rows.
	radial int
}

// seatRow holds a point of the second body to one of the first, along a direction in the first's frame.
type seatRow struct {
	first, second engine.Anchor
	along         r3.Vec
	// pushes and pulls index the supports that a positive and a negative force count towards.
	pushes, pulls int
}

func newSeats(c *checker, s *Seating, def *engine.JointDef) *seats {
	all, axes := &seats{part: def.Name, radial: 2 * len(s.Supports)}, s.radialAxes(def.Axis)
	for k, support := range s.Supports {
		def.Supports[k].Seat = seat{all, k}
		shift := r3.Scale(support.Along, def.Axis)
		row := seatRow{first: def.First, second: def.Second, pushes: k, pulls: k}
		row.first.Point, row.second.Point = r3.Add(row.first.Point, shift), r3.Add(row.second.Point, shift)
		row.first, row.second = c.builder.Carrying(row.first), c.builder.Carrying(row.second)
		row.first.Point = r3.Add(row.first.Point, support.Offset)
		for i, along := range axes {
			row.along = along
			all.add(row, engine.TwoSided, support.Stiffness[i], support.Damping[i])
		}
	}
	if c.refused {
		return all
	}
	all.checkInLine(c, s)
	def.Play = []engine.Freedom{{Name: "x", Slide: axes[0]}, {Name: "y", Slide: axes[1]}}
	if holdsThrust(def) && all.addThrust(s, def) {
		def.Play = append(def.Play, engine.Freedom{Name: "z", Slide: def.Axis})
	}
	def.Play = append(def.Play, engine.Freedom{Name: "rx", Turn: axes[0]}, engine.Freedom{Name: "ry", Turn: axes[1]})
	return all
}

func (all *seats) add(row seatRow, kind engine.RowKind, stiffness, damping float64) {
	def := engine.RowDef{Kind: kind}
	if stiffness > 0 {
		def.Law = engine.LinearLaw{Stiffness: stiffness, Damping: damping}
	}
	all.rows, all.defs = append(all.rows, row), append(all.defs, def)
}

func (r seatRow) joinsSameBodies(other seatRow) bool {
	return r.first.Body == other.first.Body && r.second.Body == other.second.Body
}

// addThrust adds the rows that take the thrust, and reports false if the joint needs none.
func (all *seats) addThrust(s *Seating, def *engine.JointDef) bool {
	ahead, behind := s.Supports[s.Thrust], s.Supports[s.BackThrust]
	forward, backward := all.rows[2*s.Thrust], all.rows[2*s.BackThrust]
	forward.along, backward.along = r3.Scale(-1, def.Axis), def.Axis
	switch {
	case !forward.joinsSameBodies(backward) || ahead.AxialStiffness != behind.AxialStiffness || ahead.AxialDamping != behind.AxialDamping:
		all.add(forward, engine.OneSided, ahead.AxialStiffness, ahead.AxialDamping)
		all.add(backward, engine.OneSided, behind.AxialStiffness, behind.AxialDamping)
	case ahead.AxialStiffness > 0 || !forward.joinsSameBodies(seatRow{first: def.First, second: def.Second}):
		forward.pulls = s.BackThrust
		all.add(forward, engine.TwoSided, ahead.AxialStiffness, ahead.AxialDamping)
	}
	return len(all.rows) > all.radial
}

// checkInLine refuses three rigid supports between the same two rigid bodies whose seats are not on a straight line.
func (all *seats) checkInLine(c *checker, s *Seating) {
	for k, support := range s.Supports {
		var before []Support
		for i, other := range s.Supports[:k] {
			if other.rigid() && all.rows[2*i].joinsSameBodies(all.rows[2*k]) {
				before = append(before, other)
			}
		}
		if len(before) < 2 || !support.rigid() {
			continue
		}
		a, b := before[0], before[1]
		line := r3.Add(a.Offset, r3.Scale((support.Along-a.Along)/(b.Along-a.Along), r3.Sub(b.Offset, a.Offset)))
		if miss := r3.Norm(r3.Sub(support.Offset, line)); miss > inLineShare*math.Abs(support.Along-a.Along) {
			c.require(false, "supports", "the seat of %s is %.4g mm out of line with those of %s and %s, and nothing can yield; "+
				"give the bearings a stiffness, or make the shaft a [beam]", support.Name, 1e3*miss, a.Name, b.Name)
			return
		}
	}
}

func (all *seats) attach(b *engine.Builder, _ engine.Joint, friction *rubbing) engine.RowID {
	def := engine.ConstraintDef{Part: all.part, Rows: slices.Clone(all.defs), Evaluate: all.evaluate}
	for _, row := range all.rows {
		def.Bodies = append(def.Bodies, row.first.Body, row.second.Body)
	}
	slices.Sort(def.Bodies)
	def.Bodies = slices.Compact(def.Bodies)
	if friction != nil {
		row := friction.def
		row.Grip, row.Pairs = engine.Seated, all.radial/2
		def.Rows, def.Coordinates = append(def.Rows, row), []engine.Coordinate{friction.coordinate}
		def.Evaluate = func(s *engine.State, rows []engine.Row) {
			all.evaluate(s, rows)
			friction.fill(&rows[len(all.rows)])
		}
	}
	all.first = b.AddConstraint(def)
	return all.first + engine.RowID(len(all.rows))
}

func (all *seats) evaluate(s *engine.State, rows []engine.Row) {
	for k := range all.rows {
		row := &all.rows[k]
		at, along := s.Point(row.second), s.Direction(row.first.Body, row.along)
		push(&rows[k], row.first.Body, row.second.Body, at, along)
		rows[k].Error = r3.Dot(along.Value, r3.Sub(at.Value, s.Point(row.first).Value))
	}
}

func (all *seats) damps() bool {
	return slices.ContainsFunc(all.defs, func(def engine.RowDef) bool {
		law, _ := def.Law.(engine.LinearLaw)
		return law.Damping > 0 || def.Kind == engine.OneSided
	})
}

// seat is one support's part of the seats.
type seat struct {
	all   *seats
	index int
}

// Force implements [engine.Seat].
func (one seat) Force(s *engine.State) (force, at r3.Vec) {
	for k := range one.all.rows {
		row := &one.all.rows[k]
		if row.pushes != one.index && row.pulls != one.index {
			continue
		}
		if size := s.RowForce(one.all.first + engine.RowID(k)); size > 0 && row.pushes == one.index || !(size > 0) && row.pulls == one.index {
			force = r3.Add(force, r3.Scale(size, s.Direction(row.first.Body, row.along).Value))
		}
	}
	return force, s.Point(one.all.rows[2*one.index].second).Value
}
