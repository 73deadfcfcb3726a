package engine

import "math"

// problem is the run as the integrators see it. The rows are held at the level of accelerations, and each
// step's result is projected back onto them.
type problem struct{ sim *Simulation }

func (p problem) Derive(time float64, y, rates []float64) bool {
	sim := p.sim
	sim.stats.Evaluations++
	sim.state.set(time, y)
	projected := !sim.careful || sim.state.project(1e-5*sim.options.Tolerance, sim.speed).converged
	if !sim.state.derive(rates) {
		return false
	}
	if sim.recording {
		sim.recordStage()
	}
	return projected && !sim.tooNear
}

func (sim *Simulation) beginRecording() {
	sim.recording = true
	copy(sim.lowest, sim.startGuards)
	copy(sim.highest, sim.startGuards)
	sim.leastLookahead = sim.startLookahead
	sim.beginPivots()
}

// recordStage notes the range of the guards and the pivots over a step, from evaluations it makes anyway.
func (sim *Simulation) recordStage() {
	sim.recordGuards()
	sim.recordPivots()
}

// prepareStep deals with what the last step left at its end: an event, or a tilted ball.
func (sim *Simulation) prepareStep() *Error {
	s, step := sim.state, &sim.step
	for _, first := range sim.model.balls {
		sim.restart = sim.restart || math.Abs(step.Start[first+1]) > mostTilt
	}
	if !sim.restart {
		return nil
	}
	s.set(sim.time, step.Start)
	if sim.pending {
		sim.backup.copyFrom(&s.discrete)
		if err := sim.resolveEvent(); err != nil {
			s.copyFrom(&sim.backup)
			s.arrange()
			return err
		}
	}
	s.rebaseBalls(mostTilt)
	copy(step.Start, s.y)
	sim.restart, sim.pending = false, false
	if sim.implicit != nil {
		sim.implicit.Forget()
	}
	sim.stats.Evaluations++
	if !s.derive(step.StartRates) {
		return sim.diagnose()
	}
	sim.keepGuards()
	sim.restartPivots()
	sim.keepEnergyScale()
	if sim.size == 0 {
		sim.size = sim.firstSize()
	}
	return nil
}

// hasInputs reports whether there is more to the model than joints and gravity.
func (m *Model) hasInputs() bool {
	return len(m.forces) > 0 || len(m.variables) > 0 || len(m.constraints) > len(m.loops)
}

func (sim *Simulation) firstSize() float64 {
	pace := max(sim.speed, 1/sim.options.Duration)
	for i, node := range sim.model.nodes {
		pace = max(pace, math.Sqrt(math.Abs(sim.state.a[i])/node.scale))
	}
	return 1.5 * math.Pow(sim.options.Tolerance, 1.0/8) / pace
}

// largestSize is the bound on a step that does not come from its error.
func (sim *Simulation) largestSize() float64 {
	m, n := sim.model, len(sim.model.nodes)
	size := min(sim.options.Duration, m.longestStep, lookaheadsPerStep*sim.startLookahead)
	if m.hasInputs() {
		// A model at rest gives no warning of a load that comes later.
		size = min(size, sim.options.Duration/16)
	}
	if sim.coasting > 0 {
		size = min(size, sim.coastingSize())
	}
	for _, first := range m.balls {
		size = min(size, mostTilt/math.Abs(sim.step.Start[n+int(first)+1]))
	}
	return size
}

// advance takes one accepted step, and cuts it short at the first event.
func (sim *Simulation) advance() *Error {
	sim.chooseMethod()
	if !sim.takeStep() {
		return sim.diagnose()
	}
	if sim.stiffness.steps++; sim.stiffness.implicit {
		sim.stats.ImplicitSteps++
	}
	sim.showing = sim.time
	sim.reviewRows()
	sim.keepEnergyScale()
	sim.keepPivots()
	sim.findEvent()
	if end := sim.options.Duration; sim.time > end { // aimed across a singular pose at the very end
		sim.cutAt(end)
	}
	sim.findSingularPose()
	sim.keepPeaks()
	return sim.watchProgress()
}

