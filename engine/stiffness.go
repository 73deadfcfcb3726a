package engine

import "github.com/pinion-mbd/pinion/engine/internal/ode"

// stiffnessWatch decides between the two methods. Every so many steps it compares their mean size with the
// model's fastest rate: the explicit method is stable only while their product is below about 6.
type stiffnessWatch struct {
	implicit bool
	steps    int // since the last look
	since    float64
	patience int // extra steps before the next look, which grow while looking or trying does not pay
}

func (sim *Simulation) method() ode.Method {
	if !sim.stiffness.implicit {
		return sim.explicit
	}
	if sim.implicit == nil {
		sim.implicit = ode.NewImplicit(problem{sim}, sim.model.stateLength, sim.options.Tolerance)
	}
	return sim.implicit
}

// chooseMethod is called when the step's start and its rates are known.
func (sim *Simulation) chooseMethod() {
	const (
		window        = 25
		heldBack      = 2.5  // a product that accuracy alone would not allow
		largestSystem = 1500 // beyond it, dense factors would cost more than the steps they save
	)
	w, n := &sim.stiffness, sim.model.stateLength
	// Factoring costs about as much as this many explicit steps. The implicit method must repay it in every
	// step, and is not tried until the explicit one has spent what a trial would cost.
	factoring := n * n / 200
	if w.steps < window || !w.implicit && (w.steps < window+n/4+10*factoring+w.patience || n > largestSystem) {
		return
	}
	if sim.gauge == nil {
		sim.gauge = ode.NewGauge(problem{sim}, n)
	}
	// Careful evaluations stay on the rows. Beside them, near a singular pose, any model would look stiff.
	sim.step.Time, sim.careful, sim.tooNear = sim.time, true, false
	if !(problem{sim}).Derive(sim.time, sim.step.Start, sim.step.EndRates) {
		return
	}
	product := (sim.time - w.since) / float64(w.steps) * sim.gauge.Fastest(&sim.step, sim.step.EndRates, max(1, 1e-7/sim.options.Tolerance))
	w.steps, w.since = 0, sim.time
	switch {
	case w.implicit && product < float64(4+2*factoring):
		w.implicit, w.patience, sim.lastError = false, min(2*w.patience+window+10*factoring, 2000+100*factoring), 0
	case w.implicit:
		w.patience = 0
	case product > heldBack:
		w.implicit, sim.lastError = true, 0
		if sim.implicit != nil {
			sim.implicit.Forget()
		}
	default:
		w.patience = min(w.patience+window, 8*window)
	}
}
