package stepping

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// problem is the run as the integrators see it. The rows are held at the level of accelerations, and each
// step's result is projected back onto them.
type problem struct{ run *Run }

func (p problem) Derive(time float64, y, rates []float64) bool {
	r, s := p.run, p.run.State
	r.Evaluations++
	s.Set(time, y)
	projected := !r.singular.Careful || s.Rank.Project(carefulAccuracy*r.scales.Tolerance, r.scales.Speed).Converged
	if !s.Derive(rates) {
		return false
	}
	switch {
	case !r.recording:
	case r.crowding.brief && !r.stiffness.implicit && time == r.step.Time+r.step.Size:
		r.singular.RecordStage() // two of its stages lie at the step's end, where the guards are read anyway
	default:
		r.recordStage()
	}
	return projected && !r.singular.TooNear
}

func (r *Run) recordStage() {
	r.watch.RecordStage()
	r.zones.RecordStage()
	r.singular.RecordStage()
}

func (r *Run) firstSize() float64 {
	pace := max(r.scales.Speed, 1/r.duration)
	for i, acceleration := range r.velocities(r.step.StartRates) {
		pace = max(pace, math.Sqrt(math.Abs(acceleration)/r.model.Tree.Nodes[i].Scale))
	}
	return firstShare * math.Pow(r.scales.Tolerance, 1.0/firstOrder) / pace
}

// largestSize is the bound on a step that does not come from its error.
func (r *Run) largestSize() float64 {
	m, velocities := r.model, r.velocities(r.step.Start)
	size := min(r.duration, m.LongestStep, r.watch.LongestStep(), r.singular.LongestStep(velocities, r.leastSpeed()))
	if m.HasLoads() {
		size = min(size, r.duration/leastSteps)
	}
	for _, first := range m.Tree.Balls {
		size = min(size, tree.MostTilt/math.Abs(velocities[first+1]))
	}
	return size
}

// takeStep makes attempts, from the given size on, until one is accepted, and reports whether one was.
func (r *Run) takeStep(size float64) bool {
	step, end := &r.step, r.stop
	growthLimit, aims := float64(mostGrowth), 0
	planned := 0.0 // the size that an aimed step was cut down from
	if aimed, ahead := r.singular.Plan(r.from, size); ahead {
		planned, size = size, aimed
	}
	for size > timeDigits*max(r.from, earlyShare*r.duration) {
		cornered := aims == mostAims
		r.chooseExplicit()
		if r.time = r.from + size; end-r.from < lastStretch*size && (planned == 0 || cornered) {
			r.time = end
		}
		step.Time, step.Size = r.from, r.time-r.from
		r.singular.BeginAttempt(step.Size, cornered)
		excess := r.attempt()
		pose, grazed := r.singular.Grazed()
		switch grazed = grazed && !cornered; {
		case r.singular.TooNear && !grazed:
			r.singular.Careful = true
		case grazed && (excess > 1 || pose == r.time):
			planned, size, aims = step.Size, r.singular.AimAcross(pose, step.Size), aims+1
		case excess <= 1:
			if r.time == r.stop && r.stop < r.end && step.Size < size { // cut to fit, so its error says little of what the next could be
				return true
			}
			r.size = step.Size * min(r.growth(excess), growthLimit)
			if planned > 2*step.Size { // so short a step says little about the next
				r.size = planned
			}
			return true
		default:
			size = min(size, step.Size) * max(leastShrink, shrinkSafety*math.Pow(excess, -1/r.method().Order()))
			growthLimit, planned = 1, 0
		}
	}
	return false
}

// growth returns the factor for the next step. When the error is rising from step to step it expects that
// to go on, which saves most of the rejections on the way into a quick stretch of a cycle.
func (r *Run) growth(excess float64) float64 {
	excess = max(excess, leastExcess)
	order := r.method().Order()
	factor := growthSafety * math.Pow(excess, -1/order)
	constant := math.Log(excess) - order*math.Log(r.step.Size)
	if rise := constant - r.errorConstant; r.errorConstant != 0 && rise > 0 && excess > trendExcess {
		factor *= max(leastTrendCut, math.Exp(-trendShare*rise/order))
	}
	r.errorConstant = constant
	if r.stiffness.implicit && factor >= 1 && factor < keptGrowth {
		return 1
	}
	return factor
}

// attempt tries the step and returns its error over what is allowed. If that is 1 or less, the state
// stands solved at the step's projected end.
func (r *Run) attempt() float64 {
	s, step, method := r.State, &r.step, r.method()
	r.watch.BeginAttempt()
	r.zones.BeginAttempt()
	if r.stiffness.implicit {
		r.scaleErrors(step.Start)
	}
	r.recording = true
	ok := method.Try(step)
	r.recording = false
	if !ok || r.tilts(step.End, mostEndTilt) {
		return failedExcess
	}
	speed := r.scaleErrors(step.End)
	excess := method.Error(step)
	switch {
	case math.IsNaN(excess):
		return failedExcess
	case excess > 1:
		return excess
	case !r.projectEnd(speed):
		return strayedExcess
	}
	r.Evaluations++
	if !s.Derive(step.EndRates) {
		return failedExcess
	}
	if r.recordStage(); r.singular.TooNear {
		return failedExcess
	}
	epoch := s.Motion.Epoch()
	if r.singular.Weakened && step.Size > weakenedShare*r.duration || r.pulses.Hidden(r.from, step.Size) {
		return math.Pow(unseenCut, method.Order())
	}
	if s.Motion.Epoch() != epoch {
		s.Set(r.time, step.End)
		s.Dynamics.Forces.Solve()
	}
	return excess
}

// projectEnd moves the step's end onto the rows, and reports whether it was near enough to them.
func (r *Run) projectEnd(speed float64) bool {
	s, accuracy := r.State, endAccuracy
	if r.singular.Careful {
		accuracy = carefulAccuracy
	}
	s.Set(r.time, r.step.End)
	p := s.Rank.Project(accuracy*r.scales.Tolerance, speed)
	if !p.Converged || p.Moved > min(max(system.StepErrors*r.singular.Attainable(), leastStray), mostStray) {
		return false
	}
	if position, rate := s.Rows.Misses(s.Active.Redundant); max(position, rate/speed) > r.singular.Conflict() && r.step.Size*speed > conflictStride {
		return false
	}
	copy(r.step.End, s.Y)
	return true
}