// takeStep makes attempts until one is accepted, and reports whether one was.
func (sim *Simulation) takeStep() bool {
	const (
		mostAims = 3
		grazing  = 0.01 // a dip this deep puts a stage within a tenth of a step of the pose
	)
	step, end := &sim.step, sim.options.Duration
	size, mostGrowth, aims := min(sim.size, sim.largestSize()), 6.0, 0
	planned := 0.0 // the size that an aimed step was cut down from
	if pose := sim.lookAhead(); pose < sim.from+1.3*size {
		sim.careful, planned, size = true, size, sim.aimAcross(pose, size)
	}
	for size > 4e-14*max(sim.from, 1e-6*end) {
		sim.cornered = aims == mostAims
		if sim.time = sim.from + size; end-sim.from < 1.05*size && (planned == 0 || sim.cornered) {
			sim.time = end
		}
		step.Time, step.Size = sim.from, sim.time-sim.from
		excess := sim.attempt()
		dip, pose := sim.deepestDip()
		grazes := dip < grazing && aims < mostAims && pose > sim.from
		switch {
		case sim.tooNear && !grazes:
			sim.careful = true
		case grazes && (excess > 1 || pose == sim.time):
			sim.careful, planned = true, step.Size
			size, aims = sim.aimAcross(pose, step.Size), aims+1
		case excess <= 1:
			sim.size = step.Size * min(sim.growth(excess), mostGrowth)
			if planned > 2*step.Size { // so short a step says little about the next
				sim.size = planned
			}
			return true
		default:
			size, mostGrowth, planned = min(size, step.Size)*max(0.2, 0.85*math.Pow(excess, -1/sim.method().Order())), 1, 0
		}
	}
	return false
}

// growth returns the factor for the next step. When the error is rising from step to step it expects that
// to go on, which saves most of the rejections on the way into a quick stretch of a cycle.
func (sim *Simulation) growth(excess float64) float64 {
	excess = max(excess, 1e-10)
	order := sim.method().Order()
	factor := 0.9 * math.Pow(excess, -1/order)
	constant := math.Log(excess) - order*math.Log(sim.step.Size)
	if rise := constant - sim.lastError; sim.lastError != 0 && rise > 0 && excess > 1e-3 {
		factor *= max(0.6, math.Exp(-0.7*rise/order))
	}
	sim.lastError = constant
	if sim.stiffness.implicit && factor >= 1 && factor < 1.25 {
		return 1 // the factored matrices serve again
	}
	return factor
}

// attempt tries the step and returns its error over what is allowed. If that is 1 or less, the state
// stands solved at the step's projected end.
func (sim *Simulation) attempt() float64 {
	const failed = 1e6
	s, step, method := sim.state, &sim.step, sim.method()
	sim.beginRecording()
	if sim.stiffness.implicit {
		sim.scaleErrors(step.Start)
	}
	ok := method.Try(step)
	sim.recording = false
	if !ok || sim.tiltsTooFar() {
		return failed
	}
	speed := sim.scaleErrors(step.End)
	excess := method.Error(step)
	if math.IsNaN(excess) {
		return failed
	}
	if excess > 1 {
		return excess
	}
	s.set(sim.time, step.End)
	tolerance := sim.options.Tolerance
	// A large correction means that the step has strayed towards another branch.
	accuracy := 0.02 * tolerance
	if sim.careful {
		accuracy = 1e-5 * tolerance
	}
	if p := s.project(accuracy, speed); !p.converged || p.moved > min(max(100*sim.attainable(), 1e-8), 0.1) {
		return failed / 1e3
	}
	if position, rate := s.misses(s.redundant); max(position, rate/speed) > sim.conflict() && step.Size*speed > 1e-4 {
		return failed / 1e3
	}
	copy(step.End, s.y)
	sim.stats.Evaluations++
	if !s.derive(step.EndRates) {
		return failed
	}
	if sim.recordStage(); sim.tooNear {
		return failed
	}
	epoch := s.epoch
	if sim.weakened && step.Size > 1e-9*sim.options.Duration || sim.hidesPulse() {
		return math.Pow(1.7, method.Order())
	}
	if s.epoch != epoch {
		s.set(sim.time, step.End)
		s.solve()
	}
	return excess
}

func (sim *Simulation) tiltsTooFar() bool {
	for _, first := range sim.model.balls {
		if math.Abs(sim.step.End[first+1]) > 2.2*mostTilt {
			return true
		}
	}
	return false
}

// conflict is how far a redundant row may miss before it counts as contradicting the others.
func (sim *Simulation) conflict() float64 {
	if sim.coasting > 0 {
		return 0.05
	}
	return max(1e-4, min(100*sim.options.Tolerance, 0.05))
}

// reviewRows asks for the independent rows to be chosen afresh when those in use have grown weak, or when
// one that was left out no longer follows from them.
func (sim *Simulation) reviewRows() {
	s := sim.state
	if sim.coasting > 0 || sim.careful && sim.mustCoast() {
		sim.restart, sim.pending = true, true
		return
	}
	if len(s.redundant) == 0 && len(s.spare) == 0 {
		return
	}
	speed := max(sim.speed, s.speedScale())
	independence, _ := s.factorKept()
	position, rate := s.misses(s.redundant)
	miss := max(position, rate/speed)
	weak := independence < wellIndependent/4 && independence < sim.reviewed/2
	if weak || miss > max(1e-6, 10*sim.options.Tolerance) {
		sim.restart, sim.pending = true, true
	}
}
