package engine

import (
	"math"
	"slices"
)

// culprits are the parts behind a set of rows that depend on each other.
type culprits struct {
	drives, names []string // names holds the drives too, first
}

// culpritsOf names the kept rows that have a real share in a combination of them, after the extra rows.
func (s *State) culpritsOf(shares []float64, extra ...int32) culprits {
	m := s.model
	most := 0.0
	for k, share := range shares {
		most = max(most, math.Abs(share)*m.rows[s.kept[k]].scale)
	}
	rows := extra
	for k, share := range shares {
		if math.Abs(share)*m.rows[s.kept[k]].scale > 1e-2*most {
			rows = append(rows, s.kept[k])
		}
	}
	var c culprits
	for _, id := range rows {
		if m.rows[id].Drives {
			c.drives = append(c.drives, m.partOf(id))
		}
		c.names = append(c.names, m.partsOf(id)...)
	}
	c.drives = distinct(c.drives)
	c.names = distinct(slices.Concat(c.drives, c.names))
	return c
}

// weakestParts names what is nearly dependent among the first count kept rows, as factorKept left them.
func (s *State) weakestParts(count int) culprits {
	_, weakest := s.leastIndependence(count)
	// A little damping keeps the weakest row in, so that inverse iteration finds the combination.
	s.shape.Form(s.metric)
	for k, id := range s.kept {
		s.shape.Damp(k, 1e-12*s.referenceNorm2(id))
	}
	s.shape.Factor()
	shares := s.byRow[:len(s.kept)]
	clear(shares)
	shares[weakest] = 1
	for range 3 {
		for k, id := range s.kept {
			shares[k] *= s.referenceNorm2(id)
		}
		s.shape.Solve(shares)
	}
	return s.culpritsOf(shares)
}

// opposing names a row that follows from the kept ones, and those that it follows from.
func (s *State) opposing(id int32) culprits {
	s.solve()
	s.reduce(id)
	return s.culpritsOf(s.blendOf(id), id)
}

func (sim *Simulation) lockError(c culprits) *Error {
	time := sim.state.time
	others := c.names[len(c.drives):]
	switch {
	case len(c.drives) == 0:
		return stopped(time, c.names, "the mechanism locks up at t = %.6g s: %s contradict each other; check their dimensions",
			time, listed(c.names))
	case len(others) == 0:
		return stopped(time, c.names, "the mechanism locks up at t = %.6g s: the drives %s ask for motions that contradict each other; remove one",
			time, listed(c.drives))
	}
	return stopped(time, c.names,
		"the mechanism locks up at t = %.6g s: the drive %s jams against %s, which cannot follow it any further; change the dimensions, or drive it through a shorter travel",
		time, listed(c.drives), listed(others))
}

func (sim *Simulation) singularError() *Error {
	s := sim.state
	s.factorKept()
	c := s.weakestParts(len(s.kept))
	return stopped(s.time, c.names,
		"at t = %.6g s %s are in a singular pose, from which the motion could go more than one way; start the mechanism away from it, or give a joint of the loop a start velocity that picks the branch",
		s.time, listed(c.names))
}

func (sim *Simulation) jamError() *Error {
	s, m := sim.state, sim.model
	var parts []string
	for _, id := range slices.Concat(s.dependent, sim.undecided) {
		if m.rows[id].Kind != Follower {
			parts = append(parts, m.partOf(id))
		}
	}
	parts = distinct(parts)
	return stopped(s.time, parts,
		"at t = %.6g s the friction in %s jams: no rigid motion satisfies Coulomb's law there (Painlevé's paradox); lower mu, change the geometry, or add some compliance",
		s.time, listed(parts))
}

