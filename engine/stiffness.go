package engine

import "github.com/pinion-mbd/pinion/engine/internal/ode"

// stiffnessWatch decides between the two methods.
type stiffnessWatch struct {
	implicit bool
	count    int     // explicit steps held back by stability, or implicit steps since the last look
	patience int     // how many more such explicit steps it takes, after the implicit method has not paid
	gain     float64 // the sum over those implicit steps of their size times the fastest rate
}

func (sim *Simulation) method() ode.Method {
	if sim.stiffness.implicit {
		if sim.implicit == nil {
			sim.implicit = ode.NewImplicit(problem{sim}, sim.model.stateLength, sim.options.Tolerance)
		}
		return sim.implicit
	}
	return sim.explicit
}

func (sim *Simulation) watchStiffness() {
	w := &sim.stiffness
	switch {
	case w.implicit:
		sim.stats.ImplicitSteps++
		w.count++
		w.gain += sim.step.Size * sim.implicit.Fastest()
	case sim.stiffnessNow > 3:
		w.count++
	default:
		w.count = max(w.count-1, 0)
	}
}

func (sim *Simulation) chooseMethod() {
	const (
		steps         = 20
		largestSystem = 1500 // beyond it, dense factors would cost more than the steps they save
	)
	w, n := &sim.stiffness, sim.model.stateLength
	// Factoring costs about as much as this many explicit steps. The implicit method must repay it in every
	// step, and is not tried until the explicit one has wasted what a trial would cost.
	factoring := n * n / 200
	switch {
	case w.implicit && w.count >= steps:
		if w.gain/steps < float64(4+2*factoring) {
			w.implicit, w.patience = false, 2*w.patience+steps+10*factoring
		}
	case !w.implicit && w.count >= steps+n/4+10*factoring+w.patience && n <= largestSystem:
		w.implicit, sim.restart = true, true
	default:
		return
	}
	w.count, w.gain, sim.lastError = 0, 0, 0
}
