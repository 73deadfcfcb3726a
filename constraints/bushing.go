package constraints

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
)

// With ends A and B, and φ the turn from the first body to the second as axis times angle θ, a bushing stores
//
//	½ Σ stiffness (e · (B − A))² + ½ Σ turn stiffness (e · φ)²
//
// over three axes e of the first body. Its loads are the exact slopes of that, so it is conservative at any angle. A
// force acts on both bodies at B. The rate of e · φ is g · (ω₂ − ω₁), which makes g the axis of that row's torque:
//
//	g = e + ½ φ × e + c φ × (φ × e),   c = (1 − ½θ cot ½θ) / θ²

// Bushing is a rubber mount between two points, which coincide when it is slack. The bodies' frames are then parallel.
// It has a joint's channels of force and moment, and heat.
type Bushing struct {
	Name          string
	First, Second engine.Anchor
	// Axes holds three directions at right angles in the first body's frame. If zero they are x, y and z.
	Axes bodies.Matrix
	// Stiffness and Damping are along those, and TurnStiffness and TurnDamping about them.
	Stiffness, Damping, TurnStiffness, TurnDamping [3]float64
	// Axis only splits the load into radial and axial. It is z if zero.
	Axis r3.Vec
}

const (
	// mostBushingTurn keeps a bushing clear of half a turn, where the shortest way back changes sides.
	mostBushingTurn = 175 * math.Pi / 180
	// seriesTurn is the angle below which c is taken from its series, which is then better than the rounding of its formula.
	seriesTurn = 0.1
)

func (m *Bushing) validate(c *checker) {
	if c.builder.CheckAnchors(m.Name, "between", m.First, m.Second) {
		c.apart(m.First, m.Second)
	} else {
		c.refused = true
	}
	m.Axis = c.direction("axis", m.Axis, r3.Vec{Z: 1})
	if m.Axes == (bodies.Matrix{}) {
		m.Axes = bodies.Identity()
	}
	for k := range 3 {
		c.require(math.Abs(r3.Norm(m.Axes[k])-1)+math.Abs(r3.Dot(m.Axes[k], m.Axes[(k+1)%3])) < squareCosine, "axis", "Axes must be unit vectors at right angles")
	}
	keys := [...]string{"stiffness", "damping", "turn_stiffness", "turn_damping"}
	for k, sizes := range [...][3]float64{m.Stiffness, m.Damping, m.TurnStiffness, m.TurnDamping} {
		c.require(slices.Min(sizes[:]) >= 0 && slices.Max(sizes[:]) < math.Inf(1), keys[k], "%s must be finite and not negative", keys[k])
	}
}

func (m *Bushing) resistsTurning() bool {
	return m.TurnStiffness != [3]float64{} || m.TurnDamping != [3]float64{}
}

// Attach implements [engine.Part].
func (m Bushing) Attach(b *engine.Builder) {
	c := checker{builder: b, part: m.Name}
	if m.validate(&c); c.refused {
		b.AddChannels(m.Name, noChannels)
		return
	}
	var rows []engine.RowDef
	for k := range 3 {
		rows = append(rows, engine.RowDef{Kind: engine.TwoSided, Law: engine.LinearLaw{Stiffness: m.Stiffness[k], Damping: m.Damping[k]}})
	}
	if m.resistsTurning() {
		for k := range 3 {
			rows = append(rows, engine.RowDef{Kind: engine.TwoSided, Angular: true, Law: engine.LinearLaw{Stiffness: m.TurnStiffness[k], Damping: m.TurnDamping[k]}})
		}
		b.Require(m.Name, func(s *engine.State) float64 { return mostBushingTurn - r3.Norm(m.turn(s)) },
			"it is wound through nearly half a turn, which no bushing can be; give it more turn_stiffness, or let a revolute do the turning")
	}
	first := b.AddConstraint(engine.ConstraintDef{Part: m.Name, Bodies: []engine.Body{m.First.Body, m.Second.Body}, Rows: rows, Evaluate: m.evaluate})
	heat := b.HeatOf(m.Name)
	b.AddChannels(m.Name, func() []engine.Channel { return append(m.channels(first), heatChannel(heat)) })
}

func (m *Bushing) evaluate(s *engine.State, rows []engine.Row) {
	at := s.Point(m.Second)
	shift := r3.Sub(at.Value, s.Point(m.First).Value)
	for k, local := range m.Axes {
		along := s.Direction(m.First.Body, local)
		push(&rows[k], m.First.Body, m.Second.Body, at, along)
		rows[k].Error = r3.Dot(along.Value, shift)
	}
	if !m.resistsTurning() {
		return
	}
	w := m.winding(s)
	for k, local := range m.Axes {
		about := s.Direction(m.First.Body, local)
		twist(&rows[3+k], m.First.Body, m.Second.Body, w.torqueAxis(about))
		rows[3+k].Error = r3.Dot(about.Value, w.turn.Value)
	}
}

