package engine

import (
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// RowID identifies a row in a model.
type RowID int

// RowKind says what decides the force of a row.
type RowKind int

// The kinds of row.
const (
	// TwoSided holds the row's error at 0 with whatever force it takes.
	TwoSided RowKind = iota
	// OneSided keeps the row's error, a gap, at 0 or more. It only pushes.
	OneSided
	// Friction holds the row's rate, a slip, at 0 until that takes more than its bound, and then slides.
	Friction
	// Follower holds nothing. Its force is Row.Limit times the size of the force of row Of, as a gear's
	// separating force follows its tangential force. Any work that it does, as when a shaft yields, is booked
	// as coming from outside.
	Follower
)

// Grip says what bounds a Friction row.
type Grip int

// The kinds of Grip.
const (
	// Commanded friction slides at a force of Row.Limit.
	Commanded Grip = iota
	// Pressed friction slides at Row.Limit times the force of the OneSided row Of.
	Pressed
	// Bearing friction slides at Row.Limit times the load across the axis of Joint.
	Bearing
	// Thrust friction slides at Row.Limit times the load along the axis of Joint, less Lean times its own
	// force: on a thread, the friction carries a part of that load itself.
	Thrust
	// Seated friction slides at Row.Limit times the radial loads of some supports, added up. Each load is the
	// resultant of two TwoSided rows; there are Pairs of them, from the row Of on.
	Seated
)

// RowDef describes one scalar relation between bodies or coordinates.
type RowDef struct {
	Kind RowKind
	// Angular says that the row measures an angle and its force is a torque. Otherwise it measures a length.
	Angular bool
	// Rolling makes a TwoSided row hold only its rate at 0, so that it starts wherever the model assembles.
	Rolling bool
	// Drives marks a TwoSided row as prescribed motion, which a lock-up names and a Hand ignores.
	Drives bool
	// Integrated makes the engine find a OneSided or elastic row's error itself, from Gap at assembly and the row's rate.
	Integrated bool
	Gap        float64
	// Restitution of a OneSided row is from 0 to 1.
	Restitution float64

	// Law makes a TwoSided or OneSided row elastic. It then holds nothing, but applies what the law gives: always, or
	// while its gap is below 0. It takes no impulse. A TwoSided one must give its Error or be Integrated, and a body
	// that floats on such rows assembles where they are slack.
	Law Law
	// Preloaded says that a TwoSided elastic row need not start slack or still, so assembly takes no notice of it.
	Preloaded bool

	// Grip, Of, Joint, Lean and Pairs bound a Friction row. Of is an index into the same constraint's rows.
	Grip  Grip
	Of    int
	Joint Joint
	Lean  float64
	Pairs int
	// Static is break-away friction over sliding friction. Zero means 1.
	Static float64
}

// ConstraintDef describes rows that share their bodies and coordinates.
type ConstraintDef struct {
	// Part names the constraint in events and messages, and State.Heat finds its losses by that name.
	Part string
	// Bodies and Coordinates are all that the rows may act on.
	Bodies      []Body
	Coordinates []Coordinate
	Rows        []RowDef
	// Evaluate fills the rows, which arrive cleared, from positions and velocities. If a Limit depends on
	// a user's Func, set it last: the Func may read these rows' gaps and rates.
	Evaluate func(s *State, rows []Row)
}

// AddConstraint adds rows and returns the first; the others follow it in order.
func (b *Builder) AddConstraint(def ConstraintDef) RowID {
	m := b.model
	for _, body := range def.Bodies {
		b.CheckAnchors(def.Part, "between", Anchor{Body: body})
	}
	for _, c := range def.Coordinates {
		if c < 0 || int(c) >= len(b.coordinateJoint) {
			b.Reject(def.Part, "joint", "coordinate %d does not exist; use one that Builder.Coordinate returned", c)
		}
	}
	if def.Evaluate == nil {
		b.Reject(def.Part, "", "the constraint has no Evaluate function")
	}
	compiled := constraint.Constraint{Part: def.Part, Links: indices(def.Bodies), Coordinates: indices(def.Coordinates)}
	rows := make([]constraint.Def, len(def.Rows))
	for k, row := range def.Rows {
		b.checkRow(def, row)
		if row.Kind == OneSided || row.Kind == Friction || row.Law != nil {
			compiled.Heat = int(b.HeatOf(def.Part))
		}
		rows[k] = constraint.Def{Kind: constraint.Kind(row.Kind), Angular: row.Angular, Rolling: row.Rolling, Drives: row.Drives,
			Integrated: row.Integrated, Gap: row.Gap, Restitution: row.Restitution,
			Grip: constraint.Grip(row.Grip), Of: int32(row.Of), Joint: int(row.Joint), Lean: row.Lean, Pairs: int32(row.Pairs), Static: row.Static, Law: compileLaw(row.Law), Preloaded: row.Preloaded}
	}
	m.evaluators = append(m.evaluators, def.Evaluate)
	first, zone := m.system.Set.Add(compiled, rows), &m.system.Zones[b.zone]
	for k := range rows {
		zone.Rows = append(zone.Rows, first+int32(k))
	}
	return RowID(first)
}

func indices[T ~int](ids []T) []int {
	all := make([]int, len(ids))
	for k, id := range ids {
		all[k] = int(id)
	}
	return all
}

// refersTo reports whether a row's Of names a row of the constraint that is of some kind.
func (def ConstraintDef) refersTo(row RowDef, kinds ...RowKind) bool {
	return row.Of >= 0 && row.Of < len(def.Rows) && slices.Contains(kinds, def.Rows[row.Of].Kind)
}

func (b *Builder) checkGrip(def ConstraintDef, row RowDef) {
	switch {
	case row.Grip == Pressed && !def.refersTo(row, OneSided):
		b.Reject(def.Part, "", "pressed friction must name a one-sided row of the same constraint in Of")
	case (row.Grip == Bearing || row.Grip == Thrust) && (row.Joint < 0 || int(row.Joint) >= len(b.model.joints)):
		b.Reject(def.Part, "", "bearing friction must name a joint that AddJoint returned")
	case row.Grip == Seated && (row.Pairs < 1 || !def.refersTo(row, TwoSided) || row.Of+2*row.Pairs > len(def.Rows)):
		b.Reject(def.Part, "", "seated friction must name pairs of two-sided rows of the same constraint in Of and Pairs")
	}
}

func (b *Builder) checkRow(def ConstraintDef, row RowDef) {
	if row.Kind == Friction {
		b.checkGrip(def, row)
	}
	switch {
	case !(row.Restitution >= 0 && row.Restitution <= 1):
		b.Reject(def.Part, "restitution", "the restitution is %g; give one from 0 to 1", row.Restitution)
	case row.Static != 0 && (row.Static < 1 || !numeric.Finite(row.Static)):
		b.Reject(def.Part, "static", "static is %g; it is break-away over sliding friction, so give 1 or more", row.Static)
	case row.Law != nil && (row.Kind != TwoSided && row.Kind != OneSided || row.Rolling || row.Drives):
		b.Reject(def.Part, "", "only a one-sided row, or a two-sided one with an error, can have a law")
	case b.zone != system.NoZone && (row.Integrated || row.Kind != OneSided && (row.Kind != Friction || row.Grip != Pressed)):
		b.Reject(def.Part, "", "a zone may hold only one-sided rows that give their own gaps, and the friction that those press")
	case row.Kind == Follower && !def.refersTo(row, TwoSided, OneSided, Friction):
		b.Reject(def.Part, "", "a follower must name another row of the same constraint in Of")
	}
}
