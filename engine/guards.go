package engine

import "math"

// A guard is a quantity that stays at 0 or above for as long as the present modes are right: an open row's
// gap, a closed row's force, and so on. A step ends where the first guard falls through.
//
// Each one-sided or friction row has guardsPerRow, each selector two, and each requirement one.
// Those that do not apply are +Inf.
const (
	mainGuard  = iota
	lowerGuard // a stuck row's force against its other bound
	driftGuard // a row that is still only because others hold it
	guardsPerRow
)

// lookaheadsPerStep keeps the widest gap between a step's stages near one Row.Lookahead.
const lookaheadsPerStep = 4

// watch holds the guards of the present step.
type watch struct {
	recording       bool
	startGuards     []float64
	lowest, highest []float64 // over the step's stages
	latest          []float64
	// slack is how far a guard may dip before that counts: its rounding and integration error.
	slack []float64

	startLookahead, leastLookahead, latestLookahead float64
	forceSlack                                      float64 // as a torque
	scan
}

func (m *Model) selectorGuard(selector int) int { return guardsPerRow*len(m.bounded) + 2*selector }

func (m *Model) requirementGuard(k int) int { return m.selectorGuard(len(m.selectors)) + k }

func (sim *Simulation) allocateGuards() {
	n := sim.model.requirementGuard(len(sim.model.requirements))
	numbers := make([]float64, (9+panelPoints)*n)
	sim.startGuards, sim.lowest, sim.highest, sim.latest = take(&numbers, n), take(&numbers, n), take(&numbers, n), take(&numbers, n)
	sim.slack, sim.bases, sim.levels = take(&numbers, n), take(&numbers, n), take(&numbers, n)
	sim.before, sim.after = take(&numbers, n), take(&numbers, n)
	for k := range sim.samples {
		sim.samples[k] = take(&numbers, n)
	}
	sim.triggered = make([]bool, n)
}

// readGuards writes the state's guards, and returns the least Lookahead of its rows.
func (s *State) readGuards(guards []float64) (lookahead float64) {
	m := s.model
	lookahead = math.Inf(1)
	for k, id := range m.bounded {
		s.readRowGuards(id, (*[guardsPerRow]float64)(guards[guardsPerRow*k:]))
		if ahead := s.row(id).Lookahead; ahead > 0 && ahead < lookahead {
			lookahead = ahead
		}
	}
	for at := m.selectorGuard(0); at < len(guards); {
		at = s.readGuard(guards, at)
	}
	return lookahead
}

// readGuard writes one guard and the others of its row or selector, and returns the index after them.
func (s *State) readGuard(guards []float64, at int) (next int) {
	m := s.model
	if at < m.selectorGuard(0) {
		k := at / guardsPerRow
		s.readRowGuards(m.bounded[k], (*[guardsPerRow]float64)(guards[guardsPerRow*k:]))
		return guardsPerRow * (k + 1)
	}
	if k := at - m.requirementGuard(0); k >= 0 {
		guards[at] = m.requirements[k].margin(s)
		return at + 1
	}
	k := (at - m.selectorGuard(0)) / 2
	selector, at := &m.selectors[k], m.selectorGuard(k)
	switch value, chosen := selector.value(s), s.selected[k]; {
	case selector.stair:
		guards[at], guards[at+1] = value-chosen, chosen+1-value
	case chosen != 0:
		guards[at], guards[at+1] = value, math.Inf(1)
	default:
		guards[at], guards[at+1] = math.Inf(1), -value
	}
	return at + 2
}

func (s *State) readRowGuards(id int32, guards *[guardsPerRow]float64) {
	info, mode, row := &s.model.rows[id], s.modes[id], s.row(id)
	*guards = [guardsPerRow]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	switch {
	case info.Kind == OneSided && mode.phase == apart:
		guards[mainGuard] = row.Error
		return
	case !s.acts(id):
		return
	case mode.phase == sliding:
		guards[mainGuard] = -mode.sign * row.rate
		return
	}
	s.solve()
	switch {
	case mode.phase == brink:
		guards[mainGuard] = s.excess(id)
	case info.Kind == OneSided:
		guards[mainGuard] = s.force[id]
	default:
		bound := info.Static * s.frictionLimit(id)
		guards[mainGuard], guards[lowerGuard] = bound-s.force[id], bound+s.force[id]
	}
	if mode.phase == brink || s.isSpare[id] {
		guards[driftGuard] = -math.Abs(row.rate)
	}
}

