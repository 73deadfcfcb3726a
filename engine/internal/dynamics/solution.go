package dynamics

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Fault is why the dynamics had no solution.
type Fault uint8

// The faults.
const (
	Sound Fault = iota
	// MasslessMotion is a loaded motion that moves no mass.
	MasslessMotion
	// Unbounded is friction that presses itself harder than it can be resisted.
	Unbounded
)

// law is what sets forces and impulses apart.
type law interface {
	// Bias returns a row's response when the coordinates have none.
	Bias(id int32) float64
	// subtractBias takes each independent row's Bias off its entry.
	subtractBias(held []float64)
	// load writes the u of what is known to act.
	load(u []float64)
	// expand finds the tree's response from ν.
	expand()
	// commanded returns what a friction row of a commanded size gives, and breakAway its bound over that at rest.
	commanded(limit float64) float64
	breakAway(id int32) float64
	startReactions(pass *tree.NewtonEuler)
	// Scale returns the size of the largest load, as a torque or its impulse. It tells a real one from rounding.
	Scale() float64
}

// Solution is the multipliers of the active set and the tree's response to them, worked out when first asked for.
type Solution struct {
	// Multipliers is by row. It is current after Solve.
	Multipliers []float64
	Fault       Fault

	*Solver
	law law
	// given holds, by row, what acts on top of the multipliers.
	given    []float64
	nu       []float64 // by node
	held     []float64 // by independent row
	probe    []float64 // by node
	response tree.Response

	solvedAt          tree.Epoch
	solvedFor         constraint.Revision
	expanded, reacted bool
	// sharedAt is the epoch in which followers follow the multipliers as redundant rows share them. That changes
	// no motion except through friction in joints, so it waits until a load is asked for.
	sharedAt tree.Epoch

	broyden   broyden
	reactions reactions
}

func (s *Solution) allocate(d *Solver, law law) {
	n, rows := len(d.tree.Nodes), len(d.set.Rows)
	numbers := make([]float64, n+3*rows)
	s.Solver, s.law, s.response = d, law, tree.NewResponse(d.tree)
	s.nu, s.Multipliers, s.given, s.held = numeric.Take(&numbers, n), numeric.Take(&numbers, rows), numeric.Take(&numbers, rows), numbers
}

// Current reports whether the solution is that of the present motion and active set.
func (s *Solution) Current() bool {
	return s.solvedAt == s.motion.Epoch() && s.solvedFor == s.active.Revision()
}

// Solve makes the solution current.
func (s *Solution) Solve() {
	if !s.Current() {
		s.solve()
	}
}

func (s *Solution) solve() {
	if s.solvedFor != s.active.Revision() {
		clear(s.Multipliers)
	}
	s.factor()
	s.solvedAt, s.solvedFor, s.Fault = s.motion.Epoch(), s.active.Revision(), Sound
	s.solveCoupled()
}

// respond solves for the independent rows' multipliers, taking those of the coupled rows as known.
func (s *Solution) respond() {
	a := s.active
	s.expanded, s.reacted = false, false
	s.law.load(s.nu)
	for _, id := range a.Coupled {
		s.lastReduced(id).AddTo(s.nu, s.Multipliers[id])
	}
	if len(s.mass.Massless) > 0 && !s.massless.cancel(s.nu, s.law) {
		s.Fault = MasslessMotion
	}
	s.constrain(s.nu, s.held, s.law)
	for k, id := range a.Independent {
		s.Multipliers[id] = s.held[k]
	}
	for k, correction := range s.held[len(a.Independent):len(s.delassus.Rows)] {
		s.Multipliers[a.Yielding[k]] += correction
	}
	s.sharing.share(s.Multipliers)
	if len(a.Redundant) == 0 {
		for _, id := range s.set.Followers {
			if s.set.Rows[id].Empty {
				s.Multipliers[id] = s.coupledMultiplier(id)
			}
		}
	}
}

// treeResponse returns the accelerations, or the jumps in velocity.
func (s *Solution) treeResponse() *tree.Response {
	s.Solve()
	if !s.expanded {
		s.expanded = true
		s.law.expand()
	}
	return &s.response
}

// pin gives each coordinate that one row holds on its own exactly the response that the row asks for.
func (s *Solution) pin() {
	for _, id := range s.active.Pinned {
		s.response.Coordinates[s.set.PinnedNode(id)] = -s.law.Bias(id) / s.rows.All[id].Terms.Factors[0]
	}
}

// Response returns a row's acceleration, or its rate after the impulses, and how much one more unit of its own
// multiplier would add to that if no row held. The solution must be current.
func (s *Solution) Response(id int32) (response, compliance float64) {
	s.reduce(id)
	row := s.lastReduced(id)
	return row.Dot(s.nu) + s.law.Bias(id), row.Norm2(s.mass.Compliance)
}

// Responses writes those of some rows to a unit multiplier in one, while the independent rows hold: a column of
// the Delassus matrix of what is left free. The solution must be current.
func (s *Solution) Responses(id int32, of []int32, responses []float64) {
	s.probe = gram.Resize(s.probe, len(s.nu))
	clear(s.probe)
	s.reduce(id)
	s.lastReduced(id).AddTo(s.probe, 1)
	if len(s.mass.Massless) > 0 {
		s.massless.cancel(s.probe, nil)
	}
	s.constrain(s.probe, s.held, nil)
	for k, other := range of {
		s.reduce(other)
		responses[k] = s.lastReduced(other).Dot(s.probe)
	}
}

// Total returns all that a row applies. The solution must be current.
func (s *Solution) Total(id int32) float64 { return s.Multipliers[id] + s.given[id] }

// scale returns the largest of the solved loads.
func (s *Solution) scale() float64 {
	most := 0.0
	for i := range s.tree.Nodes {
		most = max(most, math.Abs(s.nu[i]/s.mass.Compliance[i])*s.tree.Nodes[i].Scale)
	}
	for _, id := range s.active.Independent {
		most = max(most, math.Abs(s.Multipliers[id])*s.set.Rows[id].Scale)
	}
	return most
}
