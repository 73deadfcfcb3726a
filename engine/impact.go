package engine

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// impulses resolves impacts by Poisson's rule. Compression brings all touching rows to rest together, with
// Coulomb friction; then each gives back its restitution times the impulse it took, and the rows are settled
// again. Should friction and unequal restitutions ever make that gain energy, the rebound is reduced.
type impulses struct {
	gluing     bool
	compressed []float64 // by row: the impulses of compression
	losses     []float64 // by heat account, over the whole impact
	lossesThen []float64
	stateThen  []float64
}

func (im *impulses) allocate(m *Model) {
	im.compressed, im.stateThen = make([]float64, len(m.rows)), make([]float64, m.stateLength)
	im.losses, im.lossesThen = make([]float64, len(m.heatByPart)), make([]float64, len(m.heatByPart))
}

func (sim *Simulation) approaching(id int32) bool {
	return sim.touching[id] && sim.state.row(id).rate < -3*sim.rateSlack(id)
}

// needsImpact reports whether a touching row is closing, or a drive's velocity has jumped.
func (sim *Simulation) needsImpact() bool {
	s := sim.state
	needed := false
	for _, id := range s.kept[:s.keptLoops] {
		if math.Abs(s.row(id).rate) > 3*sim.rateSlack(id) {
			needed = true
			sim.report(Impact, sim.model.partOf(id))
		}
	}
	for _, id := range sim.model.bounded {
		if sim.approaching(id) {
			needed = true
			sim.report(Impact, sim.model.partOf(id))
		}
	}
	return needed
}

func (sim *Simulation) impact() *Error {
	s, m := sim.state, sim.model
	sim.undecided = sim.undecided[:0]
	clear(sim.broken)
	clear(sim.stopping)
	for _, id := range m.bounded {
		switch rate := s.row(id).rate; {
		case m.rows[id].Kind == OneSided && !sim.touching[id]:
			continue
		case m.rows[id].Kind == OneSided:
			s.modes[id] = mode{held, -1}
		case math.Abs(rate) > 3*sim.rateSlack(id):
			s.modes[id] = mode{brink, -math.Copysign(1, rate)}
		default:
			s.modes[id] = mode{phase: held}
		}
		sim.undecided = append(sim.undecided, id)
	}
	if err := sim.applyImpulses(); err != nil {
		return err
	}
	if err := sim.rebound(); err != nil {
		return err
	}
	for _, id := range sim.undecided {
		if m.rows[id].Kind == Friction {
			s.modes[id].phase = sliding // for findUndecided to correct
		}
	}
	return sim.checkRedundantRows()
}

func (sim *Simulation) rebound() *Error {
	s, m := sim.state, sim.model
	copy(sim.compressed, s.force)
	copy(sim.stateThen, s.y)
	copy(sim.lossesThen, sim.losses)
	defer clear(s.given)
	for share := 1.0; share > 0.01; share *= 0.8 {
		bounces := false
		for _, id := range sim.undecided {
			if info := &m.rows[id]; info.Kind == OneSided {
				s.given[id] = share * info.Restitution * max(sim.compressed[id], 0)
				bounces = bounces || s.given[id] > 0
			}
		}
		if !bounces {
			return nil
		}
		if err := sim.applyImpulses(); err != nil {
			return err
		}
		if floats.Sum(sim.losses) >= -1e-9*floats.Sum(sim.lossesThen) {
			return nil
		}
		s.set(s.time, sim.stateThen)
		copy(sim.losses, sim.lossesThen)
	}
	return nil
}

// applyImpulses settles the undecided rows' impulses, changes the velocities, and adds up work and losses.
// An impulse does work at the mean of its row's rates before and after.
func (sim *Simulation) applyImpulses() *Error {
	s, m := sim.state, sim.model
	s.impulsive = true
	defer func() {
		s.impulsive = false
		s.touch()
	}()
	if err := sim.settle(); err != nil {
		return err
	}
	s.expand()
	for id := range int32(len(m.rows)) {
		impulse := s.force[id] + s.given[id]
		if impulse == 0 || m.rows[id].Kind == Follower {
			continue
		}
		after, _ := sim.response(id)
		row := s.row(id)
		mean := (row.rate + after) / 2
		s.y[m.workAt] -= impulse * row.drift
		if m.rows[id].Kind == TwoSided {
			s.y[m.workAt] += impulse * mean
		} else {
			sim.losses[row.constraint.heat] -= impulse * mean
		}
	}
	if !sim.gluing {
		sim.noteImpulses()
	}
	floats.Add(s.v, s.a)
	sim.speed = max(sim.speed, s.speedScale())
	return nil
}

// bookLosses turns an impact's losses into heat. The total is exact. A part that the others drove through
// the impact can show a gain, which is taken off their losses.
func (sim *Simulation) bookLosses() {
	total, positive := floats.Sum(sim.losses), 0.0
	for _, loss := range sim.losses {
		positive += max(loss, 0)
	}
	for account, loss := range sim.losses {
		if loss > 0 && total > 0 {
			sim.state.y[sim.model.heatAt+account] += loss * total / positive
		}
	}
	clear(sim.losses)
}

// endTinyBounces brings to rest the rows that would come back before their gap could be told from none, and
// reports whether there were any. This is how endless bouncing ends. The impulse takes back the last rebound,
// and its friction with it, so it is booked together with the impact.
func (sim *Simulation) endTinyBounces() bool {
	s, m := sim.state, sim.model
	sim.changes = sim.changes[:0]
	for _, id := range m.bounded {
		if rate := s.row(id).rate; sim.touching[id] && s.modes[id].phase == apart && rate > 3*sim.rateSlack(id) {
			if acceleration, _ := sim.response(id); rate*rate < -2*acceleration*10*sim.gapSlack(id) {
				sim.changes = append(sim.changes, change{id, mode{held, -1}})
			}
		}
	}
	if len(sim.changes) == 0 {
		return false
	}
	for _, c := range sim.changes {
		s.modes[c.row] = c.mode
	}
	for _, id := range m.bounded {
		if m.rows[id].Kind == Friction && s.modes[id].phase == brink {
			s.modes[id].phase = held
		}
	}
	sim.undecided, sim.gluing = sim.undecided[:0], true
	err := sim.applyImpulses()
	sim.gluing = false
	return err == nil
}