// closeness is the gap, in model sizes, and the slip, as a fraction of the speed, that count as none. It does
// not grow with a loose tolerance, which would close real clearances.
func (sim *Simulation) closeness() float64 { return min(max(sim.options.Tolerance, 1e-11), 1e-8) }

func (sim *Simulation) gapSlack(id int32) float64 { return sim.closeness() * sim.model.rows[id].scale }

func (sim *Simulation) rateSlack(id int32) float64 { return sim.gapSlack(id) * sim.speed }

// forceRounding is the fraction of the largest load below which a force counts as none.
const forceRounding = 1e-10

// setSlack sizes the guards' slack from the solved state, and from the one before it.
func (sim *Simulation) setSlack(guards []float64) {
	m, s := sim.model, sim.state
	if len(m.bounded) > 0 {
		sim.forceSlack = max(forceRounding*s.loadScale(), sim.forceSlack/2, 1e-200)
	}
	for k, id := range m.bounded {
		slack, scale := sim.slack[guardsPerRow*k:], m.rows[id].scale
		switch s.modes[id].phase {
		case apart:
			slack[mainGuard] = sim.gapSlack(id)
		case sliding:
			slack[mainGuard] = sim.rateSlack(id)
		default:
			slack[mainGuard] = sim.forceSlack / scale
		}
		slack[lowerGuard] = slack[mainGuard]
		slack[driftGuard] = 30 * max(sim.options.Tolerance, sim.closeness()) * scale * max(sim.speed, s.speedScale())
	}
	for k := range m.selectors {
		for at := m.selectorGuard(k); at < m.selectorGuard(k+1); at++ {
			sim.slack[at] = selectorSlack(s.selected[k], guards[at])
		}
	}
	for k := range m.requirements {
		sim.slack[m.requirementGuard(k)] = 1e-200
	}
}

func selectorSlack(chosen, guard float64) float64 {
	if !finiteNumber(guard) {
		guard = 0
	}
	return 1e-12 + 1e-14*(math.Abs(chosen)+math.Abs(guard))
}

// keepGuards reads the guards from which a step starts afresh. One that is already a little below 0, as an
// event leaves some, counts from there.
func (sim *Simulation) keepGuards() {
	sim.startLookahead = sim.state.readGuards(sim.startGuards)
	sim.setSlack(sim.startGuards)
	for i, guard := range sim.startGuards {
		sim.bases[i] = 0
		if guard < 0 {
			sim.bases[i] = guard
		}
	}
	clear(sim.triggered)
}

func (sim *Simulation) recordGuards() {
	if len(sim.latest) == 0 {
		return
	}
	sim.latestLookahead = sim.state.readGuards(sim.latest)
	sim.leastLookahead = min(sim.leastLookahead, sim.latestLookahead)
	for i, guard := range sim.latest {
		if guard < sim.lowest[i] || math.IsNaN(sim.lowest[i]) {
			sim.lowest[i] = guard
		}
		if guard > sim.highest[i] {
			sim.highest[i] = guard
		}
	}
}

// floor is the level below which a guard has fallen through.
func (sim *Simulation) floor(guard int) float64 { return sim.bases[guard] - sim.slack[guard] }

// safeRanges is how many times the range of its samples a guard must stay above its floor, to need no closer
// look. A few samples of a fast wave can all miss its troughs.
const safeRanges = 4

// guardsNear reports whether any guard came near enough to its floor, for how much it varied over the
// step's stages, to be worth a closer look.
func (sim *Simulation) guardsNear() bool {
	if sim.stiffness.implicit || sim.step.Size > lookaheadsPerStep*sim.leastLookahead*1.1 {
		return true
	}
	for i, lowest := range sim.lowest {
		if lowest-sim.floor(i) < safeRanges*(sim.highest[i]-lowest) {
			return true
		}
	}
	return false
}
