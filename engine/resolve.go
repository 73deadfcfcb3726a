package engine

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// resolveStart chooses the modes of the assembled state.
func (sim *Simulation) resolveStart() *Error {
	for _, id := range sim.model.bounded {
		if sim.model.rows[id].Kind == Friction {
			sim.state.modes[id] = mode{phase: sliding, sign: 1}
		}
	}
	if err := sim.chooseModes(); err != nil {
		return err
	}
	sim.reviewed, _ = sim.state.factorKept()
	sim.reportModes(false)
	sim.noteIndeterminate(true)
	sim.state.nearby = nil
	return nil
}

// resolveEvent takes the state across an event: it throws the switches, applies any impact, and chooses the
// modes in which the motion goes on.
func (sim *Simulation) resolveEvent() *Error {
	s, m := sim.state, sim.model
	for _, id := range m.bounded {
		sim.locked[id] = m.rows[id].Kind == Friction && (sim.locked[id] || s.Locked(RowID(id)))
	}
	if s.solve(); sim.coasting == 0 && sim.mustCoast() {
		sim.coasting = s.keptLoops
	} else {
		s.project(0, sim.speed)
	}
	if err := sim.rechooseRows(); err != nil {
		return err
	}
	sim.throwSelectors()
	if err := sim.chooseModes(); err != nil {
		return err
	}
	sim.reviewed, _ = s.factorKept()
	sim.reportModes(true)
	sim.noteIndeterminate(false)
	return nil
}

// rechooseRows renews the choice among redundant two-sided rows.
func (sim *Simulation) rechooseRows() *Error {
	s := sim.state
	switch {
	case sim.coasting > 0:
		s.chooseRows(unresolved)
	case len(s.redundant) > 0:
		s.chooseRows(dependent)
	default:
		return nil
	}
	copy(sim.stateThen, s.y)
	if p := s.project(0, sim.speed); !p.converged || p.moved > min(100*sim.conflict(), 0.1) {
		return sim.singularError()
	}
	// A row that has just become independent has missed an impulse. Unlike projection, that keeps the energy.
	copy(s.v, sim.stateThen[len(s.q):])
	s.touch()
	s.impulsive = true
	s.solve()
	s.expand()
	floats.Add(s.v, s.a)
	s.impulsive = false
	s.touch()
	if s.keptLoops >= sim.coasting {
		sim.coasting = 0
	}
	return sim.checkRedundantRows()
}

func (sim *Simulation) checkRedundantRows() *Error {
	s := sim.state
	for k, id := range s.redundant {
		if position, rate := s.misses(s.redundant[k : k+1]); max(position, rate/sim.speed) > sim.conflict() {
			if sim.coasting > 0 {
				return sim.singularError()
			}
			return sim.lockError(s.opposing(id))
		}
	}
	return nil
}

// throwSelectors changes the switches and stairs whose guards fell, and then those that depend on them.
func (sim *Simulation) throwSelectors() {
	s, m := sim.state, sim.model
	for round := range 20 {
		changed := false
		for k := range m.selectors {
			at := m.selectorGuard(k)
			chosen := s.nextChoice(k, sim.triggered[at], sim.triggered[at+1], round == 0)
			if chosen == s.selected[k] {
				continue
			}
			s.selected[k], changed = chosen, true
			s.touch()
			if m.selectors[k].announced {
				sim.report(Switched, m.selectors[k].part)
			}
		}
		if !changed {
			return
		}
	}
}

// nextChoice returns a selector's value after an event at which its lower or upper guard may have fallen.
// Within rounding of its threshold, a fallen guard decides; failing that, a switch reads as at the threshold.
func (s *State) nextChoice(k int, fell, rose, first bool) float64 {
	selector, chosen := &s.model.selectors[k], s.selected[k]
	value := selector.value(s)
	slack := 2 * selectorSlack(chosen, 0)
	if selector.stair {
		switch {
		case value < chosen-slack || value > chosen+1+slack:
			return math.Floor(value)
		case first && fell && value < chosen+1e-6:
			return chosen - 1
		case first && rose && value > chosen+1-1e-6:
			return chosen + 1
		}
		return chosen
	}
	switch {
	case value > slack:
		return 1
	case value < -slack:
		return 0
	case math.IsNaN(value):
		return chosen
	case fell || !rose && selector.strict:
		return 0
	}
	return 1
}

// refreshSelectors sets every switch and stair from its value, where there is no step to hold them through.
func (s *State) refreshSelectors() {
	for range 20 {
		changed := false
		for k := range s.model.selectors {
			selector, chosen := &s.model.selectors[k], 0.0
			switch value := selector.value(s); {
			case selector.stair && finiteNumber(value):
				chosen = math.Floor(value)
			case !selector.stair && (value > 0 || value == 0 && !selector.strict):
				chosen = 1
			}
			if chosen != s.selected[k] {
				s.selected[k], changed = chosen, true
				s.touch()
			}
		}
		if !changed {
			return
		}
	}
}

