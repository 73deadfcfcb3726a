package engine

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
)

// floatingNodes returns the first of a floating body's three sliding nodes, and of its three turning ones.
func (m *Model) floatingNodes(body Body) (slides, turns int32) {
	last := m.links[body].node
	return last - 5, last - 2
}

// ballStart returns the start of the ball joint that a node belongs to, and whether the tree reverses it.
func (m *Model) ballStart(node int32) (start BallStart, reversed bool) {
	if l := m.links[m.nodes[node].link]; l.joint != noJoint {
		return m.joints[l.joint].BallStart, l.reversed
	}
	return BallStart{}, false
}

func turnBy(rotation r3.Vec) bodies.Matrix {
	if rotation == (r3.Vec{}) {
		return bodies.Identity()
	}
	return bodies.Turn(r3.Unit(rotation), r3.Norm(rotation))
}

func putVec(to []float64, v r3.Vec) { to[0], to[1], to[2] = v.X, v.Y, v.Z }

// holdPositions puts the given starting positions in place, and takes those coordinates out of the search.
func (a *assembler) holdPositions() {
	m := a.model
	for _, c := range m.coordinates {
		if c.start.Position != nil {
			a.q[c.node], a.weights[c.node] = *c.start.Position, 0
		}
	}
	for ball, first := range m.balls {
		if start, reversed := m.ballStart(first); start.Angle != nil {
			if a.bases[ball] = turnBy(*start.Angle); reversed {
				a.bases[ball] = a.bases[ball].Transposed()
			}
			clear(a.weights[first : first+3])
		}
	}
	for _, body := range m.floating {
		def := &m.bodies[body]
		slides, turns := m.floatingNodes(body)
		base, origin := &a.bases[m.nodes[turns].ball], r3.Vec{}
		if def.Start.Angle != nil {
			*base = turnBy(*def.Start.Angle)
		}
		if def.Start.Angle != nil || def.Start.At != nil {
			clear(a.weights[turns : turns+3])
		}
		if def.Start.At != nil {
			origin = *def.Start.At
			clear(a.weights[slides:turns])
		}
		putVec(a.rest[slides:], r3.Add(origin, base.Apply(def.Mass.Centre)))
		copy(a.q[slides:turns], a.rest[slides:turns])
	}
}

// guess sets each free joint, from the root outwards, to point its body at its hints. A hint on a pin serves
// both bodies that the pin joins, a pin in the ground is a hint, and a twin aims at its original.
func (a *assembler) guess() {
	m := a.model
	hints := m.spreadHints()
	for i := range m.nodes {
		node := &m.nodes[i]
		a.moveNode(i)
		l := &m.links[node.link]
		if a.weights[i] == 0 || node.inBall || l.node != int32(i) {
			continue
		}
		f := &a.frames[i]
		var sin, cos, travel float64
		aim := func(from, to r3.Vec) {
			sin, cos = sin+r3.Dot(f.turn, r3.Cross(from, to)), cos+r3.Dot(across(from, f.turn), to)
			travel += r3.Dot(f.slide, r3.Sub(to, from))
		}
		count := 0.0
		if int(node.link) < len(m.bodies) {
			for _, hint := range hints[l.body] {
				aim(f.rotation.Apply(r3.Add(l.offset, hint.Point)), r3.Sub(hint.Target, f.origin))
				count++
			}
		} else if original := &m.links[l.body]; node.turn == (r3.Vec{}) {
			o := &a.frames[original.node]
			aim(f.rotation.Apply(l.offset), r3.Sub(r3.Add(o.origin, o.rotation.Apply(original.offset)), f.origin))
			count++
		} else {
			for _, axis := range bodies.Identity() {
				aim(f.rotation.Apply(r3.Scale(m.size, axis)), a.frames[original.node].rotation.Apply(r3.Scale(m.size, axis)))
			}
		}
		if node.turn == (r3.Vec{}) {
			a.q[i] += travel / max(count, 1)
		} else if math.Hypot(sin, cos) > 1e-9*m.size*m.size {
			a.q[i] += math.Atan2(sin, cos)
		}
		a.moveNode(i)
	}
}

