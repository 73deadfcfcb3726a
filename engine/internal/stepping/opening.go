package stepping

import "math"

// opening chooses the method until one of them has run for long enough to be judged by its cost, which the start's
// transients and events would blur. Every so many steps it compares their mean size with the model's fastest rate: the
// explicit method is stable only while their product is below about 6.
type opening struct {
	over bool
	// looked is how many of the window's steps came before the last look, and since is that look's time.
	looked   int
	since    float64
	patience int // extra steps before the next look, which grow while looking or trying does not pay
}

func (r *Run) chooseByStability() {
	w, o, n := &r.stiffness, &r.stiffness.opening, r.model.Length
	if o.over = w.steps >= openingSteps; o.over {
		return
	}
	// The implicit method must repay its factors in every step, and is not tried until the explicit one has spent
	// what a trial would cost.
	steps, factoring := w.steps-o.looked, n*n/squarePerStep
	wait := methodWindow + n/lengthPerStep + trialFactors*factoring
	if r.elasticity.solvesItself {
		factoring, wait = 0, methodWindow
	}
	if steps < methodWindow || !w.implicit && steps < wait+o.patience {
		return
	}
	fastest, found := r.gaugeFastest()
	if !found {
		return
	}
	product := (r.time - o.since) / float64(steps) * fastest
	switch {
	case w.implicit && product < float64(worthImplicit+2*factoring):
		r.changeMethod(0)
		r.beginWindow()
		o.patience = 2*o.patience + methodWindow + trialFactors*factoring
	case w.implicit:
		o.patience, w.fastest = 0, fastest
	case product > heldBack && !math.IsInf(r.methodOf(true).Costs().Setup, 1):
		r.changeMethod(0)
		r.beginWindow()
		r.methods.forget()
	default:
		o.patience = min(o.patience+methodWindow, mostIdleWindows*methodWindow)
	}
	o.looked, o.since = w.steps, r.time
}
