package engine

import (
	"math"
	"math/rand/v2"
)

// settling chooses the modes of many rows together, as a complementarity problem.
//
// It pivots on the dynamics themselves: solve with a guess, change the rows that break their law, and solve
// again. At first it changes all of those at once; then one at a time, last first, which ends for any problem
// without Coulomb coupling (Murty's rule); then at random, from a fixed seed. The first consistent set of
// modes that it reaches from the present ones is the answer, and if it reaches none the run stops.
type settling struct {
	undecided []int32
	wanted    []mode
	changes   []change

	// By row.
	touching []bool
	stopping []bool // its slip has just come to 0
	released []bool // it has just reached its bound, or has been held again once already
	broken   []bool // it has broken away at this event, so only sliding friction can stop it again

	impulses
}

type change struct {
	row  int32
	mode mode
}

func (st *settling) allocate(m *Model) {
	n := len(m.rows)
	flags := make([]bool, 4*n)
	st.touching, st.stopping, st.released, st.broken = take(&flags, n), take(&flags, n), take(&flags, n), take(&flags, n)
	st.impulses.allocate(m)
}

// settleForces chooses the undecided rows' modes for the accelerations. Friction is first allowed its
// break-away value; the rows that then move drop to sliding friction, and the rest are settled again.
func (sim *Simulation) settleForces() *Error {
	s := sim.state
	clear(sim.broken)
	for {
		if err := sim.settle(); err != nil {
			return err
		}
		s.factorKept()
		if sim.holdOneAtBound() {
			continue
		}
		weakened := false
		for _, id := range sim.undecided {
			now, info := &s.modes[id], &sim.model.rows[id]
			switch {
			case now.phase == apart && sim.idle(id):
				now.phase = brink
			case now.phase == brink && info.Kind == OneSided && !sim.idle(id):
				now.phase = apart
			case now.phase == brink && info.Kind == Friction && !sim.idle(id):
				now.phase, sim.broken[id] = sliding, true
				weakened = weakened || info.Static != 1
			}
		}
		if !weakened {
			s.arrange()
			s.solve()
			return nil
		}
	}
}

// holdOneAtBound holds a friction row that is at its bound but does not move, and reports whether there was
// one. Rows can keep each other still that way, as in a wedge. One that has just broken away is left to slide.
func (sim *Simulation) holdOneAtBound() bool {
	s := sim.state
	for _, id := range sim.undecided {
		if s.model.rows[id].Kind != Friction || s.modes[id].phase != brink || !s.acts(id) || sim.released[id] {
			continue
		}
		if response, slack := sim.response(id); math.Abs(response) <= slack && !s.followsKept(id) {
			s.modes[id].phase, sim.released[id] = held, true
			return true
		}
	}
	return false
}

// idle reports whether a row that is not held stays at rest all the same, because the held ones see to it.
func (sim *Simulation) idle(id int32) bool {
	response, slack := sim.response(id)
	return math.Abs(response) <= slack && sim.state.followsKept(id)
}

// response returns a row's acceleration, or its rate after an impact, and how much of that may be rounding.
func (sim *Simulation) response(id int32) (response, slack float64) {
	s := sim.state
	s.reduce(id)
	row := s.reducedRow(id)
	slack = 2*sim.forceSlack/s.model.rows[id].scale*row.Norm2(s.compliance) + 1e-9*math.Abs(s.demand(id))
	if s.impulsive {
		slack += sim.rateSlack(id)
	} else {
		slack += 1e-12 * sim.speed * sim.speed * s.model.rows[id].scale
	}
	return row.Dot(s.nu) + s.demand(id), slack
}

func (sim *Simulation) settle() *Error {
	const together = 8
	s, count := sim.state, len(sim.undecided)
	random := *rand.NewPCG(3, 4)
	for round := range 1000 + 15*count {
		s.chooseHeldRows()
		s.solve()
		if s.fault == masslessMotion {
			return s.masslessError(Stopped)
		}
		sim.forceSlack = max(forceRounding*s.loadScale(), 1e-200)
		sim.changes = sim.changes[:0]
		if s.fault == frictionJam {
			sim.proposeSticking()
		} else if err := sim.proposeChanges(round < together+5*count); err != nil {
			return err
		}
		changes := sim.changes
		switch {
		case len(changes) == 0 && s.fault == sound:
			return nil
		case count == 0:
			return sim.jamError()
		case len(changes) == 0 || round >= together+5*count:
			changes = sim.gamble(&random)
		case round >= together:
			changes = changes[len(changes)-1:]
		}
		for _, c := range changes {
			s.modes[c.row] = c.mode
		}
	}
	return sim.jamError()
}

