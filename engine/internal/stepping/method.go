package stepping

import "github.com/pinion-mbd/pinion/engine/internal/ode"

// methods holds the two integrators, and the gauge that tells them apart. The last two are made when first needed.
type methods struct {
	explicit *ode.Explicit
	implicit *ode.Implicit
	gauge    *ode.Gauge
}

// forget discards what the implicit method knows of a problem that has changed.
func (m *methods) forget() {
	if m.implicit != nil {
		m.implicit.Forget()
	}
}

// stiffness decides between the two methods. Every so many steps it compares their mean size with the
// model's fastest rate: the explicit method is stable only while their product is below about 6.
type stiffness struct {
	implicit bool
	steps    int // since the last look
	since    float64
	patience int // extra steps before the next look, which grow while looking or trying does not pay
}

func (r *Run) method() ode.Method {
	if !r.stiffness.implicit {
		return r.methods.explicit
	}
	if r.methods.implicit == nil {
		r.methods.implicit = ode.NewImplicit(problem{r}, r.model.Length, r.scales.Tolerance)
	}
	return r.methods.implicit
}

// chooseMethod is called when the step's start and its rates are known.
func (r *Run) chooseMethod() {
	w, n := &r.stiffness, r.model.Length
	// The implicit method must repay its factors in every step, and is not tried until the explicit one has spent
	// what a trial would cost.
	factoring := n * n / squarePerStep
	if w.steps < methodWindow || !w.implicit && (w.steps < methodWindow+n/lengthPerStep+trialFactors*factoring+w.patience || n > largestImplicit) {
		return
	}
	if r.methods.gauge == nil {
		r.methods.gauge = ode.NewGauge(problem{r}, n)
	}
	// Careful evaluations stay on the rows. Beside them, near a singular pose, any model would look stiff.
	r.step.Time, r.singular.Careful, r.singular.TooNear = r.time, true, false
	if !(problem{r}).Derive(r.time, r.step.Start, r.step.EndRates) {
		return
	}
	product := (r.time - w.since) / float64(w.steps) * r.methods.gauge.Fastest(&r.step, r.step.EndRates, max(1, leastNudge/r.scales.Tolerance))
	w.steps, w.since = 0, r.time
	switch {
	case w.implicit && product < float64(worthImplicit+2*factoring):
		w.implicit, r.errorConstant = false, 0
		w.patience = min(2*w.patience+methodWindow+trialFactors*factoring, mostPatience+mostPatienceFactors*factoring)
	case w.implicit:
		w.patience = 0
	case product > heldBack:
		w.implicit, r.errorConstant = true, 0
		r.methods.forget()
	default:
		w.patience = min(w.patience+methodWindow, mostIdleWindows*methodWindow)
	}
}
