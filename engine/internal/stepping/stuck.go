package stepping

import (
	"cmp"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/diagnosis"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/ties"
)

// progress stops a run that would otherwise seem to hang.
type progress struct {
	steps, events         int
	stepsFrom, eventsFrom float64
}

func (r *Run) watchProgress() *fault.Error {
	w, left := &r.progress, r.end-r.time
	if r.size < deadStep*r.time && r.singular.AtDeadPoint() {
		return r.diagnose()
	}
	if w.steps++; w.steps == stepWindow {
		if stepWindow*left > mostSteps*(r.time-w.stepsFrom) {
			return r.diagnose()
		}
		w.steps, w.stepsFrom = 0, r.time
	}
	if !r.pending {
		return nil
	}
	if w.events++; w.events == eventWindow {
		if eventWindow*left > mostEvents*(r.time-w.eventsFrom) {
			return r.chatterError()
		}
		w.events, w.eventsFrom = 0, r.time
	}
	return nil
}

// getUnstuck deals with a step that cannot be taken. If sliding friction is locking itself, an impulse ends that
// slip and the step can be tried again. Otherwise it returns why the run stops.
func (r *Run) getUnstuck(slipsEnded int) *fault.Error {
	s, cause := r.State, r.diagnose()
	if !r.slidesUnderLoad() || slipsEnded > len(s.Active.Bounded) {
		return cause
	}
	r.time = r.from
	s.Set(r.time, r.step.Start)
	if ended, err := r.resolver.EndSlip(); !ended {
		return cmp.Or(err, cause)
	}
	copy(r.step.Start, s.Y)
	r.restart, r.size, r.errorConstant, r.stiffness.implicit = true, 0, 0, r.stepsElastically()
	return r.prepare()
}

// slidesUnderLoad reports whether some friction slides that a load presses.
func (r *Run) slidesUnderLoad() bool {
	defs := r.model.Set.Rows
	return slices.ContainsFunc(r.State.Active.Coupled, func(id int32) bool {
		return defs[id].Kind == constraint.Friction && defs[id].Grip != constraint.Commanded
	})
}

// diagnose explains why no step can be taken from the start of the present one.
func (r *Run) diagnose() *fault.Error {
	s := r.State
	// The state still holds the last evaluation, which is the one that failed, if any did.
	switch s.Dynamics.Forces.Solve(); s.Dynamics.Forces.Fault {
	case dynamics.MasslessMotion:
		return diagnosis.Massless(s)
	case dynamics.Unbounded:
		return diagnosis.Jam(s, nil)
	}
	if part := diagnosis.UndefinedPart(s); part != "" {
		return fault.Stopped(r.from, []string{part},
			"at t = %.6g s %s is not a finite number; look for a division by 0, or a root or logarithm of a negative number", r.from, part)
	}
	s.Set(r.from, r.step.Start)
	if s.Rank.Factor() < deadIndependence {
		if c := s.Rank.Weakest(len(s.Active.Independent)); len(c.Drives) > 0 {
			return diagnosis.LockUp(s.Time, c)
		}
		return diagnosis.SingularPose(s)
	}
	if r.slidesUnderLoad() {
		return diagnosis.Jam(s, nil)
	}
	fastest := r.fastestPart()
	return fault.Stopped(s.Time, []string{fastest},
		"at t = %.6g s the motion of %s changes too fast to follow to the end of the run; look for a load that grows without bound, a spring far too stiff for its mass, or a dead point with no mass to carry it through",
		s.Time, fastest)
}

func (r *Run) fastestPart() string {
	m, n := r.model, len(r.model.Tree.Nodes)
	name, most := m.Tree.NodeName(0), 0.0
	pace := func(at int) float64 { return math.Abs(r.step.StartRates[at]) / r.step.Scale[at] }
	for i := range n {
		if pace(n+i) > most {
			name, most = m.Tree.NodeName(int32(i)), pace(n+i)
		}
	}
	for k, variable := range m.Variables {
		if pace(m.VariablesAt+k) > most {
			name, most = variable.Part, pace(m.VariablesAt+k)
		}
	}
	return name
}

func (r *Run) chatterError() *fault.Error {
	m, triggers := r.model, &r.watch.Triggers
	for k, index := range r.State.Awake.Selectors {
		selector := &m.Selectors[index]
		if fell, rose := triggers.Selector(k); fell || rose {
			return fault.Stopped(r.from, []string{selector.Part},
				"at t = %.6g s a condition in %s switches back and forth without end; use a friction element for a force that opposes motion, or smooth the switch with tanh; %s",
				r.from, selector.Part, ties.Advice)
		}
	}
	for k, id := range r.State.Active.Bounded {
		if triggers.AnyOfRow(k) {
			return fault.Stopped(r.from, m.Set.Parts(id),
				"at t = %.6g s %s chatters without end; lower its restitution or mu, or add some damping", r.from, m.Set.Part(id))
		}
	}
	return r.diagnose()
}