// spreadHints returns each body's own hints, and those that reach it through a pin.
func (m *Model) spreadHints() [][]Hint {
	hints := make([][]Hint, len(m.bodies))
	for body, def := range m.bodies {
		hints[body] = slices.Clone(def.Near)
	}
	pass := func(from, to Anchor) {
		known := func(at r3.Vec) func(Hint) bool { return func(h Hint) bool { return h.Point == at } }
		switch k := slices.IndexFunc(hints[from.Body], known(from.Point)); {
		case to.Body == Ground || slices.ContainsFunc(hints[to.Body], known(to.Point)):
		case from.Body == Ground:
			hints[to.Body] = append(hints[to.Body], Hint{to.Point, from.Point})
		case k >= 0:
			hints[to.Body] = append(hints[to.Body], Hint{to.Point, hints[from.Body][k].Target})
		}
	}
	for range 3 { // several bodies may meet at one pin
		for _, joint := range m.joints {
			if !slices.ContainsFunc(joint.Freedoms, func(f Freedom) bool { return f.Slide != r3.Vec{} }) {
				pass(joint.First, joint.Second)
				pass(joint.Second, joint.First)
			}
		}
	}
	return hints
}

// startAngles makes each body's angle start within half a turn of 0, whichever way the tree reaches it,
// unless starts that were given say how many turns it has made.
func (s *State) startAngles() {
	m := s.model
	for k, node := range m.tumblers {
		s.move()
		rotation := &s.frames[node].rotation
		heading := math.Atan2(rotation[1].X-rotation[0].Y, rotation[0].X+rotation[1].Y)
		if given := m.bodies[m.links[m.nodes[node].link].body].Start.Angle; given != nil {
			heading = given.Z
		}
		s.y[m.headingsAt+k] = heading
	}
	free := make([]bool, len(m.nodes)+1)
	sums := make([]float64, len(m.nodes)+1)
	for _, c := range m.coordinates {
		free[c.node] = c.start.Position == nil && m.nodes[c.node].turn.Z != 0
	}
	for i, node := range m.nodes {
		free[i], sums[i] = free[i] || free[node.parent], sums[node.parent]+s.q[i]*node.turn.Z
	}
	for body := range m.bodies {
		if node := m.links[body].node; free[node] && math.Abs(sums[node]) > math.Pi+1e-9 {
			s.angleOffsets[body] = math.Remainder(sums[node], 2*math.Pi) - sums[node]
		}
	}
}

// holdVelocities puts the given starting velocities in place, and returns the metric without those nodes.
func (s *State) holdVelocities() []float64 {
	m, weights := s.model, slices.Clone(s.metric)
	for _, c := range m.coordinates {
		if c.start.Velocity != nil {
			s.v[c.node], weights[c.node] = *c.start.Velocity, 0
		}
	}
	for ball, first := range m.balls {
		if start, reversed := m.ballStart(first); start.Omega != nil {
			// The three rates are the angular velocity in the frame of the link that the ball carries.
			if putVec(s.v[first:], s.bases[ball].Undo(*start.Omega)); reversed {
				putVec(s.v[first:], r3.Scale(-1, *start.Omega))
			}
			clear(weights[first : first+3])
		}
	}
	for _, body := range m.floating {
		def := &m.bodies[body]
		slides, turns := m.floatingNodes(body)
		base, omega := &s.bases[m.nodes[turns].ball], r3.Vec{}
		if def.Start.Omega != nil {
			omega = *def.Start.Omega
		}
		if def.Start.Omega != nil || def.Start.Velocity != nil && def.Mass.Centre != (r3.Vec{}) {
			putVec(s.v[turns:], base.Undo(omega))
			clear(weights[turns : turns+3])
		}
		if def.Start.Velocity != nil {
			putVec(s.v[slides:], r3.Add(*def.Start.Velocity, r3.Cross(omega, base.Apply(def.Mass.Centre))))
			clear(weights[slides:turns])
		}
	}
	return weights
}

