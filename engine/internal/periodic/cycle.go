package periodic

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/stepping"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// cycle is the period of a mechanism in which nothing depends on the time. It lasts until a shaft has turned by an angle.
type cycle struct {
	node  int
	angle float64
}

// arrives reports whether the cycle ends within the run's last step, and if so leaves the state there.
func (c *cycle) arrives(r *stepping.Run, start *instant) bool {
	past := func() bool { return (r.State.Y[c.node]-start.y[c.node])/c.angle >= 1 }
	if !past() {
		return false
	}
	from, to := r.Span()
	for range crossingRounds {
		middle := (from + to) / 2
		if r.Show(middle); past() {
			to = middle
		} else {
			from = middle
		}
	}
	r.Show(to)
	return true
}

// findCycle returns the cycle of a free-running shaft whose angle matters, or nil if the shot shows none.
func (f *search) findCycle(p *shot) *cycle {
	s, nodes := f.state, f.state.Model.Tree.Nodes
	if f.difference(p.samples, oddShare*f.duration, nil) > 0 {
		return nil
	}
	p.start.restore(s)
	for _, id := range s.Model.Set.Working {
		if s.Rows.At(id).Drift != 0 {
			return nil
		}
	}
	var slowest *cycle
	least := math.Inf(1)
	for k, i := range f.joints {
		turned, n := p.end.y[i]-p.start.y[i], len(nodes)
		keyed := 0.0
		for _, direction := range f.keyed {
			keyed = max(keyed, math.Abs(direction[k]))
		}
		oneWay := p.low[n+i]*p.high[n+i] >= 0 || math.Abs(turned) > 2*math.Pi
		pace := math.Abs(turned)
		if !grounded(s.Model.Tree, i) {
			pace *= groundedFirst
		}
		if nodes[i].Turns() && keyed > kinShare && oneWay && math.Abs(turned) > longestTurn && pace < least {
			slowest, least = &cycle{node: i, angle: turned}, pace
		}
	}
	return slowest
}

// grounded reports whether a node belongs to a joint with the ground.
func grounded(t *tree.Tree, node int) bool {
	joint := t.Links[t.Nodes[node].Link].Joint
	return joint != tree.NoJoint && (t.Joints[joint].First.Body == tree.Ground || t.Joints[joint].Second.Body == tree.Ground)
}

// shootCycle makes the period that of a free-running shaft, if the shot has one that comes round, and returns its first shot.
func (f *search) shootCycle(p *shot) *shot {
	found := f.findCycle(p)
	if found == nil {
		return p
	}
	for turns := 1; turns <= mostCycleTurns; turns++ {
		f.cycle = &cycle{node: found.node, angle: math.Copysign(2*math.Pi*float64(turns), found.angle)}
		p.start.restore(f.state)
		round, err := f.shoot()
		if err != nil {
			break
		}
		if math.Abs(round.miss[found.node]) < wholeTurn && f.difference(round.samples, 0, round.advance) < sameDynamics {
			return round
		}
	}
	f.cycle = nil
	return p
}

// fitDuration returns the cycle that fits the duration, where the shaft keeps any speed that it is given. Otherwise it
// returns the one that was found, with a warning if that does not fit.
func (f *search) fitDuration(p *shot) (*shot, string) {
	n := len(f.state.Motion.Q)
	wanted := f.duration / max(math.Round(f.duration/p.period()), 1)
	trial, power := p, 1.0 // the period goes as the speed to the minus this power
	for range mostRetimings {
		late := trial.period() / wanted
		if math.Abs(late-1) < f.goal {
			return trial, ""
		}
		faster, change := math.Pow(late, 1/power), make([]float64, f.length)
		floats.AddScaled(change[n:2*n], faster-1, trial.start.y[n:2*n])
		next, err := f.shootFrom(trial, change)
		if err != nil || f.missOf(next) > f.goal {
			break
		}
		trial, power = next, math.Log(trial.period()/next.period())/math.Log(faster)
	}
	if math.Abs(p.period()/wanted-1) < sameDuration {
		return p, ""
	}
	return p, fmt.Sprintf("%s runs freely, and its steady cycle takes %.7g s, so the duration holds %.5g cycles and does not bring the start back; for means over whole cycles, make it a multiple of that time",
		f.name(f.cycle.node), p.period(), f.duration/p.period())
}