// diagnose explains why no step can be taken from the start of the present one.
func (sim *Simulation) diagnose() *Error {
	s := sim.state
	// The state still holds the last evaluation, which is the one that failed, if any did.
	switch s.solve(); s.fault {
	case masslessMotion:
		return s.masslessError(Stopped)
	case frictionJam:
		return sim.jamError()
	}
	if part := s.undefinedPart(); part != "" {
		return stopped(sim.from, []string{part},
			"at t = %.6g s %s is not a finite number; look for a division by 0, or a root or logarithm of a negative number", sim.from, part)
	}
	s.set(sim.from, sim.step.Start)
	if independence, _ := s.factorKept(); independence < 1e-5 {
		if c := s.weakestParts(len(s.kept)); len(c.drives) > 0 {
			return sim.lockError(c)
		}
		return sim.singularError()
	}
	if slices.ContainsFunc(s.dependent, func(id int32) bool { return s.model.rows[id].Kind == Friction && s.model.rows[id].Grip != Commanded }) {
		return sim.jamError()
	}
	fastest := sim.fastestPart()
	return stopped(s.time, []string{fastest},
		"at t = %.6g s the motion of %s changes too fast to follow to the end of the run; look for a load that grows without bound, a spring far too stiff for its mass, or a dead point with no mass to carry it through",
		s.time, fastest)
}

// undefinedPart names a part that gives no number, in a state whose own numbers are sound.
func (s *State) undefinedPart() string {
	m := s.model
	if !finiteNumber(largest(s.y)) {
		return ""
	}
	for id := range int32(len(m.rows)) {
		if row := s.row(id); !finiteNumber(row.Error + row.Limit + row.rate + row.bias) {
			return m.partOf(id)
		}
	}
	for _, force := range m.forces {
		s.loads.clear()
		force.Apply(s, &s.loads)
		sum := largest(s.loads.efforts)
		for _, w := range s.loads.wrenches {
			sum += norm(w.force) + norm(w.torque)
		}
		if !finiteNumber(sum) {
			return force.Part
		}
	}
	for _, variable := range m.variables {
		if variable.Rate != nil && !finiteNumber(variable.Rate(s)) {
			return variable.Part
		}
	}
	return ""
}

func (sim *Simulation) fastestPart() string {
	m, n := sim.model, len(sim.model.nodes)
	name, most := m.nameOfNode(0), 0.0
	for i := range m.nodes {
		if pace := math.Abs(sim.step.StartRates[n+i]) / sim.step.Scale[n+i]; pace > most {
			name, most = m.nameOfNode(int32(i)), pace
		}
	}
	for k, variable := range m.variables {
		if pace := math.Abs(sim.step.StartRates[m.variablesAt+k]) / sim.step.Scale[m.variablesAt+k]; pace > most {
			name, most = variable.Part, pace
		}
	}
	return name
}

// progressWatch stops a run that would otherwise seem to hang.
type progressWatch struct {
	steps, events         int
	stepsFrom, eventsFrom float64
}

func (sim *Simulation) watchProgress() *Error {
	const (
		stepWindow, mostSteps   = 50_000, 1e9
		eventWindow, mostEvents = 2000, 1e7
	)
	w, left := &sim.progress, sim.options.Duration-sim.time
	if sim.careful && sim.size < 1e-8*sim.time && sim.coasting == 0 && sim.leastPivot(sim.startPivots) < unresolved {
		return sim.diagnose() // the steps are shrinking into a dead point
	}
	if w.steps++; w.steps == stepWindow {
		if stepWindow*left > mostSteps*(sim.time-w.stepsFrom) {
			return sim.diagnose()
		}
		w.steps, w.stepsFrom = 0, sim.time
	}
	if !sim.pending {
		return nil
	}
	if w.events++; w.events == eventWindow {
		if eventWindow*left > mostEvents*(sim.time-w.eventsFrom) {
			return sim.chatterError()
		}
		w.events, w.eventsFrom = 0, sim.time
	}
	return nil
}

func (sim *Simulation) chatterError() *Error {
	m := sim.model
	for k, selector := range m.selectors {
		if at := m.selectorGuard(k); sim.triggered[at] || sim.triggered[at+1] {
			return stopped(sim.from, []string{selector.part},
				"at t = %.6g s a condition in %s switches back and forth without end; use a friction element for a force that opposes motion, or smooth the switch with tanh",
				sim.from, selector.part)
		}
	}
	for k, id := range m.bounded {
		if slices.Contains(sim.triggered[guardsPerRow*k:guardsPerRow*(k+1)], true) {
			return stopped(sim.from, m.partsOf(id),
				"at t = %.6g s %s chatters without end; lower its restitution or mu, or add some damping", sim.from, m.partOf(id))
		}
	}
	return sim.diagnose()
}