// chooseModes finds, for the present positions and switches, the velocities and modes that can go on.
func (sim *Simulation) chooseModes() *Error {
	s := sim.state
	if err := sim.checkState(); err != nil {
		return err
	}
	if _, rate := s.misses(s.kept[:s.keptLoops]); len(sim.model.bounded) == 0 && rate <= sim.closeness()*sim.speed {
		return nil
	}
	sim.findTouching()
	sim.applyTriggers()
	if sim.needsImpact() {
		if err := sim.impact(); err != nil {
			return err
		}
	}
	for range len(sim.model.bounded) + 1 {
		sim.findUndecided()
		if err := sim.settleForces(); err != nil {
			return err
		}
		if !sim.endTinyBounces() {
			break
		}
	}
	sim.bookLosses()
	sim.throwSelectors() // an impact or a stop has changed velocities that they may read
	if s.solved {
		return nil
	}
	return sim.settleForces()
}

// checkState stops at a broken requirement, and at a jump in position, which no impulse can make.
func (sim *Simulation) checkState() *Error {
	s, m := sim.state, sim.model
	for k, r := range m.requirements {
		if sim.triggered[m.requirementGuard(k)] || r.margin(s) < 0 {
			return stopped(s.time, []string{r.part}, "%s at t = %.6g s: %s", r.part, s.time, r.message)
		}
	}
	jump := max(1e-6, 10*sim.options.Tolerance)
	for k, id := range s.kept[:s.keptLoops] {
		if position, _ := s.misses(s.kept[k : k+1]); position > jump {
			return stopped(s.time, m.partsOf(id), "the position of %s jumps at t = %.6g s, which would take an infinite speed; make it continuous",
				listed(m.partsOf(id)), s.time)
		}
	}
	for _, id := range m.bounded {
		if info := &m.rows[id]; info.Kind == OneSided && s.row(id).Error < -jump*info.scale {
			return stopped(s.time, m.partsOf(id),
				"%s overlaps at t = %.6g s without having touched, as when a part gets behind an open profile; close or extend the profile",
				m.partOf(id), s.time)
		}
	}
	return nil
}

// findTouching notes which one-sided rows have no gap, and opens the others.
func (sim *Simulation) findTouching() {
	s, m := sim.state, sim.model
	for k, id := range m.bounded {
		if m.rows[id].Kind != OneSided {
			continue
		}
		reach := 2 * sim.gapSlack(id)
		if s.modes[id].phase != apart || sim.triggered[guardsPerRow*k+mainGuard] {
			reach = max(100*sim.options.Tolerance, 1e-7) * m.rows[id].scale // what projection has moved it by
		}
		if sim.touching[id] = s.row(id).Error <= reach; !sim.touching[id] {
			s.modes[id] = mode{apart, -1}
		}
	}
}

// applyTriggers makes the change that each fallen guard calls for. At the exact instant either mode would
// satisfy the laws of contact, so the settling that follows leaves these changes alone unless they are wrong.
func (sim *Simulation) applyTriggers() {
	s, m := sim.state, sim.model
	for k, id := range m.bounded {
		triggered, now := sim.triggered[guardsPerRow*k:], &s.modes[id]
		sim.stopping[id], sim.released[id] = false, now.phase == held && (triggered[mainGuard] || triggered[lowerGuard])
		switch {
		case !triggered[mainGuard] && !triggered[lowerGuard], !s.acts(id) && m.rows[id].Kind == Friction:
		case now.phase != held:
			sim.stopping[id] = now.phase == sliding
			if m.rows[id].Kind == Friction || sim.touching[id] {
				now.phase = held
			}
		case m.rows[id].Kind == OneSided:
			*now = mode{apart, -1}
		case triggered[mainGuard]:
			*now = mode{brink, 1}
		default:
			*now = mode{brink, -1}
		}
	}
}

// findUndecided lists the rows that are at rest, whose modes the accelerations must decide, and gives the
// others the modes that their rates dictate. It takes the last of the gap and the slip out of the former.
func (sim *Simulation) findUndecided() {
	s, m := sim.state, sim.model
	sim.undecided = sim.undecided[:0]
	for _, id := range m.bounded {
		rate, slack := s.row(id).rate, 3*sim.rateSlack(id)
		if sim.stopping[id] {
			slack = max(slack, 100*sim.options.Tolerance*sim.speed*m.rows[id].scale)
		}
		switch info := &m.rows[id]; {
		case info.Kind == OneSided && (!sim.touching[id] || rate > slack):
			s.modes[id] = mode{apart, -1}
		case info.Kind == Friction && !(math.Abs(rate) <= slack):
			s.modes[id] = mode{sliding, -math.Copysign(1, rate)}
		default:
			sim.undecided = append(sim.undecided, id)
		}
	}
	if len(sim.undecided) == 0 {
		return
	}
	sim.wanted = append(sim.wanted[:0], s.modes...)
	for _, id := range sim.undecided {
		s.modes[id].phase = held
	}
	s.chooseHeldRows()
	s.project(0, sim.speed)
	for _, id := range sim.undecided {
		// Friction that was sliding tries to stick, and so does all friction at the start.
		if was := sim.wanted[id]; was.phase != sliding && s.time > 0 {
			s.modes[id] = was
		}
	}
}