// assembleVelocities finds the velocities nearest to 0 that hold the starts and the rows. Where it can, it
// also keeps joints from starting into a closed contact, as a follower would into its cam; what is left of
// that becomes an impact at time 0.
func (s *State) assembleVelocities() *Error {
	m := s.model
	weights := s.holdVelocities()
	rows := slices.Clone(m.twoSided)
	if conflicts := s.matchRates(rows, weights); len(conflicts) > 0 {
		return s.velocityError(conflicts, weights)
	}
	for _, body := range m.floating {
		slides, turns := m.floatingNodes(body)
		clear(weights[slides : turns+3])
	}
	for stops := m.rowsOfKind(OneSided); ; {
		before, count := slices.Clone(s.v), len(rows)
		for _, id := range stops {
			if row, scale := s.row(id), m.rows[id].scale; row.Error < closed*scale && row.rate < -1e-9*scale*s.speedScale() {
				rows = append(rows, id)
			}
		}
		if len(rows) == count || len(rows) > len(m.rows) {
			return nil
		}
		if len(s.matchRates(rows, weights)) > 0 {
			copy(s.v, before)
			s.touch()
			return nil
		}
	}
}

// matchRates changes the free velocities as little as it can to bring the rows' rates to 0, and returns the
// rows for which it could not.
func (s *State) matchRates(rows []int32, weights []float64) (conflicts []int32) {
	s.touch()
	_, before := s.misses(rows)
	var system gram.System
	for _, id := range rows {
		s.plainJacobian(id)
		system.Add(s.plainRow(id))
	}
	system.Arrange(len(weights))
	system.Form(weights)
	for k, id := range rows {
		system.Floors[k] = dependent * s.referenceNorm2(id)
	}
	system.Factor()
	rates := make([]float64, len(rows))
	for range 3 { // the later rounds only remove rounding
		for k, id := range rows {
			rates[k] = -s.row(id).rate
		}
		system.Solve(rates)
		system.Spread(rates, weights, s.v)
		s.touch()
	}
	for _, id := range rows {
		if !(math.Abs(s.row(id).rate) <= 1e-6*s.model.rows[id].scale*max(before, s.speedScale())) {
			conflicts = append(conflicts, id)
		}
	}
	return conflicts
}

func (s *State) velocityError(conflicts []int32, weights []float64) *Error {
	m := s.model
	// The conflict lies among all the rows that are tied, through free coordinates, to those that miss.
	var parts, started []string
	reached, taken := make([]bool, len(weights)), map[int32]bool{}
	for more := conflicts; len(more) > 0; {
		for _, id := range more {
			taken[id] = true
			parts = append(parts, m.partsOf(id)...)
			for k, node := range s.rows[id].constraint.support {
				if s.rows[id].plain[k] != 0 {
					reached[node] = true
				}
			}
		}
		more = slices.DeleteFunc(slices.Clone(m.twoSided), func(id int32) bool {
			return taken[id] || !slices.ContainsFunc(s.rows[id].constraint.support, func(node int32) bool { return reached[node] })
		})
	}
	for node, weight := range weights {
		if reached[node] && weight == 0 {
			started = append(started, m.nameOfNode(int32(node)))
		}
	}
	parts, started = distinct(parts), distinct(started)
	err := &Error{Kind: Unassembled, Parts: distinct(slices.Concat(started, parts)), Nearest: s}
	if len(started) > 0 {
		err.Message = fmt.Sprintf("the start velocity of %s contradicts %s; leave out a start velocity that the others already decide", listed(started), listed(parts))
	} else {
		err.Message = fmt.Sprintf("the mechanism is locked at t = 0 s: no velocities satisfy %s together; remove a drive that the others already decide, or start away from a dead point", listed(parts))
	}
	return err
}
