package stepping

import (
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

// diagnose explains why no step can be taken from the start of the present one.
func (r *Run) diagnose() *fault.Error {
	s, defs := r.State, r.model.Set.Rows
	// The state still holds the last evaluation, which is the one that failed, if any did.
	switch s.Dynamics.Forces.Solve(); s.Dynamics.Forces.Fault {
	case dynamics.MasslessMotion:
		return diagnosis.Massless(s)
	case dynamics.Unbounded:
		return r.resolver.Jam()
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
	if slices.ContainsFunc(s.Active.Coupled, func(id int32) bool {
		return defs[id].Kind == constraint.Friction && defs[id].Grip != constraint.Commanded
	}) {
		return r.resolver.Jam()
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
	for k, selector := range m.Selectors {
		if fell, rose := triggers.Selector(k); fell || rose {
			return fault.Stopped(r.from, []string{selector.Part},
				"at t = %.6g s a condition in %s switches back and forth without end; use a friction element for a force that opposes motion, or smooth the switch with tanh; %s",
				r.from, selector.Part, ties.Advice)
		}
	}
	for k, id := range m.Set.Bounded {
		if triggers.AnyOfRow(k) {
			return fault.Stopped(r.from, m.Set.Parts(id),
				"at t = %.6g s %s chatters without end; lower its restitution or mu, or add some damping", r.from, m.Set.Part(id))
		}
	}
	return r.diagnose()
}
