package stepping

import "github.com/pinion-mbd/pinion/engine/internal/ode"

// methods holds the integrators, and the gauge that tells whether a model may be stiff. All but the first are made
// when first needed.
type methods struct {
	explicit *ode.Explicit
	brief    *ode.Brief
	implicit interface {
		ode.Method
		Forget()
	}
	gauge *ode.Gauge
}

// forget discards what the implicit method knows of a problem that has changed.
func (m *methods) forget() {
	if m.implicit != nil {
		m.implicit.Forget()
	}
}

// stiffness decides between the two methods by what each costs for a second of the motion.
//
// The opening steps go by stability. After those, the cost of the one in use is measured over a window of steps. The
// other is then probed with one step, long enough to be the cheaper, whose result is thrown away. If that step meets
// the tolerance the method gets a window on trial, and stays if it really does cost less.
type stiffness struct {
	implicit bool
	opening  opening
	window
	// toBeat is the other method's cost for a second while this one is on trial, and otherwise 0.
	toBeat float64
	// doubt lengthens the wait for the next look, and grows while looking gains nothing.
	doubt float64
	// fastest is the model's fastest rate if it may be stiff, as last gauged, and otherwise 0.
	fastest float64
}

// window is the steps since the last look.
type window struct {
	steps       int
	since       float64
	evaluations int     // the run's count at its start
	overhead    float64 // the method's cost beside evaluations
}

func (r *Run) method() ode.Method {
	if r.crowding.brief && !r.stiffness.implicit {
		return r.methods.brief
	}
	return r.methodOf(r.stiffness.implicit)
}

func (r *Run) methodOf(implicit bool) ode.Method {
	if !implicit {
		return r.methods.explicit
	}
	if r.methods.implicit == nil && r.elasticity.solvesItself {
		r.methods.implicit = ode.NewElastic(problem{r}, r.model.Length, len(r.model.Tree.Nodes), r.elasticity.play)
	} else if r.methods.implicit == nil {
		r.methods.implicit = ode.NewImplicit(problem{r}, r.model.Length, r.model.Length+rowEffort*len(r.model.Set.Rows), r.scales.Tolerance)
	}
	return r.methods.implicit
}

// searchCost returns what a method adds to each step's search for events.
func (r *Run) searchCost(implicit bool) float64 {
	if m := r.model; implicit && len(m.Set.Bounded)+len(m.Selectors)+len(m.Requirements) > 0 {
		return sparseSearch
	}
	return 0
}

// chooseMethod is called when the step's start and its rates are known.
func (r *Run) chooseMethod() {
	w := &r.stiffness
	if w.implicit {
		w.overhead += r.method().TakeOverhead() + r.searchCost(true)
	}
	if !w.opening.over {
		r.chooseByStability()
	}
	if !w.opening.over || w.steps < methodWindow {
		return
	}
	spent, other := float64(r.Evaluations-w.evaluations)+w.overhead, r.methodOf(!w.implicit).Costs()
	cost := spent / (r.time - w.since)
	switch {
	case w.toBeat > 0 && cost > w.toBeat:
		r.changeMethod(0)
		w.doubt = min(2*w.doubt+leastPatience, mostPatience)
	case w.toBeat > 0:
		w.toBeat, w.doubt = 0, 0
	case spent < min(leastPatience+w.doubt, mostPatience)*(other.Setup+probeSteps*other.Step):
		return
	case r.probeOther(worthChanging * (other.Step + r.searchCost(!w.implicit)) / cost):
		r.changeMethod(cost)
		r.size = r.step.Size
	default:
		w.doubt = min(2*w.doubt+leastPatience, mostPatience)
	}
	r.beginWindow()
}

func (r *Run) beginWindow() { r.stiffness.window = window{since: r.time, evaluations: r.Evaluations} }

func (r *Run) changeMethod(toBeat float64) {
	r.stiffness.implicit, r.stiffness.toBeat, r.errorConstant = !r.stiffness.implicit, toBeat, 0
}

// probeOther reports whether the method not in use promises steps of the given size, and leaves in the step the size
// that it should start with.
func (r *Run) probeOther(size float64) bool {
	step, implicit := &r.step, !r.stiffness.implicit
	if implicit { // where events cut the steps short, the cost alone would ask too little of it
		size = max(size, worthChanging*r.size)
	}
	if !(size > 0 && size <= min(r.largestSize(), r.end-r.time)) {
		return false
	}
	step.Time, step.Size, r.singular.TooNear = r.time, size, false
	if implicit {
		r.methods.forget()
		// At its limit of stability the explicit method leaves a ripple, which only a few implicit steps would damp.
		if stiff, atLimit := r.gaugeStiffness(); !stiff || atLimit {
			step.Size = r.size
			return atLimit
		}
	}
	method := r.methodOf(implicit)
	r.stiffness.implicit = implicit // whose errors are scaled in its own way
	r.scaleErrors(step.Start)
	r.stiffness.implicit = !implicit
	passes := method.Try(step) && method.Error(step) <= 1
	method.TakeOverhead()
	return passes
}

// gaugeStiffness reports whether the model has a mode far faster than its motion, which spares most models the implicit
// method's setup, and whether that mode holds the explicit steps at their limit of stability.
func (r *Run) gaugeStiffness() (stiff, atLimit bool) {
	careful := r.singular.Careful
	defer func() { r.singular.Careful = careful }()
	fastest, found := r.gaugeFastest()
	if !found {
		return false, false
	}
	atLimit = fastest*(r.time-r.stiffness.since)/float64(r.stiffness.steps) > heldBack
	stiff = atLimit || fastest > stiffRatio*r.methods.gauge.Pace(&r.step, r.step.EndRates)
	if r.stiffness.fastest = 0; stiff {
		r.stiffness.fastest = fastest
	}
	return stiff, atLimit
}

// gaugeFastest returns the model's fastest rate at the step's start, and leaves the rates there in step.EndRates.
func (r *Run) gaugeFastest() (fastest float64, found bool) {
	if r.methods.gauge == nil {
		r.methods.gauge = ode.NewGauge(problem{r}, r.model.Length)
	}
	// Careful evaluations stay on the rows. Beside them, near a singular pose, any model would look stiff.
	step := &r.step
	step.Time, r.singular.Careful, r.singular.TooNear = r.time, true, false
	if !(problem{r}).Derive(r.time, step.Start, step.EndRates) {
		return 0, false
	}
	return r.methods.gauge.Fastest(step, step.EndRates, max(1, leastNudge/r.scales.Tolerance)), true
}