// gamble picks one of the proposed changes. With Coulomb coupling those may only lead round in a circle, so
// now and then it gives that row, or any other, a mode at random.
func (sim *Simulation) gamble(random *rand.PCG) []change {
	pick := func(count int) int { return int(random.Uint64() % uint64(count)) }
	c := change{row: sim.undecided[pick(len(sim.undecided))]}
	kind := pick(6)
	if kind > 0 && len(sim.changes) > 0 {
		c = sim.changes[pick(len(sim.changes))]
	}
	if kind < 3 || len(sim.changes) == 0 {
		c.mode = [3]mode{{phase: held}, sim.atBound(c.row, 1), sim.atBound(c.row, -1)}[pick(3)]
	}
	return append(sim.changes[:0], c)
}

// proposeSticking is the way out when sliding has no solution at all.
func (sim *Simulation) proposeSticking() {
	for _, id := range sim.undecided {
		if s := sim.state; s.model.rows[id].Kind == Friction && s.acts(id) && s.modes[id].phase != held {
			sim.changes = append(sim.changes, change{id, mode{phase: held}})
		}
	}
}

// bound returns the most friction that a row at rest can give.
func (sim *Simulation) bound(id int32) float64 {
	s := sim.state
	limit := max(s.frictionLimit(id), 0)
	if sim.broken[id] || s.impulsive {
		return limit
	}
	return limit * s.model.rows[id].Static
}

// atBound returns the mode of a row that has reached its bound on the side of sign.
func (sim *Simulation) atBound(id int32, sign float64) mode {
	switch {
	case sim.model.rows[id].Kind == OneSided:
		return mode{apart, -1}
	case sim.broken[id]:
		return mode{sliding, sign}
	}
	return mode{brink, sign}
}

// proposeChanges lists the rows that break their law and, if evenly is set, those that do not share as they might.
func (sim *Simulation) proposeChanges(evenly bool) *Error {
	s := sim.state
	for _, id := range s.spare {
		if response, slack := sim.response(id); math.Abs(response) > slack && !sim.gluing {
			return sim.proposeRelease(id, -math.Copysign(1, response))
		}
	}
	for _, id := range sim.undecided {
		oneSided, now := sim.model.rows[id].Kind == OneSided, s.modes[id]
		force, slack := s.force[id], sim.forceSlack/sim.model.rows[id].scale
		switch {
		case !oneSided && !s.acts(id):
		case now.phase != held:
			if response, slack := sim.response(id); now.sign*response > slack {
				sim.changes = append(sim.changes, change{id, mode{phase: held}})
			}
		case oneSided && force < -slack, !oneSided && math.Abs(force) > sim.bound(id)+slack:
			sim.changes = append(sim.changes, change{id, sim.atBound(id, math.Copysign(1, force))})
		}
	}
	if len(sim.changes) == 0 && evenly && !s.impulsive {
		sim.proposeSharing()
	}
	return nil
}

// proposeSharing takes back the redundant rows that sit at their bound although their share is less.
func (sim *Simulation) proposeSharing() {
	s := sim.state
	s.factorKept()
	for _, id := range sim.undecided {
		if s.modes[id].phase == held || s.model.rows[id].Kind == Friction && !s.acts(id) {
			continue
		}
		if sim.idle(id) && s.excess(id) < -sim.forceSlack/s.model.rows[id].scale {
			sim.changes = append(sim.changes, change{id, mode{phase: held}})
		}
	}
}

// proposeRelease deals with held rows that contradict each other. The spare row's force grows in the
// direction of sign, through a state of self-stress, until the first of them reaches its bound and gives way.
func (sim *Simulation) proposeRelease(spare int32, sign float64) *Error {
	s := sim.state
	nearest, best := math.Inf(1), change{row: -1}
	consider := func(id int32, share float64) {
		room := s.force[id]
		switch kind := s.model.rows[id].Kind; {
		case share == 0, kind == TwoSided, kind == OneSided && share > 0:
			return
		case kind == Friction:
			room = sim.bound(id) - math.Copysign(1, share)*s.force[id]
		}
		if distance := room / math.Abs(share); distance < nearest {
			nearest, best = distance, change{id, sim.atBound(id, math.Copysign(1, share))}
		}
	}
	consider(spare, sign)
	for k, share := range s.blendOf(spare) {
		consider(s.kept[k], -sign*share)
	}
	if best.row < 0 {
		return sim.lockError(s.opposing(spare))
	}
	sim.changes = append(sim.changes, best)
	return nil
}