// turn returns φ in the world's axes.
func (m *Bushing) turn(s *engine.State) r3.Vec {
	first, second := s.Pose(m.First.Body).Rotation, s.Pose(m.Second.Body).Rotation
	r := second.Times(first.Transposed())
	sine := r3.Vec{X: (r[2].Y - r[1].Z) / 2, Y: (r[0].Z - r[2].X) / 2, Z: (r[1].X - r[0].Y) / 2}
	sin, cos := r3.Norm(sine), (r[0].X+r[1].Y+r[2].Z-1)/2
	if sin == 0 {
		return r3.Scale(math.Atan2(0, cos), s.Direction(m.First.Body, m.Axes[2]).Value)
	}
	return r3.Scale(math.Atan2(sin, cos)/sin, sine)
}

// winding is φ and c, with their rates.
type winding struct {
	turn engine.Moving
	c    scalar
}

func (m *Bushing) winding(s *engine.State) winding {
	turn := m.turn(s)
	square := r3.Norm2(turn)
	// slope is that of c by θ, over θ.
	c, slope := 1.0/12+square*(1.0/720+square*(1.0/30240+square/1209600)), 1.0/360+square*(1.0/7560+square/201600)
	if angle := math.Sqrt(square); angle > seriesTurn {
		sin, cos := math.Sincos(angle / 2)
		c = (1 - angle/2*cos/sin) / square
		slope = ((angle/2-sin*cos)/(2*sin*sin*angle) - 2*c) / square
	}
	carried := s.Omega(m.First.Body)
	spin := r3.Sub(s.Omega(m.Second.Body), carried)
	across := r3.Cross(turn, spin)
	rate := r3.Add(r3.Add(spin, r3.Cross(carried, turn)), r3.Sub(r3.Scale(c, r3.Cross(turn, across)), r3.Scale(0.5, across)))
	return winding{engine.Moving{Value: turn, Rate: rate}, scalar{c, slope * r3.Dot(turn, rate)}}
}

// torqueAxis returns g for an axis e.
func (w winding) torqueAxis(e engine.Moving) engine.Moving {
	across := w.turn.Cross(e)
	return e.Plus(across.Times(0.5)).Plus(w.c.times(w.turn.Cross(across)))
}

func (m *Bushing) channels(first engine.RowID) []engine.Channel {
	force := func(s *engine.State) (sum r3.Vec) {
		for k, local := range m.Axes {
			sum = r3.Add(sum, r3.Scale(s.RowForce(first+engine.RowID(k)), s.Direction(m.First.Body, local).Value))
		}
		return sum
	}
	moment := func(s *engine.State) (sum r3.Vec) {
		if !m.resistsTurning() {
			return sum
		}
		w := m.winding(s)
		for k, local := range m.Axes {
			sum = r3.Add(sum, r3.Scale(s.RowForce(first+engine.RowID(3+k)), w.torqueAxis(s.Direction(m.First.Body, local)).Value))
		}
		return sum
	}
	axis := func(s *engine.State) r3.Vec { return s.Direction(m.First.Body, m.Axis).Value }
	return slices.Concat(solvedVector("f", "N", force), []engine.Channel{
		{Name: "radial", Unit: "N", Solved: true, Read: func(s *engine.State) float64 { return r3.Norm(r3.Cross(force(s), axis(s))) }},
		{Name: "axial", Unit: "N", Solved: true, Read: func(s *engine.State) float64 { return r3.Dot(force(s), axis(s)) }},
	}, solvedVector("m", "N*m", moment))
}

// solvedVector returns the channels of a load's three components.
func solvedVector(prefix, unit string, read func(*engine.State) r3.Vec) (all []engine.Channel) {
	for k, axis := range bodies.Identity() {
		all = append(all, engine.Channel{Name: prefix + "xyz"[k:k+1], Unit: unit, Solved: true,
			Read: func(s *engine.State) float64 { return r3.Dot(read(s), axis) }})
	}
	return all
}

// Describe implements [Describer].
func (m Bushing) Describe() Description {
	named := func(prefix string) [3]string {
		return [3]string{m.Name + prefix + "x", m.Name + prefix + "y", m.Name + prefix + "z"}
	}
	return Description{Mounts: []Mount{{Name: m.Name, First: m.First, Second: m.Second, Axis: directionOr(m.Axis, r3.Vec{Z: 1}), Force: named(".f"), Moment: named(".m")}}}
}
